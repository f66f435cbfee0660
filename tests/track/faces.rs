//! Tracked tables of faces and of labels.

use super::random_edits::series;
use super::rivals::{LEVELS, expected};
use crate::add_faces::{FACES, LABELLED};
use crate::add_solids::{SOLIDS, reporting};
use crate::client::{Db, unique};

const KNOCK_DOWN: &str = "DELETE FROM faces WHERE id = 7";
const PUT_UP: &str = "INSERT INTO faces VALUES (8, NULL, wall(5))";

fn tracked_rooms(on_problem: &str) -> Db {
    let mut db = Db::two_rooms();
    db.load(LABELLED);
    db.run(&format!("SELECT eabnof.track('t', 'faces', '{on_problem}')"));
    db
}

#[test]
fn a_wall_is_replaced_in_two_statements() {
    let mut db = tracked_rooms("error");
    let units = db.rows("TABLE t.unit ORDER BY id");
    db.edit(&format!("BEGIN; {KNOCK_DOWN}"));
    assert_eq!(db.row("SELECT kind, unit FROM t.problem"), "rival_label|B");
    db.edit(&format!("{PUT_UP}; COMMIT"));
    assert_eq!(db.unit_volumes(), ["A|60", "B|36"]);
    assert_eq!(db.rows("TABLE t.unit ORDER BY id; TABLE t.pending_problem; TABLE t.problem"), units);
}

#[test]
fn a_problem_that_still_stands_fails_the_commit() {
    let mut db = tracked_rooms("error");
    let before = db.contents("t");
    for (sql, words) in [
        (KNOCK_DOWN.into(), "1 problem in public.labels: row id = 2"),
        (format!("{KNOCK_DOWN}; UPDATE labels SET geom = 'POINT Z (6 1 1)' WHERE id = 2"), r#"named "A""#),
        (format!("{KNOCK_DOWN}; UPDATE labels SET id = id + 10"), "row id = 12"),
        (format!("{KNOCK_DOWN}; SAVEPOINT s; {PUT_UP}; ROLLBACK TO s"), r#"named "A""#),
        (
            format!("{KNOCK_DOWN}; SELECT eabnof.rebuild('t'); SELECT eabnof.untrack('t', 'faces')"),
            r#"named "A""#,
        ),
        ("DELETE FROM faces WHERE id = 6".into(), "bounds no cell"),
        ("TRUNCATE faces".into(), "lies in no cell"),
    ] {
        db.run(&format!("BEGIN; {sql}"));
        db.refused("COMMIT", "22023", words);
        assert_eq!(db.contents("t"), before, "{sql}");
    }
    db.run("BEGIN");
    db.refused("UPDATE faces SET geom = NULL WHERE id = 7", "22023", "is NULL");
}

#[test]
fn older_problems_block_nothing() {
    let mut db = tracked_rooms("report");
    db.edit("INSERT INTO faces VALUES (9, NULL, wall(20)); INSERT INTO labels VALUES (3, 'C', 'POINT Z (30 0 0)')");
    db.edit("SELECT eabnof.track('t', 'faces'); UPDATE faces SET geom = wall(4) WHERE id = 7");
    db.edit("UPDATE faces SET geom = wall(21) WHERE id = 9; UPDATE faces SET id = 10 WHERE id = 9; UPDATE labels SET unit = 'D' WHERE id = 3");
    db.refused("INSERT INTO faces VALUES (11, NULL, wall(22))", "22023", "5 problems");
    assert_eq!(db.row("SELECT count(*) FROM t.problem"), "6");
}

#[test]
fn labels_are_tracked_and_untracked_with_their_faces() {
    let mut db = Db::two_rooms();
    db.load(LABELLED);
    // Neither change is sound without the other.
    db.run("UPDATE faces SET geom = ST_Translate(geom, 50, 0); UPDATE labels SET geom = ST_Translate(geom, 50, 0)");
    db.edit("SELECT eabnof.track('t', 'faces'); UPDATE labels SET unit = 'C' WHERE unit = 'B'");
    assert_eq!(db.unit_volumes(), ["A|36", "C|60"]);
    let tracked = "SELECT source::text FROM eabnof.tracked ORDER BY 1";
    db.run("CREATE TABLE names AS TABLE labels; CREATE VIEW seen AS TABLE labels");
    db.load("eabnof.add_faces('t', 'faces', labels => 'names', level => 'parts')");
    assert_eq!(db.rows(tracked), ["faces", "names"]);
    db.edit("ALTER TABLE names RENAME unit TO room; DELETE FROM names WHERE room = 'A'");
    assert_eq!(db.unit_volumes(), ["C|60", "cell at 51.5 2 1.5|36"]);
    db.run("SELECT eabnof.untrack('t', 'faces')");
    assert_eq!(db.triggers(), "0");
    db.load("eabnof.add_faces('t', 'faces', labels => 'seen', level => 'parts')");
    db.run("SELECT eabnof.track('t', 'faces')");
    assert_eq!(db.rows(tracked), ["faces"]);
    assert!(db.notices().concat().starts_with("labels public.seen are not a table"));
}

#[test]
fn faces_need_neither_key_nor_unit() {
    let mut db = Db::two_rooms();
    db.run("ALTER TABLE faces DROP CONSTRAINT faces_pkey");
    db.load(FACES);
    db.edit(&format!("SELECT eabnof.track('t', 'faces'); {PUT_UP}; {KNOCK_DOWN}"));
    assert_eq!(db.unit_volumes(), ["cell at 2.5 2 1.5|60", "cell at 6.5 2 1.5|36"]);
    db.refused("INSERT INTO faces VALUES (9, NULL, wall(20))", "22023", "a row: a face");
}

#[test]
fn edits_of_faces_that_meet_wait_for_each_other() {
    for level in LEVELS {
        let mut db = tracked_rooms("error");
        for (first, second, outcome) in [
            (
                "UPDATE faces SET geom = wall(5) WHERE id = 7",
                "UPDATE labels SET geom = 'POINT Z (4 1 1)' WHERE id = 2",
                "22023",
            ),
            (
                "INSERT INTO faces VALUES (20, NULL, cube(90, 0, 0, 92, 2, 2))",
                "INSERT INTO faces VALUES (21, NULL, cube(91, 1, 1, 93, 3, 3))",
                "ok",
            ),
        ] {
            let (mut leader, follower) = (db.begun(level), db.begun(level));
            leader.run(first);
            let follower = db.stall(follower, second);
            leader.run("COMMIT");
            assert_eq!(follower.join().unwrap(), expected(level, outcome), "{level}: {second}");
            db.assert_sound("t");
        }
    }
}

#[test]
fn a_clerk_edits_solids_and_faces_after_a_restore() {
    let (mut db, clerk) = (tracked_rooms("error"), unique("clerk"));
    db.load(SOLIDS);
    db.run(&format!(
        "SELECT eabnof.track('t', 'bodies'); CREATE ROLE {clerk}; GRANT ALL ON faces, labels, bodies TO {clerk};
         INSERT INTO bodies VALUES (1, 'S', spike(1, 1, 3))"
    ));
    let mut copy = Db::created("TEMPLATE template0");
    db.shell(&format!("pg_dump | psql --no-psqlrc --set ON_ERROR_STOP=1 {}", copy.name));
    let edits = "UPDATE public.faces SET geom = public.wall(4) WHERE id = 7; UPDATE public.labels SET unit = lower(unit);
                 UPDATE public.bodies SET geom = public.spike(6, 2, 3)";
    db.edit(edits);
    copy.run(&format!("SET ROLE {clerk}; SET search_path = ''; {edits}"));
    copy.refused("DELETE FROM public.faces WHERE id = 7", "22023", "the label lies in the cell");
    copy.run("RESET ROLE; RESET search_path");
    copy.assert_sound("t");
    assert_eq!(copy.timeless_contents("t"), db.timeless_contents("t"));
}

/// Boxes, loose walls and labels come and go among footprints.
#[test]
fn random_edits_of_faces_and_labels() {
    let (mut rng, edits) = series(120);
    let mut db = tracked_rooms("report");
    db.add("('F', 0, 4, box(8, 0, 12, 6)), ('G', 0, 2, box(12, 0, 20, 6))");
    db.track("report");
    for number in 0..edits {
        let [x, y, z] = [20, 6, 3].map(|size| rng.i32(0..size));
        let [x1, y1, z1] = [x, y, z].map(|c| c + rng.i32(1..5));
        let table = ["faces", "labels"][rng.usize(0..2)];
        let one = format!("id = (SELECT id FROM {table} ORDER BY md5(id || ' {number}') LIMIT 1)");
        let sql = match rng.u32(0..7) {
            0 => format!(
                "INSERT INTO faces VALUES (10 + {number}, NULL, cube({x}, {y}, {z}, {x1}, {y1}, {z1}))"
            ),
            1 => format!("INSERT INTO faces VALUES (10 + {number}, NULL, wall({x}))"),
            2 => format!("INSERT INTO labels VALUES (10 + {number}, 'L{z1}', 'POINT Z ({x}.5 {y}.5 {z}.5)')"),
            3 => format!("DELETE FROM {table} WHERE {one}"),
            4 => format!("UPDATE parts SET top = {z1} WHERE id = 1 + {x} % 2"),
            _ => format!("UPDATE {table} SET geom = ST_Translate(geom, {z} - 1, 0) WHERE {one}"),
        };
        db.run(&sql);
        db.assert_sound_after(number, &sql);
    }
    let edited = db.fingerprint("t");
    db.load("eabnof.unload('t', 'faces')");
    db.load(&reporting(LABELLED));
    assert_eq!(db.fingerprint("t"), edited);
}
