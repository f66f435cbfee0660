//! Assertions on code that needs a backend, and that a client cannot reach without Citus or cannot give all its cases.
//! This is a library of its own, so the extension holds none of it.

#[path = "../../src/db/version.rs"]
mod version;

use pgrx::pg_sys::{Oid, RangeTblEntry};
use pgrx::prelude::*;
use pgrx::{PgList, PgRelation};
use std::cell::RefCell;
use version::{column_map, privileges, watch_writes};

pgrx::pg_module_magic!();

thread_local! {
    static WRITTEN: RefCell<Vec<Oid>> = RefCell::default();
}

fn relation(name: &str) -> PgRelation {
    PgRelation::open_with_name_and_share_lock(name).unwrap()
}

#[pg_extern(sql = false)]
fn written_tables() {
    Spi::run("CREATE TABLE written (a int); CREATE TABLE only_read (a int)").unwrap();
    watch_writes(|relations| WRITTEN.with_borrow_mut(|all| all.extend(relations)));
    for write in [
        "INSERT INTO written TABLE only_read",
        "UPDATE written SET a = r.a FROM only_read r",
        "DELETE FROM written USING only_read",
        "COPY written FROM '/dev/null'",
    ] {
        Spi::run(write).unwrap();
        assert_eq!(WRITTEN.take(), [relation("written").oid()], "{write}");
    }
    Spi::run("TABLE written").unwrap();
    assert_eq!(WRITTEN.take(), []);
}

#[pg_extern(sql = false)]
fn mapped_columns() {
    Spi::run("CREATE TABLE gapped (a int, b int, c int); ALTER TABLE gapped DROP b").unwrap();
    Spi::run("CREATE TABLE packed (a int, c int)").unwrap();
    let (gapped, packed) = (relation("gapped"), relation("packed"));
    // SAFETY: both relations are open, and a map has `maplen` numbers.
    unsafe {
        let map = &*column_map(packed.rd_att, gapped.rd_att);
        assert_eq!(std::slice::from_raw_parts(map.attnums, map.maplen as usize), [1, 0, 2]);
        assert!(column_map(packed.rd_att, packed.rd_att).is_null());
    }
}

#[pg_extern(sql = false)]
fn privileges_of_entries() {
    Spi::run("CREATE TABLE target (a int); CREATE TABLE origin (a int)").unwrap();
    Spi::run("CREATE VIEW both_tables AS SELECT FROM target, origin").unwrap();
    let view = relation("both_tables");
    // SAFETY: the view is open, and so its query is alive.
    unsafe {
        let query = pg_sys::get_view_query(view.as_ptr());
        let table = PgList::<RangeTblEntry>::from_pg((*query).rtable);
        let needed = table.iter_ptr().filter_map(|entry| privileges(query, entry).as_ref());
        let read = needed.filter(|needed| needed.requiredPerms == pg_sys::AclMode::from(pg_sys::ACL_SELECT));
        let read = Vec::from_iter(read.map(|needed| needed.relid));
        assert_eq!(read, [relation("target").oid(), relation("origin").oid()]);
    }
}
