//! The statements that write one table, each for many rows.

use super::binary::Buffer;
use super::chunks::{self, Chunk, with_extents_only};
use super::record::Record;
use super::tables::Table;
use super::{Figure, TableDelta, Topology, ids};
use crate::db::CHUNK;
use std::cell::OnceCell;

/// From so many rows on, COPY is faster than INSERT.
const WORTH_COPYING: usize = 200;

/// To start a COPY costs as much as a thousand rows do.
const WAITING_BYTES: usize = 2 << 20;

pub struct Writer<'a> {
    topology: &'a Topology,
    table: &'static Table,
    /// Once it is known whether the table can be copied into.
    buffer: Option<Option<Buffer>>,
    can_chunk: OnceCell<bool>,
    /// Whether new rows may wait until [`Writer::flush`].
    pub may_wait: bool,
    /// The chunks of the rows that it has written, which the caller must write.
    pub chunks: Vec<Chunk>,
    /// The figures that have no other chunks than those.
    pub replaced: Vec<(Figure, i64)>,
}

impl<'a> Writer<'a> {
    pub fn new(topology: &'a Topology, table: &'static Table) -> Self {
        Writer {
            topology,
            table,
            buffer: None,
            can_chunk: OnceCell::new(),
            may_wait: false,
            chunks: Vec::new(),
            replaced: Vec::new(),
        }
    }

    pub fn write(&mut self, TableDelta { mut added, mut changed, removed, .. }: TableDelta) {
        with_extents_only(|| {
            removed.chunks(CHUNK).for_each(|ids| self.delete(ids));
            for &figure in self.table.figures {
                let rewritten = changed.iter().filter(|record| record.chunk_set(figure).is_none());
                self.replaced.extend(rewritten.map(|record| (figure, record.owner(figure))));
                for record in added.iter_mut().chain(&mut changed).filter(|it| it.may_need_chunks(figure)) {
                    if *self.can_chunk.get_or_init(|| chunks::are_readable(self.topology)) {
                        self.chunks.extend(record.pack(figure));
                    }
                }
            }
            changed.chunks(CHUNK).for_each(|records| self.update(records));
            added.chunks(CHUNK).for_each(|records| self.insert(records));
        });
    }

    pub fn table(&self) -> &'static Table {
        self.table
    }

    pub fn flush(&mut self) {
        let db = &self.topology.db;
        self.buffer.iter_mut().flatten().for_each(|buffer| with_extents_only(|| buffer.flush(db)));
    }

    fn insert(&mut self, records: &[Record]) {
        let Writer { topology, table, .. } = *self;
        ids::revive(topology, records);
        if (self.may_wait || records.len() >= WORTH_COPYING)
            && let Some(buffer) = self.buffer.get_or_insert_with(|| Buffer::of(topology, table))
        {
            buffer.add(records);
            if !self.may_wait || buffer.bytes() > WAITING_BYTES {
                buffer.flush(&topology.db);
            }
            return;
        }
        let names = table.list(|name, _| name.into());
        let values = table.list(|name, kind| kind.stored(name));
        self.run(
            |given| {
                format!("INSERT INTO {} (id, {names}) SELECT id, {values} FROM {given}", table.sql_name())
            },
            records,
        );
    }

    /// PostgreSQL sees that a key is as it was, and leaves the indexes on it alone where it can.
    fn update(&self, records: &[Record]) {
        let settings =
            self.table.list(|name, kind| format!("{name} = {}", kind.stored(&format!("given.{name}"))));
        let name = self.table.sql_name();
        self.run(
            |given| format!("UPDATE {name} t SET {settings} FROM {given} WHERE t.id = given.id"),
            records,
        );
    }

    fn delete(&mut self, ids: &[i64]) {
        ids::retire(self.topology, self.table, ids);
        let owner = if self.table.figures.contains(&Figure::Skin) { "unit_id" } else { "id" };
        let sql = format!("DELETE FROM {} WHERE id = ANY ($1) RETURNING {owner}", self.table.sql_name());
        for owner in self.topology.write(&sql, vec![ids.to_vec().into()], |row| row.get(0)) {
            self.replaced.extend(self.table.figures.iter().map(|&figure| (figure, owner)));
        }
    }

    /// Runs a statement on a relation `given`, which it is passed, that holds the records.
    fn run(&self, statement: impl Fn(String) -> String, records: &[Record]) {
        let columns = self.table.columns().enumerate();
        // In the select list, unnest yields rows as they are needed; in FROM, it stores them first.
        let unnested = columns.clone().map(|(i, (name, _))| format!(", unnest(${}) AS {name}", i + 2));
        let given = format!("(SELECT unnest($1) AS id{}) given", unnested.collect::<String>());
        self.topology.execute(&statement(given), || {
            let arrays = columns.map(|(i, (_, kind))| kind.argument(records.iter().map(|it| &it.values[i])));
            std::iter::once(Vec::from_iter(records.iter().map(|it| it.id)).into()).chain(arrays).collect()
        });
    }
}
