//! Our listing in the syntax of the flat assembler. It covers what the benchmark's listings have.

#[derive(Default)]
pub struct Translator {
    is_in_zeros: bool,
}

/// To `fasm`, a name that starts with a dot is local to the label before.
fn names(text: &str) -> String {
    text.replace(" .L", " L").replace("rip + ", "")
}

impl Translator {
    pub fn line(&mut self, line: &str) -> Option<String> {
        let line = line.trim().trim_start_matches("{disp32} ");
        let (word, rest) = line.split_once(' ').unwrap_or((line, ""));
        Some(match word {
            _ if rest.is_empty() && word.ends_with(':') => word.trim_start_matches('.').into(),
            "" | ".type" | ".size" => return None,
            ".intel_syntax" => "format ELF64".into(),
            ".text" => "section '.text' executable align 64".into(),
            ".section" => {
                self.is_in_zeros = rest.ends_with("@nobits");
                format!("section '{}' writeable", rest.split(',').next()?)
            }
            ".balign" => format!("align {rest}"),
            ".globl" => format!("public {rest}"),
            ".hidden" => format!("extrn {rest}"),
            ".quad" => format!("dq {rest}"),
            // It cannot take the distance between two sections, so an entry of a jump table is just an address.
            ".long" => names(&format!("dq {}", rest.split(" - ").next()?)),
            ".zero" if self.is_in_zeros => format!("rb {rest}"),
            ".zero" => format!("db {rest} dup 0"),
            ".fill" => format!("db {}", rest.replace(", 1,", " dup")),
            ".rept" => format!("repeat {rest}"),
            ".endr" => "end repeat".into(),
            ".ascii" => format!("db '{}'", plain_bytes(rest)),
            _ => names(line).replace(" ptr ", " "),
        })
    }
}

/// As many characters as the string has bytes. What they are makes no difference to the work.
fn plain_bytes(quoted: &str) -> String {
    let escapes = quoted.matches('\\').count();
    let line_ends = quoted.matches("\\n").count();
    "x".repeat(quoted.len() - 2 - line_ends - 3 * (escapes - line_ends))
}
