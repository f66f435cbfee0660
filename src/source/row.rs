//! Decides whether a source row is good.

use super::LONGEST_NAME;
use super::heights::{Given, Refusal, Upper, intervals};
use crate::problem::Kind;
use crate::store::wkb;
use eabnof_kernel::{COORDINATE_LIMIT, Interval, Tolerance};
use geo::InteriorPoint;

/// A row as the source query gives it.
pub struct RawRow {
    pub key: String,
    pub unit: Option<String>,
    pub bottom: Given,
    pub upper: (Upper, Given),
    /// A valid MultiPolygon, or what is wrong with the geometry.
    pub wkb: Result<Vec<u8>, String>,
    pub is_past_limit: bool,
    /// Where the geometry is wrong.
    pub place: Option<(f64, f64)>,
}

impl RawRow {
    /// The intervals of a good row.
    pub fn check(&self, tolerance: Tolerance) -> Result<Vec<Interval>, Refusal> {
        if let Err(cause) = &self.wkb {
            return Err((
                if self.is_past_limit { Kind::PastLimit } else { Kind::BadGeometry },
                cause.clone(),
            ));
        }
        match self.unit.as_deref() {
            None => Err((Kind::BadUnit, "the unit is NULL".into())),
            Some(unit) if unit.trim().is_empty() => Err((Kind::BadUnit, "the unit is blank".into())),
            Some(unit) if unit.len() > LONGEST_NAME => {
                Err((Kind::PastLimit, format!("the unit's name is longer than {LONGEST_NAME} bytes")))
            }
            Some(_) => intervals(&self.bottom, &self.upper, tolerance),
        }
    }

    /// A place to zoom to, if the row has any.
    pub fn place(&self) -> Option<[f64; 3]> {
        let inside =
            || wkb::read_multipolygon(self.wkb.as_ref().ok()?)?.interior_point().map(|point| point.x_y());
        let (x, y) = self.place.or_else(inside)?;
        let z = self.bottom.numbers().ok().map(|bottoms| bottoms[0]).filter(|z| z.abs() <= COORDINATE_LIMIT);
        Some([x, y, z.unwrap_or(0.0)])
    }
}
