//! Overlaps that stand for a while, savepoints, and backends that die.

use crate::client::{Db, LOAD};

const WIDEN: &str = "UPDATE parts SET geom = box(0, 0, 5, 8) WHERE unit = 'H0'";
const NARROW: &str = "UPDATE parts SET geom = box(5, 0, 8, 8) WHERE unit = 'H1'";

#[test]
fn a_shared_wall_moves_in_two_statements() {
    let mut db = Db::terrace();
    db.run(&format!("BEGIN; {WIDEN}"));
    assert_eq!(db.row("SELECT unit, other_unit FROM t.problem"), "H1|H0");
    db.edit(NARROW);
    db.edit("COMMIT");
    assert_eq!([db.volume("H0"), db.volume("H1")], ["240", "144"]);
    assert_eq!(db.row("SELECT (SELECT count(*) FROM t.pending_overlap), count(*) FROM t.claim"), "0|0");
}

#[test]
fn an_overlap_that_still_stands_fails_the_commit() {
    let mut db = Db::terrace();
    let before = db.contents("t");
    let error = db.refused(WIDEN, "23P01", r#"unit "H1" would overlap unit "H0" in level "parts""#);
    assert!(
        error
            .detail()
            .unwrap()
            .contains("48.0 cubic units near POINT Z (4.5 4 3); row id = 2 of public.parts")
    );
    for then in [
        "UPDATE parts SET top = 7",
        "UPDATE parts SET unit = 'Z' WHERE unit = 'H0'",
        "UPDATE parts SET id = 99 WHERE unit = 'H0'",
        &format!("SAVEPOINT s; {NARROW}; ROLLBACK TO s"),
        &format!(
            "{NARROW}; SET CONSTRAINTS ALL IMMEDIATE; SET CONSTRAINTS ALL DEFERRED; UPDATE parts SET geom = box(4, 0, 8, 8) WHERE id = 2"
        ),
        "SELECT eabnof.rebuild('t'); SELECT eabnof.track('t', 'parts', 'report')",
        "SELECT eabnof.untrack('t', 'parts')",
    ] {
        db.run(&format!("BEGIN; {WIDEN}; {then}"));
        db.refused("COMMIT", "23P01", "would overlap");
        assert_eq!(db.contents("t"), before, "{then}");
    }
}

#[test]
fn the_check_can_be_asked_for_early() {
    let mut db = Db::terrace();
    db.run("BEGIN; SET CONSTRAINTS ALL IMMEDIATE");
    db.refused(WIDEN, "23P01", "would overlap");
}

#[test]
fn a_savepoint_takes_back_its_edits_and_its_overlaps() {
    let mut db = Db::terrace();
    db.run("BEGIN; UPDATE parts SET top = 3 WHERE unit = 'H2'");
    let before = db.contents("t");
    db.run(&format!("SAVEPOINT s; {WIDEN}; DELETE FROM parts WHERE unit = 'H3'"));
    db.refused("UPDATE parts SET top = NULL", "22023", "bad rows");
    db.run("ROLLBACK TO s");
    assert_eq!(db.contents("t"), before);
    db.edit("COMMIT");
    assert_eq!(db.row("SELECT volume FROM t.unit_version WHERE name = 'H2' AND ended IS NULL"), "96");
}

#[test]
fn under_report_an_overlap_commits_as_a_problem() {
    let mut db = Db::terrace();
    db.track("report");
    db.edit(WIDEN);
    assert_eq!((db.row("SELECT kind FROM t.problem"), db.volume("H1")), ("overlap".into(), "144".into()));
}

#[test]
fn a_backend_that_is_killed_midway_leaves_nothing_behind() {
    let mut db = Db::terrace();
    // Nodes, edges and volumes are written before faces, and the rest after.
    db.run(
        "CREATE FUNCTION die() RETURNS trigger LANGUAGE plpgsql AS
         $$ BEGIN PERFORM pg_terminate_backend(pg_backend_pid()), pg_sleep(600); END $$;
         CREATE TABLE sheds AS SELECT 2 AS h, box(0, 8, 80, 10)",
    );
    let before = (db.contents("t"), db.rows("TABLE parts"));
    for sql in ["UPDATE parts SET top = 9 WHERE id < 9", "SELECT eabnof.extrude('t', 'sheds', height => 'h')"]
    {
        db.run("CREATE TRIGGER die AFTER INSERT ON t._face EXECUTE FUNCTION die()");
        let error = db.rival().attempt(sql).unwrap_err();
        assert!(error.is_closed() || error.code().is_some_and(|code| code.code() == "57P01"), "{error:?}");
        db.edit("DROP TRIGGER die ON t._face");
        assert_eq!((db.contents("t"), db.rows("TABLE parts")), before);
    }
    db.edit("UPDATE parts SET top = 9 WHERE id < 9");
    db.load(LOAD);
}
