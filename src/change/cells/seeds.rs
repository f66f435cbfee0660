//! The places and names through which a face or a label can affect cells.

use super::names::stem;
use super::pieces::{self, Filter, Piece, Shape};
use crate::error::Result;
use crate::source::{Changed, Source, SourceKind};
use crate::store::Topology;
use eabnof_kernel::{Bounds, Point3, Polygon3};
use std::collections::BTreeSet;

/// What a scope grows from.
#[derive(Clone, Default)]
pub struct Seeds {
    pub(super) is_everything: bool,
    /// The influences of labels, and of faces that have no unit.
    pub(super) boxes: BTreeSet<Bounds>,
    /// Those of faces. Each is built from its own faces alone, wherever they are.
    pub(super) units: BTreeSet<String>,
    /// The [`stem`]s of the names of labels and cells.
    pub(super) stems: BTreeSet<String>,
}

impl Seeds {
    /// For a check, or a call that has locked the topology.
    pub fn everything() -> Seeds {
        Seeds { is_everything: true, ..Seeds::default() }
    }

    /// Takes in what has changed in the copy of faces or labels, while that still has the rows that go.
    pub fn add(
        &mut self,
        topology: &Topology,
        source: &Source,
        Changed { gone, came }: Changed,
    ) -> Result<()> {
        if self.is_everything {
            return Ok(());
        }
        let ids = [gone, came].concat();
        if source.kind == SourceKind::Labels {
            for Piece { row, shape } in pieces::read::<Point3>(topology, source, Filter::Ids(&ids), |_| true)?
            {
                self.boxes.extend(shape.influence(topology.tolerance));
                self.stems.extend(row.unit.as_deref().and_then(stem));
            }
        } else {
            for Piece { row, shape } in
                pieces::read::<Polygon3>(topology, source, Filter::Ids(&ids), |_| true)?
            {
                match row.unit {
                    Some(unit) => self.units.extend([unit]),
                    None => self.boxes.extend(shape.influence(topology.tolerance)),
                }
            }
        }
        Ok(())
    }

    /// Takes in more, and returns those of them that it did not have, if there are any.
    pub(super) fn merge(&mut self, mut more: Seeds) -> Option<Seeds> {
        more.boxes.retain(|&bounds| self.boxes.insert(bounds));
        more.units.retain(|unit| self.units.insert(unit.clone()));
        more.stems.retain(|stem| self.stems.insert(stem.clone()));
        (more.boxes.len() + more.units.len() + more.stems.len() > 0).then_some(more)
    }
}
