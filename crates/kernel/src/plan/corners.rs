//! Snaps corners to corners.

use super::sides::Side;
use crate::base::disjoint::DisjointSets;
use crate::base::grid::{Point, roundness};
use crate::base::groups::Groups;
use crate::base::id::{IdVec, id};
use crate::base::index::{Bounds, SpatialIndex};
use crate::job::{Error, Job};
use crate::limits::past_limit;
use std::cmp::Reverse;

id!(CornerId);

/// The corners as given, and for each the one that it moves to: its anchor.
pub struct Corners {
    pub points: IdVec<CornerId, Point>,
    pub anchors: IdVec<CornerId, CornerId>,
}

impl Corners {
    /// `extra` are corners too, which lie on sides and not at their ends.
    pub fn cluster(sides: &[Side], extra: Vec<Point>, job: Job) -> Result<Corners, Error> {
        let points: IdVec<CornerId, Point> =
            job.distinct(sides.iter().flat_map(|s| [s.start, s.end]).chain(extra)).into();
        let reach = job.tolerance.reach();
        let mut index = SpatialIndex::<CornerId>::of_points(&points);
        let mut links = Vec::new();
        for (corner, &point) in points.entries() {
            job.check_cancel();
            for other in index.meeting(Bounds::at(point).grown(reach)).filter(|&other| other > corner) {
                let gap = points[other] - point;
                if gap.norm() <= reach {
                    links.push((gap.dot(gap) as i64, corner, other));
                }
            }
            if past_limit(links.len(), points.len()) {
                return Err(Error::TooManyNearMisses(point));
            }
        }
        links.sort_unstable();

        let extents = points.iter().copied().map(Bounds::at).collect();
        let clusters = cluster(extents, links.into_iter().map(|(_, a, b)| (a, b)), job.tolerance.leash());
        let mut anchors: IdVec<CornerId, CornerId> = points.ids().collect();
        for (root, members) in clusters.entries().filter(|(_, members)| members.len() > 1) {
            let around =
                members.iter().fold(Bounds::at(points[root]), |all, &m| all.union(Bounds::at(points[m])));
            let anchor = members.iter().copied().min_by_key(|&member| {
                let point = points[member];
                let off_centre = (point - around.min) - (around.max - point);
                (off_centre.dot(off_centre), Reverse(roundness(point.x) + roundness(point.y)))
            });
            members.iter().for_each(|&member| anchors[member] = anchor.unwrap_or(root));
        }
        Ok(Corners { points, anchors })
    }

    pub fn anchor_of(&self, corner: Point) -> CornerId {
        self.anchors[self.points.id_of(&corner)]
    }
}

/// Joins the two ends of each link, in the order given, unless the cluster would then be wider
/// than `leash`. With the shortest links first, a long chain breaks at its widest gaps.
fn cluster(
    mut extents: IdVec<CornerId, Bounds>,
    links: impl IntoIterator<Item = (CornerId, CornerId)>,
    leash: f64,
) -> Groups<CornerId, CornerId> {
    let mut sets = DisjointSets::new(extents.len());
    for (a, b) in links {
        let joint = extents[sets.root(a)].union(extents[sets.root(b)]);
        if joint.diagonal() <= leash {
            extents[sets.join(a, b)] = joint;
        }
    }
    sets.into_groups()
}
