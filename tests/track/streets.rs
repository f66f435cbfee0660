//! Edits beside units that are far larger than they are, and the views of those units.

use super::random_edits::series;
use super::rivals::{LEVELS, expected};
use crate::client::{Db, unique};

impl Db {
    /// With tracked tables `land` of 2D parcels, and `bodies` in the same level.
    fn with_land(land: &str, parts: &str) -> Db {
        let mut db = Db::with_parts("");
        db.run(include_str!("../bodies.sql"));
        db.run(&format!(
            "CREATE FUNCTION zigzag(x0 float8, x1 float8, y float8) RETURNS geometry RETURN (
                 SELECT ST_MakeLine(ST_Point(x0 + 2 * i, y + 0.3 * (i % 2), 28992) ORDER BY i) FROM generate_series(0, ((x1 - x0) / 2)::int) i);
             CREATE FUNCTION strip(x0 float8, x1 float8, y0 float8, y1 float8) RETURNS geometry
                 RETURN ST_MakePolygon(ST_MakeLine(ARRAY[zigzag(x0, x1, y0), ST_Reverse(zigzag(x0, x1, y1)), ST_Point(x0, y0, 28992)]));
             CREATE TABLE land (id serial PRIMARY KEY, unit text, geom geometry);
             INSERT INTO land (unit, geom) {land}; INSERT INTO parts (unit, bottom, top, geom) {parts}"
        ));
        db
    }

    fn track_land(&mut self) {
        self.run(
            "SELECT eabnof.add_parcels('t', 'land', unit => 'unit', on_problem => 'report'), eabnof.track('t', 'land', 'report');
             SELECT eabnof.add_solids('t', 'bodies', unit => 'unit', level => 'land', on_problem => 'report'), eabnof.track('t', 'bodies', 'report')",
        );
        self.track("report");
    }

    /// A railway of so many corners, and houses 1 to 30 that stand a little on its south side.
    fn railway(corners: usize) -> Db {
        let mut db = Db::with_land(
            &format!("VALUES ('rail', strip(0, {corners}, 0, 20))"),
            "SELECT 'H' || i, 0, 3, box(10 * i, -8, 10 * i + 7, 0.1) FROM generate_series(1, 30) i",
        );
        db.track_land();
        db
    }

    /// The rows that a statement and its commit's checks read and write in the topology, and their bytes of WAL.
    fn cost(&self, sql: &str) -> [i64; 3] {
        let mut editor = self.rival();
        editor.run("BEGIN; SET CONSTRAINTS ALL IMMEDIATE");
        let plan =
            editor.rows(&format!("EXPLAIN (ANALYZE, WAL, FORMAT JSON) SELECT run($${sql}$$)")).concat();
        let plan: serde_json::Value = serde_json::from_str(&plan).unwrap();
        let counts = "SELECT sum(seq_tup_read + idx_tup_fetch) FILTER (WHERE relname <> '_chunk')::int8, sum(n_tup_ins + n_tup_upd + n_tup_del)::int8
                      FROM pg_stat_xact_user_tables WHERE schemaname = 't'";
        let counts = editor.client.query_one(counts, &[]).unwrap();
        editor.run("COMMIT");
        // Images of whole pages depend on when the last checkpoint was.
        let wal = |name: &str| plan[0]["Plan"][name].as_i64().unwrap();
        [counts.get(0), counts.get(1), wal("WAL Bytes") - 8192 * wal("WAL FPI")]
    }
}

#[test]
fn an_edit_beside_a_long_railway_costs_what_it_does_beside_a_short_one() {
    let edits = [
        "UPDATE parts SET top = 4 WHERE id = 5",
        "UPDATE parts SET geom = ST_Translate(geom, 0.5, 0.01) WHERE id = 9",
        "UPDATE land SET geom = ST_MakePolygon(ST_SetPoint(ST_ExteriorRing(geom), 61, ST_Point(122, 0.25, 28992)))",
    ];
    let [short, long] = [400, 8000].map(|corners| {
        let mut db = Db::railway(corners);
        db.run("CREATE FUNCTION run(sql text) RETURNS void LANGUAGE plpgsql AS 'BEGIN EXECUTE sql; END'");
        let costs = edits.map(|sql| db.cost(sql));
        db.assert_sound("t");
        costs
    });
    for (edit, (short, long)) in edits.iter().zip(short.iter().zip(long)) {
        assert!(
            short[1] > 10 && long[0] < 2 * short[0] && long[1] < 2 * short[1],
            "{edit}: {short:?} {long:?}"
        );
    }
    assert!(long[0][2] < 100_000 && long[1][2] < 100_000, "{long:?}");
}

#[test]
fn edits_far_apart_along_a_railway_do_not_wait() {
    for level in LEVELS {
        let mut db = Db::railway(400);
        let (mut west, mut east) = (db.begun(level), db.begun(level));
        east.run("SET LOCAL lock_timeout = '1ms'");
        west.run("UPDATE parts SET top = 9, geom = ST_Translate(geom, 0.5, 0.01) WHERE id = 3");
        east.run("UPDATE parts SET top = 9, geom = ST_Translate(geom, 0.5, 0.01) WHERE id = 28");
        assert_eq!(west.finish(""), "ok");
        // Both commits give the railway a version, and the second must see the first.
        assert_eq!(east.finish(""), expected(level, "ok"), "{level}");
        db.assert_sound("t");
    }
}

#[test]
fn edits_that_meet_on_a_railway_wait() {
    for level in LEVELS {
        let mut db = Db::railway(400);
        let (mut leader, follower) = (db.begun(level), db.begun(level));
        leader.run("UPDATE land SET geom = ST_MakePolygon(ST_SetPoint(ST_ExteriorRing(geom), 61, ST_Point(122, -1, 28992)))");
        let follower = db.stall(follower, "UPDATE parts SET top = 9 WHERE id = 12");
        leader.run("COMMIT");
        assert_eq!(follower.join().unwrap(), expected(level, "ok"));
        db.assert_sound("t");
    }
}

#[test]
fn each_version_of_a_railway_is_found_again_and_shares_its_chunks() {
    let mut db = Db::railway(1000);
    let columns = "id, name, volume, md5(geom::bytea)";
    let chunks = "SELECT count(*) FROM t._chunk_version";
    let first: i64 = db.value(chunks);
    let mut states = Vec::new();
    for sql in [
        "UPDATE parts SET top = 5 WHERE id = 3",
        "DELETE FROM parts WHERE id = 7",
        "BEGIN; SET CONSTRAINTS ALL IMMEDIATE; UPDATE parts SET top = 6 WHERE id = 9; UPDATE parts SET top = 7 WHERE id = 20; COMMIT",
        "UPDATE land SET geom = ST_MakePolygon(ST_SetPoint(ST_ExteriorRing(geom), 500, ST_Point(1010, 1, 28992)))",
        "UPDATE land SET geom = ST_MakePolygon(ST_SetPoint(ST_ExteriorRing(geom), 500, ST_Point(1000, 0, 28992)))",
    ] {
        db.edit(sql);
        states.push((db.now(), db.rows(&format!("SELECT {columns} FROM t.unit_3d ORDER BY 1"))));
    }
    let versions = "SELECT count(*) FROM t.unit_version WHERE name = 'rail'";
    let count = db.row(versions);
    db.edit("BEGIN; UPDATE parts SET top = 9 WHERE id = 2; UPDATE parts SET top = 3 WHERE id = 2; COMMIT; SELECT eabnof.rebuild('t')");
    assert_eq!(db.row(versions), count);
    assert!(first > 10 && db.value::<i64>(chunks) < first + 20);

    for sql in [
        "UPDATE land SET geom = box(0, 0, 400, 20)",
        "UPDATE land SET geom = strip(0, 600, 0, 20)",
        "DELETE FROM land",
    ] {
        db.edit(sql);
        states.push((db.now(), db.rows(&format!("SELECT {columns} FROM t.unit_3d ORDER BY 1"))));
    }
    for (at, state) in states {
        assert_eq!(db.rows(&format!("SELECT {columns} FROM eabnof.units_at('t', {at})")), state);
    }
    assert_eq!(db.row("SELECT count(*) FROM t._chunk"), "0");
}

#[test]
fn the_views_of_large_units_agree_with_geos_for_a_role_that_may_read_only_them() {
    let mut db = Db::with_land(
        "VALUES ('ring', ST_Difference(strip(0, 600, 0, 20), strip(10, 590, 5, 15)))",
        "VALUES ('deck', 5, 7, strip(0, 400, 30, 40)), ('kiosk', 7, 9, box(50, 33, 52, 35))",
    );
    db.track_land();
    db.edit("UPDATE parts SET geom = ST_Translate(geom, 9, 0) WHERE unit = 'kiosk'; INSERT INTO parts VALUES (9, 'deck', 5, 7, box(99, 25, 103, 31))");
    assert_eq!(db.row("SELECT count(DISTINCT figure) FROM t._chunk"), "5");
    let reader = unique("reader");
    db.run(&format!(
        "CREATE ROLE {reader}; GRANT USAGE ON SCHEMA t TO {reader};
         GRANT SELECT ON land, parts, t.topology_settings, t.unit_2d, t.unit_3d, t.unit_solid, t.face, t.edge, t.shell, t.volume TO {reader}; SET ROLE {reader}"
    ));
    assert_eq!(
        db.rows(
            "SELECT name, ST_Area(ST_SymDifference(u.geom, given.geom)) < 0.01, abs(area - ST_Area(u.geom)) < 1e-6, ST_IsValid(u.geom)
             FROM t.unit_2d u JOIN (SELECT unit AS name, ST_Union(geom) AS geom FROM parts GROUP BY 1 UNION ALL SELECT unit, geom FROM land) given USING (name) ORDER BY 1"
        ),
        ["deck|t|t|t", "kiosk|t|t|t", "ring|t|t|t"]
    );
    let deck = "SELECT abs(s.volume - 2 * p.area) < 1e-6, ST_NPoints(s.geom) = ST_NPoints(u.geom), ST_IsClosed(s.geom)
                FROM t.unit_solid s JOIN t.unit_2d p USING (id) JOIN t.unit_3d u USING (id) WHERE s.name = 'deck'";
    assert_eq!(db.row(deck), "t|t|t");
    let spelt = "SELECT count(*), bool_and(cardinality(edges) + cardinality(ring_sizes) = ST_NPoints(geom)), bool_and(area IS NULL OR abs(area - ST_Area(geom)) < 1e-6),
                        bool_and(ST_NPoints(geom) - ST_NRings(geom) = (SELECT count(*) FROM unnest(edges) step JOIN t.edge e ON e.id = abs(step)))
                 FROM t.face WHERE cardinality(edges) > 300";
    assert_eq!(db.row(spelt), "4|t|t|t");
    let shells = "SELECT bool_and(ST_NumGeometries(geom) = (SELECT sum(cardinality(faces)) FROM t.shell WHERE volume_id = v.id)) FROM t.volume v";
    assert_eq!(db.row(shells), "t");

    let mismatches = "SELECT count(*) FILTER (WHERE found), count(*) FILTER (WHERE found <> ST_Intersects(l.geom, ST_Point(x, y, 28992)))
                      FROM land l, generate_series(-0.35, 30, 1.7) x, generate_series(-0.9, 21, 1.03) y,
                      LATERAL (SELECT EXISTS (SELECT FROM eabnof.locate('t', ST_MakePoint(x, y, 1)) WHERE name = 'ring') AS found) f";
    let counts = db.client.query_one(mismatches, &[]).unwrap();
    assert!(counts.get::<_, i64>(0) > 100 && counts.get::<_, i64>(1) == 0);
    assert_eq!(db.rows("SELECT name FROM eabnof.locate('t', 'POINT Z (60 34 7)')"), ["deck", "kiosk"]);
    assert_eq!(db.rows("SELECT name FROM eabnof.locate('t', 'POINT Z (60 34 4.9)')"), [""; 0]);
}

#[test]
fn a_damaged_chunk_is_found_and_mended() {
    let mut db = Db::railway(400);
    let sound = db.fingerprint("t");
    for figure in ["face", "footprint", "volume", "skin", "outline"] {
        let one = format!("id = (SELECT min(id) FROM t._chunk WHERE figure = '{figure}')");
        for damage in [
            format!("DELETE FROM t._chunk WHERE {one}"),
            format!("UPDATE t._chunk SET data = substr(data, 2) WHERE {one}"),
        ] {
            db.run(&format!("BEGIN; {damage}"));
            assert_ne!(db.row("SELECT count(*) FROM eabnof.validate('t')"), "0", "{damage}");
            db.load("eabnof.rebuild('t')");
            assert_eq!(db.fingerprint("t"), sound);
            db.run("ROLLBACK");
        }
    }
}

#[test]
fn each_relation_is_searched_by_an_index() {
    let mut db = Db::railway(400);
    db.run("SET enable_seqscan = off");
    let relations = "node edge face volume edge_3d face_3d volume_3d footprint_face footprint_edge footprint_point unit_2d unit_3d unit_solid
                     spatial_unit unit_version problem boundary_point boundary_line";
    for relation in relations.split_whitespace() {
        for (condition, sign) in [("geom && box(1, 1, 2, 2)", " && "), ("id = 7", " = 7")] {
            let plan = db.rows(&format!("EXPLAIN SELECT id, geom FROM t.{relation} WHERE {condition}"));
            let is_used = plan.iter().any(|line| line.contains("Index Cond") && line.contains(sign));
            assert!(is_used && !plan.concat().contains("Seq Scan"), "{relation}: {plan:#?}");
        }
    }
}

#[test]
fn a_change_of_many_rows_goes_in_batches_that_fit_together() {
    let mut db = Db::with_parts("");
    db.run("INSERT INTO parts SELECT i, i / 2, 0, 6, box(i % 40 * 4, i / 40 * 4, i % 40 * 4 + 4, i / 40 * 4 + 4) FROM generate_series(0, 1599) i");
    db.track("error");
    let ids = db.rows("SELECT id, name FROM t.unit ORDER BY 1");
    // Each row moves onto the next, so the batches overlap each other until the last has moved.
    db.edit("SET eabnof.load_memory = '1MB'; UPDATE parts SET geom = ST_Translate(geom, 1, 0) WHERE id / 40 IN (7, 20); RESET eabnof.load_memory");
    assert_eq!(db.rows("SELECT id, name FROM t.unit ORDER BY 1"), ids);
    assert_eq!(db.row("SELECT count(*) FROM t.problem"), "0");
}

#[test]
fn a_load_leaves_statistics_and_a_small_one_reads_little() {
    let mut db = Db::with_parts("");
    db.run("INSERT INTO parts SELECT i, i, 0, 6, box(i % 40 * 4, i / 40 * 4, i % 40 * 4 + 4, i / 40 * 4 + 4) FROM generate_series(0, 1599) i");
    db.track("error");
    assert_eq!(db.row("SELECT count(DISTINCT tablename) FROM pg_stats WHERE schemaname = 't' AND tablename IN ('node', 'edge', '_face', 'unit')"), "4");
    let mut loader = db.rival();
    loader.run("CREATE TABLE kiosk AS SELECT 9 AS top, box(9, 9, 11, 11) AS geom; BEGIN; SELECT eabnof.extrude('t', 'kiosk', top => 'top')");
    assert!(loader.value::<i64>("SELECT seq_tup_read + idx_tup_fetch FROM pg_stat_xact_user_tables WHERE relname = '_footprint_edge'") < 100);
    loader.edit("COMMIT; SELECT eabnof.unload('t', 'kiosk')");
}

/// A street in the form of a ring around an island of parcels, with houses, flats, cellars and a tunnel. Parcels that are laid
/// across the ring part it, or leave it whole by way of its far end.
fn edit_a_town(angle: f64, decimals: i32) {
    let (mut rng, edits) = series(60);
    let mut db = Db::with_land(
        "SELECT 'street', ST_Difference(strip(0, 300, -6, 26), box(10, 0, 290, 20))
         UNION ALL SELECT 'P' || i, box(10 * i, 0, 10 * i + 10, 20) FROM generate_series(1, 28) i",
        "SELECT 'H' || i || '/' || z, 3 * z, 3 * z + 3, box(10 * i, 0, 10 * i + 8 - z * 0.0004, 9 + z)
         FROM generate_series(1, 28) i, generate_series(0, i % 4) z",
    );
    db.run(&format!(
        "CREATE FUNCTION placed(geometry) RETURNS geometry
             RETURN ST_SnapToGrid(ST_Translate(ST_Rotate($1, {angle}), 512345.678, 5412345.678), 1e-{decimals});
         UPDATE land SET geom = placed(geom); UPDATE parts SET geom = placed(geom);
         INSERT INTO bodies VALUES (DEFAULT, 'tunnel', ST_Translate(ST_Rotate(ST_RotateY(cube(3, 4, -14, 120, 8, -10), -0.02), {angle}), 512345.678, 5412345.678))"
    ));
    db.track_land();
    for number in 0..edits {
        let [x, y] = [rng.i32(0..295), rng.i32(-9..26)];
        let one = |table: &str| {
            format!(
                "id = (SELECT id FROM {table} WHERE unit <> 'street' ORDER BY md5(id || ' {number}') LIMIT 1)"
            )
        };
        let sql = match rng.u32(0..10) {
            0 => format!(
                "INSERT INTO land VALUES (DEFAULT, 'A{number}', placed(box({x}, -9, {x} + 3, {})))",
                [1, 30][rng.usize(0..2)]
            ),
            1 => "DELETE FROM land WHERE id = (SELECT min(id) FROM land WHERE unit LIKE 'A%')".into(),
            2 => format!(
                "UPDATE land SET geom = ST_Difference(geom, placed(box({x}, -7, {x} + 1, -5))) WHERE unit = 'street'"
            ),
            3 => format!("UPDATE land SET unit = 'P{}' WHERE {}", rng.u32(1..29), one("land")),
            4 => format!(
                "UPDATE land SET geom = ST_Difference(geom, ST_Expand(ST_PointN(ST_Boundary(geom), 1), 0.5)) WHERE {}",
                one("land")
            ),
            5 => format!(
                "INSERT INTO parts VALUES (DEFAULT, 'N{}', -1, 4, placed(box({x}, {y}, {x} + 5, {y} + 8)))",
                x / 40
            ),
            6 => format!("DELETE FROM parts WHERE {}", one("parts")),
            7 => format!(
                "INSERT INTO bodies VALUES (DEFAULT, 'C{number}', ST_Translate(ST_Rotate(spike({x}, {y}, -2), {angle}), 512345.678, 5412345.678))"
            ),
            _ => format!(
                "UPDATE parts SET top = top + {} WHERE {}",
                [-0.5, 0.0007, 2.0][rng.usize(0..3)],
                one("parts")
            ),
        };
        db.run(&sql);
        db.assert_sound_after(number, &sql);
    }
    assert!(
        db.value::<i64>(
            "SELECT count(*) FROM t.volume WHERE cardinality(unit_ids) = 1 AND ST_NPoints(geom) > 768"
        ) > 0
    );
}

#[test]
fn random_edits_of_an_exact_town() {
    edit_a_town(0.0, 6);
}

#[test]
fn random_edits_of_a_turned_and_rounded_town() {
    edit_a_town(0.7, 3);
}
