//! Closes and opens versions.

use super::changes::Changes;
use crate::error::{Error, Result};
use crate::store::Topology;
use crate::store::chunks::with_extents_only;
use crate::store::pending::Author;
use crate::store::schema::RECORDS;
use pgrx::datetime::{TimestampWithTimeZone, clock_timestamp, now};
use std::cell::RefCell;

thread_local! {
    /// The times at which this backend wrote versions. SET CONSTRAINTS ALL IMMEDIATE makes a transaction do so more than once.
    static WRITTEN: RefCell<Vec<TimestampWithTimeZone>> = RefCell::default();
}

/// All get one time, which is read when the locks are held. So versions are in the order of their commits.
pub fn write(topology: &Topology, changes: &Changes) -> Result<()> {
    let (start, now) = (now(), clock_timestamp());
    let earlier = WRITTEN.with_borrow_mut(|times| {
        times.retain(|&time| time >= start);
        times.push(now);
        times[..times.len() - 1].to_vec()
    });
    for (author, tables) in changes.by_author() {
        let document = document_id(topology, author)?;
        for (table, ids) in tables.into_iter().filter(|(table, _)| *table != "chunk") {
            if !earlier.is_empty() {
                retract(topology, table, &ids, &earlier);
            }
            let mut args = vec![ids.clone().into(), now.into(), author.role.as_str().into(), document.into()];
            let sql = match table {
                "unit" => {
                    args.push(outdated(topology, ids, changes.ids("chunk"), !earlier.is_empty()).into());
                    include_str!("../../sql/queries/unit_versions.sql").into()
                }
                "lineage" => "UPDATE @topology@.lineage SET (recorded, recorded_by, document_id) = ($2, $3, $4) WHERE id = ANY ($1)".into(),
                _ => include_str!("../../sql/queries/record_versions.sql").replace("@table@", table),
            };
            with_extents_only(|| topology.execute(&sql, || args));
        }
    }
    Ok(())
}

/// The current versions of these units that no longer hold. A large unit's next version shares all chunks with its last
/// but those that have changed, which this records: `chunks`, or any that differ if `is_unsure`.
fn outdated(topology: &Topology, units: Vec<i64>, chunks: Vec<i64>, is_unsure: bool) -> Vec<i64> {
    let args = vec![units.clone().into(), chunks.into(), is_unsure.into()];
    let rechunked: Vec<i64> =
        topology.write(include_str!("../../sql/queries/chunk_versions.sql"), args, |row| row.get(0));
    topology.rows(
        include_str!("../../sql/queries/outdated_versions.sql"),
        vec![units.into(), rechunked.into()],
        |row| row.get(0),
    )
}

/// So that a state which was never committed leaves no version.
fn retract(topology: &Topology, table: &str, ids: &[i64], times: &[TimestampWithTimeZone]) {
    let (versions, rows) = match table {
        "lineage" => return,
        "unit" => ("_unit_version", "unit_id".into()),
        _ => ("record_version", format!("table_name = '{table}' AND record_id")),
    };
    let sql = include_str!("../../sql/queries/retract_versions.sql")
        .replace("@versions@", versions)
        .replace("@rows@", &rows);
    with_extents_only(|| topology.execute(&sql, || vec![ids.to_vec().into(), times.to_vec().into()]));
    if table == "unit" {
        topology.execute(include_str!("../../sql/queries/retract_chunks.sql"), || vec![ids.to_vec().into()]);
    }
}

fn document_id(topology: &Topology, author: &Author) -> Result<Option<i64>> {
    let Some(reference) = author.document.as_deref() else { return Ok(None) };
    let sql = "SELECT id FROM @topology@.document WHERE reference = $1";
    topology.rows(sql, vec![reference.into()], |row| Some(row.get(0))).pop().ok_or_else(|| {
        Error::argument(
            format!(
                "eabnof.document is \"{reference}\", and no row of {}.document has that reference",
                topology.schema
            ),
            "Insert the document before the commit, or RESET eabnof.document.",
        )
    })
}

/// The rows that were changed with the triggers off, as `validate` words it.
pub fn stale(topology: &Topology, with_units: bool) -> Vec<String> {
    let records = RECORDS
        .map(|table| (table, include_str!("../../sql/queries/stale_versions.sql").replace("@table@", table)));
    let units =
        with_units.then(|| ("unit", include_str!("../../sql/queries/stale_unit_versions.sql").into()));
    let stale = units.into_iter().chain(records).flat_map(|(table, sql)| {
        topology.rows(&sql, vec![], |row| {
            format!("{table} {} differs from its current version; call eabnof.rebuild", row.get::<i64>(0))
        })
    });
    stale.collect()
}
