//! A cut in plan. The line divides the outline of the unit into fields, and each field is on its left or its right.

use super::units::Measured;
use crate::error::{Error, Result};
use crate::limits::{tangle, unusable};
use crate::source::given::Given;
use crate::store::Topology;
use eabnof_formats::wkb;
use eabnof_kernel::{Plane, Point3, Polygon3};
use geo::orient::Direction;
use geo::{
    BoundingRect, Contains, Coord, CoordsIter, Distance, Euclidean, Geometry, LineString, Orient, Point,
    Polygon, Vector2DOps,
};

/// Each end goes on by so many tolerances, so that one that was snapped to the boundary crosses it.
const OVERSHOOT: f64 = 3.0;

/// A side of a field is on the line if its middle is this near.
const ON_THE_LINE: f64 = 1e-6;

pub struct Line {
    points: LineString,
    /// Each with whether it is on the right.
    fields: Vec<(Polygon, bool)>,
}

impl Line {
    pub fn drawn(topology: &Topology, given: &Given, unit: &Measured) -> Result<Line> {
        let mut points = Vec::from_iter(given.points.iter().map(|&[x, y, _]| Coord { x, y }));
        points.dedup();
        let last = points
            .len()
            .checked_sub(1)
            .filter(|&last| last > 0)
            .ok_or_else(|| given.refusal("has no length"))?;
        if points[0] != points[last] {
            for (end, before) in [(0, 1), (last, last - 1)] {
                let Coord { x, y } = points[end];
                points[end] = finish(points[before], points[end], unit, topology.tolerance.length())
                    .ok_or_else(|| {
                        given.refusal(&format!("ends inside unit \"{}\", at POINT ({x} {y})", unit.name.unit))
                    })?;
            }
        }
        Line::new(topology, points.into(), unit)
    }

    /// Under an upright plane, whose front is on its right.
    pub fn under(topology: &Topology, plane: Plane, unit: &Measured) -> Result<Line> {
        let (centre, reach) = unit
            .outline
            .bounding_rect()
            .map_or((Coord::zero(), 0.0), |it| (it.center(), it.width() + it.height()));
        let ([x, y, _], [east, north, _]) = (plane.nearest([centre.x, centre.y, 0.0]), plane.normal());
        let ends = [-reach, reach].map(|step| Coord { x: x - north * step, y: y + east * step });
        Line::new(topology, ends.to_vec().into(), unit)
    }

    fn new(topology: &Topology, points: LineString, unit: &Measured) -> Result<Line> {
        let together = vec![Geometry::from(points.clone()), unit.outline.clone().into()];
        if let Some(fault) = tangle(&Geometry::GeometryCollection(together.into())) {
            return Err(unusable("cutter", &fault, ""));
        }
        let mut line = Line { points, fields: Vec::new() };
        for (piece, inside) in line.pieces(topology, wkb::multipolygon(&unit.outline)) {
            for field in wkb::read_multipolygon(&piece).into_iter().flatten() {
                let is_right = line.side_of(&field, inside).ok_or_else(|| {
                    let message =
                        format!("the cutter has one piece of unit \"{}\" on both its sides", unit.name.unit);
                    Error::argument(
                        message,
                        "Draw a line that does not cross itself, or split in several steps.",
                    )
                })?;
                line.fields.push((field, is_right));
            }
        }
        Ok(line)
    }

    /// The left and the right of a MultiPolygon.
    pub fn cut(&self, topology: &Topology, plan: Vec<u8>) -> [Option<Vec<u8>>; 2] {
        let mut sides = [Vec::new(), Vec::new()];
        for (piece, inside) in self.pieces(topology, plan) {
            sides[usize::from(self.has_on_its_right(inside))].push(piece);
        }
        sides.map(|pieces| wkb::joined(&pieces))
    }

    /// Upright faces along it that reach above and below `faces`.
    pub fn walls(&self, faces: &[Polygon3]) -> Vec<Polygon3> {
        let heights = || faces.iter().flat_map(Polygon3::corners).map(|corner| corner.lengths()[2]);
        let (low, high) =
            (heights().reduce(f64::min).unwrap_or(0.0), heights().reduce(f64::max).unwrap_or(0.0));
        let (low, high) = (low - (high - low), high + (high - low));
        let wall = |geo::Line { start, end }| {
            let corners = [(start, low), (end, low), (end, high), (start, high)];
            Polygon3 { rings: vec![corners.map(|(Coord { x, y }, z)| Point3::nearest([x, y, z])).into()] }
        };
        self.points.lines().map(wall).collect()
    }

    pub fn has_on_its_right(&self, place: [f64; 2]) -> bool {
        let distances = self
            .fields
            .iter()
            .map(|(field, is_right)| (Euclidean.distance(&Point::from(place), field), *is_right));
        distances.min_by(|a, b| a.0.total_cmp(&b.0)).is_some_and(|nearest| nearest.1)
    }

    /// Each with a point inside it.
    fn pieces(&self, topology: &Topology, plan: Vec<u8>) -> Vec<(Vec<u8>, [f64; 2])> {
        let line = wkb::path(&Vec::from_iter(self.points.coords().map(|point| [point.x, point.y])));
        let args = vec![plan.into(), line.into(), topology.tolerance.length().into()];
        topology.rows(include_str!("../../sql/queries/plan_pieces.sql"), args, |row| {
            (row.get(0), [row.get(1), row.get(2)])
        })
    }

    /// Whether a field is on the right: by the sides that it has on the line, or else by the nearest stretch.
    fn side_of(&self, field: &Polygon, inside: [f64; 2]) -> Option<bool> {
        let nearest = |place: Coord| {
            pgrx::check_for_interrupts!();
            let stretches =
                self.points.lines().map(|stretch| (Euclidean.distance(&Point(place), &stretch), stretch));
            stretches.min_by(|a, b| a.0.total_cmp(&b.0))
        };
        let (field, mut lengths) = (field.orient(Direction::Default), [0.0; 2]);
        for side in [field.exterior()].into_iter().chain(field.interiors()).flat_map(LineString::lines) {
            let (distance, stretch) = nearest((side.start + side.end) / 2.0)?;
            if distance < ON_THE_LINE {
                lengths[usize::from(side.delta().dot_product(stretch.delta()) < 0.0)] +=
                    side.delta().magnitude();
            }
        }
        match lengths.map(|length| length > eabnof_kernel::RESOLUTION) {
            [true, true] => None,
            [false, false] => nearest(inside.into())
                .map(|(_, stretch)| stretch.delta().wedge_product(Coord::from(inside) - stretch.start) < 0.0),
            [_, is_right] => Some(is_right),
        }
    }
}

/// Where a line that comes to `end` should stop. Past a corner that points into the unit, it would be inside again.
fn finish(before: Coord, end: Coord, unit: &Measured, tolerance: f64) -> Option<Coord> {
    let past = end + (end - before).try_normalize().unwrap_or_default() * (OVERSHOOT * tolerance);
    if !unit.outline.contains(&past) {
        return Some(past);
    }
    let corners = unit.outline.coords_iter().map(|corner| ((corner - end).magnitude(), corner));
    let nearest = corners.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|nearest| nearest.0 <= tolerance);
    nearest.map(|nearest| nearest.1).or_else(|| (!unit.outline.contains(&end)).then_some(end))
}
