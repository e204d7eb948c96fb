//! Flat tables with typed indices.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

/// The index of a `T` in its table.
pub struct Id<T>(u32, PhantomData<fn() -> T>);

/// A run of neighbouring `T`s in their table.
pub struct List<T> {
    start: Id<T>,
    len: u32,
}

impl<T> Id<T> {
    pub const fn new(index: usize) -> Self {
        Self(index as u32, PhantomData)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn next(self) -> Self {
        Self(self.0 + 1, PhantomData)
    }
}

impl<T> List<T> {
    pub const EMPTY: Self = Self { start: Id(0, PhantomData), len: 0 };

    pub fn first(self) -> Id<T> {
        self.start
    }

    pub fn len(self) -> usize {
        self.len as usize
    }

    pub fn is_empty(self) -> bool {
        self.len == 0
    }

    pub fn ids(self) -> impl DoubleEndedIterator<Item = Id<T>> + ExactSizeIterator {
        self.range().map(Id::new)
    }

    fn range(self) -> std::ops::Range<usize> {
        self.start.index()..self.start.index() + self.len()
    }
}

// Deriving these would demand them of `T` as well.
impl<T> Copy for Id<T> {}
impl<T> Copy for List<T> {}
impl<T> Eq for Id<T> {}

impl<T> Clone for Id<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Clone for List<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> PartialEq for Id<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Ord for Id<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.cmp(&other.0)
    }
}

impl<T> PartialOrd for Id<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> Hash for Id<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl<T> fmt::Debug for Id<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.0)
    }
}

impl<T> fmt::Debug for List<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:?}", self.range())
    }
}

/// A table that grows at its end.
#[derive(Debug)]
pub struct Table<T> {
    items: Vec<T>,
    /// The items of the lists that are still being read. Lists nest, so they wait here to stay together.
    pending: Vec<T>,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self { items: Vec::new(), pending: Vec::new() }
    }
}

impl<T> Table<T> {
    pub fn all(&self) -> &[T] {
        &self.items
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = Id<T>> + use<T> {
        (0..self.items.len()).map(Id::new)
    }

    pub fn all_mut(&mut self) -> &mut [T] {
        &mut self.items
    }

    pub(crate) fn reserve(&mut self, items: usize) {
        self.items.reserve(items);
    }

    pub fn next_id(&self) -> Id<T> {
        Id::new(self.items.len())
    }

    pub fn push(&mut self, item: T) -> Id<T> {
        let id = self.next_id();
        self.items.push(item);
        id
    }

    pub(crate) fn pop(&mut self) {
        self.items.pop();
    }

    /// Everything pushed from `start` on.
    pub(crate) fn since(&self, start: Id<T>) -> List<T> {
        List { start, len: self.next_id().0 - start.0 }
    }

    pub(crate) fn open_list(&self) -> usize {
        self.pending.len()
    }

    #[inline(always)]
    pub(crate) fn push_pending(&mut self, item: T) {
        self.pending.push(item);
    }

    pub(crate) fn close_list(&mut self, opened: usize) -> List<T>
    where
        T: Copy,
    {
        let start = self.next_id();
        self.items.extend_from_slice(&self.pending[opened..]);
        self.pending.truncate(opened);
        self.since(start)
    }
}

impl<T> Index<Id<T>> for Table<T> {
    type Output = T;

    fn index(&self, id: Id<T>) -> &T {
        &self.items[id.index()]
    }
}

impl<T> IndexMut<Id<T>> for Table<T> {
    fn index_mut(&mut self, id: Id<T>) -> &mut T {
        &mut self.items[id.index()]
    }
}

impl<T> Index<List<T>> for Table<T> {
    type Output = [T];

    fn index(&self, list: List<T>) -> &[T] {
        &self.items[list.range()]
    }
}

impl<T> IndexMut<List<T>> for Table<T> {
    fn index_mut(&mut self, list: List<T>) -> &mut [T] {
        &mut self.items[list.range()]
    }
}
