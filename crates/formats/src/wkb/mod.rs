//! Well-known binary, in which all geometry travels to and from PostGIS.
//!
//! The `wkb` crate will not do: it goes by the last three bits of a type, and so reads a triangle as a point.

mod bytes;
mod extent;
mod faces;
mod paths;
mod plan;
mod unreadable;
mod write;

pub use extent::Extent;
pub use faces::{on_grid, read_faces, read_faces_or_none, read_polygons, read_shape, read_triangle};
pub use paths::{Holds, read_paths, read_point, read_points};
pub use plan::{read, read_level, read_lifted_polygons, read_multipolygon};
pub use unreadable::Unreadable;
pub use write::{
    Position, as_surface, faces, given_polygon, lifted_polygons, line, multipolygon, parts, path,
    plan_polygon, point, points, polygon, polygons, tin, triangle,
};
