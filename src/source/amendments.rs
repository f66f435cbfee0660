//! What becomes of the splits and merges that an untracked source knows nothing of.
//!
//! The copy of its rows stays as it was loaded. The parts that were made from a row stand in for it
//! until that row changes.

use super::Source;
use crate::error::{Error, Result};
use crate::store::Topology;

/// How many units a message names.
const NAMED: usize = 10;

/// Undoes those whose rows have changed or gone. Fails if that takes land from under its rights.
/// Returns whether there were any.
pub fn drop_lapsed(topology: &Topology) -> Result<bool> {
    // Whoever loads need not be allowed to read the rights.
    let sql = include_str!("../../sql/queries/lapsed_amendments.sql");
    let lapsed: Vec<(String, Option<String>)> =
        topology.as_owner(|| topology.write(sql, vec![], |row| (row.get(0), row.nullable(1))));
    let cases = Vec::from_iter(lapsed.iter().filter_map(|(unit, taker)| {
        let taker = taker.as_ref()?;
        Some(format!(
            "unit {unit} carries rights, and would lose land to \"{taker}\", as its source rows have changed"
        ))
    }));
    if !cases.is_empty() {
        let hint = "Give the source rows the names that the merge or the rename gave their units.";
        return Err(Error::BrokenReferences { cases, hint });
    }
    if !lapsed.is_empty() {
        pgrx::warning!(
            "the source rows behind {} have changed, so they take the place of what was split, merged or renamed there",
            listed(&Vec::from_iter(lapsed.iter().map(|unit| unit.0.clone())))
        );
    }
    Ok(!lapsed.is_empty())
}

/// A tracked table has the last word on its units.
pub fn require_none(topology: &Topology, source: &Source) -> Result<()> {
    let sql = "SELECT format('\"%s\"', unit) FROM @topology@.input_footprint WHERE source_id = $1
               UNION SELECT format('\"%s\"', unit) FROM @topology@.input_body WHERE source_id = $1 ORDER BY 1";
    let units = topology.rows(sql, vec![(-source.id).into()], |row| row.get(0));
    if units.is_empty() {
        return Ok(());
    }
    Err(Error::argument(
        format!(
            "cannot track {}: its rows do not show the splits, merges or renames that made {}",
            source.name,
            listed(&units)
        ),
        "Make the same changes to its rows and load it again; or undo them, track it, and make them again.",
    ))
}

fn listed(units: &[String]) -> String {
    let rest = if units.len() > NAMED { format!(" and {} more", units.len() - NAMED) } else { String::new() };
    format!("{}{rest}", units[..units.len().min(NAMED)].join(", "))
}
