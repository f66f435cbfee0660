//! `split_unit`, `merge_units` and `rename_unit`.
//!
//! Each changes the input, and the topology follows as it does any edit. The rows of a tracked table are
//! written (`tracked`); those of another source get stand-ins (`amend`). Then the units are measured
//! again, and the heirs take over the rights.

mod amend;
mod cutter;
mod disputes;
mod line;
mod reunion;
mod spelling;
mod table;
mod tracked;
mod units;

use crate::change::{self, ChangeSet, InputRow, Policy};
use crate::error::{Error, Result, required};
use crate::register::rules::{hold_rights, require_free_names};
use crate::remote;
use crate::source::check_name;
use crate::source::given::Given;
use crate::store::{Name, OF_UNITS, Topology, name_args, pending};
use cutter::Cutter;
use disputes::Disputes;
use pgrx::prelude::*;
use std::collections::BTreeSet;
use tracked::Tracked;
use units::Measured;

/// The id, the area and the volume of a new unit.
type Heir = (i64, Option<f64>, Option<f64>);

#[derive(Clone, Copy)]
enum Operation<'a> {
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

#[pg_extern(sql = false)]
fn split_unit(
    topology: Option<&str>,
    level: Option<&str>,
    name: Option<String>,
    cutter: Option<&[u8]>,
    names: Option<Vec<Option<String>>>,
    call: pg_sys::FunctionCallInfo,
) -> TableIterator<'static, (name!(id, i64), name!(area, Option<f64>), name!(volume, Option<f64>))> {
    remote::writing(call, || {
        let (from, into) = (named(level, "name", Some(vec![name]))?, named(level, "names", names)?);
        if into.len() != 2 {
            let hint = "Give one for what lies behind the plane or left of the line, and one for the rest.";
            return Err(Error::argument(format!("a split takes 2 names, and not {}", into.len()), hint));
        }
        let topology = open(topology)?;
        let cutter = Given::read(
            &topology,
            cutter,
            "cutter",
            "Give a flat PolygonZ, or a line in plan that crosses the unit.",
        )?;
        reshape(&topology, &from, &into, Operation::Split(&cutter))
    })
}

#[pg_extern(sql = false)]
fn merge_units(
    topology: Option<&str>,
    level: Option<&str>,
    names: Option<Vec<Option<String>>>,
    name: Option<String>,
    call: pg_sys::FunctionCallInfo,
) -> TableIterator<'static, (name!(id, i64), name!(area, Option<f64>), name!(volume, Option<f64>))> {
    remote::writing(call, || {
        let (from, into) = (named(level, "names", names)?, named(level, "name", Some(vec![name]))?);
        if from.len() < 2 {
            return Err(Error::argument(
                "a merge takes at least 2 names",
                "To give one unit another name, call eabnof.rename_unit.",
            ));
        }
        reshape(&open(topology)?, &from, &into, Operation::Merge)
    })
}

#[pg_extern(sql = false)]
fn rename_unit(
    topology: Option<&str>,
    level: Option<&str>,
    name: Option<String>,
    new_name: Option<String>,
    call: pg_sys::FunctionCallInfo,
) -> TableIterator<'static, (name!(id, i64), name!(area, Option<f64>), name!(volume, Option<f64>))> {
    remote::writing(call, || {
        let (from, into) =
            (named(level, "name", Some(vec![name]))?, named(level, "new_name", Some(vec![new_name]))?);
        if from == into {
            return Err(Error::argument("new_name is the name that the unit has", "Give another."));
        }
        reshape(&open(topology)?, &from, &into, Operation::Rename)
    })
}

fn named(level: Option<&str>, argument: &str, units: Option<Vec<Option<String>>>) -> Result<Vec<Name>> {
    let (level, mut names) = (required(level, "level")?, Vec::new());
    for unit in required(units, argument)? {
        let name = Name { level: level.into(), unit: required(unit, argument)? };
        check_name(argument, &name.unit)?;
        if names.contains(&name) {
            return Err(Error::argument(
                format!("{argument} has \"{}\" twice", name.unit),
                "Give each name once.",
            ));
        }
        names.push(name);
    }
    Ok(names)
}

fn open(name: Option<&str>) -> Result<Topology> {
    let topology = Topology::peek(name)?;
    topology.require_at_home()?;
    Topology::for_edit(&topology.name)
}

fn reshape(
    topology: &Topology,
    from: &[Name],
    into: &[Name],
    operation: Operation,
) -> Result<TableIterator<'static, Heir>> {
    pending::holding(&topology.db, || {
        let (before, parts) = lock(topology, from, into)?;
        let rights = hold_rights(topology, &Vec::from_iter(before.iter().map(|unit| unit.id)))?;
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
            Operation::Split(given) => Some(Cutter::new(topology, given, &before[0])?),
            _ => None,
        };
        let disputes = Disputes::of(topology, from);
        rewrite(topology, parts, into, cutter.as_ref())?;

        let after = units::outcome(topology, &before, into, cutter.as_ref())?;
        disputes.pass_on(topology, &from[0], into)?;
        units::pass_on(topology, &before, &after, operation);
        Ok(TableIterator::new(after.into_iter().map(|unit| (unit.id, Some(unit.area), unit.volume))))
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
    require_free_names(topology, into)?;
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
