//! Splits, merges and renames units.
//!
//! Each changes the input, and the topology follows as it does any edit. The rows of a tracked table are
//! written (`tracked`); those of another source get stand-ins (`amend`). Then the units are measured
//! again, and the heirs take over the rights.

mod amend;
mod cutter;
mod disputes;
mod elevation;
mod heirs;
mod line;
mod reunion;
mod spelling;
mod table;
mod tracked;
mod units;

pub use units::Measured;

use crate::change::{self, ChangeSet, InputRow, Policy};
use crate::error::{Error, Result};
use crate::register::rules::{hold_rights, require_free_names};
use crate::source::given::Given;
use crate::store::{Name, OF_UNITS, Topology, name_args, pending};
use cutter::Cutter;
use disputes::Disputes;
use heirs::seeing_all_rights;
use std::collections::BTreeSet;
use tracked::Tracked;

#[derive(Clone, Copy)]
pub enum Operation<'a> {
    Split(&'a Given),
    Merge,
    Rename,
}

impl Operation<'_> {
    /// As `lineage.operation` has it.
    fn name(self) -> &'static str {
        match self {
            Operation::Split(_) => "split",
            Operation::Merge => "merge",
            Operation::Rename => "rename",
        }
    }
}

/// Gives the new units.
pub fn reshape(
    topology: &Topology,
    from: &[Name],
    into: &[Name],
    operation: Operation,
) -> Result<Vec<Measured>> {
    pending::holding(&topology.db, || {
        let (before, parts) = lock(topology, from, into)?;
        let ids = Vec::from_iter(before.iter().map(|unit| unit.id));
        let rights = seeing_all_rights(topology, || hold_rights(topology, &ids))?;
        if let Some(odd) = rights.iter().position(|own| *own != rights[0]) {
            return Err(Error::argument(
                format!(
                    "units \"{}\" and \"{}\" carry different rights, so they cannot merge",
                    from[0].unit, from[odd].unit
                ),
                format!(
                    "Rights rest on BA units, even where one party holds both. Put them in the same ones first, in {}.ba_unit_member.",
                    topology.schema
                ),
            ));
        }
        let cutter = match operation {
            Operation::Split(given) => Some(Cutter::new(topology, given, &before[0], &parts)?),
            _ => None,
        };
        let disputes = Disputes::of(topology, from);
        rewrite(topology, parts, into, cutter.as_ref())?;

        let after = units::outcome(topology, &before, into, cutter.as_ref())?;
        disputes.pass_on(topology, &from[0], into)?;
        heirs::pass_on(topology, &before, &after, operation);
        Ok(after)
    })
}

/// Takes its locks in the order in which an edit does. Gives the units and their parts.
fn lock(topology: &Topology, from: &[Name], into: &[Name]) -> Result<(Vec<Measured>, Vec<InputRow>)> {
    let parts = || InputRow::read(topology, (OF_UNITS, name_args(from)));
    let unlocked = parts()?;
    for tracked in Tracked::behind(topology, &unlocked)? {
        tracked.lock(&unlocked);
    }
    topology.lock_names(from.iter().chain(into))?;
    topology
        .require_current_input(topology.part_tables(), (OF_UNITS, || name_args(from.iter().chain(into))))?;

    let new = into.iter().filter(|name| !from.contains(name));
    if let Some(InputRow { name, .. }) = InputRow::read(topology, (OF_UNITS, name_args(new)))?.first() {
        let message = format!("level \"{}\" already has a unit \"{}\"", name.level, name.unit);
        return Err(Error::argument(message, "Choose another name."));
    }
    seeing_all_rights(topology, || require_free_names(topology, into))?;
    let unit = |name: &Name| {
        Measured::read(topology, name).ok_or_else(|| {
            let hint = format!("{}.unit_3d lists the units. Case matters.", topology.schema);
            Error::argument(
                format!("level \"{}\" has no unit \"{}\" that holds any space", name.level, name.unit),
                hint,
            )
        })
    };
    let mut parts = parts()?;
    parts.sort_by_key(|part| (from.iter().position(|name| *name == part.name), part.id));
    Ok((from.iter().map(unit).collect::<Result<_>>()?, parts))
}

/// Without a cutter, all parts go to the first name.
fn rewrite(topology: &Topology, parts: Vec<InputRow>, into: &[Name], cutter: Option<&Cutter>) -> Result<()> {
    let tables = Tracked::behind(topology, &parts)?;
    let units = BTreeSet::from_iter(parts.iter().map(|part| &part.name));
    if let Some(table) =
        tables.iter().find(|table| table.source.is_on_ground && (cutter.is_some() || units.len() > 1))
    {
        return Err(Error::argument(
            format!(
                "the heights of tracked table {} count from the ground, so the new units would move",
                table.source.name
            ),
            "Edit its rows, or give it absolute heights and call eabnof.extrude again.",
        ));
    }
    let tracked = BTreeSet::from_iter(tables.iter().map(|table| table.source.id));
    let (of_tables, changes): (Vec<_>, Vec<_>) =
        parts.into_iter().partition(|part| tracked.contains(&part.source_id));
    if !changes.is_empty() {
        amend::replace(topology, &changes, into, cutter)?;
        let mut came = InputRow::read(topology, (OF_UNITS, name_args(into)))?;
        came.retain(|part| !tracked.contains(&part.source_id));
        change::run(topology, ChangeSet::between(changes, came), Policy::Edit)?;
    }
    tables.iter().try_for_each(|table| match cutter {
        Some(cutter) => table.split(&of_tables, into, cutter),
        None => table.merge(&of_tables, &into[0]),
    })
}
