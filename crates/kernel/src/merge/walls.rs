//! Merges the pieces of wall that lie in one plane.

use super::Sheet;
use super::columns::Columns;
use crate::base::disjoint::DisjointSets;
use crate::base::id::IdVec;
use crate::extrude::{Wall, WallId};
use crate::job::Job;

/// The border of a face is that of its pieces, less what two of them share.
///
/// Where the corner of something else touches the middle of a wall, its edge lies inside the
/// face without parting it. It stays out of the border, which would otherwise have a slit.
pub fn sheets(
    walls: &IdVec<WallId, Wall>,
    columns: &Columns,
    mut faces: DisjointSets<WallId>,
    job: Job,
) -> Vec<Sheet> {
    let face_of: IdVec<WallId, WallId> = walls.ids().map(|wall| faces.root(wall)).collect();
    let sheet = |(root, pieces): (WallId, &[WallId])| {
        let mut sheet =
            Sheet { border: vec![], crossed: vec![], front: walls[root].right, back: walls[root].left };
        for &piece in pieces {
            job.check_cancel();
            let wall = &walls[piece];
            let level = |from, to, z| (columns.slot(from, z), columns.slot(to, z));
            sheet.border.extend([
                level(wall.from, wall.to, wall.span.bottom),
                level(wall.to, wall.from, wall.span.top),
            ]);
            for (point, rises) in [(wall.to, true), (wall.from, false)] {
                for slot in columns.along(wall, point) {
                    if columns.walls_above[slot].iter().any(|&other| other != piece && face_of[other] == root)
                    {
                        sheet.crossed.extend(rises.then_some(slot));
                    } else {
                        sheet.border.push(if rises { (slot, slot.up()) } else { (slot.up(), slot) });
                    }
                }
            }
        }
        sheet
    };
    faces.into_groups().entries().map(sheet).collect()
}
