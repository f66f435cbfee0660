//! A unit, as every writer takes it.

use crate::shells::{Face, Solid};
use eabnof_kernel::Polygon3;
use serde_json::{Map, Value};

/// What is known of a unit before its geometry is read.
#[derive(Clone, Debug)]
pub struct Entry {
    /// Its id in the topology.
    pub id: i64,
    /// The name of its level.
    pub level: String,
    /// Its name in that level.
    pub name: String,
    /// The id of its parent, which need not be exported.
    pub parent_id: Option<i64>,
}

/// A cadastral object.
pub struct Unit {
    /// Its id in the topology.
    pub id: i64,
    /// No other unit of the export has the same.
    pub key: String,
    /// The name of its level.
    pub level: String,
    /// Its name in that level.
    pub name: String,
    /// The key of its parent, if that is exported too.
    pub parent: Option<String>,
    /// Texts and numbers, its level and its name among them.
    pub attributes: Map<String, Value>,
    /// Its geometry.
    pub shape: Shape,
}

/// The geometry of a unit.
pub enum Shape {
    /// No two of them share a face. There are none if the unit holds no space.
    Solids(Vec<Solid>),
    /// Polygons that look up, which stand for a unit with no top or no bottom.
    Flat(Vec<Polygon3>),
}

/// What a city model calls a unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Building,
    /// Only inside a building.
    BuildingUnit,
    LandUse,
    Generic,
}

impl Shape {
    /// Those of all its shells.
    pub(crate) fn faces(&self) -> impl Iterator<Item = &Face> {
        let solids = if let Shape::Solids(solids) = self { &solids[..] } else { &[] };
        solids.iter().flat_map(|solid| solid.shells.iter().flatten())
    }

    pub(crate) fn polygons(&self) -> impl Iterator<Item = &Polygon3> {
        let flat = if let Shape::Flat(polygons) = self { &polygons[..] } else { &[] };
        self.faces().map(|face| &face.polygon).chain(flat)
    }
}

impl Unit {
    /// Neither CityJSON nor CityGML lets a building be several solids that lie apart, or land use be a solid.
    pub(crate) fn class(&self) -> Class {
        match (&self.shape, self.attributes.get("kind").and_then(Value::as_str)) {
            (Shape::Flat(_), _) => Class::LandUse,
            (Shape::Solids(solids), _) if solids.len() > 1 => Class::Generic,
            (_, Some("building")) => Class::Building,
            (_, Some("individual_building_unit" | "shared_building_unit")) => Class::BuildingUnit,
            _ => Class::Generic,
        }
    }
}
