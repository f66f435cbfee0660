//! Rights, history and privileges.

use super::{Cluster, load};

const OWNED: &str = "INSERT INTO t.party (id, name) VALUES (1, 'A'), (2, 'B'); INSERT INTO t.ba_unit (id, name) VALUES (1, 'Home');
    INSERT INTO t.ba_unit_member (ba_unit_id, unit_id) SELECT 1, id FROM t.unit WHERE name = 'H0';
    INSERT INTO t.rrr (ba_unit_id, party_id, type, share_numerator, share_denominator) VALUES (1, 1, 'ownership', 1, 1)";

#[test]
#[cfg_attr(not(feature = "citus"), ignore = "needs Citus")]
fn the_rules_on_rights_fail_the_commit() {
    let mut cluster = Cluster::new();
    let db = &mut cluster.coordinator;
    db.distributed_terrace("t");
    db.edit(OWNED);
    let before = db.contents("t");
    for (change, code, words) in [
        ("UPDATE t.rrr SET share_denominator = 2", "23514", "Home"),
        ("DELETE FROM t.parts WHERE unit = 'H0'", "23503", "H0"),
        ("TRUNCATE t.parts", "23503", "H0"),
        (
            "SET LOCAL eabnof.document = 'none'; UPDATE t.rrr SET party_id = 2",
            "22023",
            "no row of t.document",
        ),
    ] {
        db.run(&format!("BEGIN; {change}"));
        db.refused("COMMIT", code, words);
    }
    assert_eq!(db.contents("t"), before);
    assert_eq!(db.row("SELECT name, party FROM eabnof.rights_at('t', now())"), "H0|A");
}

#[test]
#[cfg_attr(not(feature = "citus"), ignore = "needs Citus")]
fn plain_roles_own_and_edit_under_their_names_and_documents() {
    let mut cluster = Cluster::new();
    let (owner, clerk, db) = (cluster.role(), cluster.role(), &mut cluster.coordinator);
    db.run(&format!("GRANT CREATE ON DATABASE {} TO {owner}", db.name));
    db.run(&format!("SET ROLE {owner}"));
    db.distributed_terrace("t");
    db.run(&format!(
        r"{OWNED}; INSERT INTO t.document (id, reference) VALUES (7, 'it''s \ 1'), (8, 'two');
          GRANT USAGE ON SCHEMA t TO {clerk}; GRANT SELECT, UPDATE ON t.parts, t.rrr TO {clerk}"
    ));
    db.run(&format!(
        r"SET ROLE {clerk}; BEGIN; SET LOCAL eabnof.document = 'it''s \ 1'; UPDATE t.parts SET top = 3 WHERE unit = 'H9';
          SET LOCAL eabnof.document = 'two'; UPDATE t.rrr SET party_id = 2; COMMIT"
    ));
    db.refused(&load("t"), "42501", "permission denied");
    db.refused("SELECT eabnof.to_cityjson('t')", "42501", "permission denied");

    db.run(&format!(
        "SET ROLE {owner}; BEGIN; SET LOCAL eabnof.document = 'two'; SELECT eabnof.rename_unit('t', 'parts', 'H5', 'X'); COMMIT"
    ));
    db.edit("UPDATE t.parts SET top = 3 WHERE unit = 'H3'");
    let mut author = |table: &str, row: &str| {
        db.row(&format!(
            "SELECT began_by, begin_document_id FROM t.{table}_version WHERE {row} AND ended IS NULL"
        ))
    };
    assert_eq!(author("unit", "name = 'H9'"), format!("{clerk}|7"));
    assert_eq!(author("rrr", "party_id = 2"), format!("{clerk}|8"));
    assert_eq!(author("unit", "name = 'X'"), format!("{owner}|8"));
    assert_eq!(author("unit", "name = 'H3'"), format!("{owner}|"));
}
