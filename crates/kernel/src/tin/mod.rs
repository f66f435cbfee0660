//! Faces as they are given, at any coordinates, cut into triangles.

pub(crate) mod frame;
pub(crate) mod junctions;
pub(crate) mod plane;
pub(crate) mod view;
pub(crate) mod weld;

use crate::base::grid::Point3;
use crate::base::rings::around;
use crate::job::Job;
use crate::space::{Polygon3, Triangle};
use frame::Frame;
use junctions::{ON_SIDE, split_sides};
use plane::Plane;
use std::collections::HashMap;
use view::{View, flipped};

/// The rings of a face, the outer one first. Each has finite points, and ends with its first one.
pub type GivenFace = Vec<Vec<[f64; 3]>>;

/// The faces touch in so many places that to list them could exhaust the memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooIntricate;

/// Why faces have no triangles.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Refusal {
    /// The rings of a face cross, or a hole lies outside it or in another hole.
    Tangled {
        /// Its position in the input, from 0.
        face: usize,
        /// Where.
        place: [f64; 3],
    },
    /// See [`TooIntricate`].
    TooIntricate,
}

/// Triangles with the given coordinates, that face as their faces do. What has no area gives none.
///
/// Only points that differ by the noise in a float become one; the job's tolerance plays no part.
///
/// ```
/// use eabnof_kernel::{Job, Tolerance, tin::triangulate};
///
/// let ring = |low, high| [[low, low], [high, low], [high, high], [low, high], [low, low]].map(|[x, y]| [x, y, 3.0]);
/// let roof = vec![ring(0.0, 10.0).to_vec(), ring(4.0, 7.0).to_vec()];
/// assert_eq!(triangulate(&[roof], Job::unwatched(Tolerance::new(0.001).unwrap())).unwrap().len(), 8);
/// ```
pub fn triangulate(faces: &[GivenFace], job: Job) -> Result<Vec<[[f64; 3]; 3]>, Refusal> {
    let points = faces.iter().flatten().flatten().copied();
    let frame = Frame::around(points.clone(), f64::DIGITS.into());
    let given: HashMap<_, _> = job.cancellable(points).map(|point| (frame.nearest(point), point)).collect();
    let vertices = weld::weld(given.keys().copied(), 2.0 * ON_SIDE, job);
    let ring = |ring: &Vec<[f64; 3]>| {
        job.check_cancel();
        job.cancellable(ring).map(|&point| vertices[&frame.nearest(point)]).collect()
    };
    let mut faces =
        Vec::from_iter(faces.iter().map(|face| Polygon3 { rings: face.iter().map(ring).collect() }));
    split_sides(&mut faces, job).map_err(|_| Refusal::TooIntricate)?;

    let mut tin = Vec::new();
    for (number, face) in faces.iter().enumerate() {
        // Seen along an axis, a bent face may hide a part of itself that shows from straight ahead.
        let triangles = cover(face, View::along(face.axis()), job)
            .or_else(|_| cover(face, View::square_to(Plane::through(face.corners())), job))
            .map_err(|place| Refusal::Tangled { face: number, place: frame.lengths(place) })?;
        tin.extend(job.cancellable(triangles).map(|triangle| triangle.0.map(|corner| given[&corner])));
    }
    Ok(tin)
}

/// The triangles of one face, or a place where its rings do not go round it exactly once.
fn cover(face: &Polygon3, view: View, job: Job) -> Result<Vec<Triangle>, Point3> {
    // With the face on their left. A side that is passed both ways, as in a spike, bounds nothing.
    let mut sides = Vec::new();
    for (number, ring) in face.rings.iter().enumerate() {
        let is_forward = view.is_anticlockwise(ring) == (number == 0);
        let own = around(ring).filter(|(a, b)| a != b);
        sides.extend(own.map(|(a, b)| ([a.min(b), a.max(b)], if (a < b) == is_forward { 1 } else { -1 })));
    }
    job.sort_by(&mut sides, Ord::cmp);
    let mut border = Vec::new();
    for passes in sides.chunk_by(|a, b| a.0 == b.0) {
        let [a, b] = passes[0].0;
        match passes.iter().map(|pass| pass.1).sum::<i64>() {
            0 => {}
            1 => border.push([a, b]),
            -1 => border.push([b, a]),
            _ => return Err(a),
        }
    }

    let triangles = view.fill(&border, job)?;
    let covered = job.distinct(triangles.iter().flat_map(|triangle| triangle.sides()));
    if let Some(&[corner, _]) =
        job.cancellable(&border).find(|&&[a, b]| covered.binary_search(&(a, b)).is_err())
    {
        return Err(corner);
    }
    let is_upright = face.rings.first().is_some_and(|outer| view.is_anticlockwise(outer));
    Ok(if is_upright { triangles } else { triangles.into_iter().map(flipped).collect() })
}
