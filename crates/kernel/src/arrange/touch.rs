//! Puts into each patch the vertices and edges that lie on it, and the places where edges pass through it.

use super::draft::Draft;
use super::scope::Scope;
use super::{Failure, Link, VertexId};
use crate::base::grid::Point3;
use crate::base::groups::{Groups, distinct};
use crate::space::{Box3, BoxIndex};

/// The patches of a scope as they were last cut.
pub struct Survey {
    scope: Scope,
    /// The corners of each triangle, and its patch.
    pub triangles: Vec<([VertexId; 3], usize)>,
    pub index: BoxIndex,
    /// In order.
    pub patches_at: Groups<VertexId, usize>,
    /// For each patch, the cosine between its normal and its axis.
    slants: Vec<f64>,
}

impl Survey {
    pub fn of(scope: Scope, draft: &Draft) -> Survey {
        let triangles = draft.triangles(scope.patches.iter().copied());
        let (mut corners, mut slants) = (Vec::new(), vec![1.0; draft.patches.len()]);
        for &i in &scope.patches {
            draft.job.check_cancel();
            let patch = &draft.patches[i];
            corners.extend(distinct(patch.vertices()).into_iter().map(|vertex| (vertex, i)));
            slants[i] = patch.axis.of(draft.normal(patch).unit().0).max(0.5);
        }
        Survey {
            index: BoxIndex::new(
                draft.job.cancellable(&triangles).map(|&(corners, _)| draft.triangle(corners).bounds()),
            ),
            patches_at: Groups::new(draft.points.len(), corners),
            slants,
            triangles,
            scope,
        }
    }

    /// Nothing may have changed since it was made.
    pub fn moved_to(self, scope: Scope, draft: &Draft) -> Survey {
        if scope == self.scope { self } else { Survey::of(scope, draft) }
    }

    pub fn has(&self, patch: usize, vertex: VertexId) -> bool {
        self.patches_at[vertex].binary_search(&patch).is_ok()
    }

    /// The chosen patches that have the middle of two points on them, within `reach`.
    pub fn under(
        &self,
        draft: &Draft,
        ends: [Point3; 2],
        reach: f64,
        is_chosen: impl Fn(usize) -> bool,
    ) -> Vec<usize> {
        let middle = ends[0] + (ends[1] - ends[0]) * 0.5;
        draft.job.check_cancel();
        let bounds = Box3::around([middle]).grown(2.0 * reach + 1.0);
        let near = self.index.chosen(bounds, |i| is_chosen(self.triangles[i].1));
        let on = near.into_iter().map(|i| self.triangles[i]).filter(|&(corners, patch)| {
            draft.job.check_cancel();
            let (axis, triangle) = (draft.patches[patch].axis, draft.triangle(corners));
            let is_within = |(a, b): (Point3, Point3)| {
                let [a, b, p, q] = [a, b, ends[0], ends[1]].map(|point| axis.project(point));
                (b - a).cross(p - a) + (b - a).cross(q - a) >= 0
            };
            // Along the axis, as the normal of a thin triangle may point anywhere.
            let gap = || {
                triangle.heights(ends).iter().sum::<i128>() as f64 / 2.0 / axis.of(triangle.normal()) as f64
            };
            triangle.sides().into_iter().all(is_within) && gap().abs() * self.slants[patch] <= reach
        });
        distinct(on.map(|(_, patch)| patch))
    }
}

impl Draft<'_> {
    /// Returns whether any patch gained a vertex.
    pub fn touch(&mut self, survey: &Survey) -> Result<bool, Failure> {
        let mut touches = Vec::new();
        for vertex in survey.scope.vertices(self).into_iter().filter(|&vertex| !self.is_pinned(vertex)) {
            let patches =
                survey.under(self, [self.points[vertex]; 2], self.reach, |patch| !survey.has(patch, vertex));
            touches.extend(patches.into_iter().map(|patch| (vertex, patch)));
            self.check_touches(touches.len(), vertex)?;
        }

        let (mut cuts, mut piercings) = (Vec::new(), Vec::new());
        let is_on =
            |patch, vertex| survey.has(patch, vertex) || touches.binary_search(&(vertex, patch)).is_ok();
        let mut links = survey.scope.links(self);
        links.retain(|&link| !self.is_fixed(link));
        for link in links {
            let [a, b] = self.at(link);
            let mut pierced = None;
            self.job.check_cancel();
            let is_apart = |i: usize| !link.iter().any(|&end| is_on(survey.triangles[i].1, end));
            let near = survey.index.chosen(Box3::around([a, b]), is_apart);
            for (corners, patch) in near.into_iter().map(|i| survey.triangles[i]) {
                self.job.check_cancel();
                if pierced == Some(patch) {
                    continue;
                }
                let triangle = self.triangle(corners);
                let [from, to] = triangle.heights([a, b]);
                if from.signum() * to.signum() < 0 && triangle.is_hit_by(a, b) {
                    let vertex = self.add_vertex(a + (b - a) * (from as f64 / (from - to) as f64))?;
                    cuts.push((link, vertex));
                    piercings.push((vertex, patch));
                    pierced = Some(patch);
                }
            }
        }

        touches.append(&mut piercings);
        for &(vertex, patch) in &touches {
            self.patches[patch].inner_vertices.push(vertex);
            self.patches[patch].disturb();
        }
        self.split(cuts);
        Ok(!touches.is_empty())
    }

    /// Faces that overlap in one plane, or meet in a T, get each other's edges. Returns whether any did.
    pub fn imprint(&mut self, survey: &Survey) -> bool {
        let mut edges: Vec<(usize, Link)> = Vec::new();
        for link in survey.scope.links(self) {
            self.job.check_cancel();
            let mut lacking = survey.patches_at[link[0]].to_vec();
            lacking.retain(|&patch| survey.has(patch, link[1]) && !self.patches[patch].has(link));
            if !lacking.is_empty() {
                let patches =
                    survey.under(self, self.at(link), 2.0 * self.reach, |patch| lacking.contains(&patch));
                edges.extend(patches.into_iter().map(|patch| (patch, link)));
            }
        }
        self.add_edges(edges)
    }
}
