//! Joins the faces of a block to the far pieces that were cut off, so that the cut leaves no edge or node.

use super::block::Block;
use super::clip::Step;
use super::groups::Group;
use crate::base::disjoint::DisjointSets;
use crate::base::grid::{Interval, Point3};
use crate::base::groups::distinct;
use crate::base::id::IdVec;
use crate::base::rings::{around, rings};
use crate::complex::{Complex, Drawing, VolumeId, area_vector};
use crate::job::Job;
use crate::space::{Vector, is_planar};
use std::collections::BTreeMap;

/// Returns the points of the cut that must stay as nodes, as a face is bent there by more than the tolerance.
pub fn glue(block: &mut Block, group: &Group, extruded: &Complex, job: Job) -> Vec<Point3> {
    if group.far.is_empty() {
        return Vec::new();
    }
    let Block { units, faces, .. } = block;
    for piece in &group.far {
        let [back, front] =
            [piece.back, piece.front].map(|it| Some(units.push(extruded.volumes[it?].units.clone())));
        faces.push(Drawing { front, back, ..piece.clone() });
    }
    let units_of = |space: Option<VolumeId>| space.map_or(&[][..], |space| &units[space]);
    let pieces = Vec::from_iter(faces.drain(..).map(|face| face.facing(units_of)));

    let mut sets = DisjointSets::new(pieces.len());
    let mut spaces = DisjointSets::new(units.len());
    let mut members: IdVec<usize, Vec<&Drawing>> = pieces.iter().map(|piece| vec![piece]).collect();
    for pair in neighbours(&pieces, group.heights) {
        job.check_cancel();
        let [a, b] = pair.map(|piece| sets.root(piece));
        let sides = [[pieces[a].back, pieces[b].back], [pieces[a].front, pieces[b].front]];
        let both = [&members[a][..], &members[b]].concat();
        if a != b && sides.iter().all(|&[a, b]| units_of(a) == units_of(b)) && is_flat(&both, job) {
            sides.into_iter().filter_map(|[a, b]| a.zip(b)).for_each(|(a, b)| _ = spaces.join(a, b));
            members[a.max(b)].clear();
            members[sets.join(a, b)] = both;
        }
    }
    for mut face in members.iter().filter(|members| !members.is_empty()).map(|members| united(members)) {
        [face.back, face.front] = [face.back, face.front].map(|space| Some(spaces.root(space?)));
        faces.push(face);
    }
    drop_nodes(faces, group.heights)
}

fn is_on_cut(point: Point3, heights: Interval) -> bool {
    point.z == heights.bottom || point.z == heights.top
}

/// The pairs of pieces that have an edge of the cut in common.
fn neighbours(pieces: &[Drawing], heights: Interval) -> Vec<[usize; 2]> {
    let mut chords = BTreeMap::new();
    for (i, piece) in pieces.iter().enumerate() {
        let steps = piece.rings.iter().flat_map(|ring| around(ring));
        chords.extend(steps.filter(|&(a, b)| a.z == b.z && is_on_cut(a, heights)).map(|step| (step, i)));
    }
    let forward = chords.iter().filter(|((a, b), _)| a < b);
    forward.filter_map(|(&(a, b), &piece)| Some([piece, *chords.get(&(b, a))?])).collect()
}

fn is_flat(pieces: &[&Drawing], job: Job) -> bool {
    let rings = pieces.iter().flat_map(|piece| &piece.rings);
    let normal = area_vector(rings.clone().map(|ring| ring.iter().copied()));
    is_planar(&Vec::from_iter(rings.flatten().copied()), normal, job.tolerance)
}

/// One face of pieces that hang together. The edges between them become inner edges.
fn united(pieces: &[&Drawing]) -> Drawing {
    if let [piece] = *pieces {
        return piece.clone();
    }
    let steps = distinct(pieces.iter().flat_map(|piece| &piece.rings).flat_map(|ring| around(ring)));
    let (border, inner): (Vec<Step>, Vec<Step>) =
        steps.iter().partition(|&&(a, b)| steps.binary_search(&(b, a)).is_err());
    let inner_nodes = pieces.iter().flat_map(|piece| &piece.inner_nodes).copied();
    let inner_nodes = inner_nodes.chain(inner.iter().map(|step| step.0));
    let is_inner = |node: &Point3| border.binary_search_by_key(node, |step| step.0).is_err();
    let inner_nodes = inner_nodes.filter(is_inner).collect();
    let inner_edges = inner.into_iter().filter(|(a, b)| a < b).map(Into::into);
    let size = |ring: &[Point3]| Vector::from(area_vector([ring.iter().copied()])).norm().to_bits();
    Drawing {
        inner_edges: inner_edges.chain(pieces.iter().flat_map(|piece| &piece.inner_edges).copied()).collect(),
        inner_nodes,
        rings: rings(border, size),
        ..*pieces[0]
    }
}

/// Takes out the points of the cut that only part two edges. Returns the others.
fn drop_nodes(faces: &mut [Drawing], heights: Interval) -> Vec<Point3> {
    let mut beside = BTreeMap::<Point3, Vec<Point3>>::new();
    for face in faces.iter() {
        // An inner edge counts only if it leaves the cut straight up or down, as those of extruded faces do.
        let inner = face.inner_edges.iter().filter(|[a, b]| a.plan() == b.plan()).map(|&ends| ends.into());
        for (a, b) in face.rings.iter().flat_map(|ring| around(ring)).chain(inner) {
            for (end, other) in [(a, b), (b, a)].into_iter().filter(|it| is_on_cut(it.0, heights)) {
                let others = beside.entry(end).or_default();
                others.extend((!others.contains(&other)).then_some(other));
            }
        }
    }
    let kept = Vec::from_iter(beside.iter().filter(|(_, others)| others.len() != 2).map(|it| *it.0));
    beside.retain(|_, others| others.len() == 2);
    // The first node that stays, going from one end of an edge through the other.
    let onward = |mut from: Point3, mut to: Point3| {
        while let Some(&[a, b]) = beside.get(&to).map(Vec::as_slice).filter(|it| it.contains(&from)) {
            (from, to) = (to, if a == from { b } else { a });
        }
        to
    };
    for face in faces {
        face.rings.iter_mut().for_each(|ring| ring.retain(|corner| !beside.contains_key(corner)));
        face.inner_edges
            .iter_mut()
            .for_each(|edge| *edge = [onward(edge[1], edge[0]), onward(edge[0], edge[1])]);
    }
    kept
}
