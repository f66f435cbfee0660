//! Finds the units that carry rights, and whose space a commit changes under no accepted document.

use super::versions::Written;
use crate::store::chunks::with_extents_only;
use crate::store::{Figure, Topology};
use eabnof_formats::chunk;
use eabnof_kernel::figure::Piece;
use eabnof_kernel::{Polygon3, loses_space};
use std::collections::BTreeMap;

/// The faces of each such unit before and after, by the id of the version that has ended.
pub struct Skins(BTreeMap<i64, [Vec<Polygon3>; 2]>);

impl Skins {
    pub fn read(topology: &Topology, written: &Written) -> Skins {
        let mut skins = BTreeMap::<i64, [Vec<Polygon3>; 2]>::new();
        if written.of_units.is_empty() {
            return Skins(skins);
        }
        let times = [&written.earlier[..], &[written.now]].concat();
        let args = vec![written.of_units.clone().into(), times.into()];
        topology.rows(include_str!("../../sql/queries/changed_skins.sql"), args, |row| {
            let faces = faces(row.get(2), &row.get::<Vec<u8>>(3));
            let age = usize::from(!row.get::<bool>(1));
            skins.entry(row.get(0)).or_default()[age].extend(faces.into_iter().flatten());
        });
        Skins(skins)
    }

    /// Marks the versions whose units have lost space, for `irregularity`.
    pub fn mark_losses(&self, topology: &Topology) {
        let lost = self.0.iter().filter(|(_, [old, new])| loses_space(old, new, topology.job()));
        let ids = Vec::from_iter(lost.map(|(&id, _)| id));
        if !ids.is_empty() {
            let sql = "UPDATE @topology@._unit_version SET has_lost_space = true WHERE id = ANY ($1)";
            with_extents_only(|| topology.execute(sql, || vec![ids.into()]));
        }
    }

    /// The units that have gained or lost space, as a message names them.
    pub fn changed_units(&self, topology: &Topology) -> Vec<String> {
        let job = topology.job();
        let changed =
            self.0.iter().filter(|(_, [old, new])| loses_space(old, new, job) || loses_space(new, old, job));
        let sql = r#"SELECT format('the space of unit "%s" of level "%s"', name, level) FROM @topology@._unit_version
                     WHERE id = ANY ($1) ORDER BY id"#;
        topology.rows(sql, vec![Vec::from_iter(changed.map(|(&id, _)| id)).into()], |row| row.get(0))
    }
}

/// Without the horizontal faces of a large skin. `None` if the data is damaged, which `validate` tells.
fn faces(is_chunk: bool, data: &[u8]) -> Option<Vec<Polygon3>> {
    if !is_chunk {
        return Figure::Skin.read(data);
    }
    let polygon = |piece| if let Piece::Polygon(polygon) = piece { Some(polygon) } else { None };
    Some(chunk::read([data])?.into_iter().filter_map(polygon).collect())
}
