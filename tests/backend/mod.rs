//! The calls of `src/db` into PostgreSQL. Those that a client cannot reach have their assertions in `probes.rs`.

use crate::client::{Db, REPORT};

/// Runs a function of `probes.rs` in a backend. `scripts/test.sh` gives the server that library.
#[track_caller]
fn probe(name: &str) {
    Db::new().run(&format!(
        "CREATE FUNCTION probe() RETURNS void LANGUAGE c AS 'eabnof_probes', '{name}_wrapper'; SELECT probe()"
    ));
}

#[test]
fn the_watcher_hears_of_written_tables_and_of_no_others() {
    probe("written_tables");
}

#[test]
fn columns_are_mapped_by_name() {
    probe("mapped_columns");
}

#[test]
fn an_entry_leads_to_its_own_privileges() {
    probe("privileges_of_entries");
}

#[test]
fn the_search_path_is_ours_for_one_statement() {
    let mut db = Db::with_parts("('A', 0, 3, box(0, 0, 4, 4))");
    db.run(
        "CREATE VIEW named_by_path AS SELECT current_setting('search_path') AS unit, top, geom FROM parts;
         CREATE TABLE paths (path text);
         CREATE FUNCTION note_path() RETURNS trigger LANGUAGE plpgsql AS
             $$ BEGIN INSERT INTO public.paths VALUES (current_setting('search_path')); RETURN NULL; END $$;
         CREATE TRIGGER note_path AFTER INSERT ON t.unit EXECUTE FUNCTION note_path()",
    );
    db.run("SET search_path = nowhere");
    db.run("BEGIN; SELECT eabnof.extrude('t', 'public.named_by_path', unit => 'unit', top => 'top')");
    assert_eq!(db.row("SELECT DISTINCT path FROM public.paths"), "pg_catalog, pg_temp");
    assert_eq!(db.row("SELECT name FROM t.unit"), "nowhere");
    assert_eq!(db.row("SHOW search_path"), "nowhere");
}

#[test]
fn a_stream_gives_each_row_and_closes_its_cursor() {
    // As in `src/db`.
    const CHUNK: usize = 5000;
    let mut db = Db::with_parts("");
    for count in [0, 1, CHUNK, 2 * CHUNK + 1] {
        // Each row lacks its top, and so comes out as one problem.
        db.run(&format!(
            "BEGIN; INSERT INTO parts SELECT i, i, 0, NULL, box(i, 0, i + 1, 1) FROM generate_series(1, {count}) i;
             SELECT {REPORT}"
        ));
        let keys = db.rows("SELECT source_key::int FROM t.problem ORDER BY 1");
        assert!(keys.into_iter().eq((1..=count).map(|key| key.to_string())), "{count}");
        assert_eq!(db.row("SELECT count(*) FROM pg_cursors WHERE name <> ''"), "0");
        db.run("ROLLBACK");
    }
}
