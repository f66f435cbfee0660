//! Lifts the faces of the plan into pieces of floor and roof.

use super::stacks::Stacks;
use super::volumes::Volumes;
use crate::base::groups::Groups;
use crate::complex::VolumeId;
use crate::plan::{Plan, PlanFaceId};

/// A face of the plan at a height where its volume changes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Lid {
    pub z: i64,
    pub below: Option<VolumeId>,
    pub above: Option<VolumeId>,
}

/// The lids over each face, from the lowest up, each with a number of its own; and their count.
pub fn lids(plan: &Plan, stacks: &Stacks, volumes: &Volumes) -> (Groups<PlanFaceId, (Lid, usize)>, usize) {
    let mut lids: Vec<(PlanFaceId, (Lid, usize))> = Vec::new();
    for face in plan.faces.ids() {
        let volume_above = |z: i64| volumes.of(stacks.above(Some(face), z));
        for cell in stacks.over(Some(face)) {
            let span = stacks.cells[cell].span;
            let floor =
                Lid { z: span.bottom, below: volume_above(span.bottom - 1), above: volumes.of(Some(cell)) };
            let roof = Lid { z: span.top, below: floor.above, above: volume_above(span.top) };
            // Under another cell, the roof is that cell's floor.
            for lid in std::iter::once(floor).chain(roof.above.is_none().then_some(roof)) {
                lids.push((face, (lid, lids.len())));
            }
        }
    }
    let count = lids.len();
    (Groups::new(plan.faces.len(), lids), count)
}
