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
        self.flat_edges_among(self.edges.ids(), &self.faces_at_edges(), job)
    }

    /// Likewise, given the faces that each edge bounds.
    pub(crate) fn flat_edges_among(
        &self,
        edges: impl Iterator<Item = EdgeId>,
        uses: &Groups<EdgeId, FaceId>,
        job: Job,
    ) -> Vec<(EdgeId, [FaceId; 2])> {
        let mut normals: IdVec<FaceId, Option<[i128; 3]>> = vec![None; self.faces.len()].into();
        let mut lies_in = |face: FaceId, plane: FaceId| {
            let origin = self.first_corner(plane);
            let normal = *normals[plane].get_or_insert_with(|| area_vector(self.corners(plane)));
            self.corners(face).flatten().all(|corner| corner.offset(origin, normal).abs() < STRAIGHT)
        };
        let pairs = edges.filter_map(|edge| Some((edge, <[FaceId; 2]>::try_from(&uses[edge]).ok()?)));
        pairs.inspect(|_| job.check_cancel()).filter(|&(_, [a, b])| lies_in(a, b) || lies_in(b, a)).collect()
    }
}
