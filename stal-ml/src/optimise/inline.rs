//! Decides which calls to replace with the body of the function.

use stal_syntax::Span;

use super::census::Census;
use super::simplify::{Original, Simplifier};
use crate::ir::types::Ty;
use crate::ir::{Atom, Callee, Contents, FunctionId, Kind, Label, Op, OpKind, Program, Step, Tail, TailKind};

/// The size up to which a function without a loop is inlined anywhere.
const SMALL: usize = 20;
/// The same for one that is given a known closure, which can then be called directly.
const HIGHER_ORDER: usize = 56;
/// The same for a closure that is static, and that this function uses once.
const STATIC_CLOSURE: usize = 200;
/// The same for a local function or a closure that is used once, which makes the program no larger.
const SINGLE_USE: usize = 2000;
/// How many inlined functions may be one within another.
const DEEPEST: usize = 8;
/// How many variables a function may gain in one round.
const GROWTH: usize = 4000;

/// What callers need to know of a finished function.
pub struct Summary {
    census: Census,
    size: usize,
    can_inline: bool,
    has_loop: bool,
    has_exclave: bool,
}

impl Summary {
    pub fn of(program: &Program, id: FunctionId) -> Self {
        let function = &program.functions[id];

        let has_exclave = function.body.any(&|block| block.tail.kind == TailKind::Exclave);
        // Without its `exclave`, a long array would go on the heap.
        let has_array =
            function.body.any(&|block| block.operations().any(|(_, op)| op.kind == OpKind::Repeat));
        Self {
            census: Census::of(function),
            size: function.body.size(),
            can_inline: !(function.calls(id) || has_exclave && has_array),
            has_loop: function.body.any(&|block| matches!(block.tail.kind, TailKind::Loop(_))),
            has_exclave,
        }
    }
}

pub struct Inlined {
    function: FunctionId,
    types: Vec<Ty>,
    arguments: Vec<Atom>,
}

impl Simplifier<'_> {
    /// The code of a closure whose making is known, and what the closure holds.
    fn closure(&self, atom: Atom) -> Option<(FunctionId, &[Ty], &[Atom])> {
        match atom {
            Atom::Var(var)
                if let Op { kind: OpKind::Closure(code, types), operands } = self.made.get(&var)? =>
            {
                Some((*code, types, operands))
            }
            Atom::Static(id) if let Contents::Closure(code, types) = &self.program.statics[id].contents => {
                Some((*code, types, &[]))
            }
            _ => None,
        }
    }

    pub fn worth_inlining(
        &self,
        from: &Original,
        callee: &Callee,
        operands: &[Atom],
        is_tail: bool,
    ) -> Option<Inlined> {
        let (id, types, held, given) = match callee {
            Callee::Known(id, types) => (*id, &types[..], &[][..], operands),
            Callee::Closure => {
                self.closure(operands[0]).map(|(id, types, held)| (id, types, held, &operands[1..]))?
            }
        };
        let (function, summary) = (&self.functions[id], self.known.summaries[id.index()].as_ref()?);
        let largest = match (callee, operands.first()) {
            (Callee::Closure, Some(Atom::Var(var)))
                if self.depth == 0 && self.used_once.binary_search(var).is_ok() =>
            {
                SINGLE_USE
            }
            (Callee::Closure, Some(&atom @ Atom::Static(_)))
                if self.depth == 0 && from.census.uses(atom) == 1 =>
            {
                STATIC_CLOSURE
            }
            _ if matches!(function.kind, Kind::Lifted | Kind::Outlined)
                && self.depth == 0
                && self.known.mentions[id.index()] == 1 =>
            {
                SINGLE_USE
            }
            _ if given.iter().any(|&argument| self.closure(argument).is_some()) => HIGHER_ORDER,
            _ if summary.has_loop => 0,
            _ => SMALL,
        };
        let has_room = self.copy.variables.all().len() < GROWTH + 2 * self.size_before;
        // An `exclave` ends the region of a function, and cannot end that of a loop as well.
        let can_inline = summary.can_inline
            && self.depth < DEEPEST
            && !(summary.has_exclave && is_tail && self.is_in_loop);
        (can_inline && has_room && summary.size <= largest).then(|| Inlined {
            function: id,
            types: types.to_vec(),
            arguments: [held, given].concat(),
        })
    }

    /// The result goes to `exit`, or is returned.
    pub fn inline(
        &mut self,
        Inlined { function, types, arguments }: Inlined,
        exit: Option<Label>,
        site: Span,
    ) -> Tail {
        let summary =
            self.known.summaries[function.index()].as_ref().expect("only finished functions are inlined");
        let function = &self.functions[function];
        self.depth += 1;
        let mut original = Original::new(function, &summary.census, Some(types), exit);
        original.site = function.is_library.then_some(site);
        let tail = self.enter(&mut original, &function.body, &arguments);
        self.depth -= 1;
        tail
    }

    /// If the body of a `try` is one call, the `try` can make that call itself.
    pub fn bypass(&mut self, callee: Callee, operands: &mut Vec<Atom>) -> Callee {
        let Callee::Known(id, types) = &callee else { return callee };
        let (function, body) = (&self.functions[*id], &self.functions[*id].body);
        let [Step::Let(result, Op { kind: OpKind::Call(inner), operands: inner_operands })] = &body.steps[..]
        else {
            return callee;
        };
        if function.kind != Kind::Outlined
            || body.tail.kind != TailKind::Return
            || body.tail.operands != [Atom::Var(*result)]
        {
            return callee;
        }
        let outer = |&atom: &Atom| match atom {
            Atom::Var(var) => {
                operands[body
                    .parameters
                    .iter()
                    .position(|&other| other == var)
                    .expect("it has no other variables")]
            }
            Atom::Bare(ty, case) => Atom::Bare(self.program.types.substitute(ty, types), case),
            constant => constant,
        };
        *operands = inner_operands.iter().map(outer).collect();
        match inner {
            Callee::Known(id, own) => {
                Callee::Known(*id, own.iter().map(|&ty| self.program.types.substitute(ty, types)).collect())
            }
            Callee::Closure => Callee::Closure,
        }
    }
}
