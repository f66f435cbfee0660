//! Reads the selected faces of the ground surface, a few batches at a time.

use super::selection::{Selection, box_of};
use crate::db::{CHUNK, Row};
use crate::error::{Error, Result};
use crate::store::Topology;
use eabnof_formats::{Cover, Entry, Relief, ReliefKeys, connected};
use eabnof_kernel::Watcher;
use eabnof_kernel::space::{Box3, Triangle};
use std::collections::{HashMap, VecDeque};

/// Keeps a line of CityJSONSeq to about a megabyte.
const FACES_A_BATCH: i64 = 20_000;

/// Faces that lie near each other, and have all but their place in common.
struct Batch {
    ids: Vec<i64>,
    cover: Cover,
}

pub struct Reliefs {
    batches: VecDeque<Batch>,
    ready: VecDeque<Relief>,
    keys: ReliefKeys,
}

impl Reliefs {
    /// Those of a selection, whose scene grows to hold them. A selection of one level has none.
    pub fn add_to(selection: &mut Selection) -> Reliefs {
        let Selection { topology, catalogue, scene, is_of_one_level, region } = selection;
        let listed = topology.db.as_of_statement(|| {
            if !*is_of_one_level && topology.has_surface() {
                list(topology, region.clone())
            } else {
                Vec::new()
            }
        });
        scene.bounds = listed.iter().map(|(_, bounds)| *bounds).chain(scene.bounds).reduce(Box3::union);
        let batches = listed.into_iter().map(|(batch, _)| batch).collect();
        Reliefs { batches, ready: VecDeque::new(), keys: catalogue.relief_keys() }
    }

    pub fn next(&mut self, topology: &Topology) -> Result<Option<Relief>> {
        topology.progress.check_cancel();
        if self.ready.is_empty() && !self.batches.is_empty() {
            self.read(topology)?;
        }
        Ok(self.ready.pop_front())
    }

    fn read(&mut self, topology: &Topology) -> Result<()> {
        let (mut batches, mut ids) = (Vec::new(), Vec::<i64>::new());
        while ids.len() < CHUNK
            && let Some(batch) = self.batches.pop_front()
        {
            ids.extend(&batch.ids);
            batches.push(batch);
        }
        let sql = "SELECT id, @postgis@.ST_AsBinary(geom, 'NDR'::text) FROM @topology@.surface_3d WHERE id = ANY ($1)";
        let face = |row: Row| Ok((row.get(0), topology.triangle(&row, 1)?));
        let faces = topology.db.as_of_statement(|| topology.rows(sql, vec![ids.into()], face));
        let faces: HashMap<i64, Triangle> = faces.into_iter().collect::<Result<_>>()?;
        for Batch { ids, cover } in batches {
            let triangles: Option<Vec<Triangle>> = ids.iter().map(|id| faces.get(id).copied()).collect();
            for triangles in connected(&triangles.ok_or(Error::Outdated)?) {
                self.ready.push_back(Relief { key: self.keys.next(&cover), cover: cover.clone(), triangles });
            }
        }
        Ok(())
    }
}

fn list(topology: &Topology, region: Option<Vec<Vec<u8>>>) -> Vec<(Batch, Box3)> {
    let mut args = vec![FACES_A_BATCH.into()];
    let mut condition = "true";
    if let Some(region) = region {
        args.push(region.into());
        condition = include_str!("../../sql/queries/exported_surface_near.sql");
    }
    let sql = include_str!("../../sql/queries/exported_surface.sql").replace("@condition@", condition);
    let batch = |row: Row| {
        let unit =
            row.nullable(3).map(|id| Entry { id, level: row.get(4), name: row.get(5), parent_id: None });
        let cover = Cover { part: row.get(1), feature_id: row.nullable(2), unit };
        (Batch { ids: row.get(0), cover }, box_of(&row.get::<Vec<f64>>(6)))
    };
    topology.db.stream(&topology.sql(&sql), args, batch).collect()
}
