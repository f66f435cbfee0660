//! Writes the rows of a user's table, as the caller, so that its privileges, policies and triggers all hold.

use crate::db::{Args, Db, QueryMode, Row, caught};
use crate::error::{Error, Result};
use crate::source::{Place, Reader};
use crate::store::Topology;
use pgrx::PgSqlErrorCode::*;
use pgrx::spi::quote_identifier;
use std::collections::{BTreeMap, BTreeSet};

/// The text of some columns.
pub type Values = BTreeMap<String, Option<String>>;

pub struct Table {
    db: Db,
    pub name: String,
    columns: Vec<Column>,
}

/// See `copied_columns.sql`.
pub struct Column {
    name: String,
    default: Option<String>,
    counts_up: bool,
    is_surrogate: bool,
    is_integer: bool,
    pub is_unique: bool,
    pub takes_any_type: bool,
}

impl Table {
    /// `unit` is the column that names the units.
    pub fn new(topology: &Topology, reader: &Reader, unit: &str) -> Table {
        let args = vec![reader.relation.into(), unit.into()];
        let columns =
            topology.rows(include_str!("../../sql/queries/copied_columns.sql"), args, |row| Column {
                name: row.get(0),
                default: row.nullable(1),
                counts_up: row.get(2),
                is_surrogate: row.get(3),
                is_integer: row.get(4),
                is_unique: row.get(5),
                takes_any_type: row.get(6),
            });
        Table { db: topology.db.under(QueryMode::View), name: reader.name.clone(), columns }
    }

    /// `None` for a generated one.
    pub fn column(&self, name: &str) -> Option<&Column> {
        self.columns.iter().find(|column| column.name == name)
    }

    /// The columns that a copy of a row takes over.
    pub fn copied(&self) -> impl Iterator<Item = &str> {
        self.columns
            .iter()
            .filter(|column| !column.counts_up && !column.is_surrogate)
            .map(|column| column.name.as_str())
    }

    /// Evaluates a select list on the row `s`. Its arguments are numbered from 3.
    pub fn select<T>(&self, place: &Place, list: &str, args: Args, read: impl FnMut(Row) -> T) -> Vec<T> {
        let sql = format!("SELECT {list} FROM {} s WHERE {}", self.name, Place::condition(1));
        self.db.rows(&sql, place.args().into_iter().chain(args).collect(), read)
    }

    pub fn values(&self, place: &Place, columns: &[&str]) -> Values {
        let list = Vec::from_iter(
            columns.iter().map(|column| format!("s.{}::pg_catalog.text", quote_identifier(column))),
        );
        let rows = self.select(place, &list.join(", "), vec![], |row| {
            Values::from_iter(columns.iter().enumerate().map(|(i, &column)| (column.into(), row.nullable(i))))
        });
        rows.into_iter().next().unwrap_or_default()
    }

    pub fn delete(&self, places: &[&Place]) -> Result<()> {
        let sql = format!(
            "DELETE FROM {} s USING {GIVEN} WHERE {AT_GIVEN} RETURNING s.tableoid, s.ctid::pg_catalog.text",
            self.name
        );
        self.write(&sql, places.len(), || Place::arrays(places.iter().copied()), |_| ()).map(|_| ())
    }

    /// In one statement. Returns where each row is now.
    pub fn update(&self, rows: &[(&Place, &Values)]) -> Result<Vec<Place>> {
        let columns = BTreeSet::from_iter(rows.iter().flat_map(|row| row.1.keys()).map(quote_identifier));
        let columns = Vec::from_iter(columns).join(", ");
        let sql = format!(
            "UPDATE {} s SET ({columns}) = (SELECT {columns} FROM pg_catalog.jsonb_populate_record(s.*, $3[g.number]::pg_catalog.jsonb) r)
             FROM {GIVEN} WHERE {AT_GIVEN} RETURNING s.tableoid, s.ctid::pg_catalog.text, g.number",
            self.name
        );
        let args = || {
            let values = Vec::from_iter(rows.iter().map(|row| json(row.1)));
            Place::arrays(rows.iter().map(|row| row.0)).into_iter().chain([values.into()]).collect()
        };
        let places = self.write(&sql, rows.len(), args, |row| (row.get::<i64>(2), Place::read(&row)))?;
        Ok(BTreeMap::from_iter(places).into_values().collect())
    }

    /// Inserts a copy of a row, with these values and with keys of its own.
    pub fn insert(&self, model: &Place, values: &Values) -> Result<Place> {
        let given = self.columns.iter().filter_map(|column| {
            let name = quote_identifier(&column.name);
            let is_fresh = (column.counts_up || column.is_surrogate) && !values.contains_key(&column.name);
            Some((if is_fresh { self.fresh(column)? } else { format!("r.{name}") }, name))
        });
        let (expressions, names): (Vec<_>, Vec<_>) = given.unzip();
        let sql = format!(
            "INSERT INTO {table} AS new ({}) OVERRIDING SYSTEM VALUE
             SELECT {} FROM {table} s, pg_catalog.jsonb_populate_record(s.*, $3::pg_catalog.jsonb) r WHERE {}
             RETURNING new.tableoid, new.ctid::pg_catalog.text",
            names.join(", "),
            expressions.join(", "),
            Place::condition(1),
            table = self.name,
        );
        let args = || model.args().into_iter().chain([json(values).into()]).collect();
        Ok(self.write(&sql, 1, args, |row| Place::read(&row))?.remove(0))
    }

    /// A new value for a key; `None` to leave it to its default. A sequence is often behind the rows that were imported.
    fn fresh(&self, column: &Column) -> Option<String> {
        let (table, name) = (&self.name, quote_identifier(&column.name));
        let next = format!("(SELECT pg_catalog.max(k.{name}) + 1 FROM {table} k)");
        match &column.default {
            Some(default) if column.is_integer && column.is_surrogate => Some(format!(
                "(SELECT CASE WHEN EXISTS (SELECT FROM {table} k WHERE k.{name} = d.value) THEN {next} ELSE d.value END
                  FROM (SELECT {default} AS value OFFSET 0) d)"
            )),
            None if !column.counts_up => Some(next),
            _ => None,
        }
    }

    fn write<'a, T>(
        &self,
        sql: &str,
        count: usize,
        args: impl FnOnce() -> Args<'a>,
        read: impl FnMut(Row) -> T,
    ) -> Result<Vec<T>> {
        if count == 0 {
            return Ok(Vec::new());
        }
        let codes = [
            ERRCODE_UNIQUE_VIOLATION,
            ERRCODE_INVALID_TEXT_REPRESENTATION,
            ERRCODE_STRING_DATA_RIGHT_TRUNCATION,
            ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE,
        ];
        let rows = caught(&codes, || self.db.run(sql, args, read)).map_err(|report| {
            let hint = match report.sql_error_code() {
                ERRCODE_UNIQUE_VIOLATION => "A piece copies the columns of its row, and merged rows share a name. Give the key a default that makes new values, or edit the rows yourself.",
                _ => "Give names and heights that suit its columns, or change their types.",
            };
            self.cannot_hold(report.message(), hint)
        })?;
        if rows.len() < count {
            return Err(self.cannot_hold(
                "a trigger or a policy kept a row from being written",
                "Edit its rows yourself.",
            ));
        }
        Ok(rows)
    }

    pub fn cannot_hold(&self, cause: &str, hint: &str) -> Error {
        Error::argument(format!("tracked table {} cannot hold the result: {cause}", self.name), hint)
    }
}

/// A relation and a condition that take [`Place::arrays`].
const GIVEN: &str = "ROWS FROM (pg_catalog.unnest($1), pg_catalog.unnest($2::pg_catalog.tid[])) WITH ORDINALITY g (part, place, number)";
const AT_GIVEN: &str = "s.ctid = ANY ($2::pg_catalog.tid[]) AND s.tableoid = g.part AND s.ctid = g.place";

pub fn json(values: &Values) -> String {
    serde_json::to_string(values).expect("text serialises")
}
