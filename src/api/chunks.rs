//! `_join_shape` and `_join_numbers`, by which the views of a topology put a large figure together.

use crate::db::geometry_from_twkb;
use crate::progress::Cancellable;
use crate::store::figure::Extent;
use crate::store::{Figure, Value, chunks};
use eabnof_formats::chunk;
use eabnof_kernel::Watcher;
use eabnof_kernel::figure::Piece;
use pgrx::prelude::*;
use std::cell::RefCell;
use std::collections::HashMap;
use xxhash_rust::xxh3::xxh3_128;

/// The most bytes that a backend remembers. A map asks for the same streets at each pan, and each commit for their areas.
const REMEMBERED_BYTES: usize = 16 << 20;

thread_local! {
    /// Answers, by the digest of the question and the chunks; and the sum of their sizes.
    static REMEMBERED: RefCell<(HashMap<u128, Vec<u8>>, usize)> = RefCell::default();
}

/// Gives the bytes of a value of type `geometry`.
#[pg_extern(sql = false)]
fn join_shape(
    topology: Option<pg_sys::Oid>,
    figure: Option<&str>,
    owner: Option<i64>,
    version: Option<i32>,
    extent: Option<&[u8]>,
) -> Option<Vec<u8>> {
    let figure = Figure::named(figure?)?;
    let extent = extent?;
    let chunks = chunks::of_shape(topology?, figure.name(), owner?, version)?;
    let question = [figure.name().as_bytes(), extent].concat();
    remembered(&question, &Vec::from_iter(chunks.iter().map(Vec::as_slice)), |pieces| {
        Extent::of(&pieces).filter(|found| found.write(figure) == extent)?;
        Some(geometry_from_twkb(figure.write(&figure.assemble(pieces)?.polygons)))
    })
}

#[pg_extern(sql = false)]
fn join_numbers(what: &str, chunks: Array<&[u8]>) -> Option<String> {
    let text =
        remembered(format!("the {what}").as_bytes(), &Vec::from_iter(chunks.iter().flatten()), |pieces| {
            let numbers = match what {
                "area" => Figure::Face.measure(&pieces).into(),
                "volume" => Figure::Volume.measure(&pieces).into(),
                "edges" => Value::Ints(Figure::Face.assemble(pieces)?.edges),
                "ring_sizes" => {
                    Value::array(Figure::Face.assemble(pieces)?.polygons[0].rings.iter().map(Vec::len))
                }
                _ => return None,
            };
            Some(numbers.to_string().into_bytes())
        });
    String::from_utf8(text?).ok()
}

fn remembered(
    question: &[u8],
    chunks: &[&[u8]],
    answer: impl FnOnce(Vec<Piece>) -> Option<Vec<u8>>,
) -> Option<Vec<u8>> {
    let digest = chunks.iter().copied().map(xxh3_128).fold(xxh3_128(question), u128::wrapping_add);
    if let Some(known) = REMEMBERED.with_borrow(|(answers, _)| answers.get(&digest).cloned()) {
        return Some(known);
    }
    let answer = answer(chunk::read(chunks.iter().copied().inspect(|_| Cancellable.check_cancel()))?)?;
    REMEMBERED.with_borrow_mut(|(answers, bytes)| {
        let size = answer.len() + size_of::<(u128, Vec<u8>)>();
        if *bytes + size > REMEMBERED_BYTES {
            answers.clear();
            *bytes = 0;
        }
        *bytes += size;
        answers.insert(digest, answer.clone());
    });
    Some(answer)
}
