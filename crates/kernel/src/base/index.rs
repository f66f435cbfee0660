//! Boxes in plan, and a spatial index of them.

use super::grid::Point;
use super::id::Id;
use static_aabb2d_index::{StaticAABB2DIndex, StaticAABB2DIndexBuilder};
use std::marker::PhantomData;

/// A closed box.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bounds {
    pub min: Point,
    pub max: Point,
}

impl Bounds {
    pub fn at(point: Point) -> Bounds {
        Bounds { min: point, max: point }
    }

    pub fn between(a: Point, b: Point) -> Bounds {
        Bounds::at(a).union(Bounds::at(b))
    }

    pub fn union(self, other: Bounds) -> Bounds {
        Bounds {
            min: Point { x: self.min.x.min(other.min.x), y: self.min.y.min(other.min.y) },
            max: Point { x: self.max.x.max(other.max.x), y: self.max.y.max(other.max.y) },
        }
    }

    pub fn grown(self, steps: f64) -> Bounds {
        let steps = steps.ceil() as i64;
        Bounds {
            min: Point { x: self.min.x - steps, y: self.min.y - steps },
            max: Point { x: self.max.x + steps, y: self.max.y + steps },
        }
    }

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
