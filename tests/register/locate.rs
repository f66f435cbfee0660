//! `locate` and `section`.

use crate::add_solids::SOLIDS;
use crate::client::{Db, LOAD};

/// A ring with a room on top of it, and a pyramid on its tip.
fn scene() -> Db {
    let mut db = Db::with_bodies(
        "('A', 0, 3, ST_Difference(box(0, 0, 6, 6), box(2, 2, 4, 4))), ('B', 3, 5, box(0, 0, 2, 6))",
        "('S', spike(15, 5, 0))",
    );
    db.load(LOAD);
    db.load(SOLIDS);
    db.with_parcels()
}

#[test]
fn locate_gives_the_units_at_a_point() {
    let mut db = scene();
    for (place, units) in [
        ("1 1 1", "PA"),
        ("3 3 1", "P"),
        ("1 1 3", "PAB"),
        ("0 0 5", "PB"),
        ("15.9 5 2.9", "QS"),
        ("15.9 5 2", "Q"),
        ("10 5 9", "PQ"),
        ("30 5 0", ""),
    ] {
        assert_eq!(
            db.rows(&format!("SELECT name FROM eabnof.locate('t', 'POINT Z ({place})')")).concat(),
            units,
            "{place}"
        );
    }
    let in_degrees = "ST_Transform('SRID=28992;POINT Z (1 1 1)'::geometry, 4289)";
    assert_eq!(db.rows(&format!("SELECT name FROM eabnof.locate('t', {in_degrees})")).concat(), "PA");
    for (point, words) in [
        ("'POINT (1 1)'", "no Z"),
        ("NULL", "NULL"),
        ("'POINT Z EMPTY'", "empty"),
        ("'LINESTRING Z (0 0 0, 1 1 1)'", "not a point"),
        ("ST_MakePoint(1, 'NaN', 1)", "NaN"),
    ] {
        db.refused(&format!("SELECT eabnof.locate('t', {point})"), "22023", words);
    }
}

#[test]
fn locate_agrees_with_geos_at_random_points() {
    let mut db = Db::with_parts("");
    db.run("INSERT INTO parts SELECT i, i, i, i + 1, ST_Difference(ST_Buffer(ST_Point(i, 0), 9, 3), ST_Buffer(ST_Point(0, i), 3, 2)) FROM generate_series(0, 5) i");
    db.load(LOAD);
    let counts = db.row(
        "WITH points AS MATERIALIZED (
             SELECT ST_MakePoint(12 * sin(i * 1.1), 12 * sin(i * 2.3), 3 + 3.5 * sin(i * 0.7)) AS p FROM generate_series(1, 900) i
         ) SELECT count(*) FILTER (WHERE unit IS DISTINCT FROM name), count(name) > 50
         FROM points LEFT JOIN parts ON ST_Contains(geom, p) AND ST_Z(p) BETWEEN bottom AND top LEFT JOIN eabnof.locate('t', p) ON true",
    );
    assert_eq!(counts, "0|t");
}

#[test]
fn a_section_shows_each_unit_in_its_plane() {
    let mut db = scene();
    let mut cut = |plane: &str| {
        db.rows(&format!("SELECT name, round(area::numeric, 3)::float8 FROM eabnof.section('t', {plane})"))
            .join(" ")
    };
    assert_eq!(cut("1.5"), "P|100 Q|100 A|32 S|1");
    assert_eq!(cut("3, 'parts'"), "B|12");
    assert_eq!(cut("-1000"), "P|100 Q|100");
    assert_eq!(cut("'LINESTRING (0 3, 1 3)'::geometry"), "P| Q| A|12 B|4");
    assert_eq!(cut("'POLYGON Z ((0 5 0, 1 5 0, 0 5 1, 0 5 0))'::geometry, 'parts'"), "A|18 B|4 S|3");
    // It rises by 3 in 4, so an area is 5/4 of its plan.
    assert_eq!(cut("'POLYGON Z ((0 0 0, 4 0 3, 0 1 0, 0 0 0))'::geometry"), "P|125 Q|125 A|25");
    assert_eq!(
        db.row("SELECT ST_Equals(s.geom, p.geom), ST_SRID(s.geom), ST_ZMax(s.geom) FROM eabnof.section('t', 1) s JOIN parts p ON unit = name"),
        "t|28992|1"
    );
    for (plane, words) in [
        ("'NaN'::float8", "z cannot"),
        ("'POLYGON ((0 0, 1 0, 0 1, 0 0))'::geometry", "no Z"),
        ("'POLYGON Z ((0 0 0, 1 0 0, 1 1 1, 0 1 0, 0 0 0))'::geometry", "bent"),
        ("'POLYGON Z ((0 0 0, 1 1 1, 2 2 2, 0 0 0))'::geometry", "no area"),
        ("'POINT Z (1 1 1)'::geometry", "neither"),
    ] {
        db.refused(&format!("SELECT eabnof.section('t', {plane})"), "22023", words);
    }
    for kind in ["MULTIPOLYGON", "POLYHEDRALSURFACE", "TIN"] {
        let plane = format!("{kind} Z (((0 0 1, 1 0 1, 0 1 1, 0 0 1)), ((1 0 1, 1 1 1, 0 1 1, 1 0 1)))");
        db.refused(&format!("SELECT eabnof.section('t', '{plane}'::geometry)"), "22023", "has 2 parts");
    }
}

#[test]
fn a_point_on_a_turned_wall_is_on_both_its_sides() {
    let turned = |geom: &str| format!("ST_Translate(ST_Rotate({geom}, 0.4321), 385123.45678, 4435123.87654)");
    let (a, b) = (turned("box(0, 0, 10, 50)"), turned("box(10, 0, 20, 50)"));
    let mut db = Db::with_parts(&format!("('A', 0, 3, {a}), ('B', 0, 3, {b})"));
    db.load(LOAD);
    for (x, found) in [(10.0, "998"), (10.0005, "499")] {
        let point = turned(&format!("ST_MakePoint({x}, i / 10.0, 1)"));
        assert_eq!(
            db.row(&format!("SELECT count(*) FROM generate_series(1, 499) i, eabnof.locate('t', {point})")),
            found
        );
    }
}
