//! Where a compiler says that a piece of STAL came from.

use std::fmt;

use crate::ast::{Loc, Part};
use crate::text::printable;
use crate::{Diagnostic, Module};

/// A place in the input of the compiler that wrote the STAL, as a `#loc` gives it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Origin {
    /// The path, as written.
    pub path: String,
    /// Counted from 1.
    pub line: u32,
    /// Counted from 1, if there is one.
    pub column: Option<u32>,
}

/// `path:line` or `path:line:column`, with any control character escaped.
impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", printable(&self.path), self.line)?;
        self.column.into_iter().try_for_each(|column| write!(f, ":{column}"))
    }
}

impl Part {
    /// The `#loc` that holds at this offset of the text.
    pub fn loc_at(&self, offset: u32) -> Option<&Loc> {
        let locs = self.locs.all();
        let loc = locs[..locs.partition_point(|loc| loc.span.start <= offset)].last()?;
        (offset < loc.end && loc.line > 0).then_some(loc)
    }
}

impl Module {
    /// Where the text at `offset` came from, if a `#loc` says so.
    pub fn origin(&self, offset: u32) -> Option<Origin> {
        let (part, loc) = self.parts().iter().find_map(|part| Some((part, part.loc_at(offset)?)))?;
        let path = String::from_utf8_lossy(&part[loc.path]).into_owned();
        Some(Origin { path, line: loc.line, column: (loc.column > 0).then_some(loc.column) })
    }

    /// A diagnostic about this module, with its origin.
    #[doc(hidden)]
    pub fn located(&self, diagnostic: Diagnostic) -> Diagnostic {
        Diagnostic { origin: self.origin(diagnostic.span.start), ..diagnostic }
    }
}
