//! The overlay: all footprints in one planar arrangement, on the grid.
//!
//! Corners snap to corners, then onto sides; crossings are snap-rounded; faces are traced and
//! learn which footprints cover them. Each edge remembers the sides that it came from.

mod arcs;
mod corners;
mod cover;
mod crossings;
mod faces;
mod frame;
mod linework;
mod overlay;
mod pins;
mod redraw;
mod rounded;
mod segments;
mod sides;
mod snap;
mod tangle;

pub use arcs::redrawn;
pub use crossings::{crossing, passes};
pub use linework::{Linework, LooseEnd};
pub use overlay::Overlay;
pub use redraw::{Piece, foot};
pub use rounded::noded;
pub use sides::{Side, SideId};
pub use tangle::cross_more_than;

use crate::base::grid::Point;
use crate::base::groups::{Groups, distinct};
use crate::base::id::{IdVec, id};
use crate::base::rings::{double_area, rings};
use crate::input::{Footprint, FootprintId};
use crate::job::{Error, Job};
use crate::window::Window;
use frame::Frame;

id!(PointId);
id!(PlanEdgeId);
id!(PlanFaceId);

/// A planar arrangement. No point lies within half a step of an edge that does not end in it.
pub struct Plan {
    pub sides: IdVec<SideId, Side>,
    /// In order.
    pub points: IdVec<PointId, Point>,
    pub edges: IdVec<PlanEdgeId, PlanEdge>,
    pub faces: IdVec<PlanFaceId, PlanFace>,
    /// The points on the rim of its window, in order.
    pub rim: Vec<PointId>,
}

/// Runs from its smaller point to its larger. Where no footprint lies, there is no face.
pub struct PlanEdge {
    pub start: PointId,
    pub end: PointId,
    pub left: Option<PlanFaceId>,
    pub right: Option<PlanFaceId>,
    pub sides: Vec<SideId>,
}

/// A non-overlapping footprint.
pub struct PlanFace {
    /// The outer ring first.
    pub rings: Vec<Vec<Point>>,
    pub footprints: Vec<FootprintId>,
}

impl PlanEdge {
    /// Each face beside the edge, with the edge directed so that the face is on its left.
    pub fn borders(&self) -> impl Iterator<Item = (PlanFaceId, (PointId, PointId))> + use<> {
        let left = self.left.map(|face| (face, (self.start, self.end)));
        left.into_iter().chain(self.right.map(|face| (face, (self.end, self.start))))
    }

    /// Each entry that `sorted` lists for `face`, with what it lists under that key for the face across the edge.
    pub fn across<'a, K: Ord + Copy, V: Copy>(
        &self,
        face: PlanFaceId,
        sorted: &'a Groups<PlanFaceId, (K, V)>,
    ) -> impl Iterator<Item = (K, V, Option<V>)> + use<'a, K, V> {
        let other = if Some(face) == self.left { self.right } else { self.left };
        let mut twins = other.map_or(&[][..], |other| &sorted[other]).iter().peekable();
        sorted[face].iter().map(move |&(key, value)| {
            while twins.next_if(|twin| twin.0 < key).is_some() {}
            (key, value, twins.next_if(|twin| twin.0 == key).map(|twin| twin.1))
        })
    }
}

impl PlanFace {
    /// In square steps.
    pub fn area(&self) -> f64 {
        self.rings.iter().map(|ring| double_area(ring)).sum::<i128>() as f64 / 2.0
    }
}

impl Plan {
    pub fn overlay(footprints: &[&Footprint], job: Job) -> Result<Plan, Error> {
        Plan::within(footprints, None, job)
    }

    /// With a window, the last footprint stands for its frame.
    pub fn within(footprints: &[&Footprint], window: Option<&Window>, job: Job) -> Result<Plan, Error> {
        job.watcher.stage("snapping");
        let mut sides = sides::collect(footprints, window, job);
        let corners = corners::Corners::cluster(&sides, pins::find(&sides, footprints, job)?, job)?;
        let mut paths = snap::snap(&sides, &corners, job)?;
        let frame = window.map(|window| Frame::add(window, footprints, &mut sides, &mut paths));
        Plan::arrange(sides, paths, &[], frame.as_ref(), job)
    }

    /// Rounds the crossings of the paths that the sides take, and leads them through any of `extra` that they meet.
    fn arrange(
        sides: IdVec<SideId, Side>,
        paths: Vec<segments::Stretch>,
        extra: &[Point],
        frame: Option<&Frame>,
        job: Job,
    ) -> Result<Plan, Error> {
        job.watcher.stage("overlaying");
        let paths = segments::bundle(paths, &sides, job);
        let mut segments = segments::bundle(crossings::snap_round(&paths, extra, job)?, &sides, job);
        segments.retain(|segment| frame.is_none_or(|frame| frame.keeps(segment)));

        let points: IdVec<PointId, Point> =
            job.distinct(segments.iter().flat_map(|s| [s.start, s.end])).into();
        let ends: Vec<[PointId; 2]> =
            job.cancellable(&segments).map(|s| [s.start, s.end].map(|p| points.id_of(&p))).collect();
        let regions = faces::trace(&points, &ends, job);
        let mut faces = IdVec::default();
        let face_of: Vec<Option<PlanFaceId>> =
            cover::footprints_over(&regions, &segments, &sides, frame, job)?
                .into_iter()
                .map(|footprints| {
                    (!footprints.is_empty()).then(|| faces.push(PlanFace { rings: vec![], footprints }))
                })
                .collect();
        let on_rim =
            segments.iter().zip(&ends).filter(|(it, _)| frame.is_some_and(|frame| frame.runs_along(it)));
        let rim = distinct(on_rim.flat_map(|(_, ends)| *ends));
        let edges = (job.cancellable(&segments).zip(ends).zip(&regions.beside))
            .map(|((segment, [start, end]), &[left, right])| PlanEdge {
                start,
                end,
                left: face_of[left],
                right: face_of[right],
                sides: distinct(segment.sides.iter().map(|source| source.0)),
            })
            .collect();

        let mut plan = Plan { sides, points, edges, faces, rim };
        let borders = Groups::new(plan.faces.len(), plan.edges.iter().flat_map(PlanEdge::borders));
        for (face, border) in borders.entries() {
            job.check_cancel();
            plan.faces[face].rings = polygon(border.iter().map(|&(a, b)| (plan.points[a], plan.points[b])));
        }
        Ok(plan)
    }

    /// The faces around each point; one face may be listed more than once.
    pub fn faces_at_points(&self) -> Groups<PointId, PlanFaceId> {
        let corners = self.edges.iter().flat_map(PlanEdge::borders).map(|(face, (from, _))| (from, face));
        Groups::new(self.points.len(), corners)
    }
}

/// The rings of the connected area that lies to the left of `border`, the outer one first.
pub fn polygon(border: impl Iterator<Item = (Point, Point)>) -> Vec<Vec<Point>> {
    rings(border.collect(), double_area)
}
