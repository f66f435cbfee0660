//! The node columns: at each point of the plan, the heights where a wall begins or ends.

use crate::base::grid::Point3;
use crate::base::groups::{Groups, distinct};
use crate::base::id::{Id, IdVec, id};
use crate::extrude::{Wall, WallId};
use crate::job::Job;
use crate::plan::{Plan, PointId};

id! {
    /// A place in a column, which may become a node. Slots are in the order of their positions.
    SlotId
}

impl SlotId {
    /// The next slot up, if the column goes on.
    pub fn up(self) -> SlotId {
        SlotId::new(self.index() + 1)
    }
}

pub struct Columns<'a> {
    plan: &'a Plan,
    pub slots: IdVec<SlotId, (PointId, i64)>,
    /// Where the slots of each point begin, and last their count.
    starts: Vec<usize>,
    /// The walls that have an upright border between a slot and the next one up.
    pub walls_above: Groups<SlotId, WallId>,
}

impl<'a> Columns<'a> {
    pub fn new(plan: &'a Plan, walls: &IdVec<WallId, Wall>, job: Job) -> Self {
        let ends = walls.entries().flat_map(|(id, wall)| [(wall.from, id), (wall.to, id)]);
        let walls_at = Groups::new(plan.points.len(), ends);
        let (mut slots, mut starts) = (Vec::new(), vec![0]);
        for point in plan.points.ids() {
            job.check_cancel();
            let heights =
                walls_at[point].iter().flat_map(|&wall| [walls[wall].span.bottom, walls[wall].span.top]);
            slots.extend(distinct(heights).into_iter().map(|z| (point, z)));
            starts.push(slots.len());
        }
        let mut columns = Columns { plan, slots: slots.into(), starts, walls_above: Groups::new(0, []) };
        let borders = walls.entries().flat_map(|(id, wall)| {
            job.check_cancel();
            columns.along(wall, wall.from).chain(columns.along(wall, wall.to)).map(move |slot| (slot, id))
        });
        columns.walls_above = Groups::new(columns.slots.len(), borders);
        columns
    }

    /// A wall must begin or end there.
    pub fn slot(&self, point: PointId, z: i64) -> SlotId {
        let (start, end) = (self.starts[point.index()], self.starts[point.index() + 1]);
        SlotId::new(
            start + (*self.slots)[start..end].binary_search(&(point, z)).expect("a wall ends at this height"),
        )
    }

    /// The slots up the end of `wall` at `point`, less the topmost.
    pub fn along(&self, wall: &Wall, point: PointId) -> impl Iterator<Item = SlotId> + use<> {
        (self.slot(point, wall.span.bottom).index()..self.slot(point, wall.span.top).index()).map(SlotId::new)
    }

    pub fn position(&self, slot: SlotId) -> Point3 {
        let (point, z) = self.slots[slot];
        self.plan.points[point].at(z)
    }
}
