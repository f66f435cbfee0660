//! Faces, outlines and skins as sets of small pieces, so that a change to one is a few pieces that go and come.
//!
//! The pieces have no order. Putting them together gives the polygons just as a whole [`crate::Model`] has them.

mod assemble;
mod planar;

pub use assemble::{by_shell, face, polygons};

use crate::base::grid::{Point, Point3, STEPS_PER_UNIT, norm3};
use crate::base::index::Bounds;
use crate::base::rings::around;
use crate::complex::area_vector;
use crate::space::Polygon3;
use std::collections::BTreeSet;

/// The tag of a segment whose polygon looks up.
const UP: i64 = 1;

/// In steps: more than twice as far as the probes around a point reach.
const NEAR: i64 = 100;

/// A step along a ring.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Segment {
    /// Where it begins.
    pub from: Point3,
    /// Where it ends.
    pub to: Point3,
    /// In a face, the id of its edge. Elsewhere 1 if its polygon looks up, and -1 if down.
    pub tag: i64,
}

/// A horizontal polygon can be as large as a street, and so comes in segments. They run as if it looked up.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Piece {
    /// Of a horizontal polygon, or of a face that stands by itself.
    Segment(Segment),
    /// Any other polygon of a skin.
    Polygon(Polygon3),
}

/// The pieces that go, and those that come. None is in both.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Revision {
    /// They must be there before.
    pub gone: BTreeSet<Piece>,
    /// They must not.
    pub came: BTreeSet<Piece>,
}

impl Piece {
    /// Those of a polygon of a skin or an outline.
    pub fn of(polygon: &Polygon3) -> Vec<Piece> {
        if !polygon.is_horizontal() {
            return vec![Piece::Polygon(polygon.clone())];
        }
        let looks_down = polygon.looks_backward();
        let segments = polygon.rings.iter().flat_map(|ring| around(ring)).map(|(a, b)| match looks_down {
            true => Segment { from: b, to: a, tag: -UP },
            false => Segment { from: a, to: b, tag: UP },
        });
        segments.map(Piece::Segment).collect()
    }

    /// Those of a face, given the id of each of its edges in turn.
    pub fn of_face(polygon: &Polygon3, edges: &[i64]) -> Vec<Piece> {
        let steps = polygon.rings.iter().flat_map(|ring| around(ring)).zip(edges);
        steps.map(|((from, to), &tag)| Piece::Segment(Segment { from, to, tag })).collect()
    }

    /// The segment, if it is one.
    pub fn segment(&self) -> Option<Segment> {
        if let Piece::Segment(segment) = self { Some(*segment) } else { None }
    }

    /// The point by which it is filed.
    pub fn place(&self) -> Point {
        self.corners().next().map_or(Point { x: 0, y: 0 }, Point3::plan)
    }

    /// Of a segment, only the first: its end begins the next.
    pub fn corners(&self) -> impl Iterator<Item = Point3> {
        let (start, polygon) = match self {
            Piece::Segment(segment) => (Some(segment.from), None),
            Piece::Polygon(polygon) => (None, Some(polygon)),
        };
        start.into_iter().chain(polygon.into_iter().flat_map(Polygon3::corners))
    }
}

impl Revision {
    /// Whether it changes nothing.
    pub fn is_empty(&self) -> bool {
        self.gone.is_empty() && self.came.is_empty()
    }

    /// Those that go, and then those that come.
    pub fn pieces(&self) -> impl Iterator<Item = &Piece> {
        self.gone.iter().chain(&self.came)
    }

    /// A piece goes.
    pub fn remove(&mut self, piece: Piece) {
        if !self.came.remove(&piece) {
            self.gone.insert(piece);
        }
    }

    /// A piece comes.
    pub fn add(&mut self, piece: Piece) {
        if !self.gone.remove(&piece) {
            self.came.insert(piece);
        }
    }

    /// Takes in another revision of the same figure.
    pub fn extend(&mut self, other: &Revision) {
        other.gone.iter().for_each(|piece| self.remove(piece.clone()));
        other.came.iter().for_each(|piece| self.add(piece.clone()));
    }

    /// Returns whether the figure was as the revision expects it.
    pub fn apply(&self, pieces: &mut BTreeSet<Piece>) -> bool {
        self.gone.iter().all(|piece| pieces.remove(piece))
            && self.came.iter().all(|it| pieces.insert(it.clone()))
    }

    pub(crate) fn remove_polygon(&mut self, polygon: &Polygon3) {
        Piece::of(polygon).into_iter().for_each(|piece| self.remove(piece));
    }

    pub(crate) fn add_polygon(&mut self, polygon: &Polygon3) {
        Piece::of(polygon).into_iter().for_each(|piece| self.add(piece));
    }
}

/// Whether a point is inside a skin, or on it.
pub fn holds(pieces: Vec<Piece>, point: Point3) -> bool {
    // Only what lies over or under the point counts. A segment stands for a triangle from far to the south, so those north of it do.
    let south = pieces.iter().map(|piece| piece.place().y).min().unwrap_or(point.y).min(point.y);
    let north = pieces.iter().map(|piece| piece.place().y).max().unwrap_or(point.y).max(point.y);
    let origin = Point { x: point.x, y: south - (north - south) - NEAR };
    let near = Bounds::between(origin, Point { x: point.x, y: north }).grown(NEAR as f64);
    let faces = pieces.into_iter().filter_map(|piece| match piece {
        Piece::Segment(Segment { from, to, tag }) => {
            Bounds::between(from.plan(), to.plan()).meets(near).then(|| {
                let ends = if tag == UP { [from, to] } else { [to, from] };
                Polygon3 { rings: vec![vec![origin.at(from.z), ends[0], ends[1]]] }
            })
        }
        Piece::Polygon(polygon) => {
            Bounds::around(polygon.corners().map(Point3::plan))?.meets(near).then_some(polygon)
        }
    });
    crate::probe::holds(&Vec::from_iter(faces), point)
}

/// Of a face or an outline, in square units.
pub fn area<'a>(pieces: impl IntoIterator<Item = &'a Piece>) -> f64 {
    let mut origin = None;
    let segments = pieces.into_iter().filter_map(Piece::segment);
    let triangles =
        segments.map(|Segment { from, to, .. }| [*origin.get_or_insert(from), from, to].into_iter());
    norm3(area_vector(triangles)) / 2.0 / STEPS_PER_UNIT.powi(2)
}

/// Of the space inside a skin, in cubic units.
pub fn volume<'a>(pieces: impl IntoIterator<Item = &'a Piece>) -> f64 {
    let prisms = pieces.into_iter().map(|piece| match piece {
        Piece::Segment(Segment { from, to, tag }) => {
            from.plan().cross(to.plan()) * i128::from(3 * from.z * tag)
        }
        // A face is measured as it is stored, since the fan of a bent one depends on its first corner.
        Piece::Polygon(polygon) if polygon.looks_backward() => -sixfold(&polygon.turned()),
        Piece::Polygon(polygon) => sixfold(polygon),
    });
    prisms.fold(0, i128::wrapping_add) as f64 / 6.0 / STEPS_PER_UNIT.powi(3)
}

fn sixfold(polygon: &Polygon3) -> i128 {
    polygon.fan().map(|triangle| triangle.prism()).fold(0, i128::wrapping_add)
}
