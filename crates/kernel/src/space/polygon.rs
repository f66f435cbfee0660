//! A face as it is given, and the way to look at it.

use super::{Triangle, Vector};
use crate::base::grid::{Point, Point3, STEPS_PER_UNIT, cross3, norm3};
use crate::base::rings::{around, start_at_smallest};

/// A polygon in space, which may be bent or otherwise unsound.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Polygon3 {
    /// The outer ring first. None repeats its first corner at its end.
    pub rings: Vec<Vec<Point3>>,
}

/// The axis along which a face is seen, to work on it in two dimensions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Axis(usize);

impl Polygon3 {
    /// Rings in plan, at a height.
    pub fn horizontal(rings: &[Vec<Point>], z: i64) -> Polygon3 {
        Polygon3 { rings: rings.iter().map(|ring| ring.iter().map(|point| point.at(z)).collect()).collect() }
    }

    /// Whether all its corners have one height.
    pub fn is_horizontal(&self) -> bool {
        let mut heights = self.corners().map(|corner| corner.z);
        heights.next().is_some_and(|first| heights.all(|z| z == first))
    }

    /// In square units; `None` if it reaches infinity.
    pub fn finite_area(&self) -> Option<f64> {
        let areas = self.fan().map(Triangle::normal);
        let double = areas.fold([0; 3], |sum, area| [0, 1, 2].map(|i| sum[i] + area[i]));
        self.corners().all(Point3::is_finite).then(|| norm3(double) / 2.0 / STEPS_PER_UNIT.powi(2))
    }

    /// The same with each ring reversed.
    pub fn turned(&self) -> Polygon3 {
        Polygon3 { rings: self.rings.iter().map(|ring| ring.iter().rev().copied().collect()).collect() }
    }

    /// Whether it looks the other way than a face of a complex does.
    pub(crate) fn looks_backward(&self) -> bool {
        let areas =
            fan(self.rings.iter().take(1).map(|ring| ring.iter().copied())).map(|it| Triangle(it).normal());
        areas.fold([0; 3], |sum, area| [0, 1, 2].map(|i| sum[i] + area[i])) < [0; 3]
    }

    /// Of all its rings.
    pub fn corners(&self) -> impl Iterator<Item = Point3> + Clone {
        self.rings.iter().flatten().copied()
    }

    /// A triangle from its first corner to each side. Those of a bay or a hole reach outside it, but then others cancel them.
    pub fn fan(&self) -> impl Iterator<Item = Triangle> {
        fan(self.rings.iter().map(|ring| ring.iter().copied())).map(Triangle)
    }

    /// Twice its area, as a vector out of its front.
    pub fn normal(&self) -> Vector {
        self.fan().fold(Vector::ZERO, |sum, triangle| sum + triangle.normal().into())
    }

    /// As seen along an axis, in lengths.
    pub fn seen(&self, axis: Axis) -> geo::Polygon {
        let mut rings =
            self.rings.iter().map(|ring| ring.iter().map(|&it| axis.project(it).lengths()).collect());
        geo::Polygon::new(rings.next().expect("a polygon has a ring"), rings.collect())
    }

    /// The axis along which it looks largest, even if it crosses itself. Its direction and its
    /// first corner do not matter.
    pub fn axis(&self) -> Axis {
        let Some(origin) = self.corners().min() else { return Axis(2) };
        let sides = self.rings.iter().flat_map(|ring| around(ring));
        let areas = sides.map(|(a, b)| cross3(a.from(origin), b.from(origin)));
        Axis::nearest(areas.fold([0; 3], |sum, area| [0, 1, 2].map(|i| sum[i] + area[i].abs())))
    }

    /// The same polygon, whichever way its rings ran and wherever they began, less repeated corners.
    pub fn canonical(&self) -> Polygon3 {
        let mut rings = self.rings.clone();
        for ring in &mut rings {
            ring.dedup();
            while ring.len() > 1 && ring.first() == ring.last() {
                ring.pop();
            }
            start_at_smallest(ring);
            if ring.get(1) > ring.last() {
                ring[1..].reverse();
            }
        }
        if let Some(holes) = rings.get_mut(1..) {
            holes.sort_unstable();
        }
        Polygon3 { rings }
    }
}

impl Axis {
    /// Along it, a face is seen in plan.
    pub const Z: Axis = Axis(2);

    /// The one that is nearest to a normal, with a slight bias, so that rounding does not decide at 45 degrees.
    pub fn nearest(normal: [i128; 3]) -> Axis {
        Axis((0..3).max_by_key(|&i| normal[i].abs() * [30, 31, 32][i]).unwrap_or(2))
    }

    /// What is anticlockwise here is so as seen from the positive end of the axis.
    pub fn project(self, point: Point3) -> Point {
        let steps = point.steps();
        Point { x: steps[(self.0 + 1) % 3], y: steps[(self.0 + 2) % 3] }
    }

    /// The part of a vector that runs along it.
    pub fn of<T: Copy>(self, vector: [T; 3]) -> T {
        vector[self.0]
    }
}

/// A triangle from the first corner of a polygon to each of its sides.
pub fn fan(
    rings: impl IntoIterator<Item = impl Iterator<Item = Point3> + Clone>,
) -> impl Iterator<Item = [Point3; 3]> {
    let mut origin = None;
    let sides = rings.into_iter().flat_map(|ring| ring.clone().zip(ring.cycle().skip(1)));
    sides.map(move |(a, b)| [*origin.get_or_insert(a), a, b])
}
