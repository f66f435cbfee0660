//! What `validate` does differently on an older format.

use super::stand_ins::is_older;
use crate::db::Regime;
use crate::store::{Difference, Figure, Finding, Record, Topology, Value, tables};
use eabnof_kernel::Point3;
use std::collections::BTreeSet;

/// The share by which a measure may differ, as older releases summed its terms in another order.
const SUMMING_ERROR: f64 = 1e-9;

/// About the columns that only the older formats store.
pub fn findings(topology: &Topology) -> Vec<Finding> {
    if !is_older(topology.format) {
        return Vec::new();
    }
    let sql = topology.sql(include_str!("../../sql/migrate/findings.sql"));
    topology.db.under(Regime::Once).rows(&sql, vec![], |row| Finding {
        kind: if row.get(0) { "unit_shape" } else { "shell" },
        message: row.get(1),
        wkb: None,
    })
}

/// Whether a difference comes from what the format lacks, or from how its release derived the rows.
pub fn is_excused(_topology: &Topology, difference: &Difference) -> bool {
    match difference {
        Difference::Missing(due) => due.table.name == tables::SNAPPED_HEIGHTS.name,
        Difference::Surplus(_) => false,
        Difference::Changed(stored, due) => {
            due.table.columns().all(|(column, _)| is_alike(stored, due, column))
        }
    }
}

fn is_alike(stored: &Record, due: &Record, column: &str) -> bool {
    match (due.table.name, column, stored.get(column), due.get(column)) {
        ("problem", "source_id" | "other_source_id" | "area" | "parent" | "parent_level" | "cause", ..) => {
            true
        }
        ("unit_shape", "is_shadow", ..) => true,
        ("unit_shape", "outline", Value::Bytes(has), Value::Bytes(due)) => sides(has) == sides(due),
        (_, "area" | "volume", Value::Float(has), Value::Float(due)) => {
            (has - due).abs() <= SUMMING_ERROR * due.abs()
        }
        (.., has, due) => has == due,
    }
}

/// Of an outline, wherever its rings start.
fn sides(twkb: &[u8]) -> BTreeSet<[Point3; 2]> {
    let polygons = Figure::Outline.read(twkb).unwrap_or_default();
    let rings = polygons.iter().flat_map(|polygon| &polygon.rings);
    rings.flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&a, &b)| [a, b])).collect()
}
