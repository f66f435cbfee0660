//! Tells the problems that an edit adds from those that were there, which do not block it.

use crate::db::Args;
use crate::problem::Problem;
use crate::store::{Name, OF_UNITS, Topology, name_args};
use std::collections::{BTreeSet, HashMap, HashSet};

/// Rows of `input_rejected`: id, key, unit and cause.
pub struct OlderBadRows(Vec<(i64, String, Option<String>, String)>);

/// What the kernel found before, less the overlaps that this transaction has yet to undo.
pub struct OlderFindings(HashSet<Identity>);

/// A problem stays the same one if its units do, or if its rows do while a unit is renamed.
#[derive(PartialEq, Eq, Hash)]
enum Identity {
    Units(Name, Option<String>),
    Rows(BTreeSet<(String, String)>),
}

impl OlderBadRows {
    pub fn read(topology: &Topology, (condition, args): (&str, Args)) -> OlderBadRows {
        let sql =
            format!("SELECT id, source_key, unit, cause FROM @topology@.input_rejected WHERE {condition}");
        OlderBadRows(topology.rows(&sql, args, |row| (row.get(0), row.get(1), row.nullable(2), row.get(3))))
    }

    pub fn ids(&self) -> impl Iterator<Item = i64> {
        self.0.iter().map(|row| row.0)
    }

    /// A row was bad before if its key was; or else if it takes the place of one with the same unit and fault.
    pub fn new_among(self, mut bad_rows: Vec<Problem>) -> Vec<Problem> {
        let keys: HashSet<String> =
            bad_rows.iter().map(|bad| bad.row.key.clone()).filter(|key| !key.is_empty()).collect();
        let (kept, gone): (Vec<_>, Vec<_>) = self.0.into_iter().partition(|row| keys.contains(&row.1));
        let kept: HashSet<String> = kept.into_iter().map(|row| row.1).collect();
        let mut vacancies = HashMap::<_, i64>::new();
        gone.into_iter().for_each(|(_, _, unit, cause)| *vacancies.entry((unit, cause)).or_default() += 1);
        bad_rows.retain(|bad| {
            !kept.contains(&bad.row.key) && {
                let left = vacancies.entry((bad.row.unit.clone(), bad.cause.clone())).or_default();
                *left -= 1;
                *left < 0
            }
        });
        bad_rows
    }
}

impl OlderFindings {
    /// Of these units, or of all.
    pub fn read(topology: &Topology, units: Option<&BTreeSet<&Name>>) -> OlderFindings {
        let condition = if units.is_some() { OF_UNITS } else { "true" };
        let sql = format!(
            "SELECT level, unit, other_unit, source, source_key, other_source, other_source_key
             FROM @topology@.problem WHERE rejected_id IS NULL AND {condition}
             AND ((level, unit, other_unit) IN (SELECT level, unit, other_unit FROM @topology@.pending_overlap)) IS NOT TRUE"
        );
        let args = units.map(|units| name_args(units.iter().copied())).unwrap_or_default();
        let found = topology.rows(&sql, args, |row| {
            let rows = [3, 5].into_iter().filter_map(|i| row.nullable(i).zip(row.nullable(i + 1)));
            identities(Name { level: row.get(0), unit: row.get(1) }, row.nullable(2), rows.collect())
        });
        OlderFindings(found.into_iter().flatten().collect())
    }

    pub fn has(&self, problem: &Problem) -> bool {
        let other_unit = problem.rival.as_ref().and_then(|rival| rival.0.unit.clone());
        let rows = problem.rows().map(|row| (row.source.clone(), row.key.clone()));
        identities(problem.row.name(), other_unit, rows.collect())
            .iter()
            .any(|identity| self.0.contains(identity))
    }
}

/// Each row is a source and a key.
fn identities(name: Name, other_unit: Option<String>, rows: BTreeSet<(String, String)>) -> Vec<Identity> {
    let have_keys = rows.iter().all(|row| !row.1.is_empty());
    std::iter::once(Identity::Units(name, other_unit))
        .chain(have_keys.then_some(Identity::Rows(rows)))
        .collect()
}
