//! Passes a statement on a tracked table on to the topology.
//!
//! The transition tables only say which rows to look at. Those are read from the table again, so
//! it does not matter in which order the triggers of nested statements, upserts and MERGE fire.

use super::anchor::Anchor;
use super::commit;
use super::older::{OlderBadRows, OlderFindings};
use super::transition::Transition;
use crate::db::Db;
use crate::derive::{self, InputRow, local};
use crate::error::{Error, Result, or_raise};
use crate::problem::{Kind, Problem};
use crate::source::{self, Reader, Selection, Source};
use crate::store::{Mode, Name, Topology};
use pgrx::prelude::*;
use std::collections::{BTreeSet, HashSet};

#[pg_extern(sql = false)]
fn on_edit(call: pg_sys::FunctionCallInfo) {
    or_raise(|| {
        // SAFETY: this is that call.
        let statement = unsafe { Transition::of(call) }?;
        let of_table = "relation = (SELECT coalesce(pg_partition_root($1::regclass)::oid, $1))";
        for anchor in Anchor::all(&Db::new(), (of_table, vec![statement.relation().into()])) {
            if statement.is_truncate() {
                anchor.catch_up()?;
            } else if !statement.leaves_alone(&anchor.mapping.columns()) {
                anchor.follow(Topology::for_edit, |topology, source, reader| {
                    let selection = reader.selection(&statement.tables(), || statement.register());
                    apply(topology, &source, reader, &selection, anchor.is_strict)
                })?;
            }
        }
        Ok(())
    })
}

impl Anchor {
    /// For a change that comes with no list of rows.
    pub fn catch_up(&self) -> Result<()> {
        self.follow(
            |name| Topology::locked(Some(name)),
            |topology, source, reader| catch_up(topology, &source, reader, self.is_strict),
        )
    }
}

/// Compares the whole table with its copy. An overlap that this adds is refused at once.
pub fn catch_up(topology: &Topology, source: &Source, reader: &Reader, is_strict: bool) -> Result<()> {
    copy(topology, source, reader, None, is_strict)?;
    let older = OlderFindings::read(topology, None);
    let is_barred = |problem: &Problem| is_strict && problem.involves(source.id) && !older.has(problem);
    derive::write(topology, Some((&is_barred, "track"))).map(|_| ())
}

fn apply(
    topology: &Topology,
    source: &Source,
    reader: &Reader,
    selection: &Selection,
    is_strict: bool,
) -> Result<()> {
    if selection.is_by_unit {
        // No row lock keeps a rival from the other rows of these units.
        let units = selection.identities.iter().map(|unit| unit.clone().unwrap_or_default());
        topology.lock_names(&Vec::from_iter(units.map(|unit| Name { level: source.level.clone(), unit })))?;
    }
    let stored = || InputRow::read(topology, source.rows(Some(selection)));
    let before = stored()?;
    let rejected_ids = copy(topology, source, reader, Some(selection), is_strict)?;
    local::update_rejected(topology, rejected_ids)?;
    let changes = differing(before, stored()?);

    let edited = BTreeSet::from_iter(changes.iter().map(|row| row.name.clone()));
    let mut added = Vec::new();
    local::update(topology, changes, &mut |units, mut problems| {
        problems.retain(|problem| is_strict && problem.rows().any(|row| edited.contains(&row.name())));
        if !problems.is_empty() {
            let older = OlderFindings::read(topology, Some(units));
            added.extend(problems.into_iter().filter(|problem| !older.has(problem)).cloned());
        }
    })?;
    let (overlaps, others): (Vec<_>, _) =
        added.into_iter().partition(|problem| problem.kind == Kind::Overlap);
    Error::unless_empty(topology, "track", others)?;
    commit::check_later(topology, &overlaps);
    Ok(())
}

/// Brings the copy of these rows up to date. Returns the ids that they had and have in `input_rejected`.
fn copy(
    topology: &Topology,
    source: &Source,
    reader: &Reader,
    selection: Option<&Selection>,
    is_strict: bool,
) -> Result<Vec<i64>> {
    let older = OlderBadRows::read(topology, source.rows(selection));
    let copied = source::copy(topology, source, reader, selection, Mode::Write);
    let ids = older.ids().chain(copied.rejected_ids).collect();
    if is_strict {
        Error::unless_empty(topology, "track", older.new_among(copied.bad_rows))?;
    }
    Ok(ids)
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
