//! Making, listing, moving and dropping topologies.

use crate::client::{Db, LOAD, unique};

const HOUSES: &str = "('A', 0, 3, box(0, 0, 4, 4)), ('B', 0, 3, box(4, 0, 8, 4))";

#[test]
fn topologies_are_listed() {
    let mut db = Db::new();
    db.run("SELECT eabnof.create_topology('city', 28992), eabnof.create_topology('Plan 1', 0, 0.01)");
    assert_eq!(db.rows("TABLE eabnof.topologies"), ["Plan 1|0|0.01|4|", "city|28992|0.001|4|metre"]);
}

#[test]
fn bad_settings_are_refused() {
    let mut db = Db::new();
    for (arguments, words) in [
        ("'t', 4326", "SRID 4326 is in degrees"),
        ("'t', 4978", "not projected"),
        ("'t', 123456", "not in spatial_ref_sys"),
        ("'t', NULL", "srid is NULL"),
        ("'t', 0, 0", "tolerance 0 is out of range"),
        ("'t', 0, 'NaN'", "tolerance NaN is out of range"),
        ("'public', 0", "already exists"),
        ("'', 0", "cannot name a topology"),
        ("repeat('x', 64), 0", "cannot name a topology"),
    ] {
        assert!(
            db.refused(&format!("SELECT eabnof.create_topology({arguments})"), "22023", words)
                .hint()
                .is_some()
        );
    }
}

#[test]
fn a_larger_tolerance_closes_a_larger_gap() {
    let mut db = Db::with_parts("('A', 0, 3, box(0, 0, 4, 4)), ('B', 0, 3.02, box(4.03, 0, 8, 4))");
    assert_eq!(db.load(LOAD), "2|2|12|24|16|0");
    db.run("SELECT eabnof.drop_topology('t'), eabnof.create_topology('t', 28992, 0.05)");
    assert_eq!(db.load(LOAD), "2|2|11|20|12|0");
}

#[test]
fn a_drop_takes_nothing_of_the_users() {
    let mut db = Db::with_parts(HOUSES);
    db.load(LOAD);
    db.refused("SELECT eabnof.drop_topology('public')", "22023", "does not exist");
    for (make, remove) in [
        ("CREATE TABLE t.notes ()", "DROP TABLE t.notes"),
        ("CREATE VIEW mine AS TABLE t.unit_3d", "DROP VIEW mine"),
    ] {
        db.run(make);
        db.refused("SELECT eabnof.drop_topology('t')", "2BP01", "other objects depend on it");
        db.run(remove);
    }
    db.run("SELECT eabnof.drop_topology('t')");
    assert_eq!(db.row("SELECT to_regnamespace('t') IS NULL, count(*) FROM parts"), "t|2");
}

#[test]
fn a_format_that_is_too_new_is_refused() {
    let mut db = Db::with_parts(HOUSES);
    db.run("UPDATE t.topology_settings SET format_version = 99");
    db.refused(&format!("SELECT {LOAD}"), "55000", "format version 99");
}

#[test]
fn a_plain_role_needs_no_search_path() {
    let mut db = Db::created("TEMPLATE template0");
    let role = unique("owner");
    db.run(&format!(
        "CREATE SCHEMA \"Post GIS\"; CREATE EXTENSION postgis SCHEMA \"Post GIS\"; CREATE EXTENSION eabnof;
         CREATE ROLE {role}; GRANT CREATE ON DATABASE {} TO {role}; GRANT USAGE ON SCHEMA \"Post GIS\" TO {role};
         SET ROLE {role}; SET search_path = ''; CREATE SCHEMA mine;
         CREATE TABLE mine.homes AS SELECT 3 AS h, \"Post GIS\".ST_MakeEnvelope(0, 0, 4, 4, 28992);
         SELECT eabnof.create_topology('t', 28992)",
        db.name
    ));
    assert_eq!(db.load("eabnof.extrude('t', 'mine.homes', height => 'h')"), "1|1|6|12|8|0");
    assert_eq!(db.load("eabnof.rebuild('t')"), "1|1|6|12|8|0");
    db.run("SELECT eabnof.drop_topology('t')");
}

#[test]
fn a_dump_of_the_schema_moves_a_topology() {
    let (mut db, mut other) = (Db::with_parts(HOUSES), Db::new());
    let totals = db.load(LOAD);
    db.shell(&format!("pg_dump --schema t | psql --no-psqlrc --set ON_ERROR_STOP=1 {}", other.name));
    assert_eq!(other.contents("t"), db.contents("t"));
    assert_eq!(other.load("eabnof.rebuild('t')"), totals);
    assert!(other.notices()[0].contains("source public.parts is gone"));
}

#[test]
fn a_large_shape_is_read_under_any_name_and_by_a_parallel_worker() {
    let mut db = Db::with_parts("('silo', 0, 9, ST_Buffer(box(0, 0, 1, 1), 30, 100))");
    let name = r"$$it's \ @topology@$$";
    db.run(&format!("SELECT eabnof.create_topology({name}, 28992)"));
    db.run(&format!("SELECT eabnof.extrude({name}, 'parts', 'unit', 'bottom', 'top')"));
    db.run(r#"ALTER SCHEMA "it's \ @topology@" RENAME TO u"#);
    db.run("SELECT set_config(name, 'on', false) FROM pg_settings WHERE name IN ('force_parallel_mode', 'debug_parallel_query')");
    for view in ["unit_3d", "unit_version"] {
        let sql = format!("SELECT ST_NumGeometries(geom) > 128 FROM u.{view}");
        assert!(db.rows(&format!("EXPLAIN {sql}"))[0].starts_with("Gather"));
        assert_eq!(db.row(&sql), "t");
    }
}
