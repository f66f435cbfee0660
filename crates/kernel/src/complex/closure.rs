//! Finds all that bounds or touches some volumes.

use super::{Complex, EdgeId, FaceId, NodeId, Volume, VolumeId};
use crate::base::groups::distinct;

/// A part of a complex. Each list is in order.
#[derive(Clone, Debug, PartialEq)]
pub struct Closure {
    /// The volumes that were chosen.
    pub volumes: Vec<VolumeId>,
    /// The faces of those.
    pub faces: Vec<FaceId>,
    /// The edges around and inside those.
    pub edges: Vec<EdgeId>,
    /// The ends of those.
    pub nodes: Vec<NodeId>,
}

impl Complex {
    /// The chosen volumes, with their faces, edges and nodes.
    pub fn closure(&self, is_chosen: impl Fn(&Volume) -> bool) -> Closure {
        let volumes = Vec::from_iter(self.volumes.ids().filter(|&volume| is_chosen(&self.volumes[volume])));
        let sides = volumes.iter().flat_map(|&volume| self.volumes[volume].shells.iter().flatten());
        let faces = distinct(sides.map(|side| side.face));
        self.closure_of(volumes, faces)
    }

    /// These volumes and faces, with the edges and nodes of the faces.
    pub(crate) fn closure_of(&self, volumes: Vec<VolumeId>, faces: Vec<FaceId>) -> Closure {
        let edges = distinct(faces.iter().flat_map(|&face| self.faces[face].edges()));
        let nodes = distinct(edges.iter().flat_map(|&edge| [self.edges[edge].start, self.edges[edge].end]));
        Closure { volumes, faces, edges, nodes }
    }
}
