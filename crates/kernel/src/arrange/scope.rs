//! Keeps each step to the places that have changed since it last ran.

use super::draft::Draft;
use super::{Link, Patch, VertexId};
use crate::space::{Box3, BoxIndex};

/// A step that looks at what lies near each other.
#[derive(Clone, Copy)]
pub enum Step {
    Edges,
    Touch,
    Imprint,
    Collide,
}

/// Some patches, in order.
#[derive(PartialEq)]
pub struct Scope {
    pub patches: Vec<usize>,
}

impl Patch {
    /// Its edges or vertices have changed.
    pub fn disturb(&mut self) {
        self.triangles.clear();
        self.is_checked = Default::default();
    }
}

impl Draft<'_> {
    /// The patches that `step` has not seen as they are, and those near them. They count as seen from now on.
    pub fn scope(&mut self, step: Step) -> Scope {
        let all = 0..self.patches.len();
        let changed = Vec::from_iter(all.clone().filter(|&i| !self.patches[i].is_checked[step as usize]));
        changed.iter().for_each(|&i| self.patches[i].is_checked[step as usize] = true);
        if changed.len() == all.len() || changed.is_empty() {
            return Scope { patches: changed };
        }
        let bounds = |i: usize| Box3::around(self.patches[i].vertices().map(|vertex| self.points[vertex]));
        let index =
            BoxIndex::new(self.job.cancellable(&changed).map(|&i| bounds(i).grown(4.0 * self.reach + 1.0)));
        Scope {
            patches: all.inspect(|_| self.job.check_cancel()).filter(|&i| index.meets(bounds(i))).collect(),
        }
    }
}

impl Scope {
    pub fn vertices(&self, draft: &Draft) -> Vec<VertexId> {
        draft.job.distinct(self.patches.iter().flat_map(|&patch| draft.patches[patch].vertices()))
    }

    pub fn links(&self, draft: &Draft) -> Vec<Link> {
        draft.job.distinct(self.patches.iter().flat_map(|&patch| draft.patches[patch].links()))
    }
}
