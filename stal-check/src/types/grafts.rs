//! Moving the top of a stack to another tail, as a call does when it cuts the stack at a variable and joins it again.
//!
//! That changes the shape of every tree, so it takes time for each item. But the next call of a block mostly has nearly
//! the same stack. So for a long one, the last result is patched where the two stacks differ.

use hashbrown::HashMap;
use stal_syntax::recent::Recent;

use super::stacks::Spine;
use super::{Node, Ty, Types};

/// Fewer items than this are simply pushed again.
const LONG: u32 = 32;
/// A patch costs about as much as pushing this many items.
const PATCH_ITEMS: u32 = 16;

pub(super) struct Grafts {
    recent: Recent<(Ty, u32, Ty), Ty>,
    /// For a number of items left behind and a tail: the last long stack, and its result.
    last: HashMap<(u32, Ty), (Ty, Ty)>,
}

impl Grafts {
    pub fn new(places: usize) -> Self {
        Self { recent: Recent::new(places), last: HashMap::new() }
    }
}

impl Types<'_> {
    /// `stack` without its lowest `left` items, which it must have.
    pub fn top_of(&mut self, stack: Ty, left: u32) -> Ty {
        let (top, tail) = (self.graft(stack, left, Ty::NIL), self.skip(stack, self.len(stack) - left));
        self.memos.grafts.recent.insert((top, 0, tail), stack);
        top
    }

    /// The same, on `tail`. The result must be within the limit on items.
    pub(super) fn graft(&mut self, stack: Ty, left: u32, tail: Ty) -> Ty {
        if let Some(&known) = self.memos.grafts.recent.get(&(stack, left, tail)) {
            return known;
        }
        let count = self.len(stack) - left;
        let patched = if count >= LONG { self.patched(stack, left, tail) } else { None };
        let lower = patched.unwrap_or(tail);
        let (missing, mut spine) = (count + self.len(tail) - self.len(lower), Spine::on(lower));
        self.spend(missing as usize / 2);
        spine.push_first(self, stack, missing);
        let result = spine.finish(self);
        self.memos.grafts.recent.insert((stack, left, tail), result);
        if count >= LONG {
            self.memos.grafts.last.insert((left, tail), (stack, result));
        }
        result
    }

    /// The result for as many of the lowest items as the last stack had too, unless much is different there.
    fn patched(&mut self, stack: Ty, left: u32, tail: Ty) -> Option<Ty> {
        let &(last, result) = self.memos.grafts.last.get(&(left, tail))?;
        let common = self.len(stack).min(self.len(last));
        let (gone, added) = (self.len(last) - common, self.len(stack) - common);
        let (before, now, mut changes) = (self.skip(last, gone), self.skip(stack, added), Vec::new());
        let is_near = self.find_changes(before, now, 0, (common - left) / PATCH_ITEMS, &mut changes);
        self.spend(changes.len() * PATCH_ITEMS as usize / 2);
        changes.retain(|&(index, _)| index < common - left);
        let result = is_near.then(|| self.skip(result, gone))?;
        Some(changes.into_iter().fold(result, |result, (index, item)| self.with_item(result, index, item)))
    }

    /// Adds each item of `now` that is another in `before`, with its index from `first` on. The two are equally long,
    /// and so have one shape. It stops, and says no, once there are more than `most`.
    fn find_changes(&self, before: Ty, now: Ty, first: u32, most: u32, changes: &mut Vec<(u32, Ty)>) -> bool {
        let mut index = first;
        let mut visit = |&(before, now): &(Ty, Ty)| {
            index += self.len(now);
            self.find_changes(before, now, index - self.len(now), most, changes)
        };
        match (self.node(before), self.node(now)) {
            _ if before == now => true,
            (Node::Stack(a, b), Node::Stack(x, y)) => [(a, x), (b, y)].iter().all(&mut visit),
            (Node::Tree(a, b, c), Node::Tree(x, y, z)) => [(a, x), (b, y), (c, z)].iter().all(&mut visit),
            _ => {
                changes.push((first, now));
                changes.len() <= most as usize
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use stal_syntax::ast::Kind;

    use super::super::Budget;
    use super::*;

    #[test]
    fn a_graft_is_the_plain_list_whatever_was_grafted_before() {
        let mut types = Types::new(Budget::of_steps(u64::MAX));
        let mut list: Vec<Ty> = (0..120).map(|level| types.make(Node::Free(Kind::Word, level))).collect();
        let mut random = fastrand::Rng::with_seed(1);
        for step in 0..3000 {
            let item = types.make(Node::Free(Kind::Word, random.u32(..500)));
            for _ in 0..if step % 50 == 0 { 30 } else { random.usize(..3) } {
                match (random.u8(..3), random.usize(..list.len())) {
                    (0, _) => list.insert(0, item),
                    (1, _) if list.len() > 20 => _ = list.remove(0),
                    (_, index) => list[index] = item,
                }
            }
            let (left, tail) = (random.usize(..3) * 5, vec![Ty::INT; random.usize(..2) * 4]);
            let (kept, stack, under) = (&list[..list.len() - left], types.concat(&list), types.concat(&tail));
            assert_eq!(types.graft(stack, left as u32, under), types.concat(&[kept, &tail].concat()));
            let (top, rest) = (types.top_of(stack, left as u32), types.concat(&list[kept.len()..]));
            assert_eq!([top, types.concat(&[top, rest])], [types.concat(kept), stack]);
        }
    }
}
