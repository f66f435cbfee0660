//! Finds the stored rows that a patch is about, and gathers what becomes of them.

use super::Misfit;
use crate::change::delta::Delta;
use crate::store::chunks::with_extents_only;
use crate::store::figure::Extent;
use crate::store::record::Revised;
use crate::store::tables::Table;
use crate::store::{Figure, Mode, Record, TableDelta, TableDiff, Topology, Value, box_args, ids};
use eabnof_formats::wkb;
use eabnof_kernel::figure::{Piece, Revision, Segment};
use eabnof_kernel::patch::Locator;
use eabnof_kernel::{Bounds, Point, Polygon3, Window, hulls};
use foldhash::HashMap;

/// A delta under way.
pub struct Draft<'a> {
    pub topology: &'a Topology,
    pub mode: Mode,
    pub delta: Delta,
    pub surveyed: Vec<Bounds>,
    /// Places that lie so near each other are looked up by one box.
    probe_size: i64,
}

/// The rows of one table at some places.
pub struct Nearby<'a> {
    topology: &'a Topology,
    table: &'static Table,
    records: Vec<Record>,
    /// The positions of the rows, by their geometry. A large figure stands under its extent.
    by_shape: HashMap<Vec<u8>, Vec<usize>>,
}

impl<'a> Draft<'a> {
    pub fn new(topology: &'a Topology, window: &Window, mode: Mode) -> Self {
        Draft {
            topology,
            mode,
            delta: Delta::default(),
            surveyed: Vec::new(),
            probe_size: window.first_strip_length(),
        }
    }

    pub fn nearby(&self, table: &'static Table, places: impl Iterator<Item = Point>) -> Nearby<'a> {
        let boxes = hulls(places.map(Bounds::at), self.probe_size);
        let records = match boxes.is_empty() {
            true => Vec::new(),
            false => with_extents_only(|| {
                Record::read(self.topology, table, (&table.in_boxes(), box_args(&boxes)))
            }),
        };
        let mut by_shape = HashMap::<_, Vec<_>>::default();
        for (i, record) in records.iter().enumerate() {
            by_shape.entry(record.values[0].bytes().unwrap_or_default().to_vec()).or_default().push(i);
        }
        Nearby { topology: self.topology, table, records, by_shape }
    }

    pub fn by_ids(&self, table: &'static Table, column: &str, ids: Vec<i64>) -> Vec<Record> {
        match ids.is_empty() {
            true => Vec::new(),
            false => Record::read(self.topology, table, (&format!("{column} = ANY ($1)"), vec![ids.into()])),
        }
    }

    /// Gives new rows of one table their ids. A plan that is made only for its reads gives them ids that no stored row has.
    pub fn allot(&self, records: &mut [Record]) {
        match self.mode {
            Mode::Check => records.iter_mut().zip(1..).for_each(|(record, id)| record.id = -id),
            _ => ids::allot(self.topology, records),
        }
    }

    /// New rows, with their ids.
    pub fn records(&self, table: &'static Table, rows: impl Iterator<Item = Vec<Value>>) -> Vec<Record> {
        let mut records = Vec::from_iter(rows.map(|values| Record { table, id: 0, values }));
        self.allot(&mut records);
        records
    }

    /// Puts `rows` in the place of `stored`.
    pub fn replace(
        &mut self,
        table: &'static Table,
        stored: &[Record],
        rows: impl IntoIterator<Item = Vec<Value>>,
    ) {
        let mut diff = TableDiff::over(self.topology, table, stored, self.mode);
        diff.put(rows);
        self.push(diff.finish());
    }

    pub fn push(&mut self, delta: TableDelta) {
        self.delta.tables.push(delta);
    }

    /// Changes a figure of a row, and takes note of its chunks.
    pub fn revise(
        &mut self,
        record: &mut Record,
        figure: Figure,
        revision: &Revision,
    ) -> Result<Revised, Misfit> {
        let misfit = || Misfit(revision.pieces().next().map_or(Point { x: 0, y: 0 }, Piece::place));
        let mut revised = record.revise(self.topology, figure, revision).ok_or_else(misfit)?;
        self.delta.chunks.append(&mut revised.chunks);
        self.surveyed
            .extend(revised.surveyed.and_then(|it| Bounds::around(it.diagonal().map(|end| end.plan()))));
        Ok(revised)
    }
}

impl Nearby<'_> {
    /// The row that has just this shape.
    pub fn with_shape(&self, shape: &Polygon3) -> Option<&Record> {
        let under = |bytes: &[u8]| self.by_shape.get(bytes).into_iter().flatten().map(|&i| &self.records[i]);
        let Some(&figure) = self.table.figures.first() else { return under(&self.wkb(shape)).next() };
        let twkb = figure.write(std::slice::from_ref(shape));
        under(&twkb).find(|record| record.chunk_set(figure).is_none()).or_else(|| {
            let extent = Extent::around(shape.corners())?.write(figure);
            under(&extent).find(|&record| record.clone().unpacked(self.topology).twkb(figure) == Some(&twkb))
        })
    }

    pub fn find(&self, locator: &Locator) -> Result<&Record, Misfit> {
        let found = match locator {
            Locator::Whole(shape) => self.with_shape(shape),
            &Locator::Along([from, to]) => self.records.iter().find(|record| {
                let figure = self.table.figures[0];
                let stored = record.twkb(figure).and_then(|twkb| figure.read(twkb)).unwrap_or_default();
                let step = Piece::Segment(Segment { from, to, tag: 1 });
                let is_the_step =
                    |piece: &Piece| matches!(piece, Piece::Segment(it) if (it.from, it.to) == (from, to));
                stored.iter().flat_map(Polygon3::corners).all(|corner| corner.z == from.z)
                    && record
                        .pieces_near(self.topology, figure, [&step].into_iter())
                        .is_some_and(|it| it.iter().any(is_the_step))
            }),
        };
        found.ok_or(Misfit(locator.place()))
    }

    /// Fails if a row that is to come is there already.
    pub fn require_none(&self, shape: &Polygon3) -> Result<(), Misfit> {
        self.with_shape(shape).map_or(Ok(()), |_| Err(Misfit(shape.rings[0][0].plan())))
    }

    /// Of a point or an edge: in space for the complex, and in plan for the overlay.
    fn wkb(&self, shape: &Polygon3) -> Vec<u8> {
        match (&shape.rings[0][..], self.table.is_behind_view) {
            (&[point], false) => wkb::point(point),
            (&[point], true) => wkb::point(point.plan()),
            (ends, false) => wkb::path(ends),
            (ends, true) => wkb::path(&Vec::from_iter(ends.iter().map(|end| end.plan()))),
        }
    }
}
