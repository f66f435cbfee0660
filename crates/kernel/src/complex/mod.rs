//! The cell complex: nodes, edges, faces and volumes. Nothing here assumes that they were extruded.

mod closure;
mod contacts;
mod drawing;
mod flatness;
mod measure;
mod shells;
mod splice;

pub use closure::Closure;
pub use contacts::Contact;
pub use drawing::Drawing;
pub use measure::{Size, area_vector};

use crate::base::grid::Point3;
use crate::base::groups::Groups;
use crate::base::id::{IdVec, id};
use crate::input::Unit;
use crate::space::Polygon3;

id! {
    /// A node of a [`Complex`].
    NodeId
}
id! {
    /// An edge of a [`Complex`].
    EdgeId
}
id! {
    /// A face of a [`Complex`].
    FaceId
}
id! {
    /// A volume of a [`Complex`].
    VolumeId
}

/// Each primitive once, and none that is redundant. Nodes, edges and faces are in the order of
/// their coordinates, and each is written in a way that depends on those alone.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Complex {
    /// The only coordinates.
    pub nodes: IdVec<NodeId, Point3>,
    /// Straight lines between nodes.
    pub edges: IdVec<EdgeId, Edge>,
    /// Polygons, planar within the tolerance.
    pub faces: IdVec<FaceId, Face>,
    /// The largest connected spaces that each belong to one set of units.
    pub volumes: IdVec<VolumeId, Volume>,
}

/// A straight line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edge {
    /// The smaller node.
    pub start: NodeId,
    /// The larger node.
    pub end: NodeId,
}

/// An edge as a ring runs along it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct DirectedEdge {
    /// The edge.
    pub edge: EdgeId,
    /// Whether the ring runs from its start to its end.
    pub forward: bool,
}

/// What parts two volumes, or a volume and empty space.
#[derive(Clone, Debug, PartialEq)]
pub struct Face {
    /// The outer ring, anticlockwise from the front; then the holes, clockwise.
    pub rings: Vec<Vec<DirectedEdge>>,
    /// Edges of other faces that lie in this one without bounding it.
    pub inner_edges: Vec<EdgeId>,
    /// Likewise, nodes. Extruded faces have none but the ends of those edges, and list none.
    pub inner_nodes: Vec<NodeId>,
    /// `None` is empty space.
    pub front: Option<VolumeId>,
    /// `None` is empty space.
    pub back: Option<VolumeId>,
}

/// A face as part of the boundary of a space.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct FaceSide {
    /// The face.
    pub face: FaceId,
    /// Whether its front looks out of that space.
    pub outward: bool,
}

/// A connected space.
#[derive(Clone, Debug, PartialEq)]
pub struct Volume {
    /// In order, one a level.
    pub units: Vec<Unit>,
    /// The outer shell, then one for each cavity.
    pub shells: Vec<Vec<FaceSide>>,
}

impl Edge {
    pub(crate) fn joining(a: NodeId, b: NodeId) -> Edge {
        Edge { start: a.min(b), end: a.max(b) }
    }
}

impl Face {
    /// The edges of its rings.
    pub(crate) fn border(&self) -> impl Iterator<Item = DirectedEdge> {
        self.rings.iter().flatten().copied()
    }

    /// The edges around it and inside it.
    pub fn edges(&self) -> impl Iterator<Item = EdgeId> {
        self.border().map(|step| step.edge).chain(self.inner_edges.iter().copied())
    }

    /// Each volume beside it, with whether the face looks out of it.
    pub(crate) fn volumes(&self) -> impl Iterator<Item = (VolumeId, bool)> + use<> {
        self.back.map(|volume| (volume, true)).into_iter().chain(self.front.map(|volume| (volume, false)))
    }
}

impl Complex {
    /// The nodes where a directed edge begins and ends.
    pub(crate) fn ends(&self, step: DirectedEdge) -> (NodeId, NodeId) {
        let Edge { start, end } = self.edges[step.edge];
        if step.forward { (start, end) } else { (end, start) }
    }

    /// The corners of each ring of a face, anticlockwise around its outside as seen from the front.
    pub fn corners(&self, face: FaceId) -> impl ExactSizeIterator<Item = impl Corners> {
        self.faces[face].rings.iter().map(|ring| ring.iter().map(|&step| self.nodes[self.ends(step).0]))
    }

    /// A face as seen from outside the space that it bounds.
    pub fn outward(&self, side: FaceSide) -> Polygon3 {
        let rings = self.corners(side.face);
        Polygon3 {
            rings: rings
                .map(|ring| if side.outward { ring.collect() } else { ring.rev().collect() })
                .collect(),
        }
    }

    /// The least node of a volume. It is on the outer shell, and starts the least face there.
    pub fn first_node(&self, volume: VolumeId) -> NodeId {
        self.ends(self.faces[self.volumes[volume].shells[0][0].face].rings[0][0]).0
    }

    /// The first step of the least face of a shell. It tells the cavities of a volume apart, and puts them in order.
    pub fn cavity_start(&self, shell: &[FaceSide]) -> [Point3; 2] {
        self.segment(self.faces[shell[0].face].rings[0][0].edge)
    }

    pub(crate) fn first_corner(&self, face: FaceId) -> Point3 {
        self.nodes[self.ends(self.faces[face].rings[0][0]).0]
    }

    /// The sides of faces that look into each of `count` volumes, in order.
    pub(crate) fn sides_of_volumes(&self, count: usize) -> Groups<VolumeId, FaceSide> {
        let sides = (self.faces.entries()).flat_map(|(face, it)| {
            it.volumes().map(move |(volume, outward)| (volume, FaceSide { face, outward }))
        });
        Groups::new(count, sides)
    }

    /// The units that hold a volume; none hold empty space.
    pub fn units(&self, volume: Option<VolumeId>) -> &[Unit] {
        volume.map_or(&[], |volume| &self.volumes[volume].units)
    }

    /// The units that a face bounds: those on one side of it and not on the other.
    pub(crate) fn bounded_units(&self, face: FaceId) -> impl Iterator<Item = (Unit, FaceSide)> {
        let Face { front, back, .. } = self.faces[face];
        [(back, front, true), (front, back, false)].into_iter().flat_map(move |(inside, outside, outward)| {
            let own = self.units(inside).iter().filter(move |unit| !self.units(outside).contains(unit));
            own.map(move |&unit| (unit, FaceSide { face, outward }))
        })
    }
}

/// The corners of one ring.
pub trait Corners: DoubleEndedIterator<Item = Point3> + ExactSizeIterator + Clone {}

impl<T: DoubleEndedIterator<Item = Point3> + ExactSizeIterator + Clone> Corners for T {}
