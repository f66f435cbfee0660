//! Makes sure that a plan rests on nothing that a rival has changed, or will change before we commit.

use super::Plan;
use crate::change::delta::Delta;
use crate::error::{Error, Result};
use crate::store::{Topology, Value};
use eabnof_kernel::{Bounds, distinct};

/// What a plan locks.
#[derive(PartialEq)]
struct Claims {
    /// The tiles of its window.
    window: Vec<Bounds>,
    surveyed: Vec<Bounds>,
    /// The rows and chunks of figures, which may reach into a rival's window.
    figures: Vec<u128>,
}

/// Plans, and then locks what the plan rests on. If others have committed meanwhile, plans again.
pub fn locked_plan(topology: &Topology, plan: impl Fn() -> Result<Option<Plan>>) -> Result<Option<Delta>> {
    let db = &topology.db;
    let mut held = None;
    loop {
        let settled = db.as_of_now(|| {
            topology.take_reads();
            let Some(planned) = plan()? else { return Ok(Some(None)) };
            let claims = Claims::of(&planned);
            if topology.is_exclusive || held.as_ref() == Some(&claims) {
                return Ok(Some(Some(planned.delta)));
            }
            claims.lock(topology)?;
            held = Some(claims);
            if db.has_seen_all_commits() {
                return Ok(Some(Some(planned.delta)));
            }
            if !db.keeps_its_snapshot() {
                return Ok(None);
            }
            // The snapshot cannot be renewed. It will do if the latest one shows the plan the same rows.
            let reads = topology.take_reads();
            let is_the_same = db.as_of_latest(&plan).is_ok() && topology.take_reads() == reads;
            if is_the_same { Ok(Some(Some(planned.delta))) } else { Err(Error::Outdated) }
        })?;
        if let Some(delta) = settled {
            return Ok(delta);
        }
    }
}

impl Claims {
    fn of(Plan { delta, window, surveyed }: &Plan) -> Claims {
        let rows = delta.tables.iter().filter(|it| !it.table.figures.is_empty()).flat_map(|it| {
            it.changed.iter().map(|record| Value::digest(&[it.table.name.into(), record.id.into()]))
        });
        let chunks = delta.chunks.iter().map(|chunk| Value::digest(&["chunk".into(), chunk.id.into()]));
        Claims {
            window: distinct(window.tiles()),
            surveyed: distinct(surveyed.clone()),
            figures: distinct(rows.chain(chunks)),
        }
    }

    fn lock(&self, topology: &Topology) -> Result<()> {
        topology.lock_ground(&self.window)?;
        self.surveyed.iter().try_for_each(|&bounds| topology.lock_ground(&[bounds.grown(1.0)]))?;
        topology.lock_digests(self.figures.iter().copied())
    }
}
