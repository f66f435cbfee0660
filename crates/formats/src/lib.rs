//! The file formats of eabnof.
//!
//! A [`Catalogue`] gives each unit its key and its family, and [`solids`] turns its faces into solids with
//! cavities. A [`Writer`] for each format then takes one [`Unit`] at a time, and a [`SurfaceWriter`] after those
//! one [`Relief`] at a time. [`cityjson::Reader`] goes the other way. [`wkb`] reads and writes the geometry of PostGIS.
//! [`twkb`] and [`chunk`] are how a topology stores its shapes.
#![forbid(unsafe_code)]
#![warn(missing_docs)]

/// Appends to a `String`, which cannot fail.
macro_rules! put {
    ($text:expr, $($format:tt)+) => {
        _ = std::fmt::Write::write_fmt(&mut $text, format_args!($($format)+))
    };
}

mod catalogue;
pub mod chunk;
mod citygml;
pub mod cityjson;
mod glb;
mod kml;
mod mesh;
mod obj;
mod poly;
mod relief;
mod scene;
mod shells;
pub mod twkb;
mod unit;
mod varint;
pub mod wkb;
mod xml;

pub use catalogue::{Catalogue, ReliefKeys};
pub use citygml::CityGml;
pub use glb::Glb;
pub use kml::{Altitude, Kml};
pub use obj::Obj;
pub use poly::Poly;
pub use relief::{Cover, Relief, connected};
pub use scene::{Axes, Crs, Scene};
pub use shells::{Face, Solid, solids};
pub use unit::{Entry, Shape, Unit};
pub use xml::fits_xml;

/// Writes one document.
pub trait Writer {
    /// Text or bytes.
    type Document: AsRef<[u8]>;

    /// Appends a unit.
    fn add(&mut self, unit: Unit) -> Result<(), Error>;

    /// About how many bytes it holds so far.
    fn size(&self) -> usize;

    /// Ends the document.
    fn finish(self) -> Result<Self::Document, Error>;
}

/// Writes a format that holds the ground surface too.
pub trait SurfaceWriter: Writer {
    /// Appends a piece of the surface. No unit may follow.
    fn add_relief(&mut self, relief: Relief);
}

/// Why there is no document.
#[derive(Clone, Debug, PartialEq)]
pub enum Error {
    /// The faces of a unit do not close up, near this place.
    Open([f64; 3]),
    /// The rings of a face cross, near this place.
    Tangled([f64; 3]),
    /// The faces of a unit touch in too many places to be triangulated.
    TooIntricate,
    /// A unit has no place on the globe, for this reason.
    OffTheGlobe(String),
    /// The format cannot be written without a solid.
    NoSolids,
}
