//! All that is known of the formats before the newest. A topology in one of them is read as it is, and its first write migrates it.
//!
//! The rest of the code knows only the newest format. It gets its topologies from `open`, which sees to that.

mod compact;
mod dependents;
mod derive;
mod findings;
mod formats;
mod locks;
mod open;
mod rounding;
mod stand_ins;

pub use findings::findings;

use crate::citus::{self, Deed};
use crate::db::{Db, caught};
use crate::error::{Error, Result};
use crate::store::schema::{self, FORMAT_VERSION};
use crate::store::{Topology, chunks, pending};
use eabnof_kernel::Watcher;
use pgrx::PgSqlErrorCode::{self, *};
use pgrx::notice;
use pgrx::pg_sys::Oid;

/// The errors by which PostgreSQL says that something of a user's is in the way.
const OBSTACLES: [PgSqlErrorCode; 15] = [
    ERRCODE_AMBIGUOUS_FUNCTION,
    ERRCODE_DATATYPE_MISMATCH,
    ERRCODE_DEPENDENT_OBJECTS_STILL_EXIST,
    ERRCODE_DUPLICATE_COLUMN,
    ERRCODE_DUPLICATE_FUNCTION,
    ERRCODE_DUPLICATE_OBJECT,
    ERRCODE_DUPLICATE_TABLE,
    ERRCODE_FEATURE_NOT_SUPPORTED,
    ERRCODE_GROUPING_ERROR,
    ERRCODE_INSUFFICIENT_PRIVILEGE,
    ERRCODE_INVALID_OBJECT_DEFINITION,
    ERRCODE_INVALID_TABLE_DEFINITION,
    ERRCODE_OBJECT_IN_USE,
    ERRCODE_UNDEFINED_COLUMN,
    ERRCODE_UNDEFINED_FUNCTION,
];

/// What the catalogs say of a topology now, whatever the transaction's snapshot.
struct State {
    /// Its table `face`, which the newest format has as a view.
    older_face: Option<Oid>,
    /// It was written while the extension was at a version without a register, or was not there.
    lacks_triggers: bool,
    may_write: bool,
}

impl State {
    fn of(db: &Db, name: &str) -> Option<State> {
        db.as_of_latest(|| {
            db.first(include_str!("../../sql/migrate/state.sql"), vec![name.into()], |row| State {
                older_face: row.nullable(0),
                lacks_triggers: row.get(1),
                may_write: row.get(2),
            })
        })
    }
}

/// Drops a locked topology of any format.
pub fn drop(mut topology: Topology) -> Result<()> {
    let is_older = stand_ins::is_older(topology.format);
    let script = if is_older { formats::script(topology.format) } else { schema::SCRIPT.into() };
    topology.stand_ins = None;
    schema::drop(&topology, &script)
}

/// Comes before each write, and before its locks. Does nothing to a topology that is as a new one would be.
fn upgrade(name: &str) -> Result<()> {
    let db = Db::new();
    let Some(state) = State::of(&db, name).filter(|it| it.older_face.is_some() || it.lacks_triggers) else {
        return Ok(());
    };
    let topology = Topology::find(Db::new(), Some(name))?;
    if !state.may_write {
        // This raises the error that any other write would.
        topology.lock_whole();
    }
    if state.older_face.is_none() {
        return match topology.placement.has_shards() {
            true => Ok(()),
            false => topology.as_owner(|| schema::complete(&Topology::at_home(name)?.lock_for_load()?)),
        };
    }
    topology.placement.permit(Deed::Migrate)?;
    let is_migrated = || State::of(&db, name).is_none_or(|state| state.older_face.is_none());
    if !locks::lock_altered(&topology, is_migrated) {
        return Ok(());
    }
    topology.as_owner(|| citus::locally(|| pending::holding(&db, || migrate(name))))
}

fn migrate(name: &str) -> Result<()> {
    let older = Topology::find(Db::new(), Some(name))?;
    older.lock_whole();
    // Under a snapshot that misses a load, PostgreSQL refuses this.
    older.execute("UPDATE @topology@.topology_settings SET format_version = $1", || {
        vec![FORMAT_VERSION.into()]
    });
    notice!(
        "migrating topology {} from format {} to format {FORMAT_VERSION}, which derives all of it again",
        older.schema,
        older.format
    );
    older.progress.stage("migrating");
    refusing(&older, None, || {
        formats::to_format_3(&older);
        older.require_current(&older.sql("@topology@.unit_version"), ("true", Vec::new))?;
        compact::to_format_4(&older)
    })??;

    let topology = Topology::at_home(name)?.lock_for_load()?;
    derive::everything(&topology)?;
    chunks::pack_all(&topology);
    compact::analyze(&topology);
    schema::complete(&topology)
}

/// Words PostgreSQL's refusal of a step as one of the migration. `subject` is what the step is about.
fn refusing<T>(topology: &Topology, subject: Option<&str>, step: impl FnOnce() -> T) -> Result<T> {
    caught(&OBSTACLES, step).map_err(|report| Error::CannotMigrate {
        topology: topology.schema.clone(),
        detail: format!(
            "{}{}.{}",
            subject.map_or("PostgreSQL reports: ".into(), |subject| format!("The {subject} cannot be carried over: ")),
            report.message(),
            report.detail().map_or(String::new(), |detail| format!("\n{detail}")),
        ),
        hint: match report.sql_error_code() {
            ERRCODE_OBJECT_IN_USE => "Call eabnof.upgrade_topology first, in a statement of its own and with no cursor open on the topology.",
            _ => "Drop or change what is in the way, and call eabnof.upgrade_topology. Nothing has been changed.",
        },
    })
}
