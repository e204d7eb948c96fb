//! Visiting the parts of functions, and the functions of a program.

use hashbrown::HashSet;

use super::{
    Atom, Block, Callee, Contents, Function, FunctionId, Op, OpKind, Program, StaticId, Step, TailKind, Var,
};

/// What a call adds in moving arguments, and in saving and loading what must outlast it.
const CALL_SIZE: usize = 5;

impl Block {
    /// The blocks directly in it, in the order in which they can run.
    pub fn children(&self) -> impl Iterator<Item = &Block> {
        let bodies = self
            .steps
            .iter()
            .filter_map(|step| if let Step::Join { body, .. } = step { Some(body) } else { None });
        bodies.chain(&self.tail.arms)
    }

    pub fn children_mut(&mut self) -> impl Iterator<Item = &mut Block> {
        let bodies = self
            .steps
            .iter_mut()
            .filter_map(|step| if let Step::Join { body, .. } = step { Some(body) } else { None });
        bodies.chain(&mut self.tail.arms)
    }

    /// Visits it, and then all the blocks in it.
    pub fn visit<'b>(&'b self, visit: &mut impl FnMut(&'b Block)) {
        visit(self);
        self.children().for_each(|child| child.visit(visit));
    }

    /// Visits all the blocks in it, and then it, so that what `visit` adds is not visited.
    pub fn rewrite(&mut self, visit: &mut impl FnMut(&mut Block)) {
        self.children_mut().for_each(|child| child.rewrite(visit));
        visit(self);
    }

    /// Its own operations, without those of the blocks in it.
    pub fn operations(&self) -> impl DoubleEndedIterator<Item = (Var, &Op)> {
        self.steps
            .iter()
            .filter_map(|step| if let Step::Let(var, op) = step { Some((*var, op)) } else { None })
    }

    /// The operands of its own operations and of its tail.
    pub fn operands(&self) -> impl Iterator<Item = Atom> {
        self.operations().flat_map(|(_, op)| &op.operands).chain(&self.tail.operands).copied()
    }

    /// Its own calls, each with its operands and whether it is a tail call.
    pub fn calls(&self) -> impl Iterator<Item = (&Callee, &[Atom], bool)> {
        let inner = self.operations().filter_map(|(_, op)| match &op.kind {
            OpKind::Call(callee) => Some((callee, &op.operands[..], false)),
            _ => None,
        });
        inner.chain(match &self.tail.kind {
            TailKind::Call(callee) => Some((callee, &self.tail.operands[..], true)),
            TailKind::Try(callee) => Some((callee, &self.tail.operands[..], false)),
            _ => None,
        })
    }

    /// Whether it, or a block in it, passes the test.
    pub fn any(&self, test: &impl Fn(&Block) -> bool) -> bool {
        test(self) || self.children().any(|child| child.any(test))
    }

    /// About how many instructions it takes.
    pub fn size(&self) -> usize {
        let mut size = 0;
        self.visit(&mut |block| {
            let waits = block.calls().filter(|&(.., is_tail)| !is_tail).count();
            size += block.steps.len() + 1 + block.operands().count() / 8 + CALL_SIZE * waits;
        });
        size
    }
}

impl Function {
    pub fn calls(&self, id: FunctionId) -> bool {
        self.body.any(&|block| {
            block.calls().any(|(callee, ..)| matches!(callee, Callee::Known(other, _) if *other == id))
        })
    }
}

impl Program {
    /// The functions that `function` calls or makes closures of, once for each mention. `seen` marks the static
    /// data that has been searched for closures, which is not searched again.
    pub fn mentioned_by(&self, function: FunctionId, seen: &mut HashSet<StaticId>) -> Vec<FunctionId> {
        let (mut found, mut atoms) = (Vec::new(), Vec::new());
        self.functions[function].body.visit(&mut |block| {
            found.extend(
                block.calls().filter_map(
                    |(callee, ..)| if let Callee::Known(id, _) = callee { Some(*id) } else { None },
                ),
            );
            found.extend(
                block
                    .operations()
                    .filter_map(|(_, op)| if let OpKind::Closure(id, _) = op.kind { Some(id) } else { None }),
            );
            atoms.extend(block.operands().filter(|atom| matches!(atom, Atom::Static(_))));
        });

        while let Some(atom) = atoms.pop() {
            if let Atom::Static(id) = atom
                && seen.insert(id)
            {
                match &self.statics[id].contents {
                    Contents::Closure(code, _) => found.push(*code),
                    Contents::Fields(_, fields) | Contents::Cell(_, fields) => atoms.extend(fields),
                    Contents::String(_) => {}
                }
            }
        }
        found
    }

    /// The functions that the definitions lead to. Each comes after those that it mentions, unless they mention it.
    pub fn reachable(&self) -> Vec<FunctionId> {
        let (mut order, mut seen_statics) = (Vec::new(), HashSet::new());
        let mut seen = vec![false; self.functions.all().len()];
        let mut waiting: Vec<_> =
            self.definitions.iter().chain(&self.last_handler).rev().map(|&id| (id, false)).collect();
        while let Some((function, is_done)) = waiting.pop() {
            if is_done {
                order.push(function);
            } else if !std::mem::replace(&mut seen[function.index()], true) {
                waiting.push((function, true));
                waiting.extend(
                    self.mentioned_by(function, &mut seen_statics).into_iter().rev().map(|id| (id, false)),
                );
            }
        }
        order
    }
}
