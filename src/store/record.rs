//! A row of one of our tables, and the ways between its large figures and their chunks.

use super::chunks::{Chunk, ChunkSet};
use super::figure::{Extent, Shape};
use super::tables::Table;
use super::{Figure, Topology, Value};
use crate::db::Args;
use eabnof_kernel::figure::{Piece, Revision};
use eabnof_kernel::{Polygon3, Watcher, distinct};
use std::collections::BTreeSet;

/// A row, with its values in the order of [`Table::columns`].
#[derive(Clone)]
pub struct Record {
    pub table: &'static Table,
    pub id: i64,
    pub values: Vec<Value>,
}

/// What a revision makes of a figure.
pub struct Revised {
    /// `None` if nothing is left of it.
    pub extent: Option<Extent>,
    /// Whether its least corner is another than before.
    pub has_new_start: bool,
    pub chunks: Vec<Chunk>,
    /// Its former extent, if the new one rests on chunks that the revision does not touch.
    pub surveyed: Option<Extent>,
}

impl Record {
    /// With NULL in each column.
    pub fn blank(table: &'static Table, id: i64) -> Record {
        Record { table, id, values: vec![Value::Null; table.columns().count()] }
    }

    /// The rows that meet a condition, which holds no text of a user's. The iterator must be run to its end.
    pub fn stream<'a>(
        topology: &'a Topology,
        table: &'static Table,
        (condition, args): (&str, Args),
    ) -> impl Iterator<Item = Record> + use<'a> {
        let count = table.columns().count();
        topology.db.stream(&topology.sql(&table.select(condition)), args, move |row| {
            topology.progress.check_cancel();
            Record { table, id: row.get(count), values: table.read(&row) }
        })
    }

    /// The same for a few, on which a plan is to rest.
    pub fn read(topology: &Topology, table: &'static Table, (condition, args): (&str, Args)) -> Vec<Record> {
        let count = table.columns().count();
        let records = topology.rows(&table.select(condition), args, |row| {
            topology.progress.check_cancel();
            Record { table, id: row.get(count), values: table.read(&row) }
        });
        topology
            .note_read(records.iter().map(|it| Value::digest(&it.values).wrapping_mul(it.id as u128 | 1)));
        records
    }

    pub fn get(&self, column: &str) -> &Value {
        &self.values[self.table.position(column)]
    }

    pub fn set(&mut self, column: &str, value: impl Into<Value>) {
        self.values[self.table.position(column)] = value.into();
    }

    /// `None` for a small figure.
    pub fn chunk_set(&self, figure: Figure) -> Option<ChunkSet> {
        let cell_bits = self.get(figure.columns()[1]).integer()?.clamp(0, 62);
        Some(ChunkSet { figure, owner: self.owner(figure), cell_bits })
    }

    /// What its chunks are filed under.
    pub fn owner(&self, figure: Figure) -> i64 {
        match figure {
            Figure::Skin | Figure::Outline => self.get("unit_id").integer().unwrap_or_default(),
            _ => self.id,
        }
    }

    /// Of a large figure, this is its extent.
    pub fn twkb(&self, figure: Figure) -> Option<&[u8]> {
        self.get(figure.columns()[0]).bytes()
    }

    /// Gives it a figure as a small one, with its measure.
    pub fn set_shape(&mut self, figure: Figure, Shape { polygons, edges }: Shape, pieces: &[Piece]) {
        let [twkb, cell_bits] = figure.columns();
        self.set(twkb, (!polygons.is_empty()).then(|| figure.write(&polygons)));
        self.set(cell_bits, Value::Null);
        if let Some(column) = figure.measure_column() {
            self.set(
                column,
                Extent::of(pieces).is_none_or(Extent::is_bounded).then(|| figure.measure(pieces)),
            );
        }
        if figure == Figure::Face {
            self.set("ring_sizes", polygons.first().map_or(Value::Null, ring_sizes));
            self.set("edges", Value::Ints(edges));
        }
    }

    /// Makes each large figure a small one. One whose chunks are damaged stays as it is, and so matches no right row.
    pub fn unpacked(mut self, topology: &Topology) -> Record {
        for &figure in self.table.figures {
            let pieces = self.chunk_set(figure).and_then(|set| set.read(topology, None));
            let pieces =
                pieces.filter(|it| Extent::of(it).map(|it| it.write(figure)).as_deref() == self.twkb(figure));
            if let Some(pieces) = pieces
                && let Some(shape) = figure.assemble(pieces.iter().cloned())
            {
                self.set_shape(figure, shape, &pieces);
            }
        }
        self
    }

    /// Whether it holds a figure as a small one that could be large. Each vertex takes two bytes at least.
    pub fn may_need_chunks(&self, figure: Figure) -> bool {
        self.chunk_set(figure).is_none()
            && self.twkb(figure).is_some_and(|it| it.len() > 2 * figure.most_vertices())
    }

    /// Moves a figure into chunks, if it has too many vertices to stay.
    pub fn pack(&mut self, figure: Figure) -> Vec<Chunk> {
        let Some(pieces) = self.small_pieces(figure) else { return Vec::new() };
        let is_large = pieces.iter().flat_map(Piece::corners).count() > figure.most_vertices();
        let Some(extent) = Extent::of(&pieces).filter(|_| is_large) else { return Vec::new() };
        let set = ChunkSet::fitting(figure, self.owner(figure), &pieces);
        self.set(figure.columns()[1], set.cell_bits);
        self.set_extent(figure, extent);
        set.chunks(&pieces, &[])
    }

    /// The pieces of a small figure, or those of a large one that are filed with `near`.
    pub fn pieces_near<'a>(
        &self,
        topology: &Topology,
        figure: Figure,
        near: impl Iterator<Item = &'a Piece>,
    ) -> Option<Vec<Piece>> {
        match self.chunk_set(figure) {
            Some(set) => set.read(topology, Some(&distinct(near.map(|piece| set.id(piece.place()))))),
            None => self.small_pieces(figure),
        }
    }

    /// Changes a figure, and writes nothing. `None` if the figure is not as the revision expects it.
    pub fn revise(&mut self, topology: &Topology, figure: Figure, revision: &Revision) -> Option<Revised> {
        let mut pieces = BTreeSet::from_iter(self.pieces_near(topology, figure, revision.pieces())?);
        let before = Extent::of(&pieces);
        revision.apply(&mut pieces).then_some(())?;
        let near = Extent::of(&pieces);
        let start = |extent: Option<Extent>| extent.map(|extent| extent.least);
        let Some(set) = self.chunk_set(figure) else {
            let pieces = Vec::from_iter(pieces);
            self.set_shape(figure, figure.assemble(pieces.iter().cloned())?, &pieces);
            return Some(Revised {
                extent: near,
                has_new_start: start(near) != start(before),
                chunks: Vec::new(),
                surveyed: None,
            });
        };

        let ids = distinct(revision.pieces().map(|piece| set.id(piece.place())));
        let stored = Extent::read(figure, self.twkb(figure)?)?;
        let may_shrink =
            before.is_some_and(|before| near.is_none_or(|near| has_retreated(stored, before, near)));
        let extent = if may_shrink {
            let mut all = BTreeSet::from_iter(set.read(topology, None)?);
            revision.apply(&mut all).then(|| Extent::of(&all))?
        } else {
            Some(near.map_or(stored, |near| near.union(stored)))
        };
        match extent {
            Some(extent) => self.set_extent(figure, extent),
            None => self.set_shape(figure, figure.assemble([])?, &[]),
        }
        Some(Revised {
            extent,
            has_new_start: start(extent) != Some(stored.least),
            chunks: set.chunks(&pieces, &ids),
            surveyed: may_shrink.then_some(stored),
        })
    }

    fn small_pieces(&self, figure: Figure) -> Option<Vec<Piece>> {
        let polygons = self.twkb(figure).map_or(Some(Vec::new()), |twkb| figure.read(twkb))?;
        let edges = if figure == Figure::Face { self.get("edges").integers().to_vec() } else { Vec::new() };
        Some(figure.pieces(&Shape { polygons, edges }))
    }

    /// The views work out the measure of a large figure, unless that is NULL here. So its row changes only with its extent.
    fn set_extent(&mut self, figure: Figure, extent: Extent) {
        self.set(figure.columns()[0], extent.write(figure));
        if let Some(column) = figure.measure_column() {
            self.set(column, extent.is_bounded().then_some(0.0));
        }
        if figure == Figure::Face {
            self.set("ring_sizes", Value::Null);
            self.set("edges", Value::Null);
        }
    }
}

/// As `_face` has them: NULL for a single ring.
pub fn ring_sizes(polygon: &Polygon3) -> Value {
    (polygon.rings.len() > 1)
        .then(|| Value::Ints(polygon.rings.iter().map(|it| it.len() as i64).collect()))
        .into()
}

/// Whether some pieces reached a limit of the `whole` figure before, and no longer do.
fn has_retreated(whole: Extent, before: Extent, after: Extent) -> bool {
    let has_left = |axis: usize| {
        before.bounds.min[axis] == whole.bounds.min[axis] && after.bounds.min[axis] > whole.bounds.min[axis]
            || before.bounds.max[axis] == whole.bounds.max[axis]
                && after.bounds.max[axis] < whole.bounds.max[axis]
    };
    (0..3).any(has_left) || before.least == whole.least && after.least > whole.least
}
