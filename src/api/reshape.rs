//! `split_unit`, `merge_units` and `rename_unit`.

use super::dispatch;
use crate::error::{Error, Result, required};
use crate::reshape::{Measured, Operation, reshape};
use crate::source::check_name;
use crate::source::given::Given;
use crate::store::{Name, Topology};
use pgrx::prelude::*;

/// The id, the area and the volume of each new unit.
type Heirs = TableIterator<'static, (i64, Option<f64>, Option<f64>)>;

#[pg_extern(sql = false)]
fn split_unit(
    topology: Option<&str>,
    level: Option<&str>,
    name: Option<String>,
    cutter: Option<&[u8]>,
    names: Option<Vec<Option<String>>>,
    call: pg_sys::FunctionCallInfo,
) -> Heirs {
    dispatch::writing(call, || {
        let from = named(level, "name", Some(vec![name]))?;
        let into = named(level, "names", names)?;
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
        reshape(&topology, &from, &into, Operation::Split(&cutter)).map(heirs)
    })
}

#[pg_extern(sql = false)]
fn merge_units(
    topology: Option<&str>,
    level: Option<&str>,
    names: Option<Vec<Option<String>>>,
    name: Option<String>,
    call: pg_sys::FunctionCallInfo,
) -> Heirs {
    dispatch::writing(call, || {
        let from = named(level, "names", names)?;
        let into = named(level, "name", Some(vec![name]))?;
        if from.len() < 2 {
            return Err(Error::argument(
                "a merge takes at least 2 names",
                "To give one unit another name, call eabnof.rename_unit.",
            ));
        }
        reshape(&open(topology)?, &from, &into, Operation::Merge).map(heirs)
    })
}

#[pg_extern(sql = false)]
fn rename_unit(
    topology: Option<&str>,
    level: Option<&str>,
    name: Option<String>,
    new_name: Option<String>,
    call: pg_sys::FunctionCallInfo,
) -> Heirs {
    dispatch::writing(call, || {
        let from = named(level, "name", Some(vec![name]))?;
        let into = named(level, "new_name", Some(vec![new_name]))?;
        if from == into {
            return Err(Error::argument("new_name is the name that the unit has", "Give another."));
        }
        reshape(&open(topology)?, &from, &into, Operation::Rename).map(heirs)
    })
}

fn named(level: Option<&str>, argument: &str, units: Option<Vec<Option<String>>>) -> Result<Vec<Name>> {
    let level = required(level, "level")?;
    let mut names = Vec::new();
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
    topology.placement.require_at_home()?;
    Topology::for_edit(&topology.name)
}

fn heirs(units: Vec<Measured>) -> Heirs {
    TableIterator::new(units.into_iter().map(|unit| (unit.id, Some(unit.area), unit.volume)))
}
