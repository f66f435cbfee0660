//! Makes a topology one that `citus_schema_distribute` takes, in a database that has Citus. Its format stays.

use super::library::is_installed;
use crate::db::{Db, Regime, as_role, with_settings};
use crate::store::{Topology, schema};
use crate::track;

/// The views that change: the frozen script that has each, its name, a piece of it, and what takes the place of that.
const VIEWS: [[&str; 4]; 2] = [
    // A worker's ids begin at its number times 2^48, and would overflow this key. The others keep theirs.
    [
        include_str!("../../sql/topology/boundaries.sql"),
        "boundary_face",
        "b.face_id * 1000000 + l.id",
        "CASE WHEN b.face_id >> 48 = 0 THEN b.face_id * 1000000 + l.id
              ELSE -((b.face_id >> 48 << 48) + (b.face_id & 68719476735) * 4096 + l.id) END",
    ],
    // Citus refuses to restore a view that depends on a primary key.
    [
        include_str!("../../sql/topology/surface.sql"),
        "unit_surface",
        "GROUP BY u.id",
        "GROUP BY u.id, u.level, u.name",
    ],
];

/// Whether the database has Citus, and a version of our SQL that knows of it.
pub fn is_ready(db: &Db) -> bool {
    let sql = "SELECT FROM pg_extension WHERE extname = 'eabnof' AND extversion NOT IN ('0.1.0', '0.2.0')";
    is_installed() && db.as_of_latest(|| db.first(sql, vec![], |_| ())).is_some()
}

/// Keeps Citus from passing on what `work` creates, or from distributing a schema that is half made.
pub fn locally<T>(work: impl FnOnce() -> T) -> T {
    let settings =
        [(c"citus.enable_ddl_propagation", c"off"), (c"citus.enable_schema_based_sharding", c"off")];
    if is_installed() { with_settings(&[&settings], work) } else { work() }
}

/// Citus refuses triggers that depend on an extension. So it distributes no register that has not been through here.
pub fn prepare(topology: &Topology) {
    let (db, sql) = (&topology.db, include_str!("../../sql/citus/dependent_triggers.sql"));
    if !is_ready(db) {
        return;
    }
    let args = vec![topology.schema.as_str().into()];
    let statements = db.as_of_latest(|| db.rows(sql, args, |row| (row.get::<String>(0), row.get(1))));
    if statements.is_empty() {
        return;
    }
    let run = |sql: &str| locally(|| db.under(Regime::Script).execute(sql, Vec::new));
    statements.iter().for_each(|(statement, owner)| as_role(*owner, || run(statement)));
    // No worker could make these when it first needs them.
    track::install_commit_triggers(topology);
    schema::replace_spgist(topology);
    for [script, name, old, new] in VIEWS {
        let head = format!("VIEW @topology@.{name} AS");
        let query = script
            .split_once(&head)
            .and_then(|(_, rest)| rest.split_once(';'))
            .expect("the script is frozen")
            .0;
        let view = format!("CREATE OR REPLACE {head} {}", query.replace(old, new));
        topology.as_owner(|| run(&topology.sql(&view)));
    }
}
