//! `_join_shape` and `_join_numbers`, by which the views of a topology put a large figure together.

use crate::progress::Cancellable;
use crate::store::{Figure, Value};
use eabnof_formats::chunk;
use eabnof_kernel::Watcher;
use eabnof_kernel::figure::Piece;
use pgrx::prelude::*;

#[pg_extern(sql = false)]
fn join_shape(figure: &str, chunks: Array<&[u8]>) -> Option<Vec<u8>> {
    let figure = Figure::named(figure)?;
    let shape = figure.assemble(pieces(&chunks)?)?;
    (!shape.polygons.is_empty()).then(|| figure.write(&shape.polygons))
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
