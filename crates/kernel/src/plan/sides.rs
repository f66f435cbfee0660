//! The sides of the footprints, on the grid, each once.

use crate::base::grid::Point;
use crate::base::id::{Id, IdVec, id};
use crate::input::{Footprint, FootprintId};
use crate::job::Job;
use geo::Winding;

id!(SideId);

/// A side as it was given, from its smaller end to its larger.
pub struct Side {
    pub start: Point,
    pub end: Point,
    /// The footprints that it bounds: 1 with one on its left, -1 with one on its right.
    pub owners: Vec<(FootprintId, i32)>,
}

/// In order of their ends, so that nothing later depends on the order of the footprints.
pub fn collect(footprints: &[&Footprint], job: Job) -> IdVec<SideId, Side> {
    let mut uses = Vec::new();
    for (i, footprint) in footprints.iter().enumerate() {
        job.pulse();
        for polygon in &footprint.shape {
            let holes = polygon.interiors().iter().map(|ring| (ring, -1));
            for (ring, role) in holes.chain([(polygon.exterior(), 1)]) {
                let inside = if ring.is_cw() { -role } else { role };
                for line in ring.lines() {
                    let (a, b) = (Point::nearest(line.start), Point::nearest(line.end));
                    if a != b {
                        uses.push((
                            a.min(b),
                            a.max(b),
                            FootprintId::new(i),
                            if a < b { inside } else { -inside },
                        ));
                    }
                }
            }
        }
    }
    uses.sort_unstable();
    uses.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1))
        .map(|same| Side {
            start: same[0].0,
            end: same[0].1,
            owners: same.iter().map(|u| (u.2, u.3)).collect(),
        })
        .collect()
}
