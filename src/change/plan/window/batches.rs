//! Cuts a change into batches that each fit one window. Each is planned as if the later ones had not happened yet.

use crate::change::ChangeSet;
use crate::change::input::InputRow;
use crate::change::plan::settings;
use crate::store::Topology;
use eabnof_kernel::Bounds;
use std::collections::{BTreeMap, HashSet};

/// Units are taken in bands of 2 to this power steps, and from west to east in each.
const BAND_BITS: u32 = 21;

/// A row that goes or comes.
pub struct Changed {
    pub row: InputRow,
    pub bounds: Bounds,
    pub is_gone: bool,
}

pub struct Batches {
    /// Those of each unit stay together, or a unit that only moves could vanish in between. The next are last.
    waiting: Vec<Vec<Changed>>,
    pub current: Vec<Changed>,
    /// The ids of the stored rows that come with this batch or a later one.
    coming: HashSet<i64>,
    done: usize,
    total: usize,
}

impl Batches {
    pub fn new(ChangeSet { gone, came, .. }: ChangeSet) -> Batches {
        let total = gone.len() + came.len();
        let coming = came.iter().map(|row| row.id).collect();
        let mut units = BTreeMap::<_, Vec<_>>::new();
        for (row, is_gone) in
            gone.into_iter().map(|row| (row, true)).chain(came.into_iter().map(|row| (row, false)))
        {
            units.entry(row.name.clone()).or_default().push(Changed {
                bounds: row.part.bounds(),
                row,
                is_gone,
            });
        }
        let mut waiting = Vec::from_iter(units.into_values());
        waiting.sort_by_key(|rows| (rows[0].bounds.min.y >> BAND_BITS, rows[0].bounds.min.x));
        Batches { waiting, current: Vec::new(), coming, done: 0, total }
    }

    /// Goes on to the next batch, if there is one.
    pub fn advance(&mut self, topology: &Topology) -> bool {
        self.done += self.current.len();
        topology.progress.count(self.done, Some(self.total));
        self.current.drain(..).for_each(|changed| _ = self.coming.remove(&changed.row.id));
        let mut vertices = 0;
        while let Some(rows) = self.waiting.pop_if(|_| vertices < settings::sizes().usual) {
            vertices += rows.iter().map(|changed| changed.row.part.vertices()).sum::<usize>();
            self.current.extend(rows);
        }
        !self.current.is_empty()
    }

    /// Whether a stored row is there both before this batch and after it.
    pub fn stays(&self, id: i64) -> bool {
        !self.coming.contains(&id)
    }

    /// The rows that are no longer stored, and that only a later batch takes away.
    pub fn lingering(&self) -> impl Iterator<Item = &Changed> {
        self.waiting.iter().flatten().filter(|changed| changed.is_gone)
    }
}
