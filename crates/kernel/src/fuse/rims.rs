//! Finds the rings of each face, and straightens them between the nodes.

use super::{Care, Mosaic};
use crate::arrange::{Link, VertexId, link, sides};
use crate::base::groups::{Groups, distinct};
use crate::base::id::IdVec;
use crate::base::rings::rings;
use crate::complex::{Drawing, area_vector};
use crate::space::{Vector, bends};
use std::collections::BTreeMap;

type Step = (VertexId, VertexId);

struct Straightened {
    is_dropped: IdVec<VertexId, bool>,
    /// The edge that stands for each link with a dropped end.
    chords: BTreeMap<Link, Link>,
}

impl Mosaic<'_> {
    pub(super) fn rims(&self, regions: &[Vec<usize>]) -> Vec<Drawing> {
        // Each region's border, and the sides inside it.
        let steps = Vec::from_iter(regions.iter().map(|tiles| -> (Vec<Step>, Vec<Step>) {
            self.job.check_cancel();
            let all = self.job.distinct(tiles.iter().flat_map(|&tile| sides(self.corners(tile))));
            self.job.cancellable(&all).partition(|&&(a, b)| all.binary_search(&(b, a)).is_err())
        }));
        let mut cares: IdVec<VertexId, Care> = vec![Care::Usual; self.arrangement.points.len()].into();
        for (tiles, (border, _)) in regions.iter().zip(&steps) {
            let care = self.care(tiles);
            border.iter().for_each(|&(vertex, _)| cares[vertex] = cares[vertex].max(care));
        }
        let links = self.job.distinct(steps.iter().flat_map(|(border, _)| border).map(|&(a, b)| link(a, b)));
        let Straightened { is_dropped, chords } = self.straighten(&links, &cares);

        let ends = |link: Link| link.map(|end| self.at(end));
        let size = |ring: &[VertexId]| {
            Vector::from(area_vector([ring.iter().map(|&it| self.at(it))])).norm().to_bits()
        };
        let draw = |(tiles, (border, inner)): (&Vec<usize>, (Vec<Step>, Vec<Step>))| {
            self.job.check_cancel();
            let inner_edges = self.job.cancellable(&inner).filter(|(a, b)| a < b).map(|&(a, b)| [a, b]);
            let inner_edges = inner_edges
                .filter(|link| links.binary_search(link).is_ok() || self.fixed.has_edge(ends(*link)));
            let is_inner = |vertex: &VertexId| border.binary_search_by_key(vertex, |step| step.0).is_err();
            let inner_nodes = distinct(self.job.cancellable(&inner).map(|step| step.0).filter(is_inner));
            let [back, front] = self.tiles[tiles[0]].sides;
            let corners = |ring: Vec<VertexId>| {
                ring.into_iter().filter(|&it| !is_dropped[it]).map(|it| self.at(it)).collect()
            };
            Drawing {
                inner_edges: inner_edges.map(|link| ends(*chords.get(&link).unwrap_or(&link))).collect(),
                inner_nodes: inner_nodes.into_iter().map(|vertex| self.at(vertex)).collect(),
                rings: rings(border, size).into_iter().map(corners).collect(),
                front,
                back,
            }
        };
        regions.iter().zip(steps).map(draw).collect()
    }

    /// Drops the vertices that only part two links in line.
    fn straighten(&self, links: &[Link], cares: &IdVec<VertexId, Care>) -> Straightened {
        let beside = Groups::new(cares.len(), links.iter().flat_map(|&[a, b]| [(a, b), (b, a)]));
        let is_node = |vertex: VertexId| beside[vertex].len() != 2 || self.fixed.has_end(self.at(vertex));
        let mut result =
            Straightened { is_dropped: vec![false; cares.len()].into(), chords: BTreeMap::new() };
        let mut is_passed: IdVec<VertexId, bool> = vec![false; cares.len()].into();
        // A loop with no node starts at its least point, which is a true corner.
        let (nodes, mut others): (Vec<_>, Vec<_>) = cares.ids().partition(|&vertex| is_node(vertex));
        others.sort_by_key(|&vertex| self.at(vertex));
        for start in nodes.into_iter().chain(others) {
            self.job.check_cancel();
            for &second in &beside[start] {
                if is_passed[start] || is_passed[second] || is_node(second) {
                    continue;
                }
                let mut chain = vec![start, second];
                while let &[.., last, here] = &chain[..]
                    && !is_node(here)
                    && here != start
                {
                    is_passed[here] = true;
                    chain.extend(beside[here].iter().filter(|&&next| next != last));
                }
                let steps = cares[second].allows(self.job.tolerance.reach(), Care::StraightEdges);
                let points = Vec::from_iter(chain.iter().map(|&vertex| self.at(vertex)));
                for pair in bends(&points, steps).windows(2) {
                    let (run, chord) = (&chain[pair[0]..=pair[1]], link(chain[pair[0]], chain[pair[1]]));
                    run[1..run.len() - 1].iter().for_each(|&vertex| result.is_dropped[vertex] = true);
                    result.chords.extend(run.windows(2).map(|step| (link(step[0], step[1]), chord)));
                }
            }
        }
        result
    }
}
