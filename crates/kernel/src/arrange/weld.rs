//! Merges the vertices that lie within reach of each other.

use super::VertexId;
use super::draft::Draft;
use super::scope::Scope;
use crate::base::id::IdVec;
use crate::space::{Box3, BoxIndex};

impl Draft<'_> {
    /// In order of precedence, a vertex that is still free stays put and draws in those near it.
    /// So near vertices form no chains, and none moves further than the reach.
    pub fn weld(&mut self, scope: &Scope) {
        if self.welded == self.points.len() {
            return;
        }
        self.welded = self.points.len();
        let mut vertices = scope.vertices(self);
        vertices.sort_by_cached_key(|&vertex| self.precedence(vertex));
        let index =
            BoxIndex::new(self.job.cancellable(&vertices).map(|&vertex| Box3::around([self.points[vertex]])));
        let mut targets: IdVec<VertexId, Option<VertexId>> = vec![None; self.points.len()].into();
        for &centre in &vertices {
            self.job.check_cancel();
            if targets[centre].is_some() {
                continue;
            }
            targets[centre] = Some(centre);
            let here = self.points[centre];
            let others = index.chosen(Box3::around([here]).grown(self.reach), |i| vertices[i] != centre);
            for near in others.into_iter().map(|i| vertices[i]) {
                if (self.points[near] - here).norm() <= self.reach && !self.is_pinned(near) {
                    targets[near].get_or_insert(centre);
                }
            }
        }
        self.redirect(|vertex| targets[vertex].unwrap_or(vertex));
    }
}
