//! Bends edges to the vertices beside them, and joins the edges that cross or nearly do.

use super::draft::Draft;
use super::scope::Scope;
use super::{Failure, Link, VertexId};
use crate::base::grid::Point3;
use crate::space::{Box3, BoxIndex};

impl Draft<'_> {
    /// Mends T-junctions. The nearest vertex is taken first, and then each half is looked at again.
    pub fn snap_edges(&mut self, scope: &Scope) -> Result<(), Failure> {
        let mut vertices = scope.vertices(self);
        vertices.retain(|&vertex| !self.is_pinned(vertex));
        let index =
            BoxIndex::new(self.job.cancellable(&vertices).map(|&vertex| Box3::around([self.points[vertex]])));
        let nearest = |ends: Link| {
            self.job.check_cancel();
            let [a, b] = self.at(ends);
            let near = index.chosen(Box3::around([a, b]).grown(self.reach), |i| !ends.contains(&vertices[i]));
            // Both halves are shorter than the whole, so the splitting ends.
            let is_between = |point: Point3| (point - a).norm().max((point - b).norm()) < (b - a).norm();
            let near =
                near.into_iter().map(|i| vertices[i]).filter(|&vertex| is_between(self.points[vertex]));
            let near = near.map(|vertex| (self.points[vertex].distance_to(a, b), vertex));
            // Of equals the most central, which keeps a long row of vertices from taking quadratic time.
            let off_centre =
                |vertex: VertexId| ((self.points[vertex] - a) + (self.points[vertex] - b)).norm() as u64;
            let near = near.filter(|near| near.0 <= self.reach);
            near.min_by_key(|&(distance, vertex)| (distance as u64, off_centre(vertex), vertex))
                .map(|near| near.1)
        };
        let (mut paths, mut bends) = (Vec::new(), 0);
        for link in scope.links(self).into_iter().filter(|&link| !self.is_fixed(link)) {
            let Some(first) = nearest(link) else { continue };
            let (mut path, mut pending) = (vec![link[0]], vec![link[1], first]);
            while let (Some(&from), Some(&to)) = (path.last(), pending.last()) {
                match nearest(super::link(from, to)) {
                    Some(vertex) => pending.push(vertex),
                    None => path.extend(pending.pop()),
                }
            }
            bends += path.len() - 2;
            self.check_touches(bends, first)?;
            paths.push((link, path));
        }
        self.reroute(&paths);
        Ok(())
    }

    /// Gives a vertex to each two edges that pass within reach. Returns whether any did.
    pub fn cross_edges(&mut self, scope: &Scope) -> Result<bool, Failure> {
        let mut links = scope.links(self);
        links.retain(|&link| !self.is_fixed(link));
        let index = BoxIndex::new(self.job.cancellable(&links).map(|&link| Box3::around(self.at(link))));
        let mut cuts = Vec::new();
        for (i, &first) in links.iter().enumerate() {
            self.job.check_cancel();
            let is_rival = |j: usize| j > i && !links[j].iter().any(|end| first.contains(end));
            let near = index.chosen(Box3::around(self.at(first)).grown(self.reach), is_rival);
            for second in near.into_iter().map(|j| links[j]) {
                self.job.check_cancel();
                if let Some(point) = self.crossing(first, second, self.reach) {
                    let vertex = self.add_vertex(point)?;
                    cuts.extend([(first, vertex), (second, vertex)]);
                }
            }
        }
        let found = !cuts.is_empty();
        self.split(cuts);
        Ok(found)
    }

    /// Where two edges pass within `reach` between their ends. The place is on the edge that has precedence.
    pub fn crossing(&self, first: Link, second: Link, reach: f64) -> Option<Point3> {
        let ([a, b], [c, d]) = (self.at(first), self.at(second));
        let (along, across, apart) = (b - a, d - c, c - a);
        let normal = along.cross(across);
        let size = normal.dot(normal);
        let [s, t] = [across, along].map(|other| apart.cross(other).dot(normal) / size);
        if !(0.0 < s && s < 1.0 && 0.0 < t && t < 1.0) || (apart + across * t - along * s).norm() > reach {
            return None;
        }
        let precedence = |[a, b]: Link| self.precedence(a).max(self.precedence(b));
        Some(if precedence(first) <= precedence(second) { a + along * s } else { c + across * t })
    }
}
