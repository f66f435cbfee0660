//! `from_cityjson`, on what other programs write.

use crate::client::Db;

const SAMPLE: &str = include_str!("sample.city.json");

fn call(document: &str) -> String {
    format!("eabnof.from_cityjson($json${document}$json$)")
}

fn read(db: &mut Db, document: &str) -> Vec<String> {
    db.rows(&format!(
        "SELECT name, type, lod, attributes, parent, geometry_type, ST_AsEWKT(geom) FROM {}",
        call(document)
    ))
}

#[track_caller]
fn changed(from: &str, to: &str) -> String {
    assert!(SAMPLE.contains(from));
    SAMPLE.replacen(from, to, 1)
}

#[test]
fn each_geometry_is_a_row_and_so_is_an_object_with_none() {
    let mut db = Db::new();
    let shown = "CASE WHEN geometry_type ~ 'Solid' THEN GeometryType(geom) || ' ' || eabnof.volume(geom) ELSE ST_AsEWKT(geom) END";
    assert_eq!(
        db.rows(&format!("SELECT name, type, lod, attributes, parent, {shown} FROM {}", call(SAMPLE))),
        [
            r#"house|Building||{"id": 12345678901234567890123, "street": "Rue de l'Été"}||"#,
            "wing|BuildingPart|0|{}|house|SRID=7415;MULTIPOLYGON(((85000.1 447000.2 0.3,85003.1 447000.2 0.3,85000.1 447002.2 0.3,85000.1 447000.2 0.3)))",
            "wing|BuildingPart|2.2|{}|house|POLYHEDRALSURFACE 1",
            "pair|GenericCityObject|1|{}||POLYHEDRALSURFACE 3",
            "road|Road|0|{}||SRID=7415;MULTILINESTRING((85000.1 447000.2 0.3,85003.1 447000.2 0.3))",
            "lamp|CityFurniture|0|{}||SRID=7415;MULTIPOINT(85000.1 447000.2 1.3)",
            "tree|SolitaryVegetationObject|3|{}||SRID=7415;MULTIPOLYGON(((85000.1 447000.2 5.3,85000.1 447002.2 5.3,84999.1 447000.2 6.3,85000.1 447000.2 5.3)))",
        ]
    );
    assert_eq!(db.rows("SELECT * FROM eabnof.from_cityjson(NULL)"), [""; 0]);
}

#[test]
fn a_compound_system_loads_into_its_plan_system_unmoved() {
    let mut db = Db::with_parts("");
    db.run(&format!("CREATE TABLE read AS SELECT * FROM {} WHERE name = 'pair'", call(SAMPLE)));
    db.load("eabnof.add_solids('t', 'read', unit => 'name')");
    assert_eq!(
        db.row("SELECT volume, Box3D(geom) FROM t.unit_3d"),
        "3|BOX3D(85000.1 447000.2 -1.7,85003.1 447002.2 1.3)"
    );
}

#[test]
fn other_spellings_give_the_same_rows() {
    let mut db = Db::new();
    let (rows, url) = (read(&mut db, SAMPLE), "https://www.opengis.net/def/crs/EPSG/0/7415");
    for document in [
        format!("\u{feff}{}", SAMPLE.replace('\n', "\r\n")),
        changed(r#""2.0""#, r#""1.1""#),
        changed(r#""2.0""#, r#""1.0.3""#).replace(r#""lod": "2.2""#, r#""lod": 2.2"#),
        changed(url, "urn:ogc:def:crs:EPSG::7415"),
        changed(url, "epsg:7415"),
        changed("[[[0, 1, 2]]]", "[[[0, 1, 2, 0], []], []]"),
        changed("Été", r"\u00c9t\u00e9"),
    ] {
        assert_eq!(read(&mut db, &document), rows, "{document}");
    }
    let srids =
        |arguments: &str| format!("SELECT max(ST_SRID(geom)) FROM eabnof.from_cityjson($${arguments})");
    assert_eq!(
        db.row(&srids(&format!("{}$$", changed(url, "urn:ogc:def:crs,crs:EPSG::25832,crs:EPSG::5783")))),
        "25832"
    );
    assert_eq!(db.row(&srids(&format!("{}$$", changed("referenceSystem", "title")))), "0");
    assert_eq!(db.row(&srids(&format!("{}$$, srid => 28992", changed(url, "RD New")))), "28992");
    db.refused(&srids(&format!("{SAMPLE}$$, srid => 7")), "22023", "SRID 7 is not in spatial_ref_sys");
}

#[test]
fn each_feature_takes_the_header_before_it() {
    let header =
        |members: &str| format!(r#"{{"type": "CityJSON", {members}, "CityObjects": {{}}, "vertices": []}}"#);
    let feature = r#"{"type": "CityJSONFeature", "id": "a", "vertices": [[1, 2, 3.5]],
        "CityObjects": {"a": {"type": "Road", "geometry": [{"type": "MultiPoint", "lod": "0", "boundaries": [0]}]}}}"#;
    let lines = [
        &header(
            r#""version": "2.0", "transform": {"scale": [0.3, 2, 1], "translate": [0.25, 0, 10]}, "metadata": {"referenceSystem": "EPSG:2056"}"#,
        ),
        feature,
        "",
        &header(r#""version": "1.0""#),
        feature,
    ];
    let mut db = Db::new();
    let points = db.rows(&format!("SELECT ST_AsEWKT(geom) FROM {}", call(&lines.join("\r\n"))));
    assert_eq!(points, ["SRID=2056;MULTIPOINT(0.55 4 13.5)", "MULTIPOINT(1 2 3.5)"]);
    db.refused(&format!("SELECT {}", call(feature)), "22023", "no CityJSON object comes before it");
    db.refused(
        &format!("SELECT {}", call(&format!("{}\n{{\"type\": }}", lines.join("\n")))),
        "22023",
        "at line 8, column 10",
    );
}

#[test]
fn a_fault_is_named_with_its_object_or_its_line() {
    let mut db = Db::new();
    let deep = format!("{}{}", "[".repeat(100_000), "]".repeat(100_000));
    for (document, words) in [
        (changed("[[1, 2, 3]]]]}", "[[1, 2, 5]]]]}"), r#""wing" cannot be read: there is no vertex 5"#),
        (
            changed("[[0, 1]]", "[[0, -1]]"),
            r#""road" cannot be read: its boundaries are not those of a MultiLineString"#,
        ),
        (changed("[3]", "[[3]]"), r#""lamp" cannot be read: its boundaries"#),
        (changed("[3]", &deep), r#""lamp" cannot be read: its boundaries"#),
        (
            changed("[[[0, 1, 2]]]", "[[[], [0, 1, 2]]]"),
            r#""wing" cannot be read: a surface has holes and no outer ring"#,
        ),
        (changed("MultiPoint", "Sphere"), r#""lamp" cannot be read: its type "Sphere""#),
        (changed(r#""type": "Road","#, ""), r#""road" cannot be read: missing field `type`"#),
        (changed(r#""template": 0"#, r#""template": 1"#), r#""tree" cannot be read: there is no template 1"#),
        (changed("5, 0, 0, 0, 1]", "0, 0, 0, 5, 1]"), r#""tree" cannot be read: its transformationMatrix"#),
        (changed("5, 0, 0, 0, 1]", "5, 0, 0, 0, 2]"), r#""tree" cannot be read: its transformationMatrix"#),
        (changed("[0.001,", "[1e306,"), r#""wing" cannot be read: a coordinate overflows"#),
        (changed("Été", r"\u0000"), r#""house" cannot be read: it holds the character \u0000"#),
        (changed("Été", r"\ud800"), r#""house" cannot be read"#),
        (changed("12345678901234567890123", &deep), r#""house" cannot be read: recursion limit"#),
        (changed(r#""road""#, r#""lamp""#), r#"two city objects with the id "lamp""#),
        (changed("12345678901234567890123", "NaN"), "at line 7, column"),
        (changed("[0, 0, -2000]", "[0, 0]"), "at line 31, column"),
        (changed("[0.001,", "[0,"), "a scale of 0"),
        (changed("transform", "other"), "has no transform"),
        (changed(r#""2.0""#, r#""3.0""#), r#"has version "3.0""#),
        (changed("/7415", "/123456789"), "is not in spatial_ref_sys"),
        (changed(r#""CityJSON""#, r#""FeatureCollection""#), r#"is of type "FeatureCollection""#),
        (SAMPLE[..700].into(), "EOF while parsing"),
        (format!("{SAMPLE} more"), "is not CityJSON"),
        ("<CityModel/>".into(), "at line 1, column 1"),
        (" ".into(), "is empty"),
    ] {
        db.refused(&format!("SELECT {}", call(&document)), "22023", words);
    }
    db.run("SET eabnof.exchange_limit = '1kB'");
    db.refused(
        &format!("SELECT {}", call(SAMPLE)),
        "54000",
        r#"city object "pair" needs more than the 1 kB"#,
    );
}

#[test]
fn a_ring_of_two_points_is_left_for_the_load_to_judge() {
    let mut db = Db::with_parts("");
    let document = changed("[[1, 2, 3]]]]}", "[[1, 2]]]]}");
    db.run(&format!(
        "CREATE TABLE read AS SELECT * FROM {} WHERE name = 'wing' AND lod = '2.2'",
        call(&document)
    ));
    db.load("eabnof.add_solids('t', 'read', unit => 'name', on_problem => 'report')");
    assert_eq!(db.rows("SELECT unit FROM t.problem"), ["wing"]);
}

#[test]
fn a_member_inside_another_is_no_cavity() {
    // Four cubes with one centre. Each has its faces outward, or inward if its number is negative.
    let vertices = Vec::from_iter([4, 3, 2, 1].into_iter().flat_map(|half: i32| {
        (0..8).map(move |i| [1, 2, 4].map(|bit| if i & bit == 0 { -half } else { half }))
    }));
    let shell = |cube: &i32| {
        [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]].map(
            |[a, b, c, d]| {
                [if *cube > 0 { [a, b, c, d] } else { [d, c, b, a] }.map(|i| i + 8 * (cube.abs() - 1))]
            },
        )
    };
    for (solids, rows, volume) in [
        (&[&[1][..], &[3]][..], "2", "512"),
        (&[&[-3], &[-1]], "2", "512"),
        (&[&[1], &[2], &[3]], "3", "512"),
        (&[&[1], &[2, -3]], "2", "512"),
        (&[&[1, -3], &[2]], "2", "512"),
        (&[&[1, -2], &[3]], "1", "360"),
        (&[&[1, -2], &[3], &[4]], "2", "360"),
    ] {
        let boundaries = Vec::from_iter(solids.iter().map(|cubes| Vec::from_iter(cubes.iter().map(shell))));
        let document = serde_json::json!({
            "type": "CityJSON", "version": "2.0", "transform": {"scale": [1, 1, 1], "translate": [85000, 447000, 0]},
            "CityObjects": {"A": {"type": "OtherConstruction", "geometry": [{"type": "MultiSolid", "lod": "1", "boundaries": boundaries}]}},
            "vertices": vertices,
        });
        let mut db = Db::with_parts("");
        db.run(&format!("CREATE TABLE objects AS SELECT * FROM eabnof.from_cityjson('{document}')"));
        db.load("eabnof.add_solids('t', 'objects', unit => 'name')");
        let found = db.row("SELECT (SELECT count(*) FROM objects), volume FROM t.unit_3d");
        assert_eq!(found, format!("{rows}|{volume}"), "{solids:?}");
    }
}
