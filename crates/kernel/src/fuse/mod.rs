//! Fusing: from the triangles of an arrangement to faces, with nothing redundant.
//!
//! Triangles that lie in one plane and meet with no third become one face, and the edges are
//! straightened between the nodes. That may move a face by the tolerance, and so ruin a sliver.
//! The result is validated, and fused again with more care wherever it fails.

mod regions;
mod rims;

use crate::arrange::{Arrangement, Facet, Failure, Fixed, VertexId};
use crate::base::grid::{Point3, ROUNDING, STRAIGHT};
use crate::base::groups::distinct;
use crate::base::id::IdVec;
use crate::complex::{Closure, Complex, Drawing, VolumeId};
use crate::input::Unit;
use crate::job::Job;
use crate::sort::Sides;
use crate::space::Triangle;
use crate::validate::validate_part;

/// How far the shape of a triangle must be kept.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Care {
    Usual,
    /// Its edges may stray only by rounding.
    StraightEdges,
    /// So may its face.
    FlatFace,
    Exact,
}

/// A triangle that is to be part of a face.
#[derive(Clone, Copy)]
pub struct Tile {
    pub triangle: usize,
    /// Only tiles with the same two are fused. The lesser is behind.
    sides: Sides<Option<VolumeId>>,
    /// Whether its front is the back of the triangle.
    is_turned: bool,
    care: Care,
}

/// Tiles, and what they were made from.
pub struct Mosaic<'a> {
    pub arrangement: &'a Arrangement,
    pub facets: &'a [Facet],
    pub fixed: &'a Fixed,
    pub tiles: Vec<Tile>,
    pub job: Job<'a>,
}

impl Tile {
    pub fn new(triangle: usize, [back, front]: Sides<Option<VolumeId>>) -> Tile {
        Tile {
            triangle,
            sides: [back.min(front), back.max(front)],
            is_turned: back > front,
            care: Care::Usual,
        }
    }
}

impl Care {
    /// How many steps it allows, of those that are usual, where `from` is the first to restrict them.
    fn allows(self, usual: f64, from: Care) -> f64 {
        match self {
            Care::Exact => 4.0 * STRAIGHT,
            care if care >= from => usual.min(2.0 * ROUNDING),
            _ => usual,
        }
    }

    fn more(self) -> Care {
        match self {
            Care::Usual => Care::StraightEdges,
            Care::StraightEdges => Care::FlatFace,
            _ => Care::Exact,
        }
    }
}

impl Mosaic<'_> {
    /// Each face with its tiles, unchecked.
    pub fn draw(&self) -> Vec<(Drawing, Vec<usize>)> {
        let regions = self.regions();
        self.rims(&regions).into_iter().zip(regions).collect()
    }

    /// The faces, and the sound complex that they form. Of its volumes only the `closed` ones are whole.
    pub fn fuse(
        mut self,
        units: &IdVec<VolumeId, Vec<Unit>>,
        closed: &[VolumeId],
    ) -> Result<(Vec<Drawing>, Complex), Failure> {
        loop {
            let (drawings, regions): (Vec<_>, Vec<_>) = self.draw().into_iter().unzip();
            let complex = Complex::drawn(&Vec::from_iter(&drawings), units, self.job);
            // Faces that are not here meet at the fixed edges and nodes.
            let whole = Closure {
                volumes: closed.to_vec(),
                faces: complex.faces.ids().collect(),
                edges: complex.edges.ids().filter(|&it| !self.fixed.has_edge(complex.segment(it))).collect(),
                nodes: complex.nodes.ids().filter(|&it| !self.fixed.has_end(complex.nodes[it])).collect(),
            };
            let faults = validate_part(&complex, &whole, self.job);
            let Some(first) = faults.first() else { return Ok((drawings, complex)) };

            let places = distinct(faults.iter().map(|fault| fault.place));
            let inverted = closed.iter().filter(|&&volume| complex.is_inside_out(&complex.volumes[volume]));
            let inverted = distinct(inverted.copied().map(Some));
            let is_at_fault = |&tile: &usize| {
                self.triangle(tile).0.iter().any(|corner| places.binary_search(corner).is_ok())
                    || self.tiles[tile].sides.iter().any(|side| inverted.binary_search(side).is_ok())
            };
            let at_fault = regions.iter().filter(|region| region.iter().any(is_at_fault));
            let at_fault = Vec::from_iter(at_fault.flatten().copied());
            if at_fault.iter().all(|&tile| self.tiles[tile].care == Care::Exact) {
                let facets =
                    at_fault.iter().flat_map(|&tile| self.arrangement.facets(self.tiles[tile].triangle));
                return Err(Failure::Unresolved(first.place, distinct(facets.map(|facet| facet.0))));
            }
            at_fault.into_iter().for_each(|tile| self.tiles[tile].care = self.tiles[tile].care.more());
        }
    }

    /// Anticlockwise from the tile's front.
    fn corners(&self, tile: usize) -> [VertexId; 3] {
        let [a, b, c] = self.arrangement.triangles[self.tiles[tile].triangle].0;
        if self.tiles[tile].is_turned { [a, c, b] } else { [a, b, c] }
    }

    fn at(&self, vertex: VertexId) -> Point3 {
        self.arrangement.points[vertex]
    }

    fn triangle(&self, tile: usize) -> Triangle {
        Triangle(self.corners(tile).map(|corner| self.at(corner)))
    }

    fn care(&self, tiles: &[usize]) -> Care {
        tiles.iter().map(|&tile| self.tiles[tile].care).max().unwrap_or(Care::Usual)
    }
}
