//! Finds the regions that the edges of a planar graph enclose.

use super::PointId;
use crate::base::grid::Point;
use crate::base::groups::Groups;
use crate::base::id::IdVec;
use crate::base::index::{Bounds, SpatialIndex};
use crate::job::Job;

/// The unbounded region.
pub const OUTSIDE: usize = 0;

pub struct Regions {
    pub count: usize,
    /// For each edge, the regions on its left and on its right.
    pub beside: Vec<[usize; 2]>,
}

/// Half-edge `2 e` runs along edge `e`, and `2 e + 1` against it.
struct Graph<'a> {
    points: &'a IdVec<PointId, Point>,
    edges: &'a [[PointId; 2]],
}

/// `points` and `edges` are in order, and each edge starts at its smaller end.
pub fn trace(points: &IdVec<PointId, Point>, edges: &[[PointId; 2]], job: Job) -> Regions {
    let graph = Graph { points, edges };
    let next = graph.successors();
    let mut index = SpatialIndex::new(edges.iter().map(|&[a, b]| Bounds::between(points[a], points[b])));
    let mut left_of = vec![None; next.len()];
    let mut count = OUTSIDE + 1;
    // Cycles turn up in order of their smallest points. So when the outline of an island turns
    // up, each edge that reaches further west already knows its regions.
    for first in 0..next.len() {
        if left_of[first].is_some() {
            continue;
        }
        job.check_cancel();
        let cycle = || std::iter::successors(Some(first), |&half| Some(next[half]).filter(|&h| h != first));
        let west = points[edges[first / 2][0]];
        let area: i128 =
            cycle().map(|half| (graph.tail(half) - west).cross(graph.tail(half ^ 1) - west)).sum();
        let region = if area > 0 {
            count += 1;
            count - 1
        } else {
            graph
                .facing(west, &mut index)
                .map_or(OUTSIDE, |half| left_of[half].expect("it was traced before"))
        };
        cycle().for_each(|half| left_of[half] = Some(region));
    }
    let left_of: Vec<usize> = left_of.into_iter().flatten().collect();
    Regions { count, beside: left_of.chunks(2).map(|pair| [pair[0], pair[1]]).collect() }
}

impl Graph<'_> {
    fn tail(&self, half: usize) -> Point {
        self.points[self.edges[half / 2][half % 2]]
    }

    fn way(&self, half: usize) -> Point {
        self.tail(half ^ 1) - self.tail(half)
    }

    /// For each half-edge, the next one around the region on its left.
    fn successors(&self) -> Vec<usize> {
        let halves = 0..2 * self.edges.len();
        let leaving =
            Groups::new(self.points.len(), halves.map(|half| (self.edges[half / 2][half % 2], half)));
        let mut next = vec![0; 2 * self.edges.len()];
        let mut fan = Vec::new();
        for (_, halves) in leaving.entries() {
            halves.clone_into(&mut fan);
            // Anticlockwise. Even half-edges point east or due north, and odd ones the other way.
            fan.sort_unstable_by(|&a, &b| (a % 2).cmp(&(b % 2)).then(0.cmp(&self.way(a).cross(self.way(b)))));
            for (i, &half) in fan.iter().enumerate() {
                next[fan[(i + 1) % fan.len()] ^ 1] = half;
            }
        }
        next
    }

    /// The half-edge that has `point` on its left and is met first by a ray due west, a hair above it.
    fn facing(&self, point: Point, index: &mut SpatialIndex<usize>) -> Option<usize> {
        let westmost = self.tail(0).x;
        // The ray meets a rising half-edge at `distance / rise` from the point.
        let distance = |half: usize| -self.way(half).cross(point - self.tail(half));
        let rise = |half: usize| i128::from(self.way(half).y);
        let mut length = 1 << 14;
        loop {
            let ray = Bounds::between(point, Point { x: point.x - length, y: point.y });
            let nearest = (index.meeting(ray))
                .map(|edge| 2 * edge + usize::from(self.way(2 * edge).y < 0))
                .filter(|&half| self.tail(half ^ 1).y > point.y && rise(half) > 0 && distance(half) > 0)
                .min_by(|&a, &b| {
                    let by_distance = (distance(a) * rise(b)).cmp(&(distance(b) * rise(a)));
                    by_distance.then(self.way(b).cross(self.way(a)).cmp(&0))
                });
            if ray.min.x <= westmost
                || nearest.is_some_and(|half| distance(half) <= i128::from(length) * rise(half))
            {
                return nearest.map(|half| half ^ 1);
            }
            length *= 4;
        }
    }
}
