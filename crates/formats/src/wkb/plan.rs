//! Reads geometry in plan, as `geo` has it.

use eabnof_kernel::{Point3, Polygon3};
use geo_traits::to_geo::ToGeoGeometry;

/// `None` unless the bytes hold a MultiPolygon.
pub fn read_multipolygon(bytes: &[u8]) -> Option<geo::MultiPolygon> {
    read(bytes)
}

/// In plan. `None` unless the bytes hold a geometry of that type.
pub fn read<T: TryFrom<geo::Geometry>>(bytes: &[u8]) -> Option<T> {
    ::wkb::reader::read_wkb(bytes).ok()?.try_to_geometry()?.try_into().ok()
}

/// The polygons of a footprint, on the grid at one height.
pub fn read_level(bytes: &[u8], z: f64) -> Vec<Polygon3> {
    let ring = |ring: &geo::LineString| {
        ring.lines().map(|side| Point3::nearest([side.start.x, side.start.y, z])).collect()
    };
    let rings =
        |part: &geo::Polygon| [part.exterior()].into_iter().chain(part.interiors()).map(ring).collect();
    read_multipolygon(bytes).iter().flatten().map(|part| Polygon3 { rings: rings(part) }).collect()
}
