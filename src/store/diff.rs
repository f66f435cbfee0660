//! Finds how a table differs from the rows that it should hold.

use super::ids;
use super::record::Record;
use super::tables::Table;
use super::writer::Writer;
use super::{Topology, Value};
use crate::db::{Args, CHUNK};
use eabnof_kernel::Watcher;
use roaring::RoaringTreemap;

/// A batch is cut short at this many bytes, so that its copies stay in the processor's caches.
const BATCH_BYTES: usize = 1 << 20;

/// Stands for the id of a row that a check misses.
const MISSING: i64 = 0;

/// What is done with the differences.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// They are written as they are found.
    Write,
    /// They are collected, and new rows get their ids.
    Plan,
    /// They are collected, and nothing is drawn from a sequence.
    Check,
}

/// The rows of one table to add, change and remove.
pub struct TableDelta {
    pub table: &'static Table,
    pub added: Vec<Record>,
    pub changed: Vec<Record>,
    pub removed: Vec<i64>,
}

/// All that is remembered of a stored row.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Stored {
    key: u128,
    rest: u128,
    id: i64,
    is_claimed: bool,
}

pub struct TableDiff<'a> {
    topology: &'a Topology,
    mode: Mode,
    writer: Writer<'a>,
    delta: TableDelta,
    /// In order.
    stored: Vec<Stored>,
    /// The ids of the rows that it was given, if it has charge of more rows than are in `stored`.
    kept: Option<RoaringTreemap>,
    /// The places, among the rows that it was last given, of those that were not stored just so; and whether their keys were.
    pub changes: Vec<(usize, bool)>,
}

impl TableDelta {
    pub fn new(table: &'static Table) -> TableDelta {
        TableDelta { table, added: Vec::new(), changed: Vec::new(), removed: Vec::new() }
    }
}

impl<'a> TableDiff<'a> {
    /// Takes charge of the rows that meet a condition, which holds no text of a user's.
    pub fn open(topology: &'a Topology, table: &'static Table, rows: (&str, Args), mode: Mode) -> Self {
        let mut diff = TableDiff::over(topology, table, &[], mode);
        diff.read_stored(rows);
        diff
    }

    /// Takes charge of rows that have been read.
    pub fn over(topology: &'a Topology, table: &'static Table, records: &[Record], mode: Mode) -> Self {
        let mut stored = Vec::from_iter(records.iter().map(Stored::of));
        stored.sort_unstable();
        let writer = Writer::new(topology, table);
        TableDiff {
            topology,
            mode,
            writer,
            delta: TableDelta::new(table),
            stored,
            kept: None,
            changes: Vec::new(),
        }
    }

    /// Takes charge of all rows, however many. Before each `put`, [`TableDiff::look_at`] must say where its rows may be.
    pub fn open_all(topology: &'a Topology, table: &'static Table, mode: Mode) -> Self {
        let any = topology.rows(&format!("{} ORDER BY id LIMIT 1", table.select_ids()), vec![], |_| ()).pop();
        TableDiff { kept: any.map(|()| RoaringTreemap::new()), ..TableDiff::over(topology, table, &[], mode) }
    }

    /// Whether it has charge of all rows, and there were any.
    pub fn had_rows(&self) -> bool {
        self.kept.is_some()
    }

    /// If so, compares the next rows that it is given with those that meet a condition.
    pub fn look_at<'b>(&mut self, condition: &str, args: impl FnOnce() -> Args<'b>) {
        if self.had_rows() {
            self.read_stored((condition, args()));
        }
    }

    /// Returns the id of each row. A check gives 0 for a row that is missing.
    pub fn put(&mut self, rows: impl IntoIterator<Item = Vec<Value>>) -> Vec<i64> {
        let table = self.table();
        let mut rows = rows.into_iter().peekable();
        let mut ids = Vec::new();
        self.changes.clear();
        while rows.peek().is_some() {
            // Rows that are stored just so are claimed first, or a changed twin could take the id of one.
            let mut others = Vec::new();
            let mut bytes = 0;
            for row in rows.by_ref().take(CHUNK) {
                self.topology.progress.check_cancel();
                let same = self.claim(&row, true);
                if same.is_none() {
                    bytes += row.iter().map(Value::size).sum::<usize>();
                    others.push((ids.len(), row));
                }
                ids.push(same.unwrap_or(MISSING));
                if bytes > BATCH_BYTES {
                    break;
                }
            }
            let mut missing = Vec::new();
            let mut places = Vec::new();
            for (place, values) in others {
                let known = self.claim(&values, false);
                self.changes.push((place, known.is_some()));
                if let Some(id) = known {
                    ids[place] = id;
                    self.delta.changed.push(Record { table, id, values });
                } else {
                    places.push(place);
                    missing.push(Record { table, id: MISSING, values });
                }
            }
            if self.mode != Mode::Check {
                ids::allot(self.topology, &mut missing);
            }
            places.into_iter().zip(&missing).for_each(|(place, record)| ids[place] = record.id);
            self.delta.added.extend(missing);
            self.write_if_due();
        }
        if let Some(kept) = &mut self.kept {
            kept.extend(ids.iter().copied().filter(|&id| id != MISSING).map(i64::cast_unsigned));
        }
        ids
    }

    /// The differences that have been found, and not yet written or taken.
    pub fn take(&mut self) -> TableDelta {
        let empty = TableDelta::new(self.table());
        std::mem::replace(&mut self.delta, empty)
    }

    /// The same, with the rows that it was not given among those to remove.
    pub fn finish(mut self) -> TableDelta {
        self.delta.removed = match self.kept.take() {
            Some(kept) => {
                let sql = self.topology.sql(&self.table().select_ids());
                let ids = self.topology.db.stream(&sql, vec![], |row| row.get::<i64>(0));
                ids.filter(|id| !kept.contains(id.cast_unsigned())).collect()
            }
            None => self.unclaimed().collect(),
        };
        self.delta.removed.sort_unstable();
        self.write_if_due();
        self.delta
    }

    /// The ids of the rows that [`TableDiff::finish`] would remove, of those that it was opened on.
    pub fn unclaimed(&self) -> impl Iterator<Item = i64> {
        self.stored.iter().filter(|row| !row.is_claimed).map(|row| row.id)
    }

    pub fn table(&self) -> &'static Table {
        self.delta.table
    }

    fn write_if_due(&mut self) {
        if self.mode == Mode::Write {
            let delta = self.take();
            self.writer.write(delta);
        }
    }

    /// The id of an unclaimed row with the same key and, if `exactly`, the same in all else.
    fn claim(&mut self, row: &[Value], exactly: bool) -> Option<i64> {
        if self.stored.is_empty() {
            return None;
        }
        let (key, rest) = row.split_at(self.table().key.len());
        let (key, rest) = (Value::digest(key), exactly.then(|| Value::digest(rest)));
        let start = self.stored.partition_point(|stored| (stored.key, Some(stored.rest)) < (key, rest));
        let matches = |stored: &&mut Stored| stored.key == key && rest.is_none_or(|rest| rest == stored.rest);
        let stored = self.stored[start..].iter_mut().take_while(matches).find(|stored| !stored.is_claimed)?;
        stored.is_claimed = true;
        Some(stored.id)
    }

    /// Those of them that no earlier call of `put` has kept become `stored`.
    fn read_stored(&mut self, rows: (&str, Args)) {
        let is_kept =
            |record: &Record| self.kept.as_ref().is_some_and(|kept| kept.contains(record.id.cast_unsigned()));
        let records = Record::stream(self.topology, self.table(), rows).filter(|record| !is_kept(record));
        self.stored = records.map(|record| Stored::of(&record.unpacked(self.topology))).collect();
        self.stored.sort_unstable();
    }
}

impl Stored {
    fn of(record: &Record) -> Stored {
        let (key, rest) = record.values.split_at(record.table.key.len());
        Stored { key: Value::digest(key), rest: Value::digest(rest), id: record.id, is_claimed: false }
    }
}
