//! Writes faces as a complex, each in the one way that its coordinates allow.

use super::{Complex, DirectedEdge, Edge, EdgeId, Face, FaceId, NodeId, VolumeId, area_vector};
use crate::base::grid::Point3;
use crate::base::groups::distinct;
use crate::base::id::{Id, IdVec};
use crate::base::rings::{around, start_at_smallest};
use crate::input::Unit;
use crate::job::Job;

/// A [`Face`] by its coordinates.
#[derive(Clone)]
pub struct Drawing {
    pub rings: Vec<Vec<Point3>>,
    /// These count as far as they are on the rings of other faces.
    pub inner_edges: Vec<[Point3; 2]>,
    pub inner_nodes: Vec<Point3>,
    pub front: Option<VolumeId>,
    pub back: Option<VolumeId>,
}

impl Drawing {
    /// The edges around it and inside it.
    pub fn edges(&self) -> impl Iterator<Item = [Point3; 2]> {
        let border = self.rings.iter().flat_map(|ring| around(ring)).map(Into::into);
        border.chain(self.inner_edges.iter().copied())
    }

    /// Turned so that the greater units are in front, with each ring from its smallest corner and the holes in order.
    pub fn facing<'a>(mut self, units: impl Fn(Option<VolumeId>) -> &'a [Unit]) -> Drawing {
        if units(self.back) > units(self.front) {
            self.rings.iter_mut().for_each(|ring| ring.reverse());
            std::mem::swap(&mut self.back, &mut self.front);
        }
        self.rings.iter_mut().for_each(|ring| start_at_smallest(ring));
        self.rings[1..].sort_unstable();
        self
    }
}

impl Complex {
    /// Given the units of each volume.
    pub(crate) fn drawn(drawings: &[&Drawing], units: &IdVec<VolumeId, Vec<Unit>>, job: Job) -> Complex {
        let nodes: IdVec<NodeId, Point3> =
            distinct(drawings.iter().flat_map(|it| it.rings.iter().flatten()).copied()).into();
        let outline = |drawing: &&Drawing| -> Vec<Vec<NodeId>> {
            job.check_cancel();
            drawing.rings.iter().map(|ring| ring.iter().map(|corner| nodes.id_of(corner)).collect()).collect()
        };
        let outlines = Vec::from_iter(drawings.iter().map(outline));
        let mut complex = Complex::with_edges(nodes, &outlines);

        let faces = drawings.iter().zip(outlines).map(|(drawing, outline)| {
            job.check_cancel();
            complex.outlined_face(drawing, outline)
        });
        let mut faces = Vec::from_iter(faces);
        faces.sort_by(|a, b| a.rings.cmp(&b.rings));
        complex.faces = faces.into();
        complex.add_volumes(units, job);
        complex
    }

    /// The nodes and edges of its rings must be there.
    pub(super) fn drawn_face(&self, drawing: &Drawing) -> Face {
        let nodes = |ring: &Vec<Point3>| ring.iter().map(|corner| self.nodes.id_of(corner)).collect();
        self.outlined_face(drawing, drawing.rings.iter().map(nodes).collect())
    }

    fn outlined_face(&self, drawing: &Drawing, outline: Vec<Vec<NodeId>>) -> Face {
        let inner_edges = distinct(drawing.inner_edges.iter().filter_map(|&ends| self.edge_between(ends)));
        let inner_nodes = distinct(drawing.inner_nodes.iter().filter_map(|&point| self.node_at(point)));
        Face { inner_edges, inner_nodes, ..self.face(outline, drawing.front, drawing.back) }
    }

    pub(super) fn node_at(&self, point: Point3) -> Option<NodeId> {
        self.nodes.binary_search(&point).ok().map(NodeId::new)
    }

    pub(crate) fn edge_between(&self, [a, b]: [Point3; 2]) -> Option<EdgeId> {
        self.edges.binary_search(&Edge::joining(self.node_at(a)?, self.node_at(b)?)).ok().map(EdgeId::new)
    }

    pub(crate) fn drawing(&self, id: FaceId) -> Drawing {
        let face = &self.faces[id];
        Drawing {
            rings: self.corners(id).map(Vec::from_iter).collect(),
            inner_edges: face.inner_edges.iter().map(|&edge| self.segment(edge)).collect(),
            inner_nodes: face.inner_nodes.iter().map(|&node| self.nodes[node]).collect(),
            front: face.front,
            back: face.back,
        }
    }

    pub(crate) fn segment(&self, edge: EdgeId) -> [Point3; 2] {
        [self.edges[edge].start, self.edges[edge].end].map(|node| self.nodes[node])
    }

    /// With the edges of these outlines, and as yet no faces.
    pub(crate) fn with_edges(nodes: IdVec<NodeId, Point3>, outlines: &[Vec<Vec<NodeId>>]) -> Complex {
        let edges = outlines.iter().flatten().flat_map(|ring| around(ring)).map(|(a, b)| Edge::joining(a, b));
        Complex { nodes, edges: distinct(edges).into(), ..Complex::default() }
    }

    /// The one way to write a face, whatever it was built from: it looks towards greater x, or else
    /// greater y, or else up; each ring starts at its smallest node; the holes are in order.
    pub(crate) fn face(
        &self,
        mut outline: Vec<Vec<NodeId>>,
        front: Option<VolumeId>,
        back: Option<VolumeId>,
    ) -> Face {
        let turned = area_vector([outline[0].iter().map(|&node| self.nodes[node])]) < [0; 3];
        for ring in &mut outline {
            if turned {
                ring.reverse();
            }
            start_at_smallest(ring);
        }
        outline[1..].sort_unstable();
        let directed = |(a, b)| DirectedEdge { edge: self.edges.id_of(&Edge::joining(a, b)), forward: a < b };
        let rings = outline.iter().map(|ring| around(ring).map(directed).collect()).collect();
        let (front, back) = if turned { (back, front) } else { (front, back) };
        Face { rings, inner_edges: Vec::new(), inner_nodes: Vec::new(), front, back }
    }
}
