//! `add_level` and `add_parcels`.

use super::dispatch;
use super::load::{self, Load, Totals};
use crate::change::{ChangeSet, Policy};
use crate::db::with_settings;
use crate::error::{Error, Result, fails_on_problem, required};
use crate::source::{Mapping, SourceKind, check_name};
use crate::store::{Topology, schema};
use pgrx::prelude::*;

#[pg_extern(sql = false)]
fn add_parcels(
    topology: Option<&str>,
    source: Option<pg_sys::Oid>,
    unit: Option<String>,
    geom: Option<String>,
    level: Option<String>,
    on_problem: Option<&str>,
    call: pg_sys::FunctionCallInfo,
) -> Totals {
    let (kind, mapping) = (SourceKind::Parcels, Mapping { geom, unit, ..Mapping::default() });
    dispatch::writing(call, || {
        Load { topology, source, kind, mapping, labels: None, is_on_ground: false, level, on_problem }.run()
    })
}

#[pg_extern(sql = false)]
fn add_level(
    topology: Option<&str>,
    name: Option<&str>,
    within: Option<&str>,
    kind: Option<&str>,
    on_problem: Option<&str>,
    call: pg_sys::FunctionCallInfo,
) {
    dispatch::writing(call, || {
        let (name, fails) = (required(name, "name")?, fails_on_problem(on_problem)?);
        check_name("name", name)?;
        let topology = Topology::locked(topology)?;
        schema::complete(&topology)?;
        kind.map_or(Ok(()), |kind| check_kind(&topology, kind))?;
        within.map_or(Ok(()), |within| prepare_parents(&topology, name, within))?;

        topology.list_level(name, false);
        let sql = "SELECT within FROM @topology@.level WHERE name = $1 AND within IS NOT NULL";
        for former in topology
            .rows(sql, vec![name.into()], |row| row.get::<String>(0))
            .iter()
            .filter(|_| within.is_none())
        {
            notice!("the units of level \"{name}\" need no longer lie within level \"{former}\"");
        }
        let sql = "UPDATE @topology@.level l SET within = $2, kind = coalesce($3, l.kind) FROM @topology@.level old
                   WHERE l.name = $1 AND old.id = l.id
                   RETURNING coalesce($2, old.within) IS NOT NULL AND EXISTS (SELECT FROM @topology@.unit WHERE level = $1)";
        let args = vec![name.into(), within.into(), kind.into()];
        let set = || topology.write(sql, args, |row| row.get::<bool>(0));
        if with_settings(&[&[(c"_eabnof.is_adding_level", c"on")]], set) == [true] {
            let policy = if fails { Policy::Contain(name) } else { Policy::Report };
            load::follow(&topology, ChangeSet::everything(), policy)?;
        }
        Ok(())
    })
}

fn check_kind(topology: &Topology, kind: &str) -> Result<()> {
    let codes: Vec<String> =
        topology.rows("SELECT code FROM @topology@.unit_kind ORDER BY 1", vec![], |row| row.get(0));
    if codes.iter().any(|code| code == kind) {
        return Ok(());
    }
    let hint = format!("Use one of {}, or add it to {}.unit_kind.", codes.join(", "), topology.schema);
    Err(Error::argument(format!("kind cannot be \"{kind}\""), hint))
}

/// The level of the parents need not have been loaded yet.
fn prepare_parents(topology: &Topology, name: &str, within: &str) -> Result<()> {
    check_name("within", within)?;
    let sql = "WITH RECURSIVE above AS (
                   SELECT name, within FROM @topology@.level WHERE name = $1
                   UNION SELECT l.name, l.within FROM above JOIN @topology@.level l ON l.name = above.within
               ) SELECT name FROM above";
    let above: Vec<String> = topology.rows(sql, vec![within.into()], |row| row.get(0));
    if name == within || above.iter().any(|level| level == name) {
        let message =
            format!("level \"{name}\" cannot lie within level \"{within}\", as it would lie within itself");
        return Err(Error::argument(message, format!("{}.level shows the rules.", topology.schema)));
    }
    if above.is_empty() {
        notice!("there was no level \"{within}\", so it is added too");
        topology.list_level(within, false);
    }
    Ok(())
}
