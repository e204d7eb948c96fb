//! Remembering results that are cheap to lose.

use std::hash::{BuildHasher, Hash};

use foldhash::fast::FixedState;

/// A small table in which a key pushes out any other that has its place. What it holds is the same in every run.
pub struct Recent<K, V> {
    /// Their number is a power of two.
    places: Vec<Option<(K, V)>>,
}

impl<K: Copy + Eq + Hash, V: Copy> Recent<K, V> {
    pub fn new(places: usize) -> Self {
        Self { places: vec![None; places.next_power_of_two()] }
    }

    #[inline(always)]
    fn place(&self, key: &K) -> usize {
        FixedState::default().hash_one(key) as usize & (self.places.len() - 1)
    }

    #[inline(always)]
    pub fn get(&self, key: &K) -> Option<&V> {
        self.places[self.place(key)].as_ref().filter(|(known, _)| known == key).map(|(_, value)| value)
    }

    #[inline(always)]
    pub fn insert(&mut self, key: K, value: V) {
        let place = self.place(&key);
        self.places[place] = Some((key, value));
    }
}
