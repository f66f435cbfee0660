//! The statements on one table, each for many rows.

use super::binary::Buffer;
use super::tables::{Column, Table};
use super::value::{Type, Value};
use super::{Topology, ids};

/// From so many rows on, COPY is faster than INSERT.
const WORTH_COPYING: usize = 200;

/// To start a COPY costs as much as a thousand rows do.
const WAITING_BYTES: usize = 2 << 20;

/// In bytes a row. COPY parses JSON anew in each, and INSERT is given it ready-made.
const SHORT_JSON: usize = 200;

pub struct Writer<'a> {
    topology: &'a Topology,
    table: &'static Table,
    /// Once it is known whether the table can be copied into.
    buffer: Option<Option<Buffer>>,
    /// Whether new rows may wait until [`Writer::flush`].
    pub may_wait: bool,
}

impl<'a> Writer<'a> {
    pub fn new(topology: &'a Topology, table: &'static Table) -> Self {
        Writer { topology, table, buffer: None, may_wait: false }
    }

    /// Gives the columns of the table, and then the id.
    pub fn select(&self, condition: &str) -> String {
        let columns = self.list(|name, kind| kind.selected(name, &self.topology.db.postgis));
        format!("SELECT {columns}, id FROM {} WHERE {}", self.name(), self.topology.sql(condition))
    }

    pub fn select_ids(&self) -> String {
        format!("SELECT id FROM {}", self.name())
    }

    /// Returns the id of each row.
    pub fn insert(&mut self, rows: Vec<Vec<Value>>) -> Vec<i64> {
        if rows.is_empty() {
            return Vec::new();
        }
        let (topology, ids) = (self.topology, ids::allot(self.topology, self.table, &rows));
        let rows = Vec::from_iter(ids.iter().copied().zip(rows));
        if self.is_worth_copying(&rows)
            && let Some(buffer) = self.buffer.get_or_insert_with(|| Buffer::of(topology, self.table))
        {
            buffer.add(&rows);
            if !self.may_wait || buffer.bytes() > WAITING_BYTES {
                buffer.flush(&topology.db);
            }
            return ids;
        }
        let (names, values) = (
            self.list(|name, _| name.into()),
            self.list(|name, kind| kind.stored(name, &topology.db.postgis)),
        );
        let statement =
            |given| format!("INSERT INTO {} (id, {names}) SELECT id, {values} FROM {given}", self.name());
        self.write(statement, &rows, 0);
        ids
    }

    pub fn flush(&mut self) {
        self.buffer.iter_mut().flatten().for_each(|buffer| buffer.flush(&self.topology.db));
    }

    /// The key is as it is stored, and is left alone.
    pub fn update(&self, rows: &[(i64, Vec<Value>)]) {
        let setting = |&(name, kind): &Column| {
            format!("{name} = {}", kind.stored(&format!("given.{name}"), &self.topology.db.postgis))
        };
        let statement = |given| {
            let settings = Vec::from_iter(self.table.rest.iter().map(setting)).join(", ");
            format!("UPDATE {} t SET {settings} FROM {given} WHERE t.id = given.id", self.name())
        };
        self.write(statement, rows, self.table.key.len());
    }

    pub fn delete(&self, ids: Vec<i64>) {
        ids::retire(self.topology, self.table, &ids);
        self.topology
            .db
            .execute(&format!("DELETE FROM {} WHERE id = ANY ($1)", self.name()), || vec![ids.into()]);
    }

    fn is_worth_copying(&self, rows: &[(i64, Vec<Value>)]) -> bool {
        let json = self.table.columns().position(|(_, kind)| kind == Type::Json);
        let bytes = json.map_or(0, |json| rows.iter().map(|row| row.1[json].size()).sum());
        (self.may_wait || rows.len() >= WORTH_COPYING) && bytes <= SHORT_JSON * rows.len()
    }

    fn name(&self) -> String {
        format!("{}.{}", self.topology.schema, self.table.name)
    }

    fn list(&self, item: impl Fn(&str, Type) -> String) -> String {
        self.table.columns().map(|(name, kind)| item(name, kind)).collect::<Vec<_>>().join(", ")
    }

    /// Runs a statement on a relation `given`, which it is passed, that holds `rows` from column `first` on.
    fn write(&self, statement: impl Fn(String) -> String, rows: &[(i64, Vec<Value>)], first: usize) {
        if rows.is_empty() {
            return;
        }
        let columns = self.table.columns().enumerate().skip(first);
        // In the select list, unnest yields rows as they are needed; in FROM, it stores them first.
        let unnested =
            columns.clone().map(|(i, (name, _))| format!(", unnest(${}) AS {name}", i - first + 2));
        let given = format!("(SELECT unnest($1) AS id{}) given", unnested.collect::<String>());
        self.topology.db.execute(&statement(given), || {
            let arrays = columns.map(|(i, (_, kind))| kind.argument(rows.iter().map(|row| &row.1[i])));
            std::iter::once(Vec::from_iter(rows.iter().map(|row| row.0)).into()).chain(arrays).collect()
        });
    }
}
