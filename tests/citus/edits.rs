//! Tracked edits, and what their commits refuse.

use super::{Cluster, NARROW, WIDEN};
use crate::track::rivals::{LEVELS, expected};
use std::io::Write;
use std::thread::{sleep, spawn};
use std::time::Duration;

#[test]
#[cfg_attr(not(feature = "citus"), ignore = "needs Citus")]
fn each_kind_of_statement_is_followed() {
    let mut cluster = Cluster::new();
    let db = &mut cluster.coordinator;
    // One is tracked before it is distributed, and the other after.
    db.unloaded("t", 10);
    db.load_and_track("t");
    db.distribute("t");
    db.distributed_terrace("u");
    for (edit, unit, volume) in [
        ("UPDATE t.parts SET top = 3 WHERE unit = 'H4'", "H4", "96"),
        ("DELETE FROM t.parts WHERE unit = 'H5'", "H5", ""),
        ("INSERT INTO t.parts SELECT * FROM u.parts WHERE unit = 'H5'", "H5", "192"),
        (
            "INSERT INTO t.parts (id, top) VALUES (7, 1) ON CONFLICT (id) DO UPDATE SET top = excluded.top",
            "H6",
            "32",
        ),
        (&format!("BEGIN; {WIDEN}; {NARROW}; COMMIT"), "H0", "240"),
        ("BEGIN; SAVEPOINT s; DELETE FROM t.parts; ROLLBACK TO s; COMMIT", "H1", "144"),
    ] {
        db.edit(edit);
        assert_eq!(db.volume(unit), volume, "{edit}");
    }
    let mut copy = db.client.copy_in("COPY t.parts (unit, bottom, top, geom) FROM STDIN").unwrap();
    copy.write_all(b"C\t0\t1\tSRID=28992;POLYGON ((0 -4, 4 -4, 4 0, 0 0, 0 -4))\n").unwrap();
    copy.finish().unwrap();
    db.assert_sound("t");
    assert_eq!(db.volume("C"), "16");

    db.run("TRUNCATE t.parts, u.parts");
    assert_eq!(db.rows("SELECT name FROM t.unit UNION ALL SELECT name FROM u.unit"), [""; 0]);
    db.run(
        "SELECT eabnof.untrack('t', 't.parts'); INSERT INTO t.parts VALUES (1, 'A', 0, 1, box(0, 0, 1, 1))",
    );
    assert_eq!(db.rows("SELECT kind FROM eabnof.validate('t')"), ["source"]);
    db.run("DROP TABLE t.parts; SELECT eabnof.drop_topology('t')");
    assert_eq!(db.rows("SELECT name FROM eabnof.topologies"), ["u"]);
}

#[test]
#[cfg_attr(not(feature = "citus"), ignore = "needs Citus")]
fn an_overlap_fails_the_commit_on_every_node() {
    let mut cluster = Cluster::new();
    cluster.coordinator.distributed_terrace("t");
    cluster.coordinator.distributed_terrace("u");
    assert_ne!(cluster.home("t"), cluster.home("u"));
    let before = ["t", "u"].map(|name| cluster.coordinator.contents(name));
    for db in [&mut cluster.coordinator].into_iter().chain(&mut cluster.workers) {
        let overlap = r#"unit "H1" would overlap unit "H0" in level "parts""#;
        let error = db.refused(WIDEN, "23P01", overlap);
        assert!(error.detail().unwrap().contains("row id = 2 of t.parts and row id = 1 of t.parts"));
        for first in
            ["", "UPDATE u.parts SET top = 9", "SAVEPOINT s; UPDATE t.parts SET top = 9; ROLLBACK TO s"]
        {
            db.run(&format!("BEGIN; {first}; {WIDEN}"));
            assert_eq!(db.row("SELECT unit, other_unit FROM t.problem"), "H1|H0");
            db.refused("COMMIT", "23P01", overlap);
        }
        db.refused("UPDATE t.parts SET top = -1 WHERE id = 3", "22023", "row id = 3: top -1");
    }
    assert_eq!(["t", "u"].map(|name| cluster.coordinator.contents(name)), before);
}

#[test]
#[cfg_attr(not(feature = "citus"), ignore = "needs Citus")]
fn rivals_wait_for_each_other_on_the_worker() {
    let mut cluster = Cluster::new();
    cluster.coordinator.distributed_terrace("t");
    let home = cluster.home("t");
    let (db, worker) = (&mut cluster.coordinator, &mut cluster.workers[home]);
    for (i, level) in LEVELS.into_iter().enumerate() {
        let add = |unit: &str, x: u32| {
            format!(
                "INSERT INTO t.parts VALUES (DEFAULT, '{unit}{i}', 0, 3, box({x}, {i}00 + 50, {x} + 4, {i}00 + 54))"
            )
        };
        let (mut first, mut second, sql) = (db.begun(level), db.begun(level), add("B", 3));
        first.run(&add("A", 0));
        let rival = spawn(move || second.finish(&sql));
        while worker.rows("SELECT FROM pg_locks WHERE NOT granted").is_empty() {
            assert!(!rival.is_finished(), "it did not wait");
            sleep(Duration::from_millis(2));
        }
        first.run("COMMIT");
        assert_eq!(rival.join().unwrap(), expected(level, "23P01"));
        db.assert_sound("t");
    }
}

#[test]
#[cfg_attr(not(feature = "citus"), ignore = "needs Citus")]
fn a_cancel_reaches_the_worker() {
    let mut cluster = Cluster::new();
    let db = &mut cluster.coordinator;
    db.unloaded("t", 20_000);
    db.distribute("t");
    db.run("SET statement_timeout = '300ms'");
    db.refused(&super::load("t"), "57014", "statement timeout");
    // This would wait for a load that went on.
    db.run("SET statement_timeout = '5s'; SELECT eabnof.add_level('t', 'land')");
    assert_eq!(db.row("SELECT count(*) FROM t.source"), "0");
}
