//! What earlier releases installed and stored goes on working.

use crate::add_solids::SOLIDS;
use crate::client::{Db, REPORT, unique};

const EDITS: &str = "UPDATE parts SET top = 4 WHERE unit = 'A'; INSERT INTO parts VALUES (DEFAULT, 'E', 0, 3, ST_MakeEnvelope(30, 0, 34, 4))";

impl Db {
    /// With the extension at that version, or else at the newest.
    fn installed(version: &str) -> Db {
        let mut db = Db::created("TEMPLATE template0");
        db.run(&format!("CREATE EXTENSION eabnof {version} CASCADE"));
        db
    }

    /// Takes in the dump that 0.1.0 wrote, as a plain role that then owns it all.
    fn restore(&mut self) -> String {
        self.restore_from("0.1.0")
    }

    fn restore_from(&mut self, release: &str) -> String {
        let owner = unique("owner");
        self.run(&format!(
            "CREATE ROLE {owner}; GRANT CREATE ON DATABASE {} TO {owner}; GRANT CREATE ON SCHEMA public TO {owner}",
            self.name
        ));
        self.shell(&format!(
            "grep -Ev '^(CREATE SCHEMA eabnof|COMMENT ON EXTENSION)' tests/releases/{release}/dump.sql | sed '/^COPY public.spatial_ref_sys/,+1d' |
             PGOPTIONS='-c role={owner}' psql --no-psqlrc --set ON_ERROR_STOP=1"
        ));
        owner
    }

    /// A new role with these rights on the topology, as far as it has tables now.
    fn granted(&mut self, rights: &str) -> String {
        let role = unique("role");
        self.run(&format!(
            "CREATE ROLE {role}; GRANT USAGE ON SCHEMA t TO {role}; GRANT SELECT ON ALL TABLES IN SCHEMA public TO {role};
             GRANT {rights} ON ALL TABLES IN SCHEMA t TO {role}; GRANT {rights} ON ALL SEQUENCES IN SCHEMA t TO {role}"
        ));
        role
    }

    /// A new topology `t` of this owner's, which tracks a table.
    fn make_like_the_dump(&mut self, owner: &str) {
        self.run(&format!(
            "CREATE TABLE parts (id serial PRIMARY KEY, unit text, bottom float8, top float8, geom geometry);
             ALTER TABLE parts OWNER TO {owner}; GRANT CREATE ON DATABASE {} TO {owner}; SET ROLE {owner};
             SELECT eabnof.create_topology('t', 28992); SELECT {REPORT}; SELECT eabnof.track('t', 'parts')",
            self.name
        ));
    }

    fn format(&mut self) -> String {
        self.row("SELECT format_version FROM eabnof.topologies WHERE name = 't'")
    }

    fn schema_dump(&self, options: &str) -> String {
        self.shell(&format!(r"pg_dump --schema-only {options} | grep -Ev '^\\(un)?restrict'"))
    }
}

#[test]
fn an_upgraded_install_equals_a_fresh_one() {
    let dumps = ["", "VERSION '0.1.0'", "VERSION '0.2.0'"].map(|version| {
        let mut db = Db::installed(version);
        db.run("ALTER EXTENSION eabnof UPDATE");
        assert_eq!(db.row("SELECT extversion FROM pg_extension WHERE extname = 'eabnof'"), env!("CARGO_PKG_VERSION"));
        // This spells out each member of the extension. The ids are those of one database.
        db.shell(r"pg_dump --schema-only --binary-upgrade --schema eabnof --extension eabnof | grep -Ev '^\\(un)?restrict|binary_upgrade_set_next|relfrozenxid|^WHERE oid = .[0-9]+.;$'")
    });
    let [fresh, upgraded @ ..] = &dumps;
    assert!(fresh.contains("CREATE FUNCTION eabnof.add_solids"));
    for upgraded in upgraded {
        let missing = Vec::from_iter(fresh.lines().filter(|line| !upgraded.contains(line)).take(5));
        assert!(upgraded == fresh, "sql/upgrades does not give what a fresh install does: {missing:#?}");
    }
}

#[test]
fn format_1_serves_every_old_call_with_or_without_the_update() {
    for version in ["VERSION '0.1.0'", ""] {
        let mut db = Db::installed(version);
        let owner = db.restore();
        let reader = db.granted("SELECT");
        db.run(&format!("BEGIN READ ONLY; SET LOCAL ROLE {reader}"));
        db.assert_sound("t");
        assert_eq!(db.unit_volumes(), ["A|48", "B|96", "C|96", "P|420"]);
        assert_eq!(db.rows("SELECT kind, unit FROM t.problem ORDER BY 1"), ["bad_height|D", "overlap|C"]);

        db.run(&format!("COMMIT; SET ROLE {owner}"));
        let shapes = db.rows("SELECT unit_id, digest, xmin FROM t.unit_shape ORDER BY 1");
        db.load("eabnof.rebuild('t')");
        assert_eq!(db.rows("SELECT unit_id, digest, xmin FROM t.unit_shape ORDER BY 1"), shapes);
        let former = db.row("SELECT id FROM t.former_unit");
        db.run(EDITS);
        db.assert_sound("t");
        assert_eq!(db.row("SELECT id FROM t.unit WHERE name = 'E'"), former);
        db.refused(
            "UPDATE parts SET geom = ST_Translate(geom, 1, 0) WHERE unit = 'A'",
            "23P01",
            "would overlap",
        );
        db.load(REPORT);
        db.run("ALTER TABLE parts RENAME TO homes; SELECT eabnof.untrack('t', 'homes'), eabnof.track('t', 'homes')");
        db.load("eabnof.unload('t', 'plots')");
        assert_eq!(db.format(), "1");
        // In format 1, this name is free.
        db.run("CREATE TABLE t.input_body ()");
        db.refused("SELECT eabnof.drop_topology('t')", "2BP01", "other objects depend on it");
        db.run("DROP TABLE t.input_body; SELECT eabnof.drop_topology('t')");
    }
}

#[test]
fn the_first_load_of_solids_migrates_and_keeps_ids_owner_and_grants() {
    let mut db = Db::installed("VERSION '0.1.0'");
    let owner = db.restore();
    db.run("ALTER EXTENSION eabnof UPDATE");
    db.run(include_str!("bodies.sql"));
    let (reader, loader, units) =
        (db.granted("SELECT"), db.granted("ALL"), db.rows("TABLE t.unit ORDER BY id"));
    let mut clerk = db.rival();
    clerk.run("UPDATE parts SET top = 5 WHERE unit = 'A'");

    db.run(&format!("INSERT INTO bodies VALUES (1, 'S', spike(2, 2, 3)); SET ROLE {loader}"));
    db.refused(&format!("SELECT {SOLIDS}"), "23P01", "would overlap");
    assert_eq!(db.format(), "1");
    clerk.run("UPDATE bodies SET geom = spike(2, 2, 7)");
    db.load(SOLIDS);
    assert_eq!(db.format(), "2");
    assert_eq!(db.rows("SELECT * FROM t.unit WHERE name <> 'S' ORDER BY id"), units);
    clerk.run(EDITS);
    clerk.refused("UPDATE parts SET top = 9 WHERE unit = 'A'", "23P01", r#""S" would overlap"#);
    db.run(&format!("SET ROLE {reader}"));
    db.assert_sound("t");

    // Without the update, the extension makes format 2.
    let mut fresh = Db::installed("VERSION '0.1.0'");
    fresh.make_like_the_dump(&owner);
    fresh.run(&format!(
        "GRANT USAGE ON SCHEMA t TO {reader}, {loader};
         GRANT SELECT ON ALL TABLES IN SCHEMA t TO {reader}; GRANT SELECT ON ALL SEQUENCES IN SCHEMA t TO {reader};
         GRANT ALL ON ALL TABLES IN SCHEMA t TO {loader}; GRANT ALL ON ALL SEQUENCES IN SCHEMA t TO {loader}"
    ));
    // To replace these would have made the reader above wait.
    let migrated = db.schema_dump("--schema t");
    assert_eq!(migrated.matches("USING spgist").count(), 3);
    assert_eq!(migrated.replace("USING spgist", "USING gist"), fresh.schema_dump("--schema t"));
}

#[test]
fn the_register_comes_with_its_first_use_and_changes_no_unit() {
    for call in [
        "upgrade_topology('t')",
        "add_level('t', 'flats')",
        "add_parcels('t', 'land')",
        "rename_unit('t', 'plots', 'P', 'Q')",
    ] {
        let mut db = Db::installed("VERSION '0.1.0'");
        let owner = db.restore();
        db.run("ALTER EXTENSION eabnof UPDATE; CREATE TABLE land (geom geometry)");
        let (reader, loader) = (db.granted("SELECT"), db.granted("ALL"));
        let units =
            db.rows("SELECT id, level, name, volume, geom FROM t.unit_3d WHERE level = 'parts' ORDER BY id");
        assert_eq!(db.rows("SELECT name FROM eabnof.locate('t', 'POINT Z (1 1 1)')"), ["A", "P"]);
        db.refused("SELECT eabnof.units_at('t', now())", "55000", "older format");

        db.run(&format!(
            "SET ROLE {}; SELECT eabnof.{call}",
            if call.starts_with("rename") { &owner } else { &loader }
        ));
        db.edit(&format!("SET ROLE {loader}; SELECT {REPORT}; SET ROLE {reader}"));
        assert_eq!(db.format(), "3");
        assert_eq!(db.rows("SELECT * FROM eabnof.units_at('t', now()) WHERE level = 'parts'"), units);
        db.refused("TABLE t.party", "42501", "permission denied");
        db.edit(&format!("SET ROLE {owner}; {EDITS}"));

        let mut fresh = Db::installed("");
        fresh.make_like_the_dump(&owner);
        assert_eq!(db.schema_dump("--schema t --no-acl"), fresh.schema_dump("--schema t --no-acl"));
    }
}

#[test]
fn the_dump_restores_as_it_is() {
    let mut db = Db::created("TEMPLATE template0");
    db.shell("psql --no-psqlrc --set ON_ERROR_STOP=1 --file tests/releases/0.1.0/dump.sql");
    db.assert_sound("t");
    db.run(include_str!("bodies.sql"));
    db.run("INSERT INTO faces (geom) VALUES (cube(12, 0, 0, 14, 4, 6))");
    db.load("eabnof.add_faces('t', 'faces', level => 'parts')");
    db.run(EDITS);
    db.assert_sound("t");
    assert_eq!(db.unit_volumes(), ["A|64", "B|96", "C|96", "E|48", "P|420", "cell at 13 2 3|48"]);
}

#[test]
fn a_load_that_waits_for_a_migration_sees_its_solids() {
    let mut db = Db::installed("");
    db.restore();
    db.run(include_str!("bodies.sql"));
    db.run("INSERT INTO bodies VALUES (1, 'S', spike(2, 2, 3))");
    let (mut leader, follower) = (db.begun("READ COMMITTED"), db.begun("READ COMMITTED"));
    leader.run(&format!("SELECT {SOLIDS}"));
    db.run("SET lock_timeout = '1min'; SELECT eabnof.validate('t')");
    let follower = db.stall(follower, "SELECT eabnof.rebuild('t')");
    leader.run("COMMIT");
    assert_eq!(follower.join().unwrap(), "ok");
    db.assert_sound("t");
    assert!(db.unit_volumes().contains(&"S|4".into()));
}

#[test]
fn format_3_is_whole_and_serves_every_call_with_or_without_the_update() {
    for version in ["VERSION '0.2.0'", ""] {
        let mut db = Db::installed(version);
        let owner = db.restore_from("0.2.0");
        let logged = "SELECT relname FROM pg_class WHERE relnamespace = 't'::regnamespace AND (relkind, relpersistence) = ('r', 'p')";
        for table in db.rows(logged) {
            assert_ne!(db.row(&format!("SELECT count(*) FROM t.{table}")), "0", "{table}");
        }
        db.run(&format!("SET ROLE {owner}"));
        db.assert_sound("t");
        let settled = |db: &mut Db| {
            let mut rows = db.contents("t");
            // These count the rebuild.
            rows.retain(|row| !row.starts_with("topology_settings|") && !row.starts_with("surface|"));
            rows
        };
        let before = settled(&mut db);
        db.load("eabnof.rebuild('t')");
        assert!(settled(&mut db) == before);

        let holders = "SELECT party, share_numerator FROM t.unit_holder WHERE name = 'Q2' ORDER BY 1";
        assert_eq!(db.rows(holders), ["Heirs|2", "Owner|1"]);
        db.edit(EDITS);
        db.refused("DELETE FROM parts WHERE unit = 'A'", "23503", "A");
        db.edit("SELECT eabnof.merge_units('t', 'parts', '{F1, F2}', 'F'), eabnof.surface_add_point('t', 'POINT Z (3 14 1)')");
        db.load("eabnof.add_parcels('t', 'plots')");
        db.load("eabnof.add_solids('t', 'cellars', unit => 'name')");
        db.load("eabnof.add_faces('t', 'walls', labels => 'signs')");
        assert_eq!(
            db.row("SELECT count(*) FROM eabnof.from_cityjson(eabnof.to_cityjson('t', 'parts'))"),
            "5"
        );
        assert_eq!(
            db.row(
                "SELECT count(*) FROM t.unit_version v JOIN t.unit u ON u.id = v.unit_id WHERE u.name = 'A'"
            ),
            "3"
        );
    }
}

#[test]
fn upgrade_topology_makes_format_3_like_a_new_topology_and_changes_no_row() {
    let mut db = Db::installed("VERSION '0.2.0'");
    let owner = db.restore_from("0.2.0");
    let ground = "SELECT id, geom FROM t.node UNION ALL SELECT id, geom FROM t.unit_version ORDER BY 1, 2";
    let before = db.rows(ground);
    db.edit(&format!("ALTER EXTENSION eabnof UPDATE; SET ROLE {owner}; SELECT eabnof.upgrade_topology('t')"));
    assert_eq!(db.rows(ground), before);
    let indexes = "SELECT indexdef FROM pg_indexes WHERE schemaname = 't' AND tablename !~ '^(ground|surface)_' ORDER BY 1";
    let mut fresh = Db::installed("");
    fresh.make_like_the_dump(&owner);
    assert_eq!(db.rows(indexes), fresh.rows(indexes));
}
