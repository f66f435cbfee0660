//! Tells a call that another node has sent from one that a user made here.

use super::library::is_internal;
use crate::db::{set_local, with_flag};
use crate::error::{Error, Result};
use pgrx::{GucContext, GucFlags, GucRegistry, GucSetting};
use std::cell::Cell;
use std::ffi::CStr;

pub const INTENDED: &CStr = c"eabnof.intended";

/// Set on the home for one call that writes, by the node that forwards it.
static IS_INTENDED: GucSetting<bool> = GucSetting::<bool>::new(false);

thread_local! {
    /// Where this node is the home, Citus runs the call in this very backend.
    static IS_FORWARDING: Cell<bool> = const { Cell::new(false) };
}

pub fn define_setting() {
    GucRegistry::define_bool_guc(
        INTENDED,
        c"Internal. Whether the call under way was forwarded as one that writes.",
        c"",
        &IS_INTENDED,
        GucContext::Userset,
        GucFlags::NO_SHOW_ALL,
    );
}

/// Citus also sends a worker any call that is part of a query on its shards. It takes that for a read, and
/// would only warn of a refused commit.
pub fn require_intended() -> Result<()> {
    if !is_internal() {
        return Ok(());
    } else if !IS_INTENDED.get() {
        return Err(Error::Distributed {
            message: "a function that changes a topology cannot be part of a query on a distributed table"
                .into(),
            hint: "Call it in a statement of its own, such as in a loop over the rows.",
        });
    }
    set_local(INTENDED, c"off");
    Ok(())
}

/// Whether Citus is running this call for another. It can then change no shell.
pub fn is_forwarded() -> bool {
    IS_FORWARDING.get() || is_internal()
}

pub fn forwarding<T>(work: impl FnOnce() -> T) -> T {
    with_flag(&IS_FORWARDING, true, work)
}
