//! Cuts an extruded face at two heights. Its edges are horizontal or vertical, so the cut is exact.

use crate::base::grid::{Interval, Point, Point3};
use crate::base::groups::distinct;
use crate::base::rings::{around, double_area, rings};
use crate::complex::{Drawing, area_vector};

/// An edge as a ring runs along it.
pub type Step = (Point3, Point3);

/// The range, made wider until none of `heights` lies within `clearance` steps of its ends.
pub fn clear_of(mut range: Interval, heights: impl Iterator<Item = i64>, clearance: i64) -> Interval {
    let heights = distinct(heights);
    for &z in &heights {
        if (z - range.top).abs() < clearance {
            range.top = z + clearance;
        }
    }
    for &z in heights.iter().rev() {
        if (z - range.bottom).abs() < clearance {
            range.bottom = z - clearance;
        }
    }
    range
}

/// Whether a piece that [`clip`] made lies in the range, rather than above or below it.
pub fn is_within(piece: &Drawing, range: Interval) -> bool {
    piece.rings[0].iter().all(|corner| (range.bottom..=range.top).contains(&corner.z))
}

/// The connected pieces of a face below, in and above a range. No corner may be at either end of the range.
pub fn clip(face: Drawing, range: Interval) -> Vec<Drawing> {
    let layer = |(a, b): Step| {
        let middle = a.z + b.z;
        usize::from(middle > 2 * range.bottom) + usize::from(middle > 2 * range.top)
    };
    let first = face.rings[0][0];
    if face.rings[0].iter().all(|&corner| layer((corner, corner)) == layer((first, first))) {
        return vec![face];
    }
    let view = View::of(&face);
    let border = Vec::from_iter(face.rings.iter().flat_map(|ring| around(ring)));
    let inner = Vec::from_iter(face.inner_edges.iter().map(|&[a, b]| (a, b)));

    let mut layers: [Vec<Step>; 3] = Default::default();
    border.iter().flat_map(|&step| split(step, range)).for_each(|step| layers[layer(step)].push(step));
    for (below, z) in [range.bottom, range.top].into_iter().enumerate() {
        for (left, right) in chords(&border, &inner, z, view) {
            layers[below].push((right, left));
            layers[below + 1].push((left, right));
        }
    }
    let inner = Vec::from_iter(inner.iter().flat_map(|&step| split(step, range)));

    let mut pieces = Vec::new();
    for (i, steps) in layers.into_iter().enumerate() {
        for steps in components(steps, view) {
            let holds = |&(a, b): &Step| layer((a, b)) == i && view.holds(&steps, [a, b]);
            let inner_edges = inner.iter().copied().filter(holds).map(Into::into).collect();
            let size = |ring: &[Point3]| view.double_area(ring);
            pieces.push(Drawing { rings: rings(steps, size), inner_edges, inner_nodes: Vec::new(), ..face });
        }
    }
    pieces
}

/// An edge, in the parts that the ends of the range leave.
pub fn split((a, b): Step, range: Interval) -> impl Iterator<Item = Step> {
    let heights = if a.z < b.z { [range.bottom, range.top] } else { [range.top, range.bottom] };
    let cuts = heights.into_iter().filter(move |&z| (a.z < z) != (b.z < z)).map(move |z| a.plan().at(z));
    [a].into_iter().chain(cuts.clone()).zip(cuts.chain([b]))
}

/// A wall as seen from its front, with x to the right and y up.
#[derive(Clone, Copy)]
struct View {
    right: Point,
}

impl View {
    fn of(wall: &Drawing) -> View {
        let normal = area_vector(wall.rings.iter().map(|ring| ring.iter().copied()));
        let [x, y, _] = normal.map(|part| part.signum() as i64);
        let faces_x = normal[0].abs() > normal[1].abs();
        View { right: if faces_x { Point { x: 0, y: x } } else { Point { x: -y, y: 0 } } }
    }

    fn project(self, point: Point3) -> Point {
        Point { x: point.x * self.right.x + point.y * self.right.y, y: point.z }
    }

    fn double_area(self, ring: &[Point3]) -> i128 {
        double_area(&Vec::from_iter(ring.iter().map(|&corner| self.project(corner))))
    }

    /// Whether a border runs around the middle of two points.
    fn holds(self, border: &[Step], ends: [Point3; 2]) -> bool {
        let [p, q] = ends.map(|end| self.project(end));
        let is_crossed = |&&(a, b): &&Step| {
            (2 * a.z > p.y + q.y) != (2 * b.z > p.y + q.y) && 2 * self.project(a).x > p.x + q.x
        };
        border.iter().filter(is_crossed).count() % 2 == 1
    }
}

/// The edges, from left to right, along which a height cuts a wall. They pass through its inner edges.
fn chords(border: &[Step], inner: &[Step], z: i64, view: View) -> Vec<Step> {
    let crossings = |steps: &[Step], is_chosen: fn(i64, i64) -> bool| {
        let crossing = steps.iter().filter(|(a, b)| (a.z < z) != (b.z < z) && is_chosen(a.z, b.z));
        distinct(crossing.map(|(a, _)| (view.project(*a).x, a.plan().at(z))))
    };
    let lefts = crossings(border, |from, to| from > to);
    let rights = crossings(border, |from, to| from < to);
    let stops = crossings(inner, |_, _| true);
    let mut chords = Vec::new();
    for (left, right) in lefts.into_iter().zip(rights) {
        let between = stops.iter().filter(|&&stop| left < stop && stop < right).map(|stop| stop.1);
        chords.extend([left.1].into_iter().chain(between.clone()).zip(between.chain([right.1])));
    }
    chords
}

/// The borders of the connected regions that some closed borders enclose. No region lies in a hole of another.
fn components(steps: Vec<Step>, view: View) -> Vec<Vec<Step>> {
    let is_outer = |cycle: &Vec<Step>| view.double_area(&Vec::from_iter(cycle.iter().map(|it| it.0))) >= 0;
    let (mut regions, holes): (Vec<_>, Vec<_>) = cycles(steps, view).into_iter().partition(is_outer);
    for hole in holes {
        match regions.iter_mut().find(|region| view.holds(region, hole[0].into())) {
            Some(region) => region.extend(hole),
            None => regions.push(hole),
        }
    }
    regions
}

/// Where two regions touch in a corner, a cycle turns left, and so stays with its own.
fn cycles(mut steps: Vec<Step>, view: View) -> Vec<Vec<Step>> {
    steps.sort_unstable();
    let direction = |(a, b): Step| view.project(b) - view.project(a);
    let mut is_taken = vec![false; steps.len()];
    let mut cycles = Vec::new();
    for start in 0..steps.len() {
        let mut cycle = Vec::new();
        let mut here = start;
        while !is_taken[here] {
            is_taken[here] = true;
            cycle.push(steps[here]);
            let end = steps[here].1;
            let onward =
                steps.partition_point(|step| step.0 < end)..steps.partition_point(|step| step.0 <= end);
            let turn = |&next: &usize| direction(steps[here]).cross(direction(steps[next])).signum();
            here = onward.filter(|&next| !is_taken[next] || next == start).max_by_key(turn).unwrap_or(start);
        }
        cycles.extend((!cycle.is_empty()).then_some(cycle));
    }
    cycles
}
