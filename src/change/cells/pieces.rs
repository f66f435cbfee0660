//! Reads stored faces and labels, and where the stored cells and their problems are.

use super::names::OF_STEMS;
use crate::change::input::damaged;
use crate::db::Args;
use crate::error::Result;
use crate::problem::{OF_CELLS, RowName};
use crate::progress::Cancellable;
use crate::source::Source;
use crate::store::tables::{INPUT_BODY, Table};
use crate::store::{IN_BOXES, Topology, box_args};
use eabnof_formats::wkb::{self, Unreadable};
use eabnof_kernel::{Bounds, Point, Point3, Polygon3, Tolerance, influence};
use std::collections::BTreeSet;

/// A face or a label, and the row that brings it.
pub struct Piece<T> {
    pub row: RowName,
    pub shape: T,
}

/// That of a face or of a label.
pub trait Shape: Ord + Sized {
    fn read(wkb: &[u8]) -> std::result::Result<Vec<Self>, Unreadable>;

    /// Where it has an effect, in plan.
    fn influence(&self, tolerance: Tolerance) -> Option<Bounds>;
}

/// Some of the rows of a source.
#[derive(Clone, Copy)]
pub enum Filter<'a> {
    All,
    Ids(&'a [i64]),
    /// Those whose boxes meet one of these, and perhaps others that come close.
    Boxes(&'a [Bounds]),
    Units(&'a BTreeSet<String>),
    Stems(&'a BTreeSet<String>),
}

/// A state of a stored row.
pub struct Version {
    pub id: i64,
    pub ctid: String,
}

/// A stored cell, or a stored problem of cells.
pub struct Product {
    pub version: Version,
    pub unit: Option<String>,
    /// A point in the influence of a face or a label that it was made from.
    pub place: Option<Point>,
}

impl Shape for Polygon3 {
    fn read(wkb: &[u8]) -> std::result::Result<Vec<Self>, Unreadable> {
        wkb::read_polygons(wkb, &Cancellable)
    }

    fn influence(&self, tolerance: Tolerance) -> Option<Bounds> {
        Bounds::around(self.corners().map(Point3::plan)).map(|bounds| influence(bounds, tolerance))
    }
}

impl Shape for Point3 {
    fn read(wkb: &[u8]) -> std::result::Result<Vec<Self>, Unreadable> {
        wkb::read_points(wkb)
    }

    fn influence(&self, _: Tolerance) -> Option<Bounds> {
        Some(Bounds::at(self.plan()))
    }
}

impl Filter<'_> {
    /// `None` if no row can meet it.
    fn condition(self, sources: Vec<i64>) -> Option<(String, Args<'static>)> {
        let texts = |names: &BTreeSet<String>| vec![Vec::from_iter(names.iter().map(String::as_str)).into()];
        let (condition, mut args): (_, Args) = match self {
            Filter::All => return Some(("source_id = ANY ($1)".into(), vec![sources.into()])),
            Filter::Ids([]) | Filter::Boxes([]) => return None,
            Filter::Units(names) | Filter::Stems(names) if names.is_empty() => return None,
            Filter::Ids(ids) => ("id = ANY ($1)", vec![ids.to_vec().into()]),
            Filter::Boxes(boxes) => (IN_BOXES, box_args(boxes)),
            Filter::Units(units) => ("unit = ANY ($1)", texts(units)),
            Filter::Stems(stems) => (OF_STEMS, texts(stems)),
        };
        args.push(sources.into());
        // The sum keeps the planner from the index on the source, which would lead through all its rows.
        Some((format!("{condition} AND source_id + 0 = ANY ($2)"), args))
    }
}

/// The pieces of the rows that pass a filter and are wanted.
pub fn read<T: Shape>(
    topology: &Topology,
    source: &Source,
    filter: Filter,
    mut is_wanted: impl FnMut(Version) -> bool,
) -> Result<Vec<Piece<T>>> {
    let Some((condition, args)) = filter.condition(vec![source.id]) else { return Ok(Vec::new()) };
    let table = source.kind.table().name;
    let sql = format!(
        "SELECT id, ctid::text, source_key, unit, @postgis@.ST_AsBinary(geom, 'NDR'::text) FROM @topology@.{table} WHERE {condition}"
    );
    let mut pieces = Vec::new();
    let rows = topology.db.stream(&topology.sql(&sql), args, |row| {
        let id = row.get(0);
        if is_wanted(Version { id, ctid: row.get(1) }) {
            let shapes = T::read(&row.get::<Vec<u8>>(4)).map_err(|_| damaged(topology, table, id))?;
            let row = source.row(row.get(2), row.nullable(3));
            pieces.extend(shapes.into_iter().map(|shape| Piece { row: row.clone(), shape }));
        }
        Ok(())
    });
    Vec::from_iter(rows).into_iter().collect::<Result<()>>()?;
    Ok(pieces)
}

/// By unit, and then in an order that depends on their content alone.
pub fn sort<T: Shape>(pieces: &mut [Piece<T>]) {
    pieces.sort_unstable_by(|a, b| {
        (&a.row.unit, &a.row.key, &a.shape).cmp(&(&b.row.unit, &b.row.key, &b.shape))
    });
}

/// The cells in `input_body`, or their problems in `input_rejected`, that some sources have.
pub fn products(topology: &Topology, table: &Table, sources: Vec<i64>, filter: Filter) -> Vec<Product> {
    let Some((condition, args)) = filter.condition(sources) else { return Vec::new() };
    let (place, is_product) = match table.name == INPUT_BODY.name {
        true => {
            ("@postgis@.ST_PointN(@postgis@.ST_ExteriorRing(@postgis@.ST_GeometryN(geom, 1)), 1)", "true")
        }
        false => ("geom", OF_CELLS),
    };
    let sql = format!(
        "SELECT id, ctid::text, unit, @postgis@.ST_AsBinary({place}, 'NDR'::text) FROM {} WHERE {condition} AND {is_product}",
        table.sql_name()
    );
    topology.rows(&sql, args, |row| {
        let place = row.nullable::<Vec<u8>>(3).and_then(|wkb| wkb::read_point(&wkb));
        Product {
            version: Version { id: row.get(0), ctid: row.get(1) },
            unit: row.nullable(2),
            place: place.map(|place| Point3::nearest(place).plan()),
        }
    })
}
