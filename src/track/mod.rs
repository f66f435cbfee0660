//! Ties users' tables to a topology, and follows what happens to them from then on.

mod anchor;
mod commit;
mod ddl;
mod drawing;
mod edit;
mod moves;
mod triggers;

pub use anchor::Anchor;
pub use commit::at_commit;
pub use ddl::on_ddl;
pub use drawing::on_drawing;
pub use edit::on_edit;

use crate::change::{Policy, problems};
use crate::db::{Db, Relation};
use crate::error::{Error, Result};
use crate::source::{Mapping, Reader, Source, SourceKind, amendments};
use crate::store::{self, Topology, schema};
use edit::Edit;
use pgrx::notice;
use pgrx::pg_sys::Oid;

/// Gives a loaded table its triggers, and catches up with its rows.
pub fn start(topology: Option<&str>, relation: Oid, is_strict: bool) -> Result<()> {
    // Edits lock their table before the topology, and so must we. None of them is under way after this.
    let unlocked = Topology::peek(topology)?;
    unlocked.placement.require_at_home()?;
    let relations = prepare(&unlocked, relation)?;

    let topology = Topology::locked(topology)?;
    schema::complete(&topology)?;
    let mut tables = Vec::new();
    for relation in relations {
        amendments::require_none(&topology, &Source::loaded_from(&topology, relation)?)?;
        let (source, reader) = tied(&topology, relation, is_strict)?;
        tables.push((redescribe(&topology, source, &reader)?, reader));
    }
    let policy = if is_strict { Policy::CatchUp } else { Policy::Report };
    Edit { topology: &topology, tables: &tables, selection: None, policy }.apply()
}

/// The part of [`start`] that changes the catalogs alone.
pub fn install_triggers(topology: &Topology, relation: Oid, is_strict: bool) -> Result<()> {
    prepare(topology, relation)?
        .into_iter()
        .try_for_each(|relation| tied(topology, relation, is_strict).map(drop))
}

/// Takes the triggers off a table, and off its labels.
pub fn stop(topology: &Topology, relation: Oid) -> Result<()> {
    let source = Source::loaded_from(topology, relation).ok();
    let labels =
        Vec::from_iter(source.iter().flat_map(|source| source.labels(topology)).map(|labels| labels.id));
    let mut anchors = Anchor::of(topology);
    anchors.retain(|anchor| anchor.relation == relation || labels.contains(&anchor.source_id));
    if anchors.is_empty() {
        notice!("topology {} does not track {}", topology.schema, topology.db.relation(relation)?.name);
    }
    anchors.into_iter().try_for_each(|anchor| anchor.remove(&topology.db))
}

/// Gives a loaded table its statement triggers, and so its labels. Returns all that have them.
fn prepare(topology: &Topology, relation: Oid) -> Result<Vec<Oid>> {
    let source = Source::loaded_from(topology, relation)?;
    triggers::require_trackable(&topology.db, relation)?;
    triggers::install(&topology.db, relation);
    let mut relations = vec![relation];
    for labels in source.labels(topology) {
        match labels.readable_relation(topology) {
            Some(labels) if prepare_labels(&topology.db, labels)? => relations.push(labels),
            Some(_) => {}
            None => {
                notice!("labels {} are gone, or you may not read them, so they are not tracked", labels.name)
            }
        }
    }
    Ok(relations)
}

/// Ties a loaded table by the columns that it is tracked by, or else was loaded by.
fn tied(topology: &Topology, relation: Oid, is_strict: bool) -> Result<(Source, Reader)> {
    let source = Source::loaded_from(topology, relation)?;
    let known = Anchor::between(topology, relation).map(|anchor| anchor.mapping);
    let reader = reader(topology, relation, source.kind, known.unwrap_or(source.mapping.clone()))?;
    tie(topology, &reader, source.id, is_strict)?;
    Ok((source, reader))
}

/// Records that a topology tracks a table which has its statement triggers.
pub fn tie(topology: &Topology, reader: &Reader, source_id: i64, is_strict: bool) -> Result<()> {
    Anchor::install(topology, reader, source_id, is_strict)?;
    store::triggers::check_at_commit(topology, matches!(reader.kind, SourceKind::Faces | SourceKind::Labels));
    Ok(())
}

/// Gives the labels of tracked faces their statement triggers, and tells whether they are a table that can have them.
pub fn prepare_labels(db: &Db, relation: Oid) -> Result<bool> {
    let Relation { name, is_table, .. } = db.relation(relation)?;
    if is_table {
        triggers::require_trackable(db, relation)?;
        triggers::install(db, relation);
    } else {
        notice!(
            "labels {name} are not a table, so they are not tracked; call eabnof.add_faces whenever they have changed"
        );
    }
    Ok(is_table)
}

/// Gives a source, and its problems, the names that its table and columns have now.
fn redescribe(topology: &Topology, source: Source, reader: &Reader) -> Result<Source> {
    let is_renamed = !source.describes(reader);
    let source = source.redescribed(topology, reader);
    if is_renamed {
        problems::reword(topology)?;
    }
    Ok(source)
}

/// Reads a table as its triggers will: by the primary key that it has now, or else by unit.
pub fn reader(topology: &Topology, relation: Oid, kind: SourceKind, mapping: Mapping) -> Result<Reader> {
    let key = Some(Reader::primary_key(&topology.db, relation));
    let reader = Reader::new(topology, relation, kind, Mapping { key, ..mapping }, None)?;
    let refusal = |reason: &str, hint: &str| {
        Err(Error::argument(format!("cannot track {}: {reason}", reader.name), hint))
    };
    if reader.key_name.is_empty() && reader.mapping.unit.is_none() && reader.names_units() {
        return refusal(
            "its units are named by row numbers, which edits would change",
            &format!("Add a primary key, or give unit, and call eabnof.{} again.", kind.loader()),
        );
    }
    if topology.db.first("SELECT row_security_active($1)", vec![relation.into()], |row| row.get(0))
        == Some(true)
    {
        return refusal(
            "row security hides rows of it from you",
            "Do this as a role that sees all its rows.",
        );
    }
    Ok(reader)
}
