//! The setting that names the source document of a transaction's changes.

use pgrx::{GucContext, GucFlags, GucRegistry, GucSetting};
use std::ffi::CString;

static DOCUMENT: GucSetting<Option<CString>> = GucSetting::<Option<CString>>::new(None);

pub fn define_setting() {
    GucRegistry::define_string_guc(
        c"eabnof.document",
        c"The reference of the source document under which changes are recorded.",
        c"It must be in the table document of the topology by the time of the commit.",
        &DOCUMENT,
        GucContext::Userset,
        GucFlags::default(),
    );
}

pub fn reference() -> Option<CString> {
    DOCUMENT.get()
}
