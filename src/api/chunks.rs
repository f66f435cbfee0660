//! `_join_shape` and `_join_numbers`, by which the views of a topology put a large figure together.

use crate::progress::Cancellable;
use crate::store::{Figure, Value};
use eabnof_formats::chunk;
use eabnof_kernel::Watcher;
use eabnof_kernel::figure::Piece;
use pgrx::prelude::*;
use std::cell::RefCell;
use std::collections::HashMap;
use xxhash_rust::xxh3::xxh3_128;

/// The most bytes of shapes that a backend remembers. A map asks for the same streets at each pan.
const REMEMBERED_BYTES: usize = 16 << 20;

thread_local! {
    /// TWKB, by the digest of the figure's name and chunks; and the sum of its sizes.
    static REMEMBERED: RefCell<(HashMap<u128, Vec<u8>>, usize)> = RefCell::default();
}

#[pg_extern(sql = false)]
fn join_shape(figure: &str, chunks: Array<&[u8]>) -> Option<Vec<u8>> {
    let digest = chunks.iter().flatten().map(xxh3_128).fold(xxh3_128(figure.as_bytes()), u128::wrapping_add);
    if let Some(twkb) = REMEMBERED.with_borrow(|(shapes, _)| shapes.get(&digest).cloned()) {
        return Some(twkb);
    }
    let figure = Figure::named(figure)?;
    let twkb =
        figure.write(&figure.assemble(pieces(&chunks)?).filter(|shape| !shape.polygons.is_empty())?.polygons);
    REMEMBERED.with_borrow_mut(|(shapes, bytes)| {
        if *bytes + twkb.len() > REMEMBERED_BYTES {
            shapes.clear();
            *bytes = 0;
        }
        *bytes += twkb.len();
        shapes.insert(digest, twkb.clone());
    });
    Some(twkb)
}

#[pg_extern(sql = false)]
fn join_numbers(what: &str, chunks: Array<&[u8]>) -> Option<String> {
    let pieces = pieces(&chunks)?;
    let numbers = match what {
        "area" => Figure::Face.measure(&pieces).into(),
        "volume" => Figure::Volume.measure(&pieces).into(),
        "edges" => Value::Ints(Figure::Face.assemble(pieces)?.edges),
        "ring_sizes" => Value::array(Figure::Face.assemble(pieces)?.polygons[0].rings.iter().map(Vec::len)),
        _ => return None,
    };
    Some(numbers.to_string())
}

fn pieces(chunks: &Array<&[u8]>) -> Option<Vec<Piece>> {
    chunk::read(chunks.iter().flatten().inspect(|_| Cancellable.pulse()))
}
