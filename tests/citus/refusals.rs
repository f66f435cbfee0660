//! What cannot work once a topology is distributed fails, and changes nothing.

use super::{Cluster, load};

#[test]
#[cfg_attr(not(feature = "citus"), ignore = "needs Citus")]
fn each_is_refused_with_its_cause() {
    let mut cluster = Cluster::new();
    let db = &mut cluster.coordinator;
    db.distributed_terrace("t");
    db.unloaded("plain", 3);
    db.run("CREATE VIEW t.afar AS TABLE plain.parts");
    db.run("CREATE TABLE t.split (LIKE t.parts) PARTITION BY RANGE (id)");
    db.run("SELECT eabnof.extrude('t', 't.split', 'unit', 'bottom', 'top')");
    db.run("SELECT eabnof.extrude('plain', 't.parts', 'unit', 'bottom', 'top')");
    let (before, in_a_query) = (db.contents("t"), "cannot be part of a query on a distributed table");
    for (sql, words) in [
        (
            &*load("t").replace("t.parts", "plain.parts"),
            "plain.parts is not on the node that holds topology t",
        ),
        (&load("t").replace("t.parts", "t.afar"), "t.afar is not on the node"),
        (&load("t").replace("'top'", "height => 'top'"), "would change how t.parts is tracked"),
        ("SELECT eabnof.unload('t', 't.parts')", "would change how t.parts is tracked"),
        ("SELECT eabnof.track('t', 't.split')", "Citus would not keep it together"),
        ("SELECT eabnof.track('plain', 't.parts')", "Citus would not keep it together"),
        ("ALTER TABLE t.parts RENAME top TO roof", "cannot rename a mapped column"),
        ("ALTER TABLE t.parts RENAME TO homes", "cannot change its name"),
        ("ALTER SCHEMA t RENAME TO s", "cannot change its name"),
        ("UPDATE t.spatial_unit SET official_area = 5", "spatial_unit of a distributed topology"),
        ("DELETE FROM t.footprint_part", "cannot modify views"),
        ("SELECT eabnof.create_surface('t', 't.parts')", "its surface cannot be edited"),
        ("SELECT eabnof.rebuild('t') FROM t.source", in_a_query),
        ("SELECT eabnof.rebuild('t'); SELECT eabnof.add_level('t', unit) FROM t.parts", in_a_query),
        ("SELECT eabnof.create_topology('s', srid) FROM t.topology_settings", in_a_query),
        (
            "SELECT (SELECT count(*) FROM eabnof.border_overlaps()) FROM t.source",
            "does not know of all topologies",
        ),
    ] {
        db.refused(sql, "0A000", words);
    }
    assert_eq!(db.contents("t"), before);
    db.run("ALTER TABLE t.parts ADD note text");
    db.edit("ALTER TABLE t.parts RENAME note TO remark");
}

#[test]
#[cfg_attr(not(feature = "citus"), ignore = "needs Citus")]
fn a_tracked_table_that_is_parted_from_its_topology_takes_no_edit() {
    let mut cluster = Cluster::new();
    let db = &mut cluster.coordinator;
    for (topology, table, parting, words) in [
        ("t", "left_behind", "citus_schema_distribute('t')", "topology t is on another node"),
        (
            "u",
            "u.sharded",
            "create_distributed_table('u.sharded', 'id')",
            "distributed apart from its topology",
        ),
    ] {
        db.unloaded(topology, 3);
        db.run(&format!(
            "CREATE TABLE {table} AS TABLE {topology}.parts; SELECT eabnof.extrude('{topology}', '{table}', 'unit', 'bottom', 'top');
             SELECT eabnof.track('{topology}', '{table}')"
        ));
        db.run(&format!("SELECT {parting}"));
        db.refused(&format!("UPDATE {table} SET top = 1"), "0A000", words);
        db.run(&format!("SELECT eabnof.untrack('{topology}', '{table}')"));
        db.run(&format!("UPDATE {table} SET top = 1"));
    }
}

#[test]
#[cfg_attr(not(feature = "citus"), ignore = "needs Citus")]
fn a_schema_is_not_distributed_with_changes_that_await_their_commit() {
    let mut cluster = Cluster::new();
    let db = &mut cluster.coordinator;
    db.unloaded("t", 3);
    db.run(&format!("BEGIN; {}", load("t")));
    db.distribute("t");
    db.refused("COMMIT", "0A000", "topology t is on another node");
    assert_eq!(db.row("SELECT count(*), (SELECT count(*) FROM pg_dist_schema) FROM t.unit"), "0|0");
}
