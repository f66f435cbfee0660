//! Owners who are no superusers, clerks, and strangers.

use super::TERRACE;
use crate::client::{Db, LOAD, unique};

struct Office {
    db: Db,
    /// Owns the topology, and may read the table and put triggers on it.
    surveyor: String,
    /// Owns the table.
    registrar: String,
    clerk: String,
}

impl Office {
    fn new() -> Office {
        let (mut db, [surveyor, registrar, clerk]) =
            (Db::with_parts(""), ["surveyor", "registrar", "clerk"].map(unique));
        db.run(&format!(
            "{TERRACE}; SELECT eabnof.drop_topology('t');
             CREATE ROLE {surveyor}; CREATE ROLE {registrar}; CREATE ROLE {clerk};
             GRANT CREATE ON DATABASE {} TO {surveyor}; GRANT CREATE ON SCHEMA public TO {clerk}, {registrar};
             ALTER TABLE parts OWNER TO {registrar}; GRANT SELECT, TRIGGER ON parts TO {surveyor};
             GRANT SELECT (id), INSERT, UPDATE, DELETE, TRUNCATE ON parts TO {clerk};
             SET ROLE {surveyor}; SELECT eabnof.create_topology('t', 28992); SELECT {LOAD}; SELECT eabnof.track('t', 'parts');
             SET ROLE {clerk}",
            db.name
        ));
        Office { db, surveyor, registrar, clerk }
    }

    #[track_caller]
    fn assert_sound(&mut self) {
        self.db.rival().assert_sound("t");
    }
}

#[test]
fn a_clerk_edits_with_no_rights_on_the_topology_and_no_path() {
    let mut office = Office::new();
    office.db.run(
        "SET search_path = ''; INSERT INTO public.parts VALUES (50, 'N', 6, 9, public.box(0, 0, 8, 8));
         BEGIN; UPDATE public.parts SET top = 7 WHERE id = 1; DELETE FROM public.parts WHERE id = 50; COMMIT",
    );
    office.assert_sound();
    office.db.refused(
        "UPDATE public.parts SET geom = public.box(0, 0, 5, 8) WHERE id = 1",
        "23P01",
        "would overlap",
    );
    assert_eq!(
        office.db.row("SELECT current_user, current_setting('search_path')"),
        format!("{}|\"\"", office.clerk)
    );
    office.db.run("TRUNCATE public.parts");
    office.assert_sound();
}

#[test]
fn a_clerk_gains_no_other_way_in() {
    let Office { mut db, .. } = Office::new();
    db.run(
        "CREATE TABLE mine AS SELECT 1 AS id, 'X' AS unit, 0 AS bottom, 3 AS top, box(0, 50, 4, 54) AS geom",
    );
    for sql in [
        "TABLE t.unit_3d",
        "DELETE FROM t.face",
        "SELECT eabnof.validate('t')",
        "SELECT eabnof.rebuild('t')",
        "SELECT eabnof.extrude('t', 'mine', top => 'top')",
        "SELECT eabnof.unload('t', 'parts')",
        "SELECT eabnof.track('t', 'parts', 'report')",
        "SELECT eabnof.untrack('t', 'parts')",
        "SELECT eabnof.drop_topology('t')",
    ] {
        db.refused(sql, "42501", "permission denied");
    }
}

#[test]
fn a_reader_cannot_attach_our_triggers_to_the_topology() {
    let Office { mut db, clerk, .. } = Office::new();
    let mut admin = db.rival();
    admin.run(&format!(
        "GRANT USAGE ON SCHEMA t TO {clerk}; GRANT SELECT ON ALL TABLES IN SCHEMA t TO {clerk}"
    ));
    let before = admin.contents("t");
    db.run("CREATE TABLE mine (id int PRIMARY KEY, unit text, bottom float8, top float8, geom geometry)");
    for definition in
        db.rows("SELECT pg_get_triggerdef(oid) FROM pg_trigger WHERE tgrelid = 'parts'::regclass")
    {
        let copy = definition.replace("ON public.parts", "ON mine");
        if definition.contains("eabnof_anchor") {
            db.refused(&copy, "42501", "permission denied");
        } else {
            db.run(&copy);
        }
    }
    db.run("INSERT INTO mine VALUES (1, 'X', 0, 3, box(0, 50, 4, 54)); TRUNCATE mine");
    db.refused("SELECT eabnof.track('t', 'parts', 'report')", "42501", "permission denied");
    assert_eq!(admin.contents("t"), before);
}

#[test]
fn the_check_at_commit_lends_nobody_the_rights_of_a_tables_owner() {
    let Office { mut db, surveyor, clerk, .. } = Office::new();
    db.run(&format!(
        "SET ROLE {surveyor}; CREATE TRIGGER stray AFTER DELETE ON parts EXECUTE FUNCTION eabnof._at_commit(); SET ROLE {clerk}"
    ));
    db.refused("DELETE FROM parts WHERE id = 1", "22023", "for eabnof's triggers alone");
}

#[test]
fn no_function_or_table_of_a_clerks_runs_in_place_of_ours() {
    let mut office = Office::new();
    let trap = "LANGUAGE plpgsql AS $$ BEGIN RAISE 'trap'; END $$";
    for signature in [
        "unnest(bigint[]) RETURNS SETOF bigint",
        "unnest(text[]) RETURNS SETOF text",
        "format(text, text) RETURNS text",
        "ST_XMin(geometry) RETURNS float8",
        "ST_AsBinary(geometry, varchar) RETURNS bytea",
    ] {
        office.db.run(&format!("CREATE FUNCTION public.{signature} {trap}"));
    }
    office.db.run("CREATE TEMP TABLE pg_class (); CREATE TEMP TABLE geometry (); SET search_path = pg_temp, public, pg_catalog");
    office.db.run("UPDATE parts SET top = 9 WHERE id = 3");
    office.db.refused(
        "UPDATE parts SET geom = 'POLYGON((0 20, 4 24, 4 20, 0 24, 0 20))' WHERE id = 3",
        "22023",
        "self-intersection",
    );
    office.assert_sound();
}

#[test]
fn row_security_hides_nothing_from_the_topology() {
    let Office { mut db, surveyor, registrar, clerk } = Office::new();
    db.run(&format!(
        "SET ROLE {registrar}; ALTER TABLE parts ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
         CREATE POLICY low ON parts USING (id < 5) WITH CHECK (true);
         SET ROLE {clerk}; INSERT INTO parts VALUES (50, 'N', 6, 9, box(0, 0, 8, 8)); RESET ROLE"
    ));
    db.assert_sound("t");
    db.run(&format!("SET ROLE {surveyor}"));
    db.refused(&format!("SELECT {LOAD}"), "22023", "row security hides rows");
}

#[test]
fn the_owner_of_the_topology_can_let_go_of_anothers_table() {
    let Office { mut db, surveyor, .. } = Office::new();
    db.run(&format!("SET ROLE {surveyor}; SELECT eabnof.drop_topology('t')"));
    assert_eq!(db.triggers(), "0");
}

#[test]
fn a_first_load_by_another_than_the_owner_builds_the_indexes() {
    let (mut db, loader) = (Db::with_parts("('A', 0, 3, box(0, 0, 4, 4))"), unique("loader"));
    db.run(&format!(
        "CREATE ROLE {loader}; GRANT USAGE ON SCHEMA t TO {loader}; GRANT SELECT ON parts TO {loader};
         GRANT ALL ON ALL TABLES IN SCHEMA t TO {loader}; GRANT ALL ON ALL SEQUENCES IN SCHEMA t TO {loader}; SET ROLE {loader}"
    ));
    db.load(LOAD);
    assert_eq!(db.row("SELECT to_regclass('t.face_geom')"), "t.face_geom");
}

#[test]
fn a_truncate_reads_the_table_as_its_owner() {
    let mut office = Office::new();
    office.db.rival().run(&format!("REVOKE SELECT ON parts FROM {}", office.surveyor));
    office.db.run("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1");
    office.db.rival().run("CREATE TABLE unrelated ()");
    office.db.run("TRUNCATE parts; COMMIT");
    assert_eq!(office.db.rival().row("SELECT count(*) FROM t.unit"), "0");
}

#[test]
fn other_tables_are_altered_with_no_privilege_on_the_extension() {
    let mut office = Office::new();
    office.db.rival().run("REVOKE USAGE ON SCHEMA eabnof FROM PUBLIC");
    office.db.run("CREATE TABLE orders (a int) PARTITION BY LIST (a); ALTER TABLE orders RENAME a TO b");
    office.db.run("CREATE TABLE orders_1 PARTITION OF orders DEFAULT; INSERT INTO orders VALUES (1)");
    assert_eq!(office.db.row("SELECT b FROM orders_1"), "1");
}
