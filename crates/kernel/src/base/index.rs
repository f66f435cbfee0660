//! Boxes in plan, and a spatial index of them.

use super::grid::Point;
use super::id::Id;
use static_aabb2d_index::{StaticAABB2DIndex, StaticAABB2DIndexBuilder};
use std::marker::PhantomData;

/// A closed box.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bounds {
    /// The least x and y.
    pub min: Point,
    /// The greatest.
    pub max: Point,
}

impl Bounds {
    /// Of no size.
    pub fn at(point: Point) -> Bounds {
        Bounds { min: point, max: point }
    }

    /// With these as opposite corners.
    pub fn between(a: Point, b: Point) -> Bounds {
        Bounds::at(a).union(Bounds::at(b))
    }

    /// The smallest that holds the points, if there are any.
    pub fn around(points: impl IntoIterator<Item = Point>) -> Option<Bounds> {
        points.into_iter().map(Bounds::at).reduce(Bounds::union)
    }

    /// Whether the point is in it or on it.
    pub fn holds(self, point: Point) -> bool {
        self.union(Bounds::at(point)) == self
    }

    /// The smallest that holds both.
    pub fn union(self, other: Bounds) -> Bounds {
        Bounds {
            min: Point { x: self.min.x.min(other.min.x), y: self.min.y.min(other.min.y) },
            max: Point { x: self.max.x.max(other.max.x), y: self.max.y.max(other.max.y) },
        }
    }

    /// What the two have in common, if anything.
    pub fn intersection(self, other: Bounds) -> Option<Bounds> {
        let min = Point { x: self.min.x.max(other.min.x), y: self.min.y.max(other.min.y) };
        let max = Point { x: self.max.x.min(other.max.x), y: self.max.y.min(other.max.y) };
        (min.x <= max.x && min.y <= max.y).then_some(Bounds { min, max })
    }

    /// Whether the two have a point in common.
    pub fn meets(self, other: Bounds) -> bool {
        self.intersection(other).is_some()
    }

    /// Anticlockwise from the least.
    pub fn corners(self) -> [Point; 4] {
        let Bounds { min, max } = self;
        [min, Point { x: max.x, y: min.y }, max, Point { x: min.x, y: max.y }]
    }

    /// Larger by `steps` on each side.
    pub fn grown(self, steps: f64) -> Bounds {
        let steps = steps.ceil() as i64;
        Bounds {
            min: Point { x: self.min.x - steps, y: self.min.y - steps },
            max: Point { x: self.max.x + steps, y: self.max.y + steps },
        }
    }

    /// In steps.
    pub fn diagonal(self) -> f64 {
        (self.max - self.min).norm()
    }

    /// Exact, as coordinates are far below 2^53.
    fn floats(self) -> [f64; 4] {
        [self.min.x, self.min.y, self.max.x, self.max.y].map(|steps| steps as f64)
    }
}

/// Finds the boxes that meet a box. The handle of a box is its position in the input.
pub struct SpatialIndex<I> {
    tree: StaticAABB2DIndex<f64>,
    stack: Vec<usize>,
    handle: PhantomData<I>,
}

impl<I: Id> SpatialIndex<I> {
    pub fn new(boxes: impl ExactSizeIterator<Item = Bounds>) -> Self {
        let mut builder = StaticAABB2DIndexBuilder::new(boxes.len());
        for [x0, y0, x1, y1] in boxes.map(Bounds::floats) {
            builder.add(x0, y0, x1, y1);
        }
        let tree = builder.build().expect("the builder got as many boxes as it was promised");
        SpatialIndex { tree, stack: Vec::new(), handle: PhantomData }
    }

    pub fn of_points(points: &[Point]) -> Self {
        Self::new(points.iter().copied().map(Bounds::at))
    }

    /// In no particular order.
    pub fn meeting(&mut self, bounds: Bounds) -> impl Iterator<Item = I> {
        let [x0, y0, x1, y1] = bounds.floats();
        self.tree.query_iter_with_stack(x0, y0, x1, y1, &mut self.stack).map(I::new)
    }
}
