//! Makes a table hold the rows that it is given, by writing only those that differ; or says how they differ.

use super::Topology;
use super::tables::Table;
use super::value::{Type, Value};
use crate::db::{CHUNK, Row};
use eabnof_kernel::Watcher;

/// A chunk is cut short at this many bytes, far below the largest array that PostgreSQL takes.
const CHUNK_BYTES: usize = 16 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Write,
    Check,
}

/// All that is remembered of a stored row.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Stored {
    key: u128,
    rest: u128,
    id: i64,
    is_claimed: bool,
}

/// A row that is not as it should be. Its values are in the order of [`Table::columns`].
pub enum Difference {
    Missing(Vec<Value>),
    Changed(i64, Vec<Value>),
    Surplus(i64),
}

pub struct Sync<'a> {
    topology: &'a Topology,
    table: &'static Table,
    mode: Mode,
    /// In order.
    stored: Vec<Stored>,
    /// Under [`Mode::Check`].
    differences: Vec<Difference>,
    /// How many rows it has been given.
    pub count: i64,
}

impl<'a> Sync<'a> {
    /// Takes charge of the rows that meet `condition`, which holds no text of a user's.
    pub fn open(topology: &'a Topology, table: &'static Table, condition: &str, mode: Mode) -> Self {
        let mut sync = Sync { topology, table, mode, stored: Vec::new(), differences: Vec::new(), count: 0 };
        let rows = topology.db.stream(&sync.select(condition), vec![], |row| {
            topology.progress.pulse();
            let values = read(table, &row);
            let (key, rest) = values.split_at(table.key.len());
            Stored {
                key: Value::digest(key),
                rest: Value::digest(rest),
                id: row.get(values.len()),
                is_claimed: false,
            }
        });
        sync.stored = rows.collect();
        sync.stored.sort_unstable();
        sync
    }

    /// Returns the id of each row. A check gives 0 for a row that is missing.
    pub fn put(&mut self, rows: impl IntoIterator<Item = Vec<Value>>) -> Vec<i64> {
        let mut rows = rows.into_iter().peekable();
        let mut ids = Vec::new();
        while rows.peek().is_some() {
            let (mut missing, mut changed, mut bytes) = (Vec::new(), Vec::new(), 0);
            let first = ids.len();
            for row in rows.by_ref().take(CHUNK) {
                self.topology.progress.pulse();
                bytes += row.iter().map(Value::size).sum::<usize>();
                let claimed = self.claim(&row);
                ids.push(claimed.map(|(id, _)| id));
                match claimed {
                    None => missing.push(row),
                    Some((id, false)) => changed.push((id, row)),
                    Some((_, true)) => {}
                }
                if bytes > CHUNK_BYTES {
                    break;
                }
            }
            if self.mode == Mode::Write {
                self.update(&changed);
                let mut new_ids = self.insert(missing).into_iter();
                ids[first..].iter_mut().filter(|id| id.is_none()).for_each(|id| *id = new_ids.next());
            } else {
                self.differences.extend(missing.into_iter().map(Difference::Missing));
                self.differences.extend(changed.into_iter().map(|(id, row)| Difference::Changed(id, row)));
            }
        }
        self.count += ids.len() as i64;
        ids.into_iter().map(Option::unwrap_or_default).collect()
    }

    /// Deletes the rows that it was not given. A check returns all that it would have written.
    pub fn finish(&mut self) -> Vec<Difference> {
        let mut surplus: Vec<i64> =
            self.stored.drain(..).filter(|row| !row.is_claimed).map(|row| row.id).collect();
        surplus.sort_unstable();
        if self.mode == Mode::Check {
            return self.differences.drain(..).chain(surplus.into_iter().map(Difference::Surplus)).collect();
        }
        for ids in surplus.chunks(CHUNK) {
            self.topology.db.execute(&format!("DELETE FROM {} WHERE id = ANY ($1)", self.name()), || {
                vec![ids.to_vec().into()]
            });
        }
        Vec::new()
    }

    /// The values that a row has in the table, if it is still there.
    pub fn stored_row(&self, id: i64) -> Option<Vec<Value>> {
        self.topology.db.first(&self.select("id = $1"), vec![id.into()], |row| read(self.table, &row))
    }

    pub fn table(&self) -> &'static Table {
        self.table
    }

    /// The id of an unclaimed row with this key, and whether it is the same in all else too.
    fn claim(&mut self, row: &[Value]) -> Option<(i64, bool)> {
        if self.stored.is_empty() {
            return None;
        }
        let (key, rest) = row.split_at(self.table.key.len());
        let (key, rest) = (Value::digest(key), Value::digest(rest));
        let unclaimed_from = |least: u128| {
            let start = self.stored.partition_point(|stored| (stored.key, stored.rest) < (key, least));
            (start..self.stored.len())
                .take_while(|&i| self.stored[i].key == key)
                .find(|&i| !self.stored[i].is_claimed)
        };
        let found = unclaimed_from(rest).or_else(|| unclaimed_from(0))?;
        let stored = &mut self.stored[found];
        stored.is_claimed = true;
        Some((stored.id, stored.rest == rest))
    }

    fn name(&self) -> String {
        format!("{}.{}", self.topology.schema, self.table.name)
    }

    fn select(&self, condition: &str) -> String {
        let columns = self.list(|name, kind| kind.selected(name));
        format!("SELECT {columns}, id FROM {} WHERE {condition}", self.name())
    }

    fn list(&self, item: impl Fn(&str, Type) -> String) -> String {
        self.table.columns().map(|(name, kind)| item(name, kind)).collect::<Vec<_>>().join(", ")
    }

    fn insert(&self, rows: Vec<Vec<Value>>) -> Vec<i64> {
        if rows.is_empty() {
            return Vec::new();
        }
        let sql = "SELECT ARRAY(SELECT nextval(s) FROM CAST (pg_get_serial_sequence($1, 'id') AS regclass) s, generate_series(1, $2))";
        let args = vec![self.name().into(), (rows.len() as i64).into()];
        let ids: Vec<i64> = self.topology.db.first(sql, args, |row| row.get(0)).unwrap_or_default();
        let (names, values) = (self.list(|name, _| name.into()), self.list(|name, kind| kind.stored(name)));
        let statement =
            |given| format!("INSERT INTO {} (id, {names}) SELECT id, {values} FROM {given}", self.name());
        self.write(statement, &Vec::from_iter(ids.iter().copied().zip(rows)));
        ids
    }

    fn update(&self, rows: &[(i64, Vec<Value>)]) {
        let settings = self.list(|name, kind| format!("{name} = {}", kind.stored(&format!("given.{name}"))));
        self.write(
            |given| format!("UPDATE {} t SET {settings} FROM {given} WHERE t.id = given.id", self.name()),
            rows,
        );
    }

    /// Runs a statement on a relation `given`, which it is passed, that holds `rows`.
    fn write(&self, statement: impl Fn(String) -> String, rows: &[(i64, Vec<Value>)]) {
        if rows.is_empty() {
            return;
        }
        // In the select list, unnest yields rows as they are needed; in FROM, it stores them first.
        let columns =
            self.table.columns().enumerate().map(|(i, (name, _))| format!(", unnest(${}) AS {name}", i + 2));
        let given = format!("(SELECT unnest($1) AS id{}) given", columns.collect::<String>());
        self.topology.db.execute(&statement(given), || {
            let columns = self
                .table
                .columns()
                .enumerate()
                .map(|(i, (_, kind))| kind.argument(rows.iter().map(|row| &row.1[i])));
            std::iter::once(Vec::from_iter(rows.iter().map(|row| row.0)).into()).chain(columns).collect()
        });
    }
}

fn read(table: &Table, row: &Row) -> Vec<Value> {
    table.columns().enumerate().map(|(i, (_, kind))| kind.read(row, i)).collect()
}
