//! Tracked tables.

mod cells;
mod ddl;
mod edits;
mod faces;
mod privileges;
pub mod random_edits;
mod restores;
pub mod rivals;
mod solids;
mod streets;
mod transactions;

use crate::client::{Db, LOAD, REPORT};

/// Twenty houses in a row, named `H0` to `H19`. House `i` has id `i + 1`, and stands from x = 4 i to 4 i + 4.
const TERRACE: &str = "INSERT INTO parts (unit, bottom, top, geom)
                       SELECT 'H' || i, 0, 6, box(4 * i, 0, 4 * i + 4, 8) FROM generate_series(0, 19) i";

impl Db {
    pub fn terrace() -> Db {
        let mut db = Db::with_parts("");
        db.run(TERRACE);
        db.track("error");
        db
    }

    pub fn track(&mut self, on_problem: &str) {
        self.load(REPORT);
        self.run(&format!("SELECT eabnof.track('t', 'parts', on_problem => '{on_problem}')"));
    }

    /// Runs `sql`, and checks that the topology is then sound.
    #[track_caller]
    pub fn edit(&mut self, sql: &str) {
        self.run(sql);
        self.assert_sound("t");
    }

    #[track_caller]
    fn assert_like_a_fresh_load(&mut self) {
        self.run("BEGIN; SELECT eabnof.create_topology('fresh', srid, tolerance) FROM t.topology_settings");
        self.run("SELECT eabnof.extrude('fresh', name::regclass, unit_column, bottom_column, top_column, height_column,
                                        level => level, on_problem => 'report') FROM t.source");
        assert_eq!(self.fingerprint("t"), self.fingerprint("fresh"));
        self.run("ROLLBACK");
    }

    pub fn volume(&mut self, unit: &str) -> String {
        self.rows(&format!("SELECT volume FROM t.unit_3d WHERE name = '{unit}'")).concat()
    }

    fn triggers(&mut self) -> String {
        self.row("SELECT count(*) FROM pg_trigger WHERE tgname ~ '^eabnof_' AND tgname !~ '^eabnof_(no_|record_|details|register|owner_only|within)'")
    }
}

#[test]
fn track_catches_up_and_untrack_leaves_no_trigger() {
    let mut db = Db::with_parts("('A', 0, 3, box(0, 0, 4, 4))");
    db.load(LOAD);
    db.edit("UPDATE parts SET top = 5; SELECT eabnof.track('t', 'parts'); SELECT eabnof.track('t', 'parts')");
    assert_eq!(
        (db.volume("A"), db.row("TABLE eabnof.tracked"), db.triggers()),
        ("80".into(), "t|parts|error".into(), "5".into())
    );
    db.run(
        "SELECT eabnof.untrack('t', 'parts'); UPDATE parts SET top = 6; SELECT eabnof.untrack('t', 'parts')",
    );
    assert_eq!((db.volume("A"), db.triggers()), ("80".into(), "0".into()));
    assert_eq!(db.notices(), ["topology t does not track public.parts"]);
}

#[test]
fn catching_up_may_not_add_a_problem() {
    let mut db = Db::with_parts("('A', 0, 3, box(0, 0, 4, 4))");
    db.load(LOAD);
    db.add("('B', 0, 3, box(3, 0, 8, 4))");
    db.refused("SELECT eabnof.track('t', 'parts')", "23P01", "\"B\" would overlap");
    db.add("('C', 0, NULL, box(9, 0, 10, 4))");
    db.refused("SELECT eabnof.track('t', 'parts')", "22023", "row id = 3");
    assert_eq!(db.triggers(), "0");
    db.edit("SELECT eabnof.track('t', 'parts', 'report'); SELECT eabnof.track('t', 'parts', 'error')");
    assert_eq!(db.row("SELECT count(*), min(on_problem) FROM eabnof.tracked"), "1|error");
}

#[test]
fn what_cannot_be_tracked_is_refused() {
    let mut db = Db::with_parts("('A', 0, 3, box(0, 0, 4, 4))");
    db.refused("SELECT eabnof.track('t', 'parts')", "22023", "not a source");
    db.run("CREATE VIEW seen AS TABLE parts; CREATE TABLE keyless AS TABLE parts; CREATE TABLE child () INHERITS (parts)");
    for (source, words) in [
        ("seen", "not a table"),
        ("keyless", "row numbers"),
        ("parts", "inheritance"),
        ("child", "inheritance"),
    ] {
        db.run(&format!("SELECT eabnof.extrude('t', '{source}', top => 'top')"));
        db.refused(&format!("SELECT eabnof.track('t', '{source}')"), "22023", words);
    }
}

#[test]
fn two_topologies_track_one_table() {
    let mut db = Db::terrace();
    db.run("SELECT eabnof.create_topology('u', 28992); SELECT eabnof.extrude('u', 'parts', height => 'top')");
    db.edit("SELECT eabnof.track('u', 'parts'); UPDATE parts SET top = 9 WHERE id = 3");
    db.assert_sound("u");
    db.edit("SELECT eabnof.drop_topology('u'); UPDATE parts SET top = 8 WHERE id = 3");
    db.run("SELECT eabnof.unload('t', 'parts')");
    assert_eq!(db.triggers(), "0");
}

#[test]
fn loading_a_tracked_table_by_other_columns_tracks_those() {
    let mut db = Db::terrace();
    db.run("ALTER TABLE parts ADD ridge float8 DEFAULT 9");
    db.load("eabnof.extrude('t', 'parts', unit => 'unit', top => 'ridge')");
    db.edit("ALTER TABLE parts DROP top; UPDATE parts SET ridge = 10 WHERE unit = 'H3'");
    assert_eq!(db.volume("H3"), "320");
}
