//! Keeps the register. Triggers note what changes; the commit checks the rules on that, and writes its versions.

mod changes;
pub mod rules;
pub mod seals;
mod spaces;
pub mod strict;
mod versions;

use crate::db::{Db, QueryMode, Transition, as_role, with_fixed_text};
use crate::error::Result;
use crate::store::pending::{self, Author, Note, State};
use crate::store::schema::RECORDS;
use crate::store::{Finding, Topology};
use crate::surface;
use changes::Changes;
use pgrx::notice;
use pgrx::pg_sys::Oid;
use spaces::Skins;
use std::collections::BTreeMap;
use strict::Subjects;

/// Notes the rows that a statement has changed in a table of the register.
pub fn note(statement: &Transition, relation: Oid) {
    let db = Db::new();
    let sql = "SELECT s.oid, c.relname::text FROM pg_class c
               JOIN pg_class s ON s.relnamespace = c.relnamespace AND s.relname = 'topology_settings' WHERE c.oid = $1";
    let args = vec![relation.into()];
    let Some((settings, table)) =
        db.as_of_latest(|| db.first(sql, args, |row| (row.get(0), row.get::<String>(1))))
    else {
        return;
    };
    let queries = Vec::from_iter(statement.tables().iter().map(|rows| format!("SELECT id FROM {rows}")));
    let ids = match statement.is_truncate() {
        true => Vec::new(),
        // A plan on transition tables cannot be kept.
        false => db.under(QueryMode::Table).run(
            &queries.join(" UNION "),
            || statement.register(),
            |row| row.get(0),
        ),
    };
    if statement.is_truncate() || !ids.is_empty() {
        let author = Author::now();
        let has_old_rows = !statement.is_truncate() && !statement.is_insert();
        let states =
            match has_old_rows && RECORDS.contains(&table.as_str()) && author.follows_another_document() {
                true => old_states(&db, statement, relation),
                false => Vec::new(),
            };
        let table = if table == "unit_detail" { "unit".into() } else { table };
        Note { settings, table, ids, is_exclusive: false, author, states }.write(&db);
    }
}

fn old_states(db: &Db, statement: &Transition, relation: Oid) -> Vec<State> {
    let table: String =
        db.rows("SELECT $1::regclass::text", vec![relation.into()], |row| row.get(0)).remove(0);
    let state = versions::row_state(db, &table);
    let sql = format!("SELECT r.id, ({state})::pg_catalog.text FROM {} r", statement.tables()[0]);
    db.under(QueryMode::Table).run(&sql, || statement.register(), |row| (row.get(0), row.get(1)))
}

/// Takes the trigger of one note. The first call settles all that is noted, and leaves nothing for the others.
pub fn settle(row: &Transition) -> Result<()> {
    let db = Db::new();
    let mut topologies = BTreeMap::<u32, Vec<Note>>::new();
    for note in pending::take(&db, row.place()) {
        topologies.entry(note.settings.to_u32()).or_default().push(note);
    }
    for notes in topologies.into_values() {
        let sql = "SELECT nspname::text, relowner FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace WHERE c.oid = $1";
        let args = vec![notes[0].settings.into()];
        // The transaction may have dropped it since.
        let found: Option<(String, Oid)> =
            db.as_of_latest(|| db.first(sql, args, |row| (row.get(0), row.get(1))));
        found.map_or(Ok(()), |(name, owner)| as_role(owner, || settle_notes(&name, notes)))?;
    }
    Ok(())
}

fn settle_notes(name: &str, notes: Vec<Note>) -> Result<()> {
    let is_exclusive = notes.iter().any(|note| note.is_exclusive);
    let topology = if is_exclusive { Topology::held(name) } else { Topology::upgraded(name) }?;
    topology.resume_sequences();
    topology.notify();
    let mut changes = Changes::new(&topology, notes);
    rules::enforce(&topology, &mut changes)?;
    surface::follow_units(&topology, &changes.ids("unit"), &changes.ids("lineage"))?;
    let subjects = strict::is_strict(&topology).then(|| Subjects::of(&topology, &changes));
    let written = with_fixed_text(|| versions::write(&topology, &changes))?;
    let skins = Skins::read(&topology, &written);
    subjects.map_or(Ok(()), |subjects| subjects.enforce(&topology, &written, &skins))?;
    skins.mark_losses(&topology);
    seals::write(&topology, &written);
    Ok(())
}

/// What `validate` finds wrong with the register. Versions are compared only with units that are right.
pub fn findings(topology: &Topology, has_sound_units: bool) -> Vec<Finding> {
    if !topology.keeps_history() || topology.is_unsettled() {
        return Vec::new();
    }
    let sql =
        "SELECT bool_and(has_table_privilege(format('%s.%I', $1, name), 'SELECT')) FROM unnest($2) name";
    let tables = Vec::from_iter(RECORDS.into_iter().chain(["record_version", "unit_version", "unit_detail"]));
    let args = vec![topology.schema.as_str().into(), tables.clone().into()];
    if topology.rows(sql, args, |row| row.get::<bool>(0)) != [true] || topology.hides_rows(&tables) {
        notice!(
            "you may not read the whole register of {}, so rights and history were not checked",
            topology.schema
        );
        return Vec::new();
    }
    let broken = rules::broken(topology).into_iter().map(|message| ("register", message));
    let stale = with_fixed_text(|| versions::stale(topology, has_sound_units));
    let stale = stale.into_iter().chain(seals::findings(topology)).map(|message| ("history", message));
    broken.chain(stale).map(|(kind, message)| Finding { kind, message, wkb: None }).collect()
}
