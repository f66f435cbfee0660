//! The functions of Citus that SQL does not reach.

use pgrx::pg_sys;
use std::ffi::CStr;
use std::sync::atomic::{AtomicBool, Ordering};

static IS_LOADED: AtomicBool = AtomicBool::new(false);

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
    // SAFETY: this is its type.
    is_loaded() && unsafe { call(c"CitusHasBeenLoaded", |it: unsafe extern "C-unwind" fn() -> bool| it()) }
}

/// # Safety
/// `F` must be the type of the function, and `work` do nothing but call it.
unsafe fn call<F: Copy, T>(name: &CStr, work: impl FnOnce(F) -> T) -> T {
    // SAFETY: a missing function is an error, and so the pointer is one to code.
    unsafe {
        let address =
            pg_sys::load_external_function(c"citus".as_ptr(), name.as_ptr(), true, std::ptr::null_mut());
        let function = std::mem::transmute_copy(&address);
        pg_sys::ffi::pg_guard_ffi_boundary(|| work(function))
    }
}
