//! The ground on which parts can affect others directly.

use crate::base::disjoint::DisjointSets;
use crate::base::grid::{Point, ROUNDING};
use crate::base::groups::distinct;
use crate::base::index::{Bounds, SpatialIndex};
use crate::input::UnitPart;
use crate::job::Job;

/// Boxes in plan. A part that meets none of them neither touches nor snaps to those they were drawn around.
pub struct Region(Vec<Bounds>);

impl Region {
    /// One box for each part.
    pub fn around<'a>(parts: impl IntoIterator<Item = &'a UnitPart>, job: Job) -> Region {
        Region(distinct(parts.into_iter().map(|part| part.bounds().grown(margin(job)))))
    }

    /// At least the same ground, in boxes that do not meet each other.
    pub fn merged(&self, job: Job) -> Region {
        let mut boxes = self.0.clone();
        loop {
            let groups = meeting(&boxes, job).into_groups();
            let hull = |members: &[usize]| members.iter().map(|&i| boxes[i]).reduce(Bounds::union);
            let merged = distinct(groups.entries().filter_map(|(_, members)| hull(members)));
            if merged.len() == boxes.len() {
                return Region(boxes);
            }
            boxes = merged;
        }
    }

    /// A test of whether a part meets it.
    pub fn meets(&self) -> impl FnMut(&UnitPart) -> bool + use<> {
        let mut index = SpatialIndex::<usize>::new(self.0.iter().copied());
        move |part| index.meeting(part.bounds()).next().is_some()
    }

    /// Whether a point is in it.
    pub fn holds(&self, point: Point) -> bool {
        self.0.iter().any(|bounds| bounds.holds(point))
    }

    /// In order.
    pub fn boxes(&self) -> &[Bounds] {
        &self.0
    }
}

/// How many steps apart two parts can be, and still meet once each has snapped.
pub(crate) fn margin(job: Job) -> f64 {
    2.0 * (job.tolerance.leash() + 2.0 * ROUNDING)
}

/// Joins the boxes that meet.
fn meeting(boxes: &[Bounds], job: Job) -> DisjointSets<usize> {
    let mut sets = DisjointSets::new(boxes.len());
    let mut index = SpatialIndex::new(boxes.iter().copied());
    for (i, bounds) in boxes.iter().enumerate() {
        job.check_cancel();
        for other in index.meeting(*bounds) {
            sets.join(i, other);
        }
    }
    sets
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Tolerance;

    #[test]
    fn merging_goes_on_until_no_boxes_meet() {
        let bounds =
            |[x0, y0, x1, y1]: [i64; 4]| Bounds::between(Point { x: x0, y: y0 }, Point { x: x1, y: y1 });
        let region = Region([[0, 0, 1, 9], [0, 0, 9, 1], [5, 5, 12, 6], [13, 0, 14, 1]].map(bounds).into());
        let merged = region.merged(Job::unwatched(Tolerance::new(0.001).unwrap()));
        assert_eq!(merged.0, [[0, 0, 12, 9], [13, 0, 14, 1]].map(bounds));
    }
}
