//! Units of length, geocentric systems, distortion and left-handed axes.

use crate::client::{Db, LOAD};
use serde_json::{Value, from_value};

fn in_srid(srid: i32, parts: &str) -> Db {
    let mut db = Db::with_parts(parts);
    db.run(&format!("SELECT eabnof.drop_topology('t'), eabnof.create_topology('t', {srid})"));
    db
}

/// A tower of 50 feet on a base of 10, in the plane of Long Island with or without its heights.
fn tower(srid: i32) -> String {
    format!("('A', 10, 60, ST_Force3DZ(ST_MakeEnvelope(990000, 200000, 990020, 200020, {srid}), 10))")
}

const HEIGHTS: &str = "SELECT z_min, z_max FROM t.unit_3d ORDER BY 1";

#[test]
fn the_unit_of_length_is_shown() {
    let mut db = Db::new();
    db.run(
        "INSERT INTO spatial_ref_sys (srid, proj4text) VALUES (900001, '+proj=tmerc +ellps=GRS80 +units=ft')",
    );
    db.run("SELECT eabnof.create_topology('t' || srid, srid) FROM unnest('{0, 2263, 7415, 8767, 900001}'::int[]) srid");
    assert_eq!(
        db.rows("SELECT length_unit FROM eabnof.topologies ORDER BY srid"),
        ["", "US survey foot", "metre", "US survey foot", "foot"]
    );
}

#[test]
fn heights_are_converted_if_their_srid_names_their_unit() {
    for (source, target, heights) in
        [(8767, 32618, "3.048|18.288"), (2263, 32618, "10|60"), (8767, 2263, "10|60"), (8767, 0, "10|60")]
    {
        let mut db = in_srid(target, &tower(source));
        for load in [LOAD, "eabnof.extrude('t', 'parts', unit => 'unit', top => 'top')"] {
            db.load(load);
            assert_eq!(db.row(HEIGHTS), heights, "{source} to {target}");
        }
        db.run(&format!(
            "SELECT eabnof.unload('t', 'parts'); SELECT eabnof.create_topology('own', {source});
             SELECT eabnof.extrude('own', 'parts', top => 'top');
             CREATE TABLE solids AS SELECT geom FROM own.unit_solid"
        ));
        db.load("eabnof.add_solids('t', 'solids')");
        assert_eq!(db.row(HEIGHTS), heights, "{source} to {target}");
        let at = |z| {
            format!("(SELECT count(*) FROM eabnof.locate('t', ST_PointZ(990010, 200010, {z}, {source})))")
        };
        assert_eq!(db.row(&format!("SELECT {}, {}, {}", at(9), at(59), at(61))), "0|1|0");
    }
}

#[test]
fn a_split_writes_heights_in_the_unit_of_the_row() {
    let plane =
        "'SRID=8767;POLYGON Z ((990000 200000 35, 990020 200000 35, 990000 200020 35, 990000 200000 35))'";
    for (load, bottom) in [
        (LOAD, "bottom"),
        ("eabnof.extrude('t', 'parts', unit => 'unit', top => 'top')", "round(ST_ZMin(geom))"),
    ] {
        let mut db = in_srid(32618, &tower(8767));
        db.load(load);
        db.run("SELECT eabnof.track('t', 'parts')");
        db.edit(&format!("SELECT eabnof.split_unit('t', 'parts', 'A', {plane}, '{{low, high}}')"));
        assert_eq!(db.rows(&format!("SELECT {bottom}, top FROM parts ORDER BY 1")), ["10|35", "35|60"]);
        assert_eq!(db.rows(HEIGHTS), ["3.048|10.668", "10.668|18.288"]);
    }
}

#[test]
fn a_geocentric_srid_is_refused_by_name() {
    for srid in [28992, 0] {
        let mut db = in_srid(srid, "('A', 0, 3, box(85000, 447000, 85004, 447004))");
        db.load(LOAD);
        db.run(
            "UPDATE parts SET geom = ST_Transform(ST_Force3DZ(geom), 4978);
             CREATE TABLE spots AS SELECT (ST_DumpPoints(geom)).geom FROM parts",
        );
        for call in [
            LOAD,
            "eabnof.add_solids('t', 'parts')",
            "eabnof.create_surface('t', 'spots')",
            "eabnof.locate('t', geom) FROM spots",
            "eabnof.to_obj('t', within => geom) FROM parts",
            "eabnof.lidar_height(box(85000, 447000, 85004, 447004), 'spots')",
        ] {
            db.refused(&format!("SELECT {call}"), "22023", "is geocentric (SRID 4978)");
        }
    }
}

#[test]
fn a_load_warns_where_the_srid_distorts_areas() {
    let delft = "ST_MakeEnvelope(4.36, 52, 4.3601, 52.0001, 4326)";
    let brooklyn = "ST_MakeEnvelope(-74, 40.7, -73.9999, 40.7001, 4326)";
    let quito = "ST_MakeEnvelope(-78.5, 0, -78.4999, 0.0001, 4326)";
    for (srid, places, scale) in [
        (3857, &[delft][..], Some("2.6")),
        (3857, &[quito], None),
        (3857, &[quito, brooklyn], Some("1.7")),
        (28992, &[delft], None),
        (8767, &[brooklyn], None),
        (0, &["box(0, 0, 4, 4)"], None),
    ] {
        let rows = places.iter().enumerate().map(|(i, place)| format!("('{i}', 0, 3, {place})"));
        let mut db = in_srid(srid, &Vec::from_iter(rows).join(", "));
        db.notices();
        db.load(LOAD);
        let warnings = db.notices().iter().filter(|notice| notice.contains("times their true size")).count();
        assert_eq!(warnings, usize::from(scale.is_some()), "{srid} at {places:?}");
        assert_eq!(db.rows("SELECT round(area_scale::numeric, 1) FROM t._distortion"), scale.as_slice());
        assert_eq!(db.rows("SELECT kind FROM t.irregularity"), scale.map(|_| "distorted_srid").as_slice());
    }
}

#[test]
fn left_handed_axes_give_no_mirror_image() {
    let house = |name, east: f64, north: f64| {
        format!(
            "('{name}', 0, 3, ST_Translate(ST_MakeEnvelope(16.6, 49.2, 16.6001, 49.2001, 4326), {east}, {north}))"
        )
    };
    let houses =
        [house("corner", 0.0, 0.0), house("east", 0.002, 0.0), house("north", 0.0, 0.002)].join(", ");
    for (srid, is_left_handed) in [(5513, true), (2065, true), (5514, false)] {
        let mut db = in_srid(srid, &houses);
        db.load(LOAD);
        let file: Vec<u8> = db.value("SELECT eabnof.to_glb('t')");
        let gltf =
            serde_json::Deserializer::from_slice(&file[20..]).into_iter::<Value>().next().unwrap().unwrap();
        let node =
            |name: &str| gltf["nodes"].as_array().unwrap().iter().find(|it| it["name"] == name).unwrap();
        let scale: [f64; 3] = from_value(node("t")["scale"].clone()).unwrap();
        let rotation: [f64; 4] = from_value(node("t")["rotation"].clone()).unwrap_or([0.0, 0.0, 0.0, 1.0]);
        let (sin, cos) = (2.0 * rotation[1].atan2(rotation[3])).sin_cos();
        let bearing = |name: &str| {
            let along = |name: &str, i: usize| node(name)["translation"][i].as_f64().unwrap() * scale[i];
            let [x, z] = [0, 2].map(|i| along(name, i) - along("corner", i));
            (x * sin - z * cos).atan2(x * cos + z * sin).to_degrees()
        };
        // The grid's north is some degrees off the true one.
        assert!(bearing("east").abs() < 10.0 && (bearing("north") - 90.0).abs() < 10.0, "{srid}");

        let roofs = "SELECT DISTINCT ST_IsPolygonCCW(face)
                     FROM regexp_matches(eabnof.to_kml('t'), '<Polygon>.*?</Polygon>', 'g') found, ST_GeomFromKML(found[1]) face
                     WHERE ST_ZMin(face) = 3";
        assert_eq!(db.rows(roofs), ["t"], "{srid}");
        db.notices();
        db.run("SELECT eabnof.to_obj('t')");
        assert_eq!(db.notices().iter().any(|notice| notice.contains("mirror image")), is_left_handed);
    }
}
