//! `locate` and `section`.

use super::dispatch;
use super::history;
use crate::db::Row;
use crate::error::{Error, Result, required};
use crate::limits::check_height;
use crate::progress::{Cancellable, quiet_job};
use crate::source::given::Given;
use crate::store::chunks::{ChunkSet, with_extents_only};
use crate::store::{Figure, Topology};
use eabnof_formats::wkb;
use eabnof_kernel::{Plane, Point3, Polygon3, Section, figure, holds};
use pgrx::prelude::*;

/// What [`Shape::read`] takes, after an id.
const COLUMNS: &str = "level, name, @postgis@.ST_AsBinary(geom, 'NDR'::text)";

/// That a unit reaches from below height $1 to above $2.
const AT_HEIGHT: &str = "coalesce(z_min <= $1, true) AND coalesce(z_max >= $2, true)";

struct Shape {
    id: i64,
    level: String,
    name: String,
    faces: Vec<Polygon3>,
}

impl Shape {
    fn read(topology: &Topology, row: &Row) -> Result<Shape> {
        let id = row.get(0);
        let faces =
            wkb::read_shape(&row.get::<Vec<u8>>(3), &Cancellable).map_err(|cause| Error::Damaged {
                message: format!("unit {id} of topology {} cannot be read: {cause}", topology.schema),
                hint: "Call eabnof.rebuild.",
            })?;
        Ok(Shape { id, level: row.get(1), name: row.get(2), faces })
    }

    /// No skin has just one face, so that is the extent of a large one. Whoever has read it from a view may know its chunks.
    fn holds(&self, topology: &Topology, point: Point3) -> Result<bool> {
        if self.faces.len() > 1 {
            return Ok(holds(&self.faces, point));
        }
        let set = ChunkSet { figure: Figure::Skin, owner: self.id, cell_bits: 0 };
        let pieces = topology.as_owner(|| set.read(topology, None)).filter(|pieces| !pieces.is_empty());
        pieces.map(|pieces| figure::holds(pieces, point)).ok_or_else(|| Error::Damaged {
            message: format!("the chunks of unit {} of topology {} cannot be read", self.id, topology.schema),
            hint: "Call eabnof.rebuild.",
        })
    }
}

#[pg_extern(sql = false)]
fn locate(
    topology: Option<&str>,
    point: Option<&[u8]>,
    at: Option<TimestampWithTimeZone>,
    call: pg_sys::FunctionCallInfo,
) -> TableIterator<'static, (name!(id, i64), name!(level, String), name!(name, String))> {
    dispatch::reading(call, || {
        let topology = Topology::open(topology)?;
        let given = Given::read(&topology, point, "point", "Give a PointZ, such as ST_MakePoint(x, y, z).")?;
        let point = Point3::nearest(given.point()?);
        let z = point.lengths()[2];
        let mut args = vec![z.into(), z.into(), wkb::point(point.plan()).into()];
        let units = match at {
            Some(at) => {
                history::prepare(&topology)?;
                args.push(at.into());
                format!(
                    "unit_id, {COLUMNS} FROM @topology@.unit_version WHERE tstzrange(began, ended) @> $4 AND"
                )
            }
            None => format!("id, {COLUMNS} FROM @topology@.unit_3d WHERE"),
        };
        let sql =
            format!("SELECT {units} {AT_HEIGHT} AND geom OPERATOR(@postgis@.&&) $3::@postgis@.geometry");
        let read = || topology.rows(&sql, args, |row| Shape::read(&topology, &row));
        let mut found = topology.db.as_of_statement(|| {
            // A street need not be put together to find a point in it.
            let near = if at.is_none() { with_extents_only(read) } else { read() };
            let held = near
                .into_iter()
                .map(|shape| shape.and_then(|it| Ok(it.holds(&topology, point)?.then_some(it))));
            held.filter_map(Result::transpose).collect::<Result<Vec<_>>>()
        })?;
        found.sort_by(|a, b| (&a.level, &a.name).cmp(&(&b.level, &b.name)));
        Ok(TableIterator::new(found.into_iter().map(|shape| (shape.id, shape.level, shape.name))))
    })
}

#[expect(clippy::type_complexity, reason = "these are the columns of the SQL function")]
#[pg_extern(sql = false)]
fn section(
    topology: Option<&str>,
    plane: Option<&[u8]>,
    z: Option<f64>,
    level: Option<&str>,
    call: pg_sys::FunctionCallInfo,
) -> TableIterator<
    'static,
    (
        name!(id, i64),
        name!(level, String),
        name!(name, String),
        name!(area, Option<f64>),
        name!(wkb, Vec<u8>),
        name!(srid, i32),
    ),
> {
    dispatch::reading(call, || {
        let topology = Topology::open(topology)?;
        let plane = match plane {
            Some(_) => Given::read(&topology, plane, "plane", "Give a flat PolygonZ, or a straight line.")?
                .plane(&topology)?,
            None => level_plane(required(z, "the plane or z")?)?,
        };
        // An uneven floor counts as in the plane as far off as snapping can move it.
        let slack = 2.0 * topology.tolerance.length();
        let [low, high] = z.map_or([f64::INFINITY, f64::NEG_INFINITY], |z| [z + slack, z - slack]);
        let sql = format!(
            "SELECT id, {COLUMNS} FROM @topology@.unit_3d WHERE {AT_HEIGHT} AND geom IS NOT NULL AND coalesce(level = $3, true)"
        );
        let cut = |row: Row| -> Result<_> {
            let Shape { id, level, name, faces } = Shape::read(&topology, &row)?;
            let section = eabnof_kernel::section(&faces, plane, quiet_job(topology.tolerance.length())?)?;
            Ok(section.map(|Section { polygons, area }| {
                (id, level, name, area, wkb::polygons(&polygons), topology.srid)
            }))
        };
        let args = vec![low.into(), high.into(), level.into()];
        let rows = topology.db.as_of_statement(|| {
            Vec::from_iter(topology.db.stream(&topology.sql(&sql), args, cut).filter_map(Result::transpose))
        });
        let mut rows = rows.into_iter().collect::<Result<Vec<_>>>()?;
        rows.sort_by(|a, b| (&a.1, &a.2).cmp(&(&b.1, &b.2)));
        Ok(TableIterator::new(rows))
    })
}

fn level_plane(z: f64) -> Result<Plane> {
    Ok(Plane::new([0.0, 0.0, check_height("z", z)?], [0.0, 0.0, 1.0]).expect("the height is in range"))
}
