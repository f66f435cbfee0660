//! Units that are drawn in `footprint_part`, with no source table.

use crate::client::{Db, LOAD, unique};

const VOLUMES: &str = "SELECT level, name, volume FROM t.unit_3d ORDER BY 1, 2";

fn draw(level: &str, unit: &str, x0: i32, x1: i32) -> String {
    format!(
        "INSERT INTO t.footprint_part (level, unit, top, geom) VALUES ({level}, '{unit}', 3, ST_Multi(box({x0}, 0, {x1}, 4))) RETURNING id"
    )
}

#[test]
fn drawn_parts_give_the_topology_that_a_table_does() {
    let mut db = Db::with_parts("");
    assert_eq!(db.row(&draw("'parts'", "A", 0, 4)), "1");
    assert_eq!(db.row(&draw("'parts'", "B", 4, 8)), "2");
    db.edit("UPDATE t.footprint_part SET geom = ST_Multi(box(0, 0, 5, 4)) WHERE id = 1; UPDATE t.footprint_part SET geom = ST_Multi(box(5, 0, 8, 4)) WHERE id = 2");
    assert_eq!(db.row("SELECT to_regclass('t.face_geom') IS NOT NULL"), "t");
    let mut loaded = Db::with_parts("('A', 0, 3, box(0, 0, 5, 4)), ('B', 0, 3, box(5, 0, 8, 4))");
    loaded.load(LOAD);
    assert_eq!(db.fingerprint("t"), loaded.fingerprint("t"));

    db.edit("UPDATE t.footprint_part SET level = 'it''s' WHERE id = 2");
    db.edit(&draw("NULL", "A", 0, 1));
    assert_eq!(db.rows(VOLUMES), ["drawn|A|12", "it's|B|36", "parts|A|60"]);
    db.edit("DELETE FROM t.footprint_part WHERE id < 3");
    assert_eq!(db.rows(VOLUMES), ["drawn|A|12"]);
    db.edit("TRUNCATE t.drawn_part");
    assert_eq!(db.row("SELECT count(*) FROM t.face"), "0");
    db.run("SELECT eabnof.drop_topology('t')");
}

#[test]
fn a_bad_part_is_refused_by_its_id() {
    let mut db = Db::with_parts("('A', 0, 3, box(0, 0, 4, 4))");
    db.load(LOAD);
    db.run(&draw("'parts'", "B", 4, 8));
    let before = db.contents("t");
    let error = db.refused(&draw("'parts'", "C", 3, 4), "23P01", "would overlap");
    assert!(error.detail().unwrap().contains("id = 2 of t.footprint_part (parts)"), "{error:?}");
    for change in ["top = -1", "top = NULL", "unit = NULL", "geom = NULL", "level = ''"] {
        db.refused(&format!("UPDATE t.footprint_part SET {change}"), "22023", "");
    }
    db.refused("SELECT eabnof.unload('t', 't.footprint_part (parts)')", "22023", "was drawn");
    assert_eq!(db.contents("t"), before);
}

#[test]
fn a_split_and_a_merge_write_through() {
    let mut db = Db::with_parts("");
    db.run(&draw("NULL", "A", 0, 8));
    let whole = db.rows("TABLE t.footprint_part");
    db.edit("SELECT eabnof.split_unit('t', 'drawn', 'A', 'LINESTRING (2 -1, 2 9)', '{X, Y}')");
    assert_eq!(db.rows("SELECT unit, ST_Area(geom) FROM t.footprint_part ORDER BY 1"), ["X|8", "Y|24"]);
    db.edit("SELECT eabnof.merge_units('t', 'drawn', '{X, Y}', 'A')");
    assert_eq!(db.rows("TABLE t.footprint_part"), whole);
}

#[test]
fn a_grant_on_the_view_is_all_that_it_takes() {
    let (mut db, role) = (Db::with_parts(""), unique("surveyor"));
    db.run(&format!("CREATE ROLE {role}; GRANT USAGE ON SCHEMA t TO {role}; GRANT ALL ON t.footprint_part TO {role}; SET ROLE {role}"));
    db.run(&format!("{}; UPDATE t.footprint_part SET top = 4", draw("NULL", "A", 0, 4)));
    db.run("RESET ROLE");
    assert_eq!(db.row("SELECT volume, began_by FROM t.unit_version"), format!("64|{role}"));
}

#[test]
fn no_function_of_one_who_draws_runs_as_the_owner() {
    let (mut db, role) = (Db::with_parts(""), unique("surveyor"));
    db.run(&format!(
        "CREATE ROLE {role}; GRANT USAGE ON SCHEMA t TO {role}; GRANT ALL ON t.footprint_part TO {role};
         CREATE SCHEMA AUTHORIZATION {role}; SET ROLE {role}; SET search_path = {role}, public;
         CREATE FUNCTION unnest(text[]) RETURNS SETOF text LANGUAGE plpgsql AS $$ BEGIN RAISE 'run as %', current_user; END $$"
    ));
    db.run(&format!("{}; RESET ROLE", draw("NULL", "A", 0, 4)));
    assert_eq!(db.rows(VOLUMES), ["drawn|A|48"]);
}

#[test]
fn rebuild_catches_up_with_what_was_drawn_with_triggers_off() {
    let mut db = Db::with_parts("");
    db.run(&draw("NULL", "A", 0, 4));
    db.run("SET session_replication_role = replica; UPDATE t.footprint_part SET top = 5; RESET session_replication_role");
    assert!(db.rows("SELECT message FROM eabnof.validate('t')")[0].ends_with("call eabnof.rebuild"));
    db.load("eabnof.rebuild('t')");
    assert_eq!(db.rows(VOLUMES), ["drawn|A|80"]);
}
