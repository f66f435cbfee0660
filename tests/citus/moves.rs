//! Topologies that change their place, and workers that lose their sequences.

use super::{Cluster, WIDEN};
use crate::client::Db;

impl Db {
    /// The units that have ever been, by id.
    fn all_units(&mut self) -> Vec<String> {
        self.rows("SELECT id, name FROM t.unit UNION ALL SELECT id, name FROM t.former_unit ORDER BY 1")
    }

    /// Adds a unit and removes it, and checks that it got an id of its own.
    #[track_caller]
    fn assert_gives_new_ids(&mut self, unit: &str) {
        let before = self.all_units();
        self.edit(&format!("INSERT INTO t.parts VALUES (DEFAULT, '{unit}', 0, 3, box(0, 8, 6, 12))"));
        let id = self.row(&format!("SELECT id FROM t.unit WHERE name = '{unit}'"));
        assert!(before.iter().all(|known| !known.starts_with(&format!("{id}|"))), "{id} is in {before:?}");
        self.edit(&format!("DELETE FROM t.parts WHERE unit = '{unit}'"));
        self.refused(WIDEN, "23P01", "would overlap");
    }
}

/// A command that restores a dump of `t` there.
fn copy_to(db: &Db) -> String {
    format!(
        "pg_dump --schema t | psql --no-psqlrc --quiet --set ON_ERROR_STOP=1 --port {} {} >/dev/null",
        db.port, db.name
    )
}

#[test]
#[cfg_attr(not(feature = "citus"), ignore = "needs Citus")]
fn a_schema_moves_and_a_worker_is_synced_again() {
    let mut cluster = Cluster::new();
    cluster.coordinator.distributed_terrace("t");
    let other = 1 - cluster.home("t");
    let node = format!("FROM pg_dist_node WHERE nodeport = {}", cluster.workers[other].port);
    let db = &mut cluster.coordinator;
    // The new shard then numbers its columns otherwise than the table does.
    for change in ["ADD gone int", "DROP gone", "ADD note text"] {
        db.run(&format!("ALTER TABLE t.parts {change}"));
    }
    db.run("UPDATE t.parts SET note = 'of ' || unit");
    let before = db.contents("t");
    db.run(&format!("SELECT citus_schema_move('t', nodeid, 'block_writes') {node}"));
    assert_eq!(db.contents("t"), before);
    db.edit("SELECT eabnof.split_unit('t', 'parts', 'H5', 'LINESTRING (22 0, 22 8)', '{L, R}')");
    assert_eq!(db.rows("SELECT note FROM t.parts WHERE unit IN ('L', 'R')"), ["of H5"; 2]);
    db.assert_gives_new_ids("A");

    db.run(&format!("SELECT start_metadata_sync_to_node(nodename, nodeport) {node}"));
    assert_eq!(cluster.workers[other].row("SELECT is_called FROM t.unit_id_seq"), "f");
    db.assert_gives_new_ids("B");
    db.edit("SELECT eabnof.split_unit('t', 'parts', 'H6', 'LINESTRING (26 0, 26 8)', '{M, N}')");
    assert_eq!(cluster.home("t"), other);
}

#[test]
#[cfg_attr(not(feature = "citus"), ignore = "needs Citus")]
fn a_dump_restores_on_one_server_and_on_a_cluster() {
    let mut cluster = Cluster::new();
    let (db, mut plain) = (&mut cluster.coordinator, Db::with_parts(""));
    db.distributed_terrace("t");
    db.assert_gives_new_ids("A");
    let before = db.contents("t");
    plain.run("SELECT eabnof.drop_topology('t')");
    db.shell(&copy_to(&plain));
    assert_eq!(plain.contents("t"), before);
    plain.assert_gives_new_ids("B");
    plain.run("SELECT eabnof.add_level('t', 'land'), eabnof.add_level('t', 'sky')");
    assert_eq!(plain.rows("SELECT name FROM t.level ORDER BY id"), ["parts", "land", "sky"]);

    let home = cluster.home("t");
    let db = &mut cluster.coordinator;
    db.run("DROP SCHEMA t CASCADE");
    plain.shell(&copy_to(db));
    db.distribute("t");
    if cluster.home("t") != home {
        let node = format!("FROM pg_dist_node WHERE nodeport = {}", cluster.workers[home].port);
        cluster.coordinator.run(&format!("SELECT citus_schema_move('t', nodeid, 'block_writes') {node}"));
    }
    cluster.coordinator.assert_gives_new_ids("C");
}

#[test]
#[cfg_attr(not(feature = "citus"), ignore = "needs Citus")]
fn a_topology_from_a_server_without_citus_is_upgraded_and_then_distributed() {
    let mut cluster = Cluster::new();
    let (db, mut plain) = (&mut cluster.coordinator, Db::with_parts(""));
    plain.run("SELECT eabnof.drop_topology('t')");
    plain.unloaded("t", 10);
    plain.load_and_track("t");
    plain.shell(&format!("export PGOPTIONS='-c citus.enable_ddl_propagation=off'; {}", copy_to(db)));
    db.refused("SELECT citus_schema_distribute('t')", "XX000", "depends on an extension");
    db.run("SELECT eabnof.upgrade_topology('t'), eabnof.track('t', 't.parts')");
    db.distribute("t");
    assert_eq!(db.fingerprint("t"), plain.fingerprint("t"));
    db.assert_gives_new_ids("A");
}
