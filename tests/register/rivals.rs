//! Two writers who each keep a rule, and would break it together.

use crate::client::Db;
use crate::track::rivals::{LEVELS, expected};

const WHOLE: &str = "INSERT INTO t.rrr VALUES (DEFAULT, 2, 1, 'right', 'ownership', 1, 1)";
const JOIN: &str = "INSERT INTO t.ba_unit_member SELECT 1, id FROM t.unit WHERE name = 'H5'";

/// Both have written before either commits. The first has also checked, and so holds its locks.
fn race(level: &str, first: &str, second: &str) -> String {
    let mut db = Db::terrace();
    db.own(1, "H1");
    db.run("INSERT INTO t.ba_unit VALUES (2, 'bare'); INSERT INTO t.ba_unit_member SELECT 2, id FROM t.unit WHERE name = 'H9'");
    let (mut leader, follower) = (db.begun(level), db.begun(level));
    leader.run(&format!("{first}; SET CONSTRAINTS ALL IMMEDIATE"));
    let follower = db.stall(follower, second);
    leader.run("COMMIT");
    let outcome = follower.join().unwrap();
    db.assert_sound("t");
    outcome
}

#[test]
fn a_split_waits_for_an_update_of_its_membership() {
    let mut db = Db::terrace();
    db.own(1, "H1");
    db.own(2, "H9");
    let mut clerk = db.begun("READ COMMITTED");
    clerk.run("UPDATE t.ba_unit_member SET ba_unit_id = 2");
    let split = format!("SELECT {}", super::split("parts", "H1", "LINESTRING (0 4, 99 4)", "A, B"));
    let surveyor = db.stall(db.begun("READ COMMITTED"), &split);
    clerk.run("COMMIT");
    assert_eq!(surveyor.join().unwrap(), "ok");
    assert_eq!(db.holders(), ["A|party 2", "B|party 2", "H9|party 2"]);
}

#[test]
fn the_second_of_two_rivals_is_refused() {
    let [drop_5, drop_9] = [5, 9].map(|i| format!("DELETE FROM parts WHERE unit = 'H{i}'"));
    let merge = "SELECT eabnof.merge_units('t', 'parts', '{H5, H6}', 'M')";
    for level in LEVELS {
        for (first, second, code) in [
            (WHOLE, WHOLE, "23514"),
            (JOIN, &drop_5, "23503"),
            (&drop_5, JOIN, "23503"),
            (WHOLE, &drop_9, "23503"),
            (merge, JOIN, "23503"),
            (JOIN, merge, "22023"),
        ] {
            let outcome = race(level, first, second);
            assert!(
                [code, expected(level, code)].contains(&outcome.as_str()),
                "{outcome} at {level} from {second}"
            );
        }
    }
}

#[test]
fn a_parent_cannot_shrink_while_a_rival_moves_in() {
    let shrink = "UPDATE parcels SET geom = box(0, 0, 10, 5) WHERE unit = 'P'";
    let build = "INSERT INTO parts VALUES (9, 'N', 0, 3, box(1, 6, 4, 9))";
    for level in LEVELS {
        for (first, second) in [(shrink, build), (build, shrink)] {
            let mut db = Db::with_parts("").with_parcels();
            db.track("error");
            db.run("SELECT eabnof.add_level('t', 'parts', within => 'parcels')");
            let (mut leader, follower) = (db.begun(level), db.begun(level));
            leader.run(first);
            let follower = db.stall(follower, second);
            leader.run("COMMIT");
            assert_eq!(follower.join().unwrap(), expected(level, "23514"));
            db.assert_sound("t");
        }
    }
}

#[test]
fn unrelated_sales_do_not_wait_and_history_follows_the_commits() {
    let mut db = Db::terrace();
    db.own(1, "H1");
    db.own(2, "H9");
    let (mut slow, mut quick) = (db.begun("READ COMMITTED"), db.begun("READ COMMITTED"));
    slow.run("UPDATE t.rrr SET party_id = 2 WHERE ba_unit_id = 1");
    assert_eq!(quick.finish("UPDATE t.rrr SET party_id = 1 WHERE ba_unit_id = 2"), "ok");
    let between = db.now();
    slow.run("COMMIT");
    assert_eq!(
        db.rows(&format!("SELECT name, party_id FROM eabnof.rights_at('t', {between})")),
        ["H1|1", "H9|1"]
    );
}
