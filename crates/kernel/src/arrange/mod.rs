//! The arrangement: faces in space, cut until they meet only in whole edges and vertices.
//!
//! Rounding a crossing can make new ones, so the work goes in rounds. Each step merges vertices or
//! puts one into an edge or a face, for all faces that share it at once. A closed surface therefore
//! stays closed, whatever is decided. The rounds end when an exact test finds no two triangles that collide.

mod collide;
mod cut;
mod draft;
mod edges;
mod facet;
mod scope;
mod touch;
mod weld;

pub use facet::{Facet, Fixed, Origin};

use crate::base::grid::Point3;
use crate::base::id::{IdVec, id};
use crate::job::Job;
use crate::space::{Axis, Triangle};
use draft::Draft;
use scope::Step;
use touch::Survey;

id!(VertexId);

/// An edge, the smaller vertex first.
pub type Link = [VertexId; 2];

/// Real data takes about ten.
const MOST_ROUNDS: usize = 60;

/// Where one reach does not settle, another mostly does. Each is a share of the tolerance.
const REACHES: [f64; 6] = [1.0, 1.2, 1.5, 0.8, 1.8, 0.5];

/// A part of one or more facets that no edge divides.
#[derive(Clone)]
pub struct Patch {
    /// Its front is towards the positive end.
    pub axis: Axis,
    /// The facets that it is part of, each with whether their fronts agree. In order.
    pub facets: Vec<(usize, bool)>,
    /// Empty while it waits to be cut.
    pub triangles: Vec<[VertexId; 3]>,
    border: Vec<Link>,
    inner_edges: Vec<Link>,
    inner_vertices: Vec<VertexId>,
    /// By each [`Step`], as it is now.
    is_checked: [bool; 4],
}

/// Triangles of which no two collide.
pub struct Arrangement {
    pub points: IdVec<VertexId, Point3>,
    pub patches: Vec<Patch>,
    /// The corners of each triangle, and its patch.
    pub triangles: Vec<([VertexId; 3], usize)>,
    /// The edges that other faces have too. In order.
    pub fixed: Vec<Link>,
}

/// Why there is no result.
pub enum Failure {
    /// Rounding defeats these facets at this place.
    Unresolved(Point3, Vec<usize>),
    /// The count of crossings ran out at this place.
    PastLimit(Point3),
}

pub fn link(a: VertexId, b: VertexId) -> Link {
    [a.min(b), a.max(b)]
}

/// The sides of a triangle, in its direction.
pub fn sides([a, b, c]: [VertexId; 3]) -> [(VertexId, VertexId); 3] {
    [(a, b), (b, c), (c, a)]
}

/// Arranges the facets and hands them to `finish`; tries other reaches if either is defeated.
pub fn arrange<T>(
    facets: &[Facet],
    fixed: &Fixed,
    job: Job,
    mut finish: impl FnMut(&Arrangement) -> Result<T, Failure>,
) -> Result<T, Failure> {
    let mut attempt =
        |share: f64| finish(&settle(Draft::new(facets, fixed, share * job.tolerance.reach(), job))?);
    let first = attempt(REACHES[0]);
    if !matches!(first, Err(Failure::Unresolved(..))) {
        return first;
    }
    let mut others = REACHES[1..].iter().map(|&share| attempt(share));
    others.find(|result| !matches!(result, Err(Failure::Unresolved(..)))).unwrap_or(first)
}

fn settle(mut draft: Draft) -> Result<Arrangement, Failure> {
    for _ in 0..MOST_ROUNDS {
        let scope = draft.scope(Step::Edges);
        draft.weld(&scope);
        draft.snap_edges(&scope)?;
        if draft.cross_edges(&scope)? || !draft.cut()? {
            continue;
        }
        let mut survey = Survey::of(draft.scope(Step::Touch), &draft);
        if draft.touch(&survey)? {
            continue;
        }
        survey = survey.moved_to(draft.scope(Step::Imprint), &draft);
        if draft.imprint(&survey) {
            continue;
        }
        survey = survey.moved_to(draft.scope(Step::Collide), &draft);
        if !draft.part_collisions(&survey)? {
            let triangles = draft.triangles(0..draft.patches.len());
            let links = draft.patches.iter().flat_map(Patch::links);
            let fixed = draft.job.distinct(links.filter(|&link| draft.is_fixed(link)));
            return Ok(Arrangement { points: draft.points, patches: draft.patches, triangles, fixed });
        }
    }
    let busy = draft.patches.iter().position(|patch| patch.triangles.is_empty() && !patch.border.is_empty());
    Err(draft.defeat(&[busy.unwrap_or(0)], None))
}

impl Arrangement {
    pub fn triangle(&self, triangle: usize) -> Triangle {
        Triangle(self.triangles[triangle].0.map(|corner| self.points[corner]))
    }

    /// The facets that a triangle is part of, each with whether their fronts agree.
    pub fn facets(&self, triangle: usize) -> &[(usize, bool)] {
        &self.patches[self.triangles[triangle].1].facets
    }

    /// Each side of each triangle, with its triangle and whether that runs from its smaller end. In order.
    pub fn uses(&self, job: Job) -> Vec<(Link, usize, bool)> {
        let of = |i: usize| sides(self.triangles[i].0).map(|(a, b)| (link(a, b), i, a < b));
        job.distinct((0..self.triangles.len()).flat_map(of))
    }

    /// The edges that only one triangle has, each with that triangle.
    pub fn open_edges(&self, job: Job) -> Vec<([Point3; 2], usize)> {
        let uses = self.uses(job);
        let open = uses.chunk_by(|a, b| a.0 == b.0).filter(|fan| fan.len() == 1);
        open.map(|fan| (fan[0].0.map(|end| self.points[end]), fan[0].1)).collect()
    }

    /// Lays the blame on the facets of a triangle.
    pub fn defeat(&self, triangle: usize) -> Failure {
        Failure::Unresolved(
            self.triangle(triangle).0[0],
            self.facets(triangle).iter().map(|facet| facet.0).collect(),
        )
    }
}
