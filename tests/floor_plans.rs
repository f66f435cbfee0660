//! `plan_polygons`, `loose_ends` and `align`.

use crate::client::Db;
use crate::real_data::with_data;

fn areas(db: &mut Db, lines: &str, tolerance: f64) -> Vec<String> {
    db.rows(&format!(
        "SELECT round(ST_Area(geom)::numeric, 2)::float8 FROM eabnof.plan_polygons('{lines}', {tolerance}) WHERE ST_IsValid(geom) ORDER BY 1"
    ))
}

#[test]
fn gaps_close_and_overshoots_go_without_moving_a_wall() {
    let mut db = Db::new();
    let lines = "SRID=2056;MULTILINESTRING ((0.03 0, 10.04 0), (10 -0.02, 10 4.97), (9.98 5, 0 5), (0 5, 0 0.04), (4 0.04, 4 5.03))";
    assert_eq!(
        db.rows(&format!("SELECT ST_AsEWKT(geom) FROM eabnof.plan_polygons('{lines}', 0.05)")),
        ["SRID=2056;POLYGON((0 0,4 0,4 5,0 5,0 0))", "SRID=2056;POLYGON((4 0,10 0,10 5,4 5,4 0))"]
    );
    assert_eq!(db.row(&format!("SELECT count(*) FROM eabnof.loose_ends('{lines}', 0.05)")), "0");
    assert_eq!(areas(&mut db, lines, 0.001), [""; 0]);
}

#[test]
fn a_stretch_that_is_drawn_twice_is_extended_like_any_other() {
    let lines = "MULTILINESTRING ((0 0, 12 0, 12 5, 0 5, 0 0), (4 0, 4 4.97), (4 4.97, 4 1))";
    assert_eq!(areas(&mut Db::new(), lines, 0.05), ["20", "40"]);
}

#[test]
fn the_ends_that_remain_are_listed_with_their_gaps() {
    let mut db = Db::new();
    let lines = "MULTILINESTRING ((0 0, 10 0, 10 5, 0 5, 0 0), (4 0.2, 4 3, 4 5.5))";
    assert_eq!(areas(&mut db, lines, 0.001), ["50"]);
    assert_eq!(
        db.rows(&format!("SELECT gap, ST_AsText(geom) FROM eabnof.loose_ends('{lines}')")),
        ["0.2|POINT(4 0.2)", "0.5|POINT(4 5.5)"]
    );
    assert_eq!(
        db.rows("SELECT gap FROM eabnof.loose_ends('LINESTRING (0 0, 4 0, 4 4, 0 4, 0 0.3)')"),
        ["0.3", "0.3"]
    );
    assert_eq!(db.rows("SELECT gap IS NULL FROM eabnof.loose_ends('LINESTRING (0 0, 4 0)')"), ["t", "t"]);
}

#[test]
fn each_form_of_line_counts() {
    let mut db = Db::new();
    for (lines, expected) in [
        (
            "GEOMETRYCOLLECTION (CIRCULARSTRING (0 0, 2 2, 4 0), LINESTRING (4 0, 0 0), POINT (9 9))",
            &["6.28"][..],
        ),
        ("CURVEPOLYGON (CIRCULARSTRING (0 0, 2 0, 0 0))", &["3.14"]),
        (
            "MULTIPOLYGON Z (((0 0 1, 4 0 1, 4 4 1, 0 4 1, 0 0 1)), ((1 1 7, 2 1 7, 2 2 7, 1 2 7, 1 1 7)))",
            &["1", "15"],
        ),
        (
            "MULTILINESTRING ((0 0, 4 0, 4 4, 0 4, 0 0), (0 0, 1 1), (1 1, 2 1, 2 2, 1 2, 1 1), (4 0.0004, 0 0.0004))",
            &["1", "15"],
        ),
        ("MULTILINESTRING ((-1 0, 1 0), (0 -1, 0 1), (-1 -1.0006, 1 0.9994))", &[]),
        ("TRIANGLE ((0 0, 2 0, 0 2, 0 0))", &["2"]),
        ("GEOMETRYCOLLECTION (LINESTRING EMPTY, POLYGON EMPTY, LINESTRING (0 0, 0 0))", &[]),
        ("POINT (1 1)", &[]),
    ] {
        assert_eq!(areas(&mut db, lines, 0.001), expected, "{lines}");
    }
    assert_eq!(db.row("SELECT count(*) FROM eabnof.plan_polygons(NULL)"), "0");
    for (arguments, code, words) in [
        ("'SRID=4326;LINESTRING (0 0, 1 1)'", "22023", "degrees"),
        ("'LINESTRING (0 0, 1 1)', 0", "22023", "tolerance"),
        ("'LINESTRING (0 0, 1 1)', NULL", "22023", "tolerance"),
        ("ST_MakeLine(ST_Point(0, 0), ST_Point('NaN', 1))", "22023", "NaN"),
        ("'LINESTRING (0 0, 1e12 1)'", "54000", "limit"),
        ("'CIRCULARSTRING (0 0, 1e12 1e12, 2e12 0)'", "54000", "limit"),
    ] {
        db.refused(&format!("SELECT eabnof.plan_polygons({arguments})"), code, words);
    }
}

#[test]
fn random_lines_give_the_polygons_of_geos_in_any_order() {
    let mut db = Db::new();
    for seed in 0..30 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut lines = Vec::from_iter((0..25).map(|_| {
            let [a, b, c, d] = [(); 4].map(|()| random.i32(0..8) * 10);
            format!("({a} {b}, {c} {})", if (a, b) == (c, d) { d + 10 } else { d })
        }));
        let polygons =
            |lines: &[String]| format!("eabnof.plan_polygons('MULTILINESTRING ({})')", lines.join(", "));
        let agrees = format!(
            "SELECT count(*), bool_and(ST_IsValid(ours.geom) AND abs(ST_Area(ours.geom) - ST_Area(geos.geom)) < 0.01)
             FROM {} ours LEFT JOIN ST_Dump(ST_Polygonize(ARRAY[ST_UnaryUnion('MULTILINESTRING ({})', 1e-7)])) geos
             ON ST_Contains(geos.geom, ST_PointOnSurface(ours.geom))",
            polygons(&lines),
            lines.join(", ")
        );
        let count = db.row(&format!(
            "SELECT count(*) FROM ST_Dump(ST_Polygonize(ARRAY[ST_UnaryUnion('MULTILINESTRING ({})', 1e-7)])) WHERE ST_Area(geom) > 1e-5",
            lines.join(", ")
        ));
        assert_eq!(db.row(&agrees), format!("{count}|t"), "seed {seed}");
        let first = db.rows(&format!("SELECT * FROM {}", polygons(&lines)));
        random.shuffle(&mut lines);
        assert_eq!(db.rows(&format!("SELECT * FROM {}", polygons(&lines))), first);
    }
}

#[test]
#[cfg_attr(not(feature = "real-data"), ignore = "needs the real data")]
fn hueniken_has_its_official_areas() {
    let mut db = with_data("hueniken-lines", 2056);
    db.run("CREATE TABLE labels (LIKE parts)");
    db.shell(r#"zcat "$EABNOF_SHARED/data/hueniken-labels.csv.gz" | psql --no-psqlrc --command '\copy labels FROM pstdin CSV HEADER'"#);
    db.run(
        "CREATE TABLE land AS SELECT l.unit, p.geom
         FROM eabnof.plan_polygons((SELECT ST_Collect(geom) FROM parts)) p LEFT JOIN labels l ON ST_Contains(p.geom, l.geom)",
    );
    // 896 lines join 787 ends in one piece, so they enclose 110 areas. GEOS can find one more, of 3e-10 m², between chords.
    let off = "abs(ST_Area(geom) - split_part(unit, ':', 2)::float8)";
    assert_eq!(db.row(&format!("SELECT count(*), count(unit), max({off}) < 0.6 FROM land")), "110|110|t");
    assert!(db.load("eabnof.add_parcels('t', 'land')").starts_with("110|110|"));
}

#[test]
fn align_scales_turns_and_lifts() {
    let mut db = Db::new();
    let align = |db: &mut Db, geom: &str, to: &str| {
        db.row(&format!(
            "SELECT ST_AsEWKT(eabnof.align('{geom}', 'MULTIPOINT (1000 1000, 5000 1000)', '{to}'), 6)"
        ))
    };
    let (flat, raised) =
        ("SRID=2056;MULTIPOINT (2600000 1200000, 2600000 1200004)", "MULTIPOINT Z (10 0 6, 14 0 6)");
    assert_eq!(align(&mut db, "POINT (2000 4000)", flat), "SRID=2056;POINT(2599997 1200001)");
    assert_eq!(align(&mut db, "POINT Z (2000 4000 2500)", flat), "SRID=2056;POINT(2599997 1200001 2.5)");
    assert_eq!(align(&mut db, "POINT (2000 4000)", raised), "POINT(11 3 6)");
    assert_eq!(align(&mut db, "POINT Z (2000 4000 2500)", raised), "POINT(11 3 8.5)");
    assert_eq!(
        align(&mut db, "CIRCULARSTRING (1000 1000, 2000 2000, 3000 1000)", "LINESTRING (0 0, 4 0)"),
        "CIRCULARSTRING(0 0,1 1,2 0)"
    );
    assert_eq!(db.notices(), [""; 0]);
}

#[test]
fn residuals_are_those_of_least_squares() {
    let mut db = Db::new();
    // Twice the square, with each corner moved in x against its neighbours. No affine map can follow any of that.
    let points = "'MULTIPOINT (-1 -1, 1 -1, 1 1, -1 1)', 'MULTIPOINT (-1.9 -2, 1.9 -2, 2.1 2, -2.1 2)'";
    let round = |column| format!("round({column}::numeric, 6)::float8");
    let (residual, scale) = (round("residual"), round("scale"));
    assert_eq!(
        db.rows(&format!("SELECT point, {residual}, {scale} FROM eabnof.align_residuals({points})")),
        [1, 2, 3, 4].map(|point| format!("{point}|0.1|2"))
    );
    db.run("SELECT eabnof.align('POINT (0 0)', 'MULTIPOINT (0 0, 9 0, 0 3)', 'MULTIPOINT (0 0, 0 9, 3 0)')");
    assert!(db.notices()[0].contains("mirrored"));
    for (points, words) in [
        ("'POINT (0 0)', 'POINT (1 1)'", "has 1 points"),
        ("'MULTIPOINT (0 0, 1 1)', NULL", "to_points 0"),
        ("'MULTIPOINT (0 0, 1 1)', 'MULTIPOINT (0 0, 1 1, 2 2)'", "to_points 3"),
        ("'MULTIPOINT (3 3, 3 3)', 'MULTIPOINT (0 0, 1 1)'", "from_points are all at one place"),
        ("'MULTIPOINT (0 0, 1 1)', 'SRID=4326;MULTIPOINT (0 0, 1 1)'", "degrees"),
        ("'MULTIPOINT (0 0, 1 1)', ST_Collect(ST_Point(0, 0), ST_Point('NaN', 1))", "NaN"),
    ] {
        db.refused(&format!("SELECT eabnof.align('POINT (0 0)', {points})"), "22023", words);
    }
}
