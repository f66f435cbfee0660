//! A few planes around a body, which tell cheaply that something is far from it.

use super::{Box3, Polygon3, Slab};
use crate::base::grid::Point3;
use crate::base::groups::distinct;
use crate::base::rings::around;
use crate::job::Job;

/// How many of a body's faces are tried as a plane that parts it from something else.
const PARTING_PLANES: usize = 16;

/// A convex space that holds a body, however its faces are mended.
pub struct Hull {
    pub bounds: Box3,
    corners: Vec<Point3>,
    /// Each is parallel to one of the longest faces.
    slabs: Vec<Slab>,
}

impl Hull {
    pub fn of(faces: &[Polygon3], job: Job) -> Hull {
        let corners = job.distinct(faces.iter().flat_map(Polygon3::corners));
        let mut faces = distinct(job.cancellable(faces).map(Polygon3::canonical));
        faces.sort_by_cached_key(|face| {
            let sides = face.rings.iter().flat_map(|ring| around(ring));
            !sides.map(|(a, b)| (b - a).norm()).sum::<f64>().to_bits()
        });
        let normals = faces.iter().map(Polygon3::normal).filter(|it| it.norm() > 0.0).take(PARTING_PLANES);
        let slabs = normals.map(|normal| Slab::around(&corners, normal)).collect();
        Hull { bounds: Box3::around(corners.iter().copied()), corners, slabs }
    }

    /// Whether one plane parts it from the points by more than `margin`. The box of a slanting tunnel holds half a town.
    pub fn is_clear_of(&self, points: impl Iterator<Item = Point3> + Clone, margin: f64) -> bool {
        self.slabs.iter().any(|slab| slab.is_clear_of(points.clone(), margin))
    }

    /// Whether the two bodies must be arranged together.
    pub fn is_near(&self, other: &Hull, margin: f64) -> bool {
        self.bounds.grown(margin).meets(other.bounds)
            && !self.is_clear_of(other.corners.iter().copied(), margin)
            && !other.is_clear_of(self.corners.iter().copied(), margin)
    }
}
