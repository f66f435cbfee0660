//! Decides which tiles lie in one plane.
//!
//! As with walls, flatness goes by origin. Parts of one given face may stray by the tolerance.
//! Two faces may differ only by what rounding and snapping have done, or curved ones would be eaten.

use super::{Care, Mosaic};
use crate::arrange::{Origin, link, sides};
use crate::base::disjoint::DisjointSets;
use crate::base::grid::{Point, Point3, ROUNDING};
use crate::base::groups::{Groups, distinct};
use crate::base::id::IdVec;
use crate::job::Job;
use crate::space::{Slab, Vector, is_planar};

/// Two tiles with a side that no third has.
type Seam = [usize; 2];

struct Regions {
    sets: DisjointSets<usize>,
    /// Under the root of each set.
    tiles: Vec<Vec<usize>>,
}

impl Mosaic<'_> {
    /// The tiles of each face.
    pub(super) fn regions(&self) -> Vec<Vec<usize>> {
        let count = self.tiles.len();
        let mut regions =
            Regions { sets: DisjointSets::new(count), tiles: (0..count).map(|tile| vec![tile]).collect() };
        let mut seams = self.seams();

        let patch = |tile: usize| self.arrangement.triangles[self.tiles[tile].triangle].1;
        let have_one_origin = |[a, b]: Seam| {
            patch(a) == patch(b) || {
                let own = distinct(self.origins(a).map(|origin| origin.number));
                self.origins(b).any(|other| own.binary_search(&other.number).is_ok())
            }
        };
        let within =
            Vec::from_iter(self.job.cancellable(&seams).copied().filter(|&seam| have_one_origin(seam)));
        regions.join(&within, &|tiles| self.is_flat(tiles, f64::INFINITY), self.job);

        let drift = |tile: usize| {
            let slabs = self.origins(tile).filter_map(|origin| origin.slab);
            slabs
                .flat_map(|slab| self.triangle(tile).0.map(|corner| slab.thickness() + slab.distance(corner)))
                .fold(0.0, f64::max)
        };
        let drifts = Vec::from_iter(self.job.cancellable(0..count).map(drift));

        let most = 4.0 * self.job.tolerance.reach();
        seams.retain(|seam| {
            regions.sets.root(seam[0]) != regions.sets.root(seam[1]) && self.is_flat(seam, most)
        });
        regions.join(
            &seams,
            &|tiles| {
                let drift = tiles.iter().map(|&tile| drifts[tile]).fold(0.0, f64::max);
                self.is_flat(tiles, 2.0 * ROUNDING + drift) && self.bend_in_plan(tiles) <= ROUNDING + drift
            },
            self.job,
        );
        regions.tiles.into_iter().filter(|tiles| !tiles.is_empty()).collect()
    }

    fn origins(&self, tile: usize) -> impl Iterator<Item = Origin> {
        self.arrangement.facets(self.tiles[tile].triangle).iter().map(|facet| self.facets[facet.0].origin)
    }

    /// The flattest first.
    fn seams(&self) -> Vec<Seam> {
        let uses = (0..self.tiles.len())
            .flat_map(|tile| sides(self.corners(tile)).map(|(a, b)| (link(a, b), a < b, tile)));
        let mut seams = Vec::new();
        for fan in self.job.distinct(uses).chunk_by(|a, b| a.0 == b.0) {
            if let &[(link, false, a), (_, true, b)] = fan
                && self.tiles[a].sides == self.tiles[b].sides
                && !self.fixed.has_edge(link.map(|end| self.at(end)))
            {
                seams.push([a, b]);
            }
        }
        let direction = |tile| Vector::from(self.triangle(tile).normal()).unit();
        seams.sort_by_cached_key(|&[a, b]| {
            self.job.check_cancel();
            (direction(a) - direction(b)).norm().to_bits()
        });
        seams
    }

    /// How far upright tiles stray from the line between their ends; 0 for others. Walls are thus held to the
    /// same rule as extruded ones, and keep the same corners.
    fn bend_in_plan(&self, tiles: &[usize]) -> f64 {
        let triangles = tiles.iter().map(|&tile| self.triangle(tile));
        if triangles.clone().any(|triangle| triangle.normal()[2] != 0) {
            return 0.0;
        }
        let points = distinct(triangles.flat_map(|triangle| triangle.0.map(Point3::plan)));
        let farthest =
            |from: Point| points.iter().copied().max_by_key(|&it| (it - from).dot(it - from)).unwrap_or(from);
        let start = farthest(points[0]);
        let end = farthest(start);
        points.iter().map(|point| point.distance_to(start, end)).fold(0.0, f64::max)
    }

    /// Whether the tiles all look one way, and fit in a slab of `steps` and within the tolerance.
    fn is_flat(&self, tiles: &[usize], steps: f64) -> bool {
        self.job.check_cancel();
        let normals = tiles.iter().map(|&tile| self.triangle(tile).normal());
        let normal = normals.clone().fold([0; 3], |sum, normal| [0, 1, 2].map(|i| sum[i] + normal[i]));
        let corners = Vec::from_iter(tiles.iter().flat_map(|&tile| self.triangle(tile).0));
        normals.into_iter().all(|own| Vector::from(own).dot(normal.into()) > 0.0)
            && Slab::around(&corners, normal).thickness() <= self.care(tiles).allows(steps, Care::FlatFace)
            && is_planar(&corners, normal, self.job.tolerance)
    }
}

impl Regions {
    /// Tries all that the seams connect at once; where that is not flat, each half of the seams in turn.
    fn join(&mut self, seams: &[Seam], is_flat: &dyn Fn(&[usize]) -> bool, job: Job) {
        let mut seen = std::collections::BTreeSet::new();
        let seams = job.cancellable(seams).map(|seam| seam.map(|tile| self.sets.root(tile)));
        let seams = Vec::from_iter(seams.filter(|&[a, b]| a != b && seen.insert([a.min(b), a.max(b)])));
        let roots: IdVec<usize, usize> = job.distinct(seams.iter().flatten().copied()).into();
        let mut runs = DisjointSets::new(roots.len());
        for [a, b] in job.cancellable(&seams) {
            runs.join(roots.id_of(a), roots.id_of(b));
        }
        let runs = Groups::new(
            roots.len(),
            job.cancellable(&seams).map(|&seam| (runs.root(roots.id_of(&seam[0])), seam)),
        );
        for (_, run) in runs.entries() {
            let members = distinct(run.iter().flatten().copied());
            let tiles = Vec::from_iter(members.iter().flat_map(|&member| &self.tiles[member]).copied());
            if is_flat(&tiles) {
                for &member in &members {
                    self.sets.join(members[0], member);
                    self.tiles[member] = Vec::new();
                }
                self.tiles[members[0]] = tiles;
            } else if run.len() > 1 {
                run.chunks(run.len().div_ceil(2)).for_each(|half| self.join(half, is_flat, job));
            }
        }
    }
}
