//! `build_solids`, `unused_faces` and `volume`.

use crate::client::{Db, LOAD};

/// Each case is also tried tilted in space, and moved to the coordinates of a national grid.
const POSES: [&str; 2] =
    ["geom", "ST_Translate(ST_RotateZ(ST_RotateX(geom, 0.4), 1.1), 512345.678, 5412345.678, 12.3)"];

/// The volumes of the solids, largest first, and the count of each reason; for the faces that a query gives.
#[track_caller]
fn assert_case(db: &mut Db, faces: &str, volumes: &[f64], unused: &[&str]) {
    for pose in POSES {
        let all = format!("(SELECT ST_Collect({pose}) FROM ({faces}) f (geom))");
        let built = db.rows(&format!(
            "SELECT volume, eabnof.volume(geom), (SELECT count(*) FROM eabnof.validate_solid(geom, manifold => false))
             FROM eabnof.build_solids({all}) ORDER BY 1 DESC"
        ));
        assert_eq!(built.len(), volumes.len(), "{built:?}");
        for (row, volume) in built.iter().zip(volumes) {
            let row = Vec::from_iter(row.split('|').map(|number| number.parse::<f64>().unwrap()));
            assert!(
                (row[0] - volume).abs() < 0.02 && (row[1] - volume).abs() < 0.02 && row[2] == 0.0,
                "{built:?}"
            );
        }
        let sql = format!(
            "SELECT reason, GeometryType(geom), count(*) FROM eabnof.unused_faces({all}) GROUP BY 1, 2 ORDER BY 1"
        );
        assert_eq!(db.rows(&sql), unused);
    }
}

#[test]
fn the_face_cases() {
    let db = &mut Db::with_bodies("", "");
    assert_case(db, "VALUES (cube(0, 0, 0, 8, 8, 3)), (cube(2, 2, 3, 5, 5, 9))", &[192.0, 54.0], &[]);
    assert_case(db, "VALUES (cube(0, 0, 0, 2, 2, 2)), (cube(1, 1, 1, 3, 3, 3))", &[7.0, 7.0, 1.0], &[]);
    assert_case(
        db,
        "VALUES (cube(0, 0, 0, 4, 4, 3)), (ST_GeometryN(cube(0, 0, 0, 4, 4, 3.0003), 2))",
        &[48.0],
        &[],
    );
    assert_case(
        db,
        "VALUES (cube(0, 0, 0, 4, 4, 3)), (ST_GeometryN(cube(4, 2, 0, 6, 3, 3), 3)), (ST_GeometryN(cube(0, 0, 1, 2, 4, 3), 1))",
        &[48.0],
        &["dangling_face|POLYGON|2", "open_edge|LINESTRING|4"],
    );
    assert_case(
        db,
        "SELECT geom FROM ST_Dump(cube(0, 0, 0, 4, 4, 3)) WHERE path[1] <> 4",
        &[],
        &["dangling_face|POLYGON|5", "open_edge|LINESTRING|4"],
    );
    assert_case(
        db,
        "VALUES (cube(0, 0, 0, 4, 4, 3)), (cube(4.005, 0, 0, 8, 4, 3)), (cube(4, 0, 0, 4.005, 4, 3)),
                (sloped(ST_GeometryN(cube(0, 0, 1, 8, 4, 3), 1), 0.1))",
        &[28.8, 25.57, 22.37, 19.2, 0.032, 0.028],
        &[],
    );
}

#[test]
fn a_cavity_is_a_shell_of_the_solid_around_it() {
    let mut db = Db::with_bodies("", "");
    assert_eq!(
        db.rows(
            "SELECT solid, volume, shells, eabnof.volume(geom), ST_NumPatches(geom), ST_GeometryType(geom), ST_SRID(geom), ST_Zmflag(geom)
             FROM eabnof.build_solids(ST_SetSRID(ST_Collect(cube(2, 2, 2, 4, 4, 4), cube(0, 0, 0, 6, 6, 6)), 28992))"
        ),
        ["1|208|2|208|12|ST_PolyhedralSurface|28992|2", "2|8|1|8|6|ST_PolyhedralSurface|28992|2"]
    );
}

#[test]
fn every_form_of_faces_gives_the_same_under_any_search_path() {
    let mut db = Db::with_bodies("('A', 0, 5, ST_Difference(box(0, 0, 10, 10), box(4, 4, 7, 7)))", "");
    db.load(LOAD);
    db.run(
        "INSERT INTO bodies (geom) SELECT unnest(ARRAY[s.geom, u.geom, eabnof.triangulate(u.geom), ST_Force4D(u.geom), ST_Reverse(u.geom),
                                          ST_Collect(ARRAY[s.geom, u.geom, 'POLYGON Z EMPTY'::geometry(geometryz, 28992)])])
         FROM t.unit_solid s, t.unit_3d u; SET search_path = ''",
    );
    assert_eq!(
        db.rows("SELECT eabnof.volume(b.geom), s.volume, public.ST_NumPatches(s.geom), count(*) FROM public.bodies b, eabnof.build_solids(b.geom) s GROUP BY 1, 2, 3"),
        ["455|455|10|6"]
    );
}

#[test]
fn volume_keeps_the_digits_that_the_grid_would_lose() {
    let mut db = Db::with_bodies("", "");
    for (body, volume) in [
        ("cube(0, 0, 0, 0.0002, 0.0003, 0.00005)", 3e-12),
        ("cube(0, 0, 0, 100, 100, 0.00004)", 0.4),
        ("ST_Translate(ST_RotateY(cube(0, 0, 0, 1.23456, 2, 3), 0.7), 512345.678, 5412345.678)", 7.40736),
        ("cube(3e9, 0, 0, 4e9, 1e9, 1e9)", 1e27),
        ("ST_Collect(cube(0, 0, 0, 2, 2, 2), cube(1, 1, 1, 3, 3, 3))", 15.0),
        ("ST_Collect(cube(0, 0, 0, 2, 2, 2), cube(2, 0, 0, 3, 2, 2))", 12.0),
    ] {
        let found: f64 = db.value(&format!("SELECT eabnof.volume({body})"));
        assert!((found / volume - 1.0).abs() < 1e-7, "{body}: {found}");
    }
    let lifted = "SELECT eabnof.volume(ST_Collect(ST_Translate(geom, 0, 0, CASE path[1] WHEN 2 THEN 0.0004 ELSE 0 END))) FROM ST_Dump(cube(0, 0, 0, 4, 4, 3))";
    assert_eq!(db.row(lifted), "48");
    assert_eq!(db.row("SELECT eabnof.volume('POLYGON Z EMPTY'), eabnof.volume(NULL)"), "0|");
}

#[test]
fn what_cannot_be_answered_is_said() {
    let mut db = Db::with_bodies("", "");
    for call in ["build_solids", "unused_faces", "volume"] {
        db.refused(&format!("SELECT eabnof.{call}(box(0, 0, 1, 1))"), "22023", "has no Z");
        db.refused(&format!("SELECT eabnof.{call}('LINESTRING Z (0 0 0, 1 1 1)')"), "22023", "holds a line");
        db.refused(&format!("SELECT eabnof.{call}(cube(0, 0, 0, 1, 1, 'NaN'))"), "22023", "NaN");
    }
    for call in ["build_solids", "unused_faces"] {
        db.refused(&format!("SELECT eabnof.{call}(cube(0, 0, 0, 1, 1, 1), 0)"), "22023", "tolerance 0");
        db.refused(&format!("SELECT eabnof.{call}(cube(0, 0, 0, 1, 1, 1e9))"), "54000", "limit");
        db.refused(
            &format!("SELECT eabnof.{call}(ST_SetSRID(cube(5, 52, 0, 6, 53, 1), 4326))"),
            "22023",
            "degrees",
        );
        assert_eq!(db.rows(&format!("SELECT eabnof.{call}(NULL), eabnof.{call}('TIN Z EMPTY')")), [""; 0]);
    }
    db.refused(
        "SELECT eabnof.volume(ST_Collect(geom)) FROM ST_Dump(cube(0, 0, 0, 4, 4, 3)) WHERE path[1] <> 2",
        "22023",
        "not closed",
    );

    // A prism on a bow tie, whose lobes are 1 and 4 in area.
    let crossed =
        "'MULTIPOLYGON Z (((0 -1 0, 0 1 0, 3 -2 0, 3 2 0, 0 -1 0)), ((0 -1 1, 3 2 1, 3 -2 1, 0 1 1, 0 -1 1)),
        ((0 1 0, 0 -1 0, 0 -1 1, 0 1 1, 0 1 0)), ((3 -2 0, 0 1 0, 0 1 1, 3 -2 1, 3 -2 0)),
        ((3 2 0, 3 -2 0, 3 -2 1, 3 2 1, 3 2 0)), ((0 -1 0, 3 2 0, 3 2 1, 0 -1 1, 0 -1 0)))'";
    db.notices();
    assert_eq!(db.row(&format!("SELECT eabnof.volume({crossed})")), "3");
    assert!(db.notices()[0].contains("crosses itself"));
}

#[test]
fn faces_that_all_cross_can_be_cancelled_and_are_refused_in_the_end() {
    let mut db = Db::with_bodies("", "");
    let sql = "SELECT count(*) FROM eabnof.build_solids((
                   SELECT ST_Collect(ST_RotateZ(ST_RotateX(ST_GeometryN(cube(-50, -50, i % 7, 50, 50, 9), 1), i), i * 0.37)) FROM generate_series(1, 600) i))";
    db.run("SET statement_timeout = 50");
    db.refused(sql, "57014", "timeout");
    db.run("RESET statement_timeout");
    db.refused(sql, "54000", "cross each other too often");
}
