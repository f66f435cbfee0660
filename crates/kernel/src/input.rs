//! What the kernel is given.

use crate::base::grid::{COORDINATE_LIMIT, Interval};
use crate::base::id::id;
use geo::{CoordsIter, MultiPolygon};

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
    /// Valid polygons. Their rings may run either way.
    pub shape: MultiPolygon,
    /// At least one.
    pub intervals: Vec<Interval>,
}

impl Footprint {
    /// Whether it has intervals, none upside down, and all its numbers are within the limit.
    /// The kernel takes no other footprint.
    pub fn is_in_range(&self) -> bool {
        let heights = self.intervals.iter().flat_map(|interval| interval.lengths());
        let mut numbers = self.shape.coords_iter().flat_map(|coord| [coord.x, coord.y]).chain(heights);
        !self.intervals.is_empty()
            && self.intervals.iter().all(|interval| interval.bottom < interval.top)
            && numbers.all(|number| number.abs() <= COORDINATE_LIMIT)
    }
}

id! {
    /// The position of a footprint in the list given to [`crate::derive`].
    FootprintId
}
