//! An arrangement under way, and the changes that keep its surfaces closed.

use super::{Facet, Failure, Fixed, Link, Patch, VertexId, link};
use crate::base::grid::{Point3, roundness};
use crate::base::groups::{distinct, odd};
use crate::base::id::{Id, IdVec};
use crate::job::Job;
use crate::limits::{CROSSINGS_IN_SPACE, past_limit};
use crate::space::{Triangle, Vector};
use std::cmp::Reverse;

pub struct Draft<'a> {
    /// The given points in order, then those that were made.
    pub points: IdVec<VertexId, Point3>,
    pub patches: Vec<Patch>,
    /// Things this many steps apart attract.
    pub reach: f64,
    pub job: Job<'a>,
    /// How many points have been welded.
    pub welded: usize,
    given: usize,
    fixed: &'a Fixed,
}

impl Patch {
    pub fn links(&self) -> impl Iterator<Item = Link> {
        self.border.iter().chain(&self.inner_edges).copied()
    }

    pub fn vertices(&self) -> impl Iterator<Item = VertexId> {
        self.links().flatten().chain(self.inner_vertices.iter().copied())
    }

    /// It must not have changed since it was cut.
    pub fn has(&self, link: Link) -> bool {
        self.border.binary_search(&link).is_ok() || self.inner_edges.binary_search(&link).is_ok()
    }
}

impl<'a> Draft<'a> {
    pub fn new(facets: &[Facet], fixed: &'a Fixed, reach: f64, job: Job<'a>) -> Self {
        let ends = facets.iter().flat_map(|facet| facet.border.iter().chain(&facet.inner_edges).flatten());
        let points: IdVec<VertexId, Point3> = job.distinct(ends.copied()).into();
        let links = |edges: &[[Point3; 2]]| {
            job.distinct(edges.iter().map(|[a, b]| link(points.id_of(a), points.id_of(b))))
        };
        let patches = job.cancellable(facets).enumerate().map(|(i, facet)| Patch {
            axis: facet.axis,
            facets: vec![(i, true)],
            triangles: Vec::new(),
            border: links(&facet.border),
            inner_edges: links(&facet.inner_edges),
            inner_vertices: Vec::new(),
            is_checked: Default::default(),
        });
        Draft { patches: patches.collect(), given: points.len(), points, reach, job, welded: 0, fixed }
    }

    /// The corners of each triangle of some patches, and its patch.
    pub fn triangles(&self, patches: impl Iterator<Item = usize>) -> Vec<([VertexId; 3], usize)> {
        patches.flat_map(|i| self.patches[i].triangles.iter().map(move |&corners| (corners, i))).collect()
    }

    pub fn at<const N: usize>(&self, vertices: [VertexId; N]) -> [Point3; N] {
        vertices.map(|vertex| self.points[vertex])
    }

    pub fn triangle(&self, corners: [VertexId; 3]) -> Triangle {
        Triangle(self.at(corners))
    }

    pub fn normal(&self, patch: &Patch) -> Vector {
        let normals = patch.triangles.iter().map(|&corners| self.triangle(corners).normal().into());
        normals.fold(Vector::ZERO, |sum, normal| sum + normal)
    }

    pub fn is_pinned(&self, vertex: VertexId) -> bool {
        self.fixed.has_end(self.points[vertex])
    }

    pub fn is_fixed(&self, link: Link) -> bool {
        self.fixed.has_edge(self.at(link))
    }

    /// Of two vertices, the lesser stays put: a pinned one, a given one, the one with the rounder numbers.
    pub fn precedence(&self, vertex: VertexId) -> impl Ord + Copy + use<> {
        let Point3 { x, y, z } = self.points[vertex];
        let digits = Reverse((roundness(z), roundness(x) + roundness(y)));
        (!self.is_pinned(vertex), vertex.index() >= self.given, digits, vertex)
    }

    pub fn add_vertex(&mut self, point: Point3) -> Result<VertexId, Failure> {
        if self.points.len() - self.given > CROSSINGS_IN_SPACE.of(self.given) {
            return Err(Failure::PastLimit(point));
        }
        Ok(self.points.push(point))
    }

    /// Fails if vertices were found on edges or faces too often. The last time was at `vertex`.
    pub fn check_touches(&self, found: usize, vertex: VertexId) -> Result<(), Failure> {
        if past_limit(found, self.given) { Err(Failure::PastLimit(self.points[vertex])) } else { Ok(()) }
    }

    /// Puts each vertex where `target` says.
    pub fn redirect(&mut self, target: impl Fn(VertexId) -> VertexId) {
        for patch in self
            .job
            .cancellable(&mut self.patches)
            .filter(|patch| patch.vertices().any(|it| target(it) != it))
        {
            patch.rewrite(|[a, b]| vec![target(a), target(b)]);
            patch.inner_vertices = distinct(patch.inner_vertices.iter().copied().map(&target));
        }
    }

    /// Leads edges along other paths, each from the smaller end to the larger. `paths` are in order of their edges.
    pub fn reroute(&mut self, paths: &[(Link, Vec<VertexId>)]) {
        let path = |link: Link| paths.binary_search_by_key(&link, |path| path.0).ok().map(|i| &paths[i].1);
        for patch in self
            .job
            .cancellable(&mut self.patches)
            .filter(|patch| patch.links().any(|link| path(link).is_some()))
        {
            patch.rewrite(|link| path(link).cloned().unwrap_or_else(|| link.into()));
        }
    }

    /// Puts vertices into edges.
    pub fn split(&mut self, cuts: Vec<(Link, VertexId)>) {
        let cuts = distinct(cuts);
        let paths = cuts.chunk_by(|a, b| a.0 == b.0).map(|same| {
            let (link, [start, end]) = (same[0].0, self.at(same[0].0));
            let along = |vertex: &VertexId| (self.points[*vertex] - start).dot(end - start);
            let mut path = Vec::from_iter(same.iter().map(|cut| cut.1));
            path.sort_by(|a, b| along(a).total_cmp(&along(b)));
            (link, [&link[..1], &path, &link[1..]].concat())
        });
        self.reroute(&Vec::from_iter(paths));
    }

    /// Puts edges into patches. Returns whether there were any.
    pub fn add_edges(&mut self, edges: Vec<(usize, Link)>) -> bool {
        for &(patch, link) in &edges {
            self.patches[patch].inner_edges.push(link);
            self.patches[patch].disturb();
        }
        !edges.is_empty()
    }

    pub fn defeat(&self, patches: &[usize], place: Option<VertexId>) -> Failure {
        let patches = patches.iter().filter_map(|&patch| self.patches.get(patch));
        let place = place.or_else(|| patches.clone().flat_map(Patch::vertices).max());
        let facets = patches.flat_map(|patch| &patch.facets).map(|facet| facet.0);
        Failure::Unresolved(self.points[place.unwrap_or(VertexId::new(0))], facets.collect())
    }
}

impl Patch {
    /// An edge that the border runs along twice bounds nothing.
    fn rewrite(&mut self, path: impl Fn(Link) -> Vec<VertexId>) {
        let links = |links: &[Link]| {
            let mut all = Vec::new();
            for path in links.iter().copied().map(&path) {
                all.extend(
                    path.windows(2).filter(|step| step[0] != step[1]).map(|step| link(step[0], step[1])),
                );
            }
            all
        };
        self.border = odd(links(&self.border));
        self.inner_edges = distinct(links(&self.inner_edges));
        self.disturb();
    }
}
