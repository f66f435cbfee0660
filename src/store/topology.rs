//! An open topology.

use super::schema::{FORMAT_VERSION, PLACEHOLDER};
use crate::db::Db;
use crate::error::{Error, Result, required};
use crate::progress::Progress;
use eabnof_kernel::{Job, Tolerance};
use pgrx::spi::quote_identifier;

pub struct Topology {
    pub db: Db,
    /// Quoted where SQL needs that.
    pub schema: String,
    pub srid: i32,
    pub tolerance: Tolerance,
    pub revision: i64,
    pub progress: Progress,
}

impl Topology {
    pub fn open(name: Option<&str>) -> Result<Topology> {
        let (db, name) = (Db::new(), required(name, "topology")?);
        if db
            .first("SELECT FROM eabnof._settings_tables WHERE name = $1", vec![name.into()], |_| ())
            .is_none()
        {
            let hint =
                "Make it with eabnof.create_topology. The view eabnof.topologies lists those that exist.";
            return Err(Error::argument(format!("topology \"{name}\" does not exist"), hint));
        }
        let schema = quote_identifier(name);
        let sql =
            format!("SELECT format_version::int8, srid, tolerance, revision FROM {schema}.topology_settings");
        let settings =
            db.first(&sql, vec![], |row| (row.get(0), row.get(1), Tolerance::new(row.get(2)), row.get(3)));
        match settings {
            Some((FORMAT_VERSION, srid, Some(tolerance), revision)) => {
                Ok(Topology { db, progress: Progress::new(&schema), schema, srid, tolerance, revision })
            }
            Some((version, ..)) if version > FORMAT_VERSION => {
                Err(Error::NewerFormat { topology: schema, version })
            }
            _ => Err(Error::Damaged {
                message: format!("the settings of topology {schema} are missing or out of range"),
                hint: "Restore the row of topology_settings.",
            }),
        }
    }

    /// Waits for other writers, and keeps them out until the transaction ends. Readers go on.
    /// As the lock is an update, a writer whose snapshot misses the last load fails with 40001.
    pub fn locked(name: Option<&str>) -> Result<Topology> {
        let topology = Topology::open(name)?;
        topology.db.execute(
            &topology.sql("UPDATE @topology@.topology_settings SET revision = revision + 1"),
            Vec::new,
        );
        Ok(topology)
    }

    /// Puts this topology's schema into a statement of ours.
    pub fn sql(&self, template: &str) -> String {
        template.replace(PLACEHOLDER, &self.schema)
    }

    pub fn job(&self) -> Job<'_> {
        Job { tolerance: self.tolerance, watcher: &self.progress }
    }
}
