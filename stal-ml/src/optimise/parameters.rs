//! Changes how functions take their arguments. A tuple that is only taken apart is passed as its parts, and more
//! arguments than the registers hold are passed in tuples.

use hashbrown::HashMap;

use super::census::Census;
use crate::ir::types::{Ty, Type, Types};
use crate::ir::{Atom, Callee, Function, FunctionId, Kind, Op, OpKind, Program, Step, TailKind, Var, atoms};
use crate::prelude::NOWHERE;

/// The most parts of a tuple that is passed as its parts.
const MOST_PARTS: usize = 8;
/// The most arguments that are passed as they are, and the most that go in one tuple.
const WIDEST: usize = 128;

/// What each call must do to its operands.
enum Change {
    /// Puts the parts in the place of each operand that has them here.
    Open(Vec<Option<usize>>),
    /// Puts tuples in the place of the operands, until they are few enough.
    Pack,
}

pub fn reshape(program: &mut Program, functions: &[FunctionId]) {
    let mut changes = HashMap::new();
    for &id in functions {
        let (function, types) = (&mut program.functions[id], &mut program.types);
        changes.extend(
            pack_parameters(function, types)
                .or_else(|| open_parameters(function, types))
                .map(|change| (id, change)),
        );
    }
    for &id in functions {
        let mut function = std::mem::take(&mut program.functions[id]);
        let mut body = std::mem::take(&mut function.body);
        body.rewrite(&mut |block| {
            let mut caller =
                Caller { program, function: &mut function, steps: Vec::with_capacity(block.steps.len()) };
            for mut step in std::mem::take(&mut block.steps) {
                if let Step::Let(
                    _,
                    Op {
                        kind: OpKind::Call(Callee::Known(callee, _)) | OpKind::Closure(callee, _),
                        operands,
                    },
                ) = &mut step
                {
                    caller.adapt(changes.get(callee), operands);
                }
                caller.steps.push(step);
            }
            if let TailKind::Call(Callee::Known(callee, _)) | TailKind::Try(Callee::Known(callee, _)) =
                &block.tail.kind
            {
                caller.adapt(changes.get(callee), &mut block.tail.operands);
            }
            block.steps = caller.steps;
        });
        program.functions[id] = Function { body, ..function };
    }
}

fn pack_parameters(function: &mut Function, types: &mut Types) -> Option<Change> {
    let count = if let Kind::Closure { captures, .. } = function.kind {
        captures
    } else {
        function.body.parameters.len()
    };
    if count <= WIDEST {
        return None;
    }
    let mut packed: Vec<Var> = function.body.parameters.drain(..count).collect();
    while packed.len() > WIDEST {
        let tuple = |parts: &[Var]| {
            let ty = types.make(Type::Tuple(parts.iter().map(|&part| function.variables[part].ty).collect()));
            let whole = function.new_variable(ty, NOWHERE);
            let load = |(index, &part)| {
                Step::Let(part, Op { kind: OpKind::Field(index), operands: vec![Atom::Var(whole)] })
            };
            function.body.steps.splice(..0, parts.iter().enumerate().map(load));
            whole
        };
        packed = packed.chunks(WIDEST).map(tuple).collect();
    }
    if let Kind::Closure { captures, .. } = &mut function.kind {
        *captures = packed.len();
    }
    function.body.parameters.splice(..0, packed);
    Some(Change::Pack)
}

fn open_parameters(function: &mut Function, types: &Types) -> Option<Change> {
    let parts_of = |function: &Function, var: Var| match &types[function.variables[var].ty] {
        Type::Tuple(parts) if parts.len() <= MOST_PARTS && function.variables[var].promise.is_empty() => {
            Some(parts)
        }
        _ => None,
    };
    let old = function.body.parameters.clone();
    if matches!(function.kind, Kind::Closure { .. })
        || old.len() > WIDEST / MOST_PARTS
        || old.iter().all(|&var| parts_of(function, var).is_none())
    {
        return None;
    }
    let (census, mut loads) = (Census::of(function), HashMap::<Atom, usize>::new());
    function.body.visit(&mut |block| {
        let fields = block.operations().filter(|(_, op)| matches!(op.kind, OpKind::Field(_)));
        fields.for_each(|(_, op)| *loads.entry(op.operands[0]).or_default() += 1);
    });
    let (mut opened, mut counts, mut steps) = (Vec::new(), Vec::new(), Vec::new());
    for var in old {
        let parts = parts_of(function, var)
            .filter(|_| loads.get(&Atom::Var(var)) == Some(&census.uses(Atom::Var(var))));
        counts.push(parts.map(Vec::len));
        let Some(parts) = parts else {
            opened.push(var);
            continue;
        };
        // The function makes the tuple again, for the simplifier to remove.
        let parts: Vec<Var> = parts.iter().map(|&ty| function.new_variable(ty, NOWHERE)).collect();
        steps.push(Step::Let(var, Op { kind: OpKind::Make(0), operands: atoms(&parts) }));
        opened.extend(parts);
    }
    function.body.parameters = opened;
    function.body.steps.splice(..0, steps);
    Some(Change::Open(counts))
}

struct Caller<'p> {
    program: &'p mut Program,
    function: &'p mut Function,
    steps: Vec<Step>,
}

impl Caller<'_> {
    fn op(&mut self, ty: Ty, kind: OpKind, operands: Vec<Atom>) -> Atom {
        let var = self.function.new_variable(ty, NOWHERE);
        self.steps.push(Step::Let(var, Op { kind, operands }));
        Atom::Var(var)
    }

    fn adapt(&mut self, change: Option<&Change>, operands: &mut Vec<Atom>) {
        match change {
            None => {}
            Some(Change::Pack) => {
                while operands.len() > WIDEST {
                    let tuple = |parts: &[Atom]| {
                        let ty = Type::Tuple(
                            parts.iter().map(|&part| self.program.type_of(self.function, part)).collect(),
                        );
                        let ty = self.program.types.make(ty);
                        self.op(ty, OpKind::Make(0), parts.to_vec())
                    };
                    *operands = operands.chunks(WIDEST).map(tuple).collect();
                }
            }
            Some(Change::Open(counts)) => {
                for (whole, count) in std::mem::take(operands).into_iter().zip(counts) {
                    let Some(count) = *count else {
                        operands.push(whole);
                        continue;
                    };
                    let ty = self.program.type_of(self.function, whole);
                    operands.extend((0..count).map(|index| {
                        self.op(self.program.types.field(ty, 0, index).ty, OpKind::Field(index), vec![whole])
                    }));
                }
            }
        }
    }
}
