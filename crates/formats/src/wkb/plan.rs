//! Reads geometry in plan, as `geo` has it.

use super::Unreadable;
use super::bytes::Bytes;
use eabnof_kernel::tin::GivenFace;
use eabnof_kernel::{Point3, Polygon3};
use geo::{Coord, Geometry, LineString, MultiLineString, MultiPolygon, Polygon};

/// `None` unless the bytes hold a MultiPolygon.
pub fn read_multipolygon(bytes: &[u8]) -> Option<MultiPolygon> {
    read(bytes)
}

/// `None` unless the bytes hold a geometry of that type, which is a line or a polygon, or several of either.
pub fn read<T: TryFrom<Geometry>>(wkb: &[u8]) -> Option<T> {
    let bytes = &mut Bytes(wkb);
    let geometry = match bytes.clone().header().ok()?.0 {
        2 => line(bytes).map(Geometry::from),
        3 => polygon(bytes).map(Geometry::from),
        5 => bytes.header().and_then(|_| bytes.list(line)).map(|lines| MultiLineString(lines).into()),
        6 => bytes.header().and_then(|_| bytes.list(polygon)).map(|parts| MultiPolygon(parts).into()),
        _ => return None,
    };
    geometry.ok()?.try_into().ok()
}

/// The polygons of a footprint, on the grid at one height.
pub fn read_level(bytes: &[u8], z: f64) -> Vec<Polygon3> {
    let ring = |ring: &LineString| {
        ring.lines().map(|side| Point3::nearest([side.start.x, side.start.y, z])).collect()
    };
    let rings = |part: &Polygon| [part.exterior()].into_iter().chain(part.interiors()).map(ring).collect();
    read_multipolygon(bytes).iter().flatten().map(|part| Polygon3 { rings: rings(part) }).collect()
}

/// The closed rings of a MultiPolygonZ, with any Z that they have, even NaN.
pub fn read_lifted_polygons(wkb: &[u8]) -> Option<Vec<GivenFace>> {
    let mut bytes = Bytes(wkb);
    let (6, true, has_m) = bytes.header().ok()? else { return None };
    bytes.list(|bytes| bytes.header().and_then(|_| bytes.face(true, has_m))).ok()
}

fn line(bytes: &mut Bytes) -> Result<LineString, Unreadable> {
    let (2, has_z, has_m) = bytes.header()? else { return Err(Unreadable::Malformed) };
    path(bytes, has_z, has_m)
}

fn polygon(bytes: &mut Bytes) -> Result<Polygon, Unreadable> {
    let (3, has_z, has_m) = bytes.header()? else { return Err(Unreadable::Malformed) };
    let mut rings = bytes.list(|bytes| path(bytes, has_z, has_m))?.into_iter();
    Ok(Polygon::new(rings.next().unwrap_or_else(LineString::empty), rings.collect()))
}

fn path(bytes: &mut Bytes, has_z: bool, has_m: bool) -> Result<LineString, Unreadable> {
    bytes.list(|bytes| bytes.point(has_z, has_m).map(|[x, y, _]| Coord { x, y })).map(LineString)
}
