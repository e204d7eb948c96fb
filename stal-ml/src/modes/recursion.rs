//! Finds the functions that can be on the stack many times at once.

use petgraph::graph::{DiGraph, NodeIndex};

use crate::ir::{Callee, FunctionId, Kind, Program};

/// For each function, whether a call that it waits for can lead back to it.
pub fn nesting_functions(program: &Program, functions: &[FunctionId]) -> Vec<bool> {
    // A call of a closure goes by way of a node for its arrow, to all the code that has that arrow.
    let count = program.functions.all().len();
    let node_of_closure = |ty| NodeIndex::new(count + program.types.closure(ty).0[0].index());
    let mut calls = DiGraph::<(), bool>::new();
    (0..count + program.arrows.len()).for_each(|_| _ = calls.add_node(()));
    for &id in functions {
        let (function, caller) = (&program.functions[id], NodeIndex::new(id.index()));
        if let Kind::Closure { ty, .. } = function.kind {
            calls.add_edge(node_of_closure(ty), caller, true);
        }
        function.body.visit(&mut |block| {
            for (callee, operands, is_tail) in block.calls() {
                let callee = match callee {
                    Callee::Known(callee, _) => NodeIndex::new(callee.index()),
                    Callee::Closure => node_of_closure(program.type_of(function, operands[0])),
                };
                calls.add_edge(caller, callee, is_tail);
            }
        });
    }
    let mut component = vec![0; calls.node_count()];
    for (number, members) in petgraph::algo::kosaraju_scc(&calls).into_iter().enumerate() {
        members.into_iter().for_each(|member| component[member.index()] = number);
    }
    let mut nests = vec![false; count];
    for call in calls.raw_edges().iter().filter(|call| !call.weight) {
        nests[call.source().index()] |= component[call.source().index()] == component[call.target().index()];
    }
    nests
}
