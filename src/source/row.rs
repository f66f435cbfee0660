//! Decides whether a source row is good.

use super::heights::{Given, Refusal, Upper, intervals};
use crate::db::Row;
use crate::limits::{LONGEST_NAME, kind_of};
use crate::problem::Kind;
use crate::progress::Cancellable;
use eabnof_formats::wkb::{self, Unreadable};
use eabnof_kernel::{COORDINATE_LIMIT, Interval, Tolerance};
use geo::InteriorPoint;

/// A row as the source query gives it.
pub struct RawRow {
    pub key: String,
    pub unit: Option<String>,
    /// The geometry as the copy holds it, or what is wrong with it.
    pub wkb: Result<Vec<u8>, Refusal>,
    /// Where the geometry is wrong. For a row in space, where it is.
    pub place: Option<[f64; 3]>,
    pub heights: Heights,
}

pub enum Heights {
    /// The geometry has them.
    InSpace,
    Unbounded,
    /// The lower and the upper.
    Given(Given, (Upper, Given)),
}

impl RawRow {
    /// From a key, a unit and the columns of `_in_space`.
    pub fn in_space(row: &Row, is_label: bool) -> RawRow {
        let prepare = |given: Vec<u8>| match is_label {
            true => wkb::read_points(&given).map(|points| wkb::points(&points)),
            false => wkb::read_polygons(&given, &Cancellable).map(|polygons| wkb::polygons(&polygons)),
        };
        let refusal = |cause: Unreadable| match cause {
            Unreadable::PastLimit => (Kind::PastLimit, cause.to_string()),
            _ => (Kind::BadGeometry, cause.to_string()),
        };
        let corners: Option<(Vec<f64>, Vec<f64>)> = row.nullable(4).zip(row.nullable(5));
        let place = corners.map(|(low, high)| [0, 1, 2].map(|i| low[i].midpoint(high[i])));
        RawRow {
            key: row.get(0),
            unit: row.nullable(1),
            wkb: match row.nullable(2) {
                Some(given) => prepare(given).map_err(refusal),
                None => Err((kind_of(&row.get::<String>(3)), row.get(3))),
            },
            place: place.filter(|place| place.iter().all(|number| number.is_finite())),
            heights: Heights::InSpace,
        }
    }

    /// The intervals of a good row, if it is a footprint.
    pub fn check(&self, tolerance: Tolerance, needs_unit: bool) -> Result<Option<Vec<Interval>>, Refusal> {
        self.wkb.as_ref().map_err(Clone::clone)?;
        match self.unit.as_deref() {
            None if needs_unit => Err((Kind::BadUnit, "the unit is NULL".into())),
            Some(unit) if unit.trim().is_empty() => Err((Kind::BadUnit, "the unit is blank".into())),
            Some(unit) if unit.len() > LONGEST_NAME => {
                Err((Kind::PastLimit, format!("the unit's name is longer than {LONGEST_NAME} bytes")))
            }
            _ => match &self.heights {
                Heights::InSpace => Ok(None),
                Heights::Unbounded => Ok(Some(vec![Interval::UNBOUNDED])),
                Heights::Given(bottom, upper) => intervals(bottom, upper, tolerance).map(Some),
            },
        }
    }

    /// What turns the numbers in its height columns into the topology's unit.
    pub fn height_scale(&self) -> f64 {
        if let Heights::Given(_, (_, upper)) = &self.heights { upper.scale } else { 1.0 }
    }

    /// A place to zoom to, if the row has any.
    pub fn place(&self) -> Option<[f64; 3]> {
        let bottoms = match &self.heights {
            Heights::InSpace => return self.place,
            Heights::Unbounded => None,
            Heights::Given(bottom, _) => bottom.numbers().ok(),
        };
        let inside =
            || wkb::read_multipolygon(self.wkb.as_ref().ok()?)?.interior_point().map(|point| point.x_y());
        let (x, y) = self.place.map(|[x, y, _]| (x, y)).or_else(inside)?;
        let z = bottoms.map(|bottoms| bottoms[0]).filter(|z| z.abs() <= COORDINATE_LIMIT);
        Some([x, y, z.unwrap_or(0.0)])
    }
}
