//! The input that goes, and the input that comes.

use super::input::InputRow;
use super::plan::vertices_at_once;
use crate::db::{Args, CHUNK};
use crate::error::Result;
use crate::source::{Changed, Source};
use crate::store::Topology;

/// A change that holds so many times the vertices that can be derived at once is not kept in memory.
const MOST_AREAS: usize = 4;

/// Deriving a row in a window costs as much as deriving so many of them with all the rest.
const COST_OF_A_WINDOW: i64 = 8;

/// An edit of fewer rows is not worth counting the input for.
const FEW_ROWS: usize = 200;

/// A change to the stored input, which already shows it.
#[derive(Default)]
pub struct ChangeSet {
    pub(super) gone: Vec<InputRow>,
    /// A row that is in both lists is the same part, which may have another key.
    pub(super) came: Vec<InputRow>,
    /// Whether all input is to be derived again. The lists are then empty.
    pub(super) is_everything: bool,
    vertices: usize,
}

impl ChangeSet {
    /// For a rebuild or a check.
    pub fn everything() -> ChangeSet {
        ChangeSet { is_everything: true, ..ChangeSet::default() }
    }

    pub fn between(gone: Vec<InputRow>, came: Vec<InputRow>) -> ChangeSet {
        ChangeSet { gone, came, ..ChangeSet::default() }
    }

    /// Takes in what has changed in the copy of a source, while that still has the rows that go.
    pub fn add(
        &mut self,
        topology: &Topology,
        source: &Source,
        Changed { gone, came }: Changed,
    ) -> Result<()> {
        if self.is_too_many(topology, gone.len().max(came.len())) {
            *self = ChangeSet::everything();
        }
        for (ids, is_gone) in [(gone, true), (came, false)] {
            for ids in ids.chunks(CHUNK) {
                self.take(topology, is_gone, || InputRow::of_source(topology, source, ids.to_vec()))?;
            }
        }
        Ok(())
    }

    /// Takes in the rows that meet a condition, before they are deleted.
    pub fn remove<'a>(
        &mut self,
        topology: &Topology,
        (condition, args): (&str, impl Fn() -> Args<'a>),
    ) -> Result<()> {
        if self.is_too_many(topology, InputRow::count(topology, (condition, args())) as usize) {
            *self = ChangeSet::everything();
        }
        self.take(topology, true, || InputRow::read(topology, (condition, args())))
    }

    /// Whether so many changed rows are derived faster with all the others.
    fn is_too_many(&self, topology: &Topology, rows: usize) -> bool {
        let is_worth_asking = !self.is_everything && (rows > FEW_ROWS || topology.is_exclusive);
        is_worth_asking && COST_OF_A_WINDOW * rows as i64 >= InputRow::count(topology, ("true", Vec::new()))
    }

    /// A load mends a copy that is damaged, so it need not read what it deletes.
    fn take(
        &mut self,
        topology: &Topology,
        is_gone: bool,
        read: impl FnOnce() -> Result<Vec<InputRow>>,
    ) -> Result<()> {
        if self.is_everything {
            return Ok(());
        }
        let rows = match read() {
            Err(_) if topology.is_exclusive => None,
            rows => Some(rows?),
        };
        self.vertices += rows.iter().flatten().map(|row| row.part.vertices()).sum::<usize>();
        match rows.filter(|_| self.vertices <= MOST_AREAS * vertices_at_once()) {
            Some(rows) if is_gone => self.gone.extend(rows),
            Some(rows) => self.came.extend(rows),
            None => *self = ChangeSet::everything(),
        }
        Ok(())
    }
}
