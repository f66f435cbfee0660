//! Finds the units of one level that touch.

use super::{Complex, Edge, VolumeId};
use crate::base::groups::{Groups, distinct};
use crate::input::Unit;
use crate::job::Job;
use std::collections::BTreeMap;

/// Two units of one level that touch.
#[derive(Clone, Debug, PartialEq)]
pub struct Contact {
    /// The lower rank first.
    pub units: [Unit; 2],
    /// The most that they share: 2 for a face, 1 for an edge, 0 for a node.
    pub dimension: u8,
    /// Of all the faces that they share; infinite if any is unbounded.
    pub area: f64,
}

impl Complex {
    /// Each pair once, in order.
    pub(crate) fn contacts(&self, job: Job) -> Vec<Contact> {
        let mut contacts = BTreeMap::new();
        // Faces come first, then edges, then nodes: the first meeting of a pair is its greatest.
        let mut meet = |volumes: &[VolumeId], dimension: u8, area: &dyn Fn() -> f64| {
            job.check_cancel();
            if volumes.iter().all(|&volume| volume == volumes[0]) {
                return;
            }
            let units = distinct(volumes.iter().flat_map(|&volume| &self.volumes[volume].units).copied());
            for (i, &a) in units.iter().enumerate() {
                for &b in units[i + 1..].iter().take_while(|b| b.level == a.level) {
                    contacts.entry([a, b]).or_insert(Contact { units: [a, b], dimension, area: 0.0 }).area +=
                        area();
                }
            }
        };
        for (id, face) in self.faces.entries() {
            if let (Some(front), Some(back)) = (face.front, face.back) {
                meet(&[front, back], 2, &|| self.finite_area(id).unwrap_or(f64::INFINITY));
            }
        }
        let at_edges = self.faces.iter().flat_map(|face| {
            face.edges().flat_map(|edge| face.volumes().map(move |(volume, _)| (edge, volume)))
        });
        let at_edges = Groups::new(self.edges.len(), at_edges);
        at_edges.entries().for_each(|(_, volumes)| meet(volumes, 1, &|| 0.0));
        let at_nodes = at_edges.entries().flat_map(|(edge, volumes)| {
            let Edge { start, end } = self.edges[edge];
            volumes.iter().flat_map(move |&volume| [(start, volume), (end, volume)])
        });
        let touches = self.faces.iter().flat_map(|face| {
            face.inner_nodes.iter().flat_map(|&node| face.volumes().map(move |(volume, _)| (node, volume)))
        });
        Groups::new(self.nodes.len(), at_nodes.chain(touches))
            .entries()
            .for_each(|(_, volumes)| meet(volumes, 0, &|| 0.0));
        contacts.into_values().collect()
    }
}
