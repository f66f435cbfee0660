//! Finds the bodies and the pieces of extruded faces that must be arranged together.

use super::Member;
use super::clip::{clear_of, clip, is_within};
use super::vicinity::Vicinity;
use crate::base::disjoint::DisjointSets;
use crate::base::grid::{Interval, Point3};
use crate::base::groups::Groups;
use crate::complex::{Complex, Drawing, FaceId};
use crate::job::Job;
use crate::region::margin;
use crate::space::{Box3, BoxIndex};

/// How many margins above and below the vicinity of its bodies a group's faces are cut.
const SPARE: i64 = 3;

/// Bodies that come near each other, or near one extruded face, and those faces.
pub struct Group<'a> {
    /// In order.
    pub bodies: Vec<&'a Member>,
    /// In order. No other group has any of them.
    pub faces: Vec<FaceId>,
    /// Where the faces are cut.
    pub heights: Interval,
    /// The pieces that come near a body, in the order of their coordinates.
    pub near: Vec<Drawing>,
    /// The other pieces.
    pub far: Vec<Drawing>,
}

pub fn groups<'a>(bodies: &'a [Member], extruded: &Complex, job: Job) -> Vec<Group<'a>> {
    let vicinities = Vec::from_iter(job.cancellable(bodies).map(|body| Vicinity::of(body, job)));
    let index = BoxIndex::new(vicinities.iter().map(|vicinity| vicinity.bounds));

    let mut sets = DisjointSets::new(bodies.len());
    for (i, body) in bodies.iter().enumerate() {
        for j in index.chosen(body.hull.bounds, |j| j > i) {
            job.check_cancel();
            if sets.root(i) != sets.root(j) && body.hull.is_near(&bodies[j].hull, margin(job)) {
                sets.join(i, j);
            }
        }
    }

    let mut meetings: Vec<(FaceId, usize)> = Vec::new();
    for face in job.cancellable(extruded.faces.ids()) {
        let mut near = index.meeting(Box3::around(extruded.corners(face).take(1).flatten()));
        near.retain(|&body| comes_near(extruded, face, &vicinities[body], job));
        near.iter().for_each(|&body| _ = sets.join(near[0], body));
        meetings.extend(near.into_iter().map(|body| (face, body)));
    }
    let meetings = Groups::new(bodies.len(), meetings.into_iter().map(|it| (sets.root(it.1), it)));

    let group = |(root, members): (usize, &[usize])| {
        let at_faces = Vec::from_iter(meetings[root].chunk_by(|a, b| a.0 == b.0));
        let faces = Vec::from_iter(at_faces.iter().map(|same| same[0].0));
        let bounds = members.iter().fold(vicinities[root].bounds, |all, &i| all.union(vicinities[i].bounds));
        let heights = cutting_heights(bounds, &faces, extruded, job);
        let mut near = Vec::new();
        let mut far = Vec::new();
        for same in at_faces {
            for piece in clip(extruded.drawing(same[0].0), heights) {
                let is_near =
                    is_within(&piece, heights) && same.iter().any(|it| vicinities[it.1].meets(&piece, job));
                let piece = piece.facing(|volume| extruded.units(volume));
                if is_near { near.push(piece) } else { far.push(piece) }
            }
        }
        near.sort_by(|a, b| a.rings.cmp(&b.rings));
        Group { bodies: members.iter().map(|&body| &bodies[body]).collect(), faces, heights, near, far }
    };
    sets.into_groups().entries().map(group).collect()
}

fn comes_near(extruded: &Complex, face: FaceId, vicinity: &Vicinity, job: Job) -> bool {
    job.check_cancel();
    let Interval { bottom, top } = vicinity.heights();
    let clamped = |corner: Point3| corner.plan().at(corner.z.clamp(bottom, top));
    if extruded.corners(face).take(1).all(|outer| vicinity.is_clear_of(outer.map(clamped))) {
        return false;
    }
    let heights = cutting_heights(vicinity.bounds, &[face], extruded, job);
    let pieces = clip(extruded.drawing(face), heights);
    pieces.iter().any(|piece| is_within(piece, heights) && vicinity.meets(piece, job))
}

/// Beyond the box, and clear of the nodes of the faces, so that a cut leaves no sliver.
fn cutting_heights(bounds: Box3, faces: &[FaceId], extruded: &Complex, job: Job) -> Interval {
    let margin = margin(job).ceil() as i64;
    let range = Interval { bottom: bounds.min[2] - SPARE * margin, top: bounds.max[2] + SPARE * margin };
    let edges = faces.iter().flat_map(|&face| extruded.faces[face].edges());
    clear_of(range, edges.flat_map(|edge| extruded.segment(edge)).map(|end| end.z), margin)
}
