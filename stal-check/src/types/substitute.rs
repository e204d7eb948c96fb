//! Substitution. It skips closed parts, and visits each shared part once.

use smallvec::SmallVec;
use stal_syntax::ast::Kind;
use stal_syntax::work::descend;

use super::{CodeType, Lifetime, Node, Seq, Set, Tuple, Ty, Types};

/// What happens to the variables that are bound outside a type.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(u32)]
pub(super) enum Change {
    /// The innermost of them become these types, given outermost first.
    Replace(Seq<Ty>),
    /// The type moves under this many more binders.
    Shift(u32),
}

impl Types<'_> {
    /// `body`, which stands under one binder for each argument, with the arguments in their places.
    #[inline]
    pub fn substitute(&mut self, body: Ty, arguments: Seq<Ty>) -> Ty {
        self.rewrite(body, Change::Replace(arguments), 0)
    }

    /// The code type `ty` with its first binders instantiated. There must be a binder for each argument.
    pub fn instantiate(&mut self, ty: Ty, code: CodeType, arguments: Seq<Ty>) -> Ty {
        let left: SmallVec<[Kind; 8]> =
            self.kinds.iter(code.binders).skip(self.seqs.len(arguments)).collect();
        let types = self.rewrite_all(code.types, Change::Replace(arguments), left.len() as u32);
        self.spend(left.len() / 4);
        let binders = self.kinds.intern(left);
        self.remake(ty, Node::Code(CodeType { binders, types, ..code }))
    }

    /// Makes `node`, whose binders come from those of `original` and keep their names.
    pub(super) fn remake(&mut self, original: Ty, node: Node) -> Ty {
        let ty = self.make(node);
        let binds = !matches!(node, Node::Code(code) if code.binders == Seq::EMPTY);
        if binds && let Some(names) = self.binder_names(original) {
            self.name_binders(ty, names);
        }
        ty
    }

    pub(super) fn lifetime_under_binder(&mut self, lifetime: Lifetime) -> Lifetime {
        self.rewrite_lifetime(lifetime, Change::Shift(1), 0)
    }

    /// Applies `change` to the variables bound outside the `inner` innermost binders.
    #[inline]
    fn rewrite(&mut self, ty: Ty, change: Change, inner: u32) -> Ty {
        if self.is_closed_under(ty, inner) { ty } else { self.rewrite_open(ty, change, inner) }
    }

    fn rewrite_open(&mut self, ty: Ty, change: Change, inner: u32) -> Ty {
        if !self.spend(1) {
            return ty;
        }
        if let Node::Bound(kind, index) = self.node(ty) {
            return self.rewrite_variable(kind, index, change, inner);
        }
        let key = (ty, change, inner);
        if let Some(&known) = self.memos.recently_rewritten.get(&key) {
            return known;
        }
        let result =
            if self.is_heavy(ty) { self.rewrite_heavy(key) } else { self.rewrite_node(ty, change, inner) };
        self.memos.recently_rewritten.insert(key, result);
        result
    }

    fn rewrite_heavy(&mut self, key @ (ty, change, inner): (Ty, Change, u32)) -> Ty {
        if let Some(&known) = self.memos.rewritten.get(&key) {
            return known;
        }
        let result = descend(self.depth(ty), || self.rewrite_node(ty, change, inner));
        self.memos.rewritten.insert(key, result);
        result
    }

    fn rewrite_node(&mut self, ty: Ty, change: Change, inner: u32) -> Ty {
        let node = match self.node(ty) {
            Node::Array(element) => Node::Array(self.rewrite(element, change, inner)),
            Node::Ptr(stack) => Node::Ptr(self.rewrite(stack, change, inner)),
            Node::Tuple(tuple) => {
                Node::Tuple(Tuple { fields: self.rewrite_all(tuple.fields, change, inner), ..tuple })
            }
            Node::Variant(name, arguments) => Node::Variant(name, self.rewrite_all(arguments, change, inner)),
            Node::Exists(body) => {
                let body = self.rewrite(body, change, inner + 1);
                return self.remake(ty, Node::Exists(body));
            }
            Node::Code(code) => {
                let types = self.rewrite_all(code.types, change, inner + self.kinds.len(code.binders) as u32);
                return self.remake(ty, Node::Code(CodeType { types, ..code }));
            }
            Node::At(object, lifetime) => {
                let object = self.rewrite(object, change, inner);
                let lifetime = self.rewrite_lifetime(lifetime, change, inner);
                return self.at(object, lifetime);
            }
            Node::Stack(..) => return self.rewrite_stack(ty, change, inner),
            Node::Int
            | Node::Float
            | Node::Bytes
            | Node::Ns
            | Node::Nil
            | Node::Bound(..)
            | Node::Free(..)
            | Node::Tree(..) => {
                unreachable!("these are closed, or are variables, or are taken apart by `rewrite_stack`")
            }
        };
        self.make(node)
    }

    /// A stack variable becomes a whole stack.
    fn rewrite_variable(&mut self, kind: Kind, index: u32, change: Change, inner: u32) -> Ty {
        let arguments = match change {
            Change::Shift(binders) => return self.variable(Node::Bound(kind, index + binders)),
            Change::Replace(arguments) => arguments,
        };
        let count = self.seqs.len(arguments) as u32;
        if index - inner >= count {
            return self.variable(Node::Bound(kind, index - count));
        }
        let argument = self.seqs.at(arguments, (count - 1 - (index - inner)) as usize);
        if inner == 0 { argument } else { self.rewrite(argument, Change::Shift(inner), 0) }
    }

    fn rewrite_all(&mut self, seq: Seq<Ty>, change: Change, inner: u32) -> Seq<Ty> {
        let (mut types, count) = (SmallVec::<[Ty; 16]>::new(), self.seqs.len(seq));
        self.spend(count / 4);
        for index in 0..count {
            types.push(self.rewrite(self.seqs.at(seq, index), change, inner));
        }
        self.seqs.intern(types.iter().copied())
    }

    fn rewrite_stack(&mut self, stack: Ty, change: Change, inner: u32) -> Ty {
        let (mut pieces, mut tail) = (SmallVec::<[Ty; 16]>::new(), stack);
        while !self.is_closed_under(tail, inner)
            && let Node::Stack(tree, rest) = self.node(tail)
        {
            self.add_pieces(tree, &|_| false, &mut pieces);
            tail = rest;
        }
        self.spend(pieces.len() / 2);
        for piece in &mut pieces {
            *piece = self.rewrite(*piece, change, inner);
        }
        pieces.push(tail);
        self.concat(&pieces)
    }

    fn rewrite_lifetime(&mut self, lifetime: Lifetime, change: Change, inner: u32) -> Lifetime {
        let mut result = Lifetime { bound: Set::EMPTY, ..lifetime };
        for index in self.sets.keys(lifetime.bound) {
            self.spend(1);
            if index < inner {
                result.bound = self.sets.with(result.bound, index);
            } else {
                let stack = self.rewrite_variable(Kind::Stack, index, change, inner);
                let variables = self.lifetime_of(stack);
                result = self.unite(result, variables);
            }
        }
        result
    }
}

#[cfg(test)]
mod tests {
    use super::super::Budget;
    use super::*;

    #[test]
    fn a_variable_that_is_bound_further_out_comes_nearer() {
        let mut types = Types::new(Budget::for_bytes(0));
        let [far, near] = [7, 5].map(|index| types.make(Node::Bound(Kind::Word, index)));
        let arguments = types.seqs.intern([Ty::INT, Ty::FLOAT]);
        assert_eq!(types.substitute(far, arguments), near);
    }
}
