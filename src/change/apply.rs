//! The one writer of derived rows.

use super::delta::Delta;
use crate::store::{Topology, Writer, chunks, indexes, statistics};
use eabnof_kernel::Watcher;
use std::collections::BTreeMap;

pub struct Applier<'a> {
    topology: &'a Topology,
    /// By the name of their table, each with the number of rows that it has written.
    writers: BTreeMap<&'static str, (Writer<'a>, usize)>,
    reshaped: Vec<i64>,
    /// The ids of the chunks of units' skins that have changed.
    chunks: Vec<i64>,
}

impl<'a> Applier<'a> {
    pub fn new(topology: &'a Topology) -> Self {
        Applier { topology, writers: BTreeMap::new(), reshaped: Vec::new(), chunks: Vec::new() }
    }

    pub fn apply(&mut self, Delta { tables, mut chunks, reshaped, is_an_area, .. }: Delta) {
        let topology = self.topology;
        topology.progress.stage("storing");
        let mut replaced = Vec::new();
        for delta in tables {
            let (writer, count) = self
                .writers
                .entry(delta.table.name)
                .or_insert_with(|| (Writer::new(topology, delta.table), 0));
            *count += delta.added.len() + delta.changed.len() + delta.removed.len();
            writer.may_wait = is_an_area;
            writer.write(delta);
            chunks.append(&mut writer.chunks);
            replaced.append(&mut writer.replaced);
        }
        self.chunks.extend(chunks::write(topology, &chunks, &replaced));
        self.reshaped.extend(reshaped);
    }

    /// Writes what has waited, and tells the commit which units need a version. The table `unit` has a trigger for those that go.
    pub fn finish(mut self) {
        let topology = self.topology;
        self.writers.values_mut().for_each(|(writer, _)| writer.flush());
        topology.note("unit", self.reshaped);
        topology.note("chunk", self.chunks);
        if topology.is_exclusive {
            indexes::build(topology, indexes::OF_UNITS);
            statistics::refresh(
                topology,
                self.writers.values().map(|(writer, count)| (writer.table(), *count)),
            );
        }
    }
}
