//! Makes sure that areas fit together.

use super::{AreaId, Division, RINGS};
use crate::base::disjoint::DisjointSets;
use crate::base::groups::distinct;
use crate::input::PartId;
use crate::job::Job;

/// For each part on the seams of a window, a digest of all that was derived there for its unit.
pub type Report = Vec<(PartId, i64)>;

impl Division {
    /// The areas with seams whose windows have not been reported on as they now are.
    pub fn unreported(&self) -> Vec<AreaId> {
        self.areas().filter(|&id| self.areas[id].rings > 0 && self.areas[id].report.is_none()).collect()
    }

    /// Takes a report on each of [`Division::unreported`]. Areas that disagree about a unit get more rings,
    /// and if they have had those, become one. Once none is unreported, all agree.
    pub fn reconcile(&mut self, reports: Vec<(AreaId, Report)>, job: Job) {
        reports.into_iter().for_each(|(id, report)| self.areas[id].report = Some(report));
        let opinions = distinct(self.areas.entries().flat_map(|(id, area)| {
            area.report.iter().flatten().map(move |&(part, digest)| (part, digest, id))
        }));
        let disputes = opinions.chunk_by(|a, b| a.0 == b.0).filter(|all| all[0].1 != all[all.len() - 1].1);
        let disputes = distinct(disputes.map(|all| distinct(all.iter().map(|opinion| opinion.2))));

        let mut unions = DisjointSets::new(self.areas.len());
        let mut narrow: Vec<AreaId> = Vec::new();
        for areas in disputes {
            job.check_cancel();
            let before = narrow.len();
            narrow.extend(areas.iter().filter(|&&id| self.areas[id].rings == RINGS));
            if narrow.len() == before {
                areas.iter().for_each(|&id| _ = unions.join(areas[0], id));
            }
        }
        for id in narrow {
            let area = &mut self.areas[id];
            (area.rings, area.report) = (2 * RINGS, None);
        }
        for id in self.areas.ids() {
            let union = unions.root(id);
            if union != id {
                let blocks = std::mem::take(&mut self.areas[id]).blocks;
                blocks.iter().for_each(|&block| self.owners[block] = Some(union));
                self.areas[union].blocks.extend(blocks);
                self.areas[union].report = None;
            }
        }
    }
}
