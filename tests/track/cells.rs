//! An edit of faces or labels reads, builds and locks only the cells that it can affect.

use super::random_edits::series;
use super::rivals::{LEVELS, expected};
use crate::add_faces::{BY_UNIT, LABELLED};
use crate::add_solids::reporting;
use crate::client::Db;

/// A building of one cell around a courtyard from (-6 -6) to (6 6). No face has the middle in its box.
const RING: &str = "SELECT ST_Rotate(ST_Collect(ARRAY[
    'POLYGON Z ((-9 -9 0, 9 -9 0, 6 -6 0, -6 -6 0, -9 -9 0))', 'POLYGON Z ((-9 -9 2, 9 -9 2, 6 -6 2, -6 -6 2, -9 -9 2))',
    'POLYGON Z ((-9 -9 0, 9 -9 0, 9 -9 2, -9 -9 2, -9 -9 0))', 'POLYGON Z ((-6 -6 0, 6 -6 0, 6 -6 2, -6 -6 2, -6 -6 0))'
    ]::geometry[]), i * pi() / 2) FROM generate_series(0, 3) i";

/// It has the same centre as the ring.
const SHED: &str = "cube(-1, -1, 0, 1, 1, 2)";

/// Inserts the faces of a query for units and shapes, one to a row.
fn insert_faces(query: &str) -> String {
    format!("INSERT INTO faces (unit, geom) SELECT unit, (ST_Dump(geom)).geom FROM ({query}) s (unit, geom)")
}

fn insert_shape(shape: &str) -> String {
    insert_faces(&format!("SELECT 'new', {shape}"))
}

fn tracked(call: &str, scene: &str) -> Db {
    let mut db = Db::with_bodies("", "");
    db.run(scene);
    db.load(&reporting(call));
    db.run("SELECT eabnof.track('t', 'faces', 'report')");
    db
}

fn ring() -> String {
    insert_faces(&format!("SELECT 'ring', * FROM ({RING}) ring"))
}

/// Houses in rows of 20, each with a label and a loose wall. The wall that parts house `i` has id 10000 + `i`.
fn houses(count: u32) -> String {
    let placed = |shape| {
        format!(
            "'H' || i, ST_Translate({shape}, i % 20 * 20, i / 20 * 20) FROM generate_series(0, {count} - 1) i"
        )
    };
    format!(
        "{}; INSERT INTO faces SELECT 10000 + i, {}; INSERT INTO labels SELECT i, {}",
        insert_faces(&format!("SELECT {}", placed("ST_Collect(cube(0, 0, 0, 8, 4, 3), wall(10))"))),
        placed("wall(3)"),
        placed("ST_MakePoint(1, 1, 1)")
    )
}

fn shift(table: &str, id: u32, x: f64) -> String {
    format!("UPDATE {table} SET geom = ST_Translate(geom, {x}, 0) WHERE id = {id}")
}

#[test]
fn an_edit_reads_only_the_faces_and_labels_around_it() {
    for call in [LABELLED, BY_UNIT] {
        let db = tracked(call, &houses(200));
        let mut editor = db.rival();
        editor.run(&format!("BEGIN; {}; {}", shift("faces", 10_050, 1.0), shift("labels", 70, 5.0)));
        let many = "SELECT relname, seq_tup_read + idx_tup_fetch FROM pg_stat_xact_user_tables
                    WHERE relname ~ '^input_' AND seq_tup_read + idx_tup_fetch > 120";
        assert_eq!(editor.rows(many), [""; 0], "{call}");
        editor.edit("COMMIT");
    }
}

#[test]
fn a_cell_far_larger_than_an_edit_gets_its_cavity() {
    let mut db = tracked(LABELLED, &insert_shape("cube(0, 0, 0, 100, 100, 100)"));
    db.edit("INSERT INTO labels VALUES (1, 'hall', 'POINT Z (1 1 1)'), (2, 'safe', 'POINT Z (51 51 51)')");
    db.edit(&insert_shape("cube(50, 50, 50, 52, 52, 52)"));
    assert_eq!(db.unit_volumes(), ["hall|999992", "safe|8"]);
    db.edit("DELETE FROM faces WHERE id = 12");
    assert_eq!(db.unit_volumes(), ["hall|1000000"]);
}

#[test]
fn a_generated_name_gives_way_to_cells_and_labels_far_off() {
    let mut db = tracked(LABELLED, &insert_shape(SHED));
    db.edit(&ring());
    assert_eq!(db.unit_volumes(), ["cell at 0 0 1|360", "cell at 0 0 1 (2)|8"]);
    db.edit("INSERT INTO labels VALUES (1, 'cell at 0 0 1', 'POINT Z (500 0 0)')");
    assert_eq!(db.unit_volumes(), ["cell at 0 0 1 (2)|360", "cell at 0 0 1 (3)|8"]);
    db.edit("INSERT INTO labels VALUES (2, 'ring', 'POINT Z (8 0 1)')");
    assert_eq!(db.unit_volumes(), ["cell at 0 0 1 (2)|8", "ring|360"]);
    db.edit("UPDATE labels SET unit = 'cell at 50 0 1' WHERE id = 1");
    assert_eq!(db.unit_volumes(), ["cell at 0 0 1|8", "ring|360"]);
    db.edit("UPDATE faces SET geom = ST_Translate(geom, 50, 0) WHERE id <= 6");
    assert_eq!(db.unit_volumes(), ["cell at 50 0 1 (2)|8", "ring|360"]);
}

/// Pairs of edits of [`houses`] whose rows differ, and whose cells depend on both.
fn meetings() -> [(&'static str, String, String); 6] {
    let label = |name: &str, x: u32| format!("INSERT INTO labels VALUES (99, '{name}', 'POINT Z ({x} 1 1)')");
    let floor = |x: u32| insert_shape(&format!("ST_GeometryN(cube({x}, 0, 0, {x} + 9, 4, 3), 1)"));
    [
        (LABELLED, shift("faces", 10_000, 1.0), shift("labels", 0, 2.5)),
        // The first makes no cell, and so locks no unit and no ground.
        (LABELLED, label("late", 501), insert_shape("cube(500, 0, 0, 502, 2, 2)")),
        (LABELLED, label("cell at 701 1 1", 500), insert_shape("cube(700, 0, 0, 702, 2, 2)")),
        (LABELLED, floor(500), floor(509)),
        (
            LABELLED,
            insert_shape("ST_GeometryN(cube(-50, -50, 9, 15, 50, 10), 1)"),
            shift("faces", 10_000, 1.0),
        ),
        (BY_UNIT, floor(500), floor(509)),
    ]
}

#[test]
fn edits_of_the_same_cells_take_turns() {
    for (call, first, second) in meetings() {
        for level in LEVELS {
            let mut db = tracked(call, &houses(2));
            let mut leader = db.begun(level);
            let follower = db.begun(level);
            leader.run(&first);
            let follower = db.stall(follower, &second);
            leader.run("COMMIT");
            assert_eq!(follower.join().unwrap(), expected(level, "ok"), "{level}: {second}");
            db.assert_sound("t");
        }
    }
}

#[test]
fn an_old_snapshot_cannot_miss_a_face_or_a_label() {
    for (call, first, second) in meetings() {
        let mut db = tracked(call, &houses(2));
        let mut follower = db.begun("REPEATABLE READ");
        db.run(&first);
        assert_eq!(follower.finish(&second), "40001", "{second}");
    }
}

#[test]
fn edits_of_buildings_far_apart_neither_wait_nor_fail() {
    for call in [LABELLED, BY_UNIT] {
        let mut db = tracked(call, &houses(20));
        for level in ["READ COMMITTED", "REPEATABLE READ"] {
            let mut west = db.begun(level);
            let mut east = db.begun(level);
            west.run(&shift("faces", 10_001, 1.0));
            east.run(&format!("SET LOCAL lock_timeout = '2s'; {}", shift("faces", 10_018, 1.0)));
            assert_eq!(west.finish(&shift("labels", 2, 0.5)), "ok");
            assert_eq!(east.finish(&shift("labels", 17, 0.5)), "ok");
            db.assert_sound("t");
        }
    }
}

/// Boxes, walls and labels come, go and move between houses, a ring with a shed, and a hall with a box in it.
/// All is turned by `angle` and rounded to the millimetre.
fn edit_at_random(call: &str, angle: f64) {
    let (mut rng, edits) = series(60);
    let turned = |shape: &str| {
        format!("ST_SnapToGrid(ST_Rotate({shape}, {angle}), ST_MakePoint(0, 0, 0), 0.001, 0.001, 0.001, 0)")
    };
    let scene = [
        houses(4),
        "UPDATE faces SET geom = ST_Translate(geom, 20, 0); UPDATE labels SET geom = ST_Translate(geom, 20, 0)".into(),
        ring(),
        insert_shape(&format!("ST_Collect(ARRAY[{SHED}, cube(-40, -2, -1, -20, 9, 9), cube(-31, 1, 1, -28, 3, 3)])")),
        format!("UPDATE faces SET geom = {0}; UPDATE labels SET geom = {0}", turned("geom")),
    ];
    let mut db = tracked(call, &scene.join("; "));
    for number in 0..edits {
        let x = 20 * rng.i32(-2..5) + rng.i32(-1..9);
        let y = rng.i32(-1..4);
        let z = rng.i32(0..3);
        let size = rng.choice([1, 2, 3, 14]).unwrap();
        let name = rng.choice(["H0", "H1", "new", "cell at 0 0 1", "cell at 0 0 1 (2)"]).unwrap();
        let point = turned(&format!("ST_MakePoint({x}, {y} + 0.5, {z} + 0.5)"));
        let insert = |shape: String| insert_faces(&format!("SELECT '{name}', {}", turned(&shape)));
        let table = ["faces", "labels"][rng.usize(0..2)];
        let one = format!("id = (SELECT id FROM {table} ORDER BY md5(id || ' {number}') LIMIT 1)");
        let step = rng.choice([0.0007, 0.002, 1.0, -1.0, 20.0, -20.0]).unwrap();
        let sql = match rng.u32(0..9) {
            0 => insert(format!("cube({x}, {y}, {z}, {x} + {size}, {y} + 2, {z} + 1)")),
            1 => insert(format!("wall({x})")),
            2 => format!("INSERT INTO labels VALUES (100 + {number}, '{name}', {point})"),
            3 => format!("DELETE FROM {table} WHERE {one}"),
            4 => format!("UPDATE {table} SET unit = '{name}', id = 20000 + {number} WHERE {one}"),
            5 => format!("UPDATE {table} SET geom = ST_Collect(geom, ST_Translate(geom, 40, 0)) WHERE {one}"),
            _ => format!(
                "UPDATE {table} SET geom = ST_Translate(geom, {step} * cos({angle}), {step} * sin({angle})) WHERE {one}"
            ),
        };
        db.run(&sql);
        db.assert_sound_after(number, &sql);
    }
}

#[test]
fn random_edits_of_several_buildings() {
    edit_at_random(LABELLED, 0.0);
}

#[test]
fn random_edits_of_turned_buildings() {
    edit_at_random(LABELLED, 0.4);
}

#[test]
fn random_edits_of_faces_with_units() {
    edit_at_random(BY_UNIT, 0.4);
}
