//! The last step of a migration: all rows are derived again, which fills in what the older formats lack.

use crate::change::{self, ChangeSet, Policy};
use crate::db::{QueryMode, as_role};
use crate::error::{Error, Result};
use crate::store::Topology;
use pgrx::notice;
use std::collections::HashMap;

/// A user's foreign key with ON DELETE CASCADE or SET NULL.
struct CascadingKey {
    description: String,
    references: i64,
}

/// Rounding near a body can give a face another shape, and so another id. That must not cost a user a row.
pub fn everything(topology: &Topology) -> Result<()> {
    let keys = cascading_keys(topology);
    let shapes = shape_digests(topology);
    change::run(topology, ChangeSet::everything(), Policy::Report)?;

    let after = cascading_keys(topology);
    let harmed = keys.iter().zip(&after).filter(|(before, after)| after.references < before.references);
    let cases = Vec::from_iter(harmed.map(|(key, _)| {
        format!(
            "The {} refers to rows that are now derived otherwise, and so would be deleted.",
            key.description
        )
    }));
    if !cases.is_empty() {
        return Err(Error::CannotMigrate {
            topology: topology.schema.clone(),
            detail: cases.join("\n"),
            hint: "Drop the constraint, call eabnof.upgrade_topology, correct the rows that refer to nothing, and add it again.",
        });
    }
    let count = shape_digests(topology).iter().filter(|(id, digest)| shapes.get(id) != Some(digest)).count();
    if count > 0 {
        notice!(
            "units of {} whose shapes are derived otherwise than they were stored, and so get a new version: {count}",
            topology.schema
        );
    }
    Ok(())
}

fn cascading_keys(topology: &Topology) -> Vec<CascadingKey> {
    let db = topology.db.under(QueryMode::Uncached);
    let args = vec![topology.schema.as_str().into()];
    let sql = include_str!("../../sql/migrate/cascading_keys.sql");
    db.as_of_latest(|| {
        let keys = db.rows(sql, args, |row| (row.get(0), row.get(1), row.get::<String>(2)));
        let keys = keys.into_iter().map(|(description, owner, count)| CascadingKey {
            description,
            references: as_role(owner, || db.rows(&count, vec![], |row| row.get(0)).remove(0)),
        });
        keys.collect()
    })
}

/// By the id of the unit.
fn shape_digests(topology: &Topology) -> HashMap<i64, Option<Vec<u8>>> {
    let sql = topology.sql("SELECT unit_id, sha256(geom::bytea) FROM @topology@.unit_shape");
    topology.db.under(QueryMode::Uncached).stream(&sql, vec![], |row| (row.get(0), row.nullable(1))).collect()
}
