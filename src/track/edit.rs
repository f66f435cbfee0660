//! Passes a statement on a tracked table on to the topology.
//!
//! The transition tables only say which rows to look at. Those are read from the table again, so
//! it does not matter in which order the triggers of nested statements, upserts and MERGE fire.

use super::anchor::Anchor;
use super::older::{OlderBadRows, OlderFindings, OlderOfCells, Rejected};
use super::{commit, moves};
use crate::citus;
use crate::db::{Db, Transition};
use crate::derive::{InputRow, cells, local};
use crate::error::{Error, Result, or_raise};
use crate::problem::Problem;
use crate::source::{self, Reader, Selection, Source};
use crate::store::{Mode, Topology, pending};
use pgrx::prelude::*;
use std::collections::HashSet;

/// A change to some rows of a tracked table, or to any.
pub struct Edit<'a> {
    pub topology: &'a Topology,
    /// One table; or faces and their labels, which must be caught up with together.
    pub tables: &'a [(Source, Reader)],
    pub selection: Option<&'a Selection>,
    /// Whether it may not add a problem.
    pub is_strict: bool,
}

/// The problems that a strict edit has added, and that later statements may yet undo.
pub struct Added {
    /// Overlaps, and units outside their parents.
    pub of_units: Vec<Problem>,
    pub of_cells: Vec<Rejected>,
}

#[pg_extern(sql = false)]
fn on_edit(call: pg_sys::FunctionCallInfo) {
    or_raise(|| {
        // SAFETY: this is that call.
        let statement = unsafe { Transition::of(call) }?;
        let Some(table) = citus::subject(&statement)? else { return Ok(()) };
        if statement.is_for_a_row() {
            return moves::note(&statement);
        }
        for anchor in Anchor::on(&Db::new(), table) {
            let moved = moves::take(&anchor);
            if statement.is_truncate() {
                anchor.catch_up()?;
            } else if moved.is_some() || !statement.leaves_alone(&anchor.mapping.columns()) {
                anchor.pass_on(|source, reader| {
                    let mut relations = statement.tables();
                    // On the ground, one row can change the height that all rows of its unit count from.
                    if source.is_on_ground && moved.is_some() {
                        return None;
                    } else if source.is_on_ground {
                        relations
                            .extend(statement.tables().iter().filter_map(|rows| reader.whole_units(rows)));
                    }
                    let mut selection = reader.selection(&relations, || statement.register());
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
        self.pass_on(|_, _| None)
    }

    fn pass_on(&self, select: impl FnOnce(&Source, &Reader) -> Option<Selection>) -> Result<()> {
        self.follow(Topology::for_edit, |topology, source, reader| {
            let selection = select(&source, &reader);
            let tables = &[(source, reader)];
            let edit = Edit { topology, tables, selection: selection.as_ref(), is_strict: self.is_strict };
            pending::holding(&topology.db, || edit.apply().map(|added| commit::check_later(topology, &added)))
        })
    }
}

impl Edit<'_> {
    /// If it is strict, fails on any problem that it adds, but for those that it returns.
    pub fn apply(&self) -> Result<Added> {
        let (topology, source) = (self.topology, &self.tables[0].0);
        let faces = source.faces(topology);
        match (&faces, self.selection) {
            (Some(faces), _) => topology.lock_source(faces.id)?,
            // Row locks would not do: a key can be given up and taken again, or be no key at all.
            (None, Some(selection)) => topology.lock_keys(source.id, selection.identities())?,
            (None, None) => {}
        }
        for (_, reader) in self.tables.iter().filter(|_| self.selection.is_none()) {
            topology.require_current(&reader.name, ("true", Vec::new))?;
        }
        let (changes, of_cells) = topology.db.as_of_now(|| match &faces {
            Some(faces) => self.update_cells(faces),
            None => Ok((self.update_parts(source)?, Vec::new())),
        })?;
        Ok(Added { of_units: derive_changes(topology, changes, self.is_strict)?, of_cells })
    }

    /// For footprints or solids. Returns the parts that have gone, and those that have come.
    fn update_parts(&self, source: &Source) -> Result<Vec<InputRow>> {
        self.require_current(source, self.selection)?;
        let mut changes = Vec::new();
        self.copy(&mut |ids| {
            changes = InputRow::of_source(self.topology, source, ids)?;
            Ok(())
        })?;
        Ok(changes)
    }

    /// The same for faces or labels, with the problems that a strict edit adds to the cells.
    fn update_cells(&self, faces: &Source) -> Result<(Vec<InputRow>, Vec<Rejected>)> {
        let topology = self.topology;
        self.require_current(faces, None)?;
        faces.labels(topology).try_for_each(|labels| self.require_current(&labels, None))?;
        let parts = || InputRow::read(topology, faces.rows(None));
        let (before, older) = (parts()?, OlderOfCells::read(topology, faces));
        self.copy(&mut |_| Ok(()))?;
        let made = cells::make(topology, faces, Mode::Write)?;
        local::update_rejected(topology, older.ids().chain(made.rejected_ids.iter().copied()).collect())?;
        let added = if self.is_strict { older.new_among(made) } else { Vec::new() };
        Ok((differing(before, parts()?), added))
    }

    fn require_current(&self, source: &Source, selection: Option<&Selection>) -> Result<()> {
        let (tables, rows) = ([source.kind.table().name, "input_rejected"], || source.rows(selection));
        self.topology.require_current_input(&tables, (rows().0, || rows().1))
    }

    /// Brings the copy of the rows up to date.
    fn copy(&self, show: &mut dyn FnMut(Vec<i64>) -> Result<()>) -> Result<()> {
        let topology = self.topology;
        for (source, reader) in self.tables {
            let older = OlderBadRows::read(topology, source.bad_rows(self.selection));
            let copied = source::copy_and_show(topology, source, reader, self.selection, Mode::Write, show)?;
            local::update_rejected(topology, older.ids().chain(copied.rejected_ids).collect())?;
            if self.is_strict {
                Error::unless_empty(&topology.schema, "track", older.new_among(copied.bad_rows))?;
            }
        }
        Ok(())
    }
}

/// Passes on the parts that have gone and come. If `is_strict`, fails on any problem that this adds, but for
/// those that may stand until the commit, which it returns.
pub fn derive_changes(topology: &Topology, changes: Vec<InputRow>, is_strict: bool) -> Result<Vec<Problem>> {
    let mut added = Vec::new();
    local::update(topology, changes, &mut |units, problems| {
        if is_strict && !problems.is_empty() {
            added.extend(OlderFindings::read(topology, units).new_among(problems).into_iter().cloned());
        }
    })?;
    let (standing, others): (Vec<_>, _) =
        added.into_iter().partition(|problem| problem.pending_rival().is_some());
    Error::unless_empty(&topology.schema, "track", others)?;
    Ok(standing)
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
