//! Hash-consed sets of small numbers, for the variables of a lifetime and the flags of a tuple.
//!
//! A set is a binary trie with bitmaps at its leaves. Most are a single leaf or a single key,
//! neither of which needs the table.

use super::pool::{Key, Pool};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Set(u32);

const LEAF_KEYS: u32 = 16;
const FIRST_BRANCH: u32 = 1 << LEAF_KEYS;
/// Added to a key that is too large for a leaf, it makes the set of that key alone.
const SINGLE: u32 = 1 << 31;

impl Set {
    pub const EMPTY: Self = Self(0);
}

/// The keys below `half`, and the rest less `half`. `high` is never empty, which makes the form unique.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Branch {
    half: u32,
    low: Set,
    high: Set,
}

impl Key for Branch {
    fn newest_part(&self) -> Option<u32> {
        [self.low.0, self.high.0]
            .into_iter()
            .filter(|set| (FIRST_BRANCH..SINGLE).contains(set))
            .max()
            .map(|set| set - FIRST_BRANCH)
    }
}

pub struct Sets<'b>(Pool<'b, Branch>);

impl Sets<'_> {
    pub fn new() -> Self {
        Self(Pool::new())
    }

    #[cfg(test)]
    pub fn hashed(&self) -> usize {
        self.0.hashed()
    }

    pub fn layer(&self) -> Sets<'_> {
        Sets(self.0.layer(0))
    }

    #[inline]
    fn branch(&self, set: Set) -> Option<Branch> {
        if let Some(key) = set.0.checked_sub(SINGLE) {
            let half = 1 << key.ilog2();
            return Some(Branch { half, low: Set::EMPTY, high: self.single(key - half) });
        }
        set.0.checked_sub(FIRST_BRANCH).map(|number| self.0.get(number).0)
    }

    fn join(&mut self, half: u32, low: Set, high: Set) -> Set {
        match (low, high.0) {
            (_, 0) => low,
            (Set::EMPTY, SINGLE..) => Set(high.0 + half),
            (Set::EMPTY, bits @ ..FIRST_BRANCH) if bits.is_power_of_two() => self.single(half + bits.ilog2()),
            _ => Set(FIRST_BRANCH + self.0.intern(Branch { half, low, high })),
        }
    }

    /// Both sets cut at the same place, unless both are leaves.
    #[inline]
    fn halves(&self, a: Set, b: Set) -> Option<(Branch, Branch)> {
        let (branch_a, branch_b) = (self.branch(a), self.branch(b));
        let half = branch_a.map(|branch| branch.half).max(branch_b.map(|branch| branch.half))?;
        let cut = |branch: Option<Branch>, low| {
            branch.filter(|branch| branch.half == half).unwrap_or(Branch { half, low, high: Set::EMPTY })
        };
        Some((cut(branch_a, a), cut(branch_b, b)))
    }

    pub fn single(&self, key: u32) -> Set {
        Set(if key < LEAF_KEYS { 1 << key } else { SINGLE + key })
    }

    pub fn with(&mut self, set: Set, key: u32) -> Set {
        let single = self.single(key);
        self.union(set, single)
    }

    pub fn without(&mut self, set: Set, key: u32) -> Set {
        let Some(Branch { half, mut low, mut high }) = self.branch(set) else {
            return Set(set.0 & !1u32.checked_shl(key).unwrap_or(0));
        };
        match key.checked_sub(half) {
            None => low = self.without(low, key),
            Some(key) => high = self.without(high, key),
        }
        self.join(half, low, high)
    }

    #[inline]
    pub fn union(&mut self, a: Set, b: Set) -> Set {
        if a.0 | b.0 < FIRST_BRANCH { Set(a.0 | b.0) } else { self.union_of_branches(a, b) }
    }

    fn union_of_branches(&mut self, a: Set, b: Set) -> Set {
        match self.halves(a, b) {
            None => unreachable!("`union` joins two leaves itself"),
            Some(_) if a == b || b == Set::EMPTY => a,
            Some(_) if a == Set::EMPTY => b,
            Some((a, b)) => {
                let (low, high) = (self.union(a.low, b.low), self.union(a.high, b.high));
                self.join(a.half, low, high)
            }
        }
    }

    pub fn intersection(&mut self, a: Set, b: Set) -> Set {
        match self.halves(a, b) {
            None => Set(a.0 & b.0),
            Some(_) if a == b || a == Set::EMPTY => a,
            Some(_) if b == Set::EMPTY => b,
            Some((a, b)) => {
                let (low, high) = (self.intersection(a.low, b.low), self.intersection(a.high, b.high));
                self.join(a.half, low, high)
            }
        }
    }

    pub fn is_subset(&self, a: Set, b: Set) -> bool {
        a == b
            || a == Set::EMPTY
            || match self.halves(a, b) {
                None => a.0 & !b.0 == 0,
                Some((a, b)) => self.is_subset(a.low, b.low) && self.is_subset(a.high, b.high),
            }
    }

    pub fn contains(&self, set: Set, key: u32) -> bool {
        match self.branch(set) {
            None => key < LEAF_KEYS && set.0 >> key & 1 != 0,
            Some(branch) if key < branch.half => self.contains(branch.low, key),
            Some(branch) => self.contains(branch.high, key - branch.half),
        }
    }

    /// One more than the largest key.
    pub fn end(&self, set: Set) -> u32 {
        self.branch(set)
            .map_or(u32::BITS - set.0.leading_zeros(), |branch| branch.half + self.end(branch.high))
    }

    /// The keys in increasing order.
    pub fn keys(&self, set: Set) -> smallvec::SmallVec<[u32; 8]> {
        let mut keys = smallvec::SmallVec::new();
        self.visit(set, 0, &mut |key| keys.push(key));
        keys
    }

    fn visit(&self, set: Set, offset: u32, visitor: &mut impl FnMut(u32)) {
        if let Some(branch) = self.branch(set) {
            self.visit(branch.low, offset, visitor);
            return self.visit(branch.high, offset + branch.half, visitor);
        }
        let mut bits = set.0;
        while bits != 0 {
            visitor(offset + bits.trailing_zeros());
            bits &= bits - 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn sets_agree_with_a_plain_model() {
        let mut sets = Sets::new();
        let samples: Vec<BTreeSet<u32>> = (0..40)
            .map(|seed| (0..seed % 7).map(|n| (seed * 37 + n * n * 11) % (seed * 5 + 1)).collect())
            .collect();
        let mut build = |keys: &BTreeSet<u32>| keys.iter().fold(Set::EMPTY, |set, &key| sets.with(set, key));
        let built: Vec<Set> = samples.iter().map(&mut build).collect();
        for (a, &set_a) in samples.iter().zip(&built) {
            assert_eq!(sets.end(set_a), a.last().map_or(0, |last| last + 1));
            for (b, &set_b) in samples.iter().zip(&built) {
                let (union, common) = (sets.union(set_a, set_b), sets.intersection(set_a, set_b));
                assert!(sets.keys(union).iter().eq(a.union(b)));
                assert!(sets.keys(common).iter().eq(a.intersection(b)));
                assert_eq!(sets.is_subset(set_a, set_b), a.is_subset(b));
                assert!(b.iter().all(|&key| sets.contains(set_a, key) == a.contains(&key)));
                assert_eq!(b.difference(a).fold(union, |set, &key| sets.without(set, key)), set_a);
            }
        }
    }
}
