//! CityJSON and CityJSONSeq, out and in again.

use super::{MARKUP, signed_volume};
use crate::client::{Db, LOAD};
use serde_json::{Value, from_value, json};

impl Db {
    /// Exports a document and a sequence, in which cjval must find no fault and nothing to warn of.
    #[track_caller]
    pub(super) fn valid_cityjson(&mut self, arguments: &str) -> [String; 2] {
        let texts = ["cityjson", "cityjsonseq"].map(|format| self.export(&format!("{format}({arguments})")));
        let (document, lines) = (self.file("out.json", &texts[0]), self.file("out.jsonl", &texts[1]));
        let printed = self.shell(&format!("cjval --report {document}; cjval --report < {lines}"));
        let reports = Vec::from_iter(
            serde_json::Deserializer::from_str(&printed).into_iter::<Value>().map(Result::unwrap),
        );
        assert_eq!(reports.len(), 1 + texts[1].lines().count());
        for report in reports {
            assert!(report["valid"] == true && report["has_warnings"] == false, "{report}");
        }
        texts
    }

    /// Loads the solids of a text into a new topology, and checks its units against those of `t`.
    #[track_caller]
    pub(super) fn assert_round_trip(&mut self, text: &str, slack: f64) {
        self.client.execute("CREATE TABLE read AS SELECT * FROM eabnof.from_cityjson($1)", &[&text]).unwrap();
        self.run("SELECT eabnof.create_topology('again', srid) FROM t.topology_settings");
        for level in
            self.rows("SELECT DISTINCT attributes ->> 'level' FROM read WHERE geometry_type ~ 'Solid'")
        {
            self.run(&format!(
                "CREATE TABLE read_{level} AS SELECT attributes ->> 'name' AS name, geom FROM read
                 WHERE attributes ->> 'level' = '{level}' AND geometry_type ~ 'Solid';
                 SELECT eabnof.add_solids('again', 'read_{level}', unit => 'name', level => '{level}'); DROP TABLE read_{level}"
            ));
        }
        let found = self.volumes("SELECT level, name, volume FROM again.unit_3d");
        self.assert_volumes(&found, slack);
        let corners = |of: &str| {
            format!("ARRAY(SELECT DISTINCT ST_AsBinary(p.geom) FROM ST_DumpPoints({of}.geom) p ORDER BY 1)")
        };
        let pairs = "t.unit_3d u JOIN read r ON (r.attributes -> 'unit_id')::bigint = u.id AND u.volume > 0";
        assert_eq!(
            self.rows(&format!("SELECT u.name FROM {pairs} WHERE {} <> {}", corners("u"), corners("r"))),
            [""; 0]
        );
        self.run("DROP TABLE read; SELECT eabnof.drop_topology('again')");
    }
}

/// That of each shell of each solid, from the signs that its faces have.
fn shell_volumes(document: &Value, key: &str) -> Vec<Vec<f64>> {
    let geometry = &document["CityObjects"][key]["geometry"][0];
    let solids = if geometry["type"] == "Solid" {
        json!([geometry["boundaries"]])
    } else {
        geometry["boundaries"].clone()
    };
    let solids: Vec<Vec<Vec<Vec<Vec<usize>>>>> = from_value(solids).unwrap();
    let vertices: Vec<[f64; 3]> = from_value(document["vertices"].clone()).unwrap();
    let fan = |ring: &Vec<usize>| -> f64 {
        ring.windows(2)
            .map(|side| signed_volume(vertices[0], [ring[0], side[0], side[1]].map(|i| vertices[i])))
            .sum()
    };
    let volume =
        |shell: &Vec<Vec<Vec<usize>>>| (shell.iter().flatten().map(fan).sum::<f64>() / 1e6).round() / 1e6;
    solids.iter().map(|shells| shells.iter().map(volume).collect()).collect()
}

#[test]
fn a_document_has_the_solids_the_types_and_the_families() {
    let mut db = Db::with_scene();
    db.run(
        "UPDATE t.spatial_unit SET official_volume = 455.25, address = 'Rue de l''Été' WHERE name = 'yard'",
    );
    let [text, lines] = db.valid_cityjson("'t'");
    let document: Value = serde_json::from_str(&text).unwrap();
    assert_eq!(document["metadata"]["referenceSystem"], "https://www.opengis.net/def/crs/EPSG/0/28992");
    assert_eq!(
        document["metadata"]["geographicalExtent"],
        json!([84999.1234, 446999.5678, 0.0, 85041.1234, 447011.5678, 6.0])
    );

    let objects = &document["CityObjects"];
    let summary = |(key, it): (&String, &Value)| {
        format!("{key} {} {} {}", it["type"], it["geometry"][0]["type"], it["parents"])
    };
    assert_eq!(
        Vec::from_iter(objects.as_object().unwrap().iter().map(summary)),
        [
            r#"1 "BuildingUnit" "Solid" ["parts:B"]"#,
            r#"<b>"&' "Building" "Solid" null"#,
            r#"P "LandUse" "MultiSurface" null"#,
            r#"Q "LandUse" "MultiSurface" null"#,
            r#"flats:B "BuildingUnit" "Solid" ["parts:B"]"#,
            r#"parts:B "Building" "Solid" null"#,
            r#"two "GenericCityObject" "MultiSolid" null"#,
            r#"vault "Building" "Solid" null"#,
            r#"yard "Building" "Solid" null"#,
            r#"zero "Building" null null"#,
        ]
    );
    let shells = [MARKUP, "parts:B", "two", "vault", "yard"].map(|key| shell_volumes(&document, key));
    assert_eq!(json!(shells), json!([[[48.0]], [[96.0]], [[12.0], [12.0]], [[216.0, -8.0]], [[455.0]]]));
    let (yard, parcel) = (&objects["yard"]["attributes"], &objects["Q"]["attributes"]);
    assert_eq!(
        *yard,
        json!({"unit_id": yard["unit_id"], "parent_id": parcel["unit_id"], "level": "parts", "name": "yard", "kind": "building",
               "volume": 455, "area": 91, "z_min": 0, "z_max": 5, "official_volume": 455.25, "address": "Rue de l'Été"})
    );

    let family = |line: &str| {
        let feature: Value = serde_json::from_str(line).unwrap();
        format!("{} {}", feature["id"], feature["CityObjects"].as_object().unwrap().len())
    };
    assert_eq!(
        Vec::from_iter(lines.lines().map(family)),
        [
            "null 0",
            r#""<b>\"&'" 1"#,
            r#""parts:B" 3"#,
            r#""two" 1"#,
            r#""vault" 1"#,
            r#""P" 1"#,
            r#""yard" 1"#,
            r#""Q" 1"#,
            r#""zero" 1"#
        ]
    );
    assert_eq!(
        json!([objects["parts:B"]["children"], objects["P"]["children"]]),
        json!([["1", "flats:B"], null])
    );
}

#[test]
fn out_and_in_again_gives_the_same_units() {
    let mut db = Db::with_scene();
    db.run(include_str!("../bodies.sql"));
    db.run("INSERT INTO bodies VALUES (1, 'S', spike(85002, 447002, 3)); SELECT eabnof.add_solids('t', 'bodies', unit => 'unit')");
    for text in db.valid_cityjson("'t'") {
        db.assert_round_trip(&text, 1e-9);
    }
}

#[test]
fn a_unit_without_its_parent_is_no_building_unit() {
    let [text, _] = Db::with_scene().valid_cityjson("'t', 'flats'");
    let flat = &serde_json::from_str::<Value>(&text).unwrap()["CityObjects"]["B"];
    assert!(
        flat["type"] == "GenericCityObject"
            && flat["parents"].is_null()
            && flat["attributes"]["parent_id"].is_i64()
    );
}

#[test]
fn shells_that_touch_are_told_apart() {
    // A block of 4 by 4 by 4, less some cubes of side 1.
    let without = |name: &str, x: i32, cubes: &str| {
        format!(
            "INSERT INTO parts (unit, bottom, top, geom) SELECT '{name}', k, k + 1, box({x} + i, j, {x} + i + 1, j + 1)
             FROM generate_series(0, 3) i, generate_series(0, 3) j, generate_series(0, 3) k WHERE (i, j, k) NOT IN ({cubes});"
        )
    };
    let mut db = Db::with_parts(
        "('node', 0, 1, box(0, 0, 1, 1)), ('node', 1, 2, box(1, 1, 2, 2)), ('island', 1.4, 1.6, box(31.4, 1.4, 31.6, 1.6))",
    );
    db.run(&without("cavities", 10, "(1, 1, 1), (2, 2, 1)"));
    db.run(&without("notch", 20, "(0, 0, 1), (1, 1, 1)"));
    db.run(&without("island", 30, "(1, 1, 1)"));
    db.load(LOAD);
    let [text, _] = db.valid_cityjson("'t'");
    let document = serde_json::from_str(&text).unwrap();
    let shells = ["node", "cavities", "notch", "island"].map(|key| shell_volumes(&document, key));
    assert_eq!(
        json!(shells),
        json!([[[1.0], [1.0]], [[64.0, -1.0, -1.0]], [[63.0, -1.0]], [[64.0, -1.0], [0.008]]])
    );
    db.assert_round_trip(&text, 1e-9);
}

#[test]
fn local_coordinates_have_no_reference_system() {
    let mut db = Db::with_parts("('A', -99999999.0001, -99999990, box(99999990.0001, -4, 99999999, 0))");
    db.run("SELECT eabnof.drop_topology('t'), eabnof.create_topology('t', 0)");
    db.load(LOAD);
    let [text, _] = db.valid_cityjson("'t'");
    assert!(!text.contains("referenceSystem") && !db.export("citygml('t')").contains("srsName"));
    db.assert_round_trip(&text, 1e-9);
    db.refused("SELECT eabnof.to_kml('t')", "22023", "has local coordinates");
}
