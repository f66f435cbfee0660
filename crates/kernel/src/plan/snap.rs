//! Snaps sides onto the corners that lie beside them.
//!
//! A side becomes a path through corners; no corner moves. The danger is that of two sides that
//! should share a wall, only one bends to a third party's corner, which opens a sliver. So the
//! nearest corners are taken first, which binds such sides together, and a stretch that several
//! sides share bends for all of them or for none.

use super::corners::{CornerId, Corners};
use super::segments::Stretch;
use super::sides::{Side, SideId};
use crate::base::grid::ROUNDING;
use crate::base::groups::distinct;
use crate::base::id::IdVec;
use crate::base::index::{Bounds, SpatialIndex};
use crate::job::{Error, Job};
use crate::limits::past_limit;

/// An anchor that a side could pass through without moving too far.
#[derive(Clone, Copy)]
struct Candidate {
    side: SideId,
    anchor: CornerId,
    /// From the side as given, or from its arc, to the nearest corner that moved to the anchor.
    gap: f64,
}

struct Paths<'a> {
    sides: &'a IdVec<SideId, Side>,
    corners: &'a Corners,
    /// The anchors that each side passes, strictly in order along it.
    paths: IdVec<SideId, Vec<CornerId>>,
    /// The sides that pass each anchor.
    through: IdVec<CornerId, Vec<SideId>>,
    leash: f64,
}

pub fn snap(sides: &IdVec<SideId, Side>, corners: &Corners, job: Job) -> Result<Vec<Stretch>, Error> {
    let mut paths = Paths::new(sides, corners, job);
    let mut waiting = paths.candidates(job)?;
    let reach = job.tolerance.reach();
    for radius in [ROUNDING, reach / 2.0, reach] {
        loop {
            let before = waiting.len();
            waiting.retain(|&candidate| {
                job.check_cancel();
                !paths.settle(candidate, radius)
            });
            if waiting.len() == before {
                break;
            }
        }
    }
    let stretches = paths.paths.entries().flat_map(|(side, path)| {
        path.windows(2).map(move |w| Stretch { from: corners.points[w[0]], to: corners.points[w[1]], side })
    });
    Ok(stretches.filter(|stretch| stretch.from != stretch.to).collect())
}

impl<'a> Paths<'a> {
    fn new(sides: &'a IdVec<SideId, Side>, corners: &'a Corners, job: Job) -> Self {
        let paths: IdVec<SideId, Vec<CornerId>> = job
            .cancellable(sides.iter())
            .map(|side| vec![corners.anchor_of(side.start), corners.anchor_of(side.end)])
            .collect();
        let mut through: IdVec<CornerId, Vec<SideId>> = vec![Vec::new(); corners.points.len()].into();
        for (side, path) in job.cancellable(paths.entries()).filter(|(_, path)| path[0] != path[1]) {
            path.iter().for_each(|&anchor| through[anchor].push(side));
        }
        Paths { sides, corners, paths, through, leash: job.tolerance.leash() }
    }

    /// The nearest first.
    fn candidates(&self, job: Job) -> Result<Vec<Candidate>, Error> {
        let Corners { points, anchors } = self.corners;
        let mut index = SpatialIndex::<CornerId>::of_points(points);
        let mut candidates = Vec::new();
        for (side, &Side { start, end, .. }) in self.sides.entries() {
            job.check_cancel();
            for corner in index.meeting(Bounds::between(start, end).grown(self.leash)) {
                let anchor = anchors[corner];
                let gap = self.sides[side].gap(points[corner]);
                if gap <= self.leash && self.place(side, anchor).is_some() {
                    candidates.push(Candidate { side, anchor, gap });
                }
            }
            if past_limit(candidates.len(), self.sides.len()) {
                return Err(Error::TooManyNearMisses(start));
            }
        }
        candidates.sort_unstable_by(|a, b| {
            a.gap.total_cmp(&b.gap).then((a.side, a.anchor).cmp(&(b.side, b.anchor)))
        });
        Ok(candidates)
    }

    fn along(&self, side: SideId, anchor: CornerId) -> i128 {
        let Side { start, end, .. } = self.sides[side];
        (self.corners.points[anchor] - start).dot(end - start)
    }

    /// Where `anchor` would go in the path of `side`, if it can go there at all.
    fn place(&self, side: SideId, anchor: CornerId) -> Option<usize> {
        let (path, along) = (&self.paths[side], self.along(side, anchor));
        let place = path.partition_point(|&other| self.along(side, other) < along);
        let inside = 0 < place && place < path.len() && along < self.along(side, path[place]);
        let Side { start, end, .. } = self.sides[side];
        (inside && self.corners.points[anchor].distance_to(start, end) <= self.leash).then_some(place)
    }

    /// Bends the side to the candidate if it attracts. Returns whether the candidate is done with.
    fn settle(&mut self, Candidate { side, anchor, gap }: Candidate, radius: f64) -> bool {
        let Some(place) = self.place(side, anchor) else { return true };
        let (before, after) = (self.paths[side][place - 1], self.paths[side][place]);
        let points = &self.corners.points;
        let attracts = gap <= radius
            || points[anchor].distance_to(points[before], points[after]) <= radius
            || self.closes_lens(side, place, anchor);
        if !attracts {
            return false;
        }
        let Some(bends) = self.bends(before, after, anchor) else { return false };
        for (sharer, place) in bends {
            self.paths[sharer].insert(place, anchor);
            self.through[anchor].push(sharer);
        }
        true
    }

    /// Whether another side passes `anchor` and meets this one both before and after it. Two
    /// straight sides that meet twice are one line in between.
    fn closes_lens(&self, side: SideId, place: usize, anchor: CornerId) -> bool {
        let (before, after) = self.paths[side].split_at(place);
        let meets = |other: &SideId, corner: &CornerId| self.through[*corner].contains(other);
        self.through[anchor].iter().any(|other| {
            before.iter().rev().any(|corner| meets(other, corner))
                && after.iter().any(|corner| meets(other, corner))
        })
    }

    /// Where `anchor` goes in each path that runs from `a` straight to `b`; `None` if one cannot take it.
    fn bends(&self, a: CornerId, b: CornerId, anchor: CornerId) -> Option<Vec<(SideId, usize)>> {
        let is_stretch = |pair: &[CornerId]| pair == [a, b] || pair == [b, a];
        let sharers = self.through[a].iter().copied().filter(|&side| {
            let path = &self.paths[side];
            let at = path.partition_point(|&other| self.along(side, other) < self.along(side, a));
            path[at.saturating_sub(1)..path.len().min(at + 2)].windows(2).any(is_stretch)
        });
        distinct(sharers)
            .into_iter()
            .map(|side| {
                let place = self.place(side, anchor)?;
                is_stretch(&self.paths[side][place - 1..=place]).then_some((side, place))
            })
            .collect()
    }
}
