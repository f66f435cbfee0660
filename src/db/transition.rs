//! What a trigger is told about its statement or its row.

use super::Args;
use crate::error::{Error, Result};
use pgrx::datum::DatumWithOid;
use pgrx::pg_sys::{self, Datum, Oid};
use pgrx::spi::quote_identifier;
use pgrx::{PgTupleDesc, called_as_trigger, check_for_interrupts, varsize_any};
use std::ffi::CStr;

pub struct Transition<'a>(&'a pg_sys::TriggerData);

/// A reader of one transition table.
struct Rows {
    store: *mut pg_sys::Tuplestorestate,
    pointer: i32,
    slot: *mut pg_sys::TupleTableSlot,
}

impl Transition<'_> {
    /// # Safety
    /// `call` must be the call that is under way.
    pub unsafe fn of(call: pg_sys::FunctionCallInfo) -> Result<Self> {
        // SAFETY: the context of a trigger's call is its TriggerData.
        let data = unsafe { called_as_trigger(call).then(|| &*(*call).context.cast()) };
        data.map(Transition).ok_or_else(Error::not_a_trigger)
    }

    pub fn relation(&self) -> Oid {
        // SAFETY: the relation is open while its trigger runs.
        unsafe { (*self.0.tg_relation).rd_id }
    }

    /// Whether this transaction has created it.
    pub fn is_on_a_new_table(&self) -> bool {
        // SAFETY: as above.
        unsafe { (*self.0.tg_relation).rd_createSubid != 0 }
    }

    pub fn is_truncate(&self) -> bool {
        self.0.tg_event & pg_sys::TRIGGER_EVENT_OPMASK == pg_sys::TRIGGER_EVENT_TRUNCATE
    }

    pub fn is_insert(&self) -> bool {
        self.0.tg_event & pg_sys::TRIGGER_EVENT_OPMASK == pg_sys::TRIGGER_EVENT_INSERT
    }

    pub fn is_for_a_row(&self) -> bool {
        self.0.tg_event & pg_sys::TRIGGER_EVENT_ROW != 0
    }

    /// Whether the row was deleted here to go into another partition.
    pub fn is_move(&self) -> bool {
        // SAFETY: a trigger has a row with a header, or else null.
        let successor = unsafe { self.0.tg_trigtuple.as_ref().map(|row| (*row.t_data).t_ctid) };
        successor.is_some_and(|next| u32::from(next.ip_posid) == pg_sys::MovedPartitionsOffsetNumber)
    }

    /// The `ctid` of the row, as text.
    pub fn place(&self) -> Option<String> {
        // SAFETY: a trigger has a row, or else null.
        let place = unsafe { self.0.tg_trigtuple.as_ref() }?.t_self;
        Some(format!("{:?}", pgrx::itemptr::item_pointer_get_both(place)).replace(' ', ""))
    }

    /// The row, as a value of its table's type.
    pub fn row(&self) -> DatumWithOid<'static> {
        assert!(self.is_for_a_row());
        // SAFETY: the row is one of the relation's.
        unsafe {
            let layout = (*self.0.tg_relation).rd_att;
            DatumWithOid::new(
                pg_sys::heap_copy_tuple_as_datum(self.0.tg_trigtuple, layout),
                (*layout).tdtypeid,
            )
        }
    }

    /// Whether there are no rows, or each has the same bytes in these columns before and after.
    pub fn leaves_alone(&self, columns: &[&str]) -> bool {
        let (old, new) = (self.0.tg_oldtable, self.0.tg_newtable);
        // SAFETY: the stores and the relation outlive the trigger, and the stores hold rows of the relation.
        unsafe {
            let count = |store: *mut pg_sys::Tuplestorestate| {
                if store.is_null() { 0 } else { pg_sys::tuplestore_tuple_count(store) }
            };
            if count(old) != count(new) || count(old) == 0 {
                return count(old) == count(new);
            }
            let layout = PgTupleDesc::from_pg_unchecked((*self.0.tg_relation).rd_att);
            let attributes = Vec::from_iter(layout.iter().filter(|attribute| {
                let name = CStr::from_ptr(attribute.attname.data.as_ptr());
                columns.iter().any(|column| column.as_bytes() == name.to_bytes())
            }));
            // From PostgreSQL 18, a generated column can be virtual, and then has no value in a row.
            if attributes.iter().any(|attribute| attribute.attgenerated as u8 == b'v') {
                return false;
            }
            let [old, new] = [old, new].map(|store| Rows::new(store, layout.as_ptr()));
            let mut is_same = true;
            while is_same && old.advance() && new.advance() {
                check_for_interrupts!();
                is_same = attributes.iter().all(|attribute| old.bytes(attribute) == new.bytes(attribute));
            }
            [old, new].iter().for_each(|rows| pg_sys::ExecDropSingleTupleTableSlot(rows.slot));
            is_same
        }
    }

    /// The names of the transition tables, once [`Transition::register`] has made them known.
    pub fn tables(&self) -> Vec<String> {
        // SAFETY: a trigger's description outlives its call, and a name is there for each of its tables.
        unsafe {
            let names = [(*self.0.tg_trigger).tgoldtable, (*self.0.tg_trigger).tgnewtable];
            let names = names.into_iter().filter(|name| !name.is_null());
            names.map(|name| quote_identifier(CStr::from_ptr(name).to_string_lossy())).collect()
        }
    }

    /// Lets the statements of the SPI connection that is open read the transition tables.
    /// They need no arguments for that.
    pub fn register(&self) -> Args<'static> {
        // SAFETY: SPI only reads the data, and fails cleanly if it is not connected.
        unsafe { pg_sys::SPI_register_trigger_data(std::ptr::from_ref(self.0).cast_mut()) };
        Vec::new()
    }
}

impl Rows {
    /// Other triggers read the same store, so each has a pointer of its own.
    unsafe fn new(store: *mut pg_sys::Tuplestorestate, layout: pg_sys::TupleDesc) -> Rows {
        // SAFETY: these are the steps with which the executor scans a transition table.
        unsafe {
            let pointer = pg_sys::tuplestore_alloc_read_pointer(store, pg_sys::EXEC_FLAG_REWIND as i32);
            pg_sys::tuplestore_select_read_pointer(store, pointer);
            pg_sys::tuplestore_rescan(store);
            Rows {
                store,
                pointer,
                slot: pg_sys::MakeSingleTupleTableSlot(layout, &raw const pg_sys::TTSOpsMinimalTuple),
            }
        }
    }

    unsafe fn advance(&self) -> bool {
        // SAFETY: as above.
        unsafe {
            pg_sys::tuplestore_select_read_pointer(self.store, self.pointer);
            let has_row = pg_sys::tuplestore_gettupleslot(self.store, true, false, self.slot);
            if has_row {
                pg_sys::slot_getsomeattrs_int(self.slot, (*(*self.slot).tts_tupleDescriptor).natts);
            }
            has_row
        }
    }

    /// A value of the current row, as it is stored.
    unsafe fn bytes(&self, attribute: &pg_sys::FormData_pg_attribute) -> Option<&[u8]> {
        // SAFETY: `advance` has filled both arrays, and the attribute tells how its values are held.
        unsafe {
            let i = attribute.attnum as usize - 1;
            let value = (*self.slot).tts_values.add(i);
            let (start, length) = match attribute.attlen {
                _ if *(*self.slot).tts_isnull.add(i) => return None,
                _ if attribute.attbyval => (value.cast(), size_of::<Datum>()),
                ..0 => ((*value).cast_mut_ptr(), varsize_any((*value).cast_mut_ptr())),
                length => ((*value).cast_mut_ptr(), length as usize),
            };
            Some(std::slice::from_raw_parts(start, length))
        }
    }
}
