//! Polygons, triangles and boxes in space, and the exact tests on them.

mod boxes;
mod hull;
mod plane;
mod polygon;
mod triangle;
mod triangulation;
mod vector;

pub use boxes::{Box3, BoxIndex};
pub(crate) use hull::Hull;
pub use plane::{Slab, bends, is_planar};
pub use polygon::{Axis, Polygon3, fan};
pub use triangle::Triangle;
pub use triangulation::{Conflict, Outline};
pub use vector::Vector;
