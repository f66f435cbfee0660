//! Cuts the parts of a unit along a line in plan.
//!
//! The line and all parts go into one snapped overlay, so all storeys agree on where it runs. It divides
//! their ground into fields, and each field is on its left or on its right.

mod bodies;
mod ends;
mod fields;

use crate::base::grid::{Interval, Point};
use crate::base::id::{Id, IdVec};
use crate::input::{Footprint, FootprintId, Unit, UnitPart};
use crate::job::{Error, Job};
use crate::model::{derive, dissolve};
use crate::plan::{Overlay, Piece, PlanFaceId};
use fields::Hand;
use geo::{Coord, LineString, MultiPolygon, Polygon};

/// A line that is laid over the parts of a unit.
///
/// ```
/// use eabnof_kernel::{Cut, Footprint, Interval, Job, Tolerance, Unit, UnitPart};
/// use geo::{Area, Rect};
///
/// let lot = Footprint {
///     unit: Unit { level: 0, rank: 0 },
///     shape: Rect::new((0.0, 0.0), (8.0, 4.0)).to_polygon().into(),
///     intervals: vec![Interval::UNBOUNDED],
/// };
/// let job = Job::unwatched(Tolerance::new(0.001).unwrap());
/// let line = [(2.0, 0.0004).into(), (2.0, 9.0).into()];
/// let cut = Cut::new(&[&UnitPart::Footprint(lot.clone())], &line, job).unwrap();
/// assert_eq!(cut.pieces(&lot, job).unwrap().map(|side| side.unsigned_area()), [8.0, 24.0]);
/// ```
pub struct Cut {
    /// One for each part. That of a body is its outline.
    footprints: Vec<Footprint>,
    /// With its ends led to the outline.
    line: Vec<Coord>,
    overlay: Overlay,
    hands: IdVec<PlanFaceId, Hand>,
}

/// Why a line cannot cut a unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BadCut {
    /// All its points are one point of the grid.
    NoLength,
    /// This end is inside the unit.
    EndsInside(Coord),
    /// One piece is both on its left and on its right.
    OnBothSides,
    /// The overlay is too large.
    PastLimit(Error),
}

impl From<Error> for BadCut {
    fn from(error: Error) -> BadCut {
        BadCut::PastLimit(error)
    }
}

impl Cut {
    /// The line must be closed, or else end outside the parts or on their outline.
    pub fn new(parts: &[&UnitPart], line: &[Coord], job: Job) -> Result<Cut, BadCut> {
        let footprints = parts.iter().map(|part| in_plan(part, job)).collect::<Result<_, _>>()?;
        Cut::through(footprints, line, job)
    }

    fn through(footprints: Vec<Footprint>, line: &[Coord], job: Job) -> Result<Cut, BadCut> {
        let mut line = line.to_vec();
        line.dedup_by_key(|point| Point::nearest(*point));
        if line.len() < 2 {
            return Err(BadCut::NoLength);
        }
        let (line, overlay) = ends::lay_over(&Vec::from_iter(&footprints), &line, job)?;
        let hands = fields::hands(&overlay, &line, job).ok_or(BadCut::OnBothSides)?;
        Ok(Cut { footprints, line, overlay, hands })
    }

    /// What a footprint has on the left, and what on the right. Its corners keep their coordinates, and new
    /// ones lie on its sides. A piece that the tolerance would close stays with its neighbour.
    ///
    /// A footprint that was not among the parts is laid over them first.
    pub fn pieces(&self, footprint: &Footprint, job: Job) -> Result<[MultiPolygon; 2], BadCut> {
        if let Some(known) = self.footprints.iter().position(|known| known.shape == footprint.shape) {
            return Ok(self.pieces_of(FootprintId::new(known), job)?);
        }
        let all = self.footprints.iter().chain([footprint]).cloned().collect();
        Ok(Cut::through(all, &self.line, job)?.pieces_of(FootprintId::new(self.footprints.len()), job)?)
    }

    fn pieces_of(&self, id: FootprintId, job: Job) -> Result<[MultiPolygon; 2], Error> {
        let shape = &self.footprints[id.index()].shape;
        let faces = job.cancellable(self.overlay.plan.faces.entries());
        let mut labels: IdVec<PlanFaceId, Option<Hand>> = faces
            .map(|(face, it)| it.footprints.binary_search(&id).is_ok().then_some(self.hands[face]))
            .collect();
        if let Some(hand) = self.only_hand(shape, &labels, job) {
            return Ok(
                Hand::BOTH.map(|side| if side == hand { shape.clone() } else { MultiPolygon(Vec::new()) })
            );
        }

        let mut pieces = self.overlay.redraw(&[id], &labels, job);
        for hand in Hand::BOTH {
            let mut has_changed = false;
            for piece in pieces.iter().filter(|piece| piece.label == hand && piece.has_neighbour) {
                if is_closed_up(piece, job)? {
                    piece.faces.iter().for_each(|&face| labels[face] = Some(hand.other()));
                    has_changed = true;
                }
            }
            if has_changed {
                pieces = self.overlay.redraw(&[id], &labels, job);
            }
        }
        let side =
            |hand| pieces.iter().filter(move |it| it.label == hand).filter_map(|it| it.polygon.clone());
        Ok(Hand::BOTH.map(|hand| side(hand).collect()))
    }

    /// The hand that all of a footprint is on, if the line does not divide it.
    fn only_hand(&self, shape: &MultiPolygon, labels: &[Option<Hand>], job: Job) -> Option<Hand> {
        let mut hands = labels.iter().flatten().copied();
        let Some(first) = hands.next() else {
            // The tolerance has closed it, so it covers no face.
            let corner = shape.iter().find_map(|polygon| polygon.exterior().0.first());
            return Some(corner.map_or(Hand::Left, |&it| self.locator(job).locate(Point::nearest(it)).0));
        };
        hands.all(|hand| hand == first).then_some(first)
    }
}

fn is_closed_up(piece: &Piece<Hand>, job: Job) -> Result<bool, Error> {
    Ok(dissolve(piece.polygon.clone().map(MultiPolygon::from), job)?.is_empty())
}

/// A part, seen from above.
fn in_plan(part: &UnitPart, job: Job) -> Result<Footprint, Error> {
    if let Some(footprint) = part.footprint() {
        return Ok(footprint.clone());
    }
    let unit = Unit { level: 0, rank: 0 };
    let mut body = part.clone();
    body.set_unit(unit);
    let outline = derive(&[&body], job)?.units.remove(&unit).unwrap_or_default().outline;
    let polygons = outline.iter().filter_map(|rings| {
        let mut rings = rings.iter().map(|ring| ring.iter().map(|it| it.lengths()).collect::<LineString>());
        Some(Polygon::new(rings.next()?, rings.collect()))
    });
    Ok(Footprint { unit, shape: polygons.collect(), intervals: vec![Interval::UNBOUNDED] })
}
