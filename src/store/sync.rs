//! Makes a table hold the rows that it is given, by writing only those that differ; or says how they differ.

use super::tables::Table;
use super::writer::Writer;
use super::{Topology, Value};
use crate::db::{Args, CHUNK, Row};
use eabnof_kernel::Watcher;
use roaring::RoaringTreemap;

/// A chunk is cut short at this many bytes, so that its copies stay in the processor's caches.
const CHUNK_BYTES: usize = 1 << 20;

/// Stands for the id of a row that a check misses.
const MISSING: i64 = 0;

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
    writer: Writer<'a>,
    mode: Mode,
    /// In order.
    stored: Vec<Stored>,
    /// The ids of the rows that it was given, if it has charge of more rows than are in `stored`.
    kept: Option<RoaringTreemap>,
    /// Under [`Mode::Check`].
    differences: Vec<Difference>,
    /// How many rows it has been given.
    pub count: i64,
    /// The places, among the rows that it was last given, of those that were not stored just so.
    pub changes: Vec<usize>,
}

impl<'a> Sync<'a> {
    /// Takes charge of the rows that meet a condition, which holds no text of a user's.
    pub fn open(topology: &'a Topology, table: &'static Table, rows: (&str, Args), mode: Mode) -> Self {
        Sync::open_some(topology, table, rows, mode, |_| true)
    }

    /// The same, of those that `takes` accepts.
    pub fn open_some(
        topology: &'a Topology,
        table: &'static Table,
        rows: (&str, Args),
        mode: Mode,
        takes: impl FnMut(&[Value]) -> bool,
    ) -> Self {
        let mut sync = Sync::new(topology, table, mode);
        sync.read_stored(rows, takes);
        sync
    }

    /// Takes charge of all rows, however many. Before each `put`, [`Sync::look_at`] must say where its rows may be.
    /// New rows need not be in the table before [`Sync::finish`].
    pub fn open_all(topology: &'a Topology, table: &'static Table, mode: Mode) -> Self {
        let mut sync = Sync::new(topology, table, mode);
        sync.writer.may_wait = true;
        let any =
            topology.db.first(&format!("{} ORDER BY id LIMIT 1", sync.writer.select_ids()), vec![], |_| ());
        Sync { kept: any.map(|()| RoaringTreemap::new()), ..sync }
    }

    fn new(topology: &'a Topology, table: &'static Table, mode: Mode) -> Self {
        let (stored, kept, differences, changes) = Default::default();
        Sync {
            topology,
            table,
            writer: Writer::new(topology, table),
            mode,
            stored,
            kept,
            differences,
            count: 0,
            changes,
        }
    }

    /// Whether it has charge of all rows, and there were any.
    pub fn had_rows(&self) -> bool {
        self.kept.is_some()
    }

    /// If so, compares the next rows that it is given with those that meet a condition.
    pub fn look_at<'b>(&mut self, condition: &str, args: impl FnOnce() -> Args<'b>) {
        if self.had_rows() {
            self.read_stored((condition, args()), |_| true);
        }
    }

    /// Returns the id of each row. A check gives 0 for a row that is missing.
    pub fn put(&mut self, rows: impl IntoIterator<Item = Vec<Value>>) -> Vec<i64> {
        let mut rows = rows.into_iter().peekable();
        let mut ids = Vec::new();
        self.changes.clear();
        while rows.peek().is_some() {
            // Rows that are stored just so are claimed first, or a changed twin could take the id of one.
            let (mut others, mut bytes) = (Vec::new(), 0);
            for row in rows.by_ref().take(CHUNK) {
                self.topology.progress.pulse();
                let same = self.claim(&row, true);
                if same.is_none() {
                    bytes += row.iter().map(Value::size).sum::<usize>();
                    others.push((ids.len(), row));
                }
                ids.push(same.unwrap_or(MISSING));
                if bytes > CHUNK_BYTES {
                    break;
                }
            }
            let (mut changed, mut missing, mut places) = (Vec::new(), Vec::new(), Vec::new());
            for (place, row) in others {
                self.changes.push(place);
                if let Some(id) = self.claim(&row, false) {
                    ids[place] = id;
                    changed.push((id, row));
                } else {
                    places.push(place);
                    missing.push(row);
                }
            }
            if self.mode == Mode::Write {
                self.writer.update(&changed);
                places.into_iter().zip(self.writer.insert(missing)).for_each(|(place, id)| ids[place] = id);
            } else {
                self.differences.extend(missing.into_iter().map(Difference::Missing));
                self.differences.extend(changed.into_iter().map(|(id, row)| Difference::Changed(id, row)));
            }
        }
        if let Some(kept) = &mut self.kept {
            kept.extend(ids.iter().copied().filter(|&id| id != MISSING).map(i64::cast_unsigned));
        }
        self.count += ids.len() as i64;
        ids
    }

    /// Deletes the rows that it was not given. A check returns all that it would have written.
    pub fn finish(&mut self) -> Vec<Difference> {
        self.writer.flush();
        let mut surplus = self.surplus().into_iter().map(u64::cast_signed).peekable();
        if self.mode == Mode::Check {
            return self.differences.drain(..).chain(surplus.map(Difference::Surplus)).collect();
        }
        while surplus.peek().is_some() {
            self.writer.delete(surplus.by_ref().take(CHUNK).collect());
        }
        Vec::new()
    }

    /// The ids of the rows that [`Sync::finish`] would delete, of those that it was opened on.
    pub fn unclaimed(&self) -> impl Iterator<Item = i64> {
        self.stored.iter().filter(|row| !row.is_claimed).map(|row| row.id)
    }

    /// The values that a row has in the table, if it is still there.
    pub fn stored_row(&self, id: i64) -> Option<Vec<Value>> {
        self.topology.db.first(&self.writer.select("id = $1"), vec![id.into()], |row| read(self.table, &row))
    }

    pub fn mode(&self) -> Mode {
        self.mode
    }

    pub fn table(&self) -> &'static Table {
        self.table
    }

    /// The id of an unclaimed row with the same key and, if `exactly`, the same in all else.
    fn claim(&mut self, row: &[Value], exactly: bool) -> Option<i64> {
        if self.stored.is_empty() {
            return None;
        }
        let (key, rest) = row.split_at(self.table.key.len());
        let (key, rest) = (Value::digest(key), exactly.then(|| Value::digest(rest)));
        let start = self.stored.partition_point(|stored| (stored.key, Some(stored.rest)) < (key, rest));
        let matches = |stored: &&mut Stored| stored.key == key && rest.is_none_or(|rest| rest == stored.rest);
        let stored = self.stored[start..].iter_mut().take_while(matches).find(|stored| !stored.is_claimed)?;
        stored.is_claimed = true;
        Some(stored.id)
    }

    /// Those of them that `takes` accepts, and that no earlier call of `put` has kept, become `stored`.
    fn read_stored(&mut self, (condition, args): (&str, Args), mut takes: impl FnMut(&[Value]) -> bool) {
        let Sync { topology, table, kept, .. } = &*self;
        let rows = topology.db.stream(&self.writer.select(condition), args, |row| {
            topology.progress.pulse();
            let id: i64 = row.get(table.columns().count());
            if kept.as_ref().is_some_and(|kept| kept.contains(id.cast_unsigned())) {
                return None;
            }
            let values = read(table, &row);
            let (key, rest) = values.split_at(table.key.len());
            takes(&values).then(|| Stored {
                key: Value::digest(key),
                rest: Value::digest(rest),
                id,
                is_claimed: false,
            })
        });
        self.stored = rows.flatten().collect();
        self.stored.sort_unstable();
    }

    /// The ids of the rows that it has charge of and was not given.
    fn surplus(&mut self) -> RoaringTreemap {
        let unclaimed = self.unclaimed().map(i64::cast_unsigned).collect();
        self.stored = Vec::new();
        let Some(kept) = self.kept.take() else { return unclaimed };
        let ids = self.topology.db.stream(&self.writer.select_ids(), vec![], |row| row.get::<i64>(0));
        ids.map(i64::cast_unsigned).filter(|&id| !kept.contains(id)).collect()
    }
}

fn read(table: &Table, row: &Row) -> Vec<Value> {
    table.columns().enumerate().map(|(i, (_, kind))| kind.read(row, i)).collect()
}
