//! The rules on rights: shares sum to 1, and no unit that the register names is missing.
//!
//! A commit first locks the units and BA units that it bears on, and then looks at all that is committed,
//! whatever its isolation level. So of two rivals, the second sees the work of the first.

use super::changes::{Changes, every_id};
use crate::db::Row;
use crate::error::{Error, Result};
use crate::store::{Name, Topology, name_args};
use std::collections::BTreeSet;

/// The columns that name units.
const UNIT_COLUMNS: [(&str, &str); 4] = [
    ("ba_unit_member", "unit_id"),
    ("unit_group_member", "unit_id"),
    ("required_relationship", "unit_id"),
    ("required_relationship", "other_id"),
];

/// A unit that is gone, and carried no rights, leaves its BA units and groups.
pub fn enforce(topology: &Topology, changes: &mut Changes) -> Result<()> {
    let sql = include_str!("../../sql/queries/lost_documents.sql");
    let cases = about(topology, sql, &changes.ids("document"), |row| row.get(0));
    if !cases.is_empty() {
        return Err(Error::BrokenReferences {
            cases,
            hint: "Keep it. Its description can say that it is void.",
        });
    }

    let referred = |table: &str, column: &str| referred(topology, changes, table, column);
    let units = changes.ids("unit");
    let named = UNIT_COLUMNS.iter().flat_map(|(table, column)| referred(table, column));
    topology.lock_records("unit", &Vec::from_iter(named.chain(units.iter().copied())))?;

    let sql = include_str!("../../sql/queries/vanished_units.sql");
    let vanished = about(topology, sql, &units, |row| (row.get::<i64>(0), row.get::<bool>(1)));
    let gone = Vec::from_iter(vanished.iter().filter(|unit| unit.1).map(|unit| unit.0));
    let vanished = Vec::from_iter(vanished.iter().map(|unit| unit.0));

    let (ba_units, groups) = (referred("rrr", "ba_unit_id"), referred("party_member", "group_id"));
    topology.lock_records("ba_unit", &[ba_units.clone(), ba_units_of(topology, &vanished)].concat())?;
    topology.lock_records("party", &groups)?;

    let cases = burdened(topology, &vanished);
    if !cases.is_empty() {
        let hint = "Take it out of ba_unit_member in the same transaction, or use eabnof.split_unit, merge_units or rename_unit.";
        return Err(Error::BrokenReferences { cases, hint });
    }
    for table in ["ba_unit_member", "unit_group_member"].into_iter().filter(|_| !gone.is_empty()) {
        let rows = ("unit_id = ANY ($1)", || vec![gone.clone().into()]);
        topology.require_current(&format!("{}.{table}", topology.schema), rows)?;
        let sql =
            format!("DELETE FROM {}.{table} WHERE unit_id = ANY ($1) RETURNING id, unit_id", topology.schema);
        topology.db.on_callers_path(|db| {
            db.run(&sql, || vec![gone.clone().into()], |row| changes.add(table, row.get(0), row.get(1)))
        });
    }

    let cases = missing_units(topology, |table| changes.ids(table));
    if !cases.is_empty() {
        return Err(Error::BrokenReferences { cases, hint: "Give the id of a row of the table unit." });
    }
    let cases = wrong_shares(topology, &ba_units, &groups);
    let hint = "Change all the shares in one transaction, or set share_check to false on a right that is not shared out.";
    if cases.is_empty() { Ok(()) } else { Err(Error::AgainstRules { cases, hint }) }
}

/// What a column holds, and held, in the changed rows of a table.
pub(super) fn referred(topology: &Topology, changes: &Changes, table: &str, column: &str) -> Vec<i64> {
    let sql =
        include_str!("../../sql/queries/referred.sql").replace("@table@", table).replace("@column@", column);
    about(topology, &sql, &changes.ids(table), |row| row.nullable(0)).into_iter().flatten().collect()
}

/// Every breach, as the caller's snapshot shows it.
pub fn broken(topology: &Topology) -> Vec<String> {
    let all = |table: &str| every_id(topology, table);
    let mut cases = shares(
        &|sql, ids| topology.rows(sql, vec![ids.to_vec().into()], share_case),
        &all("ba_unit"),
        &all("party"),
    );
    for (table, column) in UNIT_COLUMNS {
        cases.extend(topology.rows(&missing_sql(table, column), vec![all(table).into()], |row| row.get(0)));
    }
    cases
}

/// Keeps the rights on these units as they are until the commit. Gives each with its BA units that have any.
pub fn hold_rights(topology: &Topology, units: &[i64]) -> Result<Vec<BTreeSet<i64>>> {
    // A clerk's statement locks its rows, and only the commit their units. So that is the order here too.
    for (table, column) in
        [("ba_unit_member", "unit_id"), ("unit_group_member", "unit_id"), ("unit_detail", "id")]
    {
        let sql = format!("SELECT FROM @topology@.{table} WHERE {column} = ANY ($1) ORDER BY id FOR UPDATE");
        topology.execute(&sql, || vec![units.to_vec().into()]);
    }
    topology.lock_records("unit", units)?;
    topology.lock_records("ba_unit", &ba_units_of(topology, units))?;
    for table in ["ba_unit_member", "unit_group_member"] {
        let rows = ("unit_id = ANY ($1)", || vec![units.to_vec().into()]);
        topology.require_current(&format!("{}.{table}", topology.schema), rows)?;
    }
    let sql = "SELECT ba_unit_id FROM @topology@.ba_unit_member m
               WHERE unit_id = ANY ($1) AND EXISTS (SELECT FROM @topology@.rrr r WHERE r.ba_unit_id = m.ba_unit_id)";
    Ok(units
        .iter()
        .map(|&unit| about(topology, sql, &[unit], |row| row.get(0)).into_iter().collect())
        .collect())
}

/// Fails if a unit of one of these names has gone in this transaction, and left rights that a new one would get.
pub fn require_free_names(topology: &Topology, names: &[Name]) -> Result<()> {
    let sql = "SELECT id FROM @topology@.former_unit WHERE (level, name) IN (SELECT * FROM unnest($1, $2))";
    let cases = burdened(topology, &topology.rows(sql, name_args(names), |row| row.get(0)));
    let hint = "Choose another name, or take that unit out of ba_unit_member first.";
    if cases.is_empty() { Ok(()) } else { Err(Error::BrokenReferences { cases, hint }) }
}

fn ba_units_of(topology: &Topology, units: &[i64]) -> Vec<i64> {
    about(
        topology,
        "SELECT ba_unit_id FROM @topology@.ba_unit_member WHERE unit_id = ANY ($1)",
        units,
        |row| row.get(0),
    )
}

fn burdened(topology: &Topology, units: &[i64]) -> Vec<String> {
    about(topology, include_str!("../../sql/queries/burdened_units.sql"), units, |row| {
        format!("{} would vanish, but carries the rights of {}", row.get::<String>(0), row.get::<String>(1))
    })
}

fn missing_units(topology: &Topology, ids: impl Fn(&str) -> Vec<i64>) -> Vec<String> {
    let cases = |(table, column): &(&str, &str)| {
        about(topology, &missing_sql(table, column), &ids(table), |row| row.get(0))
    };
    UNIT_COLUMNS.iter().flat_map(cases).collect()
}

/// A relationship outlives its units.
fn missing_sql(table: &str, column: &str) -> String {
    let past = match table {
        "required_relationship" => {
            format!("AND NOT EXISTS (SELECT FROM @topology@.unit_version v WHERE v.unit_id = r.{column})")
        }
        _ => String::new(),
    };
    format!(
        "SELECT format('{table} %s has {column} %s, and there is no such unit', id, {column}) FROM @topology@.{table} r
         WHERE id = ANY ($1) AND NOT EXISTS (SELECT FROM @topology@.unit u WHERE u.id = r.{column}) {past} ORDER BY id"
    )
}

fn wrong_shares(topology: &Topology, ba_units: &[i64], groups: &[i64]) -> Vec<String> {
    shares(&|sql, ids| about(topology, sql, ids, share_case), ba_units, groups)
}

fn shares(run: &dyn Fn(&str, &[i64]) -> Vec<String>, ba_units: &[i64], groups: &[i64]) -> Vec<String> {
    let of_rights = run(include_str!("../../sql/queries/wrong_shares.sql"), ba_units);
    [of_rights, run(include_str!("../../sql/queries/wrong_group_shares.sql"), groups)].concat()
}

fn share_case(row: Row) -> String {
    let (whose, sum): (String, String) = (row.get(0), row.get(2));
    let from = row.nullable::<String>(1).map(|day| format!(" from {day}")).unwrap_or_default();
    match row.get::<i64>(3) {
        0 => format!("the shares of {whose} sum to {sum}{from}, and not to 1"),
        missing => format!("the shares of {whose} sum to {sum}{from}, and {missing} more lack a share"),
    }
}

/// Asks about some rows, if there are any, and sees all that is committed.
fn about<T>(topology: &Topology, sql: &str, ids: &[i64], read: impl FnMut(Row) -> T) -> Vec<T> {
    if ids.is_empty() {
        return Vec::new();
    }
    topology.db.as_of_latest(|| topology.rows(sql, vec![ids.to_vec().into()], read))
}
