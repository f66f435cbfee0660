//! Finds the seams: the upright lines where just two pieces of wall meet.

use super::columns::{Columns, SlotId};
use crate::base::id::{Id, IdVec};
use crate::extrude::{Wall, WallId};
use crate::job::Job;
use crate::plan::PointId;

/// Why a wall has a vertex at a seam, in order of its claim to stay.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    /// It gives a sliver what width it has.
    Sliver,
    /// One side ends and another begins.
    Corner,
    /// One side runs through, and something else meets it there.
    Junction,
    /// One side runs through, and the vertex is there only for the sake of another storey.
    Idle,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Seam {
    pub point: PointId,
    /// The wall that ends at the point.
    pub before: WallId,
    /// The wall that begins there.
    pub after: WallId,
    pub origin: Origin,
}

/// In the order of their positions.
pub fn find(walls: &IdVec<WallId, Wall>, columns: &Columns, job: Job) -> Vec<Seam> {
    let seam_above = |slot: SlotId| {
        let &[a, b] = &columns.walls_above[slot] else { return None };
        let point = columns.slots[slot].0;
        let (before, after) = if walls[a].to == point { (a, b) } else { (b, a) };
        let one_side = walls[a].sides.iter().any(|side| walls[b].sides.contains(side));
        Some(Seam { point, before, after, origin: if one_side { Origin::Junction } else { Origin::Corner } })
    };
    let course = |seam: Seam| {
        let (a, b) = (walls[seam.before].from, walls[seam.after].to);
        (a.min(b), a.max(b), seam.origin)
    };

    let mut seams: Vec<Seam> = Vec::new();
    for mut seam in columns.slots.ids().filter_map(seam_above) {
        job.check_cancel();
        if seam.origin == Origin::Junction {
            // Just below the two walls, along them and just above, all must take the same course.
            let [a, b] = [seam.before, seam.after].map(|wall| walls[wall].span);
            let low = columns.slot(seam.point, a.bottom.min(b.bottom)).index();
            let high = columns.slot(seam.point, a.top.max(b.top)).index();
            let is_quiet = |slot: SlotId| {
                columns.walls_above[slot].is_empty() || seam_above(slot).map(course) == Some(course(seam))
            };
            if (low.saturating_sub(1)..=high).map(SlotId::new).all(is_quiet) {
                seam.origin = Origin::Idle;
            }
        }
        seams.push(seam);
    }
    seams
}

/// Gives `origin` to each laxer seam that runs through a chosen slot. Returns whether there was one.
pub fn tighten(
    seams: &mut [Seam],
    origin: Origin,
    walls: &IdVec<WallId, Wall>,
    columns: &Columns,
    is_chosen: impl Fn(SlotId) -> bool,
) -> bool {
    let mut tightened = false;
    for seam in seams.iter_mut().filter(|seam| seam.origin > origin) {
        let mut slots =
            [seam.before, seam.after].into_iter().flat_map(|wall| columns.along(&walls[wall], seam.point));
        if slots.any(|slot| is_chosen(slot) || is_chosen(slot.up())) {
            seam.origin = origin;
            tightened = true;
        }
    }
    tightened
}
