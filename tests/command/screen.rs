//! The stepper's screen, in a real terminal.

use std::time::{Duration, Instant};

use crate::Folder;
use crate::common::is_installed;

struct Terminal(Folder);

impl Terminal {
    fn start(files: &[(&str, &str)], arguments: &str) -> Option<Self> {
        is_installed("tmux").then_some(())?;
        let terminal = Self(Folder::with(files));
        terminal.tmux(&format!("-f /dev/null new-session -d -x 110 -y 40 'stal debug {arguments}; echo ended $?; stty -a | grep -o \" echo \"; cat'"));
        Some(terminal)
    }

    fn tmux(&self, command: &str) -> String {
        self.0.ok(&format!("LC_ALL=C.UTF-8 tmux -u -S socket {command}"))
    }

    /// Presses keys, and waits until the screen has all of `expected`. A run of spaces counts as one.
    #[track_caller]
    fn after(&self, keys: &str, expected: &[&str]) -> String {
        if !keys.is_empty() {
            self.tmux(&format!("send-keys {keys}"));
        }
        let start = Instant::now();
        loop {
            let screen = self.tmux("capture-pane -p");
            let words = screen.split(' ').filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
            if expected.iter().all(|part| words.contains(part)) {
                return words;
            }
            assert!(start.elapsed() < Duration::from_secs(120), "after {keys}, no {expected:?} in\n{screen}");
            std::thread::sleep(Duration::from_millis(20));
        }
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.0.sh("tmux -S socket kill-server");
    }
}

const PROGRAM: &str = "main: code{sp: nil}
    new r2, <int, int> {7, 8}
    push r2
    mov fp, sp
    snew [here, r3], <int> {5}
    call greet
    st r2(0), 9
    halt [ns]
greet: code[a, s: stack]{r2: a, sp: code{r2: a, sp: s} :: s}
    ccall print_bytes(text)
    ret
text: data bytes \"hi\\x1b[2J\\n\"
";

#[test]
fn it_shows_the_machine_and_what_has_changed() {
    let Some(terminal) = Terminal::start(&[("a.stal", PROGRAM)], "a.stal") else { return };
    terminal.after("", &["step 0 at a.stal:2:5", "▶ 2 new r2"]);
    terminal.after("s", &["*r2 #1 <7, 8> : <int, int>", "*#1 <7, 8> ◀ r2"]);
    terminal.after(
        "s s Right",
        &["│ r2 #1", "*[2] ▣ stack#2 <5> ◀ sp r3", "│ [1] #1 <7, 8> ◀ fp", ": here ++ <int, int> :: nil"],
    );
    terminal.after("s", &["── greet ──", "*[3] code main+5", "── main+5 ──", "(no type)"]);
    terminal.after("u n", &["step 7 at a.stal:7:5", "*hi\\u{1b}[2J"]);
    terminal.after("s", &["*#1 <9, 8>", "│ hi"]);
    assert!(!terminal.after("Left Left Left", &["step 5 at"]).contains("│ hi"));
    terminal.after("Up Up Up b", &["● 7 st r2(0)", "breakpoint at a.stal:7:5"]);
    terminal.after("c c", &["the program has halted with status 0"]);
    terminal.after("r", &["step 7 at", "●▶ 7"]);
    terminal.after("b ':print r2(1)' Enter", &["r2(1) = 8"]);
    terminal.after("'?'", &["step over a call"]);
    for size in ["-x 3 -y 2", "-x 30 -y 8", "-x 110 -y 40"] {
        terminal.tmux(&format!("resize-window {size}"));
        terminal.tmux("send-keys Tab End '?' u s");
    }
    terminal.after("q", &["ended 0\n echo"]);
}

#[test]
fn it_goes_back_after_a_hundred_million_steps_in_bounded_memory() {
    let program = "main: code{} mov r1, 0 jmp loop\nloop: code{r1: int} add r1, r1, 1 new r2, <int> {r1} and r3, r1, 0xFFF bneq r3, loop ccall print_int(r1) jmp loop";
    let Some(terminal) = Terminal::start(&[("a.stal", program)], "a.stal") else { return };
    terminal.after("", &["step 0 at"]);
    terminal.after("':step 100000000' Enter", &["step 100000000 at"]);
    terminal.after("u", &["step 99999999 at"]);
    terminal.after("c", &["running: step"]);
    terminal.after("x", &["interrupted"]);
    let shell = terminal.tmux("display-message -p '#{pane_pid}'");
    let peak = terminal
        .0
        .ok(&format!("grep VmHWM /proc/$(tr -d ' ' < /proc/{0}/task/{0}/children)/status", shell.trim()));
    assert!(peak.split_whitespace().nth(1).unwrap().parse::<u32>().unwrap() < 512 << 10, "{peak}");
}

#[test]
fn it_shows_the_source_that_a_loc_names() {
    let Some(terminal) = Terminal::start(&[("a.ml", crate::locations::ML)], "a.ml") else { return };
    terminal.after("", &["┌ a.ml ─", "┌ a.ml (as STAL) ─"]);
    terminal.after("l", &["▶8 print_int (sum 3);"]);
    terminal.after("Home j j b c", &["●▶3 0", "from a.ml:3"]);
}
