//! COPY FROM, out of memory. It fills a page at a time, where INSERT takes a row.

use super::Db;
use pgrx::pg_sys::{self, AsPgCStr, Oid};
use pgrx::{PgList, pg_guard};
use std::cell::RefCell;
use std::ffi::{c_int, c_void};
use std::io::{Cursor, Read};
use std::ptr::{null, null_mut};

thread_local! {
    /// What `feed` hands out, as PostgreSQL gives it no argument for that.
    static DATA: RefCell<Cursor<Vec<u8>>> = RefCell::default();
}

/// The data of a COPY whose trigger has started another. It goes on even if that fails, once the trigger catches the error.
struct Outer(Cursor<Vec<u8>>);

impl Drop for Outer {
    fn drop(&mut self) {
        DATA.set(std::mem::take(&mut self.0));
    }
}

impl Db {
    /// `data` is in the binary format. Constraints and triggers apply, but the caller must have
    /// checked the privileges, and that the table has no rules and no row security.
    pub fn copy_into(&self, table: Oid, columns: &[&str], data: Vec<u8>) {
        let _outer = Outer(DATA.replace(Cursor::new(data)));
        let lock = pg_sys::RowExclusiveLock as i32;
        // SAFETY: these are the steps with which logical replication fills a table. The connection frees what they allocate.
        self.connect(|| unsafe {
            let text = |text: &str| pg_sys::makeString(text.as_pg_cstr());
            let (mut names, mut options) = (PgList::new(), PgList::new());
            columns.iter().for_each(|name| names.push(text(name)));
            options.push(pg_sys::makeDefElem("format".as_pg_cstr(), text("binary").cast(), -1));
            let (names, options) = (names.into_pg(), options.into_pg());

            pg_sys::PreventCommandIfReadOnly(c"COPY FROM".as_ptr());
            pg_sys::CommandCounterIncrement();
            pg_sys::PushActiveSnapshot(pg_sys::GetTransactionSnapshot());
            let (relation, parser) = (pg_sys::table_open(table, lock), pg_sys::make_parsestate(null_mut()));
            pg_sys::addRangeTableEntryForRelation(parser, relation, lock, null_mut(), false, false);
            let copy = pg_sys::BeginCopyFrom(
                parser,
                relation,
                null_mut(),
                null(),
                false,
                Some(feed),
                names,
                options,
            );
            pg_sys::CopyFrom(copy);
            pg_sys::EndCopyFrom(copy);
            pg_sys::table_close(relation, pg_sys::NoLock as i32);
            pg_sys::PopActiveSnapshot();
            pg_sys::CommandCounterIncrement();
        });
    }
}

#[pg_guard]
unsafe extern "C-unwind" fn feed(buffer: *mut c_void, _least: c_int, most: c_int) -> c_int {
    // SAFETY: the buffer has room for `most` bytes.
    let buffer = unsafe { std::slice::from_raw_parts_mut(buffer.cast(), most as usize) };
    DATA.with_borrow_mut(|data| data.read(buffer)).expect("memory can be read") as c_int
}
