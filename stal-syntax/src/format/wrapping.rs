//! Breaking a statement that is too long for a line.
//!
//! The outermost brackets that do not fit are opened up: registers, cases and large items get a line each, and small
//! items fill lines. A chain of `::` and `++` breaks after an operator.

use std::ops::Range;

use super::INDENT;
use super::page::{Page, comments_in};
use super::spacing::Piece;
use crate::lexer::Kind;
use crate::work::descend;

const WIDTH: usize = 100;
/// Items up to this wide fill lines.
const SMALL: usize = 24;
/// Deeper nesting moves no further right.
const MOST_INDENT: usize = 60;

struct Wrapper<'a, 's> {
    page: &'a mut Page,
    pieces: &'a [Piece<'s>],
    /// For each piece, the index after its closing bracket, or just after it if it opens none.
    ends: Vec<usize>,
    /// For each number of pieces, their width on one line. A comment counts as too wide for any.
    widths: Vec<usize>,
    /// The indentation of the line that the next piece must start, if it must.
    pending_line: Option<usize>,
    nesting: u32,
}

pub fn write(page: &mut Page, pieces: &[Piece]) {
    let (mut ends, mut open, mut widths) = (Vec::from_iter(1..=pieces.len()), Vec::new(), vec![0]);
    for (index, piece) in pieces.iter().enumerate() {
        if piece.opens() {
            open.push(index);
        } else if piece.closes() {
            ends[open.pop().expect("brackets that parse are matched")] = index + 1;
        }
        let comment = if has_comment(piece) { WIDTH } else { 0 };
        widths.push(widths[index] + comment + usize::from(piece.is_spaced) + piece.text.chars().count());
    }
    Wrapper { page, pieces, ends, widths, pending_line: None, nesting: 0 }.item(0..pieces.len());
}

fn has_comment(piece: &Piece) -> bool {
    piece.gap.contains(['%', ';'])
}

impl Wrapper<'_, '_> {
    fn width(&self, range: Range<usize>) -> usize {
        self.widths[range.end] - self.widths[range.start]
    }

    fn fits(&self, range: Range<usize>) -> bool {
        self.pending_line.unwrap_or(self.page.column) + self.width(range) <= WIDTH
    }

    /// The pieces of `range` that are in no brackets of its own, and those that open such brackets.
    fn outermost(&self, range: Range<usize>) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(range.start), |&index| self.ends.get(index).copied())
            .take_while(move |&index| index < range.end)
    }

    /// `range`, cut before each outermost piece for which `cuts` holds, given the piece before it.
    fn split(&self, range: Range<usize>, cuts: impl Fn(Kind, Kind) -> bool) -> Vec<Range<usize>> {
        let is_start = |&index: &usize| {
            index == range.start || cuts(self.pieces[index - 1].kind, self.pieces[index].kind)
        };
        let starts: Vec<usize> = self.outermost(range.clone()).filter(is_start).chain([range.end]).collect();
        starts.windows(2).map(|pair| pair[0]..pair[1]).collect()
    }

    /// Writes one piece, after its comments. Those that have lines of their own get this `indent`.
    fn piece(&mut self, index: usize, indent: usize) {
        let piece = &self.pieces[index];
        if has_comment(piece) {
            for comment in comments_in(piece.gap).0 {
                if !(comment.is_trailing && self.page.continue_line_with(&comment)) {
                    self.page.start_line(if comment.is_indented { indent } else { 0 }, false);
                    self.page.write(comment.text);
                }
            }
            self.pending_line.get_or_insert(indent);
        }
        match self.pending_line.take() {
            Some(indent) => self.page.start_line(indent, false),
            None => self.page.write(if piece.is_spaced { " " } else { "" }),
        }
        self.page.write(piece.text);
    }

    /// A whole statement, or one item of a list.
    fn item(&mut self, range: Range<usize>) {
        let further = self.pending_line.unwrap_or(self.page.indent).min(MOST_INDENT) + INDENT;
        let cuts = |before, piece| {
            matches!(before, Kind::Cons | Kind::Append | Kind::Equals | Kind::Comma) || piece == Kind::As
        };
        for run in self.split(range.clone(), cuts) {
            // A definition that fits on a line of its own is kept whole.
            let whole = if run.start > 0 && self.pieces[run.start - 1].kind == Kind::Equals {
                run.start..range.end
            } else {
                run.clone()
            };
            let head = self
                .outermost(run.clone())
                .find(|&index| self.pieces[index].opens())
                .map_or(run.end, |open| open + 1);
            let fits_alone = further + self.width(whole.clone()) <= WIDTH + 1;
            if run.start > range.start && !self.fits(if fits_alone { whole } else { run.start..head }) {
                self.pending_line = Some(further);
            }
            self.run(run, further);
        }
    }

    /// Pieces between which a line breaks only inside brackets, or for a comment.
    fn run(&mut self, range: Range<usize>, further: usize) {
        for index in self.outermost(range.clone()).collect::<Vec<_>>() {
            let (end, first_indent) = (self.ends[index], self.pending_line.unwrap_or(further));
            self.piece(index, first_indent);
            let next_open = || self.outermost(end..range.end).find(|&index| self.pieces[index].opens());
            let is_empty = end == index + 2 && !has_comment(&self.pieces[index + 1]);
            if end == index + 1
                || is_empty
                || self.fits(index + 1..next_open().map_or(range.end, |open| open + 1))
            {
                (index + 1..end).for_each(|index| self.piece(index, further));
            } else {
                self.nesting += 1;
                descend(self.nesting, || self.list(index + 1..end - 1));
                self.nesting -= 1;
            }
        }
    }

    /// The items between two brackets, and the closing one, on lines of their own.
    fn list(&mut self, inside: Range<usize>) {
        let (outer, items) =
            (self.page.indent, self.split(inside.clone(), |before, _| before == Kind::Comma));
        let (inner, is_braced) =
            (outer.min(MOST_INDENT) + INDENT, self.pieces[inside.end].kind == Kind::CloseBrace);
        let has_keys =
            is_braced && self.outermost(inside.clone()).any(|index| self.pieces[index].kind == Kind::Colon);
        let fills = !has_keys && items.iter().all(|item| self.width(item.clone()) <= SMALL);
        for item in items {
            if item.start == inside.start || !fills || !self.fits(item.clone()) {
                self.pending_line = Some(inner);
            }
            self.item(item);
        }
        self.pending_line = Some(outer);
        self.piece(inside.end, inner);
    }
}
