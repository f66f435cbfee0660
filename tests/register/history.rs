//! Versions and lineage.

use super::split;
use crate::client::{Db, LOAD, REPORT};

const UNITS: &str = "SELECT id, level, name, volume, md5(geom::bytea) FROM";
const RIGHTS: &str = "SELECT name, party, share_numerator, share_denominator FROM";

#[test]
fn the_past_equals_snapshots_taken_along_the_way() {
    let mut db = Db::terrace();
    db.own(1, "H1, H2");
    db.own(2, "H8");
    db.run("SELECT eabnof.track('t', 'parts', 'report')");
    let (mut rng, mut snapshots, mut refusals) = (fastrand::Rng::with_seed(11), Vec::new(), 0);
    for step in 0..120 {
        let (i, party) = (rng.i32(0..20), rng.i32(1..3));
        let sql = match rng.u8(0..10) {
            0 => format!("UPDATE parts SET top = {} WHERE unit = 'H{i}'", rng.i32(1..9)),
            1 => format!("UPDATE parts SET geom = ST_Translate(geom, 0.5, 1) WHERE unit = 'H{i}'"),
            2 => format!("DELETE FROM parts WHERE unit = 'H{i}'"),
            3 => {
                format!("INSERT INTO parts VALUES (DEFAULT, 'H{i}', 10, 12, box(4 * {i}, 0, 4 * {i} + 4, 8))")
            }
            4 => format!(
                "SELECT {}",
                split("parts", &format!("H{i}"), "LINESTRING (-9 5, 99 4)", &format!("N{step}, H{i}"))
            ),
            5 => format!("SELECT eabnof.merge_units('t', 'parts', '{{H{i}, H{}}}', 'H{i}')", i + 1),
            6 => format!("UPDATE t.rrr SET party_id = 3 - party_id WHERE ba_unit_id = {party}"),
            7 => format!("UPDATE t.party SET name = 'name {step}' WHERE id = {party}"),
            8 => format!("BEGIN; DELETE FROM parts WHERE id = {i}; ROLLBACK"),
            _ => format!("SELECT {REPORT}"),
        };
        refusals += i32::from(db.attempt(&sql).is_err());
        let state = [
            format!("{UNITS} t.unit_3d ORDER BY 1"),
            format!("{RIGHTS} t.unit_holder WHERE party IS NOT NULL ORDER BY 1, 2"),
        ];
        snapshots.push((db.now(), state.map(|sql| db.rows(&sql))));
    }
    assert!(refusals < 30, "{refusals}");
    for (at, state) in snapshots {
        let past = [
            format!("{UNITS} eabnof.units_at('t', {at})"),
            format!("{RIGHTS} eabnof.rights_at('t', {at}) ORDER BY 1, 2"),
        ];
        assert_eq!(past.map(|sql| db.rows(&sql)), state);
    }
    db.assert_sound("t");
    assert_eq!(db.rows("SELECT * FROM eabnof.units_at('t', '2000-01-01')"), [""; 0]);
}

#[test]
fn only_a_change_makes_a_version() {
    let mut db = Db::terrace();
    db.own(1, "H1");
    let count = "SELECT count(*), (SELECT count(*) FROM t.record_version) FROM t.unit_version";
    assert_eq!(db.row(count), "20|4");
    db.run(&format!("SELECT eabnof.rebuild('t'); SELECT {LOAD}; UPDATE t.party SET name = name; UPDATE parts SET top = top"));
    db.run("DELETE FROM t.face; UPDATE t._unit_shape SET shape = NULL; SELECT eabnof.rebuild('t')");
    db.run("BEGIN; UPDATE parts SET top = 9; UPDATE parts SET top = 6; COMMIT");
    assert_eq!(db.row(count), "20|4");
    db.run("TRUNCATE t.rrr CASCADE");
    assert_eq!(db.row("SELECT count(ended) FROM t.rrr_version"), "1");
}

#[test]
fn a_version_tells_who_and_under_which_document() {
    let mut db = Db::terrace();
    db.refused(
        "SET LOCAL eabnof.document = 'x'; UPDATE parts SET top = 7",
        "22023",
        r#"eabnof.document is "x""#,
    );
    db.run(
        "BEGIN; INSERT INTO t.document VALUES (7, 'it''s a deed'), (8, 'plan');
         SET LOCAL eabnof.document = 'it''s a deed'; UPDATE parts SET top = 7 WHERE unit = 'H0';
         SET LOCAL eabnof.document = 'plan'; SELECT eabnof.merge_units('t', 'parts', '{H9, H10}', 'M')",
    );
    db.run("SELECT eabnof.units_at('t', now()); COMMIT");
    assert_eq!(db.notices(), ["the changes of this transaction enter the history of t when it commits"]);
    assert_eq!(
        db.rows("SELECT name, volume, began_by, begin_document_id, ended_by, end_document_id FROM t.unit_version WHERE name IN ('H0', 'M') ORDER BY id"),
        ["H0|192|postgres||postgres|7", "H0|224|postgres|7||", "M|384|postgres|8||"]
    );
    assert_eq!(
        db.rows("SELECT operation, from_name, into_name, document_id, recorded = began FROM t.lineage, t.unit_version WHERE unit_id = into_id ORDER BY 2"),
        ["merge|H10|M|8|t", "merge|H9|M|8|t"]
    );
}

#[test]
fn a_state_that_was_never_committed_leaves_no_version() {
    let mut db = Db::with_parts("").with_parcels();
    db.own(1, "P");
    db.run(
        "BEGIN; SET CONSTRAINTS ALL IMMEDIATE; UPDATE t.party SET name = 'slip'; UPDATE t.party SET name = 'new';
         UPDATE parcels SET geom = box(10, 0, 30, 10) WHERE unit = 'Q'; UPDATE parcels SET geom = box(10, 0, 20, 10) WHERE unit = 'Q'; COMMIT",
    );
    assert_eq!(
        db.rows("SELECT name, ended IS NULL FROM t.party_version ORDER BY id"),
        ["party 1|f", "new|t"]
    );
    assert_eq!(db.row("SELECT count(*), count(ended) FROM t.unit_version"), "2|0");
    db.assert_sound("t");
}

#[test]
fn a_version_is_the_same_in_each_time_zone() {
    let mut db = Db::with_parts("").with_parcels();
    db.run("ALTER TABLE t.party ADD seen timestamptz DEFAULT now(); SET TimeZone = 'Asia/Tokyo'");
    db.own(1, "P");
    db.run("SET TimeZone = 'America/Lima'");
    db.edit("SELECT eabnof.rebuild('t')");
    assert_eq!(db.row("SELECT count(*) FROM t.party_version"), "1");
}
