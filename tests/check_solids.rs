//! `validate_solid` and `triangulate`.

use crate::client::{Db, LOAD, REPORT};
use crate::real_data::{shared_file, with_data};
use std::time::{Duration, Instant};

const HELPERS: &str = "
    CREATE FUNCTION codes(geom geometry, cavities geometry[] = NULL, tolerance float8 = 0.001, manifold boolean = true)
    RETURNS text RETURN (SELECT string_agg(DISTINCT code::text, ' ') FROM eabnof.validate_solid(geom, cavities, tolerance, 0.01, manifold));
    CREATE FUNCTION cube(low float8, high float8) RETURNS geometry RETURN ST_Translate(ST_Scale(
        'MULTIPOLYGON Z(((0 0 0,0 1 0,1 1 0,1 0 0,0 0 0)),((0 0 1,1 0 1,1 1 1,0 1 1,0 0 1)),((0 0 0,1 0 0,1 0 1,0 0 1,0 0 0)),
         ((1 0 0,1 1 0,1 1 1,1 0 1,1 0 0)),((1 1 0,0 1 0,0 1 1,1 1 1,1 1 0)),((0 1 0,0 0 0,0 0 1,0 1 1,0 1 0)))'::geometry,
        high - low, high - low, high - low), low, low, low);
    CREATE FUNCTION with_lid(lid geometry) RETURNS geometry
    RETURN (SELECT ST_Collect(CASE WHEN path[1] = 2 THEN lid ELSE geom END ORDER BY path) FROM ST_Dump(cube(0, 1)))";

fn with_helpers(mut db: Db) -> Db {
    db.run(HELPERS);
    db
}

/// Triangulates the `geom` of each row of a query, and works out from the triangles alone: the edges that are
/// not passed as often each way, the vertices that are lost or new, the least area, and the volume.
fn audit(db: &mut Db, query: &str) -> (i64, i64, f64, f64) {
    let sql = format!(
        "WITH given AS MATERIALIZED (SELECT row_number() OVER () AS id, geom FROM ({query}) q),
         corner AS MATERIALIZED (
             SELECT id, p.path[1] AS triangle, p.path[array_upper(p.path, 1)] AS i, ARRAY[ST_X(p.geom), ST_Y(p.geom), ST_Z(p.geom)] AS at,
                    ARRAY[ST_X(p.geom) - ST_XMin(g.geom), ST_Y(p.geom) - ST_YMin(g.geom), ST_Z(p.geom)] AS near
             FROM given g, ST_DumpPoints(eabnof.triangulate(g.geom)) p),
         vertex AS (SELECT id, ARRAY[ST_X(p.geom), ST_Y(p.geom), ST_Z(p.geom)] FROM given g, ST_DumpPoints(g.geom) p),
         side AS (SELECT id, at AS a, lead(at) OVER (PARTITION BY id, triangle ORDER BY i) AS b FROM corner),
         triangle AS (SELECT array_agg(near ORDER BY i) AS p FROM corner GROUP BY id, triangle),
         normal AS (
             SELECT p, (p[2][2] - p[1][2]) * (p[3][3] - p[1][3]) - (p[2][3] - p[1][3]) * (p[3][2] - p[1][2]) AS x,
                       (p[2][3] - p[1][3]) * (p[3][1] - p[1][1]) - (p[2][1] - p[1][1]) * (p[3][3] - p[1][3]) AS y,
                       (p[2][1] - p[1][1]) * (p[3][2] - p[1][2]) - (p[2][2] - p[1][2]) * (p[3][1] - p[1][1]) AS z
             FROM triangle)
         SELECT (SELECT count(*) FROM (SELECT id, a, b FROM side WHERE b IS NOT NULL EXCEPT ALL SELECT id, b, a FROM side) s),
                (SELECT count(*) FROM ((TABLE vertex EXCEPT SELECT id, at FROM corner) UNION (SELECT id, at FROM corner EXCEPT TABLE vertex)) s),
                min(sqrt(x * x + y * y + z * z)) / 2, sum(x * p[1][1] + y * p[1][2] + z * p[1][3]) / 6
         FROM normal"
    );
    db.run("SET jit = off");
    let row = db.client.query_one(&sql, &[]).unwrap();
    (row.get(0), row.get(1), row.get(2), row.get(3))
}

#[test]
#[cfg_attr(not(feature = "real-data"), ignore = "needs the real data")]
fn each_published_case_gets_its_code() {
    let file = shared_file("iso19107-cases.csv").display().to_string();
    let mut db = with_helpers(Db::new());
    db.run("CREATE TABLE cases (name text, accepted text, geom geometry, a geometry, b geometry)");
    db.shell(&format!(r"psql --no-psqlrc --command '\copy cases FROM pstdin CSV HEADER' < '{file}'"));
    let rows = db.rows("SELECT name, accepted, codes(geom, ARRAY[a, b]) FROM cases");
    assert!(rows.len() > 30);
    for row in rows {
        let [_, accepted, found] = Vec::from_iter(row.split('|'))[..] else { panic!("{row}") };
        assert!(
            found.is_empty() == accepted.is_empty() && found.split(' ').all(|code| accepted.contains(code)),
            "{row}"
        );
    }
}

#[test]
#[cfg_attr(not(feature = "real-data"), ignore = "needs the real data")]
fn the_hague_gets_the_verdicts_of_val3dity() {
    let db = with_data("den-haag-solids", 28992);
    let mut db = with_helpers(db);
    let verdicts = db.rows("SELECT codes(geom), count(*) FROM parts GROUP BY 1 ORDER BY 1");
    assert_eq!(verdicts, ["102|5", "104|2", "203|178", "|1805"]);
    let (open, changed, least, _) =
        audit(&mut db, "SELECT geom FROM parts WHERE codes(geom) IS DISTINCT FROM '104'");
    assert!((open, changed) == (0, 0) && least > 0.0, "{open} {changed} {least}");
}

#[test]
#[cfg_attr(not(feature = "real-data"), ignore = "needs the real data")]
fn the_units_of_real_topologies_are_valid_if_they_are_in_one_piece() {
    for (name, srid) in
        [("delft", 28992), ("san-roman-parts", 25830), ("sergiev-posad", 32637), ("swiss-flats", 2056)]
    {
        let db = with_data(name, srid);
        let mut db = with_helpers(db);
        db.run(&format!("SELECT {REPORT}"));
        let faulty = db.rows(
            "SELECT name, found FROM t.unit_solid u, codes(geom, tolerance => 0.0001, manifold => false) found
             WHERE found <> '305' OR found = '305' AND (SELECT count(*) FROM t.unit_volume WHERE unit_id = u.id) = 1",
        );
        assert_eq!(faulty, [""; 0], "{name}");
        let (open, changed, least, volume) = audit(&mut db, "SELECT geom FROM t.unit_solid");
        let stored: f64 = db.value("SELECT sum(volume) FROM t.unit_solid");
        assert!((open, changed) == (0, 0) && least > 0.0, "{name}: {open} {changed} {least}");
        assert!((volume / stored - 1.0).abs() < 1e-5, "{name}: {volume} {stored}");
    }
}

#[test]
fn a_violation_names_its_ring_and_face_and_has_a_place() {
    let mut db = with_helpers(Db::new());
    let hole = "0.2 0.2 1,0.2 0.6 1,0.6 0.6 1,0.2 0.2 1";
    let holed = |holes: &str| format!("with_lid('POLYGON Z((0 0 1,1 0 1,1 1 1,0 1 1,0 0 1),{holes})')");
    for (arguments, expected) in [
        (
            "with_lid('POLYGON Z((0 0 1,1 1 1,1 0 1,0 1 1,0 0 1))')".into(),
            "104|ring 1 of face 2 crosses itself|0.5 0.5 1",
        ),
        (
            "with_lid('POLYGON Z((0 0 1,1 0 1,0.5 0 1,0 0 1))')".into(),
            "104|ring 1 of face 2 has collapsed to a line|0.5 0 1",
        ),
        (holed(&format!("({hole}),({hole})")), "202|ring 3 of face 2 repeats ring 2|0.2 0.2 1"),
        (
            holed("(0.2 0.2 1,0.6 0.6 1,0.2 0.6 1,0.2 0.2 1)"),
            "208|ring 2 of face 2 runs the same way as the outer ring|0.2 0.2 1",
        ),
        (
            holed(&format!("({hole})")),
            "302|the outer shell is not closed: 3 edges have one face only, such as face 2|0.2 0.4 1",
        ),
        (
            "ST_Collect(cube(0, 1), 'POLYGON Z((1 1 1,2 2 2,2 3 3,1 1 1))')".into(),
            "303|the outer shell touches itself in a corner of face 7|1 1 1",
        ),
        (
            "with_lid(ST_Reverse(ST_GeometryN(cube(0, 1), 2)))".into(),
            "307|face 2 is turned against its neighbour, face 6|0 0.5 1",
        ),
    ] {
        let found = db.row(&format!(
            "SELECT code, message, concat_ws(' ', ST_X(geom), ST_Y(geom), ST_Z(geom)), ST_SRID(geom)
             FROM eabnof.validate_solid(ST_SetSRID({arguments}, 28992))"
        ));
        assert_eq!(found, format!("{expected}|28992"));
    }
    assert_eq!(
        db.row("SELECT message FROM eabnof.validate_solid(cube(0, 9), ARRAY[NULL, cube(1, 2)])"),
        "cavity 2 faces into the solid"
    );
}

#[test]
fn the_tolerance_and_the_planarity_are_heeded() {
    let mut db = with_helpers(Db::new());
    let lifted = "with_lid(ST_Translate(ST_GeometryN(cube(0, 1), 2), 0, 0, 0.0005))";
    assert_eq!(db.row(&format!("SELECT codes({lifted}), codes({lifted}, tolerance => 0.0001)")), "|305");
    let doubled = "with_lid('POLYGON Z((0 0 1,1 0 1,1 0.0005 1,1 1 1,0 1 1,0 0 1))')";
    assert_eq!(db.row(&format!("SELECT codes({doubled})")), "102");
    // One corner of a square that is raised by 0.1 puts all four 0.025 from the best plane.
    let bent = "replace(ST_AsText(cube(0, 1)), '1 1 1', '1 1 1.1')::geometry";
    for (planarity, count) in [(0.024, "1"), (0.026, "0")] {
        assert_eq!(
            db.row(&format!("SELECT count(*) FROM eabnof.validate_solid({bent}, planarity => {planarity})")),
            count
        );
    }
}

#[test]
fn a_cavity_may_be_among_the_faces_of_the_outer_shell() {
    let mut db = with_helpers(Db::new());
    for (inner, expected) in [
        ("ST_Reverse(cube(1, 2))", ""),
        ("cube(1, 2)", "305"),
        ("ST_Reverse(cube(10, 11))", "305"),
        ("ST_Collect(ST_Reverse(cube(1, 3)), ST_Reverse(cube(2, 4)))", "401"),
    ] {
        assert_eq!(db.row(&format!("SELECT codes(ST_Collect(cube(0, 9), {inner}))")), expected, "{inner}");
    }
    let (open, _, _, volume) =
        audit(&mut db, "SELECT ST_Collect(cube(0, 3), ST_Reverse(cube(1, 2))) AS geom");
    assert_eq!((open, volume), (0, 26.0));
}

#[test]
fn a_hole_that_touches_the_outer_ring_is_no_manifold() {
    let footprint = "'POLYGON((0 0,10 0,10 10,0 10,0 0),(5 0,3 4,7 4,5 0))'::geometry";
    let mut db = with_helpers(Db::with_parts(&format!(
        "('A', 0, 5, {footprint}), ('B', 0, 5, ST_Translate(ST_Rotate({footprint}, 0.7), 512345.678, 5412345.678))"
    )));
    db.load(LOAD);
    assert_eq!(db.rows("SELECT codes(geom), codes(geom, manifold => false) FROM t.unit_solid"), ["303|"; 2]);
}

#[test]
fn a_low_building_against_a_tall_one_gives_watertight_triangles() {
    for angle in [0.0, 0.3, 1.1, 2.9] {
        let turned =
            |footprint| format!("ST_Translate(ST_Rotate({footprint}, {angle}), 512345.678, 5412345.678)");
        let boxes =
            ["box(0, 0, 4, 6)", "box(4, 2, 8, 4)", "ST_Difference(box(-10, 0, 0, 10), box(-7, 3, -4, 6))"];
        let [tall, low, court] = boxes.map(turned);
        let mut db = with_helpers(Db::with_parts(&format!(
            "('A', 0, 6, {tall}), ('B', 0, 3, {low}), ('C', 0, 5, {court})"
        )));
        db.load(LOAD);
        let (open, changed, least, volume) = audit(&mut db, "SELECT geom FROM t.unit_solid");
        assert!((open, changed) == (0, 0) && least > 0.4, "{angle}: {open} {changed} {least}");
        assert!((volume - (144.0 + 24.0 + 455.0)).abs() < 0.02, "{angle}: {volume}");
        let tins = "SELECT DISTINCT ST_GeometryType(g), ST_SRID(g), codes(g) FROM t.unit_3d, eabnof.triangulate(geom) g";
        assert_eq!(db.row(tins), "ST_Tin|28992|");
    }
}

#[test]
fn any_form_of_faces_is_read_under_any_search_path() {
    let mut db = with_helpers(Db::new());
    db.run(
        "CREATE TABLE forms AS SELECT unnest(ARRAY[
             ST_Force4D(cube(0, 1)), ST_ForceCurve(cube(0, 1)), eabnof.triangulate(cube(0, 1)),
             replace(ST_AsText(cube(0, 1)), 'MULTIPOLYGON', 'POLYHEDRALSURFACE')::geometry,
             ST_Collect(ARRAY['POINT Z EMPTY', 'POLYGON Z EMPTY', ST_ForceCollection(cube(0, 1))]),
             with_lid('CURVEPOLYGON Z(COMPOUNDCURVE Z((0 0 1,1 0 1,1 1 1),(1 1 1,0 1 1,0 0 1)))')]) AS geom;
         SET search_path = ''",
    );
    let counts = "SELECT (SELECT count(*) FROM eabnof.validate_solid(geom)), public.ST_NPoints(eabnof.triangulate(geom)) / 4";
    assert_eq!(db.rows(&format!("{counts} FROM public.forms")), ["0|12"; 6]);
    db.run("RESET search_path");
    let disc = "eabnof.triangulate('CURVEPOLYGON Z(CIRCULARSTRING Z(0 0 1,2 0 1,0 0 1))')";
    assert_eq!(db.row(&format!("SELECT round(ST_Area({disc})::numeric, 2)")), "3.14");
    assert_eq!(
        db.row(
            "SELECT ST_AsText(eabnof.triangulate('POLYGON EMPTY')), eabnof.triangulate(NULL), codes(NULL)"
        ),
        "TIN Z EMPTY||"
    );
}

#[test]
fn what_is_no_faces_is_refused_with_its_cause() {
    let mut db = with_helpers(Db::new());
    for (geometry, words) in [
        ("ST_Force2D(cube(0, 1))", "has no Z"),
        ("ST_Force3DM(cube(0, 1))", "has no Z"),
        ("ST_Collect(cube(0, 1), 'POINT Z(0 0 0)')", "holds a point"),
        ("'LINESTRING Z(0 0 0,1 1 1)'", "holds a line"),
        ("ST_Translate(cube(0, 1), 0, 0, 'NaN')", "NaN or infinite"),
        ("'CURVEPOLYGON Z(CIRCULARSTRING Z(0 0 1,2 NaN 1,0 0 1))'", "not finite"),
    ] {
        db.refused(&format!("SELECT eabnof.validate_solid({geometry})"), "22023", words);
        db.refused(&format!("SELECT eabnof.triangulate({geometry})"), "22023", words);
    }
    for (arguments, code, words) in [
        ("'POLYGON Z EMPTY'", "22023", "is empty"),
        ("cube(0, 1), tolerance => 0", "22023", "tolerance 0"),
        ("cube(0, 1), tolerance => NULL", "22023", "tolerance is NULL"),
        ("cube(0, 1), planarity => 'NaN'", "22023", "planarity NaN"),
        ("cube(0, 1), ARRAY['POINT Z(0 0 0)'::geometry]", "22023", "in cavity 1"),
        ("ST_SetSRID(cube(0, 9), 28992), ARRAY[ST_SetSRID(cube(1, 2), 2056)]", "22023", "SRID 2056"),
        ("cube(0, 1e20)", "54000", "too large"),
        ("'CURVEPOLYGON Z(CIRCULARSTRING Z(0 0 1,2e15 0 1,0 0 1))'", "54000", "past the limit"),
    ] {
        db.refused(&format!("SELECT eabnof.validate_solid({arguments})"), code, words);
    }
    let bow_tie = "SELECT eabnof.triangulate(with_lid('POLYGON Z((0 0 1,1 1 1,1 0 1,0 1 1,0 0 1))'))";
    assert!(db.refused(bow_tie, "22023", "face 2 crosses itself").message().contains("(0.5 0.5 1)"));
}

#[test]
fn a_long_check_can_be_cancelled() {
    let mut db = Db::new();
    // All triangles of a cone meet in its tip, so each is tested against every other.
    db.run(
        "CREATE TABLE cones AS
         SELECT ST_Collect(ST_MakePolygon(ST_MakeLine(ARRAY[p, q, tip, p]))) AS geom
         FROM (SELECT ST_MakePoint(1000 * cosd(i / 100.0), 1000 * sind(i / 100.0), 0) AS a,
                      ST_MakePoint(1000 * cosd((i + 1) / 100.0), 1000 * sind((i + 1) / 100.0), 0) AS b
               FROM generate_series(0, 35999) i) s,
              LATERAL (VALUES (ST_MakePoint(0, 0, 9), s.a, s.b), (ST_MakePoint(0, 0, -9), s.b, s.a)) h (tip, p, q);
         SET statement_timeout = '1s'",
    );
    let start = Instant::now();
    db.refused("SELECT eabnof.validate_solid(geom) FROM cones", "57014", "timeout");
    assert!(start.elapsed() < Duration::from_secs(10));
}
