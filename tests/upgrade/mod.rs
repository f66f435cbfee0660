//! What earlier releases installed and stored goes on working.

mod migration;
mod own_objects;
mod reading;
mod rivals;

use crate::client::{Db, REPORT, unique};

const RELEASES: [&str; 3] = ["0.1.0", "0.2.0", "0.3.0"];

const EDITS: &str = "UPDATE parts SET top = 4 WHERE unit = 'A'; INSERT INTO parts VALUES (DEFAULT, 'E', 0, 3, ST_MakeEnvelope(30, 0, 34, 4))";
const UPGRADE: &str = "SELECT eabnof.upgrade_topology('t')";

impl Db {
    /// With the extension at the version of a release, or else at the newest.
    fn installed(release: Option<&str>) -> Db {
        let mut db = Db::created("TEMPLATE template0");
        let version = release.map_or(String::new(), |release| format!("VERSION '{release}'"));
        db.run(&format!("CREATE EXTENSION eabnof {version} CASCADE"));
        db
    }

    /// With the newest extension, and the dump of a release. Also gives the owner of that.
    fn restored(release: &str) -> (Db, String) {
        let mut db = Db::new();
        let owner = db.restore_from(release);
        (db, owner)
    }

    /// Takes in the dump that a release wrote, as a plain role that then owns it all.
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

    /// With format 2, which no dump has: that of 0.1.0, and what its first load of solids added.
    pub fn add_format_2(&mut self) {
        let script = include_str!("../../sql/migrate/format_2.sql");
        self.run(&script.replace("@topology@", "t").replace("@srid@", "28992"));
        self.run("UPDATE t.topology_settings SET format_version = 2");
    }

    /// A new role with these privileges on the topology, as far as it has tables now.
    fn granted(&mut self, privileges: &str) -> String {
        let role = unique("role");
        self.run(&format!("CREATE ROLE {role}; GRANT SELECT ON ALL TABLES IN SCHEMA public TO {role}"));
        self.grant(privileges, &role);
        role
    }

    fn grant(&mut self, privileges: &str, role: &str) {
        self.run(&format!(
            "GRANT USAGE ON SCHEMA t TO {role};
             GRANT {privileges} ON ALL TABLES IN SCHEMA t TO {role}; GRANT {privileges} ON ALL SEQUENCES IN SCHEMA t TO {role}"
        ));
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

    /// The definitions and rows of the whole database.
    fn dump(&self) -> String {
        self.shell(r"pg_dump | grep -Ev '^\\(un)?restrict|^SELECT pg_catalog.setval'")
    }

    /// The tables and views that are not internal.
    fn public_relations(&mut self) -> Vec<String> {
        self.rows("SELECT relname FROM pg_class WHERE relnamespace = 't'::regnamespace AND relkind IN ('r', 'v') AND relname !~ '^_' ORDER BY 1")
    }

    /// The name and type of each column of these relations, and each row as text. A geometry's text is its bytes.
    fn public_contents(&mut self, relations: &[String]) -> Vec<String> {
        let mut contents = Vec::new();
        for relation in relations {
            let columns = format!(
                "FROM pg_attribute WHERE attrelid = 't.{relation}'::regclass AND attnum > 0 AND NOT attisdropped
                 AND attname NOT IN ('digest', 'revision', 'format_version')"
            );
            contents.extend(self.rows(&format!(
                "SELECT '{relation}', attname, format_type(atttypid, atttypmod) {columns} ORDER BY attnum"
            )));
            let names =
                self.row(&format!("SELECT string_agg(quote_ident(attname), ', ' ORDER BY attnum) {columns}"));
            contents.extend(
                self.rows(&format!("SELECT '{relation}', ROW({names})::text FROM t.{relation} ORDER BY 2")),
            );
        }
        contents
    }
}

/// Shows the first lines that differ, and not two whole dumps.
#[track_caller]
fn assert_same<T: AsRef<str>>(found: impl IntoIterator<Item = T>, expected: impl IntoIterator<Item = T>) {
    let found = Vec::from_iter(found.into_iter().map(|line| line.as_ref().to_owned()));
    let expected = Vec::from_iter(expected.into_iter().map(|line| line.as_ref().to_owned()));
    let lacking = Vec::from_iter(expected.iter().filter(|line| !found.contains(line)).take(5));
    let surplus = Vec::from_iter(found.iter().filter(|line| !expected.contains(line)).take(5));
    let first = found.iter().zip(&expected).find(|(a, b)| a != b);
    assert!(found == expected, "lacking: {lacking:#?}\nsurplus: {surplus:#?}\nfirst: {first:#?}");
}

#[test]
fn an_upgraded_install_equals_a_fresh_one() {
    let dump = |release| {
        let mut db = Db::installed(release);
        db.run("ALTER EXTENSION eabnof UPDATE");
        assert_eq!(
            db.row("SELECT extversion FROM pg_extension WHERE extname = 'eabnof'"),
            env!("CARGO_PKG_VERSION")
        );
        // This spells out each member of the extension. The ids are those of one database.
        db.shell(r"pg_dump --schema-only --binary-upgrade --schema eabnof --extension eabnof | grep -Ev '^\\(un)?restrict|binary_upgrade_set_next|relfrozenxid|^WHERE oid = .[0-9]+.;$'")
    };
    let fresh = dump(None);
    assert!(fresh.contains("CREATE FUNCTION eabnof.add_solids"));
    for release in RELEASES {
        assert_same(dump(Some(release)).lines(), fresh.lines());
    }
}

#[test]
fn the_dumps_restore_as_they_are() {
    for release in RELEASES {
        let mut db = Db::created("TEMPLATE template0");
        db.shell(&format!("psql --no-psqlrc --set ON_ERROR_STOP=1 --file tests/releases/{release}/dump.sql"));
        db.assert_sound("t");
        if release == "0.1.0" {
            db.run(include_str!("../bodies.sql"));
            db.run("INSERT INTO faces (geom) VALUES (cube(12, 0, 0, 14, 4, 6))");
            db.load("eabnof.add_faces('t', 'faces', level => 'parts')");
            db.edit(EDITS);
            assert_eq!(db.unit_volumes(), ["A|64", "B|96", "C|96", "E|48", "P|420", "cell at 13 2 3|48"]);
        }
    }
}

#[test]
fn the_dump_of_0_1_0_serves_every_old_call_with_or_without_the_update() {
    for version in [Some("0.1.0"), None] {
        let mut db = Db::installed(version);
        let owner = db.restore_from("0.1.0");
        let reader = db.granted("SELECT");
        db.run(&format!("BEGIN READ ONLY; SET LOCAL ROLE {reader}"));
        db.assert_sound("t");
        assert_eq!(db.unit_volumes(), ["A|48", "B|96", "C|96", "P|420"]);
        assert_eq!(db.rows("SELECT kind, unit FROM t.problem ORDER BY 1"), ["bad_height|D", "overlap|C"]);

        db.run(&format!("COMMIT; SET ROLE {owner}"));
        let shapes = "SELECT id, unit_id, geom FROM t.unit_shape ORDER BY 1";
        let before = db.rows(shapes);
        db.load("eabnof.rebuild('t')");
        assert_eq!(db.format(), "4");
        assert_eq!(db.rows(shapes), before);
        let written = "SELECT id, xmin FROM t._unit_shape ORDER BY 1";
        let before = db.rows(written);
        db.load("eabnof.rebuild('t')");
        assert_eq!(db.rows(written), before);

        let former = db.row("SELECT id FROM t.former_unit");
        db.edit(EDITS);
        assert_eq!(db.row("SELECT id FROM t.unit WHERE name = 'E'"), former);
        db.refused(
            "UPDATE parts SET geom = ST_Translate(geom, 1, 0) WHERE unit = 'A'",
            "23P01",
            "would overlap",
        );
        db.load(REPORT);
        db.run("ALTER TABLE parts RENAME TO homes; SELECT eabnof.untrack('t', 'homes'), eabnof.track('t', 'homes')");
        db.load("eabnof.unload('t', 'plots')");
        db.run("SELECT eabnof.drop_topology('t')");
    }
}

#[test]
fn the_dumps_of_format_3_are_whole_and_serve_every_call_with_or_without_the_update() {
    for (release, version) in
        [("0.2.0", Some("0.2.0")), ("0.2.0", None), ("0.3.0", Some("0.3.0")), ("0.3.0", None)]
    {
        let mut db = Db::installed(version);
        let owner = db.restore_from(release);
        let logged = "SELECT relname FROM pg_class WHERE relnamespace = 't'::regnamespace AND (relkind, relpersistence) = ('r', 'p')";
        for table in db.rows(logged) {
            assert_ne!(db.row(&format!("SELECT count(*) FROM t.{table}")), "0", "{table}");
        }
        db.run(&format!("SET ROLE {owner}"));
        db.assert_sound("t");
        let relations = db.public_relations();
        let before = db.public_contents(&relations);
        db.load("eabnof.rebuild('t')");
        assert_same(db.public_contents(&relations), before);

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
        let versions =
            "SELECT count(*) FROM t.unit_version v JOIN t.unit u ON u.id = v.unit_id WHERE u.name = 'A'";
        assert_eq!(db.row(versions), "3");
    }
}

#[test]
fn history_begins_with_the_first_write_after_the_extension_has_it() {
    for is_new in [false, true] {
        let mut db = Db::installed(Some("0.1.0"));
        let owner = Db::installed(Some("0.1.0")).restore_from("0.1.0");
        if is_new {
            db.make_like_the_dump(&owner);
            db.add("('A', 0, 3, ST_MakeEnvelope(0, 0, 4, 4)), ('B', 0, 3, ST_MakeEnvelope(4, 0, 8, 4))");
        } else {
            db.restore_from("0.1.0");
        }
        db.edit("UPDATE parts SET top = 5 WHERE unit = 'A'");
        assert_eq!(db.format(), "4");
        db.edit("RESET ROLE; ALTER EXTENSION eabnof UPDATE");
        db.refused("SELECT eabnof.units_at('t', now())", "55000", "keeps no history");

        db.edit("UPDATE parts SET top = 4 WHERE unit = 'A'");
        assert_eq!(
            db.rows("SELECT id FROM eabnof.units_at('t', now())"),
            db.rows("SELECT id FROM t.unit ORDER BY 1")
        );
        db.edit("INSERT INTO t.party (name) VALUES ('Owner')");
        assert_eq!(db.row("SELECT count(*) FROM t.party_version"), "1");
    }
}

#[test]
fn large_shapes_are_chunked_once_the_extension_can_join_them() {
    let mut db = Db::installed(Some("0.3.0"));
    db.restore_from("0.3.0");
    db.edit("INSERT INTO parts VALUES (DEFAULT, 'silo', 0, 9, ST_Buffer(ST_Point(32, 12), 3, 100))");
    assert_eq!(db.row("SELECT count(*) FROM t._chunk"), "0");
    let relations = db.public_relations();
    let before = db.public_contents(&relations);
    db.edit(&format!("ALTER EXTENSION eabnof UPDATE; {UPGRADE}"));
    assert_eq!(
        db.rows("SELECT DISTINCT figure FROM t._chunk ORDER BY 1"),
        ["face", "footprint", "outline", "skin", "volume"]
    );
    assert_same(db.public_contents(&relations), before);
    db.edit("UPDATE parts SET top = 8 WHERE unit = 'silo'");
}

#[test]
fn every_format_is_dropped_as_it_is() {
    for release in RELEASES {
        let (mut db, owner) = Db::restored(release);
        db.run(&format!("SET ROLE {owner}"));
        let format = db.format();
        // In these formats, the name is free.
        let table = if release == "0.1.0" { "input_body" } else { "_face" };
        db.run(&format!("CREATE TABLE t.{table} ()"));
        db.refused("SELECT eabnof.drop_topology('t')", "2BP01", "other objects depend on it");
        db.run("SELECT eabnof.untrack('t', 'parts')");
        assert_eq!(db.format(), format);
        db.run(&format!("DROP TABLE t.{table}; SELECT eabnof.drop_topology('t')"));
        assert_eq!(db.row("SELECT to_regnamespace('t') IS NULL"), "t");
    }
}

#[test]
fn the_extension_is_dropped_without_cascade_and_the_views_go_on() {
    let (mut db, _) = Db::restored("0.3.0");
    db.run(UPGRADE);
    let relations = db.public_relations();
    db.run("SELECT eabnof.untrack('t', 'parts'); DROP TRIGGER eabnof_no_overlap ON t.pending_overlap");
    let before = db.public_contents(&relations);
    db.run("DROP EXTENSION eabnof");
    assert_same(db.public_contents(&relations), before);
    db.edit("CREATE EXTENSION eabnof; SELECT eabnof.rebuild('t')");
}
