//! Makes jsonb of arrays that have most of their elements in common, without parsing any of those twice.
//!
//! The layout is that of `utils/jsonb.h`. It is PostgreSQL's format on disk, and so does not change.

use foldhash::HashMap;
use pgrx::datum::DatumWithOid;
use pgrx::pg_sys::{self, AsPgCStr, Datum};

const IS_ARRAY: u32 = 0x4000_0000;
const IS_CONTAINER: u32 = 0x5000_0000;

/// Each so many elements, one gives the place of its end, and not its length.
const STRIDE: usize = 32;
const HAS_END: u32 = 0x8000_0000;

/// The most that 28 bits can tell.
const MOST_BYTES: usize = 0x0fff_ffff;

/// A `jsonb[]`. Each text is an array of objects that hold no other object and no brace in a string, spelt as jsonb spells it.
/// Must be called inside a connection, which frees what it allocates.
pub fn arrays_of_objects<'a>(texts: impl Iterator<Item = &'a str>) -> DatumWithOid<'static> {
    let mut known = HashMap::<&str, &[u8]>::default();
    let mut values = Vec::from_iter(texts.map(|text| {
        let objects =
            text[1..text.len() - 1].split_inclusive('}').map(|object| object.trim_start_matches([',', ' ']));
        let objects =
            Vec::from_iter(objects.map(|object| *known.entry(object).or_insert_with(|| parsed(object))));
        array(&objects).unwrap_or_else(|| jsonb(text))
    }));
    // SAFETY: each value is a jsonb, which has no fixed length and is aligned as an int.
    unsafe {
        let (count, aligned) = (values.len() as i32, pg_sys::TYPALIGN_INT as _);
        let array = pg_sys::construct_array(values.as_mut_ptr(), count, pg_sys::JSONBOID, -1, false, aligned);
        DatumWithOid::new(Datum::from(array), pg_sys::JSONBARRAYOID)
    }
}

fn jsonb(text: &str) -> Datum {
    // SAFETY: the input function takes a string.
    unsafe { pgrx::direct_function_call_as_datum(pg_sys::jsonb_in, &[Some(text.as_pg_cstr().into())]) }
        .expect("jsonb is not NULL")
}

/// The container of an object.
fn parsed<'a>(object: &str) -> &'a [u8] {
    // SAFETY: the value is new, and so neither compressed nor stored elsewhere. It lasts as long as the connection.
    unsafe { pgrx::varlena_to_byte_slice(jsonb(object).cast_mut_ptr()) }
}

/// `None` if it is too large.
fn array(containers: &[&[u8]]) -> Option<Datum> {
    // A container starts at a multiple of four, and the padding before it counts as its own.
    let padded = containers.iter().fold(0, |end: usize, container| end.next_multiple_of(4) + container.len());
    let start = pg_sys::VARHDRSZ + 4 * (1 + containers.len());
    let size = Some(start + padded).filter(|&size| size <= MOST_BYTES)?;
    // SAFETY: the memory is new, zeroed, and of that size.
    let bytes = unsafe { std::slice::from_raw_parts_mut(pg_sys::palloc0(size).cast::<u8>(), size) };
    let (head, data) = bytes.split_at_mut(start);
    let words = &mut head[pg_sys::VARHDRSZ..].as_chunks_mut::<4>().0;
    words[0] = (IS_ARRAY | containers.len() as u32).to_ne_bytes();
    let mut end: usize = 0;
    for (i, container) in containers.iter().enumerate() {
        let before = end;
        end = before.next_multiple_of(4) + container.len();
        data[end - container.len()..end].copy_from_slice(container);
        let size = if i % STRIDE == 0 { HAS_END | end as u32 } else { (end - before) as u32 };
        words[1 + i] = (IS_CONTAINER | size).to_ne_bytes();
    }
    // SAFETY: it begins with room for its length.
    unsafe { pgrx::set_varsize_4b(bytes.as_mut_ptr().cast(), size as i32) };
    Some(bytes.as_mut_ptr().into())
}
