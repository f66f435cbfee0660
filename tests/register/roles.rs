//! The register for a clerk with few privileges, and under row security: the same result, or a refusal.

use super::{PARCELS, split};
use crate::client::{Db, unique};

/// With the privileges that the manual names for splits, which include all that it names for the register.
fn office() -> (Db, String) {
    let mut db = Db::with_parts("").with_parcels();
    db.own(1, "P");
    db.own(2, "Q");
    let clerk = unique("clerk");
    db.run(&format!(
        "INSERT INTO t.ba_unit VALUES (3, 'security'); INSERT INTO t.ba_unit_member SELECT 3, id FROM t.unit WHERE name = 'P';
         INSERT INTO t.rrr (ba_unit_id, party_id, kind) VALUES (3, 2, 'mortgage');
         CREATE ROLE {clerk}; GRANT USAGE ON SCHEMA t TO {clerk}; GRANT ALL ON ALL SEQUENCES IN SCHEMA t, public TO {clerk};
         GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA t, public TO {clerk}"
    ));
    (db, clerk)
}

fn hide(table: &str, condition: &str) -> String {
    format!(
        "ALTER TABLE {table} ENABLE ROW LEVEL SECURITY; CREATE POLICY some_rows ON {table} USING (NOT ({condition}))"
    )
}

#[test]
fn the_same_story_ends_alike_for_each_role() {
    let hidden = [hide("t.ba_unit_member", "ba_unit_id = 3"), hide("t.rrr", "ba_unit_id = 3")].join("; ");
    for setup in ["RESET ROLE".into(), "SET ROLE @".into(), format!("{hidden}; SET ROLE @")] {
        let (mut db, clerk) = office();
        db.run(&setup.replace('@', &clerk));
        db.run(&format!("SELECT {}", split("parcels", "P", "LINESTRING (1 0, 1 10)", "P, R")));
        db.run("UPDATE t.ba_unit_member SET ba_unit_id = 1 WHERE ba_unit_id = 2");
        db.refused(
            "SELECT eabnof.merge_units('t', 'parcels', '{R, Q}', 'M')",
            "22023",
            "carry different rights",
        );
        db.run("SELECT eabnof.rename_unit('t', 'parcels', 'R', 'S')");
        db.assert_sound("t");
        db.edit("RESET ROLE");
        assert_eq!(
            db.rows("SELECT name, string_agg(kind, ' ' ORDER BY kind) FROM eabnof.rights_at('t', now()) WHERE name IS NOT NULL GROUP BY 1 ORDER BY 1"),
            ["P|mortgage right", "Q|right", "S|mortgage right"],
            "{setup}"
        );
    }
}

#[test]
fn the_views_hide_what_row_security_does() {
    let (mut db, clerk) = office();
    db.run(&format!("{}; {}", hide("t.party", "id = 1"), hide("t.rrr", "kind = 'mortgage'")));
    db.run(&format!("SET ROLE {clerk}"));
    assert_eq!(
        db.rows("SELECT name, party_id, party FROM t.unit_holder ORDER BY 1"),
        ["P|1|", "Q|2|party 2"]
    );
    assert_eq!(
        db.rows("SELECT name, kind, party FROM eabnof.rights_at('t', now()) ORDER BY 1"),
        ["P|right|", "Q|right|party 2"]
    );
    assert_eq!(db.rows("SELECT name FROM t.party_version"), ["party 2"]);
    db.run("RESET ROLE");
    assert_eq!(db.holders(), ["P|party 1", "Q|party 2"]);
}

#[test]
fn a_load_deletes_no_unit_whose_row_is_only_hidden() {
    let (mut db, clerk) = office();
    db.run(&format!(
        "SELECT eabnof.untrack('t', 'parcels'); {}; SET ROLE {clerk}",
        hide("parcels", "unit = 'Q'")
    ));
    db.refused(&format!("SELECT {PARCELS}"), "22023", "row security hides rows of public.parcels");
    db.assert_sound("t");
    db.run(&format!("RESET ROLE; ALTER POLICY some_rows ON parcels USING (unit <> 'N'); INSERT INTO parcels VALUES (9, 'N', box(30, 0, 40, 9)); SET ROLE {clerk}"));
    assert!(db.load(PARCELS).starts_with("2|"));
}

#[test]
fn a_clerk_cannot_change_the_history_or_the_rules() {
    let (mut db, clerk) = office();
    db.run(&format!("GRANT ALL ON ALL TABLES IN SCHEMA t TO {clerk}; SET ROLE {clerk}"));
    for sql in [
        "UPDATE t.record_version SET state = '{}'",
        "UPDATE t.rrr_version SET began_by = 'another'",
        "DELETE FROM t.unit_version",
        "TRUNCATE t._seal",
        "INSERT INTO t.lineage VALUES (DEFAULT, 'split', 'parcels', 1, 'P', 2, 'Q')",
        "SELECT eabnof.set_rules('t', 'lenient')",
    ] {
        db.refused(sql, "42501", "only the owner of topology t");
    }
}

#[test]
fn validate_finds_a_version_that_was_changed_or_deleted() {
    let (mut db, clerk) = office();
    db.edit("UPDATE t.party SET name = 'new'; UPDATE parcels SET geom = box(10, 0, 30, 10) WHERE unit = 'Q'");
    db.run(
        "UPDATE t.record_version SET state = state || '{\"name\": \"erased\"}' WHERE table_name = 'party' AND record_id = 1 AND ended IS NOT NULL;
         UPDATE t.record_version SET begin_document_id = 7 WHERE table_name = 'rrr' AND record_id = 1;
         DELETE FROM t.unit_version WHERE ended IS NOT NULL",
    );
    db.run("SELECT eabnof.rebuild('t'); UPDATE t.rrr SET party_id = 2");
    let findings =
        db.rows(r"SELECT kind, substring(message FROM ' of (.*);') FROM eabnof.validate('t') ORDER BY 2");
    let changed = "history|record_version has been changed";
    assert_eq!(findings, [changed, changed, "history|unit_version is missing"]);
    db.refused(&format!("SET LOCAL ROLE {clerk}; SELECT eabnof.accept_history('t')"), "42501", "");
    assert_eq!(db.row("SELECT eabnof.accept_history('t')"), "3");
    db.assert_sound("t");
}

#[test]
fn row_security_on_the_settings_is_named() {
    let (mut db, _) = office();
    db.run("ALTER TABLE t.topology_settings ENABLE ROW LEVEL SECURITY");
    db.refused("DELETE FROM parcels", "22023", "has row security");
}
