//! Cuts a closed surface by upright faces along the line.

use super::Cut;
use super::ends::{self, End};
use super::fields::Hand;
use crate::base::grid::{Interval, Point, Point3};
use crate::base::index::{Bounds, SpatialIndex};
use crate::cleave::{Bearing, cleave, margin};
use crate::job::{Error, Job};
use crate::space::Polygon3;

/// Finds the hand of any place.
pub struct Locator {
    /// The edges of the outline, and those between the two hands.
    borders: Vec<Border>,
    index: SpatialIndex<usize>,
    /// The greatest x of any border.
    east: i64,
    margin: f64,
}

struct Border {
    ends: [Point; 2],
    beside: [Option<Hand>; 2],
}

impl Cut {
    /// The faces of the space on the left, and of that on the right; `None` if rounding defeats the cut.
    ///
    /// `faces` look outward, and are those of one of the parts.
    pub fn cleave(&self, faces: &[Polygon3], job: Job) -> Result<Option<[Vec<Polygon3>; 2]>, Error> {
        let mut locator = self.locator(job);
        let bearing = |place: Point3| {
            let (hand, is_sure) = locator.locate(place.plan());
            Bearing { is_in_front: hand == Hand::Right, is_sure }
        };
        cleave(faces, &self.walls(faces, job), bearing, job)
    }

    /// They reach above and below `faces`, and a little past each end of the line.
    fn walls(&self, faces: &[Polygon3], job: Job) -> Vec<Polygon3> {
        let heights = faces.iter().flat_map(Polygon3::corners).map(|corner| Interval::at(corner.z));
        let Some(span) = heights.reduce(Interval::union) else { return Vec::new() };
        let Interval { bottom, top } = span.grown(span.height());
        let mut line = self.line.clone();
        if ends::is_closed(&self.line, &self.overlay) {
            line[self.line.len() - 1] = line[0];
        } else {
            End::BOTH
                .into_iter()
                .for_each(|end| line[end.index(&self.line)] = end.prolonged(&self.line, job));
        }
        let walls = job.cancellable(line.windows(2)).map(|pair| {
            let [a, b] = [pair[0], pair[1]].map(Point::nearest);
            Polygon3 { rings: vec![vec![a.at(bottom), b.at(bottom), b.at(top), a.at(top)]] }
        });
        walls.collect()
    }

    pub(super) fn locator(&self, job: Job) -> Locator {
        let edges = job.cancellable(self.overlay.plan.edges.iter()).map(|edge| Border {
            ends: self.overlay.ends(edge),
            beside: [edge.left, edge.right].map(|face| face.map(|face| self.hands[face])),
        });
        let borders = Vec::from_iter(edges.filter(|border| border.beside[0] != border.beside[1]));
        Locator {
            index: SpatialIndex::new(borders.iter().map(|it| Bounds::between(it.ends[0], it.ends[1]))),
            east: borders.iter().map(|border| border.ends[1].x).max().unwrap_or(0),
            margin: margin(job),
            borders,
        }
    }
}

impl Locator {
    /// The hand of a place, and whether the other hand is too far for any snap to change that.
    pub fn locate(&mut self, place: Point) -> (Hand, bool) {
        let near = self.index.meeting(Bounds::at(place).grown(self.margin)).map(|i| &self.borders[i]);
        let near = near.filter(|border| place.distance_to(border.ends[0], border.ends[1]) <= self.margin);
        let hands = Vec::from_iter(near.flat_map(|border| border.beside).flatten());
        match hands.first() {
            Some(&hand) if !hands.contains(&hand.other()) => (hand, true),
            _ => (self.by_ray(place), hands.is_empty()),
        }
    }

    /// Counts the borders of the right hand that lie due east.
    fn by_ray(&mut self, place: Point) -> Hand {
        let ray = Bounds::between(place, Point { x: self.east, y: place.y });
        let met = self.index.meeting(ray).map(|i| &self.borders[i]).filter(|border| {
            let [a, b] = border.ends;
            border.beside.contains(&Some(Hand::Right))
                && (a.y > place.y) != (b.y > place.y)
                && ((b - a).cross(place - a) > 0) == (b.y > a.y)
        });
        if met.count() % 2 == 1 { Hand::Right } else { Hand::Left }
    }
}
