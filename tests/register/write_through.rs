//! What a split or a merge does to the rows of a tracked table, in each form that tables have.

use super::{level_plane, split};
use crate::client::{Db, unique};

const ACROSS: &str = "LINESTRING (2 -1, 2 9)";

/// A table `own` of these columns and rows, loaded with these arguments and tracked.
fn table(columns: &str, rows: &str, arguments: &str) -> Db {
    let mut db = Db::with_bodies("", "");
    db.run(&format!("CREATE TABLE own {columns}; INSERT INTO own {rows}"));
    db.load(&format!("eabnof.{}", arguments.replacen('(', "('t', 'own', ", 1)));
    db.run("SELECT eabnof.track('t', 'own')");
    db
}

#[test]
fn pieces_keep_the_other_columns_and_get_keys_of_their_own() {
    for key in ["serial PRIMARY KEY", "int PRIMARY KEY", "int GENERATED ALWAYS AS IDENTITY PRIMARY KEY"] {
        let mut db = table(
            &format!(
                r#"(id {key}, "the no" text, s jsonb, g bytea, h int, geom geometry(MultiPolygon, 28992),
                    size float8 GENERATED ALWAYS AS (ST_Area(geom)) STORED, token uuid UNIQUE DEFAULT gen_random_uuid())"#
            ),
            r#"OVERRIDING SYSTEM VALUE VALUES (1, 'A', '{"a": 1}', 'x', 3, ST_Multi(box(0, 0, 8, 4)))"#,
            "extrude(unit => 'the no', height => 'h')",
        );
        let whole = db.rows("TABLE own");
        db.split("own", "A", ACROSS, r#""x''; \"y", A"#);
        assert_eq!(
            db.rows(r#"SELECT id, "the no", s, g, size FROM own ORDER BY 1"#),
            [r#"1|A|{"a": 1}|\x78|24"#, r#"2|x'; "y|{"a": 1}|\x78|8"#]
        );
        db.merge("own", r#""x''; \"y", A"#, "A");
        assert_eq!(db.rows("TABLE own"), whole);
    }
}

#[test]
fn a_merge_deletes_no_row_that_says_something_of_its_own() {
    let mut db = table(
        "(no text, note text, h int, geom geometry)",
        "VALUES ('A', 'old', 3, box(0, 0, 8, 4))",
        "extrude(unit => 'no', height => 'h')",
    );
    db.split("own", "A", ACROSS, "X, Y");
    db.run("UPDATE own SET note = 'new' WHERE no = 'Y'");
    db.merge("own", "X, Y", "M");
    assert_eq!(db.rows("SELECT no, note FROM own ORDER BY 2"), ["M|new", "M|old"]);
    assert_eq!(db.row("SELECT count(*) FROM t.face"), "6");
}

#[test]
fn a_table_with_one_row_a_unit_gets_the_union() {
    let mut db = table(
        "(no int PRIMARY KEY, note text, z0 int, z1 numeric(4, 1), geom geometry(Polygon))",
        "VALUES (1, 'a', 0, 3, box(0, 0, 4, 4)), (2, 'b', 0, 3, box(4.0004, 0, 8, 4)), (3, 'c', 0, 3, box(20, 0, 24, 4)), (4, 'd', 3, 5, box(20, 0, 24, 4))",
        "extrude(bottom => 'z0', top => 'z1')",
    );
    db.refused("SELECT eabnof.merge_units('t', 'own', '{1, 3}', '5')", "22023", "one piece");
    db.refused("SELECT eabnof.merge_units('t', 'own', '{1, 4}', '5')", "22023", "in plan and in height");
    db.refused(&format!("SELECT {}", split("own", "1", ACROSS, "a, b")), "22023", "cannot hold");
    db.refused(&format!("SELECT {}", split("own", "1", &level_plane(1.5), "1, 9")), "22023", "cannot hold");
    db.merge("own", "1, 2", "2");
    db.merge("own", "4, 3", "7");
    assert_eq!(
        db.rows("SELECT no, note, z0, z1, round(ST_Area(geom)) FROM own ORDER BY 1"),
        ["2|b|0|3.0|32", "7|d|0|5.0|16"]
    );
}

#[test]
fn a_level_cut_is_spelt_as_the_table_spells_heights() {
    let plan = "box(0, 0, 4, 4)";
    for (columns, values, arguments, shown, pieces) in [
        (
            "a float8[], b float8[]",
            format!("'{{0, 4}}', '{{3, 6}}', {plan}"),
            "bottom => 'a', top => 'b'",
            "a, b",
            "X|{0}|{1.5} Y|{1.5,4}|{3,6}",
        ),
        (
            "a float8[], b text",
            format!("'{{0, 4}}', '2,0', {plan}"),
            "bottom => 'a', height => 'b'",
            "a, b",
            "X|{0}|1.5 Y|{1.5}|0.5 Y|{4}|2",
        ),
        (
            "b float8",
            format!("3, ST_Force3D({plan}, 1)"),
            "height => 'b'",
            "ST_ZMin(geom), b",
            "X|1|0.5 Y|1.5|2.5",
        ),
    ] {
        let mut db = table(
            &format!("(no text, {columns}, geom geometry)"),
            &format!("VALUES ('A', {values})"),
            &format!("extrude(unit => 'no', {arguments})"),
        );
        let whole = db.rows("TABLE own");
        db.split("own", "A", &level_plane(1.5), "X, Y");
        assert_eq!(db.rows(&format!("SELECT no, {shown} FROM own ORDER BY 1, 2")).join(" "), pieces);
        db.merge("own", "X, Y", "A");
        assert_eq!(db.rows("TABLE own"), whole);
    }
    let cut = format!("SELECT {}", split("own", "A", &level_plane(1.54), "X, Y"));
    let rows = format!("VALUES ('A', 0, 3, {plan})");
    let columns = "(no text, a numeric(3, 1), b numeric(3, 1), geom geometry)";
    table(columns, &rows, "extrude(unit => 'no', top => 'b')").refused(
        &cut,
        "22023",
        "no column for the bottom",
    );
    table(columns, &rows, "extrude(unit => 'no', bottom => 'a', top => 'b')").refused(
        &cut,
        "22023",
        "cut at height 1.54",
    );
}

#[test]
fn each_type_of_geometry_column_takes_its_pieces() {
    let (plan, body) = ("box(0, 0, 8, 4)", "ST_SetSRID(cube(0, 0, 0, 8, 4, 3), 28992)");
    for (column, geom, load) in [
        ("geometry(PolygonZ, 28992)", format!("ST_Force3D({plan}, 7)"), "add_parcels"),
        ("geometry(MultiPolygonM)", format!("ST_Multi(ST_Force3DM({plan}))"), "add_parcels"),
        ("geometry(CurvePolygon)", format!("ST_ForceCurve({plan})"), "add_parcels"),
        ("geometry(MultiSurface)", format!("ST_ForceCurve(ST_Multi({plan}))"), "add_parcels"),
        ("geometry(Polygon, 4289)", format!("ST_Transform({plan}, 4289)"), "add_parcels"),
        ("geometry(MultiPolygonZ)", body.into(), "add_solids"),
        ("geometry(TinZ)", format!("eabnof.triangulate({body})"), "add_solids"),
        (
            "geometry(PolyhedralSurfaceZ)",
            format!("replace(ST_AsText({body}), 'MULTIPOLYGON', 'POLYHEDRALSURFACE')::geometry"),
            "add_solids",
        ),
    ] {
        let mut db = table(
            &format!("(no text, geom {column})"),
            &format!("VALUES ('A', {geom})"),
            &format!("{load}(unit => 'no')"),
        );
        let parts = db.split("own", "A", ACROSS, "X, Y");
        assert!(parts[0].starts_with("8|") && parts[1].starts_with("24|"), "{parts:?} in {column}");
        assert_eq!(
            db.row("SELECT count(*), count(DISTINCT (GeometryType(geom), ST_ZMax(geom))) FROM own"),
            "2|1",
            "{column}"
        );
    }
}

#[test]
fn a_row_may_move_to_another_partition() {
    let mut db = table(
        "(no text PRIMARY KEY, geom geometry) PARTITION BY LIST (no);
         CREATE TABLE first PARTITION OF own FOR VALUES IN ('A', 'Y'); CREATE TABLE rest PARTITION OF own DEFAULT",
        "VALUES ('A', box(0, 0, 8, 4))",
        "add_parcels(level => 'own')",
    );
    assert_eq!(db.split("own", "A", ACROSS, "X, Y"), ["8|", "24|"]);
    db.merge("own", "X, Y", "A");
    assert_eq!(db.row("SELECT no, ST_Area(geom) FROM first"), "A|32");
}

#[test]
fn the_table_is_written_as_the_caller() {
    let mut db =
        table("(no text, geom geometry)", "VALUES ('A', box(0, 0, 8, 4))", "add_parcels(unit => 'no')");
    let (role, cut) = (unique("surveyor"), format!("SELECT {}", split("own", "A", ACROSS, "X, Y")));
    db.run(&format!(
        "CREATE ROLE {role}; GRANT USAGE ON SCHEMA t TO {role}; GRANT ALL ON ALL TABLES IN SCHEMA t TO {role};
         GRANT SELECT, UPDATE ON own TO {role}; SET ROLE {role}"
    ));
    db.refused(&cut, "42501", "permission denied for table own");
    db.edit(&format!("RESET ROLE; GRANT INSERT ON own TO {role}; SET ROLE {role}; {cut}"));
}

#[test]
fn tracked_faces_are_refused_and_untracked_ones_are_cut() {
    let mut db =
        table("(no text, geom geometry)", "VALUES ('A', cube(0, 0, 0, 8, 4, 3))", "add_faces(unit => 'no')");
    db.refused(&format!("SELECT {}", split("own", "A", ACROSS, "X, Y")), "22023", "loose faces");
    db.run("SELECT eabnof.untrack('t', 'own')");
    assert_eq!(db.split("own", "A", ACROSS, "X, Y"), ["8|24", "24|72"]);
    assert_eq!(db.load("eabnof.rebuild('t')"), "2|2|11|20|12|0");
}

#[test]
fn only_a_key_on_all_rows_makes_a_merge_delete_any() {
    let rows =
        "VALUES ('A', 1, 3, box(0, 0, 4, 4)), ('A', 2, 3, box(4, 0, 8, 4)), ('B', 1, 3, box(8, 0, 12, 4))";
    let load = "extrude(unit => 'no', height => 'h')";
    let mut db = table("(no text, part int, h int, geom geometry)", rows, load);
    db.run("CREATE UNIQUE INDEX ON own (no) WHERE part = 2; SELECT eabnof.rename_unit('t', 'own', 'A', 'C')");
    db.merge("own", "B, C", "M");
    assert_eq!(db.rows("SELECT no, part FROM own ORDER BY 2"), ["M|1", "M|1", "M|2"]);

    let mut db = table("(no text, part int, h int, geom geometry, PRIMARY KEY (no, part))", rows, load);
    let error = db.refused("SELECT eabnof.merge_units('t', 'own', '{A, B}', 'M')", "22023", "cannot hold");
    assert!(error.hint().unwrap().contains("merged rows share a name"));
    db.run("DELETE FROM own WHERE no = 'B'; UPDATE own SET no = 'B' WHERE part = 2; CREATE UNIQUE INDEX ON own (lower(no))");
    db.merge("own", "A, B", "M");
    assert_eq!(db.row("SELECT no, ST_Area(geom) FROM own"), "M|32");
}

#[test]
fn a_split_makes_up_no_value_that_means_something() {
    for key in [
        "house int, UNIQUE (h, house)",
        "house int UNIQUE",
        "house int DEFAULT 0 UNIQUE",
        "house text DEFAULT 'none' UNIQUE",
    ] {
        let mut db = table(
            &format!("(no text, h int, geom geometry, {key})"),
            "VALUES ('A', 3, box(0, 0, 8, 4), '120')",
            "extrude(unit => 'no', height => 'h')",
        );
        db.refused(&format!("SELECT {}", split("own", "A", ACROSS, "X, Y")), "22023", "cannot hold");
    }
}

#[test]
fn a_plane_within_the_tolerance_of_upright_or_level_cuts_a_footprint() {
    let mut db = table(
        "(no text, a float8, b float8, geom geometry)",
        "VALUES ('A', 0, 3, box(0, 0, 8, 4))",
        "extrude(unit => 'no', bottom => 'a', top => 'b')",
    );
    let upright = "POLYGON Z ((2 0 0, 2 4 0, 2.0003 4 3, 2.0003 0 3, 2 0 0))";
    assert_eq!(db.split("own", "A", upright, "X, Y"), ["8|24", "24|72"]);
    let level = "POLYGON Z ((0 0 1, 8 0 1.0002, 8 4 1.0002, 0 4 1, 0 0 1))";
    assert_eq!(db.split("own", "X", level, "U, V"), ["8|8", "8|16"]);
}

#[test]
fn a_line_may_end_at_a_corner_that_points_inward() {
    for end in ["4 4", "4.0004 3.9997"] {
        let mut db = table(
            "(no text, h int, geom geometry)",
            "VALUES ('A', 1, ST_Union(box(0, 0, 8, 4), box(0, 0, 4, 8)))",
            "extrude(unit => 'no', height => 'h')",
        );
        assert_eq!(db.split("own", "A", &format!("LINESTRING (8 0, {end})"), "X, Y"), ["40|40", "8|8"]);
    }
}

/// Its Z is 10 + x / 2 + y / 4.
const HILLSIDE: &str = "'POLYGON Z ((0 0 10, 8 0 14, 8 4 15, 0 4 11, 0 0 10))'";

/// The vertices of the rows that are not on the plane of the hillside.
const OFF_THE_HILLSIDE: &str = "SELECT no, ST_AsText(p.geom) FROM own, ST_DumpPoints(own.geom) p
                                WHERE abs(10 + ST_X(p.geom) / 2 + ST_Y(p.geom) / 4 - ST_Z(p.geom)) > 1e-9";

#[test]
fn a_split_and_a_merge_keep_the_z_of_a_row() {
    for load in ["add_parcels(level => 'own')", "extrude(bottom => 'a', top => 'b')"] {
        let mut db = table(
            "(no text PRIMARY KEY, a float8, b float8, geom geometry(PolygonZ))",
            &format!(
                "VALUES ('A', 0, 3, {HILLSIDE}), ('B', 0, 3, 'POLYGON Z ((8 1 14.25, 12 1 16.25, 8 3 14.75, 8 1 14.25))')"
            ),
            load,
        );
        db.split("own", "A", "LINESTRING (2 -1, 3 1, 2 4)", "X, Y");
        assert_eq!(db.rows(OFF_THE_HILLSIDE), [""; 0]);
        db.merge("own", "Y, B", "B");
        assert_eq!(db.rows(OFF_THE_HILLSIDE), [""; 0]);
        assert_eq!(db.rows("SELECT no, ST_NPoints(geom) FROM own ORDER BY 1"), ["B|9", "X|6"]);
    }
}

#[test]
fn where_the_lowest_z_is_the_bottom_a_piece_keeps_both() {
    let mut db = table(
        "(no text PRIMARY KEY, h float8, geom geometry(PolygonZ))",
        &format!("VALUES ('A', 3, {HILLSIDE})"),
        "extrude(height => 'h')",
    );
    db.split("own", "A", ACROSS, "X, Y");
    assert_eq!(db.rows(OFF_THE_HILLSIDE), ["Y|POINT Z (2 0 10)"]);
    db.split("own", "Y", "LINESTRING (5 0, 5 4)", "Y, Z");
    db.merge("own", "X, Y", "X");
    assert_eq!(db.rows(OFF_THE_HILLSIDE), ["Z|POINT Z (5 0 10)"]);
    db.split("own", "X", &level_plane(12.0), "X, W");
    assert_eq!(db.rows("SELECT no, ST_ZMax(geom) FROM own ORDER BY 1"), ["W|12", "X|13.5", "Z|15"]);
    assert_eq!(
        db.rows("SELECT name, z_min, z_max FROM t.unit_3d ORDER BY 1"),
        ["W|12|13", "X|10|12", "Z|10|13"]
    );
}

#[test]
fn an_unknown_z_stays_unknown() {
    let ring = "ARRAY[ST_MakePoint(0, 0, 1), ST_MakePoint(8, 0, 1), ST_MakePoint(8, 4, 'NaN'), ST_MakePoint(0, 0, 1)]";
    let rows = format!("VALUES ('A', ST_MakePolygon(ST_MakeLine({ring})))");
    let mut db = table("(no text, geom geometry)", &rows, "add_parcels(unit => 'no')");
    db.split("own", "A", ACROSS, "X, Y");
    assert_eq!(
        db.rows("SELECT DISTINCT ST_AsText(p.geom) FROM own, ST_DumpPoints(own.geom) p WHERE ST_X(p.geom) = 2 ORDER BY 1"),
        ["POINT Z (2 0 1)", "POINT Z (2 1 NaN)"]
    );
}
