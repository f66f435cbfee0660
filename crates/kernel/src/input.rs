//! What the kernel is given.

use crate::base::grid::{COORDINATE_LIMIT, Interval, Point, Point3};
use crate::base::id::id;
use crate::base::index::Bounds;
use crate::base::rings::around;
use crate::space::Polygon3;
use geo::{BoundingRect, CoordsIter, LinesIter, MultiPolygon};

/// A cadastral object. Units of one level never share space.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Unit {
    /// Its theme: parcels, buildings, flats.
    pub level: u32,
    /// Tells it from the other units. Of two that overlap, the lower rank keeps the space.
    pub rank: u32,
}

impl Unit {
    /// Fills a window at all heights, in a level of its own. So the window's rim is a wall of every volume that it cuts.
    pub const FRAME: Unit = Unit { level: u32::MAX, rank: u32::MAX };
}

/// A part of a unit: an area in plan, and the heights over which the unit fills it.
#[derive(Clone, Debug, PartialEq)]
pub struct Footprint {
    /// Whose part it is.
    pub unit: Unit,
    /// Valid polygons. Their rings may run either way.
    pub shape: MultiPolygon,
    /// At least one.
    pub intervals: Vec<Interval>,
}

impl Footprint {
    /// Whether it is a 2D parcel. That gives way to the bounded parts of its level, and no overlap is reported.
    pub fn is_unbounded(&self) -> bool {
        self.intervals == [Interval::UNBOUNDED]
    }

    /// Whether it has intervals, none upside down, and all its numbers are within the limit.
    /// The kernel takes no other footprint.
    pub fn is_in_range(&self) -> bool {
        let heights = self.intervals.iter().filter(|_| !self.is_unbounded()).flat_map(|span| span.lengths());
        let mut numbers = self.shape.coords_iter().flat_map(|coord| [coord.x, coord.y]).chain(heights);
        !self.intervals.is_empty()
            && self.intervals.iter().all(|interval| interval.bottom < interval.top)
            && numbers.all(|number| number.abs() <= COORDINATE_LIMIT)
    }
}

/// A part of a unit: the space that a closed surface encloses.
#[derive(Clone, Debug, PartialEq)]
pub struct Body {
    /// Whose part it is.
    pub unit: Unit,
    /// In any order, and facing either way. All coordinates are within the limit.
    pub faces: Vec<Polygon3>,
}

/// One of the parts that together make a unit. They may overlap.
#[derive(Clone, Debug, PartialEq)]
pub enum UnitPart {
    /// To be extruded.
    Footprint(Footprint),
    /// Of any shape.
    Body(Body),
}

impl UnitPart {
    /// Whose part it is.
    pub fn unit(&self) -> Unit {
        match self {
            UnitPart::Footprint(Footprint { unit, .. }) | UnitPart::Body(Body { unit, .. }) => *unit,
        }
    }

    /// Makes it a part of another unit.
    pub fn set_unit(&mut self, new: Unit) {
        match self {
            UnitPart::Footprint(Footprint { unit, .. }) | UnitPart::Body(Body { unit, .. }) => *unit = new,
        }
    }

    /// Whether it is a 2D parcel.
    pub fn is_unbounded(&self) -> bool {
        self.footprint().is_some_and(Footprint::is_unbounded)
    }

    /// The footprint, if it is one.
    pub fn footprint(&self) -> Option<&Footprint> {
        if let UnitPart::Footprint(footprint) = self { Some(footprint) } else { None }
    }

    /// Its sides or edges on the grid, seen from above.
    pub(crate) fn segments(&self) -> Vec<[Point; 2]> {
        match self {
            UnitPart::Footprint(Footprint { shape, .. }) => {
                shape.lines_iter().map(|line| [line.start, line.end].map(Point::nearest)).collect()
            }
            UnitPart::Body(Body { faces, .. }) => {
                let edges = faces.iter().flat_map(|face| &face.rings).flat_map(|ring| around(ring));
                edges.map(|(a, b)| [a.plan(), b.plan()]).collect()
            }
        }
    }

    /// Its box in plan.
    pub fn bounds(&self) -> Bounds {
        let bounds = match self {
            UnitPart::Footprint(Footprint { shape, .. }) => shape
                .bounding_rect()
                .map(|rect| Bounds::between(Point::nearest(rect.min()), Point::nearest(rect.max()))),
            UnitPart::Body(body) => Bounds::around(body.corners().map(Point3::plan)),
        };
        bounds.unwrap_or(Bounds::at(Point { x: 0, y: 0 }))
    }

    /// From its lowest point to its highest.
    pub(crate) fn span(&self) -> Interval {
        let span = match self {
            UnitPart::Footprint(footprint) => footprint.intervals.iter().copied().reduce(Interval::union),
            UnitPart::Body(body) => {
                body.corners().map(|corner| Interval::at(corner.z)).reduce(Interval::union)
            }
        };
        span.unwrap_or(Interval::at(0))
    }

    /// A measure of the work that it makes. A vertex of a footprint counts once for each interval.
    pub fn vertices(&self) -> usize {
        match self {
            UnitPart::Footprint(footprint) => footprint.shape.coords_count() * footprint.intervals.len(),
            UnitPart::Body(body) => body.corners().count(),
        }
    }

    /// The body, if it is one.
    pub fn body(&self) -> Option<&Body> {
        if let UnitPart::Body(body) = self { Some(body) } else { None }
    }
}

impl Body {
    /// The corners of all rings of all faces.
    pub fn corners(&self) -> impl Iterator<Item = Point3> {
        self.faces.iter().flat_map(Polygon3::corners)
    }
}

id! {
    /// The position of a part in the list given to [`crate::derive`].
    PartId
}

id! {
    /// The position of a footprint among those parts that are footprints.
    FootprintId
}
