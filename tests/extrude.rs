//! The arguments of `extrude`, loading again, and `unload`.

use crate::client::{Db, LOAD};

const STREET: &str =
    "('A', 0, 3, box(0, 0, 4, 4)), ('B', 0, 3, box(4, 0, 8, 4)), ('C', 0, 6, box(8, 0, 12, 4))";

#[test]
fn the_unit_defaults_to_the_key_and_then_to_the_row_number() {
    let mut db = Db::with_parts(STREET);
    db.run(
        "UPDATE parts SET id = id * 10; CREATE VIEW seen AS SELECT * FROM parts;
         CREATE TABLE pairs (LIKE parts, PRIMARY KEY (unit, id)); INSERT INTO pairs TABLE parts",
    );
    for source in ["parts", "seen", "pairs"] {
        db.load(&format!("eabnof.extrude('t', '{source}', top => 'top')"));
    }
    assert_eq!(
        db.rows("SELECT level, string_agg(name, ' ' ORDER BY name) FROM t.unit GROUP BY 1 ORDER BY 1"),
        ["pairs|(A,10) (B,20) (C,30)", "parts|10 20 30", "seen|1 2 3"]
    );
}

#[test]
fn bad_arguments_are_named() {
    let mut db = Db::with_parts(STREET);
    db.run("CREATE TABLE two AS SELECT *, geom AS other, now() FROM parts; CREATE TABLE flat AS SELECT top FROM parts");
    for (arguments, words) in [
        ("'nowhere', 'parts', top => 'top'", r#"topology "nowhere" does not exist"#),
        ("'public', 'parts', top => 'top'", r#"topology "public" does not exist"#),
        ("NULL, 'parts', top => 'top'", "topology is NULL"),
        ("'t', NULL, top => 'top'", "source is NULL"),
        ("'t', 'parts_pkey', top => 'top'", "not a table or a view"),
        ("'t', 'parts'", "give either top or height"),
        ("'t', 'parts', top => 'top', height => 'top'", "give either top or height"),
        ("'t', 'parts', top => 'TOP'", r#"no column "TOP", given as top"#),
        ("'t', 'parts', top => 'top', unit => 'geom'", "given as unit, has type geometry"),
        ("'t', 'parts', top => 'top', geom => 'unit'", "given as geom, has type text"),
        ("'t', 'parts', top => 'top', level => ' '", "level is blank"),
        ("'t', 'parts', top => 'top', on_problem => 'skip'", r#"on_problem cannot be "skip""#),
        ("'t', 'two', top => 'top'", "more than one geometry column"),
        ("'t', 'two', top => 'now', geom => 'geom'", "has type timestamp with time zone"),
        ("'t', 'flat', top => 'top'", "no geometry column"),
    ] {
        assert!(db.refused(&format!("SELECT eabnof.extrude({arguments})"), "22023", words).hint().is_some());
    }
}

#[test]
fn an_empty_source_gives_an_empty_topology() {
    let mut db = Db::with_parts("");
    assert_eq!(db.load(LOAD), "0|0|0|0|0|0");
    db.add(STREET);
    db.load(LOAD);
    db.run("TRUNCATE parts");
    assert_eq!(db.load(LOAD), "0|0|0|0|0|0");
}

#[test]
fn loading_again_writes_only_what_differs() {
    let mut db = Db::with_parts(STREET);
    let totals = db.load(LOAD);
    let versions = "SELECT id, s.xmin, s.ctid FROM t.face JOIN t._face s USING (id) WHERE ST_XMax(geom) <= 4 ORDER BY id";
    let (faces, units) = (db.rows(versions), db.rows("SELECT id, name FROM t.unit ORDER BY id"));
    assert_eq!(db.load(LOAD), totals);

    db.run("UPDATE parts SET top = 9, geom = box(8, 0, 13, 4) WHERE unit = 'C'");
    db.load(LOAD);
    assert_eq!((db.rows(versions), db.rows("SELECT id, name FROM t.unit ORDER BY id")), (faces, units));
    db.run(&format!(
        "SELECT eabnof.create_topology('fresh', 28992); SELECT {}",
        LOAD.replace("'t'", "'fresh'")
    ));
    assert_eq!(db.fingerprint("t"), db.fingerprint("fresh"));
}

#[test]
fn a_renamed_source_is_still_the_same_source() {
    let mut db = Db::with_parts(STREET);
    let totals = db.load(LOAD);
    db.run("ALTER TABLE parts RENAME TO homes");
    db.assert_sound("t");
    assert_eq!(
        db.load("eabnof.extrude('t', 'homes', unit => 'unit', top => 'top', level => 'parts')"),
        totals
    );
    assert_eq!(db.row("SELECT name FROM t.source"), "public.homes");
}

#[test]
fn two_sources_may_feed_one_unit() {
    let mut db = Db::with_parts("('A', 0, 3, box(0, 0, 4, 4))");
    db.load(LOAD);
    db.run("CREATE TEMP TABLE wings AS SELECT 'A' AS unit, 3 AS top, box(4, 0, 8, 4)");
    assert_eq!(
        db.load("eabnof.extrude('t', 'wings', unit => 'unit', top => 'top', level => 'parts')"),
        "1|1|6|12|8|0"
    );
    assert_eq!(db.row("SELECT volume FROM t.unit_3d"), "96");
}

#[test]
fn unload_takes_a_source_out_even_if_it_is_gone() {
    let mut db = Db::with_parts(STREET);
    let (totals, alone) = (db.load(LOAD), db.fingerprint("t"));
    db.run("CREATE TABLE pipes AS SELECT 1 AS h, box(-1, 1, 13, 2); SELECT eabnof.extrude('t', 'pipes', height => 'h')");
    assert_ne!(db.fingerprint("t"), alone);
    db.run("DROP TABLE pipes");
    assert_eq!((db.load("eabnof.unload('t', 'public.pipes')"), db.fingerprint("t")), (totals, alone));
    db.refused("SELECT eabnof.unload('t', 'pipes')", "22023", "not a source");
}

#[test]
fn a_key_that_two_child_tables_share_names_no_unit() {
    let mut db = Db::with_parts("('A', 0, 3, box(0, 0, 4, 4))");
    db.run(
        "CREATE TABLE north () INHERITS (parts); INSERT INTO north VALUES (2, 'B', 0, 3, box(0, 9, 4, 12))",
    );
    let load = "eabnof.extrude('t', 'parts', top => 'top')";
    assert!(db.load(load).starts_with("2|"));
    db.refused(&format!("UPDATE north SET id = 1; SELECT {load}"), "22023", "several rows with id = 1");
}
