//! What a caller has set, and how the database encodes text.

use crate::client::{Db, LOAD};

#[test]
fn a_backslash_in_our_sql_means_the_same_for_every_caller() {
    let mut db = Db::with_parts("('A', 0, 3, box(0, 0, 4, 4))");
    let export = "SELECT eabnof.to_glb('feet')";
    db.run("SET standard_conforming_strings = off; SELECT eabnof.create_topology('feet', 2263)");
    db.run("UPDATE parts SET geom = ST_SetSRID(geom, 2263)");
    db.run(&format!("SELECT {}; SELECT eabnof.track('feet', 'parts')", LOAD.replace("'t'", "'feet'")));
    db.run("SELECT eabnof.split_unit('feet', 'parts', 'A', 'LINESTRING (2 -1, 2 9)', '{X, Y}')");
    assert_eq!(db.rows("SELECT unit, ST_Area(geom) FROM parts ORDER BY 1"), ["X|8", "Y|8"]);
    assert_eq!(db.row(export), db.rival().row(export));
    assert_eq!(db.notices(), [""; 0]);
}

#[test]
fn a_source_has_the_same_name_for_every_caller() {
    let mut db = Db::with_parts("('A', 0, 3, box(0, 0, 4, 4))");
    db.run("SET quote_all_identifiers = on");
    db.load(LOAD);
    db.run("SELECT eabnof.track('t', 'parts'); UPDATE parts SET top = 4");
    assert_eq!(db.row("SELECT s.name, volume FROM t.source s, t.unit_3d"), "public.parts|64");
    // A table that is made anew is known by its name alone.
    db.run("RESET ALL; CREATE TABLE copy AS TABLE parts; DROP TABLE parts; ALTER TABLE copy RENAME TO parts");
    db.load(LOAD);
    assert_eq!(db.row("SELECT count(*) FROM t.source"), "1");
}

#[test]
fn text_that_is_not_utf8_is_refused_and_shown() {
    for encoding in ["LATIN1", "SQL_ASCII"] {
        let mut db = Db::created(&format!("TEMPLATE template0 ENCODING {encoding} LOCALE 'C'"));
        db.run(
            "CREATE EXTENSION eabnof CASCADE; SELECT eabnof.create_topology('t', 0);
             CREATE TABLE parts AS SELECT 'A' AS unit, 0 AS bottom, 3 AS top, ST_MakeEnvelope(0, 0, 4, 4) AS geom",
        );
        assert_eq!(db.load(LOAD), "1|1|6|12|8|0");
        db.run(r"UPDATE parts SET unit = E'caf\xe9'");
        let error = db.refused(&format!("SELECT {LOAD}"), "22021", r#"text "caf\xe9""#);
        assert!(error.message().contains(encoding), "{error:?}");
    }
}

#[test]
fn a_column_that_is_not_read_may_have_any_name_in_latin1() {
    let mut db = Db::created("TEMPLATE template0 ENCODING LATIN1 LOCALE 'C'");
    db.run(
        "CREATE EXTENSION eabnof CASCADE; SELECT eabnof.create_topology('t', 0);
         CREATE TABLE parts AS SELECT 'A' AS unit, 0 AS bottom, 3 AS top, ST_MakeEnvelope(0, 0, 4, 4) AS geom, 1990 AS año",
    );
    db.load(LOAD);
    db.edit("SELECT eabnof.track('t', 'parts'); UPDATE parts SET año = 1991; UPDATE parts SET top = 4");
    assert_eq!(db.unit_volumes(), ["A|64"]);
}
