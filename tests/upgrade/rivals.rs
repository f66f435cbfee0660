//! Other sessions, while a topology is migrated.

use super::UPGRADE;
use crate::add_solids::SOLIDS;
use crate::client::Db;

const RAISE: &str = "UPDATE parts SET top = 5 WHERE unit = 'A'";

#[test]
fn a_load_that_waits_for_a_migration_sees_its_solids() {
    let (mut db, _) = Db::restored("0.1.0");
    db.run(include_str!("../bodies.sql"));
    db.run("INSERT INTO bodies VALUES (1, 'S', spike(2, 2, 3))");
    let (mut leader, follower) = (db.begun("READ COMMITTED"), db.begun("READ COMMITTED"));
    leader.run(&format!("SELECT {SOLIDS}"));
    let follower = db.stall(follower, "SELECT eabnof.rebuild('t')");
    leader.run("COMMIT");
    assert_eq!(follower.join().unwrap(), "ok");
    db.assert_sound("t");
    assert!(db.unit_volumes().contains(&"S|4".into()));
}

#[test]
fn writers_that_come_at_once_migrate_once() {
    let (mut db, _) = Db::restored("0.3.0");
    let mut reader = db.begun("READ COMMITTED");
    reader.run("SELECT FROM t.unit_3d, t.face_3d");
    let writers = [
        RAISE,
        UPGRADE,
        "UPDATE t.footprint_part SET top = 3",
        "INSERT INTO t.party (name) VALUES ('Buyer')",
        "SELECT eabnof.rename_unit('t', 'plots', 'P', 'R')",
        "SELECT eabnof.surface_add_point('t', 'POINT Z (3 14 1)')",
    ];
    let rivals = writers.map(|_| db.begun("READ COMMITTED"));
    let heard = rivals.each_ref().map(Db::heard);
    let writers = Vec::from_iter(rivals.into_iter().zip(writers).map(|(rival, sql)| db.stall(rival, sql)));
    reader.run("COMMIT");
    assert_eq!(Vec::from_iter(writers.into_iter().map(|writer| writer.join().unwrap())), ["ok"; 6]);
    let notices = heard.iter().flat_map(|notices| notices.lock().unwrap().clone());
    assert_eq!(notices.filter(|notice| notice.contains("to format 4")).count(), 1);
    db.assert_sound("t");
    assert_eq!(db.volume("A"), "80");
}

#[test]
fn a_reader_that_a_migration_waits_for_can_go_on_and_write() {
    let (mut db, _) = Db::restored("0.3.0");
    let mut clerk = db.begun("READ COMMITTED");
    clerk.run("SELECT FROM t.unit_3d");
    let migration = db.stall(db.begun("READ COMMITTED"), UPGRADE);
    clerk.run("SELECT FROM t.face_3d; SELECT FROM t.spatial_unit");
    assert_eq!(clerk.finish(RAISE), "ok");
    assert_eq!(migration.join().unwrap(), "ok");
    db.assert_sound("t");
}

#[test]
fn a_reader_waits_for_a_migration_and_then_sees_every_row() {
    let (mut db, _) = Db::restored("0.3.0");
    let mut leader = db.begun("READ COMMITTED");
    leader.run(UPGRADE);
    let view = db.stall(db.begun("READ COMMITTED"), "SELECT 1 / count(*) FROM t.unit_3d");
    let function = db
        .stall(db.begun("READ COMMITTED"), "SELECT 1 / count(*) FROM eabnof.locate('t', 'POINT Z (1 1 1)')");
    leader.run("COMMIT");
    assert_eq!(view.join().unwrap(), "ok");
    assert_eq!(function.join().unwrap(), "40001");
}

#[test]
fn a_snapshot_from_before_a_migration_gets_no_answer() {
    let (mut db, _) = Db::restored("0.3.0");
    let calls = [
        "SELECT eabnof.locate('t', 'POINT Z (1 1 1)')",
        "SELECT eabnof.units_at('t', now())",
        "SELECT eabnof.to_obj('t')",
        "SELECT eabnof.validate('t')",
        "SELECT eabnof.rebuild('t')",
        "SELECT eabnof.drop_topology('t')",
        "INSERT INTO t.party (name) VALUES ('Buyer')",
        RAISE,
    ];
    let rivals = calls.map(|_| db.begun("REPEATABLE READ"));
    db.run(UPGRADE);
    for (mut rival, call) in rivals.into_iter().zip(calls) {
        assert_eq!(rival.finish(call), "40001", "{call}");
    }
    db.assert_sound("t");
}
