//! The triangles of a solid, and how they hang together.

use crate::base::disjoint::DisjointSets;
use crate::base::grid::Point3;
use crate::job::Job;
use crate::space::Triangle;

/// A triangle of a face.
#[derive(Clone, Copy)]
pub struct Facet {
    pub triangle: Triangle,
    pub face: usize,
    pub shell: usize,
}

/// A side of a facet.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Side {
    /// The lesser first.
    pub ends: [Point3; 2],
    pub facet: usize,
    /// Whether the facet runs from the first end to the second.
    pub is_forward: bool,
}

/// Facets, with their sides sorted by edge.
pub struct Mesh<'a> {
    pub facets: &'a [Facet],
    sides: Vec<Side>,
    pub job: Job<'a>,
}

impl Facet {
    pub fn centre(self) -> Point3 {
        let [a, b, c] = self.triangle.0;
        a + ((b - a) + (c - a)) * (1.0 / 3.0)
    }
}

impl Side {
    pub fn middle(self) -> Point3 {
        self.ends[0] + (self.ends[1] - self.ends[0]) * 0.5
    }
}

impl<'a> Mesh<'a> {
    pub fn new(facets: &'a [Facet], job: Job<'a>) -> Mesh<'a> {
        let sides = facets.iter().enumerate().flat_map(|(facet, it)| {
            job.check_cancel();
            it.triangle.sides().map(|(a, b)| Side { ends: [a.min(b), a.max(b)], facet, is_forward: a < b })
        });
        Mesh { facets, sides: job.distinct(sides), job }
    }

    /// The sides at each edge.
    pub fn edges(&self) -> impl Iterator<Item = &[Side]> {
        self.sides.chunk_by(|a, b| a.ends == b.ends).inspect(|_| self.job.check_cancel())
    }

    /// The sets of facets that hang together by those edges that `joins` accepts.
    pub fn sets(&self, joins: impl Fn(&[Side]) -> bool) -> DisjointSets<usize> {
        let mut sets = DisjointSets::new(self.facets.len());
        for sides in self.edges().filter(|sides| joins(sides)) {
            sides.iter().for_each(|side| _ = sets.join(sides[0].facet, side.facet));
        }
        sets
    }

    /// The sets of facets that hang together by edges that no third facet has.
    pub fn patches(&self) -> Vec<Vec<Facet>> {
        self.members(self.sets(|sides| sides.len() == 2))
    }

    /// In the order of their first facets.
    pub fn members(&self, sets: DisjointSets<usize>) -> Vec<Vec<Facet>> {
        let groups = sets.into_groups();
        groups
            .entries()
            .map(|(_, members)| self.job.cancellable(members).map(|&i| self.facets[i]).collect())
            .collect()
    }
}

/// Whether as many sides run each way.
pub fn is_balanced(sides: &[Side]) -> bool {
    2 * sides.iter().filter(|side| side.is_forward).count() == sides.len()
}

/// Six times what closed facets enclose; negative if they face inward.
pub fn volume(facets: &[Facet]) -> f64 {
    facets.iter().map(|facet| -facet.triangle.heights([facets[0].triangle.0[0]])[0] as f64).sum()
}

/// The facets of each shell. They must be in the order of their shells.
pub fn by_shell(facets: &[Facet]) -> impl Iterator<Item = &[Facet]> {
    facets.chunk_by(|a, b| a.shell == b.shell)
}
