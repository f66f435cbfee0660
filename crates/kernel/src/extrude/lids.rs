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
        let mut cells =
            stacks.over(Some(face)).map(|cell| (stacks.cells[cell].span, volumes.of(Some(cell)))).peekable();
        let mut below = None;
        while let Some((span, volume)) = cells.next() {
            lids.push((face, (Lid { z: span.bottom, below, above: volume }, lids.len())));
            // Under another cell, the roof is that cell's floor.
            below = volume.filter(|_| cells.peek().is_some_and(|(next, _)| next.bottom == span.top));
            if below.is_none() {
                lids.push((face, (Lid { z: span.top, below: volume, above: None }, lids.len())));
            }
        }
    }
    let count = lids.len();
    (Groups::new(plan.faces.len(), lids), count)
}
