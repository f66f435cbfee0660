//! An open topology.

use super::Difference;
use super::schema::{FORMAT_VERSION, with_schema};
use crate::citus::Placement;
use crate::db::{Args, Db, Row, as_role};
use crate::error::{Error, Result, required};
use crate::progress::Progress;
use eabnof_kernel::{Job, Tolerance};
use pgrx::pg_sys::Oid;
use pgrx::spi::quote_identifier;
use std::cell::Cell;

pub struct Topology {
    pub db: Db,
    pub name: String,
    /// Quoted where SQL needs that.
    pub schema: String,
    /// Its table `topology_settings`, by which it is known through a rename.
    pub settings: Oid,
    pub placement: Placement,
    /// Whether all other writers are kept out.
    pub is_exclusive: bool,
    pub srid: i32,
    pub tolerance: Tolerance,
    pub progress: Progress,
    /// Only `migrate` may go by this.
    pub format: i64,
    /// They are there if it is read in an older format.
    pub stand_ins: Option<StandIns>,
    /// A digest of the rows that a plan has read, whatever their order.
    reads: Cell<u128>,
}

/// What makes a topology of an older format read like one of the newest.
#[derive(Clone, Copy)]
pub struct StandIns {
    /// Takes the format and a template, and puts a query in the place of each relation that the format lacks.
    pub rewrite: fn(i64, &str) -> String,
    /// Whether a difference comes from the format or its release, and so is no damage.
    pub is_excused: fn(&Topology, &Difference) -> bool,
}

impl Topology {
    /// One that is on this node and has the newest format. The ways to open any other are in `migrate`.
    pub fn at_home(name: &str) -> Result<Topology> {
        let topology = Topology::find(Db::new(), Some(name))?;
        topology.placement.require_at_home()?;
        if topology.format == FORMAT_VERSION {
            return Ok(topology);
        }
        Err(Error::Damaged {
            message: format!(
                "topology {} lacks the tables of its format, {}",
                topology.schema, topology.format
            ),
            hint: "Restore the row of topology_settings, or the tables that were dropped.",
        })
    }

    /// Reads its settings, whatever its format and wherever it is.
    pub fn find(db: Db, name: Option<&str>) -> Result<Topology> {
        let name = required(name, "topology")?;
        let Some(relation) = db.settings_table(name) else {
            let sql = "SELECT FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
                       WHERE nspname = $1::name AND relname = 'topology_settings' AND relrowsecurity";
            if db.first(sql, vec![name.into()], |_| ()).is_some() {
                let message = format!("the table topology_settings of topology \"{name}\" has row security");
                return Err(Error::argument(
                    message,
                    "Disable it. That table holds no data of the register.",
                ));
            }
            let hint =
                "Make it with eabnof.create_topology. The view eabnof.topologies lists those that exist.";
            return Err(Error::argument(format!("topology \"{name}\" does not exist"), hint));
        };
        let schema = quote_identifier(name);
        let sql = format!("SELECT format_version::int8, srid, tolerance FROM {schema}.topology_settings");
        let settings = db.first(&sql, vec![], |row| (row.get(0), row.get(1), Tolerance::new(row.get(2))));
        let latest = || db.as_of_latest(|| db.first(&sql, vec![], |row| row.get::<i64>(0)));
        match settings {
            Some((format, ..)) if format < FORMAT_VERSION && latest() != Some(format) => Err(Error::Outdated),
            Some((format @ 1..=FORMAT_VERSION, srid, Some(tolerance))) => Ok(Topology {
                placement: Placement::of(&db, &schema, relation),
                db,
                name: name.into(),
                progress: Progress::new(&schema),
                schema,
                settings: relation,
                is_exclusive: false,
                srid,
                tolerance,
                format,
                stand_ins: None,
                reads: Cell::default(),
            }),
            Some((version, ..)) if version > FORMAT_VERSION => {
                Err(Error::NewerFormat { topology: schema, version })
            }
            None if latest().is_some() => Err(Error::Outdated),
            _ => Err(Error::Damaged {
                message: format!("the settings of topology {schema} are missing or out of range"),
                hint: "Restore the row of topology_settings.",
            }),
        }
    }

    pub(super) fn exclusive(self) -> Topology {
        Topology { is_exclusive: true, ..self }
    }

    /// Whether its history has begun. That waits for the first write under a version of the extension that has a register.
    pub fn keeps_history(&self) -> bool {
        let sql = "SELECT FROM pg_trigger WHERE tgrelid = $1::regclass AND tgname = 'eabnof_record_update'";
        let args = vec![self.sql("@topology@.unit").into()];
        let has_versions =
            || !self.rows("SELECT FROM @topology@.unit_version LIMIT 1", vec![], |_| ()).is_empty();
        self.db.first(sql, args, |_| ()).is_some() || self.as_owner(has_versions)
    }

    /// Lists a level if it is new. The topology must be locked.
    pub fn list_level(&self, name: &str, holds_parcels: bool) {
        if !self.placement.is_distributed() {
            let sql = "INSERT INTO @topology@.level (name) SELECT $1 WHERE NOT EXISTS (SELECT FROM @topology@.level WHERE name = $1)
                       ON CONFLICT (id) DO NOTHING";
            self.execute(sql, || vec![name.into()]);
        }
        self.execute(include_str!("../../sql/queries/list_level.sql"), || {
            vec![name.into(), holds_parcels.into()]
        });
    }

    /// The tables that hold what came from sources.
    pub fn input_tables(&self) -> &'static [&'static str] {
        &["input_footprint", "input_rejected", "input_body", "input_face", "input_label"]
    }

    /// Those of them that hold parts of units.
    pub fn part_tables(&self) -> &'static [&'static str] {
        &["input_footprint", "input_body"]
    }

    /// For work on tables that the caller need not be allowed to touch.
    pub fn as_owner<T>(&self, work: impl FnOnce() -> T) -> T {
        as_role(self.owner(), work)
    }

    /// Whether row security could hide rows of these tables from the caller.
    pub fn hides_rows(&self, tables: &[&str]) -> bool {
        let sql = "SELECT FROM pg_class WHERE relnamespace = $1::regnamespace AND relname = ANY ($2::name[]) AND row_security_active(oid)";
        self.db.first(sql, vec![self.schema.as_str().into(), tables.to_vec().into()], |_| ()).is_some()
    }

    /// As [`Topology::sql`], and then puts a text that may hold users' names in the place of a word.
    pub fn sql_with(&self, template: &str, word: &str, text: &str) -> String {
        Vec::from_iter(template.split(word).map(|part| self.sql(part))).join(text)
    }

    /// Comes before each write, so that no id is given twice.
    pub fn resume_sequences(&self) {
        self.placement.resume_sequences(|| self.owner());
    }

    fn owner(&self) -> Oid {
        let sql = "SELECT relowner FROM pg_class WHERE oid = $1::regclass";
        let args = vec![self.sql("@topology@.input_footprint").into()];
        self.db.as_of_latest(|| self.db.rows(sql, args, |row| row.get(0))).remove(0)
    }

    /// Puts its SRID, and the schemas of this topology and of PostGIS, into a statement of ours.
    pub fn sql(&self, template: &str) -> String {
        let rewritten = self.stand_ins.map(|stand_ins| (stand_ins.rewrite)(self.format, template));
        let template = rewritten.as_deref().unwrap_or(template).replace("@srid@", &self.srid.to_string());
        with_schema(&template, &self.schema, |part| part.replace("@postgis@", &self.db.postgis))
    }

    /// Runs a statement of ours that writes.
    pub fn execute<'a>(&self, template: &str, args: impl FnOnce() -> Args<'a>) {
        self.db.execute(&self.sql(template), args);
    }

    /// Runs a statement of ours that writes, and gives rows.
    pub fn write<T>(&self, template: &str, args: Args, read: impl FnMut(Row) -> T) -> Vec<T> {
        self.db.run(&self.sql(template), || args, read)
    }

    /// Runs a query of ours.
    pub fn rows<T>(&self, template: &str, args: Args, read: impl FnMut(Row) -> T) -> Vec<T> {
        self.db.rows(&self.sql(template), args, read)
    }

    /// Takes the digest of each row.
    pub fn note_read(&self, digests: impl Iterator<Item = u128>) {
        self.reads.set(digests.fold(self.reads.get(), u128::wrapping_add));
    }

    /// Of the rows that have been read since the last call.
    pub fn take_reads(&self) -> u128 {
        self.reads.take()
    }

    pub fn job(&self) -> Job<'_> {
        Job { tolerance: self.tolerance, watcher: &self.progress }
    }
}
