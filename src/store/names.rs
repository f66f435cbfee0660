//! Units and places, as the arguments of a statement.

use super::Value;
use crate::db::Args;
use eabnof_formats::wkb;
use eabnof_kernel::Bounds;

/// A condition that takes [`name_args`].
pub const OF_UNITS: &str = "(level, unit) IN (SELECT * FROM unnest($1, $2))";

/// A condition that takes [`box_args`].
pub const IN_BOXES: &str = "geom OPERATOR(@postgis@.&&) ANY ($1::@postgis@.geometry[])";

/// What a unit is known by. Names are ordered bytewise, as units are ranked.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name {
    pub level: String,
    pub unit: String,
}

impl Name {
    pub fn digest(&self) -> u128 {
        Value::digest(&[self.level.as_str().into(), self.unit.as_str().into()])
    }
}

/// Two arrays: the levels and the units.
pub fn name_args<'a>(names: impl IntoIterator<Item = &'a Name>) -> Args<'static> {
    let (levels, units): (Vec<&str>, Vec<&str>) =
        names.into_iter().map(|name| (&*name.level, &*name.unit)).unzip();
    vec![levels.into(), units.into()]
}

/// One array: the diagonal of each box.
pub fn box_args(boxes: &[Bounds]) -> Args<'static> {
    vec![Vec::from_iter(boxes.iter().map(|bounds| wkb::line([bounds.min, bounds.max]))).into()]
}
