//! Plans a change by deriving all the input, and comparing it with all the stored rows.

mod areas;
mod digest;
mod shared;
mod tables;

use crate::change::delta::{Delta, Problems};
use crate::change::problems::{self, rejected_rows};
use crate::error::Result;
use crate::store::{Finding, Mode, Topology, indexes};
use eabnof_formats::wkb;
use eabnof_kernel::{Model, Region, Role, validate};
use tables::Tables;

/// The first delta has all older problems, and the last one the rows that go.
pub fn plan(topology: &Topology, mode: Mode, take: &mut dyn FnMut(Delta)) -> Result<()> {
    if mode == Mode::Check || topology.is_exclusive {
        return stream(topology, mode, take);
    }
    topology.lock_all_ground()?;
    topology.db.as_of_now(|| stream(topology, mode, take))
}

fn stream(topology: &Topology, mode: Mode, take: &mut dyn FnMut(Delta)) -> Result<()> {
    let mut tables = Tables::open(topology, mode);
    if mode == Mode::Plan {
        if tables.has_rows() && topology.is_exclusive {
            // Each area looks its stored rows up by them.
            indexes::build(topology, indexes::OF_UNITS);
        }
        let before = problems::stored(topology, ("true", vec![]));
        take(Delta { problems: Problems { before, after: Vec::new() }, ..Delta::default() });
    }
    areas::each(topology, |area, found| {
        let mut delta = tables.put(area, found);
        if mode == Mode::Check {
            delta.faults = faults(topology, &found.model, &area.ground(Role::is_own, topology.job()));
        }
        take(delta);
    })?;
    take(tables.finish(rejected_rows(topology, ("true", vec![]))?));
    Ok(())
}

fn faults(topology: &Topology, model: &Model, ground: &Region) -> Vec<Finding> {
    let faults =
        validate(&model.complex, topology.job()).into_iter().filter(|it| ground.holds(it.place.plan()));
    let findings = faults.map(|fault| Finding {
        kind: fault.kind,
        message: format!("the {} here {}", fault.kind, fault.rule),
        wkb: Some(wkb::point(fault.place)),
    });
    findings.collect()
}
