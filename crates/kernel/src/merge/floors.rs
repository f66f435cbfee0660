//! Merges the pieces of floor and roof that have the same volumes above and below.

use super::Sheet;
use super::columns::Columns;
use crate::base::disjoint::DisjointSets;
use crate::base::groups::Groups;
use crate::extrude::Lid;
use crate::job::Job;
use crate::plan::{Plan, PlanFaceId};

/// Where a lid has no twin across an edge of the plan, a wall ends there and the face has a border.
pub fn sheets(
    plan: &Plan,
    (lids, count): (Groups<PlanFaceId, (Lid, usize)>, usize),
    columns: &Columns,
    job: Job,
) -> Vec<Sheet> {
    let mut faces = DisjointSets::new(count);
    let mut borders = Vec::new();
    for edge in plan.edges.iter() {
        job.check_cancel();
        for (face, (from, to)) in edge.borders() {
            for (lid, number, twin) in edge.across(face, &lids) {
                match twin {
                    Some(twin) => _ = faces.join(number, twin),
                    None => {
                        borders.push((number, (lid, (columns.slot(from, lid.z), columns.slot(to, lid.z)))))
                    }
                }
            }
        }
    }
    let borders =
        Groups::new(count, borders.into_iter().map(|(number, border)| (faces.root(number), border)));
    let sheets = borders.entries().map(|(_, border)| {
        let Lid { above, below, .. } = border[0].0;
        Sheet {
            border: border.iter().map(|step| step.1).collect(),
            crossed: vec![],
            front: above,
            back: below,
        }
    });
    sheets.collect()
}
