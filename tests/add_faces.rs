//! Loose faces, and the labels that name their cells.

use crate::add_solids::reporting;
use crate::client::{Db, LOAD};

pub const FACES: &str = "eabnof.add_faces('t', 'faces', level => 'parts')";
pub const LABELLED: &str = "eabnof.add_faces('t', 'faces', labels => 'labels', level => 'parts')";
pub const BY_UNIT: &str = "eabnof.add_faces('t', 'faces', unit => 'unit', level => 'parts')";

impl Db {
    /// The box (0 0 0, 8 4 3), a face a row, and a wall with id 7 that parts it at x = 3. Labels 1 and 2 name the rooms A and B.
    pub fn two_rooms() -> Db {
        let mut db = Db::with_bodies("", "");
        db.run(
            "INSERT INTO faces (id, geom) SELECT path[1], geom FROM ST_Dump(cube(0, 0, 0, 8, 4, 3)) UNION ALL SELECT 7, wall(3);
             INSERT INTO labels VALUES (1, 'A', 'POINT Z (1 1 1)'), (2, 'B', 'POINT Z (7 1 1)')",
        );
        db
    }
}

#[test]
fn cells_without_labels_are_named_by_their_centres() {
    let mut db = Db::two_rooms();
    assert_eq!(db.load(FACES), "2|2|11|20|12|0");
    assert_eq!(db.unit_volumes(), ["cell at 1.5 2 1.5|36", "cell at 5.5 2 1.5|60"]);
    let (units, shape) = (db.rows("TABLE t.unit"), db.fingerprint("t"));
    db.run("DELETE FROM faces; INSERT INTO faces (geom) VALUES (ST_Collect(wall(3), ST_Reverse(cube(0, 0, 0, 8, 4, 3))))");
    db.load(FACES);
    assert_eq!((db.rows("TABLE t.unit"), db.fingerprint("t")), (units, shape));
}

#[test]
fn two_cells_with_one_centre_are_two_units() {
    let mut db = Db::with_bodies("", "");
    db.run("INSERT INTO faces (geom) VALUES (cube(0, 0, 0, 4, 4, 4)), (cube(1, 1, 1, 3, 3, 3))");
    assert_eq!(db.load(FACES), "2|2|12|24|16|0");
    assert_eq!(db.unit_volumes(), ["cell at 2 2 2|56", "cell at 2 2 2 (2)|8"]);
}

#[test]
fn labels_name_cells_that_share_walls_with_footprints() {
    let mut db = Db::two_rooms();
    db.add("('C', 0, 3, box(8, 0, 10, 4))");
    db.load(LOAD);
    assert_eq!(db.load(LABELLED), "3|3|16|28|16|0");
    assert_eq!(db.unit_volumes(), ["A|36", "B|60", "C|24"]);
    db.run("DELETE FROM labels WHERE unit = 'B'");
    assert!(db.row("SELECT message FROM eabnof.validate('t')").ends_with("call eabnof.add_faces again"));
    db.load(LABELLED);
    assert_eq!(db.unit_volumes(), ["A|36", "C|24", "cell at 5.5 2 1.5|60"]);
    db.run("UPDATE labels SET geom = 'MULTIPOINT Z (1 1 1, 2 2 2, 7 1 1)'");
    assert_eq!(db.load(LABELLED), "2|2|11|20|12|0");
    db.add("('D', 0, 3, box(0, 3, 1, 5))");
    db.refused(&format!("SELECT {LOAD}"), "23P01", r#""D" would overlap unit "A""#);
}

#[test]
fn labels_are_named_by_any_column_or_by_their_key() {
    let mut db = Db::two_rooms();
    db.run("ALTER TABLE labels RENAME unit TO room");
    db.load(LABELLED);
    assert_eq!(db.unit_volumes(), ["1|36", "2|60"]);
    db.load("eabnof.add_faces('t', 'faces', labels => 'labels', unit => 'room')");
    assert_eq!(db.unit_volumes(), ["A|36", "B|60"]);
    db.refused(
        "SELECT eabnof.add_faces('t', 'faces', labels => 'labels', unit => 'unit')",
        "22023",
        "public.labels has no column",
    );
}

#[test]
fn labels_belong_to_one_source_of_faces() {
    let mut db = Db::two_rooms();
    db.load(LABELLED);
    for call in [
        "add_faces('t', 'bodies', labels => 'labels')",
        "add_faces('t', 'bodies', labels => 'faces')",
        "add_faces('t', 'bodies', labels => 'bodies')",
        "add_solids('t', 'labels')",
    ] {
        db.refused(&format!("SELECT eabnof.{call}"), "22023", "is already a source");
    }
    let sources = "SELECT name FROM t.source ORDER BY 1";
    for call in ["eabnof.unload('t', 'labels')", FACES] {
        db.load(call);
        assert_eq!(db.unit_volumes(), ["cell at 1.5 2 1.5|36", "cell at 5.5 2 1.5|60"]);
        assert_eq!(db.rows(sources), ["public.faces"]);
        db.load(LABELLED);
    }
    assert_eq!(db.load("eabnof.unload('t', 'faces')"), "0|0|0|0|0|0");
    assert_eq!(
        db.rows(&format!("{sources}; TABLE t.input_label; TABLE t.input_face; TABLE t.input_body")),
        [""; 0]
    );
}

#[test]
fn the_faces_of_one_unit_enclose_it() {
    let mut db = Db::with_bodies("", "");
    db.run(
        "INSERT INTO faces (unit, geom)
         SELECT unit, (ST_Dump(geom)).geom FROM (VALUES
             ('A', cube(0, 0, 0, 8, 4, 3)), ('A', wall(3)), ('B', cube(8, 0, 0, 10, 4, 3)),
             ('hollow', cube(20, 0, 0, 26, 6, 6)), ('hollow', cube(21, 1, 1, 25, 5, 5)), ('hollow', cube(22, 2, 2, 24, 4, 4))
         ) v (unit, geom)",
    );
    db.load(BY_UNIT);
    assert_eq!(db.unit_volumes(), ["A|96", "B|24", "hollow|160"]);
    db.run("UPDATE faces SET geom = ST_Translate(geom, -1, 0) WHERE unit = 'B'");
    db.refused(&format!("SELECT {BY_UNIT}"), "23P01", r#""B" would overlap unit "A""#);
    db.run("INSERT INTO faces (geom) VALUES (wall(5))");
    db.refused(&format!("SELECT {BY_UNIT}"), "22023", "the unit is NULL");
}

#[test]
fn a_box_with_a_side_missing_encloses_nothing() {
    let mut db = Db::two_rooms();
    db.run("DELETE FROM faces WHERE id >= 6");
    let error = db.refused(&format!("SELECT {FACES}"), "22023", "9 problems in public.faces");
    assert!(error.hint().unwrap().contains("eabnof.add_faces with on_problem => 'report'"));
    assert_eq!(db.load(&reporting(FACES)), "0|0|0|0|0|9");
    assert_eq!(
        db.rows("SELECT kind, string_agg(source_key, '' ORDER BY source_key), min(ST_X(geom)) FROM t.problem GROUP BY 1 ORDER BY 1"),
        ["dangling_face|12345|0", "open_edge|1234|8"]
    );
}

#[test]
fn a_bad_face_or_label_is_named_or_reported() {
    let mut db = Db::two_rooms();
    db.load(LABELLED);
    for (table, geom, kind, words, place) in [
        ("faces", "box(0, 0, 2, 2)", "bad_geometry", "has no Z", "1 1 0"),
        ("faces", "'POLYGON Z ((9 0 0, 9 1 1, 9 2 2, 9 0 0))'", "no_area", "no area", "9 1 1"),
        ("labels", "'POINT Z (9 1 1)'", "stray_label", "lies in no cell", "9 1 1"),
        ("labels", "'POINT Z (3.0004 1 1)'", "stray_label", "on the border of 2 cells", "3.0004 1 1"),
        ("labels", "'POINT Z (2 2 2)'", "rival_label", r#"the cell that is named "A""#, "2 2 2"),
        ("labels", "'POINT (2 2)'", "bad_geometry", "has no Z", "2 2 0"),
        ("labels", "'LINESTRING Z (1 1 1, 3 3 3)'", "bad_geometry", "a label is a point", "2 2 2"),
        ("labels", "ST_MakePoint(1, 1, 'Infinity')", "bad_geometry", "NaN or infinite", ""),
        ("labels", "NULL", "bad_geometry", "is NULL", ""),
    ] {
        db.run(&format!("BEGIN; INSERT INTO {table} VALUES (9, 'Z', {geom}); SAVEPOINT s"));
        let error = db.refused(&format!("SELECT {LABELLED}"), "22023", words);
        assert!(error.message().contains(&format!("in public.{table}: row id = 9")), "{error:?}");
        db.run("ROLLBACK TO s");
        assert_eq!(db.load(&reporting(LABELLED)), "2|2|11|20|12|1", "{geom}");
        assert_eq!(
            db.row("SELECT kind, source, source_key, concat_ws(' ', ST_X(geom), ST_Y(geom), ST_Z(geom)) FROM t.problem"),
            format!("{kind}|public.{table}|9|{place}")
        );
        assert_eq!(db.unit_volumes(), ["A|36", "B|60"]);
        db.run("ROLLBACK");
    }
}

#[test]
fn labels_without_faces_are_all_astray() {
    let mut db = Db::two_rooms();
    db.run("DELETE FROM faces");
    assert_eq!(db.load(&reporting(LABELLED)), "0|0|0|0|0|2");
}

#[test]
fn rebuild_makes_the_cells_again_from_the_copy() {
    let mut db = Db::two_rooms();
    db.run("INSERT INTO labels VALUES (3, 'C', 'POINT Z (20 0 0)')");
    let totals = db.load(&reporting(LABELLED));
    db.run(
        "DROP TABLE faces, labels; DELETE FROM t.input_body WHERE unit = 'A'; DELETE FROM t.input_rejected",
    );
    let kinds = db.rows("SELECT kind FROM eabnof.validate('t')");
    assert!(
        ["input_body", "input_rejected"].iter().all(|kind| kinds.contains(&kind.to_string())),
        "{kinds:?}"
    );
    assert_eq!(db.load("eabnof.rebuild('t')"), totals);
}
