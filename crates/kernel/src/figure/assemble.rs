//! Puts pieces together again. Each function gives `None` if the segments do not close.

use super::planar::planar;
use super::{Piece, Segment, UP};
use crate::base::disjoint::DisjointSets;
use crate::base::grid::Point3;
use crate::base::groups::distinct;
use crate::base::rings::{around, rings};
use crate::complex::area_vector;
use crate::space::Polygon3;
use std::collections::BTreeMap;

/// Those of a skin or an outline, in the order of a complex's faces.
pub fn polygons(pieces: impl IntoIterator<Item = Piece>) -> Option<Vec<Polygon3>> {
    let mut planes = BTreeMap::<_, Vec<_>>::new();
    // Each as a complex has it, and whether it is to be turned.
    let mut faces = Vec::new();
    for piece in pieces {
        match piece {
            Piece::Segment(Segment { from, to, tag }) => {
                planes.entry((from.z, tag)).or_default().push((from.plan(), to.plan()));
            }
            Piece::Polygon(polygon) if polygon.looks_backward() => faces.push((polygon.turned(), true)),
            Piece::Polygon(polygon) => faces.push((polygon, false)),
        }
    }
    for ((z, tag), segments) in planes {
        faces.extend(planar(segments)?.iter().map(|rings| (Polygon3::horizontal(rings, z), tag != UP)));
    }
    faces.sort_unstable();
    Some(faces.into_iter().map(|(face, is_turned)| if is_turned { face.turned() } else { face }).collect())
}

/// One face, and the id of each of its edges in turn.
pub fn face(pieces: impl IntoIterator<Item = Piece>) -> Option<(Polygon3, Vec<i64>)> {
    let segments = distinct(pieces.into_iter().filter_map(|piece| piece.segment()));
    let mut ends = Vec::from_iter(segments.iter().map(|segment| segment.to));
    ends.sort_unstable();
    if segments.is_empty() || !segments.iter().map(|segment| segment.from).eq(ends) {
        return None;
    }
    let size = |ring: &[Point3]| area_vector([ring.iter().copied()]).into_iter().map(i128::abs).max();
    let rings = rings(segments.iter().map(|segment| (segment.from, segment.to)).collect(), size);
    let edge = |step| Some(segments[segments.binary_search_by_key(&step, |it| (it.from, it.to)).ok()?].tag);
    let edges = rings.iter().flat_map(|ring| around(ring)).map(edge).collect::<Option<_>>()?;
    Some((Polygon3 { rings }, edges))
}

/// The faces of a volume, shell by shell. The outer shell has the least corner, and so comes first.
pub fn by_shell(faces: Vec<Polygon3>) -> Vec<Polygon3> {
    let uses = faces.iter().enumerate().flat_map(|(i, face)| {
        face.rings.iter().flat_map(|ring| around(ring)).map(move |(a, b)| (a.min(b), a.max(b), i))
    });
    let mut shells = DisjointSets::new(faces.len());
    for pair in distinct(uses).windows(2).filter(|pair| (pair[0].0, pair[0].1) == (pair[1].0, pair[1].1)) {
        shells.join(pair[0].2, pair[1].2);
    }
    let mut faces = Vec::from_iter(faces.into_iter().enumerate().map(|(i, face)| (shells.root(i), face)));
    faces.sort_by_key(|(shell, _)| *shell);
    faces.into_iter().map(|(_, face)| face).collect()
}
