//! `validate` finds damage to each kind of row, and `rebuild` mends it.

use crate::client::{Db, REPORT};

const DERIVED: [&str; 13] = [
    "node",
    "edge",
    "_face",
    "_volume",
    "_shell",
    "unit",
    "unit_volume",
    "_unit_shape",
    "adjacency",
    "_footprint_face",
    "_footprint_edge",
    "_footprint_point",
    "_problem",
];

fn loaded() -> Db {
    let mut db = Db::with_parts(
        "('A', 0, 3, box(0, 0, 4, 4)), ('B', 0, 6, box(3, 0, 8, 4)), ('C', 0, NULL, box(9, 0, 10, 1))",
    );
    db.load(REPORT);
    db
}

/// Does the damage, checks that it is found and that `mend` undoes it, and rolls all back.
#[track_caller]
fn assert_found(db: &mut Db, damage: &str, kind: &str, mend: &str) {
    let (sound, kind) = (db.fingerprint("t"), kind.trim_start_matches('_'));
    db.run(&format!("BEGIN; {damage}"));
    let kinds = db.rows("SELECT kind FROM eabnof.validate('t')");
    assert!(kinds.iter().any(|found| found == kind), "{damage} gave {kinds:?}");
    db.load(mend);
    assert_eq!(db.fingerprint("t"), sound, "{damage}");
    db.run("ROLLBACK");
}

#[test]
fn a_lost_or_a_doubled_row_is_found() {
    let mut db = loaded();
    for table in DERIVED {
        let first = format!("id = (SELECT min(id) FROM t.{table})");
        assert_found(&mut db, &format!("DELETE FROM t.{table} WHERE {first}"), table, "eabnof.rebuild('t')");
        let copy = format!(
            "INSERT INTO t.{table} SELECT (jsonb_populate_record(r, '{{\"id\": 9999, \"name\": \"X\"}}')).*
             FROM t.{table} r WHERE {first}"
        );
        assert_found(&mut db, &copy, table, "eabnof.rebuild('t')");
    }
}

#[test]
fn a_change_to_any_column_is_found() {
    let mut db = loaded();
    for table in DERIVED {
        let columns = db.rows(&format!(
            "SELECT attname, atttypid::regtype FROM pg_attribute
             WHERE attrelid = 't.{table}'::regclass AND attnum > 0 AND attname <> 'id'"
        ));
        assert!(!columns.is_empty());
        for (column, kind) in columns.iter().map(|line| line.split_once('|').unwrap()) {
            let wrong = match kind {
                "geometry" => format!("ST_Translate({column}, 0.0001, 0)"),
                "text" => format!("{column} || 'x'"),
                "bytea" => format!("ST_AsTWKB(ST_Translate(ST_GeomFromTWKB({column}), 0.0001, 0), 4, 4)"),
                "boolean" => format!("NOT {column}"),
                _ if kind.ends_with("[]") => format!("{column} || 1"),
                _ => format!("coalesce({column}, 20) + 1"),
            };
            let one = format!("SELECT id FROM t.{table} ORDER BY {column} IS NULL, id LIMIT 1");
            let damage = format!("UPDATE t.{table} SET {column} = {wrong} WHERE id = ({one})");
            assert_found(&mut db, &damage, table, "eabnof.rebuild('t')");
        }
    }
}

#[test]
fn a_copy_that_differs_from_its_source_is_found() {
    let mut db = loaded();
    for damage in [
        "DELETE FROM t.input_footprint WHERE unit = 'A'",
        "UPDATE t.input_footprint SET tops = '{4}'",
        "UPDATE t.input_footprint SET tops = '{NULL}'",
        "UPDATE t.input_footprint SET source_key = 'x'",
        "DELETE FROM t.input_rejected",
    ] {
        assert_found(&mut db, damage, "source", REPORT);
    }
    for edit in ["UPDATE parts SET top = 5 WHERE id = 1", "DELETE FROM parts WHERE id = 1"] {
        db.run(&format!("BEGIN; {edit}"));
        let found = db.rows(
            "SELECT message FROM eabnof.validate('t') WHERE kind = 'source' AND geom && box(1, 1, 2, 2)",
        );
        assert!(found[0].starts_with("row id = 1 of public.parts"), "{found:?}");
        db.run("ROLLBACK");
    }
}

#[test]
fn a_finding_says_what_is_wrong_and_where() {
    let mut db = loaded();
    let id = db.row(
        "UPDATE t._face SET area = 1 WHERE id = (SELECT id FROM t.face WHERE ST_XMax(geom) = 0) RETURNING id",
    );
    assert_eq!(
        db.row("SELECT kind, message, ST_SRID(geom), ST_XMax(geom) FROM eabnof.validate('t')"),
        format!("face|face {id} has area = 1 where the input gives 12|28992|0")
    );
}

#[test]
fn validate_writes_nothing() {
    let mut db = loaded();
    db.run("DELETE FROM t.node; SET default_transaction_read_only = on");
    assert_ne!(db.row("SELECT count(*) FROM eabnof.validate('t')"), "0");
}
