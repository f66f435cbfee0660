//! Replaces some faces of a complex. The others keep their order, so they need no sorting.

use super::{Complex, DirectedEdge, Drawing, Edge, EdgeId, Face, FaceId, NodeId};
use crate::base::groups::distinct;
use crate::base::id::{Id, IdVec};
use crate::base::rings::around;
use crate::job::Job;
use std::cmp::Ordering;

/// Where each item of an old list is in the new one.
type Moves<I> = IdVec<I, Option<I>>;

impl Complex {
    /// The kept faces and the drawn ones, as yet without volumes; and the new id of each kept face.
    pub(crate) fn spliced(
        &self,
        is_kept: &IdVec<FaceId, bool>,
        drawings: &[Drawing],
        job: Job,
    ) -> (Complex, Moves<FaceId>) {
        let mut has_edge: IdVec<EdgeId, bool> = vec![false; self.edges.len()].into();
        let mut has_node: IdVec<NodeId, bool> = vec![false; self.nodes.len()].into();
        for face in job.cancellable(self.faces.ids()).filter(|&face| is_kept[face]) {
            for step in self.faces[face].border() {
                has_edge[step.edge] = true;
                has_node[self.ends(step).0] = true;
            }
        }
        let rings = || drawings.iter().flat_map(|drawing| &drawing.rings);

        let old = self.nodes.entries().map(|(id, &node)| has_node[id].then_some(node));
        let (nodes, node_ids) =
            merged(job.cancellable(old), job.distinct(rings().flatten().copied()), Ord::cmp);

        let moved = |Edge { start, end }| Some(Edge { start: node_ids[start]?, end: node_ids[end]? });
        let old = self.edges.entries().map(|(id, &edge)| moved(edge).filter(|_| has_edge[id]));
        let steps = rings().flat_map(|ring| around(ring));
        let new = job.distinct(steps.map(|(a, b)| Edge::joining(nodes.id_of(&a), nodes.id_of(&b))));
        let (edges, edge_ids) = merged(job.cancellable(old), new, Ord::cmp);
        let mut complex = Complex { nodes, edges, ..Complex::default() };

        let step =
            |step: &DirectedEdge| DirectedEdge { edge: edge_ids[step.edge].expect("it is kept"), ..*step };
        let moved = |face: &Face| Face {
            rings: face.rings.iter().map(|ring| ring.iter().map(step).collect()).collect(),
            inner_edges: distinct(
                face.inner_edges.iter().filter_map(|&it| complex.edge_between(self.segment(it))),
            ),
            inner_nodes: face.inner_nodes.iter().filter_map(|&it| complex.node_at(self.nodes[it])).collect(),
            ..*face
        };
        let old = self.faces.entries().map(|(id, face)| is_kept[id].then(|| moved(face)));
        let mut new = Vec::from_iter(job.cancellable(drawings).map(|drawing| complex.drawn_face(drawing)));
        new.sort_by(|a, b| a.rings.cmp(&b.rings));
        // A face that is there twice must stay so, for validation to find.
        let (faces, face_ids) =
            merged(job.cancellable(old), new, |a, b| a.rings.cmp(&b.rings).then(Ordering::Less));
        complex.faces = faces;
        (complex, face_ids)
    }
}

/// Merges two lists that are in order. The old one has gaps. Of a new and an old item that are equal, one stays.
fn merged<I: Id, T>(
    old: impl Iterator<Item = Option<T>>,
    new: Vec<T>,
    order: impl Fn(&T, &T) -> Ordering,
) -> (IdVec<I, T>, Moves<I>) {
    let mut all = IdVec::from(Vec::with_capacity(old.size_hint().0 + new.len()));
    let mut new = new.into_iter().peekable();
    let moves = old.map(|item| {
        let item = item?;
        while let Some(lesser) = new.next_if(|next| order(next, &item).is_lt()) {
            all.push(lesser);
        }
        new.next_if(|next| order(next, &item).is_eq());
        Some(all.push(item))
    });
    let moves = moves.collect();
    new.for_each(|item| _ = all.push(item));
    (all, moves)
}
