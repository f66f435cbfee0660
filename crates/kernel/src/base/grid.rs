//! Integer coordinates and the exact predicates on them.

use std::ops::Sub;

/// The size of a grid step, in the units of the coordinate system.
pub const RESOLUTION: f64 = 1.0 / STEPS_PER_UNIT;
pub const STEPS_PER_UNIT: f64 = 10_000.0;

pub use crate::limits::COORDINATE_LIMIT;

/// The height in steps that stands for infinity, upward and downward. Such a product still fits.
const INFINITY: i64 = 1_100_000_000_000;

/// How many steps rounding can put between a line and a point that was on it: half a pixel's
/// diagonal for each of the two, rounded up.
pub const ROUNDING: f64 = 1.5;

/// Closer than this many steps to a line or a plane, a point is on it beyond any doubt.
pub const STRAIGHT: f64 = 0.01;

/// The nearest whole number of grid steps.
pub fn to_steps(length: f64) -> i64 {
    (length * STEPS_PER_UNIT).round() as i64
}

/// Grid steps as a length. Dividing gives the float that the decimal number itself parses to.
pub fn to_length(steps: f64) -> f64 {
    steps / STEPS_PER_UNIT
}

/// The whole number nearest to `part / whole` of the way from `start` to `end`. `whole` is positive.
pub fn between(start: i64, end: i64, part: i128, whole: i128) -> i64 {
    start + (2 * i128::from(end - start) * part + whole).div_euclid(2 * whole) as i64
}

/// The number of decimal zeros that `steps` ends in. Of 8.4 and 8.4003, the first was meant.
pub fn roundness(steps: i64) -> u32 {
    (1..=4).take_while(|&digits| steps % 10_i64.pow(digits) == 0).count() as u32
}

/// A point or a vector in plan, in grid steps. Ordered by x, then y.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Point {
    /// Easting.
    pub x: i64,
    /// Northing.
    pub y: i64,
}

impl Sub for Point {
    type Output = Point;

    fn sub(self, other: Point) -> Point {
        Point { x: self.x - other.x, y: self.y - other.y }
    }
}

impl Point {
    pub(crate) fn nearest(coord: geo::Coord) -> Point {
        Point { x: to_steps(coord.x), y: to_steps(coord.y) }
    }

    /// The point in the units of the coordinate system.
    pub fn lengths(self) -> [f64; 2] {
        [self.x, self.y].map(|steps| to_length(steps as f64))
    }

    pub(crate) fn at(self, z: i64) -> Point3 {
        Point3 { x: self.x, y: self.y, z }
    }

    /// Positive if `other` turns left from `self`.
    pub(crate) fn cross(self, other: Point) -> i128 {
        i128::from(self.x) * i128::from(other.y) - i128::from(self.y) * i128::from(other.x)
    }

    pub(crate) fn dot(self, other: Point) -> i128 {
        i128::from(self.x) * i128::from(other.x) + i128::from(self.y) * i128::from(other.y)
    }

    pub(crate) fn norm(self) -> f64 {
        (self.x as f64 * self.x as f64 + self.y as f64 * self.y as f64).sqrt()
    }

    /// The pixel that lies `part / whole` of the way to `end`. Halves round up, as a pixel holds its left and lower borders.
    pub(crate) fn towards(self, end: Point, part: i128, whole: i128) -> Point {
        Point { x: between(self.x, end.x, part, whole), y: between(self.y, end.y, part, whole) }
    }

    /// The distance from the line through `a` and `b`, positive to its left.
    pub(crate) fn offset(self, a: Point, b: Point) -> f64 {
        (b - a).cross(self - a) as f64 / (b - a).norm()
    }

    /// The distance from the segment `a`–`b`; to the last bit the same as from `b`–`a`.
    pub(crate) fn distance_to(self, a: Point, b: Point) -> f64 {
        if (self - a).dot(b - a) <= 0 {
            (self - a).norm()
        } else if (self - b).dot(a - b) <= 0 {
            (self - b).norm()
        } else {
            self.offset(a, b).abs()
        }
    }
}

/// A point in space, in grid steps. Ordered by x, then y, then z.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Point3 {
    /// Easting.
    pub x: i64,
    /// Northing.
    pub y: i64,
    /// Height.
    pub z: i64,
}

impl Point3 {
    /// The nearest point of the grid. The coordinates must be within [`COORDINATE_LIMIT`].
    pub fn nearest(lengths: [f64; 3]) -> Point3 {
        let [x, y, z] = lengths.map(to_steps);
        Point3 { x, y, z }
    }

    /// Whether it is at neither end of an unbounded column.
    pub fn is_finite(self) -> bool {
        self.z.abs() < INFINITY
    }

    /// Whether the exact predicates can take it.
    pub fn is_in_range(self) -> bool {
        self.steps().iter().all(|steps| (-INFINITY..=INFINITY).contains(steps))
    }

    /// Its x, y and z.
    pub fn steps(self) -> [i64; 3] {
        [self.x, self.y, self.z]
    }

    /// The point in the units of the coordinate system.
    pub fn lengths(self) -> [f64; 3] {
        [self.x, self.y, self.z].map(|steps| to_length(steps as f64))
    }

    /// Seen from above.
    pub fn plan(self) -> Point {
        Point { x: self.x, y: self.y }
    }

    /// The vector from `origin` to here.
    pub(crate) fn from(self, origin: Point3) -> [i128; 3] {
        [self.x - origin.x, self.y - origin.y, self.z - origin.z].map(i128::from)
    }

    /// The distance from the plane through `origin`, positive on the side that `normal` points to.
    pub(crate) fn offset(self, origin: Point3, normal: [i128; 3]) -> f64 {
        dot3(self.from(origin), normal) / norm3(normal)
    }
}

/// The cross product in space.
pub fn cross3(a: [i128; 3], b: [i128; 3]) -> [i128; 3] {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

/// The length of a vector in space.
pub fn norm3(vector: [i128; 3]) -> f64 {
    dot3(vector, vector).sqrt()
}

/// The dot product in space, in floats, as it may not fit an `i128`.
pub fn dot3(a: [i128; 3], b: [i128; 3]) -> f64 {
    a.iter().zip(b).map(|(&a, b)| a as f64 * b as f64).sum()
}

/// A range of heights, in grid steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Interval {
    /// The lower end.
    pub bottom: i64,
    /// The upper end.
    pub top: i64,
}

impl Interval {
    /// All heights: the column of a 2D parcel.
    pub const UNBOUNDED: Interval = Interval { bottom: -INFINITY, top: INFINITY };

    /// Its two heights, less any that stands for infinity.
    pub fn finite_lengths(self) -> [Option<f64>; 2] {
        [self.bottom, self.top].map(|z| (z.abs() < INFINITY).then(|| to_length(z as f64)))
    }

    /// A height inside it. With one end at infinity, that is near the other.
    pub fn middle(self) -> i64 {
        match self.finite_lengths() {
            [Some(_), None] => self.bottom + to_steps(1.0),
            [None, Some(_)] => self.top - to_steps(1.0),
            _ => self.bottom.midpoint(self.top),
        }
    }

    /// Rounds two heights to the grid.
    pub fn from_lengths(bottom: f64, top: f64) -> Interval {
        Interval { bottom: to_steps(bottom), top: to_steps(top) }
    }

    /// Bottom and top in the units of the coordinate system.
    pub fn lengths(self) -> [f64; 2] {
        [self.bottom, self.top].map(|steps| to_length(steps as f64))
    }

    /// Of no height.
    pub(crate) fn at(z: i64) -> Interval {
        Interval { bottom: z, top: z }
    }

    /// The smallest that holds both.
    pub(crate) fn union(self, other: Interval) -> Interval {
        Interval { bottom: self.bottom.min(other.bottom), top: self.top.max(other.top) }
    }

    /// What the two have in common. It is upside down if that is nothing.
    pub(crate) fn intersection(self, other: Interval) -> Interval {
        Interval { bottom: self.bottom.max(other.bottom), top: self.top.min(other.top) }
    }

    /// Longer by `steps` at each end, as far as infinity.
    pub(crate) fn grown(self, steps: i64) -> Interval {
        Interval { bottom: self.bottom - steps, top: self.top + steps }.intersection(Interval::UNBOUNDED)
    }

    pub(crate) fn height(self) -> i64 {
        self.top - self.bottom
    }

    /// How much height the two have in common; negative across a gap.
    pub(crate) fn shared(self, other: Interval) -> i64 {
        self.intersection(other).height()
    }

    /// The intervals between successive distinct `heights`, from the lowest up.
    pub(crate) fn between(heights: impl Iterator<Item = i64>) -> impl Iterator<Item = Interval> {
        let heights = super::groups::distinct(heights);
        (1..heights.len()).map(move |i| Interval { bottom: heights[i - 1], top: heights[i] })
    }
}
