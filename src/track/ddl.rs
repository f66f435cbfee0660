//! Follows tracked tables through the commands that fire no statement trigger.
//!
//! pg_restore runs its ALTER TABLE commands while tables and triggers are only partly there. So
//! nothing here acts on the state that it finds, but only on a command that a restore does not give then.

use super::anchor::{Anchor, PREFIX};
use super::triggers;
use crate::citus::{self, TrackedTable};
use crate::db::{Db, as_role};
use crate::error::Result;
use crate::store::Topology;
use pgrx::PgList;
use pgrx::pg_sys::{self, AlterTableType, NodeTag, ObjectType, Oid};
use std::ffi::CStr;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Command {
    Drop,
    /// Of a table or a schema.
    Rename,
    /// Of a column or a constraint.
    RenamePart,
    SetSchema,
    /// A table with no rows of its own to bring gains a parent.
    Adopt,
    /// A partition comes or goes with its rows.
    Repartition,
}

pub fn on_ddl(event: &pg_sys::EventTriggerData) -> Result<()> {
    match command(event).filter(|_| !citus::is_worker()) {
        Some(Command::Drop) => after_drop(&Db::new()),
        Some(command) => after_change(&Db::new(), command),
        None => Ok(()),
    }
}

fn command(event: &pg_sys::EventTriggerData) -> Option<Command> {
    let tree = event.parsetree;
    // SAFETY: each node is read as the type that its tag names.
    unsafe {
        match (*tree).type_ {
            _ if CStr::from_ptr(event.event) == c"sql_drop" => Some(Command::Drop),
            NodeTag::T_RenameStmt => Some(match (*tree.cast::<pg_sys::RenameStmt>()).renameType {
                ObjectType::OBJECT_TABLE | ObjectType::OBJECT_SCHEMA => Command::Rename,
                _ => Command::RenamePart,
            }),
            NodeTag::T_AlterObjectSchemaStmt => Some(Command::SetSchema),
            NodeTag::T_CreateSchemaStmt => Some(Command::Adopt),
            NodeTag::T_CreateStmt | NodeTag::T_CreateForeignTableStmt => {
                (!(*tree.cast::<pg_sys::CreateStmt>()).inhRelations.is_null()).then_some(Command::Adopt)
            }
            NodeTag::T_AlterTableStmt => {
                let steps =
                    PgList::<pg_sys::AlterTableCmd>::from_pg((*tree.cast::<pg_sys::AlterTableStmt>()).cmds);
                steps.iter_ptr().find_map(|step| match (*step).subtype {
                    AlterTableType::AT_AddInherit => Some(Command::Adopt),
                    AlterTableType::AT_AttachPartition
                    | AlterTableType::AT_DetachPartition
                    | AlterTableType::AT_DetachPartitionFinalize => Some(Command::Repartition),
                    _ => None,
                })
            }
            _ => None,
        }
    }
}

fn after_change(db: &Db, command: Command) -> Result<()> {
    let sql = include_str!("../../sql/queries/altered_tables.sql");
    let tables: Vec<Oid> = db.as_of_latest(|| db.rows(sql, vec![], |row| row.get(0))).remove(0);
    if command == Command::SetSchema {
        tables.iter().try_for_each(|&table| TrackedTable::new(db, table).permit_new_schema())?;
    }
    // Whoever alters a table need have no privilege on our schema.
    let sql = "SELECT relowner FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace WHERE (nspname, relname) = ('eabnof', '_anchors')";
    let Some(owner) = db.as_of_latest(|| db.first(sql, vec![], |row| row.get(0))) else { return Ok(()) };
    for anchor in as_role(owner, || Anchor::all(db, ("relation = ANY ($1)", vec![tables.into()]))) {
        let table = TrackedTable::new(db, anchor.relation);
        match command {
            Command::Rename | Command::SetSchema => table.rename(|| rename(&anchor))?,
            Command::RenamePart => table.rename_part(anchor.trigger, || rename(&anchor))?,
            _ => follow_partitions(db, &anchor, command)?,
        }
    }
    Ok(())
}

fn follow_partitions(db: &Db, anchor: &Anchor, command: Command) -> Result<()> {
    triggers::require_trackable(db, anchor.relation)?;
    triggers::install_on_partitions(db, anchor.relation, true);
    if command == Command::Repartition {
        triggers::drop_idle(db);
        anchor.catch_up()?;
    }
    Ok(())
}

/// Edits go by the anchor, and work without this. It is for the names that people read.
fn rename(anchor: &Anchor) -> Result<()> {
    anchor.follow(
        |name| {
            Topology::peek(Some(name))
                .and_then(|topology| topology.placement.require_at_home().map(|()| topology))
        },
        |topology, source, reader| {
            if source.describes(&reader) {
                return Ok(());
            }
            super::redescribe(&Topology::locked(Some(&topology.name))?, source, &reader).map(|_| ())
        },
    )
}

/// If an anchor is gone and one of that name is left, a partition was dropped with its copy of the anchor.
fn after_drop(db: &Db) -> Result<()> {
    let sql = "SELECT address_names[3] FROM pg_event_trigger_dropped_objects()
               WHERE object_type = 'trigger' AND starts_with(address_names[3], $1)";
    let names: Vec<String> = db.rows(sql, vec![PREFIX.into()], |row| row.get(0));
    if names.is_empty() {
        return Ok(());
    }
    triggers::drop_idle(db);
    Anchor::all(db, ("name = ANY ($1)", vec![names.into()])).iter().try_for_each(Anchor::catch_up)
}
