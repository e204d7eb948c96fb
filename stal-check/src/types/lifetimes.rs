//! Lifetimes: sets of stack variables.

use stal_syntax::ast::Kind;
use stal_syntax::work::descend;

use super::{Node, Set, Ty, Types};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Lifetime {
    /// De Bruijn indices.
    pub bound: Set,
    /// Levels in the block's scope.
    pub free: Set,
}

impl Lifetime {
    pub const EMPTY: Self = Self { bound: Set::EMPTY, free: Set::EMPTY };
}

impl Types<'_> {
    /// The variables among the items of `stack`. Those inside a slot's type do not count.
    #[inline]
    pub fn lifetime_of(&mut self, stack: Ty) -> Lifetime {
        if self.visible(stack) == self.len(stack) { Lifetime::EMPTY } else { self.variables_among(stack) }
    }

    fn variables_among(&mut self, stack: Ty) -> Lifetime {
        let children = match self.node(stack) {
            Node::Bound(Kind::Stack, index) => {
                return Lifetime { bound: self.sets.single(index), free: Set::EMPTY };
            }
            Node::Free(Kind::Stack, level) => {
                return Lifetime { bound: Set::EMPTY, free: self.sets.single(level) };
            }
            Node::Stack(variable, Ty::NIL) => return self.lifetime_of(variable),
            Node::Stack(tree, rest) => [tree, rest, Ty::NIL],
            Node::Tree(item, left, right) => [item, left, right],
            _ => return Lifetime::EMPTY,
        };
        let remember = self.len(stack) > 8;
        if remember && let Some(&known) = self.memos.lifetimes.get(&stack) {
            return known;
        }
        let lifetime = children.into_iter().fold(Lifetime::EMPTY, |sum, child| {
            let child = self.lifetime_of(child);
            self.unite(sum, child)
        });
        if remember {
            self.memos.lifetimes.insert(stack, lifetime);
        }
        lifetime
    }

    /// `space ++ stack`, for a stack that is one variable. Its lifetime is worked out now, from that of
    /// `stack`, which is far less work than to gather it from the new trees later.
    pub fn push_space(&mut self, space: Ty, stack: Ty) -> Ty {
        let (pushed, added, before) =
            (self.concat(&[space, stack]), self.lifetime_of(space), self.lifetime_of(stack));
        let lifetime = self.unite(added, before);
        self.memos.lifetimes.insert(pushed, lifetime);
        pushed
    }

    pub fn unite(&mut self, a: Lifetime, b: Lifetime) -> Lifetime {
        Lifetime { bound: self.sets.union(a.bound, b.bound), free: self.sets.union(a.free, b.free) }
    }

    pub fn is_within(&self, a: Lifetime, b: Lifetime) -> bool {
        self.sets.is_subset(a.bound, b.bound) && self.sets.is_subset(a.free, b.free)
    }

    /// `ty@lifetime`, in normal form.
    pub fn at(&mut self, ty: Ty, lifetime: Lifetime) -> Ty {
        if lifetime == Lifetime::EMPTY {
            return ty;
        }
        match self.node(ty) {
            Node::Tuple(_)
            | Node::Array(_)
            | Node::Bytes
            | Node::Variant(..)
            | Node::Bound(..)
            | Node::Free(..) => self.make(Node::At(ty, lifetime)),
            Node::At(object, own) => {
                let both = self.unite(own, lifetime);
                self.make(Node::At(object, both))
            }
            Node::Exists(body) => {
                let inside = self.lifetime_under_binder(lifetime);
                let body = descend(self.depth(body), || self.at(body, inside));
                self.remake(ty, Node::Exists(body))
            }
            _ => ty,
        }
    }

    /// The type without an outermost `@`, and that lifetime.
    #[inline]
    pub fn split_at(&self, ty: Ty) -> (Ty, Lifetime) {
        match self.node(ty) {
            Node::At(object, lifetime) => (object, lifetime),
            _ => (ty, Lifetime::EMPTY),
        }
    }

    /// The type without its own lifetime, even if that has moved inside `exists`.
    pub fn without_lifetime(&mut self, ty: Ty) -> Ty {
        let Node::Exists(body) = self.node(ty) else { return self.split_at(ty).0 };
        let body = descend(self.depth(body), || self.without_lifetime(body));
        self.remake(ty, Node::Exists(body))
    }

    /// The lifetime that [`Self::without_lifetime`] takes off a closed type.
    pub fn own_lifetime(&self, mut ty: Ty) -> Lifetime {
        while let Node::Exists(body) = self.node(ty) {
            ty = body;
        }
        // `exists` binds no stack variable, so a closed type has no bound ones here.
        self.split_at(ty).1
    }
}
