//! `create_topology` and `drop_topology`.

use super::dispatch;
use crate::citus;
use crate::db::Db;
use crate::error::{Error, Result, checked_tolerance, or_raise, required};
use crate::migrate;
use crate::register::strict;
use crate::store::{Topology, schema};
use crate::track::Anchor;
use pgrx::prelude::*;

#[pg_extern(sql = false)]
fn create_topology(topology: Option<&str>, srid: Option<i32>, tolerance: Option<f64>) {
    or_raise(|| {
        let (name, srid) = (required(topology, "topology")?, required(srid, "srid")?);
        let tolerance = required(tolerance, "tolerance")?;
        citus::require_intended()?;
        let db = Db::new();
        check_name(&db, name)?;
        check_srid(&db, srid)?;
        checked_tolerance(tolerance)?;
        schema::create(&db, name, srid, tolerance);
        schema::make_distributable(&Topology::at_home(name)?);
        Ok(())
    })
}

#[pg_extern(sql = false)]
fn drop_topology(topology: Option<&str>, call: pg_sys::FunctionCallInfo) {
    or_raise(|| {
        let topology = dispatch::for_ddl(call, topology)?;
        strict::permit_drop(&topology)?;
        Anchor::of(&topology).into_iter().try_for_each(|anchor| anchor.remove(&topology.db))?;
        migrate::drop(topology)
    })
}

fn check_name(db: &Db, name: &str) -> Result<()> {
    let longest = pg_sys::NAMEDATALEN as usize - 1;
    if name.is_empty() || name.len() > longest || name.starts_with("pg_") {
        let hint =
            format!("It becomes the name of a schema: 1 to {longest} bytes, not starting with \"pg_\".");
        return Err(Error::argument(format!("\"{name}\" cannot name a topology"), hint));
    }
    match db.first("SELECT FROM pg_namespace WHERE nspname::text = $1", vec![name.into()], |_| ()) {
        Some(()) => {
            let hint =
                "A topology is a schema of its own. Choose another name, or call eabnof.drop_topology first.";
            Err(Error::argument(format!("schema \"{name}\" already exists"), hint))
        }
        None => Ok(()),
    }
}

fn check_srid(db: &Db, srid: i32) -> Result<()> {
    let hint = "Use a projected SRID, such as the UTM zone of your data, or 0 for local coordinates. \
                Sources in degrees are transformed as they load.";
    let sql = "SELECT $1 = 0 OR eabnof._is_projected($1)";
    match db.first(sql, vec![srid.into()], |row| row.nullable(0)).flatten() {
        Some(true) => Ok(()),
        Some(false) => Err(Error::argument(
            format!("SRID {srid} is in degrees, geocentric, or otherwise not projected"),
            hint,
        )),
        None => Err(Error::argument(format!("SRID {srid} is not in spatial_ref_sys"), hint)),
    }
}
