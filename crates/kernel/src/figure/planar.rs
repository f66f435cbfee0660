//! Finds the polygons that directed segments in a plane bound.

use crate::base::grid::Point;
use crate::base::index::Bounds;
use crate::base::rings::{around, double_area};
use crate::plan::polygon;

/// A closed walk with one polygon on its left. It meets itself where a hole touches another ring.
struct Cycle {
    points: Vec<Point>,
    double_area: i128,
    bounds: Bounds,
    /// Whether other segments leave any of its points.
    has_fork: bool,
}

/// Each as rings, the outer one first. The segments have their polygon on the left, and do not cross.
pub fn planar(mut segments: Vec<(Point, Point)>) -> Option<Vec<Vec<Vec<Point>>>> {
    segments.sort_unstable();
    let (mut outers, holes): (Vec<_>, Vec<_>) =
        cycles(&segments)?.into_iter().partition(|it| it.double_area > 0);
    outers.sort_by_key(|outer| outer.double_area);
    let mut holes_in: Vec<Vec<Cycle>> = outers.iter().map(|_| Vec::new()).collect();
    for hole in holes {
        let is_around = |i: &usize| outers[*i].bounds.union(hole.bounds) == outers[*i].bounds;
        let candidates = Vec::from_iter((0..outers.len()).filter(is_around));
        let (last, others) = candidates.split_last()?;
        let home = others.iter().find(|&&i| outers[i].encloses(&hole)).unwrap_or(last);
        holes_in[*home].push(hole);
    }
    let rings = |(outer, holes): (Cycle, Vec<Cycle>)| {
        let cycles = Vec::from_iter([outer].into_iter().chain(holes));
        match cycles.iter().any(|cycle| cycle.has_fork) {
            true => polygon(cycles.iter().flat_map(|cycle| around(&cycle.points))),
            false => cycles.into_iter().map(|cycle| cycle.points).collect(),
        }
    };
    Some(outers.into_iter().zip(holes_in).map(rings).collect())
}

/// Each from its least point, and in order. At a fork, a walk takes the sharpest turn to the left.
fn cycles(segments: &[(Point, Point)]) -> Option<Vec<Cycle>> {
    let mut is_taken = vec![false; segments.len()];
    let mut cycles = Vec::new();
    for first in 0..segments.len() {
        let mut points = Vec::new();
        let mut has_fork = false;
        let mut step = first;
        while !std::mem::replace(&mut is_taken[step], true) {
            let (from, to) = segments[step];
            points.push(from);
            let start = segments.partition_point(|segment| segment.0 < to);
            let ways = start..start + segments[start..].iter().take_while(|segment| segment.0 == to).count();
            has_fork |= ways.len() > 1;
            // Clockwise from the way back, which itself comes last.
            let half = |way: Point| (from - to).cross(way) >= 0;
            let is_back = |way: Point| (from - to).cross(way) == 0 && (from - to).dot(way) > 0;
            step = ways.min_by(|&a, &b| {
                let [a, b] = [a, b].map(|way| segments[way].1 - to);
                (is_back(a), half(a)).cmp(&(is_back(b), half(b))).then(a.cross(b).cmp(&0))
            })?;
        }
        if step != first {
            return None;
        }
        if let Some(bounds) = Bounds::around(points.iter().copied()) {
            cycles.push(Cycle { double_area: double_area(&points), points, bounds, has_fork });
        }
    }
    Some(cycles)
}

impl Cycle {
    /// A polygon that fills the hole runs along it the other way, and does not count.
    fn encloses(&self, hole: &Cycle) -> bool {
        let (a, b) = (hole.points[0], hole.points[1 % hole.points.len()]);
        let doubled = |p: Point| Point { x: 2 * p.x, y: 2 * p.y };
        let middle = Point { x: a.x + b.x, y: a.y + b.y };
        let sides = around(&self.points).map(|(p, q)| (doubled(p), doubled(q)));
        let passing = sides.filter(|(p, q)| (p.y > middle.y) != (q.y > middle.y));
        let crossings = passing.filter(|&(p, q)| ((q - p).cross(middle - p) > 0) == (q.y > p.y)).count();
        crossings % 2 == 1 && !around(&self.points).any(|side| side == (b, a))
    }
}
