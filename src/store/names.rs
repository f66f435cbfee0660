//! Units and places, as the arguments of a statement.

use super::Value;
use crate::db::Args;
use eabnof_kernel::Region;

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

/// Four arrays: the least x and y, and the greatest.
pub fn box_args(region: &Region) -> Args<'static> {
    (0..4).map(|i| Vec::from_iter(region.boxes().map(|corners| corners.as_flattened()[i])).into()).collect()
}
