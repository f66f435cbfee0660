//! Cuts the parts of a unit, each into pieces of its own kind where that can be.

use super::line;
use super::units::Measured;
use crate::change::InputRow;
use crate::error::{Error, Result};
use crate::source::given::Given;
use crate::store::Topology;
use eabnof_kernel::{Cut, Interval, Plane, Polygon3, UnitPart, united};
use geo::{BoundingRect, Coord, MultiPolygon};

/// What a piece has in place of what its part had.
pub enum Shape {
    Whole,
    Heights(Vec<Interval>),
    Plan(MultiPolygon),
    Body(Vec<Polygon3>),
}

/// What lies behind the cutter or on its left, and the rest.
pub type Sides = [Option<Shape>; 2];

pub struct Cutter<'a> {
    topology: &'a Topology,
    given: &'a Given,
    unit: String,
    blade: Blade,
}

enum Blade {
    Upright(Box<Cut>),
    /// With its height.
    Level(Plane, f64),
    Sloped(Plane),
}

impl<'a> Cutter<'a> {
    pub fn new(
        topology: &'a Topology,
        given: &'a Given,
        unit: &Measured,
        parts: &[InputRow],
    ) -> Result<Self> {
        let parts = Vec::from_iter(parts.iter().map(|row| &row.part));
        let upright = |points: Vec<Coord>| match Cut::new(&parts, &points, topology.job()) {
            Ok(cut) => Ok(Blade::Upright(Box::new(cut))),
            Err(cause) => Err(line::refusal(cause, given, &unit.name.unit)),
        };
        let blade = if given.dimension == 1 {
            upright(line::drawn(given, &unit.outline)?)?
        } else {
            let plane = squared(given.plane(topology)?, given, unit, topology.tolerance.length());
            match plane.normal() {
                [_, _, 0.0] => upright(line::under(plane, &parts))?,
                _ if unit.volume.is_none() => {
                    return Err(Error::argument(
                        format!(
                            "unit \"{}\" is a 2D parcel, which only an upright cut can split",
                            unit.name.unit
                        ),
                        "Give a line in plan. To part some heights from it, add a 3D parcel to its level.",
                    ));
                }
                [0.0, 0.0, _] => Blade::Level(plane, plane.nearest(given.points[0])[2]),
                _ => Blade::Sloped(plane),
            }
        };
        Ok(Cutter { topology, given, unit: unit.name.unit.clone(), blade })
    }

    pub fn cut(&self, part: &UnitPart) -> Result<Sides> {
        let sides = match (&self.blade, part.footprint()) {
            (Blade::Upright(cut), Some(footprint)) => {
                let pieces = cut.pieces(footprint, self.topology.job());
                let pieces = pieces.map_err(|cause| line::refusal(cause, self.given, &self.unit))?;
                pieces.map(|side| (!side.0.is_empty()).then_some(Shape::Plan(side)))
            }
            (Blade::Level(plane, z), Some(footprint)) => {
                let mut sides = self.cut_heights(&footprint.intervals, *z);
                sides.rotate_left(usize::from(plane.normal()[2] < 0.0));
                sides
            }
            _ => self.cleave(part)?,
        };
        Ok(match sides {
            [_, None] => [Some(Shape::Whole), None],
            [None, _] => [None, Some(Shape::Whole)],
            both => both,
        })
    }

    /// Fails if a column has rounded the height of the cut.
    pub fn confirm(&self, pieces: &[Measured]) -> Result<()> {
        let (Blade::Level(_, z), reach) = (&self.blade, 2.0 * self.topology.tolerance.length()) else {
            return Ok(());
        };
        if pieces
            .iter()
            .filter_map(|piece| piece.heights)
            .any(|(low, high)| low < z - reach && high > z + reach)
        {
            let message = format!("the table of unit \"{}\" cannot hold a cut at height {z}", self.unit);
            return Err(Error::argument(message, "Give its height columns a type with more decimals."));
        }
        Ok(())
    }

    /// Those below, and those above. None is left as thin as the tolerance.
    fn cut_heights(&self, intervals: &[Interval], z: f64) -> Sides {
        let (cut, mut sides) = (Interval::from_lengths(z, z).top, [Vec::new(), Vec::new()]);
        for &span in intervals {
            let pieces = [Interval { top: cut, ..span }, Interval { bottom: cut, ..span }];
            let is_thin = |piece: &Interval| {
                piece.top < piece.bottom || self.topology.tolerance.closes(piece.top - piece.bottom)
            };
            match pieces.iter().position(is_thin) {
                Some(thin) => sides[1 - thin].push(span),
                None => sides.iter_mut().zip(pieces).for_each(|(side, piece)| side.push(piece)),
            }
        }
        sides.map(|side| (!side.is_empty()).then_some(Shape::Heights(side)))
    }

    fn cleave(&self, part: &UnitPart) -> Result<Sides> {
        let job = self.topology.job();
        let defeat = |cause: &str, hint: String| {
            Error::argument(format!("unit \"{}\" cannot be split: {cause}", self.unit), hint)
        };
        let faces = united([part.clone()], job)?.ok_or_else(|| {
            defeat(
                "one of its bodies is left out",
                format!("Resolve its rows in {}.problem first.", self.topology.schema),
            )
        })?;
        let sides = match &self.blade {
            Blade::Upright(cut) => cut.cleave(&faces, job),
            Blade::Level(plane, _) | Blade::Sloped(plane) => plane.cleave(&faces, job),
        };
        let sides = sides?.ok_or_else(|| {
            defeat("rounding defeats this cut", "Move the cutter by a few times the tolerance.".into())
        })?;
        Ok(sides.map(|side| (!side.is_empty()).then_some(Shape::Body(side))))
    }
}

/// The upright or level plane that stays within the tolerance of this one all through the unit; or else this one.
/// For a 2D parcel, that goes by the heights of the cutter itself.
fn squared(plane: Plane, given: &Given, unit: &Measured, tolerance: f64) -> Plane {
    let Some(bounds) = unit.outline.bounding_rect() else { return plane };
    let heights = || given.points.iter().map(|point| point[2]);
    let (low, high) =
        unit.heights.unwrap_or((heights().fold(f64::MAX, f64::min), heights().fold(f64::MIN, f64::max)));
    let (middle, [x, y, z]) = ([bounds.center().x, bounds.center().y, (low + high) / 2.0], plane.normal());
    let onto = |way: [f64; 3]| {
        let steps = plane.distance(middle) / (x * way[0] + y * way[1] + z * way[2]);
        Plane::new([0, 1, 2].map(|i| middle[i] - steps * way[i]), way)
    };
    let squared = if z.abs() < 0.5 && z.abs() * (high - low) <= 2.0 * tolerance {
        onto([x, y, 0.0])
    } else if x.abs() * bounds.width() + y.abs() * bounds.height() <= 2.0 * tolerance {
        onto([0.0, 0.0, z])
    } else {
        None
    };
    squared.unwrap_or(plane)
}
