//! Plans, cursors and rows. pgrx has these too, but chooses the snapshot itself.
//!
//! All here must be called inside an SPI connection.

use super::{QueryMode, encoding};
use crate::error::or_raise;
use pgrx::datum::DatumWithOid;
use pgrx::pg_sys::{self, Datum, Oid};
use pgrx::{FromDatum, IntoDatum};
use std::cell::RefCell;
use std::collections::HashMap;
use std::ffi::{CStr, CString, c_char};

/// Enough for the statements on some twenty topologies. Further ones are planned each time.
const MOST_PLANS_KEPT: usize = 2000;

thread_local! {
    /// By their text, which settles the types of their arguments. PostgreSQL plans one again when its relations change.
    static KEPT: RefCell<HashMap<String, Plan>> = RefCell::default();
}

#[derive(Clone, Copy)]
pub struct Plan(pg_sys::SPIPlanPtr);

/// The name of a portal, or `None` once it is closed. A user's function could close it between two fetches.
pub struct Cursor(Option<CString>);

/// A row of a result.
pub struct Row<'a> {
    tuple: pg_sys::HeapTuple,
    table: &'a pg_sys::SPITupleTable,
}

impl Row<'_> {
    /// Columns count from 0.
    pub fn nullable<T: FromDatum + IntoDatum>(&self, column: usize) -> Option<T> {
        let (columns, number, mut is_null) = (self.table.tupdesc, column as i32 + 1, false);
        // SAFETY: SPI checks the number, and we the type, which the owner of a table could have altered.
        unsafe {
            let kind = pg_sys::SPI_gettypeid(columns, number);
            assert!(T::is_compatible_with(kind), "column {number} of a result has an unexpected type");
            let datum = pg_sys::SPI_getbinval(self.tuple, columns, number, &mut is_null);
            if kind == pg_sys::TEXTOID && !is_null {
                or_raise(|| encoding::require_readable(datum));
            }
            T::from_polymorphic_datum(datum, is_null, kind)
        }
    }

    /// How many columns it has.
    pub fn width(&self) -> usize {
        // SAFETY: the description lives as long as the table.
        unsafe { (*self.table.tupdesc).natts as usize }
    }

    pub fn get<T: FromDatum + IntoDatum>(&self, column: usize) -> T {
        self.nullable(column).expect("the column is not NULL")
    }

    /// The bytes of a value of any type whose length varies.
    pub fn varlena(&self, column: usize) -> Vec<u8> {
        let columns = self.table.tupdesc;
        let number = column as i32 + 1;
        let mut is_null = false;
        // SAFETY: SPI checks the number, and all such types are stored as bytea is.
        unsafe {
            let length = pg_sys::get_typlen(pg_sys::SPI_gettypeid(columns, number));
            assert!(length == -1, "column {number} of a result has an unexpected type");
            let datum = pg_sys::SPI_getbinval(self.tuple, columns, number, &mut is_null);
            Vec::from_datum(datum, is_null).expect("the column is not NULL")
        }
    }
}

impl Plan {
    pub fn new(sql: &str, args: &[DatumWithOid], mode: QueryMode) -> Plan {
        let is_ours = mode == QueryMode::Cached;
        if let Some(plan) = KEPT.with_borrow(|kept| kept.get(sql).copied()).filter(|_| is_ours) {
            return plan;
        }
        let text = CString::new(sql).expect("SQL holds no NUL");
        let mut types: Vec<Oid> = args.iter().map(DatumWithOid::oid).collect();
        let options = if is_ours { pg_sys::CURSOR_OPT_GENERIC_PLAN as i32 } else { 0 };
        // SAFETY: SPI copies the text and the types. A kept plan is never freed.
        unsafe {
            let plan =
                pg_sys::SPI_prepare_cursor(text.as_ptr(), types.len() as i32, types.as_mut_ptr(), options);
            assert!(!plan.is_null(), "SPI is connected");
            if is_ours && KEPT.with_borrow(HashMap::len) < MOST_PLANS_KEPT {
                pg_sys::SPI_keepplan(plan);
                KEPT.with_borrow_mut(|kept| kept.insert(sql.into(), Plan(plan)));
            }
            Plan(plan)
        }
    }

    /// A statement that is `read_only` sees the active snapshot; any other takes its own.
    pub fn run<T>(self, args: &[DatumWithOid], read_only: bool, read: impl FnMut(Row) -> T) -> Vec<T> {
        let (mut values, nulls) = self.bind(args);
        // SAFETY: `bind` checked the arguments against the plan.
        let status =
            unsafe { pg_sys::SPI_execute_plan(self.0, values.as_mut_ptr(), nulls.as_ptr(), read_only, 0) };
        assert!(status >= 0, "SPI takes our statements");
        last_result(read)
    }

    pub fn open(self, args: &[DatumWithOid], read_only: bool) -> Cursor {
        let (mut values, nulls) = self.bind(args);
        // SAFETY: as above. The portal copies the arguments, and a plan that is not kept.
        unsafe {
            let portal = pg_sys::SPI_cursor_open(
                std::ptr::null(),
                self.0,
                values.as_mut_ptr(),
                nulls.as_ptr(),
                read_only,
            );
            Cursor(Some(CStr::from_ptr((*portal).name).into()))
        }
    }

    fn bind(self, args: &[DatumWithOid]) -> (Vec<Datum>, Vec<c_char>) {
        // SAFETY: the plan is alive.
        let types = unsafe {
            Vec::from_iter((0..pg_sys::SPI_getargcount(self.0)).map(|i| pg_sys::SPI_getargtypeid(self.0, i)))
        };
        assert!(args.iter().map(DatumWithOid::oid).eq(types), "a statement always has the same arguments");
        let bound = args.iter().map(|arg| match arg.datum() {
            Some(datum) => (datum.sans_lifetime(), b' ' as c_char),
            None => (Datum::null(), b'n' as c_char),
        });
        bound.unzip()
    }
}

impl Cursor {
    /// Closes the cursor when it gives fewer rows than `count`.
    pub fn fetch<T>(&mut self, count: usize, read: impl FnMut(Row) -> T) -> Option<Vec<T>> {
        // SAFETY: the portal is used only if it is found.
        unsafe {
            let portal = pg_sys::SPI_cursor_find(self.0.as_ref()?.as_ptr());
            assert!(!portal.is_null(), "our cursor is still open");
            pg_sys::SPI_cursor_fetch(portal, true, count as _);
            let rows = last_result(read);
            if rows.len() < count {
                self.0 = None;
                pg_sys::SPI_cursor_close(portal);
            }
            Some(rows)
        }
    }
}

fn last_result<T>(read: impl FnMut(Row) -> T) -> Vec<T> {
    // SAFETY: the table, if the statement gave one, lives until the connection ends.
    unsafe {
        let Some(table) = pg_sys::SPI_tuptable.as_ref() else { return Vec::new() };
        (0..table.numvals as usize).map(|i| Row { tuple: *table.vals.add(i), table }).map(read).collect()
    }
}
