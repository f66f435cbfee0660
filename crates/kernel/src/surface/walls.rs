//! The upright faces between cells of different heights.

use super::feature::{Mark, slack, span};
use super::layout::{Cell, Layout};
use super::outlines::ends;
use super::{Feature, Flaw};
use crate::base::grid::{Point, Point3, between};
use crate::base::groups::distinct;
use crate::base::index::{Bounds, SpatialIndex};
use crate::base::rings::around;
use crate::job::Job;
use crate::space::{Polygon3, Triangle};
use std::collections::{BTreeSet, HashMap};

/// The heights of a straight line along a panel, at its two ends.
type Line = [i64; 2];

/// The part of a wall over one edge and between two lines.
pub struct Band<'a> {
    /// That of the block whose wall it is.
    pub cell: &'a Cell,
    /// The upright shapes that cover it.
    pub marks: Vec<Mark>,
    /// With the high side on the left.
    ends: [Point; 2],
    lines: [Line; 2],
}

/// Each band with its triangles. `is_wanted` tells the triangles of the ground whose walls are.
pub fn walls<'a>(
    layout: &'a Layout,
    features: &[Feature],
    is_wanted: impl Fn(usize) -> bool,
    job: Job,
) -> Result<Vec<(Band<'a>, Vec<Triangle>)>, Flaw> {
    let boxes = layout.upright.iter().map(|&((feature, _), _)| features[feature].bounds(job));
    let mut index = SpatialIndex::<usize>::new(boxes);
    let mut bands = Vec::new();
    for edge in layout.plan.edges.iter() {
        job.check_cancel();
        let mut cells = [edge.left, edge.right].map(|face| layout.cell(face));
        if cells.iter().flatten().all(|cell| cell.block.is_none()) {
            continue;
        }
        let [mut high, mut low] = [edge.left, edge.right].map(|face| layout.levels(edge, face));
        let mut ends = ends(&layout.plan, edge);
        if high < low {
            (high, low) = ([low[1], low[0]], [high[1], high[0]]);
            cells.reverse();
            ends.reverse();
        }
        let cell = owner(cells);
        let near = distinct(index.meeting(Bounds::between(ends[0], ends[1])));
        let panel = match layout.top_meets_ground(edge) {
            Some((place, _)) => Err(Flaw::Grazes(place)),
            None => split(cell, ends, [low, high], near.iter().map(|&i| &layout.upright[i]), job),
        };
        match panel {
            Ok(panel) => bands.extend(panel),
            Err(flaw) if is_wanted(cell.ground) => return Err(flaw),
            Err(_) => {}
        }
    }

    let mut columns = HashMap::<Point, BTreeSet<i64>>::new();
    for (band, end) in bands.iter().flat_map(|band| [(band, 0), (band, 1)]) {
        columns.entry(band.ends[end]).or_default().extend(band.lines.map(|line| line[end]));
    }
    let wanted = bands.into_iter().filter(|band| is_wanted(band.cell.ground));
    Ok(wanted
        .map(|band| (band.triangles(&columns), band))
        .map(|(triangles, band)| (band, triangles))
        .collect())
}

/// A wall is that of the higher block, unless the lower one is sunk into that or into the ground.
fn owner([high, low]: [Option<&Cell>; 2]) -> &Cell {
    let [high, low] = [high, low].map(|cell| cell.filter(|cell| cell.block.is_some()));
    let upper = high.and_then(|cell| cell.block).map(|block| block.0);
    let sunk = low.filter(|low| low.marks.iter().any(|mark| Some(mark.0) == upper));
    sunk.or(high).or(low).expect("one side has a block")
}

/// Cuts the panel over one edge along the sides of the shapes on it.
fn split<'a, 'b>(
    cell: &'a Cell,
    ends: [Point; 2],
    [low, high]: [Line; 2],
    shapes: impl Iterator<Item = &'b (Mark, Polygon3)>,
    job: Job,
) -> Result<Vec<Band<'a>>, Flaw> {
    let fit = |line: Line| {
        [0, 1].map(|end| match line[end] {
            z if job.tolerance.closes(z - low[end]) => low[end],
            z if job.tolerance.closes(high[end] - z) => high[end],
            z => z,
        })
    };
    let sides =
        shapes.flat_map(|(mark, shape)| sides_over(shape, ends, job).into_iter().map(|it| (fit(it), *mark)));
    let sides = Vec::from_iter(sides);
    let lines = distinct(sides.iter().map(|side| side.0).chain([low, high]));
    let bands = lines.windows(2).map(|pair| {
        let feature_of = |line: Line| sides.iter().find(|side| side.0 == line).map_or(0, |side| side.1.0);
        if pair[0][1] > pair[1][1] {
            return Err(Flaw::Overlap([pair[0], pair[1]].map(feature_of), ends[0].at(pair[0][0])));
        }
        let is_inside =
            |mark: &Mark| sides.iter().filter(|it| it.1 == *mark && it.0 <= pair[0]).count() % 2 == 1;
        let marks = distinct(sides.iter().map(|side| side.1).filter(is_inside));
        Ok(Band { cell, marks, ends, lines: [pair[0], pair[1]] })
    });
    bands.collect()
}

/// The sides of an upright shape that pass over an edge.
fn sides_over(shape: &Polygon3, ends: [Point; 2], job: Job) -> Vec<Line> {
    let [start, end] = span(shape.corners().map(Point3::plan));
    let along = |place: Point| (place - start).dot(end - start);
    let stations = ends.map(along);
    if stations[0] == stations[1] || ends.iter().any(|it| it.distance_to(start, end) > slack(job)) {
        return Vec::new();
    }
    let sides = shape.rings.iter().flat_map(|ring| around(ring)).filter_map(|(a, b)| {
        let mut side = [a, b].map(|corner| (along(corner.plan()), corner.z));
        side.sort_unstable();
        let [(from, from_z), (to, to_z)] = side;
        (2 * from..2 * to)
            .contains(&(stations[0] + stations[1]))
            .then(|| stations.map(|station| between(from_z, to_z, station.clamp(from, to) - from, to - from)))
    });
    sides.collect()
}

impl Band<'_> {
    /// They have a corner at each height that any band has at either end, so that no crack opens.
    fn triangles(&self, columns: &HashMap<Point, BTreeSet<i64>>) -> Vec<Triangle> {
        let [mut left, mut right] = [0, 1].map(|end| {
            let heights = columns[&self.ends[end]].range(self.lines[0][end]..=self.lines[1][end]);
            Vec::from_iter(heights.rev().map(|&z| self.ends[end].at(z)))
        });
        let mut triangles = Vec::new();
        while left.len() + right.len() > 2 {
            let next = |column: &[Point3]| column.len().checked_sub(2).map_or(i64::MAX, |i| column[i].z);
            let (a, b) = (left[left.len() - 1], right[right.len() - 1]);
            let rising = if next(&left) < next(&right) { &mut left } else { &mut right };
            rising.pop();
            triangles.push(Triangle([a, b, rising[rising.len() - 1]]));
        }
        triangles
    }
}
