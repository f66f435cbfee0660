//! Making the ground, and editing its points.

use crate::client::Db;
use crate::real_data::with_data;
use crate::track::rivals::LEVELS;

/// How many triangles of GEOS the ground lacks, and how much of the convex hull. Version 3.11 of GEOS leaves out slivers at the rim.
const UNLIKE_GEOS: &str = "
    WITH ours AS (SELECT ST_Normalize(ST_Force2D(geom))::bytea FROM t.surface_3d),
    theirs AS (SELECT ST_Normalize(ST_Force2D((ST_Dump(ST_DelaunayTriangles(ST_Collect(geom)))).geom))::bytea FROM t.ground_point)
    SELECT (SELECT count(*) FROM (TABLE theirs EXCEPT TABLE ours) odd),
           round(1e6 * abs(ST_Area(ST_ConvexHull(ST_Collect(geom))) - sum(ST_Area(geom)))) FROM t.surface_3d";

fn with_spots(spots: &str) -> Db {
    let mut db = Db::with_parts("");
    db.run(&format!("CREATE TABLE spots (id int PRIMARY KEY, geom geometry); INSERT INTO spots {spots}"));
    db
}

const CREATE: &str = "SELECT * FROM eabnof.create_surface('t', 'spots')";
const SQUARE: &str =
    "VALUES (1, 'POINT(0 0 0)'), (2, 'POINT(10 0 0)'), (3, 'POINT(10 10 0)'), (4, 'POINT(0 10 0)')";

#[test]
#[cfg_attr(not(feature = "real-data"), ignore = "needs the real data")]
fn the_hague() {
    let mut db = with_data("den-haag-ground", 28992);
    db.run("ALTER TABLE parts RENAME TO spots");
    // 40 points are on the hull, so any triangulation of it has 2 * 3059 - 2 - 40 triangles. GEOS 3.11 gives 5,946 of them.
    assert_eq!(db.row(CREATE), "3059|6076");
    assert_eq!(
        (db.genus(), db.row(&UNLIKE_GEOS.replace("surface_3d", "ground_triangle"))),
        (0, "0|0".into())
    );
    // The surface lacks only the fins of the rim, whose true area is 140 times that in plan.
    let fins = "SELECT count(*), round(sum(area)), round(sum(ST_Area(geom))::numeric, 1) FROM t.ground_triangle WHERE pieces IS NOT NULL";
    assert_eq!(db.row(fins), "278|198|1.4");
    assert_eq!(
        db.row("SELECT bool_and(eabnof.ground_height('t', geom) IS NOT DISTINCT FROM ST_Z(geom)) FROM spots"),
        "t"
    );

    let whole = db.surface();
    db.run("SELECT eabnof.surface_remove_point('t', geom) FROM spots WHERE id % 20 = 0");
    assert_eq!(db.genus(), 0);
    db.run("SELECT eabnof.surface_add_point('t', geom) FROM spots WHERE id % 20 = 0 ORDER BY id DESC");
    assert_eq!(db.surface(), whole);
}

#[test]
fn edits_keep_the_triangles_of_geos_and_the_ids_of_the_others() {
    let mut db = with_spots(
        "SELECT i, ST_MakePoint(random() * 100, random() * 100, random()) FROM setseed(0.1), generate_series(1, 500) i",
    );
    db.run(CREATE);
    assert_eq!(db.row(UNLIKE_GEOS), "0|0");
    db.run("CREATE TABLE old AS SELECT id, geom FROM t.surface_3d; SELECT eabnof.surface_add_point('t', 'POINT(50 50 9)')");
    assert_eq!(
        db.row(
            "SELECT count(*) BETWEEN 1 AND 9 FROM (TABLE old EXCEPT SELECT id, geom FROM t.surface_3d) gone"
        ),
        "t"
    );
    db.run(
        "SELECT eabnof.surface_add_point('t', ST_MakePoint(random() * 160 - 30, random() * 160 - 30, 1)) FROM generate_series(1, 40);
         SELECT eabnof.surface_remove_point('t', geom) FROM t.ground_point WHERE id % 7 = 0",
    );
    assert_eq!((db.row(UNLIKE_GEOS), db.genus()), ("0|0".into(), 0));
}

#[test]
fn heights_are_linear_within_the_terrain_and_null_outside() {
    let mut db = Db::with_ground("x / 10.0 + y / 20.0", "");
    let at = |place: &str| format!("round(eabnof.ground_height('t', 'POINT({place})')::numeric, 6)");
    let places = ["12.5 31", "100 100", "100.0005 40", "100.01 40"].map(at).join(", ");
    assert_eq!(
        db.row(&format!("SELECT {places}, eabnof.ground_height('t', NULL)")),
        "2.800000|15.000000|12.000000||"
    );
    assert_eq!(db.row("SELECT * FROM eabnof.ground_range('t', box(11, 12, 23, 24))"), "1.7|3.5");
    assert_eq!(db.row("SELECT * FROM eabnof.ground_range('t', box(91, 12, 103, 24))"), "|");
}

#[test]
fn duplicates_merge_and_two_heights_are_refused() {
    let mut db =
        with_spots(&format!("{SQUARE}, (5, 'MULTIPOINT(0 0 0, 10 0 0.0005)'), (6, 'POINT ZM (5 0 1 7)')"));
    assert_eq!(db.row(CREATE), "5|3");
    let before = db.contents("t");
    db.run("INSERT INTO spots VALUES (7, 'POINT(10 10 2)')");
    db.refused(
        CREATE,
        "22023",
        "POINT (10 10) has two heights: 0 in row id = 3 of public.spots, and 2 in row id = 7",
    );
    db.refused("SELECT eabnof.surface_add_point('t', 'POINT(5 0 3)')", "22023", "POINT Z (5 0 1) already");
    db.refused(
        "SELECT eabnof.surface_add_point('t', 'POINT(5 0.0005 3)')",
        "22023",
        "POINT Z (5 0 1) already",
    );
    db.refused("SELECT eabnof.surface_add_point('t', 'POINT(5 3)')", "22023", "has no Z");
    db.refused(
        "SELECT eabnof.surface_remove_point('t', 'POINT(5 0.01)')",
        "22023",
        "no point within the tolerance",
    );
    assert_eq!(db.contents("t"), before);
    db.run("SELECT eabnof.surface_add_point('t', 'POINT(5 0 1)'), eabnof.surface_remove_point('t', 'POINT(0.0004 10)')");
    db.refused("SELECT eabnof.surface_remove_point('t', 'POINT(10 10)')", "22023", "on one line");
    assert_eq!((db.genus(), db.row("SELECT count(*) FROM t.surface_3d")), (0, "2".into()));
}

#[test]
fn points_of_another_srid_keep_their_heights() {
    let mut db = with_spots(&format!(
        "SELECT i, ST_Force3D(ST_Transform(ST_SetSRID(ST_Translate(ST_Force2D(p::geometry), 84000, 447000), 28992), 4326), i) FROM ({SQUARE}) s (i, p)"
    ));
    assert_eq!(db.row(CREATE), "4|2");
    assert_eq!(db.row("SELECT sum(ST_Z(geom)), round(avg(ST_X(geom))) FROM t.ground_point"), "10|84005");
}

#[test]
fn bad_rows_are_named() {
    let mut db = with_spots("SELECT i, ST_MakePoint(i, 2 * i, 0) FROM generate_series(11, 19) i");
    db.refused(CREATE, "22023", "on one line");
    db.refused("SELECT eabnof.surface_stats('t')", "22023", "has no surface");
    db.refused("SELECT eabnof.surface_add_point('t', 'POINT(1 1 1)')", "22023", "has no surface");
    for (geom, code, cause) in [
        ("NULL", "22023", "is NULL"),
        ("'POINT Z EMPTY'", "22023", "is empty"),
        ("'POINT(1 1)'", "22023", "has no Z"),
        ("'POINT M (1 1 1)'", "22023", "has no Z"),
        ("'LINESTRING(0 0 0, 1 1 1)'", "22023", "is not made of points"),
        ("'TIN Z (((0 0 0, 1 0 0, 0 1 0, 0 0 0)))'", "22023", "is not made of points"),
        ("'TRIANGLE Z ((0 0 0, 1 0 0, 0 1 0, 0 0 0))'", "22023", "is not made of points"),
        ("'COMPOUNDCURVE Z ((0 0 0, 1 0 0))'", "22023", "is not made of points"),
        ("ST_MakePoint(1, 1, 'NaN')", "22023", "has a coordinate that is NaN"),
        ("'POINT(1 1 1e12)'", "54000", "reaches past the limit"),
        ("'SRID=4326;POINT(1 99 1)'", "22023", "cannot be transformed"),
    ] {
        db.run(&format!("DELETE FROM spots WHERE id = 1; INSERT INTO spots VALUES (1, {geom})"));
        db.refused(CREATE, code, &format!("1 bad row in public.spots: row id = 1: the geometry {cause}"));
    }
}

#[test]
fn the_triangles_follow_breaklines() {
    let mut db = with_spots(&format!("{SQUARE}, (5, 'POINT(5 4 0)'), (6, 'POINT(5 6 0)')"));
    db.run("CREATE TABLE lines (geom geometry); INSERT INTO lines VALUES ('LINESTRING(1 5 2, 9 5 4)'), ('LINESTRING(2 1, 2 9)')");
    let create = "SELECT points FROM eabnof.create_surface('t', 'spots', 'lines')";
    // The line without Z has its two ends, and a vertex on each of the five edges that it crosses.
    assert_eq!(db.row(create), "15");
    let crest = "SELECT eabnof.ground_height('t', 'POINT(5 5)'), eabnof.ground_height('t', 'POINT(2 5)')";
    assert_eq!(db.row(crest), "3|2.25");
    db.run("SELECT eabnof.surface_add_point('t', 'POINT(5 4.9 -9)'), eabnof.surface_add_point('t', 'POINT(7 5 8)')");
    db.run("SELECT eabnof.surface_remove_point('t', 'POINT(7 5)')");
    assert_eq!((db.row(crest), db.genus()), ("3|2.25".into(), 0));
    db.refused(
        "SELECT eabnof.surface_remove_point('t', 'POINT(9 5)')",
        "22023",
        "a breakline ends or bends at POINT (9 5)",
    );
    db.run("INSERT INTO lines VALUES ('LINESTRING(7 1 0, 7 9 0)')");
    db.refused(create, "22023", "POINT (7 5) has two heights");
    db.run("UPDATE lines SET geom = 'LINESTRING(7 1, 17 1)' WHERE ST_XMin(geom) = 7");
    db.refused(create, "22023", "row number 3 of public.lines has no Z");
}

#[test]
fn validate_finds_damage_and_rebuild_mends_it() {
    let mut db = Db::with_ground("x % 3", "");
    db.run("SELECT eabnof.surface_raise('t', box(12, 12, 33, 24), 9)");
    let sound = db.surface();
    for (damage, kind) in [
        ("DELETE FROM t.ground_triangle WHERE id = 401", "ground_triangle"),
        ("UPDATE t.surface_piece SET geom = ST_Reverse(geom) WHERE id = 2", "surface"),
        ("UPDATE t.surface_piece SET unit_id = 5 WHERE part = 'roof'", "surface_piece"),
    ] {
        db.run(damage);
        assert!(db.rows("SELECT kind FROM eabnof.validate('t')").contains(&kind.into()), "{damage}");
        db.run("SELECT eabnof.rebuild('t')");
        assert_eq!((db.surface(), db.genus()), (sound.clone(), 0));
    }
    db.run("SELECT eabnof.drop_surface('t')");
    assert_eq!(db.row("SELECT count(*), (SELECT count(*) FROM t.surface_feature) FROM t.surface_3d"), "0|0");
    db.run("SELECT eabnof.drop_topology('t')");
}

#[test]
fn rival_edits_take_turns_and_a_rollback_leaves_nothing() {
    let mut db = Db::with_ground("0", "");
    let before = db.contents("t");
    db.run("BEGIN; SELECT eabnof.surface_raise('t', box(12, 12, 33, 24), 9), eabnof.surface_add_point('t', 'POINT(1 2 3)'); ROLLBACK");
    assert_eq!(db.contents("t"), before);
    for (i, level) in LEVELS.into_iter().enumerate() {
        let add = |y| format!("SELECT eabnof.surface_add_point('t', 'POINT(5{i}.5 {y} 3)')");
        let (mut leader, follower) = (db.begun(level), db.begun(level));
        leader.run(&add(51));
        let follower = db.stall(follower, &add(52));
        leader.run("COMMIT");
        assert_eq!(follower.join().unwrap(), crate::track::rivals::expected(level, "ok"));
        assert_eq!(db.genus(), 0);
    }
}
