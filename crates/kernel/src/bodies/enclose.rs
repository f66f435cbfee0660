//! Finds the space that the faces of one body enclose.

use super::filling::{Filling, fill};
use super::flaw::Flaw;
use crate::arrange::{Arrangement, Facet, Failure, Fixed, arrange};
use crate::base::grid::{Point3, STEPS_PER_UNIT};
use crate::base::groups::odd;
use crate::base::rings::{around, double_area};
use crate::complex::area_vector;
use crate::job::Job;
use crate::sort::Cells;
use crate::space::{Polygon3, Triangle, Vector};

/// The space of a body.
pub struct Enclosure {
    /// In cubic units; 0 if it closes up within the tolerance.
    pub volume: f64,
    /// Whether each face has that space on one side only, and no two cross.
    pub is_sound: bool,
    /// Of its surface, in square units.
    pub(super) area: f64,
    /// Closed, edge to edge.
    pub(super) facets: Vec<Facet>,
    /// The same surface. They look any way.
    pub(super) triangles: Vec<Triangle>,
}

impl Enclosure {
    /// Some come more than once.
    pub(super) fn corners(&self) -> impl Iterator<Item = Point3> {
        self.facets.iter().flat_map(|facet| facet.border.iter().flatten()).copied()
    }
}

/// Mends what is within the tolerance, and nothing else.
pub fn enclose(faces: &[Polygon3], job: Job) -> Result<Enclosure, Flaw> {
    let mut order = Vec::from_iter(0..faces.len());
    order.sort_by_cached_key(|&face| {
        job.check_cancel();
        faces[face].canonical()
    });
    let facets = Vec::from_iter(order.iter().enumerate().map(|(i, &face)| Facet::of(&faces[face], i, job)));
    let normal = |face: usize| area_vector(faces[face].rings.iter().take(1).map(|ring| ring.iter().copied()));
    let looks_along_axis =
        Vec::from_iter(facets.iter().zip(&order).map(|(facet, &face)| facet.axis.of(normal(face)) > 0));
    let found = arrange(&facets, &Fixed::default(), job, |arrangement| {
        let tangled =
            tangled(arrangement, order.iter().map(|&face| &faces[face]), job).map(|facet| order[facet]);
        Ok(match tangled {
            Some(face) => Err(Flaw::Tangled(face, faces[face].corners().min().expect("it has an area"))),
            None => enclosure(&Cells::sort(arrangement, job), &facets, &looks_along_axis, job),
        })
    });
    found.unwrap_or_else(|failure| match failure {
        Failure::PastLimit(place) => Err(Flaw::PastLimit(place)),
        Failure::Unresolved(place, facets) if facets.len() == 1 => {
            Err(Flaw::Tangled(order[facets[0]], place))
        }
        Failure::Unresolved(place, _) => Err(Flaw::Unresolved(place)),
    })
}

/// The first face that covers more or less than its rings say, by more than snapping can explain.
fn tangled<'a>(
    arrangement: &Arrangement,
    faces: impl ExactSizeIterator<Item = &'a Polygon3>,
    job: Job,
) -> Option<usize> {
    let mut covered = vec![[0; 3]; faces.len()];
    for triangle in job.cancellable(0..arrangement.triangles.len()) {
        let normal = arrangement.triangle(triangle).normal();
        for &(facet, _) in arrangement.facets(triangle) {
            covered[facet] = [0, 1, 2].map(|i| covered[facet][i] + normal[i].abs());
        }
    }
    job.cancellable(faces).zip(covered).position(|(face, covered)| {
        let axis = face.axis();
        let rings =
            face.rings.iter().map(|ring| Vec::from_iter(ring.iter().map(|&corner| axis.project(corner))));
        let stated =
            rings.map(|ring| double_area(&ring).abs()).reduce(|outer, hole| outer - hole).unwrap_or(0);
        let perimeter: f64 =
            face.rings.iter().flat_map(|ring| around(ring)).map(|(a, b)| (b - a).norm()).sum();
        (axis.of(covered) - stated).abs() as f64 > 4.0 * job.tolerance.reach() * perimeter
    })
}

fn enclosure(
    cells: &Cells,
    facets: &[Facet],
    looks_along_axis: &[bool],
    job: Job,
) -> Result<Enclosure, Flaw> {
    let arrangement = cells.arrangement;
    let is_single = |triangle: usize| arrangement.facets(triangle).len() % 2 == 1;
    let triangles = 0..cells.beside.len();
    if let Some(loose) = triangles.clone().find(|&i| cells.dangles(i) && is_single(i)) {
        let edge = arrangement.open_edges(job).first().map(|open| open.0);
        let [a, b] = edge.unwrap_or_else(|| arrangement.triangle(loose).sides()[0].into());
        return Err(Flaw::Open(a + (b - a) * 0.5));
    }

    let Filling { is_filled, is_sound } = fill(cells, looks_along_axis, job).map_err(Flaw::Ambiguous)?;
    let surface =
        Vec::from_iter(triangles.filter(|&i| is_filled[cells.beside[i][0]] != is_filled[cells.beside[i][1]]));
    let area: f64 = surface.iter().map(|&i| Vector::from(arrangement.triangle(i).normal()).norm()).sum();
    let facet = |triangles: &[usize]| {
        job.check_cancel();
        let patch = &arrangement.patches[arrangement.triangles[triangles[0]].1];
        let sides = triangles
            .iter()
            .flat_map(|&i| arrangement.triangle(i).sides())
            .map(|(a, b)| [a.min(b), a.max(b)]);
        Facet {
            axis: patch.axis,
            border: odd(sides),
            inner_edges: vec![],
            origin: facets[patch.facets[0].0].origin,
        }
    };
    Ok(Enclosure {
        volume: cells
            .volumes
            .entries()
            .filter(|(cell, _)| is_filled[*cell])
            .fold(0.0, |sum, cell| sum + cell.1),
        is_sound,
        area: area / 2.0 / STEPS_PER_UNIT.powi(2),
        facets: surface
            .chunk_by(|&a, &b| arrangement.triangles[a].1 == arrangement.triangles[b].1)
            .map(facet)
            .collect(),
        triangles: surface.iter().map(|&i| arrangement.triangle(i)).collect(),
    })
}
