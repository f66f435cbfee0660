//! The chunks of large figures: which piece goes in which, and how they are read and written.

use super::tables::{FACE, FOOTPRINT_FACE, UNIT_SHAPE, VOLUME};
use super::{Figure, Record, TableDelta, Topology, Value, Writer};
use crate::citus;
use crate::db::{with_settings, within_statement};
use eabnof_formats::chunk;
use eabnof_kernel::figure::Piece;
use eabnof_kernel::{Point, Watcher, distinct};
use pgrx::pg_sys::Oid;
use std::collections::BTreeMap;

/// Cells are at least 2 to this power steps wide.
const LEAST_CELL_BITS: i64 = 10;

/// Cells are so large that a chunk has on average this share of the vertices of the largest small figure.
const CHUNKS_OF_A_SMALL_FIGURE: usize = 4;

/// The chunks of one figure.
#[derive(Clone, Copy)]
pub struct ChunkSet {
    pub figure: Figure,
    /// The id of its row, or of its unit.
    pub owner: i64,
    pub cell_bits: i64,
}

/// A chunk as it is to be. One without data goes.
pub struct Chunk {
    pub id: i64,
    pub set: ChunkSet,
    pub data: Vec<u8>,
}

impl ChunkSet {
    /// With cells that suit these pieces.
    pub fn fitting(figure: Figure, owner: i64, pieces: &[Piece]) -> ChunkSet {
        let vertices = pieces.iter().flat_map(Piece::corners).count();
        let most_cells = (vertices * CHUNKS_OF_A_SMALL_FIGURE / figure.most_vertices()).max(4);
        let mut cells = distinct(pieces.iter().map(|piece| cell(piece.place(), LEAST_CELL_BITS)));
        let mut cell_bits = LEAST_CELL_BITS;
        while cells.len() > most_cells {
            cells = distinct(cells.into_iter().map(|it| cell(it, 1)));
            cell_bits += 1;
        }
        ChunkSet { figure, owner, cell_bits }
    }

    /// Of the chunk that has the pieces at a place.
    pub fn id(self, place: Point) -> i64 {
        let Point { x, y } = cell(place, self.cell_bits);
        Value::digest(&[self.figure.name().into(), Value::Ints(vec![self.owner, self.cell_bits, x, y])])
            as i64
    }

    /// The chunks of these pieces, and an empty one for each other of `ids`.
    pub fn chunks<'a>(self, pieces: impl IntoIterator<Item = &'a Piece>, ids: &[i64]) -> Vec<Chunk> {
        let mut cells = BTreeMap::<_, Vec<_>>::new();
        pieces
            .into_iter()
            .for_each(|piece| cells.entry(cell(piece.place(), self.cell_bits)).or_default().push(piece));
        let mut chunks = BTreeMap::from_iter(ids.iter().map(|&id| (id, Vec::new())));
        for mut pieces in cells.into_values() {
            pieces.sort_unstable();
            chunks.insert(self.id(pieces[0].place()), chunk::write(pieces));
        }
        chunks.into_iter().map(|(id, data)| Chunk { id, set: self, data }).collect()
    }

    /// The pieces of these chunks, or of all; `None` if one is damaged.
    pub fn read(self, topology: &Topology, ids: Option<&[i64]>) -> Option<Vec<Piece>> {
        let (sql, args) = match ids {
            Some(ids) => {
                ("SELECT data FROM @topology@._chunk WHERE id = ANY ($1)", vec![ids.to_vec().into()])
            }
            None => (
                "SELECT data FROM @topology@._chunk WHERE owner = $1 AND figure = $2",
                vec![self.owner.into(), self.figure.name().into()],
            ),
        };
        let chunks = topology.rows(sql, args, |row| row.get::<Vec<u8>>(0));
        topology.note_read(chunks.iter().map(|data| xxhash_rust::xxh3::xxh3_128(data)));
        chunk::read(chunks.iter().map(Vec::as_slice).inspect(|_| topology.progress.check_cancel()))
    }
}

/// The chunks of a figure, or of a version of a unit's skin, as the statement that asks for its shape sees them.
pub fn of_shape(schema: Oid, figure: &str, owner: i64, version: Option<i32>) -> Option<Vec<Vec<u8>>> {
    let (table, condition, args) = match version {
        None => ("_chunk", "owner = $1 AND figure = $2", vec![owner.into(), figure.into()]),
        Some(number) => (
            "_chunk_version",
            "unit_id = $1 AND added <= $2 AND (removed > $2 OR removed IS NULL)",
            vec![owner.into(), number.into()],
        ),
    };
    let schema =
        within_statement("SELECT $1::regnamespace::text", vec![schema.into()], |row| row.get::<String>(0))
            .pop()?;
    let table = citus::nested_name(format!("{schema}.{table}"))?;
    Some(within_statement(&format!("SELECT data FROM {table} WHERE {condition}"), args, |row| row.get(0)))
}

/// Whether the installed version of the extension can put chunks together. If not, every figure is stored as a small one.
pub fn are_readable(topology: &Topology) -> bool {
    let sql =
        "SELECT to_regprocedure('eabnof._join_shape(regnamespace, text, bigint, int, bytea)') IS NOT NULL";
    topology.rows(sql, vec![], |row| row.get::<bool>(0)) == [true]
}

/// Writes those that differ from what is stored, and deletes all other chunks of the `replaced` figures.
/// Returns the ids of those of units' skins that changed, as the history needs them.
pub fn write(topology: &Topology, chunks: &[Chunk], replaced: &[(Figure, i64)]) -> Vec<i64> {
    if chunks.is_empty() && replaced.is_empty() {
        return Vec::new();
    }
    let args = vec![
        Vec::from_iter(chunks.iter().map(|chunk| chunk.id)).into(),
        Vec::from_iter(chunks.iter().map(|chunk| chunk.set.owner)).into(),
        Vec::from_iter(chunks.iter().map(|chunk| chunk.set.figure.name())).into(),
        Vec::from_iter(chunks.iter().map(|chunk| chunk.data.as_slice())).into(),
        Vec::from_iter(replaced.iter().map(|(_, owner)| *owner)).into(),
        Vec::from_iter(replaced.iter().map(|(figure, _)| figure.name())).into(),
    ];
    topology.write(include_str!("../../sql/queries/write_chunks.sql"), args, |row| row.get(0))
}

/// Chunks the large figures that are stored as small ones, as a migration or an older version of the extension leaves them.
/// No geometry changes, so no unit needs a version. The topology must be locked.
pub fn pack_all(topology: &Topology) {
    if !are_readable(topology) {
        return;
    }
    for table in [&FACE, &VOLUME, &FOOTPRINT_FACE, &UNIT_SHAPE] {
        let may_be_large = table.figures.iter().map(|figure| {
            let [twkb, cell_bits] = figure.columns();
            format!("{cell_bits} IS NULL AND octet_length({twkb}) > {}", 2 * figure.most_vertices())
        });
        let condition = Vec::from_iter(may_be_large).join(" OR ");
        let mut writer = Writer::new(topology, table);
        for mut record in Record::stream(topology, table, (&condition, vec![])) {
            let figures = Vec::from_iter(table.figures.iter().filter(|&&it| record.may_need_chunks(it)));
            let chunks = Vec::from_iter(figures.into_iter().flat_map(|&figure| record.pack(figure)));
            if !chunks.is_empty() {
                writer.write(TableDelta { changed: vec![record], ..TableDelta::new(table) });
                write(topology, &chunks, &[]);
            }
        }
    }
}

/// In `work`, each large figure reads as its extent. That is all that an index wants of it, and costs nothing.
pub fn with_extents_only<T>(work: impl FnOnce() -> T) -> T {
    with_settings(&[&[(c"_eabnof.extents_only", c"on")]], work)
}

fn cell(place: Point, bits: i64) -> Point {
    Point { x: place.x >> bits, y: place.y >> bits }
}
