//! Renames, drops and partitions.

use super::TERRACE;
use crate::client::Db;

#[test]
fn renames_keep_working() {
    let mut db = Db::terrace();
    db.track("report");
    db.add("('N', 0, 3, box(0, 7, 4, 9)), ('O', 0, NULL, box(0, 20, 4, 24))");
    db.edit(
        r#"ALTER TABLE parts RENAME bottom TO x; ALTER TABLE parts RENAME top TO bottom; ALTER TABLE parts RENAME x TO top;
           ALTER TABLE parts RENAME id TO "I d"; ALTER TABLE parts RENAME TO "Flats 2024";
           CREATE SCHEMA a; ALTER TABLE "Flats 2024" SET SCHEMA a; ALTER SCHEMA a RENAME TO "B b""#,
    );
    assert_eq!(db.row("SELECT DISTINCT source FROM t.problem"), r#""B b"."Flats 2024""#);
    db.run(r#"ALTER SCHEMA t RENAME TO u; UPDATE "B b"."Flats 2024" SET bottom = 9 WHERE "I d" = 3; ALTER SCHEMA u RENAME TO t"#);
    db.assert_sound("t");
    assert_eq!((db.volume("H2"), db.notices()), ("288".into(), vec![]));
}

#[test]
fn a_mapped_column_is_dropped_only_with_its_tracking() {
    let mut db = Db::terrace();
    for column in ["id", "unit", "top", "geom"] {
        db.refused(&format!("ALTER TABLE parts DROP {column}"), "2BP01", "other objects depend on it");
    }
    db.refused("ALTER TABLE parts ALTER top TYPE int USING top * 2", "0A000", "used in a trigger");
    db.edit("ALTER TABLE parts DROP CONSTRAINT parts_pkey; INSERT INTO parts VALUES (1, 'N', 6, 7, box(0, 0, 4, 8))");
    db.run("ALTER TABLE parts DROP top CASCADE; DELETE FROM parts");
    assert_eq!((db.triggers(), db.volume("N")), ("0".into(), "32".into()));
}

#[test]
fn either_side_can_be_dropped() {
    let mut db = Db::terrace();
    db.edit("BEGIN; DROP TABLE parts");
    assert_eq!(db.volume("H0"), "192");
    db.run("ROLLBACK; DROP SCHEMA t CASCADE; DELETE FROM parts");
    assert_eq!(db.triggers(), "0");
}

#[test]
fn a_tracked_table_takes_no_parent_and_no_child() {
    let mut db = Db::terrace();
    db.run("CREATE TABLE whole (LIKE parts) PARTITION BY RANGE (id); CREATE TABLE base (id int)");
    db.refused("ALTER TABLE whole ATTACH PARTITION parts DEFAULT", "22023", "it is a partition");
    db.refused("CREATE TABLE child () INHERITS (parts)", "22023", "inheritance");
    db.refused("ALTER TABLE parts INHERIT base", "22023", "inheritance");
}

#[test]
fn partitions_are_followed_as_they_come_and_go() {
    let mut db = Db::with_parts("");
    db.run(&format!(
        "DROP TABLE parts;
         CREATE TABLE parts (id serial PRIMARY KEY, unit text, bottom float8, top float8, geom geometry) PARTITION BY RANGE (id);
         CREATE TABLE low PARTITION OF parts FOR VALUES FROM (0) TO (10);
         CREATE TABLE high PARTITION OF parts FOR VALUES FROM (10) TO (50) PARTITION BY RANGE (id);
         CREATE TABLE teens PARTITION OF high FOR VALUES FROM (10) TO (30); {TERRACE};
         CREATE TABLE loose (geom geometry, top float8, bottom float8, unit text, id int NOT NULL);
         INSERT INTO loose VALUES (box(0, 7, 4, 9), 1, 0, 'L', 60)"
    ));
    db.track("error");
    let attach = "ALTER TABLE parts ATTACH PARTITION loose FOR VALUES FROM (50) TO (70)";
    db.refused(attach, "23P01", "\"L\" would overlap");
    for (sql, total) in [
        ("UPDATE parts SET id = id + 20, top = 5 WHERE id < 4", 3744),
        ("MERGE INTO parts USING (VALUES (21)) v (n) ON id = n WHEN MATCHED THEN UPDATE SET id = 1, top = 6", 3776),
        (
            "MERGE INTO parts USING (VALUES (1), (4), (99)) v (n) ON id = n WHEN MATCHED AND n = 99 THEN DELETE
             WHEN MATCHED THEN UPDATE SET id = CASE n WHEN 1 THEN 21 ELSE n END, top = CASE n WHEN 1 THEN 5 ELSE top END",
            3744,
        ),
        ("UPDATE teens SET top = 5 WHERE id = 15", 3712),
        (
            "CREATE TABLE late PARTITION OF high DEFAULT; INSERT INTO late VALUES (40, 'N', 0, 1, box(0, 20, 1, 21))",
            3713,
        ),
        (&format!("UPDATE loose SET geom = box(0, 8, 4, 9); {attach}"), 3717),
        ("UPDATE loose SET top = 2", 3721),
        ("UPDATE parts SET top = 3 WHERE id = 60", 3725),
        ("ALTER TABLE parts DETACH PARTITION loose; UPDATE loose SET top = 4", 3713),
        (attach, 3729),
        ("ALTER TABLE parts DETACH PARTITION loose CONCURRENTLY", 3713),
        ("TRUNCATE late", 3712),
        ("DROP TABLE low", 2560),
        ("ALTER TABLE parts DETACH PARTITION high", 0),
    ] {
        db.edit(sql);
        assert_eq!(db.value::<i32>("SELECT coalesce(sum(volume), 0)::int FROM t.unit_3d"), total, "{sql}");
    }
    assert_eq!(db.triggers(), "6");
    db.run("ALTER TABLE parts ATTACH PARTITION high DEFAULT; SELECT eabnof.untrack('t', 'parts')");
    assert_eq!(db.triggers(), "0");
}

#[test]
fn a_table_may_take_the_name_of_a_source_that_is_gone() {
    let mut db = Db::terrace();
    db.run("CREATE TABLE sheds AS SELECT 2 AS h, box(0, 8, 6, 10); SELECT eabnof.extrude('t', 'sheds', height => 'h')");
    db.edit("DROP TABLE sheds; ALTER TABLE parts RENAME TO sheds; UPDATE sheds SET top = 3 WHERE id = 1");
    assert_eq!([db.volume("1"), db.volume("H0")], ["24", "96"]);
}

#[test]
fn a_topology_outlives_the_extension() {
    let mut db = Db::terrace();
    db.edit("DROP EXTENSION eabnof CASCADE; DELETE FROM parts WHERE id = 9; CREATE EXTENSION eabnof; SELECT eabnof.track('t', 'parts')");
    db.refused("UPDATE parts SET geom = box(0, 0, 5, 8) WHERE id = 1", "23P01", "would overlap");
}
