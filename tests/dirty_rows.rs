//! Slivers, overlaps and bad rows, under both `on_problem` modes.

use crate::client::{Db, LOAD, REPORT};

const HOUSE: &str = "('A', 0, 3, box(0, 0, 4, 4))";
const SHARED: &str =
    "SELECT count(*), round(sum(area)::numeric, 2) FROM t.face_3d WHERE front_volume + back_volume > 0";

#[test]
fn a_corner_just_off_a_wall_leaves_no_sliver() {
    for x in [4.0004, 3.9996] {
        let mut db = Db::with_parts(&format!("('A', 0, 6, box(0, 0, 4, 6)), ('B', 0, 3, box({x}, 2, 8, 4))"));
        assert_eq!(db.load(LOAD), "2|2|12|25|16|0");
        assert_eq!(db.row(SHARED), "1|6.00");
    }
}

#[test]
fn heights_within_the_tolerance_are_one() {
    let mut db = Db::with_parts("('A', 0, 8.4, box(0, 0, 4, 4)), ('B', 0, 2.8::float8 * 3, box(4, 0, 8, 4))");
    assert_eq!(db.load(LOAD), "2|2|11|20|12|0");
    db.add("('C', 8.4003, 10, box(0, 0, 4, 4))");
    db.load(LOAD);
    assert_eq!(db.rows("SELECT DISTINCT ST_Z(geom) FROM t.node ORDER BY 1"), ["0", "8.4", "10"]);
    assert_eq!(db.row(SHARED), "2|49.60");
}

#[test]
fn a_thin_overlap_makes_neighbours() {
    let mut db = Db::with_parts(&format!("{HOUSE}, ('B', 0, 3, box(3.9995, 0, 8, 4))"));
    assert_eq!(db.load(LOAD), "2|2|11|20|12|0");
}

#[test]
fn a_real_overlap_is_refused_and_changes_nothing() {
    let mut db = Db::with_parts(HOUSE);
    db.load(LOAD);
    let before = db.contents("t");
    db.add("('B', 0, 3, box(3.95, 0, 8, 4))");
    let error =
        db.refused(&format!("SELECT {LOAD}"), "23P01", r#"unit "B" would overlap unit "A" in level "parts""#);
    let detail = error.detail().unwrap();
    assert!(detail.contains("0.600 cubic units near POINT Z (3.975 2 1.5)"), "{detail}");
    assert!(detail.contains("row id = 2 of public.parts") && error.hint().unwrap().contains("'report'"));
    assert_eq!(db.contents("t"), before);
}

#[test]
fn the_name_that_sorts_first_bytewise_keeps_contested_space() {
    let mut db = Db::with_parts(
        "('a', 0, 3, box(0, 0, 4, 4)), ('Z', 0, 3, box(3, 0, 8, 4)), ('é', 1, 2, box(1, 1, 2, 2))",
    );
    assert_eq!(db.load(REPORT), "3|2|11|20|12|2");
    assert_eq!(db.rows("SELECT name, volume FROM t.unit_3d ORDER BY volume"), ["é|0", "a|36", "Z|60"]);
    assert_eq!(
        db.rows(
            "SELECT kind, source_key, unit, other_unit, volume, ST_AsEWKT(geom) FROM t.problem ORDER BY 2"
        ),
        ["overlap|1|a|Z|12|SRID=28992;POINT(3.5 2 1.5)", "overlap|3|é|a|1|SRID=28992;POINT(1.5 1.5 1.5)"]
    );
}

#[test]
fn each_kind_of_bad_row_is_named_or_reported() {
    let far = "box(10, 10, 14, 14)";
    let geometry = |wkt: &str| format!("'B', 0, 3, '{wkt}'");
    let not_a_number = "ST_MakePolygon(ST_MakeLine(ARRAY[ST_Point(9, 9), ST_Point('NaN', 9), ST_Point(12, 12), ST_Point(9, 9)]))";
    let mut db = Db::with_parts(HOUSE);
    for (row, kind, cause, has_place) in [
        (geometry("POLYGON((9 9, 9 9, 9 9, 9 9))"), "bad_geometry", "too few points", true),
        (geometry("POLYGON((9 9, 12 12, 12 9, 9 12, 9 9))"), "bad_geometry", "self-intersection", true),
        (geometry("POLYGON EMPTY"), "bad_geometry", "empty", false),
        (geometry("LINESTRING(9 9, 12 12)"), "bad_geometry", "no area", true),
        (
            geometry("SRID=4326;POLYGON((5 95, 6 95, 6 96, 5 95))"),
            "bad_geometry",
            "cannot be transformed",
            false,
        ),
        (geometry("POLYGON((9 9, 1e300 9, 12 12, 9 9))"), "past_limit", "past the limit", true),
        (geometry("POLYGON((9 9, 12 9, 12 9.0002, 9 9))"), "too_thin", "closes up", true),
        ("'B', 0, 3, NULL".into(), "bad_geometry", "NULL", false),
        (format!("'B', 0, 3, {not_a_number}"), "bad_geometry", "NaN", true),
        (format!("'B', 0, 'NaN', {far}"), "bad_height", "top is NaN", true),
        (format!("'B', '-Infinity', 3, {far}"), "bad_height", "bottom is infinite", true),
        (format!("'B', 3, 3, {far}"), "bad_height", "top 3 is not above bottom 3", true),
        (format!("'B', 3, 1, {far}"), "bad_height", "top 1 is not above bottom 3", true),
        (format!("'B', 0, NULL, {far}"), "bad_height", "top is NULL", true),
        (format!("'B', NULL, 3, {far}"), "bad_height", "bottom is NULL", true),
        (format!("'B', 0, 0.0005, {far}"), "too_thin", "no taller than the tolerance", true),
        (format!("'B', 0, 1e9, {far}"), "past_limit", "past the limit", true),
        (format!("NULL, 0, 3, {far}"), "bad_unit", "unit is NULL", true),
        (format!("' ', 0, 3, {far}"), "bad_unit", "unit is blank", true),
        (format!("repeat('x', 1001), 0, 3, {far}"), "past_limit", "longer than 1000 bytes", true),
    ] {
        db.run(&format!("DELETE FROM parts WHERE id = 17; INSERT INTO parts VALUES (17, {row})"));
        let error = db.refused(
            &format!("SELECT {LOAD}"),
            if kind == "past_limit" { "54000" } else { "22023" },
            cause,
        );
        assert!(error.message().starts_with("1 bad row in public.parts: row id = 17"), "{error}");

        assert_eq!(db.load(REPORT), "1|1|6|12|8|1", "{row}");
        let problem =
            db.row("SELECT kind, source, source_key, (geom IS NOT NULL)::text, message FROM t.problem");
        assert!(problem.starts_with(&format!("{kind}|public.parts|17|{has_place}|")), "{problem}");
        assert!(problem.contains(cause), "{problem}");
    }
}

#[test]
fn an_error_names_the_first_bad_rows_and_counts_them_all() {
    let mut db = Db::with_parts("");
    db.run("INSERT INTO parts SELECT i, i, 0, NULL, box(i, 0, i + 1, 1) FROM generate_series(1, 40) i");
    let error = db.refused(
        &format!("SELECT {LOAD}"),
        "22023",
        "40 bad rows in public.parts: row id = 1: top is NULL;",
    );
    assert!(error.message().ends_with("row id = 5: top is NULL; ..."));
}

#[test]
fn a_mended_row_leaves_the_list_of_problems() {
    let mut db =
        Db::with_parts(&format!("{HOUSE}, ('B', 0, 3, box(3, 0, 8, 4)), ('C', 0, NULL, box(9, 0, 10, 1))"));
    assert!(db.load(REPORT).ends_with("|2"));
    db.run("UPDATE parts SET geom = box(4, 0, 8, 4) WHERE unit = 'B'; UPDATE parts SET top = 3");
    assert_eq!(db.load(LOAD), "3|3|17|32|20|0");
}

#[test]
fn the_problems_of_another_source_do_not_block_a_load() {
    let mut db = Db::with_parts(&format!("{HOUSE}, ('B', 0, 3, box(3, 0, 8, 4))"));
    db.load(REPORT);
    db.run("CREATE TABLE sheds AS SELECT 'S' AS unit, 2 AS top, box(8, 0, 9, 1)");
    assert!(
        db.load("eabnof.extrude('t', 'sheds', unit => 'unit', top => 'top', level => 'parts')")
            .ends_with("|1")
    );
    db.run("UPDATE sheds SET box = box(7, 0, 9, 1)");
    db.refused(
        "SELECT eabnof.extrude('t', 'sheds', unit => 'unit', top => 'top', level => 'parts')",
        "23P01",
        "\"S\"",
    );
}
