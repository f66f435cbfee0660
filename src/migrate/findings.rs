//! What `validate` does differently on an older format.

use super::rounding;
use super::stand_ins::is_older;
use crate::db::QueryMode;
use crate::store::{Difference, Finding, Record, Topology, Value, tables};

/// The share by which a measure may differ, as older releases summed its terms in another order.
const SUMMING_ERROR: f64 = 1e-9;

/// About the columns that only the older formats store.
pub fn findings(topology: &Topology) -> Vec<Finding> {
    if !is_older(topology.format) {
        return Vec::new();
    }
    let sql = topology.sql(include_str!("../../sql/migrate/findings.sql"));
    topology.db.under(QueryMode::Uncached).rows(&sql, vec![], |row| Finding {
        kind: if row.get(0) { "unit_shape" } else { "shell" },
        message: row.get(1),
        wkb: None,
    })
}

/// Whether a difference comes from what the format lacks, or from how its release derived the rows.
pub fn is_excused(topology: &Topology, difference: &Difference) -> bool {
    match difference {
        Difference::Missing(due) if due.table.name == tables::SNAPPED_HEIGHTS.name => true,
        Difference::Missing(_) | Difference::Surplus(_) => rounding::explains(topology, difference, &[]),
        Difference::Changed(stored, due) => {
            let columns = due.table.columns().map(|(column, _)| column);
            let differing = Vec::from_iter(columns.filter(|column| !is_alike(stored, due, column)));
            differing.is_empty() || rounding::explains(topology, difference, &differing)
        }
    }
}

fn is_alike(stored: &Record, due: &Record, column: &str) -> bool {
    match (due.table.name, column, stored.get(column), due.get(column)) {
        ("problem", "source_id" | "other_source_id" | "area" | "parent" | "parent_level" | "cause", ..) => {
            true
        }
        ("unit_shape", "is_shadow", ..) => true,
        ("unit_shape", "outline", Value::Bytes(_), Value::Bytes(_)) => {
            rounding::sides(stored) == rounding::sides(due)
        }
        (_, "area" | "volume", Value::Float(has), Value::Float(due)) => {
            (has - due).abs() <= SUMMING_ERROR * due.abs()
        }
        (.., has, due) => has == due,
    }
}
