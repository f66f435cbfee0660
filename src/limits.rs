//! How large a row or an argument may be, and the checks that come before any costly work on it.
//! `docs/limits.md` lists these limits with those of the kernel.

use crate::error::Error;
use crate::problem::Kind;
use crate::progress::{Cancellable, quiet_job};
use eabnof_formats::wkb::{Extent, Unreadable};
use eabnof_kernel::{COORDINATE_LIMIT, RESOLUTION, cross_more_than};
use geo::{Geometry, Line, LinesIter};

/// In one geometry, once its arcs are drawn.
const MOST_VERTICES: u64 = 5_000_000;

/// The same for one that is used in plan, where each vertex of a footprint makes a wall.
const MOST_VERTICES_IN_PLAN: u64 = 2_000_000;

/// Polygons or triangles in one geometry.
const MOST_FACES: u64 = 1_000_000;

/// In a geometry that GEOS is to unite or repair, or in a cutter.
const MOST_CROSSINGS: usize = 100_000;

/// In the height columns of one row.
pub const MOST_INTERVALS: usize = 10_000;

/// The most bytes in the name of a unit or a level. Together they must fit in an index entry.
pub const LONGEST_NAME: usize = 1000;

/// The bytes that the templates and attributes of CityJSON would add if each row had its own copy.
pub const MOST_REPEATED_BYTES: u64 = 2_000_000_000;

const HINT: &str = "Look for runaway geometry. Otherwise simplify it, or give it in several parts.";

/// Why a geometry, or several in a row, are too large. `deviation` is as [`Extent::of`] takes it.
pub fn excess(wkb: &[u8], deviation: Option<f64>, is_in_plan: bool) -> Option<String> {
    // What is malformed is for the reader to refuse.
    let Extent { vertices, faces, reach_of_arcs } = Extent::of(wkb, deviation, &Cancellable).ok()?;
    let most_vertices = if is_in_plan { MOST_VERTICES_IN_PLAN } else { MOST_VERTICES };
    match reach_of_arcs {
        Some(reach) if reach > COORDINATE_LIMIT && deviation.is_some() => {
            Some(Unreadable::PastLimit.to_string())
        }
        _ if faces > MOST_FACES => Some(too_many("the geometry", faces, "faces", MOST_FACES)),
        _ if vertices <= most_vertices => None,
        Some(_) => {
            Some(too_many("the geometry", vertices, "vertices once its arcs are drawn", most_vertices))
        }
        None => Some(too_many("the geometry", vertices, "vertices", most_vertices)),
    }
}

/// Why lines in plan, and the rings of polygons, are too tangled for GEOS.
pub fn tangle(geometry: &Geometry) -> Option<String> {
    let mut lines = Vec::new();
    sides(geometry, &mut lines);
    lines.retain(|line| line.dx().is_finite() && line.dy().is_finite());
    cross_more_than(&lines, MOST_CROSSINGS, quiet_job(RESOLUTION).ok()?)
        .then(|| format!("the number of crossings in the geometry is past the limit of {MOST_CROSSINGS}"))
}

fn sides(geometry: &Geometry, lines: &mut Vec<Line>) {
    match geometry {
        Geometry::LineString(it) => lines.extend(it.lines_iter()),
        Geometry::MultiLineString(it) => lines.extend(it.lines_iter()),
        Geometry::Polygon(it) => lines.extend(it.lines_iter()),
        Geometry::MultiPolygon(it) => lines.extend(it.lines_iter()),
        Geometry::GeometryCollection(parts) => parts.iter().for_each(|part| sides(part, lines)),
        _ => {}
    }
}

/// A clause that [`kind_of`] knows.
pub fn too_many(what: &str, count: u64, items: &str, limit: u64) -> String {
    format!("{what} has {count} {items}, which is past the limit of {limit}")
}

/// The SQL functions that prepare a geometry give a fault as a clause alone, and their columns are fixed.
pub fn kind_of(fault: &str) -> Kind {
    let is_past = ["is past the limit of", "reaches past the limit of"].iter().any(|it| fault.contains(it));
    if is_past { Kind::PastLimit } else { Kind::BadGeometry }
}

/// The error for an argument that has such a fault. `hint` says what the argument takes.
pub fn unusable(argument: &str, fault: &str, hint: &str) -> Error {
    let message = format!("{argument} cannot be used: {fault}");
    match kind_of(fault) {
        Kind::PastLimit => Error::PastLimit { message, hint: HINT },
        _ => Error::argument(message, hint),
    }
}

/// For a height that is an argument.
pub fn check_height(argument: &str, z: f64) -> Result<f64, Error> {
    let hint = "Give a height in the units of the topology.";
    if !z.is_finite() {
        Err(Error::argument(format!("{argument} cannot be {z}"), hint))
    } else if z.abs() > COORDINATE_LIMIT {
        let message = format!("{argument} {z} is past the limit of {COORDINATE_LIMIT} from zero");
        Err(Error::PastLimit { message, hint })
    } else {
        Ok(z)
    }
}

/// The same as [`excess`], for an argument that is used in space.
pub fn check_size(wkb: &[u8], deviation: Option<f64>) -> Result<(), Error> {
    excess(wkb, deviation, false).map_or(Ok(()), |message| Err(Error::PastLimit { message, hint: HINT }))
}
