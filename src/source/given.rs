//! Points, lines, planes and polygons that are given as arguments.

use crate::db::Row;
use crate::error::{Error, Result, required};
use crate::limits::unusable;
use crate::progress::Cancellable;
use crate::store::Topology;
use eabnof_formats::wkb;
use eabnof_kernel::space::Vector;
use eabnof_kernel::{COORDINATE_LIMIT, Plane, Point, Point3, Polygon3};

/// The points of one geometry, in the topology's SRID.
pub struct Given {
    argument: &'static str,
    hint: &'static str,
    pub dimension: i32,
    has_z: bool,
    /// Those of a polygon are its outer ring, which is closed.
    pub points: Vec<[f64; 3]>,
}

impl Given {
    /// `hint` says what the argument takes.
    pub fn read(
        topology: &Topology,
        ewkb: Option<&[u8]>,
        argument: &'static str,
        hint: &'static str,
    ) -> Result<Given> {
        let args =
            vec![required(ewkb, argument)?.into(), topology.srid.into(), topology.tolerance.length().into()];
        let mut rows =
            topology.rows("SELECT * FROM eabnof._coordinates($1::@postgis@.geometry, $2, $3)", args, |row| {
                if let Some(fault) = row.nullable::<String>(3) {
                    return Err(unusable(argument, &fault, hint));
                }
                let points = row.nullable::<Vec<f64>>(2).unwrap_or_default().as_chunks().0.to_vec();
                Ok(Given { argument, hint, dimension: row.get(0), has_z: row.get(1), points })
            });
        rows.remove(0)
    }

    pub fn refusal(&self, reason: &str) -> Error {
        Error::argument(format!("{} {reason}", self.argument), self.hint)
    }

    pub fn point(&self) -> Result<[f64; 3]> {
        match self.points[..] {
            [point] if self.has_z => Ok(point),
            [_] => Err(self.refusal("has no Z")),
            _ => Err(self.refusal("is not a point")),
        }
    }

    /// That of a point, in plan and on the grid.
    pub fn place(&self) -> Result<Point> {
        match self.points[..] {
            [point] => Ok(Point3::nearest(point).plan()),
            _ => Err(self.refusal("is not a point")),
        }
    }

    /// That of a polygon, with the front from which it is anticlockwise; or the upright one through a
    /// straight line, with the front on its right.
    pub fn plane(&self, topology: &Topology) -> Result<Plane> {
        let (Some(&first), Some(&last), 1..) = (self.points.first(), self.points.last(), self.dimension)
        else {
            return Err(self.refusal("is neither a polygon nor a line"));
        };
        let offset = |point: [f64; 3]| Vector([0, 1, 2].map(|i| point[i] - first[i]));
        let normal = match self.dimension {
            1 => Vector([last[1] - first[1], first[0] - last[0], 0.0]),
            _ if !self.has_z => return Err(self.refusal("is a polygon with no Z")),
            _ => self
                .points
                .windows(2)
                .fold(Vector([0.0; 3]), |sum, side| sum + offset(side[0]).cross(offset(side[1]))),
        };
        let tolerance = topology.tolerance.length();
        let plane =
            Plane::new(first, normal.0).filter(|_| normal.norm() > tolerance.powi(self.dimension.min(2)));
        let plane = plane.ok_or_else(|| {
            self.refusal(if self.dimension == 1 { "ends where it starts" } else { "has no area" })
        })?;
        let farthest = self.points.iter().map(|&point| plane.distance(point).abs()).fold(0.0, f64::max);
        if farthest > 2.0 * tolerance {
            return Err(self.refusal(&format!("is bent: a corner lies {farthest:.4} off its plane")));
        }
        Ok(plane)
    }
}

/// The polygons of a footprint, at one height.
pub fn footprint(topology: &Topology, ewkb: Option<&[u8]>, z: f64) -> Result<Vec<Polygon3>> {
    let source =
        format!("eabnof._footprint($1::@postgis@.geometry, $2, $3, {COORDINATE_LIMIT}::float8, false)");
    prepared(topology, ewkb, "footprint", &source, "Give a valid polygon.")
        .map(|bytes| wkb::read_level(&bytes, z))
}

/// The polygons of a geometry in space.
pub fn polygons(topology: &Topology, ewkb: Option<&[u8]>, argument: &str) -> Result<Vec<Polygon3>> {
    let source = "eabnof._in_space($1::@postgis@.geometry, $2, $3, false)";
    Ok(wkb::read_polygons(&prepared(topology, ewkb, argument, source, "Give a PolygonZ.")?, &Cancellable)?)
}

/// The WKB that a function for source rows makes of an argument.
fn prepared(
    topology: &Topology,
    ewkb: Option<&[u8]>,
    argument: &str,
    source: &str,
    hint: &str,
) -> Result<Vec<u8>> {
    let args =
        vec![required(ewkb, argument)?.into(), topology.srid.into(), topology.tolerance.length().into()];
    let read = |row: Row| row.nullable(0).ok_or_else(|| unusable(argument, &row.get::<String>(1), hint));
    topology.rows(&format!("SELECT wkb, fault FROM {source}"), args, read).remove(0)
}
