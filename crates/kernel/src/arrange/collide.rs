//! Finds the triangles that collide, exactly, and gives their patches the edges that will part them.

use super::draft::Draft;
use super::scope::Step;
use super::touch::Survey;
use super::{Failure, Link, VertexId, link, sides};
use crate::base::groups::distinct;
use std::collections::BTreeMap;

impl Draft<'_> {
    /// Returns whether any collide.
    pub fn part_collisions(&mut self, survey: &Survey) -> Result<bool, Failure> {
        let mut collisions = BTreeMap::<[usize; 2], Vec<usize>>::new();
        for (i, &(corners, patch)) in survey.triangles.iter().enumerate() {
            let triangle = self.triangle(corners);
            self.job.check_cancel();
            for j in survey.index.chosen(triangle.bounds(), |j| survey.triangles[j].1 > patch) {
                let (others, other) = survey.triangles[j];
                self.job.check_cancel();
                if triangle.collides(self.triangle(others)) {
                    collisions.entry([patch, other]).or_default().extend([i, j]);
                }
            }
        }
        let mut edges = Vec::new();
        for (&pair, triangles) in &collisions {
            let mut more = self.seam(pair, survey);
            if more.is_empty() {
                // Their diagonals become edges, which the next rounds treat like any other.
                let triangles = distinct(triangles.iter().map(|&i| survey.triangles[i])).into_iter();
                more.extend(
                    triangles.flat_map(|(corners, patch)| sides(corners).map(|(a, b)| (patch, link(a, b)))),
                );
                more.retain(|&(patch, link)| !self.patches[patch].has(link));
            }
            edges.append(&mut more);
            pair.iter().for_each(|&patch| self.patches[patch].is_checked[Step::Collide as usize] = false);
        }
        match collisions.first_key_value() {
            Some((pair, triangles)) if edges.is_empty() => {
                Err(self.defeat(pair, Some(survey.triangles[triangles[0]].0[0])))
            }
            _ => Ok(self.add_edges(edges)),
        }
    }

    /// The line along which two patches cross runs through the vertices that they share. Gives what each lacks of it.
    fn seam(&self, pair: [usize; 2], survey: &Survey) -> Vec<(usize, Link)> {
        let smaller =
            pair.into_iter().min_by_key(|&patch| self.patches[patch].triangles.len()).unwrap_or(pair[0]);
        let is_shared = |&vertex: &VertexId| pair.iter().all(|&patch| survey.has(patch, vertex));
        let mut shared = distinct(self.patches[smaller].vertices().filter(is_shared));
        // From any of them, the farthest is an end of the line.
        for _ in 0..2 {
            let Some(&end) = shared.last() else { return Vec::new() };
            let distance = |vertex: &VertexId| (self.points[*vertex] - self.points[end]).norm();
            shared.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        }
        let steps = shared.windows(2).map(|step| link(step[0], step[1])).filter(|&step| {
            let on = survey.under(self, self.at(step), 2.0 * self.reach, |patch| pair.contains(&patch));
            pair.iter().all(|patch| on.contains(patch) || self.patches[*patch].has(step))
        });
        let edges = steps.flat_map(|step| pair.map(|patch| (patch, step)));
        edges.filter(|&(patch, step)| !self.patches[patch].has(step)).collect()
    }
}
