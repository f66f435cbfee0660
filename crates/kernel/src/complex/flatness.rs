//! Finds the edges that part nothing.

use super::{Complex, EdgeId, FaceId, area_vector};
use crate::base::grid::STRAIGHT;
use crate::base::groups::Groups;
use crate::base::id::IdVec;
use crate::job::Job;

impl Complex {
    /// The faces that each edge bounds.
    pub(crate) fn faces_at_edges(&self) -> Groups<EdgeId, FaceId> {
        let uses = self.faces.entries().flat_map(|(id, face)| face.border().map(move |step| (step.edge, id)));
        Groups::new(self.edges.len(), uses)
    }

    /// The edges that bound just two faces, of which one lies in the plane of the other.
    pub(crate) fn flat_edges(&self, job: Job) -> Vec<(EdgeId, [FaceId; 2])> {
        let normals: IdVec<FaceId, _> =
            self.faces.ids().map(|face| area_vector(self.corners(face))).collect();
        let lies_in = |face: FaceId, plane: FaceId| {
            let origin = self.first_corner(plane);
            self.corners(face).flatten().all(|corner| corner.offset(origin, normals[plane]).abs() < STRAIGHT)
        };
        let uses = self.faces_at_edges();
        let pairs =
            uses.entries().filter_map(|(edge, faces)| Some((edge, <[FaceId; 2]>::try_from(faces).ok()?)));
        pairs.inspect(|_| job.pulse()).filter(|&(_, [a, b])| lies_in(a, b) || lies_in(b, a)).collect()
    }
}
