//! Makes the intermediate form smaller and faster. It knows nothing of where objects go.

mod cells;
mod census;
mod fold;
mod globals;
mod inline;
mod parameters;
mod prune;
mod simplify;
pub mod tail_calls;

use hashbrown::{HashMap, HashSet};

use self::inline::Summary;
use crate::ir::{Atom, FunctionId, GlobalId, Kind, Program, TailKind};

/// Each round can show the next more to do. Few functions need all of these.
const ROUNDS: usize = 6;

/// What is known of the program outside the function at hand.
struct Knowledge {
    /// For the functions that are finished.
    summaries: Vec<Option<Summary>>,
    /// How often each function is mentioned by others.
    mentions: Vec<usize>,
    constants: HashMap<GlobalId, Atom>,
    keeps_exclaves: bool,
}

/// Without `keeps_exclaves`, regions are of no interest to what follows.
pub fn optimise(program: &mut Program, keeps_exclaves: bool) {
    let order = program.reachable();
    parameters::reshape(program, &order);
    let count = program.functions.all().len();
    let summaries = (0..count).map(|_| None).collect();
    let mut known =
        Knowledge { summaries, mentions: vec![0; count], constants: HashMap::new(), keeps_exclaves };
    for &function in &order {
        let others = program
            .mentioned_by(function, &mut HashSet::new())
            .into_iter()
            .filter(|&other| other != function);
        others.for_each(|other| known.mentions[other.index()] += 1);
    }
    for function in order {
        improve(program, function, &known);
        if program.functions[function].kind == Kind::Initialiser {
            globals::find_constants(program, function, &mut known.constants);
        }
        known.summaries[function.index()] = Some(Summary::of(program, function));
    }
    let Program { definitions, functions, .. } = program;
    definitions.retain(|&id| {
        let function = &functions[id];
        function.kind != Kind::Initialiser
            || !function.body.steps.is_empty()
            || function.body.tail.kind != TailKind::Return
    });
}

fn improve(program: &mut Program, id: FunctionId, known: &Knowledge) {
    for _ in 0..ROUNDS {
        let mut has_changed = simplify::simplify(program, id, known);
        has_changed |= tail_calls::make_loop(program, id);
        let function = &mut program.functions[id];
        has_changed |= prune::prune(function);
        has_changed |= cells::promote(function, &mut program.types);
        if !has_changed {
            return;
        }
    }
}
