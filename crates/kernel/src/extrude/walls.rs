//! Extrudes the edges of the plan into pieces of wall.

use super::climb::split;
use super::heights::Heights;
use super::stacks::Stacks;
use super::volumes::Volumes;
use crate::base::grid::Interval;
use crate::base::id::{IdVec, id};
use crate::complex::VolumeId;
use crate::job::Job;
use crate::plan::{Plan, PointId, SideId};

id!(WallId);

/// A rectangle on one edge of the plan. It is directed so that `left < right`, which lets the
/// pieces of one wall follow each other.
pub struct Wall {
    pub from: PointId,
    pub to: PointId,
    pub span: Interval,
    pub left: Option<VolumeId>,
    pub right: Option<VolumeId>,
    /// The sides on that edge whose footprints are present at its height.
    pub sides: Vec<SideId>,
}

pub fn walls(
    plan: &Plan,
    heights: &Heights,
    stacks: &Stacks,
    volumes: &Volumes,
    job: Job,
) -> IdVec<WallId, Wall> {
    let mut walls = IdVec::default();
    for edge in plan.edges.iter() {
        job.check_cancel();
        split(&mut [edge.left, edge.right].map(|face| stacks.climb(face)), |span, [left, right]| {
            let [left, right] = [left.cell, right.cell].map(|cell| volumes.of(cell));
            if left == right {
                return;
            }
            job.check_cancel();
            let is_present = |side: &SideId| {
                let mut intervals = plan.sides[*side].owners.iter().flat_map(|owner| &heights[owner.0]);
                intervals.any(|interval| interval.shared(span) > 0)
            };
            let sides = edge.sides.iter().copied().filter(is_present).collect();
            let (from, to) = if left < right { (edge.start, edge.end) } else { (edge.end, edge.start) };
            walls.push(Wall { from, to, span, left: left.min(right), right: left.max(right), sides });
        });
    }
    walls
}
