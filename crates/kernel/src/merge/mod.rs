//! Merging: from pieces of wall and floor to a complex in which nothing is redundant.
//!
//! Pieces that lie in one plane and meet with no third piece become one face. The edges are what
//! is left on the faces' borders, and the nodes are where those edges branch or turn.

mod assemble;
mod columns;
mod cut_runs;
mod flat;
mod floors;
mod nodes;
mod outlines;
mod seams;
mod straighten;
mod walls;

pub use cut_runs::CutRun;
pub use outlines::outlines;

use crate::base::grid::Interval;
use crate::base::groups::distinct;
use crate::base::id::IdVec;
use crate::complex::{Complex, EdgeId, FaceId, VolumeId};
use crate::extrude::{Stacks, Volumes, Wall, WallId, lids};
use crate::input::Unit;
use crate::job::Job;
use crate::plan::Plan;
use columns::{Columns, SlotId};
use seams::Origin;

/// A merged face whose border still runs through every slot that it passes.
struct Sheet {
    /// Anticlockwise from the front.
    border: Vec<(SlotId, SlotId)>,
    /// The lower slots of the stretches of column that lie inside it.
    crossed: Vec<SlotId>,
    front: Option<VolumeId>,
    back: Option<VolumeId>,
}

/// Merges boldly, and again with more care wherever that went wrong. Each further round makes
/// some seam stricter, so the rounds end; most input needs one. Also gives the walls that a window cannot settle.
pub fn merge(
    plan: &Plan,
    stacks: &Stacks,
    volumes: &Volumes,
    walls: &IdVec<WallId, Wall>,
    heights: Interval,
    job: Job,
) -> (Complex, Vec<CutRun>) {
    let columns = Columns::new(plan, walls, job);
    let mut seams = seams::find(walls, &columns, job);
    let mut cut_runs = cut_runs::find(plan, walls, &seams, heights, job);
    let mut sheets = floors::sheets(plan, lids(plan, stacks, volumes), &columns, job);
    let floors = sheets.len();
    loop {
        sheets.truncate(floors);
        let faces = flat::join(plan, walls, &seams, job);
        sheets.extend(walls::sheets(walls, &columns, faces.clone(), job));
        let skeleton = nodes::Skeleton::new(&sheets, &columns, job);
        if seams::tighten(&mut seams, Origin::Junction, walls, &columns, |slot| skeleton.is_node[slot]) {
            continue;
        }
        let (complex, sheet_of) = assemble::assemble(&sheets, &skeleton, &columns, volumes, job);
        let crushed =
            crushed_faces(&complex, job).into_iter().flat_map(|face| &sheets[sheet_of[face]].border);
        let crushed = distinct(crushed.map(|step| step.0));
        let is_crushed = |slot| crushed.binary_search(&slot).is_ok();
        let mut tighten = |is_chosen: &dyn Fn(SlotId) -> bool| {
            seams::tighten(&mut seams, Origin::Sliver, walls, &columns, is_chosen)
        };
        // Creases at their nodes are tried first, as they add fewer faces.
        if crushed.is_empty()
            || !(tighten(&|slot| skeleton.is_node[slot] && is_crushed(slot)) || tighten(&is_crushed))
        {
            if heights != Interval::UNBOUNDED
                && seams::tighten(&mut seams, Origin::Junction, walls, &columns, |_| true)
            {
                cut_runs.extend(cut_runs::creased(
                    plan,
                    walls,
                    [faces, flat::join(plan, walls, &seams, job)],
                ));
            }
            return (complex, cut_runs);
        }
    }
}

/// The faces of slivers that have lost their shape: a wall that counts as flat within the
/// tolerance can come to lie on the wall opposite, or beyond it.
fn crushed_faces(complex: &Complex, job: Job) -> Vec<FaceId> {
    let flat = complex.flat_edges(job);
    let is_flat = |edge: &EdgeId| flat.binary_search_by_key(edge, |flat| flat.0).is_ok();
    let pinched = complex.faces.ids().filter(|&face| complex.faces[face].inner_edges.iter().any(is_flat));
    let inverted = complex.volumes.iter().filter(|it| it.units != [Unit::FRAME] && complex.is_inside_out(it));
    let inverted = inverted.flat_map(|volume| volume.shells.iter().flatten().map(|side| side.face));
    distinct(flat.iter().flat_map(|flat| flat.1).chain(pinched).chain(inverted))
}
