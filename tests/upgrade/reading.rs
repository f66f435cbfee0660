//! A topology of an older format is read as it is.

use super::{RELEASES, UPGRADE, assert_same};
use crate::client::Db;

const OF_ALL_FORMATS: [&str; 11] = [
    "SELECT * FROM eabnof.locate('t', 'POINT Z (1 1 1)')",
    "SELECT * FROM eabnof.section('t', 1.5)",
    "SELECT eabnof.to_cityjson('t')",
    "SELECT eabnof.to_cityjsonseq('t', 'parts')",
    "SELECT eabnof.to_citygml('t', within => ST_MakeEnvelope(0, 0, 5, 5, 28992))",
    "SELECT eabnof.to_kml('t')",
    "SELECT eabnof.to_obj('t')",
    "SELECT eabnof.to_glb('t')",
    "SELECT eabnof.to_poly('t', 'parts')",
    "SELECT * FROM eabnof.border_overlaps('{t, u}')",
    "SELECT * FROM eabnof.validate('t')",
];

const OF_FORMAT_3: [&str; 5] = [
    "SELECT * FROM eabnof.units_at('t', now())",
    "SELECT * FROM eabnof.rights_at('t', now())",
    "SELECT * FROM eabnof.locate('t', 'POINT Z (1 1 1)', at => now())",
    "SELECT * FROM eabnof.surface_stats('t')",
    "SELECT * FROM eabnof.surface_at('t', 'POINT (3 3)')",
];

#[test]
fn a_plain_reader_gets_the_same_answers_before_and_after_the_migration() {
    for (release, format) in [("0.1.0", "1"), ("0.1.0", "2"), ("0.2.0", "3"), ("0.3.0", "3")] {
        let (mut db, owner) = Db::restored(release);
        if format == "2" {
            db.run(&format!("SET ROLE {owner}"));
            db.add_format_2();
            db.run("RESET ROLE");
        }
        let reader = db.granted("SELECT");
        db.run(&format!(
            "SELECT eabnof.create_topology('u', 28992); CREATE TABLE sheds AS SELECT 2 AS h, ST_MakeEnvelope(-1, 1, 1, 2, 28992) AS geom;
             SELECT eabnof.extrude('u', 'sheds', height => 'h', level => 'parts');
             GRANT USAGE ON SCHEMA u TO {reader}; GRANT SELECT ON ALL TABLES IN SCHEMA u TO {reader}"
        ));
        let answers = |db: &mut Db| {
            db.run(&format!("BEGIN READ ONLY; SET LOCAL ROLE {reader}"));
            let questions = OF_ALL_FORMATS.iter().chain(OF_FORMAT_3.iter().filter(|_| format == "3"));
            let answers = Vec::from_iter(questions.flat_map(|question| {
                let rows = db.rows(question);
                assert_eq!(rows.is_empty(), question.contains("validate"), "{question}: {rows:?}");
                rows
            }));
            db.run("COMMIT");
            answers
        };
        let before = answers(&mut db);
        assert_eq!(db.format(), format);
        if format != "3" {
            db.refused("SELECT eabnof.units_at('t', now())", "55000", "older format");
            db.refused("SELECT eabnof.surface_stats('t')", "22023", "has no surface");
        }
        db.run(UPGRADE);
        assert_same(answers(&mut db), before);
    }
}

#[test]
fn validate_finds_damage_and_stale_sources_in_an_older_format() {
    let first = |table: &str| format!("WHERE id = (SELECT min(id) FROM t.{table})");
    let damages = [
        ("source", "UPDATE parts SET top = 7 WHERE unit = 'A'".into()),
        ("node", format!("DELETE FROM t.node {}", first("node"))),
        ("edge", format!("UPDATE t.edge SET end_node = start_node {}", first("edge"))),
        ("face", format!("DELETE FROM t.face {}", first("face"))),
        ("face", "UPDATE t.face SET area = area + 0.001".into()),
        ("face", "UPDATE t.face SET ring_sizes = '{1}'".into()),
        ("face", format!("UPDATE t.face SET geom = ST_Translate(geom, 0.0001, 0) {}", first("face"))),
        ("volume", "UPDATE t.volume SET volume = volume + 0.001".into()),
        ("volume", "UPDATE t.volume SET geom = ST_Translate(geom, 0.0001, 0)".into()),
        ("shell", format!("UPDATE t.shell SET faces = faces[2:] {}", first("shell"))),
        ("shell", format!("UPDATE t.shell SET number = 5 {}", first("shell"))),
        ("footprint_face", "UPDATE t.footprint_face SET intervals = '[]'".into()),
        (
            "footprint_point",
            r#"UPDATE t.footprint_point SET intervals = jsonb_set(intervals, '{0, top}', '77')"#.into(),
        ),
        ("unit_shape", "UPDATE t.unit_shape SET z_max = 99".into()),
        ("unit_shape", "UPDATE t.unit_shape SET area = area + 0.01".into()),
        ("unit_shape", "UPDATE t.unit_shape SET outline = ST_Translate(outline, 0.01, 0)".into()),
        ("unit_shape", "UPDATE t.unit_shape SET solid = ST_Translate(solid, 0.01, 0)".into()),
        ("adjacency", "DELETE FROM t.adjacency".into()),
        ("problem", "DELETE FROM t.problem".into()),
        ("problem", "UPDATE t.problem SET volume = 1".into()),
    ];
    for release in RELEASES {
        let (mut db, _) = Db::restored(release);
        for (kind, damage) in &damages {
            db.run(&format!("BEGIN; SET LOCAL session_replication_role = replica; {damage}"));
            let kinds = db.rows("SELECT DISTINCT kind FROM eabnof.validate('t')");
            assert!(kinds.contains(&kind.to_string()), "{release}: {damage} gives {kinds:?}");
            db.run("RESET session_replication_role");
            if *kind != "source" {
                db.load("eabnof.rebuild('t')");
            }
            db.run("ROLLBACK");
        }
    }
}

#[test]
fn validate_allows_for_older_rounding_near_a_body_and_for_no_damage_there() {
    // One corner of the cellar, in each row that has it.
    let moved = |table: &str, column: &str| {
        format!(
            "UPDATE t.{table} SET {column} = replace(ST_AsEWKT({column}), '5 8 -2', '5.0001 8 -2')::geometry;"
        )
    };
    let shapes =
        [("node", "geom"), ("edge", "geom"), ("face", "geom"), ("volume", "geom"), ("unit_shape", "geom")];
    let (mut db, _) = Db::restored("0.3.0");
    db.run("SET session_replication_role = replica");
    let others = moved("unit_shape", "solid") + &moved("unit_version", "geom");
    db.edit(&(shapes.map(|(table, column)| moved(table, column)).concat() + &others));
    assert_eq!(db.row("SELECT count(*) FROM t.node WHERE ST_X(geom) = 5.0001"), "1");

    let near = "WHERE geom && ST_Point(5.0001, 8, 28992) AND ST_ZMax(geom) = -2";
    let cellar = "(SELECT id FROM t.unit WHERE name = 'V')";
    for damage in [
        format!("DELETE FROM t.node {near}"),
        format!("DELETE FROM t.edge {near}"),
        format!("DELETE FROM t.face {near}"),
        format!("DELETE FROM t.volume {near}"),
        format!("UPDATE t.face SET geom = ST_Translate(geom, 0, 0, 0.0001) {near}"),
        format!("UPDATE t.face SET front_volume = back_volume, back_volume = front_volume {near}"),
        format!("UPDATE t.volume SET volume = volume + 0.1 {near}"),
        format!("UPDATE t.volume SET geom = ST_Translate(geom, 0, 0, 0.0001) {near}"),
        format!("UPDATE t.unit_shape SET outline = ST_Translate(outline, 0.01, 0) WHERE unit_id = {cellar}"),
        format!("DELETE FROM t.unit_volume WHERE unit_id = {cellar}"),
        "INSERT INTO t.node (geom) VALUES ('SRID=28992;POINT Z (2 9 -3)')".into(),
    ] {
        db.run(&format!("BEGIN; {damage}"));
        assert_ne!(db.row("SELECT count(*) FROM eabnof.validate('t')"), "0", "{damage}");
        db.run("ROLLBACK");
    }
    db.edit(&format!("RESET session_replication_role; {UPGRADE}"));
    assert!(db.notices().iter().any(|notice| notice.ends_with("get a new version: 1")));
}
