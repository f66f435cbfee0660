//! Keeps a digest of each version, by which a later change of the history shows.

use super::versions::Written;
use crate::db::QueryMode;
use crate::store::Topology;

pub fn write(topology: &Topology, written: &Written) {
    seal(topology, written.of_units.clone(), written.of_records.clone());
}

/// The versions that are not as the commits left them, as `validate` words it.
pub fn findings(topology: &Topology) -> Vec<String> {
    let finding = |(is_of_unit, id, what): Broken| {
        let table = if is_of_unit { "unit_version" } else { "record_version" };
        format!("row {id} of {table} {what}; restore it, or call eabnof.accept_history")
    };
    topology.as_owner(|| broken(topology)).into_iter().map(finding).collect()
}

/// Seals the history as it stands. Returns how many versions were not as the commits left them.
pub fn renew(topology: &Topology) -> usize {
    let broken = broken(topology);
    let [of_units, of_records] =
        [true, false].map(|kind| Vec::from_iter(broken.iter().filter(|it| it.0 == kind).map(|it| it.1)));
    let sql = "DELETE FROM @topology@._seal WHERE id = ANY (CASE WHEN is_of_unit THEN $1 ELSE $2 END)";
    topology.execute(sql, || vec![of_units.clone().into(), of_records.clone().into()]);
    seal(topology, of_units, of_records);
    broken.len()
}

/// Whether it is of a unit, its id, and what has happened to it.
type Broken = (bool, i64, String);

fn broken(topology: &Topology) -> Vec<Broken> {
    let sql = topology.sql(include_str!("../../sql/queries/broken_seals.sql"));
    topology.db.under(QueryMode::Uncached).rows(&sql, vec![], |row| (row.get(0), row.get(1), row.get(2)))
}

fn seal(topology: &Topology, of_units: Vec<i64>, of_records: Vec<i64>) {
    if !of_units.is_empty() || !of_records.is_empty() {
        let sql = include_str!("../../sql/queries/seal_versions.sql");
        topology.execute(sql, || vec![of_units.into(), of_records.into()]);
    }
}
