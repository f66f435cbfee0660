//! The sides of the footprints, on the grid, each once.

use crate::base::grid::Point;
use crate::base::id::{Id, IdVec, id};
use crate::input::{Footprint, FootprintId};
use crate::job::Job;
use crate::window::Window;
use geo::{Coord, Winding};
use std::cmp::Ordering;

id!(SideId);

/// A side as it was given, from its smaller end to its larger.
pub struct Side {
    pub start: Point,
    pub end: Point,
    /// The same two ends before rounding.
    pub given: [Coord; 2],
    /// The footprints that it bounds: 1 with one on its left, -1 with one on its right.
    pub owners: Vec<(FootprintId, i32)>,
}

impl Side {
    /// Of a footprint that lies to the left of the way from `a` to `b`.
    pub fn on_grid(a: Point, b: Point, owner: FootprintId) -> Side {
        Side {
            start: a.min(b),
            end: a.max(b),
            given: [a.min(b), a.max(b)].map(|end| end.lengths().into()),
            owners: vec![(owner, if a < b { 1 } else { -1 })],
        }
    }
}

/// Those near the window, if there is one. In order of their ends, so that nothing later depends on the order of the footprints.
pub fn collect(footprints: &[&Footprint], window: Option<&Window>, job: Job) -> IdVec<SideId, Side> {
    let is_near = window.map(Window::line_filter);
    let mut uses = Vec::new();
    for (i, footprint) in footprints.iter().enumerate() {
        job.check_cancel();
        for polygon in &footprint.shape {
            let holes = polygon.interiors().iter().map(|ring| (ring, -1));
            for (ring, role) in holes.chain([(polygon.exterior(), 1)]) {
                let inside = if ring.is_cw() { -role } else { role };
                for line in
                    job.cancellable(ring.lines()).filter(|line| is_near.as_ref().is_none_or(|it| it(line)))
                {
                    let (a, b) = (Point::nearest(line.start), Point::nearest(line.end));
                    let footprint = FootprintId::new(i);
                    match a.cmp(&b) {
                        Ordering::Less => uses.push(((a, b), (footprint, inside), [line.start, line.end])),
                        Ordering::Greater => {
                            uses.push(((b, a), (footprint, -inside), [line.end, line.start]))
                        }
                        Ordering::Equal => {}
                    }
                }
            }
        }
    }
    job.sort_by(&mut uses, |a, b| (a.0, a.1).cmp(&(b.0, b.1)));
    let sides = uses.chunk_by(|a, b| a.0 == b.0).map(|same| {
        let ((start, end), _, first) = same[0];
        let bits = |given: &[Coord; 2]| given.map(|coord| [coord.x.to_bits(), coord.y.to_bits()]);
        let given = same.iter().map(|u| u.2).min_by_key(bits).unwrap_or(first);
        Side { start, end, given, owners: same.iter().map(|u| u.1).collect() }
    });
    job.cancellable(sides).collect()
}
