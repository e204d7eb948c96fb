//! The text that is being written, and the comments that go on it.

/// Where a comment after code starts, if the code is short enough.
const COMMENT_COLUMN: usize = 40;

pub struct Comment<'s> {
    pub text: &'s str,
    /// Whether it is on the line of the token before it.
    pub is_trailing: bool,
    pub is_indented: bool,
    /// Whether it starts so far right that it must go on from the comment above.
    pub is_far_right: bool,
    /// Whether a blank line is above it.
    pub is_set_off: bool,
}

/// The comments in the text between two tokens, and whether a blank line follows the last.
pub fn comments_in(gap: &str) -> (Vec<Comment<'_>>, bool) {
    let (mut comments, mut rest, mut line_ends) = (Vec::new(), gap, 0);
    loop {
        let (line, after) = rest.split_at(rest.find(['\n', '\r']).unwrap_or(rest.len()));
        if let Some(start) = line.find(['%', ';']) {
            comments.push(Comment {
                text: line[start..].trim_end_matches([' ', '\t']),
                is_trailing: rest.len() == gap.len(),
                is_indented: start > 0,
                is_far_right: start >= COMMENT_COLUMN / 2,
                is_set_off: line_ends > 1,
            });
            line_ends = 0;
        }
        let Some(next) = after.strip_prefix("\r\n").or(after.get(1..)) else {
            return (comments, line_ends > 1);
        };
        (rest, line_ends) = (next, line_ends + 1);
    }
}

pub struct Page {
    text: String,
    line_end: &'static str,
    /// The characters on the current line.
    pub column: usize,
    /// Those of them that are its indentation.
    pub indent: usize,
    /// The column of the comment that is to the right of the code on the current line, if there is one.
    side_comment: Option<usize>,
}

impl Page {
    /// An empty one, whose lines end as the first of `original` does.
    pub fn like(original: &str) -> Self {
        let is_crlf = original.find(['\n', '\r']).is_some_and(|end| original[end..].starts_with("\r\n"));
        let text = String::with_capacity(original.len());
        Self { text, line_end: if is_crlf { "\r\n" } else { "\n" }, column: 0, indent: 0, side_comment: None }
    }

    pub fn write(&mut self, text: &str) {
        self.text.push_str(text);
        self.column += text.chars().count();
    }

    fn pad_to(&mut self, column: usize) {
        self.write(&" ".repeat(column - self.column));
    }

    pub fn start_line(&mut self, indent: usize, after_blank: bool) {
        if !self.text.is_empty() {
            self.text.extend(std::iter::repeat_n(self.line_end, 1 + usize::from(after_blank)));
        }
        (self.column, self.indent, self.side_comment) = (0, indent, None);
        self.pad_to(indent);
    }

    /// Writes a comment that belongs to the right of the current line, or gives `false`.
    pub fn continue_line_with(&mut self, comment: &Comment) -> bool {
        let column = match self.side_comment {
            None if comment.is_trailing && !self.text.is_empty() => COMMENT_COLUMN.max(self.column + 2),
            Some(column) if comment.is_far_right && !comment.is_set_off => {
                self.start_line(0, false);
                column
            }
            _ => return false,
        };
        self.pad_to(column);
        self.write(comment.text);
        self.side_comment = Some(column);
        true
    }

    /// The text, less the line that was last started.
    pub fn finish(mut self) -> String {
        self.text.truncate(self.text.trim_end_matches(['\n', '\r']).len());
        if !self.text.is_empty() {
            self.text.push_str(self.line_end);
        }
        self.text
    }
}
