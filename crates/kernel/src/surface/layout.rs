//! Cuts the ground along the outlines of the features, in plan.
//!
//! The ground does not snap: only the crossings are rounded.

use super::feature::Mark;
use super::outlines::{Outlines, block_among, ends};
use super::repairs::Repairs;
use super::terrain::{height_along, height_of_plane};
use super::{Feature, Flaw, meets, plan_bounds};
use crate::base::grid::{Point, Point3, ROUNDING};
use crate::base::groups::distinct;
use crate::base::id::{Id, IdVec};
use crate::base::index::SpatialIndex;
use crate::base::rings::around;
use crate::job::Job;
use crate::plan::{Plan, PlanEdge, PlanFaceId};
use crate::space::{Polygon3, Triangle};
use std::collections::{HashMap, HashSet};

/// How often repairs are added. Each can shift an edge by a step, and so call for another.
const ROUNDS: usize = 4;

pub struct Layout {
    pub plan: Plan,
    /// `None` outside the triangles that were cut.
    pub cells: IdVec<PlanFaceId, Option<Cell>>,
    pub is_cut: Vec<bool>,
    /// That of the ground, at the corners of the cells.
    pub heights: HashMap<Point, i64>,
    /// The shapes on walls, with their corners moved onto those.
    pub upright: Vec<(Mark, Polygon3)>,
}

/// A piece of one triangle of the ground.
pub struct Cell {
    pub ground: usize,
    /// The shapes over it, in order.
    pub marks: Vec<Mark>,
    /// The block that counts, and its top.
    pub block: Option<(usize, i64)>,
}

impl Layout {
    pub fn new(ground: &[Triangle], features: &[Feature], job: Job) -> Result<Layout, Flaw> {
        let outlines = Outlines::new(features, job)?;
        let boxes = Vec::from_iter(features.iter().map(|feature| feature.bounds(job)));
        let mut index = SpatialIndex::<usize>::new(boxes.iter().copied());
        let is_near =
            |&triangle: &Triangle| index.meeting(plan_bounds(triangle)).any(|i| meets(triangle, boxes[i]));
        let mut is_cut = Vec::from_iter(ground.iter().map(is_near));
        let (mut repairs, mut round) = (Repairs::default(), 0);
        loop {
            let mut layout = Layout::once(ground, features, &outlines, is_cut, &repairs, job)?;
            if !layout.take_in_neighbours(ground) {
                if round == ROUNDS || !repairs.add_for(&layout) {
                    return Ok(layout);
                }
                round += 1;
            }
            is_cut = layout.is_cut;
        }
    }

    fn once(
        ground: &[Triangle],
        features: &[Feature],
        outlines: &Outlines,
        is_cut: Vec<bool>,
        Repairs { levels, plugs }: &Repairs,
        job: Job,
    ) -> Result<Layout, Flaw> {
        let cut = (0..ground.len()).filter(|&i| is_cut[i]).map(|i| (i, ground[i].0.map(Point3::plan)));
        let cut = Vec::from_iter(cut);
        let faces = outlines.plan.faces.iter().zip(ground.len()..);
        let rings = faces.flat_map(|(face, number)| face.rings.iter().map(move |ring| (number, &ring[..])));
        let feet = outlines.upright.iter().flat_map(|(_, polygon)| polygon.corners().map(Point3::plan));
        let extra = Vec::from_iter(feet.chain(levels.keys().copied()));
        let first_plug = ground.len() + outlines.plan.faces.len();
        let rings =
            rings.chain(plugs.iter().zip(first_plug..).map(|(plug, number)| (number, &plug.ring[..])));
        let plan = Plan::rounded(cut.iter().map(|(i, ring)| (*i, &ring[..])).chain(rings), &extra, job)?;

        let cells = plan.faces.iter().map(|face| {
            let numbers = face.footprints.iter().map(|it| it.index());
            let (_, under) = numbers.clone().filter_map(|i| Some((ground.get(i)?, i))).min()?;
            let over = numbers.clone().filter_map(|number| number.checked_sub(ground.len()));
            let marks = match numbers.filter_map(|number| number.checked_sub(first_plug)).max() {
                Some(plug) => plugs[plug].marks.clone(),
                None => distinct(over.flat_map(|face| outlines.marks[PlanFaceId::new(face)].iter().copied())),
            };
            Some(Cell { ground: under, block: block_among(&marks, features), marks })
        });
        let mut layout = Layout {
            cells: cells.collect(),
            plan,
            is_cut,
            heights: HashMap::new(),
            upright: outlines.upright.clone(),
        };
        layout.measure(ground, job);
        layout.heights.extend(levels);
        Ok(layout)
    }

    /// A corner takes its height from the vertex that it is, or else from an edge that it is on, or else from its triangle.
    fn measure(&mut self, ground: &[Triangle], job: Job) {
        for (face, cell) in self.plan.faces.iter().zip(self.cells.iter()) {
            job.check_cancel();
            let Some(triangle) = cell.as_ref().map(|cell| ground[cell.ground]) else { continue };
            let [low, high] = [triangle.bounds().min[2], triangle.bounds().max[2]];
            let height = |place| (height_of_plane(triangle, place).round() as i64).clamp(low, high);
            self.heights.extend(face.rings.iter().flatten().map(|&place| (place, height(place))));
        }
        let mut on_edges = Vec::new();
        for edge in self.plan.edges.iter() {
            for side in edge.sides.iter().map(|&side| &self.plan.sides[side]) {
                let Some(triangle) = ground.get(side.owners[0].0.index()) else { continue };
                let corner = |end: Point| triangle.0.into_iter().find(|corner| corner.plan() == end);
                let [a, b] =
                    [side.start, side.end].map(|end| corner(end).expect("the side is the triangle's"));
                let lift = |end: Point| (triangle.normal()[2], end, height_along(a, b, end).round() as i64);
                on_edges.extend(ends(&self.plan, edge).map(lift));
            }
        }
        // The largest triangle has the last word: a sliver can be as steep as a wall.
        on_edges.sort_unstable();
        let on_edges = on_edges.into_iter().map(|(_, place, height)| (place, height));
        let vertices = (0..ground.len()).filter(|&i| self.is_cut[i]).flat_map(|i| ground[i].0);
        self.heights.extend(on_edges.chain(vertices.map(|vertex| (vertex.plan(), vertex.z))));
    }

    /// Rounding can bend an edge of a cut triangle. The one beyond is then cut too, with the slivers
    /// that hang on to it, which would be next. Tells whether there was any.
    fn take_in_neighbours(&mut self, ground: &[Triangle]) -> bool {
        let sides = |i: usize| ground[i].sides().map(|(a, b)| [a.plan(), b.plan()]);
        let whole = self.plan.edges.iter().map(|edge| ends(&self.plan, edge)).collect::<HashSet<_>>();
        let cut = (0..ground.len()).filter(|&i| self.is_cut[i]).flat_map(sides);
        let mut bent = Vec::from_iter(cut.filter(|&[a, b]| !whole.contains(&[a.min(b), a.max(b)])));
        let uncut = (0..ground.len()).filter(|&i| !self.is_cut[i]);
        let beyond: HashMap<_, _> = uncut.flat_map(|i| sides(i).map(|[a, b]| ([b, a], i))).collect();
        let mut has_grown = false;
        while let Some(side) = bent.pop() {
            let Some(&next) = beyond.get(&side).filter(|&&next| !self.is_cut[next]) else { continue };
            (self.is_cut[next], has_grown) = (true, true);
            let corners = ground[next].0.map(Point3::plan);
            if around(&corners).any(|(a, b)| corners.iter().all(|it| it.offset(a, b) <= ROUNDING)) {
                bent.extend(sides(next));
            }
        }
        has_grown
    }

    pub fn cell(&self, face: Option<PlanFaceId>) -> Option<&Cell> {
        self.cells[face?].as_ref()
    }

    /// The height of the surface on one side of an edge, at both its ends. Outside, that of the ground.
    pub fn levels(&self, edge: &PlanEdge, face: Option<PlanFaceId>) -> [i64; 2] {
        let top = self.cell(face).and_then(|cell| cell.block).map(|block| block.1);
        ends(&self.plan, edge).map(|end| top.unwrap_or_else(|| self.heights[&end]))
    }

    /// Where along an edge the top on one side passes through the ground on the other, and at what height.
    pub fn top_meets_ground(&self, edge: &PlanEdge) -> Option<(Point, i64)> {
        let (_, top) = [edge.left, edge.right].into_iter().find_map(|face| self.cell(face)?.block)?;
        let [left, right] = [edge.left, edge.right].map(|face| self.levels(edge, face));
        let [from, to] = [0, 1].map(|end| i128::from(left[end] - right[end]));
        let [a, b] = ends(&self.plan, edge);
        (from.signum() * to.signum() < 0).then(|| (a.towards(b, from.abs(), from.abs() + to.abs()), top))
    }
}
