//! Cuts each patch along the edges in it, and keeps one of the patches that coincide.

use super::draft::Draft;
use super::{Failure, Link, Patch, VertexId, link, sides};
use crate::base::disjoint::DisjointSets;
use crate::base::groups::distinct;
use crate::job::Job;
use crate::space::{Conflict, Outline};
use std::collections::BTreeMap;

/// What is this many reaches apart and still in the way, as a patch is seen, is beyond mending.
const MOST_FORCED: f64 = 3.0;

impl Draft<'_> {
    /// Returns whether each patch now has its triangles. Otherwise something was mended, for another round.
    pub fn cut(&mut self) -> Result<bool, Failure> {
        loop {
            let mut conflicts = Vec::new();
            for patch in std::mem::take(&mut self.patches) {
                self.job.check_cancel();
                if !patch.triangles.is_empty() {
                    self.patches.push(patch);
                    continue;
                }
                let Patch { axis, border, inner_edges, inner_vertices, .. } = &patch;
                let outline = Outline { axis: *axis, border, inner_edges, inner_vertices };
                match outline.triangulate(|vertex| self.points[vertex], self.job) {
                    _ if border.is_empty() => {}
                    Ok(triangles) => self.patches.extend(pieces(patch, triangles, self.job)),
                    Err(found) => {
                        conflicts.extend(found.into_iter().map(|conflict| (conflict, self.patches.len())));
                        self.patches.push(patch);
                    }
                }
            }
            if !conflicts.is_empty() {
                return self.mend(conflicts).map(|()| false);
            }
            if self.merge_twins() {
                return Ok(true);
            }
        }
    }

    /// Returns whether the triangles of those that are left are still good.
    fn merge_twins(&mut self) -> bool {
        let mut patches = std::mem::take(&mut self.patches);
        patches.sort_by(|a, b| (&a.border, a.facets[0]).cmp(&(&b.border, b.facets[0])));
        let mut stale = Vec::new();
        patches.dedup_by(|twin, kept| {
            if twin.border != kept.border {
                return false;
            }
            let agrees = self.normal(twin).dot(self.normal(kept)) > 0.0;
            kept.facets.extend(twin.facets.iter().map(|&(facet, way)| (facet, way == agrees)));
            kept.is_checked = std::array::from_fn(|step| kept.is_checked[step] && twin.is_checked[step]);
            if (&twin.inner_edges, &twin.inner_vertices) != (&kept.inner_edges, &kept.inner_vertices) {
                kept.inner_edges.append(&mut twin.inner_edges);
                kept.inner_vertices.append(&mut twin.inner_vertices);
                stale.push(kept.border.clone());
            }
            true
        });
        patches.iter_mut().for_each(|patch| patch.facets.sort_unstable());
        for patch in patches.iter_mut().filter(|patch| stale.binary_search(&patch.border).is_ok()) {
            patch.disturb();
        }
        self.patches = patches;
        stale.is_empty()
    }

    /// Joins what is out of reach in space, but meets as some patch is seen.
    fn mend(&mut self, conflicts: Vec<(Conflict<VertexId>, usize)>) -> Result<(), Failure> {
        let (mut cuts, mut targets, most) = (Vec::new(), BTreeMap::new(), MOST_FORCED * self.reach);
        for (conflict, patch) in conflicts {
            let (place, is_mended) = match conflict {
                Conflict::Vertices(mut pair) => {
                    pair.sort_by_key(|&vertex| self.precedence(vertex));
                    let [a, b] = self.at(pair);
                    targets.insert(pair[1], pair[0]);
                    (pair[0], (b - a).norm() <= most && !self.is_pinned(pair[1]))
                }
                Conflict::VertexOnEdge(vertex, [a, b]) => {
                    cuts.push((link(a, b), vertex));
                    let distance = self.points[vertex].distance_to(self.points[a], self.points[b]);
                    (vertex, distance <= most && !self.is_fixed([a, b]))
                }
                Conflict::Edges([a, b], [c, d]) => {
                    let pair = [link(a, b), link(c, d)];
                    let vertex = self.meeting(pair, most)?;
                    cuts.extend(vertex.into_iter().flat_map(|vertex| pair.map(|link| (link, vertex))));
                    (a, vertex.is_some() && !pair.iter().any(|&link| self.is_fixed(link)))
                }
            };
            if !is_mended {
                return Err(self.defeat(&[patch], Some(place)));
            }
        }
        cuts.retain(|(link, vertex)| !link.contains(vertex));
        self.split(cuts);
        self.redirect(|vertex| targets.get(&vertex).copied().unwrap_or(vertex));
        Ok(())
    }

    /// A vertex where two edges come nearest, if that is within `reach`.
    fn meeting(&mut self, [first, second]: [Link; 2], reach: f64) -> Result<Option<VertexId>, Failure> {
        if let Some(point) = self.crossing(first, second, reach) {
            return self.add_vertex(point).map(Some);
        }
        let ends = [(first, second), (second, first)].into_iter().flat_map(|(own, other)| {
            let [a, b] = self.at(other);
            own.map(|end| (self.points[end].distance_to(a, b), end))
        });
        Ok(ends.filter(|end| end.0 <= reach).min_by(|a, b| a.0.total_cmp(&b.0)).map(|end| end.1))
    }
}

/// The sets of triangles that the edges of a patch leave connected.
fn pieces(patch: Patch, triangles: Vec<[VertexId; 3]>, job: Job) -> Vec<Patch> {
    let edges = distinct(patch.links());
    let is_edge = |link: &Link| edges.binary_search(link).is_ok();
    let links = |i: usize| sides(triangles[i]).map(|(a, b)| link(a, b));
    let diagonals =
        (0..triangles.len()).flat_map(|i| links(i).map(|link| (link, i))).filter(|side| !is_edge(&side.0));
    let mut sets = DisjointSets::new(triangles.len());
    for pair in job.distinct(diagonals).chunks_exact(2) {
        sets.join(pair[0].1, pair[1].1);
    }
    let piece = |(_, members): (usize, &[usize])| {
        let mut own = Vec::from_iter(job.cancellable(members).flat_map(|&i| links(i)).filter(is_edge));
        own.sort_unstable();
        let used = |times: usize| {
            own.chunk_by(Link::eq).filter(|same| same.len() == times).map(|same| same[0]).collect()
        };
        let triangles = Vec::from_iter(members.iter().map(|&i| triangles[i]));
        let ends = distinct(own.iter().flatten().copied());
        let corners = triangles.iter().flatten().copied();
        Patch {
            axis: patch.axis,
            facets: patch.facets.clone(),
            is_checked: patch.is_checked,
            border: used(1),
            inner_edges: used(2),
            inner_vertices: distinct(
                job.cancellable(corners).filter(|corner| ends.binary_search(corner).is_err()),
            ),
            triangles,
        }
    };
    sets.into_groups().entries().map(piece).collect()
}
