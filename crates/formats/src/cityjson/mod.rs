//! CityJSON and CityJSONSeq: version 2.0 out, and 1.0 to 2.0 in.

mod document;
mod geometry;
mod read;
mod write;

pub use geometry::{Geometry, Parts};
pub use read::{Fault, Limits, Reader, Row};
pub use write::CityJson;
