//! Builds and runs the query that reads a source.

use super::columns::{Column, Columns, Mapping};
use super::heights::{Given, Upper};
use super::row::RawRow;
use crate::db::Db;
use crate::error::{Error, Result};
use crate::store::Topology;
use eabnof_kernel::COORDINATE_LIMIT;
use pgrx::pg_sys::Oid;

pub struct Reader {
    pub relation: Oid,
    /// With its schema, and quoted where SQL needs that.
    pub name: String,
    pub bare_name: String,
    /// Empty if it has no primary key.
    pub key_name: String,
    /// With the geometry column filled in.
    pub mapping: Mapping,
    db: Db,
    query: String,
    bottom_is_array: bool,
    upper_is_array: bool,
}

impl Reader {
    pub fn new(topology: &Topology, relation: Oid, mut mapping: Mapping) -> Result<Reader> {
        let db = &topology.db;
        let (name, bare_name) = Reader::names(db, relation).ok_or_else(|| {
            Error::argument("source is not a table or a view", "Name a table or a view of footprints.")
        })?;
        let columns = Columns::of(db, relation, &name);

        let geom = columns.geometry(mapping.geom.as_deref())?;
        let upper = match (&mapping.top, &mapping.height) {
            (Some(top), None) => columns.height("top", top)?,
            (None, Some(height)) => columns.height("height", height)?,
            _ => {
                return Err(Error::argument(
                    "give either top or height",
                    "Each takes the name of a column: top => 'z1'.",
                ));
            }
        };
        let bottom = mapping.bottom.as_deref().map(|bottom| columns.height("bottom", bottom)).transpose()?;
        let unit = mapping.unit.as_deref().map(|unit| columns.unit(unit)).transpose()?;
        let key: Vec<String> = columns.primary_key().into_iter().map(Column::quoted).collect();
        let (key_name, key) = match &key[..] {
            [] => (String::new(), "pg_catalog.row_number() OVER ()".into()),
            [only] => (only.clone(), format!("s.{only}")),
            several => (format!("({})", several.join(", ")), format!("ROW(s.{})", several.join(", s."))),
        };

        let query = format!(
            "SELECT ({key})::pg_catalog.text, ({unit})::pg_catalog.text, {bottom}, {upper}, f.*
             FROM {name} s, eabnof._footprint(s.{geom}::{postgis}.geometry, $1, $2, $3, $4) f",
            unit = unit.map_or(key.clone(), |unit| format!("s.{}", unit.quoted())),
            bottom = bottom.map_or("NULL::pg_catalog.text[]".into(), as_texts),
            upper = as_texts(upper),
            geom = geom.quoted(),
            postgis = db.postgis,
        );
        let (bottom_is_array, upper_is_array) =
            (bottom.is_some_and(|bottom| bottom.is_array), upper.is_array);
        mapping.geom = Some(geom.name.clone());
        let db = db.on_callers_path();
        Ok(Reader {
            relation,
            name,
            bare_name,
            key_name,
            mapping,
            db,
            query,
            bottom_is_array,
            upper_is_array,
        })
    }

    /// The full and the bare name of a table or a view.
    pub fn names(db: &Db, relation: Oid) -> Option<(String, String)> {
        db.first(include_str!("../../sql/queries/relation.sql"), vec![relation.into()], |row| {
            (row.get(0), row.get(1))
        })
    }

    pub fn rows(&self, topology: &Topology) -> impl Iterator<Item = RawRow> {
        let (tolerance, wants_z) = (topology.tolerance.length(), self.mapping.bottom.is_none());
        let args = vec![topology.srid.into(), tolerance.into(), COORDINATE_LIMIT.into(), wants_z.into()];
        let upper = if self.mapping.top.is_some() { Upper::Top } else { Upper::Height };
        self.db.stream(&self.query, args, move |row| {
            let lowest_z = || vec![Some(row.nullable::<f64>(5).unwrap_or(0.0).to_string())];
            let bottom_name = if wants_z { "the lowest Z" } else { "bottom" };
            RawRow {
                key: row.get(0),
                unit: row.nullable(1),
                bottom: Given {
                    name: bottom_name,
                    texts: row.nullable(2).unwrap_or_else(lowest_z),
                    is_array: self.bottom_is_array,
                },
                upper: (
                    upper,
                    Given { name: upper.name(), texts: row.get(3), is_array: self.upper_is_array },
                ),
                wkb: row.nullable(4).ok_or_else(|| row.get(6)),
                is_past_limit: row.get(7),
                place: row.nullable(8).zip(row.nullable(9)),
            }
        })
    }
}

/// A height column, scalar or array, as a flat array of text that is never NULL.
fn as_texts(column: &Column) -> String {
    match column.is_array {
        true => format!("ARRAY(SELECT pg_catalog.unnest(s.{})::pg_catalog.text)", column.quoted()),
        false => format!("ARRAY[s.{}::pg_catalog.text]", column.quoted()),
    }
}
