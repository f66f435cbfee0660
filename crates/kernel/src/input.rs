//! What the kernel is given.

use crate::base::grid::Interval;
use crate::base::id::id;
use geo::MultiPolygon;

/// A cadastral object. Units of one level never share space.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Unit {
    /// Its theme: parcels, buildings, flats.
    pub level: u32,
    /// Tells it from the other units. Of two that overlap, the lower rank keeps the space.
    pub rank: u32,
}

/// A part of a unit: an area in plan, and the heights over which the unit fills it.
#[derive(Clone, Debug, PartialEq)]
pub struct Footprint {
    /// Whose part it is.
    pub unit: Unit,
    /// Valid polygons within [`crate::COORDINATE_LIMIT`]. Their rings may run either way.
    pub shape: MultiPolygon,
    /// At least one.
    pub intervals: Vec<Interval>,
}

id! {
    /// The position of a footprint in the list given to [`crate::derive`].
    FootprintId
}
