//! Public bodies, against volumes that are summed over their faces in SQL, and the audit.

use crate::client::{Db, REPORT};
use crate::real_data::with_data;

/// The volume of each row, by a fan of triangles from the centre of each ring.
const GIVEN: &str = "
    CREATE TABLE given AS
    WITH corner AS (
        SELECT id, unit, p.path[:array_upper(p.path, 1) - 1] AS ring, p.path[array_upper(p.path, 1)] AS i,
               ST_X(p.geom) - ST_XMin(b.geom) AS x, ST_Y(p.geom) - ST_YMin(b.geom) AS y, ST_Z(p.geom) AS z
        FROM parts b, ST_DumpPoints(b.geom) p
    ), side AS (
        SELECT *, lag(x) OVER along AS a, lag(y) OVER along AS b, lag(z) OVER along AS c
        FROM corner WINDOW along AS (PARTITION BY id, ring ORDER BY i)
    ), ring AS (
        SELECT id, unit, avg(a) * sum(b * z - c * y) + avg(b) * sum(c * x - a * z) + avg(c) * sum(a * y - b * x) AS sixfold
        FROM side GROUP BY id, unit, ring
    )
    SELECT id, unit, abs(sum(sixfold)) / 6 AS volume FROM ring GROUP BY id, unit";

/// Loads the bodies, of which `share` must get in.
fn loaded(name: &str, srid: i32, share: f64) -> Db {
    let mut db = with_data(name, srid);
    db.run(GIVEN);
    db.load("eabnof.add_solids('t', 'parts', on_problem => 'report')");
    db.assert_audited("");
    let loaded: f64 = db.value("SELECT count(volume)::float8 / (SELECT count(*) FROM parts) FROM t.unit_3d");
    assert!(loaded >= share, "{loaded}");
    let unexplained = "SELECT g.id, g.volume, u.volume FROM given g LEFT JOIN t.unit_3d u ON u.name = g.id::text
                       WHERE abs(coalesce(u.volume, 0) / g.volume - 1) > 0.01 AND g.id::text NOT IN (SELECT unit FROM t.problem)";
    assert_eq!(db.rows(unexplained), [""; 0]);
    let off =
        "SELECT id FROM given g JOIN parts p USING (id) WHERE abs(eabnof.volume(geom) / g.volume - 1) > 0.01";
    assert_eq!(db.rows(off), [""; 0]);
    db
}

#[test]
#[cfg_attr(not(feature = "real-data"), ignore = "needs the real data")]
fn the_hague() {
    let mut db = loaded("den-haag-solids", 28992, 0.99);
    let total: f64 = db.value("SELECT sum(eabnof.volume(geom)) FROM parts");
    assert!((total / 683_115.0 - 1.0).abs() < 1e-4, "{total}");
}

#[test]
#[cfg_attr(not(feature = "real-data"), ignore = "needs the real data")]
fn the_rooms_of_pnu() {
    let mut db = loaded("pnu-cells", 0, 0.95);
    // Whatever is in a room is in exactly one cell of all the faces together.
    let [rooms, cells]: [f64; 2] = [
        db.value("SELECT sum(volume) FROM t.unit_3d"),
        db.value(
            "SELECT sum(volume) FROM eabnof.build_solids((SELECT ST_Collect(geom) FROM parts)) s
             WHERE EXISTS (SELECT FROM parts p WHERE p.geom &&& s.geom AND eabnof.volume(ST_Collect(p.geom, s.geom)) < eabnof.volume(p.geom) + s.volume / 2)",
        ),
    ];
    assert!((cells / rooms - 1.0).abs() < 1e-4, "{cells} {rooms}");
}

#[test]
#[cfg_attr(not(feature = "real-data"), ignore = "needs the real data")]
fn the_faces_of_delft_rebuild_its_volumes() {
    let mut db = with_data("delft", 28992);
    db.load(REPORT);
    db.run(
        "CREATE TABLE built AS SELECT * FROM eabnof.build_solids((
             SELECT ST_Collect(CASE WHEN md5(id::text) < '8' THEN ST_Reverse(geom) ELSE geom END ORDER BY md5(-id || '')) FROM t.face_3d))",
    );
    // A kink of one grid step in a wall may be straightened, which moves under 0.01 of volume.
    let paired = "SELECT count(b.solid), count(v.id), count(*) FROM built b FULL JOIN t.volume_3d v
                  ON Box3D(b.geom)::text = Box3D(v.geom)::text AND abs(b.volume - v.volume) < 0.01";
    assert_eq!(db.row(paired), "160|160|160");
}
