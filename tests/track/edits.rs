//! Each kind of statement, and what it may not touch.

use super::TERRACE;
use crate::client::Db;

#[test]
fn each_kind_of_statement_shows_at_once() {
    let mut db = Db::terrace();
    for (sql, volume) in [
        ("INSERT INTO parts VALUES (50, 'N', 6, 9, box(6, 0, 10, 8))", "96"),
        ("UPDATE parts SET top = 10 WHERE id = 50", "128"),
        ("UPDATE parts SET id = 51 WHERE id = 50", "128"),
        ("INSERT INTO parts VALUES (51, 'N', 6, 7, NULL), (52, 'N', 7, 8, box(6, 0, 7, 1)) ON CONFLICT (id) DO UPDATE SET top = 7", "33"),
        (
            "MERGE INTO parts USING (VALUES (51), (52), (53)) v (n) ON id = n WHEN MATCHED AND n = 52 THEN DELETE
             WHEN MATCHED THEN UPDATE SET top = 8 WHEN NOT MATCHED THEN INSERT VALUES (n, 'N', 0, 1, box(0, 8, 2, 9))",
            "66",
        ),
        ("COPY parts FROM PROGRAM 'echo ''54,N,0,1,\"POLYGON((0 20,3 20,3 21,0 21,0 20))\"''' CSV", "69"),
        ("DELETE FROM parts WHERE id > 52", "64"),
        ("UPDATE parts SET unit = 'H2' WHERE unit = 'N'", ""),
        ("DELETE FROM parts WHERE false", ""),
    ] {
        db.edit(sql);
        assert_eq!(db.volume("N"), volume, "{sql}");
        db.assert_like_a_fresh_load();
    }
    db.edit("TRUNCATE parts");
    assert_eq!(db.row("SELECT count(*) FROM t.node"), "0");
    db.edit(TERRACE);
    assert_eq!(db.row("SELECT count(*) FROM t.face"), "101");
}

#[test]
fn an_edit_of_no_mapped_column_reads_no_row_of_the_topology() {
    let mut db = Db::terrace();
    db.run("ALTER TABLE parts ADD owner text; BEGIN; UPDATE parts SET owner = 'Ada', top = top, geom = geom::text");
    let locks = "SELECT count(*) FROM pg_locks JOIN pg_class c ON c.oid = relation WHERE relnamespace = 't'::regnamespace AND pid = pg_backend_pid()";
    assert_eq!(db.row(locks), "0");
}

#[test]
fn an_edit_reads_and_writes_only_what_is_near() {
    let mut db = Db::with_parts("");
    db.run("INSERT INTO parts SELECT i, i, 0, 6, box(i % 40 * 4, i / 40 * 4, i % 40 * 4 + 4, i / 40 * 4 + 4) FROM generate_series(0, 1599) i");
    db.track("error");
    let mut editor = db.rival();
    editor.run("BEGIN; UPDATE parts SET top = 9 WHERE id = 820");
    let counts = "SELECT sum(seq_tup_read + idx_tup_fetch) FILTER (WHERE relname = 'input_footprint')::int,
                         sum(n_tup_ins + n_tup_upd + n_tup_del) FILTER (WHERE relname IN ('node', 'edge', '_face'))::int
                  FROM pg_stat_xact_user_tables";
    let counts = editor.client.query_one(counts, &[]).unwrap();
    assert!(counts.get::<_, i32>(0) < 800);
    // The roof goes; 4 nodes, 8 edges and 5 faces come.
    assert_eq!(counts.get::<_, i32>(1), 18);
    editor.edit("COMMIT");
}

#[test]
fn what_an_edit_leaves_alone_keeps_its_id() {
    let mut db = Db::terrace();
    let rows = "SELECT 'node', id, geom::text FROM t.node UNION ALL SELECT 'edge', id, geom::text FROM t.edge
                UNION ALL SELECT 'face', id, geom::text FROM t.face UNION ALL SELECT 'volume', id, geom::text FROM t.volume";
    db.run(&format!("CREATE TABLE before (kind, id, geom) AS {rows}"));
    db.edit("UPDATE parts SET top = 4, geom = box(40, 0, 44, 11) WHERE unit = 'H10'");
    let kept = format!(
        "SELECT count(*) > 300, bool_and(b.id = a.id) FROM before b JOIN ({rows}) a (kind, id, geom) USING (kind, geom)"
    );
    assert_eq!(db.row(&kept), "t|t");
}

#[test]
fn a_unit_keeps_its_id_for_life() {
    let mut db = Db::terrace();
    let ids = "SELECT name, id FROM t.unit ORDER BY 1";
    let before = db.rows(ids);
    for sql in [
        "UPDATE parts SET geom = ST_Translate(geom, 500, 0) WHERE id = 4",
        "WITH gone AS (DELETE FROM parts WHERE id = 7 RETURNING *) INSERT INTO parts SELECT 70, unit, 1, 2, geom FROM gone",
        &format!(
            "TRUNCATE parts; INSERT INTO parts VALUES (99, 'X', 0, 1, box(0, 0, 1, 1)); DELETE FROM parts; {TERRACE}"
        ),
    ] {
        db.edit(sql);
        assert_eq!(db.rows(ids), before, "{sql}");
    }
}

#[test]
fn a_snap_that_runs_down_the_street_is_followed_to_its_end() {
    let mut db = Db::terrace();
    db.edit("UPDATE parts SET top = 6.0003");
    let tops = "SELECT DISTINCT z_max FROM t.unit_3d";
    db.edit("INSERT INTO parts VALUES (0, 'N', 0, 6, box(-4, 0, 0, 8))");
    assert_eq!(db.row(tops), "6");
    db.edit("UPDATE parts SET geom = box(76, 0, 81, 8) WHERE unit = 'H19'");
    assert_eq!(db.row(tops), "6");
    db.edit("DELETE FROM parts WHERE id = 0");
    assert_eq!(db.row(tops), "6.0003");
}

#[test]
fn a_bad_row_is_refused_or_reported() {
    let mut db = Db::terrace();
    let before = db.contents("t");
    let edits = [
        "top = NULL",
        "geom = 'POLYGON((0 20, 4 24, 4 20, 0 24, 0 20))'",
        "geom = box(0, 20, 4, 20.0002)",
        "unit = NULL",
    ];
    for edit in edits {
        db.refused(&format!("UPDATE parts SET {edit} WHERE id = 5"), "22023", "row id = 5");
    }
    assert_eq!(db.contents("t"), before);
    db.track("report");
    for edit in edits {
        db.edit(&format!("BEGIN; UPDATE parts SET {edit} WHERE id = 5"));
        assert_eq!((db.row("SELECT source_key FROM t.problem"), db.volume("H4")), ("5".into(), "".into()));
        db.run("ROLLBACK");
    }
}

#[test]
fn older_problems_do_not_block_an_edit() {
    let mut db = Db::with_parts(
        "('A', 0, 3, box(0, 0, 4, 4)), ('B', 0, 3, box(3, 0, 8, 4)), ('C', 0, NULL, box(9, 0, 10, 4))",
    );
    db.track("error");
    db.refused("UPDATE parts SET top = top + 1", "23P01", "would overlap");
    for sql in [
        "UPDATE parts SET bottom = bottom + 1, top = top + 1, geom = ST_Translate(geom, 1, 0)",
        "UPDATE parts SET unit = 'Z' WHERE unit = 'A'",
        "UPDATE parts SET id = id + 10",
        "INSERT INTO parts VALUES (20, 'D', 4, 5, box(0, 0, 9, 4))",
    ] {
        db.edit(sql);
        assert_eq!(db.row("SELECT count(*) FROM t.problem"), "2", "{sql}");
    }
    db.refused("UPDATE parts SET bottom = 3 WHERE unit = 'D'", "23P01", "2 pairs of units would overlap");
    db.refused(
        "INSERT INTO parts SELECT 30, unit, bottom, top, geom FROM parts WHERE unit = 'C'",
        "22023",
        "row id = 30",
    );
    db.edit("UPDATE parts SET top = 2 WHERE unit = 'C'; DELETE FROM parts WHERE unit = 'Z'");
    assert_eq!(db.row("SELECT count(*) FROM t.problem"), "0");
}

#[test]
fn a_table_with_no_key_is_followed_by_unit() {
    let mut db = Db::with_parts(
        "('A', 0, 3, box(0, 0, 4, 4)), ('A', 0, 3, box(0, 0, 4, 4)), (NULL, 0, 3, box(9, 0, 10, 4))",
    );
    db.run("ALTER TABLE parts DROP id");
    db.track("error");
    for (sql, volume) in [
        ("DELETE FROM parts WHERE ctid = '(0,1)'", "48"),
        ("INSERT INTO parts VALUES ('A', 3, 4, box(0, 0, 4, 4))", "64"),
        ("UPDATE parts SET top = 1 WHERE unit IS NULL", "64"),
        ("UPDATE parts SET unit = 'A' WHERE unit IS NULL", "68"),
    ] {
        db.edit(sql);
        assert_eq!(db.volume("A"), volume);
    }
    db.refused("INSERT INTO parts VALUES ('B', 3, 3, box(0, 0, 4, 4))", "22023", "a row of unit \"B\"");
}

#[test]
fn a_key_reads_the_same_for_every_editor() {
    let mut db = Db::with_parts("");
    db.run(
        "CREATE EXTENSION citext;
         ALTER TABLE parts DROP id, ADD since timestamptz, ADD code citext, ADD n numeric, ADD raw bytea, ADD PRIMARY KEY (since, code, n, raw);
         INSERT INTO parts VALUES ('A', 0, 3, box(0, 0, 4, 4), '2020-01-02 03:04+00', 'a \"b\",', 1.0, 'x')",
    );
    db.track("error");
    db.run("SET TimeZone = 'Asia/Kathmandu'; SET DateStyle = 'SQL, DMY'; SET bytea_output = escape");
    for edit in ["top = 4", "code = upper(code)", "n = 1.00"] {
        db.edit(&format!("UPDATE parts SET {edit}"));
        assert_eq!(db.row("SELECT count(*), min(tops) FROM t.input_footprint"), "1|{4}");
    }
}

#[test]
fn the_users_own_triggers_and_cascades_are_followed() {
    let mut db = Db::terrace();
    db.run(
        "CREATE FUNCTION cap() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN UPDATE parts SET top = 10 WHERE id = NEW.id; RETURN NULL; END $$;
         CREATE TRIGGER cap AFTER UPDATE ON parts FOR EACH ROW WHEN (NEW.top > 10) EXECUTE FUNCTION cap();
         CREATE TABLE homes AS SELECT unit FROM parts; ALTER TABLE homes ADD PRIMARY KEY (unit);
         ALTER TABLE parts ADD FOREIGN KEY (unit) REFERENCES homes ON UPDATE CASCADE ON DELETE CASCADE",
    );
    db.edit("UPDATE parts SET top = 50 WHERE unit = 'H1'");
    db.edit("UPDATE homes SET unit = unit || 'a' WHERE unit < 'H2'; DELETE FROM homes WHERE unit > 'H5'");
    assert_eq!([db.volume("H1a"), db.volume("H6")], ["320", ""]);
}

#[test]
fn an_edit_beside_damage_is_refused_with_a_hint() {
    let mut db = Db::terrace();
    db.run("DELETE FROM t.face WHERE ST_XMin(geom) = 20 AND ST_XMax(geom) = 20");
    let error = db.refused("UPDATE parts SET top = 3 WHERE unit = 'H4'", "XX001", "lacks a face");
    assert_eq!(error.hint(), Some("Call eabnof.rebuild."));
}

#[test]
fn an_edit_may_not_add_a_problem_to_a_neighbour() {
    let mut db = Db::with_parts(
        "('A', 0, 3.0012, box(0, 0, 4, 4)), ('B', 3, 6, box(0, 0, 4, 4)), ('C', 0, 3.0007, box(4, 0, 8, 4))",
    );
    db.track("error");
    db.refused("DELETE FROM parts WHERE unit = 'C'", "23P01", "\"B\" would overlap unit \"A\"");
}

#[test]
fn an_older_problem_excuses_only_one() {
    let mut db = Db::with_parts(
        "('A', 0, 3, box(0, 0, 4, 4)), ('B', 0, 3, box(3, 0, 8, 3)), ('B', 0, 3, box(3, 3, 8, 4))",
    );
    db.add("('B', 0, 3, box(20, 0, 20.0005, 4))");
    db.track("error");
    db.refused("INSERT INTO parts VALUES (9, 'B', 0, 3, box(30, 0, 30.0005, 4))", "22023", "row id = 9");
    db.refused("UPDATE parts SET unit = 'E' WHERE id = 2", "23P01", "would overlap");
}

#[test]
fn a_unit_column_needs_no_equality() {
    let mut db = Db::with_parts("('1', 0, 3, box(0, 0, 4, 4))");
    db.run("ALTER TABLE parts DROP id, ALTER unit TYPE json USING unit::json");
    db.track("error");
    db.edit("UPDATE parts SET top = 4");
    assert_eq!(db.volume("1"), "64");
}
