//! Hash-consing. A pool can lie on top of a finished one, so that threads share what is in that and keep
//! what they add to themselves.

use std::hash::{BuildHasher, Hash};
use std::hint::select_unpredictable;
use std::marker::PhantomData;
use std::num::NonZeroU32;

use hashbrown::{DefaultHashBuilder, HashTable};

/// Where a key is, and its hash. With that at hand, a large table grows without reading every key again.
#[derive(Clone, Copy)]
struct Entry {
    index: u32,
    hash: u32,
}

/// The table takes its buckets from the low bits and its tags from the high ones.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

/// The layer that has this number, and its index there. No branch could predict which.
#[inline(always)]
fn in_layer<'a, T>(base: &'a [T], own: &'a [T], number: usize) -> (&'a [T], usize) {
    let is_own = number >= base.len();
    (select_unpredictable(is_own, own, base), number - select_unpredictable(is_own, base.len(), 0))
}

/// The numbers of the first keys that have some key for their newest part. In a binary tree, those are mostly the one
/// that has it on the left, and the one that has it on the right.
type Over = [Option<NonZeroU32>; 2];

pub trait Key: Hash + Eq {
    /// The highest number of another key of the same pool that this one is directly made of, if there is one.
    fn newest_part(&self) -> Option<u32> {
        None
    }
}

impl Key for &str {}

/// Where a key that is not in a pool would be noted.
pub enum Vacancy {
    /// Beside the own key at this index, which is its newest part, and in this place there.
    Over(usize, usize),
    Hashed(u32),
}

/// Numbers distinct keys, and keeps a value beside each.
///
/// Most new keys are made of one that is just as new, as when a path through a tree is copied. So the first keys over each
/// are noted beside that one, and only the rest are hashed. A huge table would miss the cache for every one of them.
pub struct Pool<'b, K, V = ()> {
    base: &'b [(K, V)],
    base_table: Option<&'b HashTable<Entry>>,
    base_over: &'b [Over],
    own: Vec<(K, V)>,
    over: Vec<Over>,
    table: HashTable<Entry>,
    hasher: DefaultHashBuilder,
}

impl<K: Key, V> Pool<'_, K, V> {
    pub fn new() -> Self {
        let hasher = DefaultHashBuilder::default();
        Self {
            base: &[],
            base_table: None,
            base_over: &[],
            own: Vec::new(),
            over: Vec::new(),
            table: HashTable::new(),
            hasher,
        }
    }

    pub fn layer(&self, capacity: usize) -> Pool<'_, K, V> {
        assert!(self.base.is_empty(), "pools have two layers");
        let (own, table) = (Vec::with_capacity(capacity), HashTable::with_capacity(capacity));
        Pool {
            base: &self.own,
            base_table: Some(&self.table),
            base_over: &self.over,
            own,
            over: Vec::with_capacity(capacity),
            table,
            hasher: self.hasher.clone(),
        }
    }

    #[cfg(test)]
    pub fn hashed(&self) -> usize {
        self.table.len()
    }

    #[inline(always)]
    pub fn get(&self, number: u32) -> &(K, V) {
        let number = number as usize;
        let (keys, index) = in_layer(self.base, &self.own, number);
        &keys[index]
    }

    /// The key's number, or where to [`Self::insert`] it.
    #[inline(always)]
    pub fn find(&self, key: &K) -> Result<u32, Vacancy> {
        let mut base_table = self.base_table;
        if let Some(part) = key.newest_part() {
            let own = (part as usize).checked_sub(self.base.len());
            base_table = base_table.filter(|_| own.is_none());
            for (place, over) in own
                .map_or_else(|| self.base_over[part as usize], |index| self.over[index])
                .into_iter()
                .enumerate()
            {
                match (over, own) {
                    (Some(number), _) if self.get(number.get()).0 == *key => return Ok(number.get()),
                    (None, Some(index)) => return Err(Vacancy::Over(index, place)),
                    _ => {}
                }
            }
        }
        let hash = self.hasher.hash_one(key) as u32;
        let layers = [Some((&self.table, self.base.len() as u32)), base_table.map(|table| (table, 0))];
        for (table, first) in layers.into_iter().flatten() {
            for entry in table.iter_hash(spread(hash)) {
                if entry.hash == hash && self.get(first + entry.index).0 == *key {
                    return Ok(first + entry.index);
                }
            }
        }
        Err(Vacancy::Hashed(hash))
    }

    #[inline]
    pub fn insert(&mut self, vacancy: Vacancy, key: K, value: V) -> u32 {
        let index = self.own.len() as u32;
        let number = self.base.len() as u32 + index;
        match vacancy {
            Vacancy::Over(part, place) => self.over[part][place] = NonZeroU32::new(number),
            Vacancy::Hashed(hash) => {
                _ = self.table.insert_unique(spread(hash), Entry { index, hash }, |entry| spread(entry.hash))
            }
        }
        self.own.push((key, value));
        self.over.push(Over::default());
        number
    }
}

impl<K: Key> Pool<'_, K> {
    pub fn intern(&mut self, key: K) -> u32 {
        self.find(&key).unwrap_or_else(|vacancy| self.insert(vacancy, key, ()))
    }
}

/// A hash-consed sequence of `T`s.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Seq<T>(u32, PhantomData<T>);

impl<T> Seq<T> {
    pub const EMPTY: Self = Self(0, PhantomData);
}

/// The sequences of one layer. Each is stored as its length and then its items, and is known by its offset.
pub struct SeqPool<'b, T> {
    base: &'b [u32],
    base_table: Option<&'b HashTable<u32>>,
    own: Vec<u32>,
    table: HashTable<u32>,
    hasher: DefaultHashBuilder,
    item: PhantomData<T>,
}

/// Something that a sequence can hold.
pub trait Item: Copy {
    fn to_bits(self) -> u32;
    fn from_bits(bits: u32) -> Self;
}

#[inline(always)]
fn stored(words: &[u32], offset: u32) -> &[u32] {
    let offset = offset as usize;
    &words[offset + 1..][..words[offset] as usize]
}

impl<T: Item> SeqPool<'_, T> {
    pub fn new() -> Self {
        let (own, hasher) = (vec![0], DefaultHashBuilder::default());
        Self { base: &[], base_table: None, own, table: HashTable::new(), hasher, item: PhantomData }
    }

    pub fn layer(&self, capacity: usize) -> SeqPool<'_, T> {
        assert!(self.base.is_empty(), "pools have two layers");
        let (own, table) = (Vec::with_capacity(capacity * 4), HashTable::with_capacity(capacity));
        let hasher = self.hasher.clone();
        SeqPool { base: &self.own, base_table: Some(&self.table), own, table, hasher, item: PhantomData }
    }

    #[inline(always)]
    fn words(&self, seq: Seq<T>) -> &[u32] {
        let (words, offset) = in_layer(self.base, &self.own, seq.0 as usize);
        stored(words, offset as u32)
    }

    #[inline]
    pub fn len(&self, seq: Seq<T>) -> usize {
        self.words(seq).len()
    }

    #[inline]
    pub fn at(&self, seq: Seq<T>, index: usize) -> T {
        T::from_bits(self.words(seq)[index])
    }

    #[inline]
    pub fn get(&self, seq: Seq<T>, index: usize) -> Option<T> {
        self.words(seq).get(index).copied().map(T::from_bits)
    }

    #[inline]
    pub fn iter(&self, seq: Seq<T>) -> impl DoubleEndedIterator<Item = T> + ExactSizeIterator {
        self.words(seq).iter().map(|&bits| T::from_bits(bits))
    }

    #[inline]
    pub fn intern(&mut self, items: impl IntoIterator<Item = T>) -> Seq<T> {
        let Self { base, base_table, own, table, hasher, .. } = self;
        // The sequence is written where it would go, and taken back if it is known.
        let offset = own.len();
        own.push(0);
        own.extend(items.into_iter().map(T::to_bits));
        own[offset] = (own.len() - offset - 1) as u32;
        let words = &own[offset + 1..];
        let hash = hasher.hash_one(words);
        let is_at = |pool: &[u32], offset: u32| stored(pool, offset).iter().eq(words);
        let known = match table.find(hash, |&offset| is_at(own, offset)) {
            Some(&offset) => Some(offset + base.len() as u32),
            None if words.is_empty() => Some(0),
            None => base_table.and_then(|table| table.find(hash, |&offset| is_at(base, offset))).copied(),
        };
        if let Some(known) = known {
            own.truncate(offset);
            return Seq(known, PhantomData);
        }
        table.insert_unique(hash, offset as u32, |&offset| hasher.hash_one(stored(own, offset)));
        Seq((offset + base.len()) as u32, PhantomData)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(PartialEq, Eq)]
    struct Colliding(u8);

    impl Hash for Colliding {
        fn hash<H: std::hash::Hasher>(&self, _: &mut H) {}
    }

    impl Key for Colliding {
        fn newest_part(&self) -> Option<u32> {
            (u32::from(self.0) / 10).checked_sub(1)
        }
    }

    #[test]
    fn a_key_has_one_number_in_both_layers_whether_it_is_hashed_or_not() {
        let mut base = Pool::new();
        assert_eq!(
            [1, 2, 10, 11, 12, 10, 11, 12].map(|key| base.intern(Colliding(key))),
            [0, 1, 2, 3, 4, 2, 3, 4]
        );
        assert_eq!(base.hashed(), 3);
        let mut layer = base.layer(0);
        let keys = [10, 11, 12, 13, 20, 60, 61, 62];
        assert_eq!(
            [keys, keys].map(|keys| keys.map(|key| layer.intern(Colliding(key)))),
            [[2, 3, 4, 5, 6, 7, 8, 9]; 2]
        );
    }

    #[test]
    fn keys_with_one_hash_stay_apart() {
        let mut pool = Pool::new();
        assert_eq!([7, 8, 7, 9, 8].map(|key| pool.intern(Colliding(key))), [0, 1, 0, 2, 1]);
    }
}
