//! Stack types, as skew-binary random-access lists of slots and variables.
//!
//! A stack is a spine of complete binary trees whose sizes grow towards the bottom; only the first two may
//! be equally large. The shape depends on the length alone, so equal lists are one node, and stacks share
//! their tails. A push costs a constant, and reading, writing or dropping slots a logarithm.

use arrayvec::ArrayVec;
use smallvec::SmallVec;
use stal_syntax::limits::{Limit, STACK_ITEMS};

use super::{Node, Ty, Types};

/// A stack being changed at its top: `trees` with their sizes, of which the last is topmost, on `rest`.
pub(super) struct Spine {
    /// Only the smallest size is there twice, and the limit on items bounds the sizes.
    trees: ArrayVec<(Ty, u32), { STACK_ITEMS.ilog2() as usize + 4 }>,
    rest: Ty,
}

impl Spine {
    #[inline]
    pub fn on(rest: Ty) -> Self {
        Self { trees: ArrayVec::new(), rest }
    }

    #[inline(always)]
    fn take(&mut self, types: &Types) -> Option<(Ty, u32)> {
        self.trees.pop().or_else(|| {
            let Node::Stack(tree, rest) = types.node(self.rest) else { return None };
            self.rest = rest;
            Some((tree, types.len(tree)))
        })
    }

    /// The sizes of the first two trees, or zero where there is none.
    #[inline(always)]
    fn front(&self, types: &Types) -> (u32, u32) {
        let split = |stack| match types.node(stack) {
            Node::Stack(tree, rest) => (types.len(tree), rest),
            _ => (0, Ty::NIL),
        };
        match self.trees[..] {
            [.., (_, second), (_, first)] => (first, second),
            [(_, first)] => (first, split(self.rest).0),
            [] => {
                let (first, rest) = split(self.rest);
                (first, split(rest).0)
            }
        }
    }

    /// The size of the largest tree that can go on whole: that of the first, unless the first two are about to merge.
    fn room(&self, types: &Types) -> u32 {
        let (first, second) = self.front(types);
        if first == second { 0 } else { first }
    }

    fn push(&mut self, types: &mut Types, item: Ty) {
        let (first, second) = self.front(types);
        let tree = if first == second
            && let (Some((left, _)), Some((right, _))) = (self.take(types), self.take(types))
        {
            (types.make_tree(item, left, right), 2 * first + 1)
        } else {
            (item, 1)
        };
        self.trees.push(tree);
    }

    /// Pushes the first `count` items of a stack or a tree, so that they keep their order.
    pub fn push_first(&mut self, types: &mut Types, items: Ty, count: u32) {
        let (top, upper, lower) = match types.node(items) {
            _ if count == 0 => return,
            Node::Stack(tree, rest) => (None, tree, rest),
            Node::Tree(..) if count == types.len(items) && count <= self.room(types) => {
                return self.trees.push((items, count));
            }
            Node::Tree(item, left, right) => (Some(item), left, right),
            _ => return self.push(types, items),
        };
        let under = count - u32::from(top.is_some());
        let in_upper = under.min(types.len(upper));
        self.push_first(types, lower, under - in_upper);
        self.push_first(types, upper, in_upper);
        top.into_iter().for_each(|item| self.push(types, item));
    }

    #[inline]
    pub fn finish(&self, types: &mut Types) -> Ty {
        self.trees.iter().fold(self.rest, |rest, &(tree, _)| types.make_stack(tree, rest))
    }
}

impl Types<'_> {
    /// The number of slots and variables.
    #[inline]
    pub fn len(&self, stack: Ty) -> u32 {
        self.summary(stack).items
    }

    /// The number of slots above the first variable.
    #[inline]
    pub fn visible(&self, stack: Ty) -> u32 {
        self.summary(stack).visible
    }

    pub(super) fn make_stack(&mut self, tree: Ty, rest: Ty) -> Ty {
        self.make(Node::Stack(tree, rest))
    }

    fn make_tree(&mut self, item: Ty, left: Ty, right: Ty) -> Ty {
        self.make(Node::Tree(item, left, right))
    }

    /// The slots and variables, top first.
    pub fn items(&self, stack: Ty) -> impl Iterator<Item = Ty> {
        (0..self.len(stack)).map(move |index| self.item(stack, index))
    }

    /// Adds them to `pieces`. A run of items for which `keep_whole` holds is one piece, of which only the length has meaning.
    pub fn add_pieces(
        &self,
        mut stack: Ty,
        keep_whole: &impl Fn(Ty) -> bool,
        pieces: &mut SmallVec<[Ty; 16]>,
    ) {
        while stack != Ty::NIL {
            let upper;
            (upper, stack) = match self.node(stack) {
                Node::Stack(tree, rest) if !keep_whole(stack) => (tree, rest),
                Node::Tree(item, left, right) if !keep_whole(stack) => {
                    pieces.push(item);
                    (left, right)
                }
                _ => return pieces.push(stack),
            };
            if self.len(upper) == 1 { pieces.push(upper) } else { self.add_pieces(upper, keep_whole, pieces) }
        }
    }

    fn fits(&mut self, items: u64) -> bool {
        if items > STACK_ITEMS.into() {
            self.exceed(Limit::StackItems);
        }
        self.spend(1)
    }

    /// The stack made of `pieces`, top first. Each is an item or a whole stack.
    pub fn concat(&mut self, pieces: &[Ty]) -> Ty {
        if !self.fits(pieces.iter().map(|&piece| u64::from(self.len(piece))).sum()) {
            return Ty::NIL;
        }
        let mut spine = Spine::on(Ty::NIL);
        for &piece in pieces.iter().rev() {
            match self.node(piece) {
                Node::Nil => {}
                Node::Stack(..) if spine.rest == Ty::NIL && spine.trees.is_empty() => spine.rest = piece,
                Node::Stack(item, Ty::NIL) if self.len(piece) == 1 => spine.push(self, item),
                Node::Stack(..) => {
                    let tail = spine.finish(self);
                    spine = Spine::on(self.graft(piece, 0, tail));
                }
                _ => spine.push(self, piece),
            }
        }
        spine.finish(self)
    }

    pub fn push(&mut self, item: Ty, stack: Ty) -> Ty {
        self.push_copies(item, 1, stack)
    }

    pub fn push_copies(&mut self, item: Ty, mut count: u32, stack: Ty) -> Ty {
        if !self.fits(u64::from(count) + u64::from(self.len(stack))) {
            return stack;
        }
        let mut spine = Spine::on(stack);
        while count > 0 {
            let (room, mut tree, mut size) = (spine.room(self), item, 1);
            while 2 * size < count.min(room) {
                (tree, size) = (self.make_tree(item, tree, tree), 2 * size + 1);
            }
            if size == 1 {
                spine.push(self, item);
            } else {
                spine.trees.push((tree, size));
            }
            count -= size;
        }
        spine.finish(self)
    }

    /// `stack` without its first `count` items.
    pub fn skip(&mut self, stack: Ty, mut count: u32) -> Ty {
        let mut spine = Spine::on(stack);
        while count > 0
            && let Some((tree, size)) = spine.take(self)
        {
            match self.node(tree) {
                Node::Tree(_, left, right) if count < size => {
                    spine.trees.push((right, size / 2));
                    spine.trees.push((left, size / 2));
                    count -= 1;
                }
                _ => count -= size,
            }
        }
        spine.finish(self)
    }

    pub fn is_tail(&mut self, tail: Ty, stack: Ty) -> bool {
        self.len(stack).checked_sub(self.len(tail)).is_some_and(|above| self.skip(stack, above) == tail)
    }

    /// The item at `index`, which must be less than the length.
    pub fn item(&self, mut stack: Ty, mut index: u32) -> Ty {
        loop {
            let (upper, lower) = match self.node(stack) {
                Node::Stack(tree, rest) => (tree, rest),
                Node::Tree(item, ..) if index == 0 => return item,
                Node::Tree(_, left, right) => {
                    index -= 1;
                    (left, right)
                }
                _ => return stack,
            };
            (stack, index) =
                index.checked_sub(self.len(upper)).map_or((upper, index), |index| (lower, index));
        }
    }

    /// `stack` with `item` at `index`, which must be less than the length.
    pub fn with_item(&mut self, stack: Ty, index: u32, item: Ty) -> Ty {
        match self.node(stack) {
            Node::Stack(mut tree, mut rest) => {
                match index.checked_sub(self.len(tree)) {
                    None => tree = self.with_item(tree, index, item),
                    Some(index) => rest = self.with_item(rest, index, item),
                }
                self.make_stack(tree, rest)
            }
            Node::Tree(mut top, mut left, mut right) => {
                match (index, self.len(left)) {
                    (0, _) => top = item,
                    (_, half) if index <= half => left = self.with_item(left, index - 1, item),
                    (_, half) => right = self.with_item(right, index - 1 - half, item),
                }
                self.make_tree(top, left, right)
            }
            _ => item,
        }
    }
}

#[cfg(test)]
mod tests {
    use stal_syntax::ast::Kind;

    use super::super::Budget;
    use super::*;

    #[test]
    fn equal_lists_are_one_node_however_they_are_made() {
        let mut types = Types::new(Budget::of_steps(u64::MAX));
        let items: Vec<Ty> = (0..70).map(|level| types.make(Node::Free(Kind::Word, level))).collect();
        for length in 0..items.len() {
            let list = &items[..length];
            let stack = types.concat(list);
            assert!(types.items(stack).eq(list.iter().copied()));
            for cut in 0..length {
                let (top, tail) = (types.concat(&list[..cut]), types.concat(&list[cut..]));
                assert_eq!(types.concat(&[top, tail]), stack);
                assert_eq!(types.skip(stack, cut as u32), tail);
                assert_eq!(types.item(stack, cut as u32), list[cut]);
                let changed = [&list[..cut], &[Ty::INT], &list[cut + 1..]].concat();
                assert_eq!(types.with_item(stack, cut as u32, Ty::INT), types.concat(&changed));
                let padded = [&vec![Ty::NS; cut], &list[cut..]].concat();
                assert_eq!(types.push_copies(Ty::NS, cut as u32, tail), types.concat(&padded));
            }
        }
    }

    #[test]
    fn a_spine_holds_all_the_trees_of_the_largest_stack() {
        let mut types = Types::new(Budget::of_steps(u64::MAX));
        let largest = types.push_copies(Ty::NS, STACK_ITEMS, Ty::NIL);
        for count in 0..64 {
            assert_eq!(types.skip(largest, count), types.push_copies(Ty::NS, STACK_ITEMS - count, Ty::NIL));
        }
    }
}
