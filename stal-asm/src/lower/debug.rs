//! Noting, for a debugger, which instruction the code is for and where the stack is.

use iced_x86::Register::RSP;

use super::Lowering;
use crate::code::{Mark, Rule, Step, Top};

impl Lowering<'_> {
    /// The code from here on is for the current instruction.
    #[inline]
    pub(super) fn note_instruction(&mut self) {
        if self.options.debug.is_some() {
            self.note_line(self.part[self.instr].span.start);
            self.note_rule(
                self.code.frames.before(self.instr).map_or(Rule::Unknown, Rule::Frame),
                Top::In(RSP, 0),
            );
        }
    }

    /// The code from here on is for the text at this offset.
    pub(super) fn note_line(&mut self, offset: u32) {
        if self.options.debug.is_some() {
            self.code.lines.push((self.mark(), offset));
        }
    }

    pub(super) fn note_rule(&mut self, rule: Rule, top: Top) {
        if self.options.debug.is_some() {
            (self.rule, self.top) = (rule, top);
            self.code.steps.push(Step { mark: self.mark(), is_for_return: false, rule, top });
        }
    }

    pub(super) fn note_top(&mut self, top: Top) {
        self.note_rule(self.rule, top);
    }

    /// `rsp` has just gone down by `bytes`.
    #[inline]
    pub(super) fn note_growth(&mut self, bytes: i32) {
        if let (Some(_), Top::In(RSP, above)) = (&self.options.debug, self.top) {
            self.note_top(Top::In(RSP, above + bytes));
        }
    }

    /// Control may return to `mark`, where the current instruction starts.
    pub(super) fn note_return_to(&mut self, mark: Mark) {
        if self.options.debug.is_some() {
            self.code.steps.push(Step { mark, is_for_return: true, rule: self.rule, top: self.top });
        }
    }
}
