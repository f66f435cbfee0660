//! The sides of the footprints, on the grid, each once.

use super::arcs;
use crate::base::grid::{Point, RESOLUTION};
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
    /// That of the arc that it is a chord of, positive if that turns left; or else 0.
    pub curvature: f64,
    /// The footprints that it bounds: 1 with one on its left, -1 with one on its right. A line that cuts has none.
    pub owners: Vec<(FootprintId, i32)>,
}

impl Side {
    /// Of a footprint that lies to the left of the way from `a` to `b`.
    pub fn on_grid(a: Point, b: Point, owner: FootprintId) -> Side {
        Side {
            start: a.min(b),
            end: a.max(b),
            given: [a.min(b), a.max(b)].map(|end| end.lengths().into()),
            curvature: 0.0,
            owners: vec![(owner, if a < b { 1 } else { -1 })],
        }
    }

    /// How many steps a point is from the side, or from the arc that the side stands for, if that is nearer.
    pub fn gap(&self, point: Point) -> f64 {
        let Side { start, end, curvature, .. } = *self;
        let to_chord = point.distance_to(start, end);
        if curvature == 0.0 {
            return to_chord;
        }
        let way = end - start;
        let share = (point - start).dot(way) as f64 / way.dot(way) as f64;
        if !(0.0..=1.0).contains(&share) {
            return to_chord;
        }
        let to_arc = point.offset(start, end) + arcs::bulge(curvature * RESOLUTION, way.norm(), share);
        // The vertices of arcs are never on the grid as given, so rounding may have parted two arcs by a further step.
        to_chord.min((to_arc.abs() - 1.0).max(0.0))
    }
}

/// A side of one ring.
struct Use {
    /// On the grid, the smaller first.
    ends: [Point; 2],
    given: [Coord; 2],
    curvature: f64,
    owner: (FootprintId, i32),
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
                for (place, line) in job.cancellable(ring.lines()).enumerate() {
                    if is_near.as_ref().is_some_and(|it| !it(&line)) {
                        continue;
                    }
                    let [a, b] = [line.start, line.end].map(Point::nearest);
                    let (given, way) = match a.cmp(&b) {
                        Ordering::Less => ([line.start, line.end], 1),
                        Ordering::Greater => ([line.end, line.start], -1),
                        Ordering::Equal => continue,
                    };
                    uses.push(Use {
                        ends: [a.min(b), a.max(b)],
                        given,
                        curvature: f64::from(way) * arcs::curvature(ring, place, job.tolerance),
                        owner: (FootprintId::new(i), way * inside),
                    });
                }
            }
        }
    }
    job.sort_by(&mut uses, |a, b| (a.ends, a.owner).cmp(&(b.ends, b.owner)));
    let sides = uses.chunk_by(|a, b| a.ends == b.ends).map(|same| {
        let [start, end] = same[0].ends;
        let bits = |given: &[Coord; 2]| given.map(|coord| [coord.x.to_bits(), coord.y.to_bits()]);
        Side {
            start,
            end,
            given: same.iter().map(|it| it.given).min_by_key(bits).unwrap_or(same[0].given),
            curvature: same.iter().map(|it| it.curvature).fold(0.0, arcs::sharper),
            owners: same.iter().map(|it| it.owner).collect(),
        }
    });
    job.cancellable(sides).collect()
}
