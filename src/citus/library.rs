//! The functions of Citus that SQL does not reach.

use pgrx::pg_sys::{self, Oid};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ffi::{CStr, c_char, c_void};
use std::sync::atomic::{AtomicBool, Ordering};

static IS_LOADED: AtomicBool = AtomicBool::new(false);

thread_local! {
    static ADDRESSES: RefCell<BTreeMap<&'static CStr, *mut c_void>> = RefCell::default();
}

/// Citus insists on being the first library that a server loads, so it is there by now or never.
pub fn detect() {
    // SAFETY: the name is a string.
    let version = unsafe { pg_sys::GetConfigOption(c"citus.version".as_ptr(), true, false) };
    IS_LOADED.store(!version.is_null(), Ordering::Relaxed);
}

/// Whether the server runs with Citus.
pub fn is_loaded() -> bool {
    IS_LOADED.load(Ordering::Relaxed)
}

/// Whether this database has the extension.
pub fn is_installed() -> bool {
    is_loaded() && ask(c"CitusHasBeenLoaded")
}

/// Whether this backend serves another node.
pub fn is_internal() -> bool {
    is_loaded() && ask(c"IsCitusInternalBackend")
}

/// Whether Citus keeps the rows of a table in shards.
pub fn is_shell(relation: Oid) -> bool {
    // SAFETY: this is its type.
    is_loaded()
        && unsafe { call(c"IsCitusTable", |it: unsafe extern "C-unwind" fn(Oid) -> bool| it(relation)) }
}

/// Has this transaction commit in two phases on each node that it writes on.
pub fn use_two_phases() {
    for name in [c"UseCoordinatedTransaction", c"Use2PCForCoordinatedTransaction"] {
        // SAFETY: this is the type of both.
        unsafe { call(name, |it: unsafe extern "C-unwind" fn()| it()) }
    }
}

/// Runs a SET LOCAL on each node that this transaction uses, or will.
pub fn propagate(statement: &CStr) {
    type Propagate = unsafe extern "C-unwind" fn(*mut pg_sys::VariableSetStmt, *const c_char);
    // SAFETY: this is its type. It copies the text, and has no use for the tree.
    unsafe {
        call(c"PostprocessVariableSetStmt", |it: Propagate| it(std::ptr::null_mut(), statement.as_ptr()))
    }
}

fn ask(name: &'static CStr) -> bool {
    // SAFETY: this is the type of all that are asked.
    unsafe { call(name, |it: unsafe extern "C-unwind" fn() -> bool| it()) }
}

/// # Safety
/// `F` must be the type of the function, and `work` do nothing but call it.
unsafe fn call<F: Copy, T>(name: &'static CStr, work: impl FnOnce(F) -> T) -> T {
    // SAFETY: a missing function is an error, and so the pointer is one to code.
    unsafe {
        let find =
            || pg_sys::load_external_function(c"citus".as_ptr(), name.as_ptr(), true, std::ptr::null_mut());
        let function = std::mem::transmute_copy(
            &ADDRESSES.with_borrow_mut(|known| *known.entry(name).or_insert_with(find)),
        );
        pg_sys::ffi::pg_guard_ffi_boundary(|| work(function))
    }
}
