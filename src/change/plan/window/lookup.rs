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
use std::collections::BTreeMap;

/// A delta under way.
pub struct Draft<'a> {
    pub topology: &'a Topology,
    ids: &'a ids::Drawn,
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
    pub fn new(topology: &'a Topology, window: &Window, ids: &'a ids::Drawn) -> Self {
        Draft {
            topology,
            ids,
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

    /// Gives all the new rows of one table their ids.
    pub fn allot(&self, records: &mut [Record]) {
        self.ids.allot(self.topology, records);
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
        let mut diff = TableDiff::over(self.topology, table, stored, Mode::Check);
        diff.put(rows);
        let mut delta = diff.finish();
        self.allot(&mut delta.added);
        self.push(delta);
    }

    pub fn push(&mut self, delta: TableDelta) {
        self.delta.tables.push(delta);
    }

    /// Gives the rows that differ once their figures are revised. A row may come with several revisions.
    pub fn revise_all<'r>(
        &mut self,
        figure: Figure,
        revisions: impl IntoIterator<Item = (&'r Record, Revision)>,
    ) -> Result<Vec<Record>, Misfit> {
        let mut by_id = BTreeMap::<i64, (&Record, Revision)>::new();
        for (record, revision) in revisions {
            by_id.entry(record.id).or_insert((record, Revision::default())).1.extend(&revision);
        }
        let mut changed = Vec::new();
        for (stored, revision) in by_id.into_values() {
            let mut record = stored.clone();
            self.revise(&mut record, figure, &revision)?;
            changed.extend((record.values != stored.values).then_some(record));
        }
        Ok(changed)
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
