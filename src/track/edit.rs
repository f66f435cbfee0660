//! Passes a statement on a tracked table on to the topology.
//!
//! The transition tables only say which rows to look at. Those are read from the table again, so
//! it does not matter in which order the triggers of nested statements, upserts and MERGE fire.

use super::anchor::Anchor;
use super::older::{OlderBadRows, OlderFindings};
use super::transition::Transition;
use super::{commit, moves};
use crate::db::Db;
use crate::derive::{InputRow, local};
use crate::error::{Error, Result, or_raise};
use crate::problem::{Kind, Problem};
use crate::source::{self, Reader, Selection, Source};
use crate::store::{Mode, Topology};
use pgrx::prelude::*;
use std::collections::HashSet;

/// A change to some rows of a tracked table, or to any.
pub struct Edit<'a> {
    pub topology: &'a Topology,
    pub source: &'a Source,
    pub reader: &'a Reader,
    pub selection: Option<&'a Selection>,
    /// Whether it may not add a problem.
    pub is_strict: bool,
}

#[pg_extern(sql = false)]
fn on_edit(call: pg_sys::FunctionCallInfo) {
    or_raise(|| {
        // SAFETY: this is that call.
        let statement = unsafe { Transition::of(call) }?;
        if statement.is_for_a_row() {
            return moves::note(&statement);
        }
        for anchor in Anchor::on(&Db::new(), statement.relation()) {
            let moved = moves::take(&anchor);
            if statement.is_truncate() {
                anchor.catch_up()?;
            } else if moved.is_some() || !statement.leaves_alone(&anchor.mapping.columns()) {
                anchor.pass_on(|reader| {
                    let mut selection = reader.selection(&statement.tables(), || statement.register());
                    selection.add(moved);
                    Some(selection)
                })?;
            }
        }
        Ok(())
    })
}

impl Anchor {
    /// For a change that comes with no list of rows.
    pub fn catch_up(&self) -> Result<()> {
        self.pass_on(|_| None)
    }

    fn pass_on(&self, select: impl FnOnce(&Reader) -> Option<Selection>) -> Result<()> {
        self.follow(Topology::for_edit, |topology, source, reader| {
            let selection = select(reader);
            let edit = Edit {
                topology,
                source: &source,
                reader,
                selection: selection.as_ref(),
                is_strict: self.is_strict,
            };
            commit::check_later(topology, &edit.apply()?);
            Ok(())
        })
    }
}

impl Edit<'_> {
    /// If it is strict, fails on any problem that it adds but an overlap, and returns those.
    pub fn apply(&self) -> Result<Vec<Problem>> {
        let topology = self.topology;
        match self.selection {
            // Row locks would not do: a key can be given up and taken again, or be no key at all.
            Some(selection) => topology.lock_keys(self.source.id, selection.identities())?,
            None => topology.require_current(&self.reader.name, ("true", Vec::new))?,
        }
        let changes = topology.db.as_of_now(|| self.copy())?;

        let mut added = Vec::new();
        local::update(topology, changes, &mut |units, problems| {
            if self.is_strict && !problems.is_empty() {
                added.extend(OlderFindings::read(topology, units).new_among(problems).into_iter().cloned());
            }
        })?;
        let (overlaps, others): (Vec<_>, _) =
            added.into_iter().partition(|problem| problem.kind == Kind::Overlap);
        Error::unless_empty(topology, "track", others)?;
        Ok(overlaps)
    }

    /// Brings the copy of the rows up to date. Returns the footprints that have gone, and those that have come.
    fn copy(&self) -> Result<Vec<InputRow>> {
        let (topology, rows) = (self.topology, || self.source.rows(self.selection));
        topology.require_current_input((rows().0, || rows().1))?;
        let (before, older) = (InputRow::read(topology, rows())?, OlderBadRows::read(topology, rows()));
        let copied = source::copy(topology, self.source, self.reader, self.selection, Mode::Write);
        local::update_rejected(topology, older.ids().chain(copied.rejected_ids).collect())?;
        if self.is_strict {
            Error::unless_empty(topology, "track", older.new_among(copied.bad_rows))?;
        }
        Ok(differing(before, InputRow::read(topology, rows())?))
    }
}

/// The rows that are in just one of the two.
fn differing(before: Vec<InputRow>, after: Vec<InputRow>) -> Vec<InputRow> {
    let version = |row: &InputRow| (row.id, row.key.clone());
    let [old, new]: [HashSet<_>; 2] = [&before, &after].map(|rows| rows.iter().map(version).collect());
    before
        .into_iter()
        .chain(after)
        .filter(|row| old.contains(&version(row)) != new.contains(&version(row)))
        .collect()
}
