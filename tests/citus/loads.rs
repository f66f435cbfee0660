//! Loads and questions give what they give on one server.

use super::{Cluster, WIDEN, load};

#[test]
#[cfg_attr(not(feature = "citus"), ignore = "needs Citus")]
fn a_load_by_areas_equals_a_plain_one() {
    let mut cluster = Cluster::new();
    let db = &mut cluster.coordinator;
    db.unloaded("plain", 400);
    db.unloaded("t", 400);
    db.distribute("t");
    // Several areas, each with rows enough for COPY.
    db.run("SET eabnof.load_memory = '4MB'");
    for edit in ["SET top = 6", "SET top = 3 + id % 5"] {
        db.run(&format!("UPDATE plain.parts {edit}; UPDATE t.parts {edit}"));
        assert_eq!(db.row(&load("t")), db.row(&load("plain")));
        assert_eq!(db.fingerprint("t"), db.fingerprint("plain"));
        db.assert_sound("t");
    }
    for view in db.rows("SELECT viewname FROM pg_views WHERE schemaname = 'plain'") {
        let [there, here] =
            ["t", "plain"].map(|name| db.row(&format!("SELECT count(v::text) FROM {name}.{view} v")));
        assert_eq!(there, here, "{view}");
    }
    for question in [
        "SELECT count(DISTINCT id) FROM @.boundary_face",
        "SELECT count(*) FROM pg_indexes WHERE schemaname = '@'",
        "SELECT name FROM eabnof.locate('@', 'POINT Z (4 1 1)') ORDER BY 1",
        "SELECT count(*), sum(area) FROM eabnof.section('@', 4.5)",
        "SELECT count(*), sum(volume) FROM eabnof.units_at('@', now())",
        "SELECT count(*) FROM eabnof.to_cityjsonseq('@')",
        "SELECT name, geom FROM eabnof.from_cityjson(eabnof.to_cityjson('@', within => box(1, 1, 9, 2))) ORDER BY 1",
    ] {
        let [there, here] = ["t", "plain"].map(|name| db.rows(&question.replace('@', name)));
        assert!(!here.is_empty() && there == here, "{question}: {there:?} and {here:?}");
    }
    // A row in a table that stands for a shard would be lost to all.
    for worker in &mut cluster.workers {
        let sql = "SELECT sum(pg_relation_size(logicalrelid)) FROM pg_dist_partition";
        assert_eq!(worker.row(sql), "0");
    }
}

#[test]
#[cfg_attr(not(feature = "citus"), ignore = "needs Citus")]
fn a_load_that_fails_changes_nothing() {
    let mut cluster = Cluster::new();
    let db = &mut cluster.coordinator;
    db.unloaded("t", 10);
    db.distribute("t");
    db.run(WIDEN);
    let before = db.contents("t");
    db.refused(&load("t"), "23P01", r#"unit "H1" would overlap unit "H0""#);
    assert_eq!(db.contents("t"), before);

    // This one is refused by its commit alone.
    db.run("DELETE FROM t.parts WHERE unit = 'H1'; SELECT eabnof.add_level('t', 'parts', within => 'land')");
    let before = db.contents("t");
    db.run(&format!("BEGIN; {}", load("t")));
    db.refused("COMMIT", "23514", "H0");
    assert_eq!(db.contents("t"), before);
}

#[test]
#[cfg_attr(not(feature = "citus"), ignore = "needs Citus")]
fn faces_and_drawn_parts_are_followed() {
    let mut cluster = Cluster::new();
    let db = &mut cluster.coordinator;
    db.run(include_str!("../bodies.sql"));
    db.run(
        "SELECT eabnof.create_topology('t', 28992); ALTER TABLE faces SET SCHEMA t; ALTER TABLE labels SET SCHEMA t;
         INSERT INTO t.faces VALUES (1, NULL, cube(0, 0, 0, 8, 4, 3)), (2, NULL, wall(2));
         INSERT INTO t.labels VALUES (1, 'A', 'POINT Z (1 1 1)'), (2, 'B', 'POINT Z (7 1 1)')",
    );
    db.distribute("t");
    db.load("eabnof.add_faces('t', 't.faces', 't.labels')");
    db.run("SELECT eabnof.track('t', 't.faces')");
    db.run("BEGIN; DELETE FROM t.faces WHERE id = 2");
    db.refused("COMMIT", "22023", "label");
    db.edit("UPDATE t.faces SET geom = ST_Translate(geom, 1, 0) WHERE id = 2");
    db.edit("INSERT INTO t.drawn_part (level, unit, bottom, top, geom) VALUES ('sheds', 'S', 0, 2, ST_Multi(box(0, 0, 2, 2)))");
    assert_eq!(["A", "B", "S"].map(|unit| db.volume(unit)), ["36", "60", "8"]);
}

#[test]
#[cfg_attr(not(feature = "citus"), ignore = "needs Citus")]
fn a_coordinator_without_workers_holds_the_shards_itself() {
    let mut cluster = Cluster::bare();
    let db = &mut cluster.coordinator;
    db.run(super::PRELUDE);
    db.distributed_terrace("t");
    db.refused(WIDEN, "23P01", "would overlap");
    db.edit("UPDATE t.parts SET top = 3 WHERE unit = 'H0'");
    assert_eq!(db.volume("H0"), "96");
}
