//! Makes one vertex of points that lie close together.

use crate::base::grid::Point3;
use crate::job::Job;
use std::collections::HashMap;

/// For each point, the vertex that stands for it: one of the points, less than `reach` steps away.
/// No two vertices are that close, and the order of the points does not matter.
pub fn weld(points: impl Iterator<Item = Point3>, reach: f64, job: Job) -> HashMap<Point3, Point3> {
    let margin = reach.ceil() as i64;
    let cell = |steps: i64| steps.div_euclid(8 * margin);
    let mut cells = HashMap::<[i64; 3], Vec<Point3>>::new();
    let vertex_of = |point: Point3| {
        job.check_cancel();
        let [xs, ys, zs] = point.steps().map(|steps| [cell(steps - margin), cell(steps + margin)]);
        let near = (xs[0]..=xs[1])
            .flat_map(|x| (ys[0]..=ys[1]).flat_map(move |y| (zs[0]..=zs[1]).map(move |z| [x, y, z])));
        let vertices = near.filter_map(|cell| cells.get(&cell)).flatten().copied();
        let vertex = vertices.filter(|&vertex| (vertex - point).norm() < reach).min();
        if vertex.is_none() {
            cells.entry(point.steps().map(cell)).or_default().push(point);
        }
        (point, vertex.unwrap_or(point))
    };
    job.distinct(points).into_iter().map(vertex_of).collect()
}
