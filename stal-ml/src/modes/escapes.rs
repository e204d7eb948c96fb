//! Words the error for a local value that escapes, with the way out that it takes.

use stal_syntax::text::quoted;
use stal_syntax::{Code, Diagnostic, Span};

use super::constraints::{Constraints, Promise, Subject};
use super::graph::{Cause, CauseId};
use crate::ir::{FunctionId, Kind, Program};
use crate::prelude;

/// The steps of a long way out that are shown, at each of its ends.
const SHOWN_AT_EACH_END: usize = 5;

/// What happens to a value at one step of its way.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    /// Nothing that the source shows.
    Moved,
    Read,
    Held,
    /// By a closure with this code.
    Captured(FunctionId),
    PassedTo(FunctionId),
    PassedToClosure,
    Received,
    Returned,
    ResultOfCall,
    // The rest end the way.
    ReturnedWithoutExclave,
    InTailCall,
    /// With the place of the `exclave`.
    UsedAfter(Span),
    InMutableField,
    InGlobalField,
    InArray,
    TopLevel,
    Raised,
    Promised,
}

impl Reason {
    fn words(self, program: &Program) -> Option<String> {
        Some(
            match self {
                Self::Moved => return None,
                Self::Read => "a part of it is read",
                Self::Held => "it is put in an object",
                Self::Captured(code) => match program.functions[code].name.strip_suffix(".closure") {
                    Some(name) => {
                        return Some(format!("this closure holds it, to call {} with later", quoted(name)));
                    }
                    None => "it is captured by this closure",
                },
                Self::PassedTo(callee) => {
                    let callee = &program.functions[callee];
                    let is_named = callee.kind != Kind::Outlined
                        && !callee.name.ends_with(".fun")
                        && &*callee.name != "fun";
                    return is_named.then(|| format!("it is passed to {}", quoted(&callee.name)));
                }
                Self::PassedToClosure => "it is passed to a function value",
                Self::Received => "this function may be the one that gets it",
                Self::Returned => "it is returned",
                Self::ResultOfCall => "it comes back from this call",
                Self::ReturnedWithoutExclave => "it is returned, which ends the region",
                Self::InTailCall => "it is needed by a tail call, which ends the region first",
                Self::UsedAfter(_) => "it is used after `exclave` has ended the region",
                Self::InMutableField => {
                    "it is stored in a `ref` or a mutable field, which holds only global values"
                }
                Self::InGlobalField => "it is stored in a `global` field",
                Self::InArray => "it is stored in an array, which holds only global values",
                Self::TopLevel => "it is kept in a top-level variable",
                Self::Raised => "it is raised, and an exception is global",
                Self::Promised => "this type or mode says that it is global",
            }
            .into(),
        )
    }

    fn help(self) -> &'static str {
        match self {
            Self::ReturnedWithoutExclave => {
                "to return a local value, make it in the caller's region: put `exclave` before the code that makes it"
            }
            Self::InTailCall => "write `[@nontail]` after the call, or make the value after `exclave`",
            Self::UsedAfter(_) => "make the value after `exclave`, or take what is needed from it before",
            Self::Promised => {
                "an arrow in a type takes and gives global values, unless `@ local` stands beside it"
            }
            _ => {
                "keep a copy of what is needed instead, or take away the promise so that the value is global"
            }
        }
    }
}

pub fn report(program: &Program, solved: &Constraints) -> Vec<Diagnostic> {
    let (nodes, causes) = (&solved.graph.nodes, &solved.graph.causes);
    // For each step, the last of its way and how far that is. A step is always numbered after the next.
    let mut ends: Vec<(CauseId, usize)> = Vec::new();
    for id in causes.ids() {
        ends.push(causes[id].then.map_or((id, 0), |next| (ends[next.index()].0, ends[next.index()].1 + 1)));
    }
    let broken =
        solved.promises.iter().filter(|promise| nodes[promise.node].demand < nodes[promise.node].home);
    let mut broken: Vec<_> =
        broken.filter_map(|promise| Some((ends[nodes[promise.node].cause?.index()], promise))).collect();
    // Of the promises that one way out breaks, the nearest to it is reported.
    broken.sort_by_key(|&(end, _)| end);
    broken.dedup_by_key(|((last, _), _)| *last);
    broken.sort_by_key(|(_, promise)| promise.span.start);
    broken.dedup_by_key(|(_, promise)| promise.span);
    broken.into_iter().map(|(_, promise)| error(program, solved, promise)).collect()
}

fn error(program: &Program, solved: &Constraints, promise: &Promise) -> Diagnostic {
    let subject = match promise.subject {
        Subject::Variable(function, var) => match &*program.functions[function].variables[var].name {
            "" => "this local value".into(),
            name => format!("the local value {}", quoted(name)),
        },
        Subject::Result(function) => {
            format!("the local result of {}", quoted(&program.functions[function].name))
        }
        Subject::Argument => "a local argument".into(),
        Subject::ResultOfClosure => "a local result".into(),
    };
    let causes = &solved.graph.causes;
    let way = std::iter::successors(solved.graph.nodes[promise.node].cause, |&cause| causes[cause].then)
        .map(|cause| &causes[cause]);
    let mut steps: Vec<_> = way.filter_map(|cause| Some((cause, cause.reason.words(program)?))).collect();
    // Of what happens in the prelude, only the end is of interest.
    let last = steps.pop();
    steps.retain(|(cause, _)| !prelude::contains(cause.span));
    steps.dedup_by(|(one, words), (other, its_words)| {
        words == its_words && (one.span == other.span || one.reason == Reason::Returned)
    });
    steps.extend(last);

    let mut error = Diagnostic::new(Code::MlEscape, promise.span, format!("{subject} escapes its region"))
        .detail("promised to be local here");
    let calls =
        steps.iter().filter(|(cause, _)| matches!(cause.reason, Reason::PassedTo(_) | Reason::ResultOfCall));
    let is_other_call = |&((into, _), (back, _)): &(&(&Cause, _), &(&Cause, _))| {
        into.reason != Reason::ResultOfCall && back.reason == Reason::ResultOfCall && into.span != back.span
    };
    if calls.clone().zip(calls.skip(1)).any(|pair| is_other_call(&pair)) {
        error = error.note("a function has one set of modes for all its calls, so what one does with its result counts for all");
    }
    let count = steps.len();
    for (index, (cause, words)) in steps.into_iter().enumerate() {
        let words = if count > 1 { format!("{}. {words}", index + 1) } else { words };
        if prelude::contains(cause.span) {
            error =
                error.note(format!("in the library, {}", cause.reason.words(program).unwrap_or_default()));
        } else if index < SHOWN_AT_EACH_END || index + SHOWN_AT_EACH_END >= count {
            error = error.related(cause.span, words);
        }
        if let Reason::UsedAfter(exclave) = cause.reason {
            error = error.related(exclave, "the region ends here");
        }
        error.help =
            Some(if prelude::contains(cause.span) { Reason::Moved } else { cause.reason }.help().into());
    }
    error
}
