//! Real connections that write at once, at each isolation level.

use crate::client::{Db, LOAD};
use std::thread::{JoinHandle, sleep, spawn};
use std::time::Duration;

pub const LEVELS: [&str; 3] = ["READ COMMITTED", "REPEATABLE READ", "SERIALIZABLE"];

impl Db {
    /// A new connection in a transaction that has its snapshot. A wait that would never end becomes an error.
    pub fn begun(&self, level: &str) -> Db {
        let mut rival = self.rival();
        rival.run(&format!("BEGIN ISOLATION LEVEL {level}; SET LOCAL lock_timeout = '1min'; SELECT 1"));
        rival
    }

    /// Runs `sql` and commits, and gives `ok` or the SQLSTATE.
    pub fn finish(&mut self, sql: &str) -> String {
        let outcome = self.attempt(&format!("{sql}; COMMIT"));
        self.run("ROLLBACK");
        outcome.map_or_else(|error| error.code().unwrap().code().into(), |_| "ok".into())
    }

    /// Starts `sql` on `rival`, and returns once that waits for a lock.
    pub fn stall(&mut self, mut rival: Db, sql: &str) -> JoinHandle<String> {
        let (pid, sql) = (rival.row("SELECT pg_backend_pid()"), sql.to_string());
        let thread = spawn(move || rival.finish(&sql));
        while self.row(&format!("SELECT cardinality(pg_blocking_pids({pid}))")) == "0" {
            assert!(!thread.is_finished(), "it did not wait");
            sleep(Duration::from_millis(2));
        }
        thread
    }
}

/// What the second writer gets when its snapshot can be renewed, and when it cannot.
pub fn expected(level: &str, renewed: &'static str) -> &'static str {
    if level == "READ COMMITTED" { renewed } else { "40001" }
}

const MEETINGS: [(&str, &str, &str); 6] = [
    (
        "INSERT INTO parts VALUES (50, 'A', 0, 3, box(0, 50, 4, 54))",
        "INSERT INTO parts VALUES (51, 'B', 0, 3, box(3, 50, 8, 54))",
        "23P01",
    ),
    (
        "INSERT INTO parts VALUES (52, 'C', 0, 3, box(0, 70, 4, 74))",
        "INSERT INTO parts VALUES (53, 'D', 0, 3, box(4.0004, 70, 8, 74))",
        "ok",
    ),
    (
        "INSERT INTO parts VALUES (54, 'E', 0, 3, box(0, 90, 4, 94))",
        "INSERT INTO parts VALUES (55, 'E', 0, 3, box(900, 90, 904, 94))",
        "ok",
    ),
    ("UPDATE parts SET top = 3 WHERE unit = 'H3'", "UPDATE parts SET top = 4 WHERE unit = 'H5'", "ok"),
    ("DELETE FROM parts WHERE unit = 'H11'", "DELETE FROM parts WHERE unit = 'H12'", "ok"),
    ("UPDATE parts SET top = 2 WHERE unit = 'H18'", "SELECT eabnof.rebuild('t')", "ok"),
];

#[test]
fn edits_that_meet_wait_for_each_other() {
    for level in LEVELS {
        let mut db = Db::terrace();
        for (first, second, outcome) in MEETINGS {
            let (mut leader, follower) = (db.begun(level), db.begun(level));
            leader.run(first);
            let follower = db.stall(follower, second);
            leader.run("COMMIT");
            assert_eq!(follower.join().unwrap(), expected(level, outcome), "{level}: {second}");
            db.assert_sound("t");
        }
        assert_eq!(db.row("SELECT count(*) FROM t.problem"), "0");
    }
}

#[test]
fn an_edit_that_had_to_wait_gives_the_ids_of_one_that_did_not() {
    let (first, second, _) = MEETINGS[1];
    let mut alone = Db::terrace();
    alone.edit(first);
    alone.edit(second);

    let mut db = Db::terrace();
    let mut leader = db.begun("READ COMMITTED");
    leader.run(first);
    let follower = db.stall(db.begun("READ COMMITTED"), second);
    leader.run("COMMIT");
    assert_eq!(follower.join().unwrap(), "ok");
    assert_eq!(db.rows("TABLE t.unit ORDER BY id"), alone.rows("TABLE t.unit ORDER BY id"));
}

#[test]
fn an_old_snapshot_cannot_write_over_what_it_misses() {
    let sheds = "CREATE TABLE sheds AS SELECT 2 AS h, box(0, 8, 80, 10); SELECT eabnof.extrude('t', 'sheds', height => 'h')";
    for level in LEVELS {
        let mut db = Db::terrace();
        for (first, second, outcome) in
            MEETINGS.into_iter().chain([(sheds, "UPDATE parts SET top = 1 WHERE unit = 'H0'", "ok")])
        {
            let mut follower = db.begun(level);
            db.run(first);
            assert_eq!(follower.finish(second), expected(level, outcome), "{level}: {second}");
            db.assert_sound("t");
        }
    }
}

#[test]
fn a_rival_that_gives_up_lets_the_other_through() {
    for level in LEVELS {
        let mut db = Db::terrace();
        let (mut leader, follower) = (db.begun(level), db.begun(level));
        leader.run(&format!("SAVEPOINT s; {}", MEETINGS[0].0));
        let follower = db.stall(follower, MEETINGS[0].1);
        leader.run("ROLLBACK TO s");
        assert_eq!(follower.join().unwrap(), "ok");
        leader.edit("ROLLBACK");
    }
}

#[test]
fn edits_far_apart_do_not_wait_even_in_one_terrace() {
    for level in LEVELS {
        let mut db = Db::terrace();
        let (mut west, mut east) = (db.begun(level), db.begun(level));
        west.run("UPDATE parts SET top = 9 WHERE id = 2; INSERT INTO parts VALUES (50, 'W', 0, 3, box(0, 8, 4, 9))");
        east.run("UPDATE parts SET top = 9 WHERE id = 12; INSERT INTO parts VALUES (51, 'E', 0, 3, box(44, 8, 48, 9))");
        assert_eq!(west.finish(""), "ok");
        // PostgreSQL's own check works by the page, and these tables have few.
        let outcome = east.finish("");
        assert!(outcome == "ok" || level == "SERIALIZABLE" && outcome == "40001", "{level}: {outcome}");
        db.assert_sound("t");
    }
}

#[test]
fn readers_neither_wait_nor_see_half_of_anything() {
    let mut db = Db::terrace();
    db.run("SET lock_timeout = '1min'");
    let before = db.contents("t");
    let mut writer = db.begun("READ COMMITTED");
    for sql in ["UPDATE parts SET top = 9", &format!("SELECT {LOAD}"), "SELECT eabnof.rebuild('t')"] {
        writer.run(sql);
        assert_eq!(db.contents("t"), before);
        db.assert_sound("t");
    }
}

#[test]
fn tracking_begins_after_the_edits_that_are_under_way() {
    for level in LEVELS {
        let mut db = Db::terrace();
        db.run("SELECT eabnof.untrack('t', 'parts')");
        let (mut editor, tracker, mut late) = (db.begun(level), db.begun(level), db.begun(level));
        editor.run("UPDATE parts SET top = 9 WHERE id = 1");
        let tracker = db.stall(tracker, "SELECT eabnof.track('t', 'parts')");
        editor.run("COMMIT");
        assert_eq!(tracker.join().unwrap(), expected(level, "ok"));
        db.run("SELECT eabnof.track('t', 'parts')");
        assert_eq!(late.finish("UPDATE parts SET top = 9 WHERE id = 20"), expected(level, "ok"));
        db.assert_sound("t");
    }
}

#[test]
fn a_crowd_of_writers_commits_no_overlap_and_nothing_stale() {
    let mut db = Db::terrace();
    db.run(&format!("ALTER DATABASE {} SET deadlock_timeout = '20ms'", db.name));
    let writers = (0..6).map(|seed| {
        let (mut writer, mut rng) = (db.rival(), fastrand::Rng::with_seed(seed));
        spawn(move || {
            let mut edit = || {
                let (x, y, unit) = (rng.u32(0..150), rng.u32(8..12), rng.u32(0..60));
                match rng.u32(0..4) {
                    0 => format!("DELETE FROM parts WHERE unit = 'N{unit}'"),
                    1 => format!("UPDATE parts SET top = {y} WHERE unit = 'H{}'", unit % 20),
                    _ => format!("INSERT INTO parts VALUES (DEFAULT, 'N{unit}', 0, {y}, box({x}, {y}, {x} + 3, {y} + 2))"),
                }
            };
            let level = LEVELS[seed as usize % 3];
            Vec::from_iter((0..60).map(|_| writer.finish(&format!("BEGIN ISOLATION LEVEL {level}; {}; {}", edit(), edit()))))
        })
    });
    let writers = Vec::from_iter(writers);
    while !writers.iter().all(JoinHandle::is_finished) {
        db.assert_sound("t");
        assert_eq!(db.row("SELECT count(*) FROM t.problem"), "0");
    }
    let outcomes = Vec::from_iter(writers.into_iter().flat_map(|writer| writer.join().unwrap()));
    assert!(
        outcomes.iter().all(|outcome| ["ok", "23P01", "40001", "40P01"].contains(&&**outcome)),
        "{outcomes:?}"
    );
    assert!(outcomes.iter().filter(|&outcome| outcome == "ok").count() > 20, "{outcomes:?}");
    db.assert_sound("t");
    db.assert_like_a_fresh_load();
}

#[test]
fn a_key_that_a_rival_gave_up_can_be_taken() {
    let (free, take) = (
        "UPDATE parts SET id = 99 WHERE id = 1",
        "INSERT INTO parts VALUES (1, 'N', 0, 3, box(900, 0, 904, 4))",
    );
    for level in LEVELS {
        let mut db = Db::terrace();
        let mut late = db.begun(level);
        db.run(free);
        assert_eq!(late.finish(take), expected(level, "ok"));
        db.assert_sound("t");

        // With a deferred key, nothing of PostgreSQL's makes the insert wait.
        let mut db = Db::terrace();
        db.run("ALTER TABLE parts DROP CONSTRAINT parts_pkey, ADD PRIMARY KEY (id) DEFERRABLE INITIALLY DEFERRED");
        let (mut leader, follower) = (db.begun(level), db.begun(level));
        leader.run(free);
        let follower = db.stall(follower, take);
        leader.run("COMMIT");
        assert_eq!(follower.join().unwrap(), expected(level, "ok"));
        db.assert_sound("t");
    }
}

#[test]
fn rows_and_columns_that_join_a_tracked_table_are_read_as_they_stand() {
    for level in LEVELS {
        let mut db = Db::with_parts("");
        db.run(
            "DROP TABLE parts; CREATE TABLE loose (unit text, bottom float8, top float8, ridge float8, geom geometry);
             CREATE TABLE parts (LIKE loose) PARTITION BY LIST (unit); CREATE TABLE rest PARTITION OF parts DEFAULT;
             INSERT INTO parts VALUES ('A', 0, 3, 4, box(0, 0, 4, 4))",
        );
        db.track("error");
        for (unseen, joining) in [
            (
                "INSERT INTO loose VALUES ('B', 0, 3, 4, box(4, 0, 8, 4))",
                "ALTER TABLE parts ATTACH PARTITION loose FOR VALUES IN ('B')",
            ),
            (
                "UPDATE parts SET ridge = 9",
                "SELECT eabnof.extrude('t', 'parts', unit => 'unit', top => 'ridge')",
            ),
        ] {
            let mut late = db.begun(level);
            db.run(unseen);
            assert_eq!(late.finish(joining), expected(level, "ok"), "{level}: {joining}");
            db.assert_sound("t");
        }
    }
}

#[test]
fn a_rename_of_the_topology_does_not_hide_an_overlap() {
    let mut db = Db::terrace();
    let mut editor = db.begun("REPEATABLE READ");
    editor.run("UPDATE parts SET geom = box(0, 0, 5, 8) WHERE id = 1");
    db.run("ALTER SCHEMA t RENAME TO u; SELECT eabnof.create_topology('t', 0)");
    assert_eq!(editor.finish("UPDATE parts SET top = 3 WHERE id = 9"), "23P01");
}
