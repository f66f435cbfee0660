//! The overlay of some footprints and a line, which remembers the coordinates that they were given in.

use super::corners::{CornerId, Corners};
use super::{Plan, PlanEdge, Side, SideId, pins, sides, snap};
use crate::base::grid::Point;
use crate::base::id::{Id, IdVec};
use crate::input::{Footprint, FootprintId};
use crate::job::{Error, Job};
use foldhash::HashMap;
use geo::{Coord, CoordsIter, Line};

/// The line snaps as the sides of the footprints do, but bounds none of them.
pub struct Overlay {
    pub plan: Plan,
    corners: Corners,
    /// The corners of each footprint, as given.
    pub(super) given: IdVec<FootprintId, Vec<Coord>>,
    /// The stretches of the line, as given and in its direction.
    stretches: HashMap<SideId, Line>,
}

impl Overlay {
    /// The line may be empty.
    pub fn new(footprints: &[&Footprint], line: &[Coord], job: Job) -> Result<Overlay, Error> {
        let mut sides = sides::collect(footprints, None, job);
        let pins = pins::find(&sides, footprints, job)?;
        let mut stretches = HashMap::default();
        for pair in job.cancellable(line.windows(2)) {
            let mut given = [pair[0], pair[1]];
            given.sort_by_key(|&end| Point::nearest(end));
            let [start, end] = given.map(Point::nearest);
            if start != end {
                let side = sides.push(Side { start, end, given, curvature: 0.0, owners: Vec::new() });
                stretches.insert(side, Line::new(pair[0], pair[1]));
            }
        }
        let corners = Corners::cluster(&sides, pins, job)?;
        let paths = snap::snap(&sides, &corners, job)?;
        let plan = Plan::arrange(sides, paths, &[], None, job)?;
        let given = footprints.iter().map(|footprint| footprint.shape.coords_iter().collect()).collect();
        Ok(Overlay { plan, corners, given, stretches })
    }

    /// Where a corner of a footprint or of the line has snapped to; `None` if its sides have no length on the grid.
    pub fn snapped(&self, corner: Coord) -> Option<Point> {
        let Corners { points, anchors } = &self.corners;
        let found = points.binary_search(&Point::nearest(corner)).ok()?;
        Some(points[anchors[CornerId::new(found)]])
    }

    /// The stretches of the line that run along an edge.
    pub fn stretches_along(&self, edge: &PlanEdge) -> impl Iterator<Item = Line> {
        edge.sides.iter().filter_map(|side| self.stretches.get(side).copied())
    }

    /// The start and the end of an edge.
    pub fn ends(&self, edge: &PlanEdge) -> [Point; 2] {
        [self.plan.points[edge.start], self.plan.points[edge.end]]
    }

    /// The edges that have footprints on just one side.
    pub fn outline(&self) -> impl Iterator<Item = [Point; 2]> {
        let edges = self.plan.edges.iter().filter(|edge| edge.left.is_some() != edge.right.is_some());
        edges.map(|edge| self.ends(edge))
    }
}
