//! Union-find.

use super::groups::Groups;
use super::id::{Id, IdVec};

/// Handles in sets that can be joined. The root of a set is its smallest handle.
#[derive(Clone)]
pub struct DisjointSets<I> {
    parents: IdVec<I, I>,
}

impl<I: Id> DisjointSets<I> {
    /// Each handle in a set of its own.
    pub fn new(count: usize) -> Self {
        DisjointSets { parents: (0..count).map(I::new).collect() }
    }

    /// That of the set which holds `id`.
    pub fn root(&mut self, mut id: I) -> I {
        while self.parents[id] != id {
            self.parents[id] = self.parents[self.parents[id]];
            id = self.parents[id];
        }
        id
    }

    /// Returns the root of the joined set.
    pub fn join(&mut self, a: I, b: I) -> I {
        let (a, b) = (self.root(a), self.root(b));
        self.parents[a.max(b)] = a.min(b);
        a.min(b)
    }

    /// The members of each set, under its root.
    pub fn into_groups(mut self) -> Groups<I, I> {
        Groups::new(self.parents.len(), self.parents.ids().map(|id| (self.root(id), id)))
    }
}
