//! What the tables and views say, decoded on the client's side.

use crate::client::{Db, LOAD};
use postgis::ewkb::{MultiPolygonZ, PointZ, PolygonZ};

/// Two parcels, one that touches along an edge, one in a node; a tunnel and a vault of another level.
fn town() -> Db {
    let mut db = Db::with_parts(
        "('P', 0, 6, box(0, 0, 4, 6)), ('Q', 0, 6, box(4, 0, 9, 6)), ('R', 0, 6, box(9, 6, 10, 7)), ('S', 6, 7, box(-1, -1, 0, 0))",
    );
    db.load(LOAD);
    db.run("CREATE TABLE works (name, z0, z1, geom) AS VALUES ('T', 2, 4, box(1, 1, 6, 2)), ('V', 1, 2, box(1, 4, 2, 5))");
    db.load("eabnof.extrude('t', 'works', unit => 'name', bottom => 'z0', top => 'z1')");
    db
}

/// By the divergence theorem: negative if the faces look inward.
fn enclosed(faces: &[PolygonZ]) -> f64 {
    let rings = faces.iter().flat_map(|face| &face.rings);
    let triangles =
        rings.flat_map(|ring| ring.points.windows(2).map(|side| [ring.points[0], side[0], side[1]]));
    let determinant = |[a, b, c]: [PointZ; 3]| {
        a.x * (b.y * c.z - b.z * c.y) - a.y * (b.x * c.z - b.z * c.x) + a.z * (b.x * c.y - b.y * c.x)
    };
    triangles.map(determinant).sum::<f64>() / 6.0
}

#[test]
fn units_and_volumes_face_outward() {
    let mut db = town();
    for (view, expected) in [
        ("unit_3d", &[1.0, 1.0, 6.0, 10.0, 144.0, 180.0][..]),
        ("volume_3d", &[1.0, 1.0, 4.0, 6.0, 6.0, 137.0, 176.0]),
    ] {
        let rows = db.client.query(&format!("SELECT volume, geom FROM t.{view} ORDER BY 1"), &[]).unwrap();
        assert_eq!(Vec::from_iter(rows.iter().map(|row| row.get::<_, f64>(0))), expected);
        assert_eq!(
            Vec::from_iter(rows.iter().map(|row| enclosed(&row.get::<_, MultiPolygonZ>(1).polygons))),
            expected
        );
    }
}

#[test]
fn a_face_is_anticlockwise_from_its_front() {
    let mut db = town();
    for row in db.client.query("SELECT id, volume FROM t.volume", &[]).unwrap() {
        let mut side = |column| {
            let sql = format!("SELECT geom FROM t.face_3d WHERE {column} = $1");
            let faces = db.client.query(&sql, &[&row.get::<_, i64>(0)]).unwrap();
            enclosed(&Vec::from_iter(faces.iter().map(|face| face.get(0))))
        };
        assert!((side("back_volume") - side("front_volume") - row.get::<_, f64>(1)).abs() < 1e-9);
    }
}

#[test]
fn rings_of_directed_edges_spell_each_face() {
    let mut db = town();
    let spelled = "
        SELECT count(*) > 40, bool_and(ST_OrderingEquals(ST_AddPoint(line, ST_StartPoint(line)),
               coalesce(ST_InteriorRingN(f.geom, r.number), ST_ExteriorRing(f.geom))))
        FROM t.face_ring r JOIN t.face_3d f ON f.id = r.face_id,
        LATERAL (SELECT ST_MakeLine(n.geom ORDER BY place) AS line FROM unnest(r.edges) WITH ORDINALITY s (step, place)
                 JOIN t.edge e ON e.id = abs(step)
                 JOIN t.node n ON n.id = CASE WHEN step > 0 THEN start_node ELSE end_node END) ring";
    assert_eq!(db.row(spelled), "t|t");
}

#[test]
fn a_cavity_is_an_inner_shell() {
    let sql = "SELECT v.volume, cardinality(faces) FROM t.shell s JOIN t.volume v ON v.id = volume_id WHERE number > 0";
    assert_eq!(town().rows(sql), ["137|6"]);
}

#[test]
fn adjacency_is_within_a_level_and_overlap_between_levels() {
    let mut db = town();
    let mut pairs = |columns, view, other| {
        db.rows(&format!(
            "SELECT a.name || b.name, {columns} FROM t.{view} JOIN t.unit a ON a.id = unit_id JOIN t.unit b ON b.id = {other} ORDER BY 1"
        ))
    };
    assert_eq!(
        pairs("dimension, area", "adjacency", "neighbour_id"),
        ["PQ|2|36", "PS|0|0", "QP|2|36", "QR|1|0", "RQ|1|0", "SP|0|0"]
    );
    assert_eq!(pairs("volume", "overlap", "other_id"), ["PT|6", "PV|1", "QT|4", "TP|6", "TQ|4", "VP|1"]);
}

#[test]
fn footprints_carry_their_split_intervals() {
    let mut db = Db::with_parts("('A', 0, 6, box(0, 0, 4, 4)), ('A', 0, 4, box(4, 2, 8, 6))");
    db.load(LOAD);
    let counts =
        ["face", "edge", "point"].map(|kind| db.row(&format!("SELECT count(*) FROM t.footprint_{kind}")));
    assert_eq!(counts, ["2", "9", "8"]);
    assert_eq!(
        db.row("SELECT intervals = '[{\"bottom\": 0, \"top\": 4, \"units\": [1]}, {\"bottom\": 4, \"top\": 6, \"units\": [1]}]'
                FROM t.footprint_point WHERE geom && ST_Point(4, 2, 28992)"),
        "t"
    );
}

#[test]
fn each_view_is_listed_with_its_type_and_srid() {
    let listed = town().rows(
        "SELECT f_table_name, type, coord_dimension FROM geometry_columns
         WHERE f_table_schema = 't' AND srid = 28992 AND f_table_name ~ '_(.d|solid)$|^problem' ORDER BY 1",
    );
    let expected = "edge_3d|LINESTRING|3 face_3d|POLYGON|3 problem|POINT|3 surface_3d|POLYGON|3 \
                    unit_2d|MULTIPOLYGON|2 unit_3d|MULTIPOLYGON|3 unit_solid|POLYHEDRALSURFACE|3 volume_3d|MULTIPOLYGON|3";
    assert_eq!(listed.join(" "), expected);
}

#[test]
fn a_corner_that_needs_no_snapping_comes_back_as_given() {
    let mut db = Db::with_parts("('A', -1.2345, 3.0001, box(85000.1234, 447000.9876, 85004.0001, 447004.5))");
    db.load(LOAD);
    assert_eq!(
        db.row("SELECT Box3D(geom) FROM t.unit_solid"),
        "BOX3D(85000.1234 447000.9876 -1.2345,85004.0001 447004.5 3.0001)"
    );
}
