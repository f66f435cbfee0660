//! Goes before each statement that writes a table of a distributed topology's schema through Citus.
//!
//! Where one worker is written, Citus commits in one phase, and takes a refusal of that commit for a mere warning.
//! So we ask for two. Nor does Citus tell the worker of `eabnof.document`, so we do, in a setting that
//! also proves to the triggers there that all this was done.

use super::library::{self, is_internal, is_loaded, is_shell};
use crate::db::{set_local, version};
use crate::document;
use crate::error::{Error, Result, or_raise};
use pgrx::pg_sys::{self, Oid};
use pgrx::{GucContext, GucFlags, GucRegistry, GucSetting};
use std::ffi::{CStr, CString};

const NAME: &CStr = c"eabnof.relayed";

/// A plus sign, and the reference of the document if there is one.
static RELAYED: GucSetting<Option<CString>> = GucSetting::<Option<CString>>::new(None);

pub fn hook() {
    GucRegistry::define_string_guc(
        NAME,
        c"Internal. What this transaction has told the workers.",
        c"",
        &RELAYED,
        GucContext::Userset,
        GucFlags::NO_SHOW_ALL,
    );
    version::watch_writes(before_writing);
}

fn before_writing(relations: &[Oid]) {
    relations.iter().for_each(|&relation| or_raise(|| require_writable(relation)));
    if relations.iter().any(|&relation| is_shell(relation) && is_beside_a_topology(relation)) {
        relay();
    }
}

pub fn is_beside_a_topology(relation: Oid) -> bool {
    beside(relation, c"topology_settings") != Oid::INVALID
}

/// The relation of that name in the same schema, or else no OID.
fn beside(relation: Oid, name: &CStr) -> Oid {
    // SAFETY: these look in the catalogs, and give no OID for what is not there.
    unsafe { pg_sys::get_relname_relid(name.as_ptr(), pg_sys::get_rel_namespace(relation)) }
}

/// Citus would send the update of this view to a worker, where it has no trigger.
fn require_writable(relation: Oid) -> Result<()> {
    if relation != beside(relation, c"spatial_unit") || !is_shell(beside(relation, c"topology_settings")) {
        return Ok(());
    }
    Err(Error::Distributed {
        message: "the view spatial_unit of a distributed topology cannot be updated".into(),
        hint: "Insert or update the row of its table unit_detail that has the unit's id.",
    })
}

pub fn relay() {
    if is_internal() {
        return;
    }
    library::use_two_phases();
    let text = |parts: &[&[u8]]| CString::new(parts.concat()).expect("strings hold no NUL");
    let value = text(&[b"+", document::reference().unwrap_or_default().as_bytes()]);
    if RELAYED.get().as_ref() == Some(&value) {
        return;
    }
    // A rollback to a savepoint takes the setting back here, as it does on the workers.
    set_local(NAME, &value);
    // SAFETY: it takes a string, and gives one.
    let literal = unsafe { CStr::from_ptr(pg_sys::quote_literal_cstr(value.as_ptr())) };
    library::propagate(&text(&[b"SET LOCAL ", NAME.to_bytes(), b" = ", literal.to_bytes()]));
}

pub fn is_relayed() -> bool {
    is_loaded() && RELAYED.get().is_some_and(|value| !value.is_empty())
}

/// The setting `eabnof.document`. On a worker, it is as the coordinator has it.
pub fn document() -> Option<CString> {
    let relayed = is_internal().then(|| RELAYED.get()).flatten();
    relayed
        .and_then(|value| CString::new(value.as_bytes().strip_prefix(b"+")?).ok())
        .or_else(document::reference)
}
