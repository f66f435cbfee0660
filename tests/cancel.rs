//! Long calls stop when they are told to. The inputs are small, and slow for their shape.

use crate::client::Db;
use std::time::{Duration, Instant};

/// Far more than a cancel takes, and less than these calls do.
const PATIENCE: Duration = Duration::from_secs(10);

/// Makes the geometry the one row of `large`, and stops each call after a second.
fn stops(geometry: &str, calls: &[&str]) {
    let mut db = Db::with_parts("");
    db.run(include_str!("limits.sql"));
    db.run(&format!("INSERT INTO large (geom) SELECT {geometry}"));
    let before = db.contents("t");
    for call in calls {
        let start = Instant::now();
        // A machine that gets through the call begins it again.
        let sql =
            format!("SET statement_timeout = '1s'; DO $$ BEGIN LOOP PERFORM eabnof.{call}; END LOOP; END $$");
        db.refused(&sql, "57014", "timeout");
        assert!(start.elapsed() < PATIENCE, "{call} took {:?}", start.elapsed());
        assert_eq!(db.contents("t"), before, "{call}");
    }
}

#[test]
fn faces_whose_boxes_all_meet() {
    let face = "format('POLYGON Z ((%1$s 0 0, %2$s 30000 0, %1$s 0 9, %1$s 0 0))', i, i + 30000)::geometry";
    let calls = [
        "build_solids(large())",
        "unused_faces(large())",
        "volume(large())",
        "add_solids('t', 'large')",
        "add_faces('t', 'large')",
    ];
    stops(&format!("ST_Collect({face}) FROM generate_series(1, 20000) i"), &calls);
}

#[test]
fn lines_whose_boxes_all_meet() {
    let lines = "ST_Collect(ST_MakeLine(ST_Point(i, 0), ST_Point(i + 90000, 90000))) FROM generate_series(1, 80000) i";
    let calls = [
        "plan_polygons(large())",
        "loose_ends(large())",
        "create_surface('t', 'ground', breaklines => 'large')",
    ];
    stops(lines, &calls);
}

#[test]
fn a_footprint_that_geos_is_checking() {
    let bar = "format('POLYGON ((%1$s 0, %1$s.5 0, %2$s 90000, %1$s 0))', i, i + 90000)::geometry";
    stops(&format!("ST_Collect({bar}) FROM generate_series(1, 20000) i"), &["add_parcels('t', 'large')"]);
}

#[test]
fn one_face_with_long_straight_rows_of_corners() {
    let strip = "ST_Force3D(ST_Segmentize(ST_MakeEnvelope(0, 0, 100000, 3), 1))";
    stops(strip, &["triangulate(large())", "validate_solid(large())"]);
}

#[test]
fn a_document_of_many_instances() {
    let instance = r#"{"type": "GeometryInstance", "template": 0, "boundaries": [0], "transformationMatrix": [1,0,0,0, 0,1,0,0, 0,0,1,0, 0,0,0,1]}"#;
    let call = format!(
        r#"from_cityjson(format('{{"type": "CityJSON", "version": "1.0", "vertices": [[0, 0, 0]],
            "CityObjects": {{"a": {{"type": "Building", "geometry": [%s {instance}]}}}},
            "geometry-templates": {{"vertices-templates": [[0, 0, 0]], "templates": [{{"type": "MultiPoint", "boundaries": [%s 0]}}]}}}}',
            repeat('{instance},', 999), repeat('0,', 500000)))"#
    );
    stops("NULL", &[&call]);
}
