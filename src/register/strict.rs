//! The strict rules: a commit adds no irregularity, and changes no right, and no space under one, without an accepted document.

use super::changes::Changes;
use super::rules::referred;
use super::spaces::Skins;
use super::versions::Written;
use crate::db::{Args, QueryMode, Row};
use crate::error::{Error, Result};
use crate::store::Topology;
use std::collections::BTreeSet;

/// By table, the rows whose irregularities a change could affect.
pub struct Subjects([(&'static str, Vec<i64>); 5]);

pub fn is_strict(topology: &Topology) -> bool {
    let sql = "SELECT FROM @topology@.register_settings WHERE rules = 'strict'";
    !topology.db.as_of_latest(|| topology.rows(sql, vec![], |_| ())).is_empty()
}

/// Fails if the topology has strict rules, and any right.
pub fn permit_drop(topology: &Topology) -> Result<()> {
    let db = topology.db.under(QueryMode::Cluster);
    let has_row = |table: &str, condition: &str| {
        let table = format!("{}.{table}", topology.schema);
        let exists = "SELECT WHERE to_regclass($1) IS NOT NULL";
        db.first(exists, vec![table.as_str().into()], |_| ()).is_some()
            && db.first(&format!("SELECT FROM {table} WHERE {condition} LIMIT 1"), vec![], |_| ()).is_some()
    };
    if db.as_of_latest(|| has_row("register_settings", "rules = 'strict'") && has_row("rrr", "true")) {
        let cases = vec![format!("topology {} has strict rules, and holds rights", topology.schema)];
        return Err(Error::AgainstRules {
            cases,
            hint: "To drop it all the same, first call eabnof.set_rules with 'lenient'.",
        });
    }
    Ok(())
}

impl Subjects {
    /// Must be called before the versions are written, as it takes former values from those.
    pub fn of(topology: &Topology, changes: &Changes) -> Subjects {
        let all = |table: &str, references: &[(&str, &str)]| {
            let referred =
                references.iter().flat_map(|(table, column)| referred(topology, changes, table, column));
            Vec::from_iter(changes.ids(table).into_iter().chain(referred))
        };
        let args = vec![
            all("ba_unit", &[("rrr", "ba_unit_id"), ("ba_unit_member", "ba_unit_id")]).into(),
            all("rrr", &[("mortgage_right", "mortgage_id")]).into(),
            all("unit", &[("ba_unit_member", "unit_id")]).into(),
        ];
        let sql = include_str!("../../sql/queries/affected_subjects.sql");
        let read = |row: Row| [0, 1, 2].map(|column| row.get::<Vec<i64>>(column));
        let [ba_units, units, relationships] =
            topology.db.as_of_latest(|| topology.rows(sql, args, read)).remove(0);
        Subjects([
            ("ba_unit", ba_units),
            ("unit", units),
            ("party", all("party", &[("rrr", "party_id"), ("party_member", "group_id")])),
            ("unit_group", changes.ids("unit_group")),
            ("required_relationship", [relationships, changes.ids("required_relationship")].concat()),
        ])
    }

    pub fn enforce(&self, topology: &Topology, written: &Written, skins: &Skins) -> Result<()> {
        let args = vec![written.of_records.clone().into(), written.now.into()];
        let rights =
            topology.rows(include_str!("../../sql/queries/undocumented_rights.sql"), args, |row| row.get(0));
        let undocumented = [skins.changed_units(topology), rights].concat();
        if !undocumented.is_empty() {
            return Err(Error::AgainstRules {
                cases: undocumented
                    .iter()
                    .map(|what| format!("{what} would change with no accepted document"))
                    .collect(),
                hint: "The rules are strict. SET LOCAL eabnof.document to the reference of a document that has a date in accepted.",
            });
        }
        let cases =
            Vec::from_iter(self.0.iter().flat_map(|(table, ids)| new_irregularities(topology, table, ids)));
        let hint = "The rules are strict. Correct this in the same transaction.";
        if cases.is_empty() { Ok(()) } else { Err(Error::AgainstRules { cases, hint }) }
    }
}

/// The messages of those that are there now, and would not be without this transaction.
fn new_irregularities(topology: &Topology, table: &str, ids: &[i64]) -> Vec<String> {
    if ids.is_empty() {
        return Vec::new();
    }
    let sql = topology.sql(&format!(
        "SELECT ROW(kind, subject_id, detail_id, ba_unit_id)::text, message FROM @topology@._irregularity
         WHERE subject = '{table}' AND subject_id = ANY ($1) ORDER BY 2"
    ));
    let db = &topology.db;
    let args = || -> Args { vec![ids.to_vec().into()] };
    let found = db.as_of_latest(|| db.rows(&sql, args(), |row| (row.get::<String>(0), row.get(1))));
    if found.is_empty() {
        return Vec::new();
    }
    let older = BTreeSet::from_iter(db.committed_rows(&sql, args(), |row| row.get::<String>(0)));
    found.into_iter().filter(|(identity, _)| !older.contains(identity)).map(|(_, message)| message).collect()
}
