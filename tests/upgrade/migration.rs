//! The first write brings a topology to the newest format, and changes nothing that a user sees.

use super::{EDITS, RELEASES, UPGRADE, assert_same};
use crate::add_solids::SOLIDS;
use crate::client::{Db, REPORT, unique};

#[test]
fn every_public_relation_keeps_its_rows_and_the_schema_equals_a_new_one() {
    for release in RELEASES {
        let (mut db, owner) = Db::restored(release);
        db.run(&format!("SET ROLE {owner}"));
        let relations = db.public_relations();
        let before = db.public_contents(&relations);
        let sequences =
            "SELECT ltrim(sequencename, '_'), last_value FROM pg_sequences WHERE schemaname = 't' ORDER BY 1";
        let counts = db.rows(sequences);
        db.edit(UPGRADE);
        assert_eq!(db.format(), "4");
        assert!(db.notices().iter().any(|notice| notice.contains("to format 4")));
        assert_same(db.public_contents(&relations), before);
        let after = db.rows(sequences);
        assert!(counts.iter().all(|count| after.contains(count)), "{counts:?}\n{after:?}");

        let mut fresh = Db::new();
        fresh.make_like_the_dump(&owner);
        if release != "0.1.0" {
            fresh.run(
                "RESET ROLE; CREATE TABLE spots AS SELECT ST_PointZ(x, x * x, 0, 28992) AS geom FROM generate_series(1, 3) x;
                 SELECT eabnof.create_surface('t', 'spots')",
            );
        }
        assert_same(db.schema_dump("--schema t").lines(), fresh.schema_dump("--schema t").lines());
        db.edit(UPGRADE);
        assert_eq!(db.notices(), [""; 0]);
    }
}

#[test]
fn any_first_write_migrates() {
    let (mut db, owner) = Db::restored("0.3.0");
    db.run(&format!("SET ROLE {owner}"));
    for write in [
        &format!("SELECT {REPORT}"),
        "SELECT eabnof.add_solids('t', 'cellars', unit => 'name')",
        "SELECT eabnof.unload('t', 'cellars')",
        "SELECT eabnof.rebuild('t')",
        "SELECT eabnof.track('t', 'cellars')",
        "SELECT eabnof.add_level('t', 'flats')",
        "UPDATE parts SET top = 5 WHERE unit = 'A'",
        "UPDATE t.footprint_part SET top = 3",
        "INSERT INTO t.footprint_part (level, unit, top, geom) VALUES ('masts', 'M', 2, ST_Multi(ST_MakeEnvelope(0, 0, 1, 1, 28992)))",
        "SELECT eabnof.split_unit('t', 'parts', 'A', 'LINESTRING (2 0, 2 4)', '{A1, A2}')",
        "SELECT eabnof.rename_unit('t', 'parts', 'A', 'Z')",
        "SELECT eabnof.surface_add_point('t', 'POINT Z (3 14 1)')",
        "INSERT INTO t.party (name) VALUES ('Buyer')",
        "UPDATE t.spatial_unit SET address = 'Mill Lane 3' WHERE name = 'B'",
        "ALTER TABLE parts RENAME TO homes",
    ] {
        // The first runs the checks of a commit at its end, and the second after each statement.
        for writes in [
            format!("{write}; SET CONSTRAINTS ALL IMMEDIATE"),
            format!("SET CONSTRAINTS ALL IMMEDIATE; {write}"),
        ] {
            if writes.starts_with("SET") && write.contains("spatial_unit") {
                continue;
            }
            db.edit(&format!("BEGIN; {writes}"));
            assert_eq!(db.format(), "4", "{write}");
            db.run("ROLLBACK");
            assert_eq!(db.format(), "3");
        }
    }
    let versions = "SELECT count(*) FROM t.unit_version";
    let before: i64 = db.value(versions);
    db.edit("UPDATE t.spatial_unit SET address = 'Mill Lane 3' WHERE name = 'B'");
    assert_eq!(db.format(), "4");
    assert_eq!(db.value::<i64>(versions), before + 1);
}

#[test]
fn the_first_load_of_solids_migrates_and_keeps_ids_owner_and_privileges() {
    let mut db = Db::installed(Some("0.1.0"));
    let owner = db.restore_from("0.1.0");
    db.run("ALTER EXTENSION eabnof UPDATE");
    db.run(include_str!("../bodies.sql"));
    let reader = db.granted("SELECT");
    let loader = db.granted("ALL");
    let units = db.rows("TABLE t.unit ORDER BY id");
    let mut clerk = db.rival();
    clerk.assert_sound("t");

    db.run(&format!("INSERT INTO bodies VALUES (1, 'S', spike(2, 2, 1)); SET ROLE {reader}"));
    db.refused(UPGRADE, "42501", "permission denied");
    db.run(&format!("SET ROLE {loader}"));
    db.refused(&format!("SELECT {SOLIDS}"), "23P01", "would overlap");
    assert_eq!(db.format(), "1");
    clerk.run("UPDATE bodies SET geom = spike(2, 2, 7)");
    db.load(SOLIDS);
    assert_eq!(db.format(), "4");
    assert_eq!(db.rows("SELECT * FROM t.unit WHERE name <> 'S' ORDER BY id"), units);
    clerk.edit(EDITS);
    clerk.refused("UPDATE parts SET top = 9 WHERE unit = 'A'", "23P01", r#""S" would overlap"#);
    db.run(&format!("SET ROLE {reader}"));
    db.assert_sound("t");
    let owners = "SELECT relowner::regrole FROM pg_class WHERE relnamespace = 't'::regnamespace
                  UNION SELECT proowner::regrole FROM pg_proc WHERE pronamespace = 't'::regnamespace";
    assert_eq!(db.rows(owners), [owner]);
}

#[test]
fn privileges_on_all_tables_come_out_as_in_a_new_topology() {
    let (mut db, owner) = Db::restored("0.3.0");
    let reader = db.granted("SELECT");
    let loader = db.granted("ALL");
    db.edit(&format!("SET ROLE {loader}; SELECT {REPORT}; SET ROLE {reader}"));

    let mut fresh = Db::new();
    fresh.make_like_the_dump(&owner);
    fresh.grant("SELECT", &reader);
    fresh.grant("ALL", &loader);
    let privileges = |db: &Db| {
        Vec::from_iter(
            db.schema_dump("--schema t").lines().filter(|it| it.starts_with("GRANT")).map(String::from),
        )
    };
    assert_same(privileges(&db), privileges(&fresh));
}

#[test]
fn format_1_gains_the_register_and_nobody_its_personal_data() {
    for call in [
        "upgrade_topology('t')",
        "add_level('t', 'flats')",
        "add_parcels('t', 'land')",
        "rename_unit('t', 'plots', 'P', 'Q')",
    ] {
        let (mut db, owner) = Db::restored("0.1.0");
        db.run("CREATE TABLE land (geom geometry)");
        let reader = db.granted("SELECT");
        let loader = db.granted("ALL");
        let units =
            db.rows("SELECT id, level, name, volume, geom FROM t.unit_3d WHERE level = 'parts' ORDER BY id");
        assert_eq!(db.rows("SELECT name FROM eabnof.locate('t', 'POINT Z (1 1 1)')"), ["A", "P"]);
        db.refused("SELECT eabnof.units_at('t', now())", "55000", "older format");

        let caller = if call.starts_with("rename") { &owner } else { &loader };
        db.run(&format!("SET ROLE {caller}; SELECT eabnof.{call}"));
        db.edit(&format!("SET ROLE {loader}; SELECT {REPORT}; SET ROLE {reader}"));
        assert_eq!(db.format(), "4");
        assert_eq!(db.rows("SELECT * FROM eabnof.units_at('t', now()) WHERE level = 'parts'"), units);
        for table in ["party", "rrr", "record_version", "party_version"] {
            db.refused(&format!("TABLE t.{table}"), "42501", "permission denied");
        }
        db.edit(&format!("SET ROLE {owner}; {EDITS}"));

        let mut fresh = Db::new();
        fresh.make_like_the_dump(&owner);
        assert_same(
            db.schema_dump("--schema t --no-acl").lines(),
            fresh.schema_dump("--schema t --no-acl").lines(),
        );
    }
}

#[test]
fn privileges_on_single_relations_and_columns_stay_as_narrow() {
    let (mut db, owner) = Db::restored("0.3.0");
    let (mapper, clerk) = (unique("mapper"), unique("clerk"));
    db.run(&format!(
        "CREATE ROLE {mapper}; CREATE ROLE {clerk}; GRANT USAGE ON SCHEMA t TO {mapper};
         GRANT SELECT (id, geom) ON t.face, t.unit_version TO {mapper}; GRANT SELECT ON t.volume TO {mapper} WITH GRANT OPTION;
         ALTER DEFAULT PRIVILEGES FOR ROLE {owner} GRANT SELECT ON TABLES TO {mapper};
         GRANT SELECT, UPDATE ON parts TO {clerk}; SET ROLE {clerk}"
    ));
    // Whoever may edit a tracked table needs no privilege on the topology.
    db.run("UPDATE parts SET top = 5 WHERE unit = 'A'");
    db.run(&format!("SET ROLE {mapper}"));
    db.run("SELECT id, geom FROM t.face; SELECT id, geom FROM t.unit_version; TABLE t.volume");
    assert_eq!(db.row("SELECT has_table_privilege('t.volume', 'SELECT WITH GRANT OPTION')"), "t");
    for hidden in [
        "area FROM t.face",
        "began_by FROM t.unit_version",
        "FROM t.shell",
        "FROM t._chunk",
        "FROM t._chunk_version",
    ] {
        db.refused(&format!("SELECT {hidden}"), "42501", "permission denied");
    }
    db.edit("RESET ROLE");
    assert_eq!(db.format(), "4");
}

#[test]
fn a_failure_half_way_changes_nothing() {
    for release in RELEASES {
        let (mut db, _) = Db::restored(release);
        // By the time that this fires, every table has been rewritten.
        db.run(
            "CREATE FUNCTION fail() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE 'the disk is full'; END $$;
             CREATE TRIGGER fail AFTER UPDATE ON t.problem EXECUTE FUNCTION fail()",
        );
        let before = db.dump();
        db.refused(UPGRADE, "P0001", "the disk is full");
        db.refused(EDITS, "P0001", "the disk is full");
        assert_same(db.dump().lines(), before.lines());
        db.assert_sound("t");
        db.edit(&format!("DROP TRIGGER fail ON t.problem; {EDITS}"));
    }
}

#[test]
fn a_statement_that_reads_the_topology_cannot_migrate_it() {
    let (mut db, _) = Db::restored("0.3.0");
    let edit = "UPDATE parts SET top = 1 + (SELECT z_max FROM t.unit_3d WHERE name = 'A') WHERE unit = 'A'";
    let error = db.refused(edit, "55000", "cannot be migrated");
    assert!(error.hint().unwrap().contains("statement of its own"), "{error:?}");
    db.edit(&format!("{UPGRADE}; {edit}"));
}

#[test]
fn a_migrated_topology_is_dumped_and_restored() {
    let (mut db, _) = Db::restored("0.3.0");
    db.edit("INSERT INTO parts VALUES (DEFAULT, 'silo', 0, 9, ST_Buffer(ST_Point(32, 12), 3, 100))");
    let mut copy = Db::created("TEMPLATE template0");
    db.shell(&format!("pg_dump | psql --no-psqlrc --set ON_ERROR_STOP=1 --dbname {}", copy.name));
    let relations = db.public_relations();
    assert_same(copy.public_contents(&relations), db.public_contents(&relations));
    copy.edit(EDITS);
}

#[test]
fn a_schema_of_any_name_is_read_and_migrated_under_any_settings() {
    let name = r#""O'Neil's $$ ""town"".face""#;
    let literal = r#"'O''Neil''s $$ "town".face'"#;
    for release in ["0.1.0", "0.3.0"] {
        let (mut db, _) = Db::restored(release);
        db.run("CREATE VIEW taxes AS SELECT id, area * 0.1234567890123456::float8 AS tax FROM t.face; CREATE INDEX ON t.face USING gist (geom)");
        let taxes = db.rows("TABLE taxes ORDER BY 1");
        let mut odd = db.rival();
        odd.run(&format!(
            "SET session_replication_role = replica; ALTER SCHEMA t RENAME TO {name}; RESET session_replication_role;
             SET search_path = ''; SET extra_float_digits = -5; SET quote_all_identifiers = on; SET standard_conforming_strings = off"
        ));
        let sound = format!("SELECT count(*) FROM eabnof.validate({literal}) WHERE kind <> 'source'");
        assert_eq!(odd.row(&sound), "0");
        odd.run(&format!("SELECT eabnof.upgrade_topology({literal})"));
        assert_eq!(odd.row(&sound), "0");
        assert_eq!(db.rows("TABLE taxes ORDER BY 1"), taxes);
    }
}
