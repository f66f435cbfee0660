//! The many ways to write the same footprints give the same topology.

use crate::client::{Db, LOAD};

/// Two houses in Delft.
const HOUSES: &str =
    "('A', 0, 3.5, box(85000, 447000, 85004, 447004)), ('B', 1, 7, box(85004, 447001, 85009, 447004))";
const COLUMNS: &str = "unit => 'unit', bottom => 'bottom', top => 'top'";

fn assert_same_as_clean(forms: &[(&str, &str)]) {
    let mut db = Db::with_parts(HOUSES);
    db.load(LOAD);
    let clean = db.fingerprint("t");
    for (columns, arguments) in forms {
        db.run(&format!(
            "SELECT eabnof.drop_topology('t'), eabnof.create_topology('t', 28992);
             DROP TABLE IF EXISTS form; CREATE TABLE form AS SELECT {columns} FROM parts"
        ));
        db.load(&format!("eabnof.extrude('t', 'form', level => 'parts', {arguments})"));
        assert_eq!(db.fingerprint("t"), clean, "{columns}");
    }
}

#[test]
fn forms_of_geometry() {
    let forms = [
        "ST_ForcePolygonCW(geom)",
        "ST_ForcePolygonCCW(geom)",
        "ST_MakePolygon(ST_AddPoint(ST_ExteriorRing(geom), ST_PointN(ST_ExteriorRing(geom), 2), 1))",
        "ST_Segmentize(geom, 0.7)",
        "ST_Force3DZ(geom, 99)",
        "ST_Force3DM(geom, 99)",
        "ST_Force4D(geom)",
        "ST_Multi(geom)",
        "ST_ForceCollection(geom)",
        "ST_Collect(ARRAY[ST_Centroid(geom), ST_Multi(geom), ST_Buffer(geom, -1), 'SRID=28992;POLYGON EMPTY'])",
        "ST_ForceCurve(geom)",
        "ST_ForceCurve(ST_Multi(geom))",
        "ST_DelaunayTriangles(geom, 0, 2)",
        "ST_SetSRID(geom, 0)",
    ];
    let columns = forms.map(|form| format!("unit, bottom, top, {form} AS shape"));
    assert_same_as_clean(&Vec::from_iter(columns.iter().map(|columns| (&**columns, COLUMNS))));
}

#[test]
fn another_srid_is_transformed() {
    let mut db = Db::with_parts(&HOUSES.replace("box(", "ST_SetSRID(box(").replace("))", "), 32631))"));
    db.run("SELECT eabnof.drop_topology('t'), eabnof.create_topology('t', 32631)");
    db.load(LOAD);
    let clean = db.fingerprint("t");
    for form in
        ["ST_Transform(geom, 32632)", "ST_Transform(geom, 4326)", "ST_Transform(geom, 4326)::geography"]
    {
        db.run(&format!(
            "ALTER TABLE parts ALTER geom TYPE {} USING {form}",
            if form.ends_with("phy") { "geography" } else { "geometry" }
        ));
        db.load(LOAD);
        assert_eq!(db.fingerprint("t"), clean, "{form}");
    }
}

#[test]
fn forms_of_height() {
    let by_height = "unit => 'unit', bottom => 'bottom', height => 'h'";
    assert_same_as_clean(&[
        ("unit, bottom::int, top::numeric, geom", COLUMNS),
        ("unit, bottom::int2, top::float4, geom", COLUMNS),
        ("unit, bottom::text, ' ' || replace(top::text, '.', ',') AS top, geom", COLUMNS),
        ("unit::char(1), bottom::varchar, top::char(9), geom", COLUMNS),
        ("unit, bottom, top - bottom AS h, geom", by_height),
        ("unit, ARRAY[2, bottom] AS bottom, ARRAY[top, 2] AS top, geom", COLUMNS),
        ("unit, ARRAY[bottom, bottom + 1] AS bottom, ARRAY[1.5, top - bottom - 1] AS h, geom", by_height),
        ("unit, top, ST_Force3DZ(geom, bottom)", "unit => 'unit', top => 'top'"),
        ("unit, top - bottom AS h, ST_Force3DZ(geom, bottom)", "unit => 'unit', height => 'h'"),
    ]);
}

#[test]
fn arrays_give_a_footprint_several_intervals() {
    let mut db = Db::with_parts("");
    db.run("CREATE TABLE stack AS SELECT ARRAY[0, 6] AS z0, ARRAY[3, 8] AS z1, box(0, 0, 2, 2)");
    let call = "eabnof.extrude('t', 'stack', bottom => 'z0', top => 'z1')";
    assert_eq!(db.load(call), "1|2|12|24|16|0");
    assert_eq!(db.row("SELECT z_min, z_max, volume FROM t.unit_3d"), "0|8|20");
    for (tops, cause) in
        [("{3}", "bottom has 2 values and top has 1"), ("{3,NULL}", "top is NULL"), ("{}", "empty")]
    {
        db.run(&format!("UPDATE stack SET z1 = '{tops}'"));
        db.refused(&format!("SELECT {call}"), "22023", cause);
    }
}

#[test]
fn text_that_is_no_number_is_a_bad_row() {
    let mut db = Db::with_parts("");
    for text in ["3 m", "1,234.5", "", "inf"] {
        db.run(&format!("DROP TABLE parts; CREATE TABLE parts AS SELECT '{text}' AS h, box(0, 0, 2, 2)"));
        db.refused("SELECT eabnof.extrude('t', 'parts', height => 'h')", "22023", "row number 1: height is");
    }
}

#[test]
fn names_stay_text() {
    let mut db = Db::with_parts("");
    let name = r#"Cañón "3'B"; DROP TABLE parts; -- \ %s @topology@"#;
    db.run(&format!(
        r#"SELECT eabnof.create_topology('My "City"; @srid@', 0);
           CREATE TABLE "Flats 2024" AS SELECT $${name}$$ AS "Nº ""x""", 3 AS "select", box(0, 0, 2, 2) AS "The Geom";
           SELECT eabnof.extrude('My "City"; @srid@', '"Flats 2024"', unit => 'Nº "x"', top => 'select')"#
    ));
    assert_eq!(
        db.row(r#"SELECT level, name, volume FROM "My ""City""; @srid@".unit_3d"#),
        format!("Flats 2024|{name}|12")
    );
    db.assert_sound(r#"My "City"; @srid@"#);
    db.run(r#"SELECT eabnof.drop_topology('My "City"; @srid@')"#);
}

#[test]
fn a_shared_arc_is_shared_whichever_way_it_is_drawn() {
    let mut db = Db::with_parts(
        "('A', 0, 3, 'CURVEPOLYGON(COMPOUNDCURVE(CIRCULARSTRING(10 0, 13 5, 10.5 11), (10.5 11, 0 11, 0 0, 10 0)))'),
         ('B', 0, 3, 'CURVEPOLYGON(COMPOUNDCURVE(CIRCULARSTRING(10.5 11, 13 5, 10 0), (10 0, 20 0, 20 11, 10.5 11)))')",
    );
    db.run("UPDATE parts SET geom = ST_Translate(geom, 155000, 463000)");
    assert!(db.load(LOAD).starts_with("2|2|"));
    assert_eq!(db.row("SELECT count(*) FROM t.footprint_face"), "2");
    assert_eq!(db.row("SELECT count(*) FROM t.face WHERE front_volume IS NULL OR back_volume IS NULL"), "10");
    let arc: f64 = db.value("SELECT ST_Length('CIRCULARSTRING(10 0, 13 5, 10.5 11)'::geometry)");
    assert!((db.value::<f64>("SELECT max(area) FROM t.adjacency") - 3.0 * arc).abs() < 0.01);
    assert!((db.value::<f64>("SELECT sum(volume) FROM t.unit_3d") - 660.0).abs() < 1e-6);
}

#[test]
fn a_hole_stays_open() {
    let mut db = Db::with_parts("('A', 0, 5, ST_Difference(box(0, 0, 10, 10), box(3, 3, 6, 6)))");
    assert_eq!(db.load(LOAD), "1|1|10|24|16|0");
    assert_eq!(db.row("SELECT volume FROM t.unit_3d"), "455");
    assert_eq!(db.row("SELECT count(*) FROM t.face_3d WHERE ST_NumInteriorRings(geom) = 1"), "2");
    assert_eq!(db.row("SELECT area, ST_Area(geom), ST_NRings(geom) FROM t.unit_2d"), "91|91|2");
}

#[test]
fn a_hole_may_touch_the_outer_ring() {
    let mut db =
        Db::with_parts("('A', 0, 5, 'POLYGON((0 0, 10 0, 10 10, 0 10, 0 0), (5 0, 3 4, 7 4, 5 0))')");
    db.load(LOAD);
    assert_eq!(db.row("SELECT volume FROM t.unit_3d"), "460");
    assert_eq!(db.row("SELECT area, ST_IsValid(geom) FROM t.unit_2d"), "92|t");
}
