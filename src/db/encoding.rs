//! pgrx converts no text. In a database that is not in UTF-8, it panics on what Rust could not hold.

use crate::error::{Error, Result};
use pgrx::pg_sys::{self, Datum, pg_enc};
use std::ffi::CStr;

/// # Safety
/// `text` must be a value of that type.
pub unsafe fn require_readable(text: Datum) -> Result<()> {
    // SAFETY: the bytes last as long as the value, or as the context that its copy is in. The name is static.
    unsafe {
        let encoding = pg_sys::GetDatabaseEncoding() as pg_enc::Type;
        if encoding == pg_enc::PG_UTF8 {
            return Ok(());
        }
        let bytes = pgrx::varlena_to_byte_slice(pg_sys::pg_detoast_datum_packed(text.cast_mut_ptr()));
        if bytes.is_ascii() || encoding == pg_enc::PG_SQL_ASCII && str::from_utf8(bytes).is_ok() {
            return Ok(());
        }
        Err(Error::Encoding {
            text: bytes.escape_ascii().to_string(),
            encoding: CStr::from_ptr(pg_sys::GetDatabaseEncodingName()).to_string_lossy().into(),
        })
    }
}
