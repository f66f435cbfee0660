//! Users' own columns and triggers on the tables of the register, and their own columns of a source.

use super::split;
use crate::client::{Db, unique};
use std::collections::BTreeSet;
use std::fs;

const TABLES: &str = "{document, party, party_member, ba_unit, ba_unit_member, rrr, mortgage_right, unit_group, unit_group_member, required_relationship}";

#[test]
fn a_column_may_have_any_name_that_our_queries_use() {
    let files = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../sql/queries")).unwrap();
    let text: String = files.map(|file| fs::read_to_string(file.unwrap().path()).unwrap()).collect();
    let code = text.lines().filter(|line| !line.starts_with("--"));
    let words = code.flat_map(|line| line.split(|it: char| !it.is_ascii_alphabetic() && it != '_'));
    let words = words.filter(|word| !word.is_empty() && !word.contains(char::is_uppercase));
    let words = Vec::from_iter(BTreeSet::from_iter(words)).join("\", \"");

    let mut db = Db::with_parts("").with_parcels();
    db.run(&format!(
        "DO $$ DECLARE t text; BEGIN FOREACH t IN ARRAY '{TABLES}'::text[] LOOP
             EXECUTE (SELECT format('ALTER TABLE t.%s %s', t, string_agg(format('ADD IF NOT EXISTS %I int', word), ', '))
                      FROM unnest('{{\"{words}\"}}'::text[]) word WHERE word NOT IN ('tableoid', 'ctid', 'xmin', 'xmax'));
         END LOOP; END $$"
    ));
    db.own(1, "P, Q");
    db.edit(
        "INSERT INTO t.document (id, reference, accepted) VALUES (1, 'deed', current_date), (2, 'spare', NULL);
         INSERT INTO t.party VALUES (2, 'heirs'); INSERT INTO t.party_member VALUES (2, 1, 1, 1);
         INSERT INTO t.unit_group VALUES (1, 'block'); INSERT INTO t.unit_group_member SELECT 1, id FROM t.unit;
         INSERT INTO t.required_relationship VALUES (1, 1, 'touches', 2)",
    );
    db.run("SELECT eabnof.set_rules('t', 'strict'); SET eabnof.document = 'deed'");
    db.edit("DELETE FROM t.document WHERE id = 2; UPDATE t.rrr SET party_id = 2; SELECT eabnof.rename_unit('t', 'parcels', 'P', 'R')");
    db.split("parcels", "Q", "LINESTRING (15 0, 15 10)", "Q, S");
    db.refused("UPDATE t.rrr SET share_denominator = 2", "23514", "1/2");
    db.refused("DELETE FROM parcels", "23503", "would vanish");
    assert_eq!(db.holders(), ["Q|heirs", "R|heirs", "S|heirs"]);
}

#[test]
fn any_geometry_gets_its_version() {
    let mut db = Db::with_parts("").with_parcels();
    db.run("ALTER TABLE t.party ADD seat geometry");
    db.own(1, "P");
    for wkt in ["CIRCULARSTRING(0 0,1 1,2 0)", "POINT M (1 2 3)", "TIN Z (((0 0 0,1 0 0,0 1 0,0 0 0)))"] {
        db.edit(&format!("UPDATE t.party SET seat = '{wkt}'"));
        let kept = "SELECT ST_AsText((state ->> 'seat')::geometry) FROM t.record_version WHERE table_name = 'party' AND ended IS NULL";
        assert_eq!(db.row(kept), wkt);
    }
    db.edit("UPDATE t.party SET seat = 'POINT (1 2)'");
    assert_eq!(
        db.row("SELECT state #>> '{seat, type}' FROM t.record_version ORDER BY id DESC LIMIT 1"),
        "Point"
    );
}

#[test]
fn a_new_column_makes_no_version_until_it_is_written() {
    let mut db = Db::with_parts("").with_parcels();
    db.own(1, "P");
    db.edit("ALTER TABLE t.rrr ADD remark text, ADD office int DEFAULT 4; SELECT eabnof.rebuild('t')");
    assert_eq!(db.row("SELECT count(*) FROM t.rrr_version"), "1");
    db.edit("UPDATE t.rrr SET remark = 'seen'");
    assert_eq!(db.row("SELECT count(*) FROM t.rrr_version"), "2");
}

#[test]
fn validate_compares_whole_values_and_details() {
    let mut db = Db::with_parts("").with_parcels();
    db.own(1, "P");
    db.run("UPDATE t.spatial_unit SET address = 'one' WHERE name = 'P'");
    db.run("SET session_replication_role = replica; UPDATE t.party SET roles = '{notary}'; UPDATE t.unit_detail SET address = 'two'; RESET ALL");
    assert_eq!(db.rows("SELECT kind FROM eabnof.validate('t')"), ["history", "history"]);
    db.edit("SELECT eabnof.rebuild('t')");
}

#[test]
fn heirs_keep_the_columns_of_their_memberships() {
    let mut db = Db::with_parts("").with_parcels();
    db.own(1, "P");
    db.run("ALTER TABLE t.ba_unit_member ADD use text NOT NULL DEFAULT 'barn', ADD key uuid UNIQUE DEFAULT gen_random_uuid()");
    db.run("ALTER TABLE t.ba_unit_member ALTER use DROP DEFAULT");
    db.split("parcels", "P", "LINESTRING (5 0, 5 10)", "R, S");
    assert_eq!(db.rows("SELECT use FROM t.ba_unit_member"), ["barn", "barn"]);
}

#[test]
fn a_trigger_runs_on_the_callers_path_unless_that_would_lend_them_privileges() {
    let mut db = Db::with_parts("").with_parcels();
    let clerk = unique("clerk");
    db.run(&format!(
        "INSERT INTO t.ba_unit VALUES (1, 'bare'); INSERT INTO t.ba_unit_member SELECT 1, id FROM t.unit;
         CREATE TABLE audit (operation text);
         CREATE FUNCTION log() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN INSERT INTO audit VALUES (TG_OP); RETURN NULL; END';
         CREATE TRIGGER log AFTER INSERT OR DELETE ON t.ba_unit_member FOR EACH ROW EXECUTE FUNCTION log();
         REVOKE CREATE ON SCHEMA public FROM PUBLIC; CREATE ROLE {clerk}; CREATE SCHEMA own AUTHORIZATION {clerk}; GRANT ALL ON parcels TO {clerk}"
    ));
    db.run(&format!("SELECT {}", split("parcels", "P", "LINESTRING (5 0, 5 10)", "P, R")));
    db.run(&format!("SET ROLE {clerk}; SET search_path = own, public; CREATE TABLE audit (operation text); CREATE TEMP TABLE audit (operation text)"));
    db.run("DELETE FROM parcels WHERE unit = 'Q'");
    db.run("RESET ROLE");
    assert_eq!(db.rows("TABLE public.audit"), ["INSERT", "DELETE"]);
}

#[test]
fn a_merge_keeps_the_row_that_it_deletes_in_the_history() {
    let mut db = Db::with_parts("").with_parcels();
    db.run("ALTER TABLE parcels ADD soil text, ADD UNIQUE (unit); UPDATE parcels SET soil = unit || ' soil'");
    db.merge("parcels", "P, Q", "M");
    assert_eq!(db.rows("SELECT soil FROM parcels"), ["P soil"]);
    assert_eq!(
        db.rows("SELECT table_name, state ->> 'unit', state ->> 'soil' FROM t.record_version"),
        ["merged_row|Q|Q soil"]
    );
}
