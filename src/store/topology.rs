//! An open topology.

use super::schema::{FORMAT_VERSION, PLACEHOLDER};
use crate::db::{Args, Db, Row};
use crate::error::{Error, Result, required};
use crate::progress::Progress;
use eabnof_kernel::{Job, Tolerance};
use pgrx::spi::quote_identifier;

pub struct Topology {
    pub db: Db,
    pub name: String,
    /// Quoted where SQL needs that.
    pub schema: String,
    pub srid: i32,
    pub tolerance: Tolerance,
    pub progress: Progress,
}

impl Topology {
    pub fn open(name: Option<&str>) -> Result<Topology> {
        let (db, name) = (Db::new(), required(name, "topology")?);
        let sql = "SELECT FROM eabnof._settings_tables WHERE name = $1";
        if db.as_of_latest(|| db.first(sql, vec![name.into()], |_| ())).is_none() {
            let hint =
                "Make it with eabnof.create_topology. The view eabnof.topologies lists those that exist.";
            return Err(Error::argument(format!("topology \"{name}\" does not exist"), hint));
        }
        let schema = quote_identifier(name);
        let sql = format!("SELECT format_version::int8, srid, tolerance FROM {schema}.topology_settings");
        let settings = db.first(&sql, vec![], |row| (row.get(0), row.get(1), Tolerance::new(row.get(2))));
        match settings {
            Some((FORMAT_VERSION, srid, Some(tolerance))) => Ok(Topology {
                db,
                name: name.into(),
                progress: Progress::new(&schema),
                schema,
                srid,
                tolerance,
            }),
            Some((version, ..)) if version > FORMAT_VERSION => {
                Err(Error::NewerFormat { topology: schema, version })
            }
            None if db.as_of_latest(|| db.first(&sql, vec![], |_| ())).is_some() => Err(Error::Outdated),
            _ => Err(Error::Damaged {
                message: format!("the settings of topology {schema} are missing or out of range"),
                hint: "Restore the row of topology_settings.",
            }),
        }
    }

    /// Puts the schemas of this topology and of PostGIS into a statement of ours.
    pub fn sql(&self, template: &str) -> String {
        let parts = template.split(PLACEHOLDER).map(|part| part.replace("@postgis@", &self.db.postgis));
        Vec::from_iter(parts).join(&self.schema)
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

    pub fn job(&self) -> Job<'_> {
        Job { tolerance: self.tolerance, watcher: &self.progress }
    }
}
