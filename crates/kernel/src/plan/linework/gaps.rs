//! The ends that meet nothing, and how far each is from meeting something.

use super::Linework;
use crate::base::grid::{Point, to_length};
use crate::base::groups::Groups;
use crate::cancellable::Cancellable;
use crate::job::Job;
use crate::plan::PointId;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Line};
use std::collections::HashSet;

/// The end of a line that dangles.
pub struct LooseEnd {
    /// Where it is.
    pub place: Point,
    /// The distance to the nearest other line, if there is any.
    pub gap: Option<f64>,
}

impl Linework {
    /// From west to east.
    pub fn loose_ends(&self, job: Job) -> Vec<LooseEnd> {
        let halves = self.edges.iter().enumerate().flat_map(|(i, &[a, b])| [(a, (i, b)), (b, (i, a))]);
        let leaving = Groups::new(self.points.len(), halves);
        let steps = |point: PointId| [self.points[point].x as f64, self.points[point].y as f64];
        let lines = self.edges.iter().enumerate();
        let lines = lines.map(|(i, &[a, b])| GeomWithData::new(Line::new(steps(a), steps(b)), i));
        let tree = RTree::bulk_load(Cancellable::all(lines, &job));
        let ends = leaving.entries().filter(|(_, edges)| edges.len() == 1).map(|(end, _)| {
            let own = self.leading_away(end, &leaving);
            let mut near =
                tree.nearest_neighbor_iter_with_distance_2(steps(end)).inspect(|_| job.check_cancel());
            let gap = near
                .find(|(line, _)| !own.contains(&line.item.data))
                .map(|(_, square)| to_length(square.sqrt()));
            LooseEnd { place: self.points[end], gap }
        });
        ends.collect()
    }

    /// The edges of the line that ends here, as far as a junction, or a turn back towards the end.
    fn leading_away(&self, end: PointId, leaving: &Groups<PointId, (usize, PointId)>) -> HashSet<usize> {
        let (mut own, mut here) = (HashSet::new(), end);
        while let [_] | [_, _] = leaving[here]
            && let Some(&(edge, next)) = leaving[here].iter().find(|(edge, _)| !own.contains(edge))
            && (self.points[next] - self.points[here]).dot(self.points[here] - self.points[end]) >= 0
        {
            own.insert(edge);
            here = next;
        }
        own
    }
}
