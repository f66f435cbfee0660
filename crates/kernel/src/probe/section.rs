//! What a plane shows of a closed surface.

use crate::base::grid::RESOLUTION;
use crate::base::grid::{COORDINATE_LIMIT, Point, Point3, STEPS_PER_UNIT};
use crate::base::rings::{around, double_area, rings};
use crate::base::tolerance::Tolerance;
use crate::complex::area_vector;
use crate::job::{Error, Job};
use crate::model::dissolve;
use crate::space::{Polygon3, Vector};
use geo::{LineString, MultiPolygon, Polygon};

/// Rounding can put a corner this many steps off a plane that it was on.
const ROUNDED_OFF: f64 = 0.87;

/// A normal with less than this along an axis has nothing along it.
const NOISE: f64 = 1e-9;

/// A plane with a front. It need not pass through any point of the grid.
#[derive(Clone, Copy, Debug)]
pub struct Plane {
    origin: Point3,
    /// How many steps it lies in front of `origin`.
    shift: f64,
    /// Of length 1.
    normal: Vector,
}

/// The part of a plane that is inside a shape.
pub struct Section {
    /// Each is anticlockwise from the front of the plane.
    pub polygons: Vec<Polygon3>,
    /// In square units; `None` if it reaches infinity.
    pub area: Option<f64>,
}

impl Plane {
    /// `None` unless the point is within the limit, and the normal has a direction.
    pub fn new(point: [f64; 3], normal: [f64; 3]) -> Option<Plane> {
        let normal = Vector(normal).unit().0.map(|part| if part.abs() < NOISE { 0.0 } else { part });
        let (origin, normal) = (Point3::nearest(point), Vector(normal).unit());
        let rest = Vector([0, 1, 2].map(|i| point[i] * STEPS_PER_UNIT - origin.steps()[i] as f64));
        let is_sound = normal.norm() > 0.5 && point.iter().all(|number| number.abs() <= COORDINATE_LIMIT);
        is_sound.then(|| Plane { origin, shift: rest.dot(normal), normal })
    }

    /// Of length 1, out of its front.
    pub fn normal(self) -> [f64; 3] {
        self.normal.0
    }

    /// How far a point is in front of it, in the units of the coordinate system.
    pub fn distance(self, point: [f64; 3]) -> f64 {
        let offset = Vector([0, 1, 2].map(|i| point[i] - self.origin.lengths()[i]));
        offset.dot(self.normal) - self.shift / STEPS_PER_UNIT
    }

    /// The point of it that is nearest to another.
    pub fn nearest(self, point: [f64; 3]) -> [f64; 3] {
        let distance = self.distance(point);
        [0, 1, 2].map(|i| point[i] - distance * self.normal.0[i])
    }

    /// Two directions in it, at right angles and anticlockwise from its front. The first is level.
    pub fn axes(self) -> [Vector; 2] {
        let [x, y, _] = self.normal.0;
        let level = if (x, y) == (0.0, 0.0) { Vector([1.0, 0.0, 0.0]) } else { Vector([-y, x, 0.0]).unit() };
        [level, self.normal.cross(level)]
    }

    /// In steps.
    pub(crate) fn offset(self, point: Point3) -> f64 {
        (point - self.origin).dot(self.normal) - self.shift
    }
}

/// `faces` look outward. A face in the plane counts if the space is in front of it, so that neighbours
/// show no place twice. A corner is in the plane if snapping can have moved it off.
pub fn section(faces: &[Polygon3], plane: Plane, job: Job) -> Result<Option<Section>, Error> {
    let corners = || faces.iter().flat_map(Polygon3::corners);
    let Some(base) =
        corners().find(|corner| corner.is_finite()).or(corners().next().map(|it| it.plan().at(0)))
    else {
        return Ok(None);
    };
    let axes = plane.axes();
    let flat = |offset: Vector| axes.map(|axis| offset.dot(axis));
    let slack = slack(faces, plane, job);
    let mut segments = Vec::new();
    let mut is_finite = true;
    for face in faces {
        job.check_cancel();
        let crossings = crossings(face, plane, slack, base);
        is_finite &= crossings.iter().flatten().all(|&offset| (base + offset).is_finite());
        segments.extend(crossings.into_iter().map(|ends| ends.map(flat)));
    }
    let Some(&[[x, y], _]) = segments.first() else { return Ok(None) };
    let double: f64 = segments.iter().map(|[a, b]| (a[0] - x) * (b[1] - y) - (a[1] - y) * (b[0] - x)).sum();

    let on_grid = |[x, y]: [f64; 2]| Point { x: x.round() as i64, y: y.round() as i64 };
    let edges = segments.iter().map(|&[a, b]| (on_grid(a), on_grid(b))).filter(|(a, b)| a != b);
    let finest = Job { tolerance: Tolerance::new(RESOLUTION).expect("one step is a tolerance"), ..job };
    let outline = dissolve([shape(&rings(edges.collect(), <[Point]>::len))], finest)?;

    let depth = plane.normal * -plane.offset(base);
    let in_space = |point: &Point| base + (depth + axes[0] * point.x as f64 + axes[1] * point.y as f64);
    let polygon = |rings: &Vec<Vec<Point>>| Polygon3 {
        rings: rings.iter().map(|ring| ring.iter().map(in_space).collect()).collect(),
    };
    let area = is_finite.then(|| double / 2.0 / STEPS_PER_UNIT.powi(2));
    Ok((!outline.is_empty()).then(|| Section { polygons: outline.iter().map(polygon).collect(), area }))
}

/// How many steps from the plane a corner may be, and still be in it.
///
/// Snapping bends a wall, so that it weaves through the plane that it was given in. A level floor stays
/// level, so a level plane just below it is not in it.
fn slack(faces: &[Polygon3], plane: Plane, job: Job) -> f64 {
    let leash = job.tolerance.leash();
    let is_uneven_floor = |face: &Polygon3| {
        let first = face.corners().next().map(|corner| corner.z);
        face.corners().all(|corner| plane.offset(corner).abs() <= leash)
            && face.corners().any(|corner| Some(corner.z) != first)
    };
    let is_level = matches!(plane.normal(), [0.0, 0.0, _]);
    if is_level && !job.cancellable(faces).any(is_uneven_floor) { ROUNDED_OFF } else { leash }
}

/// Where a face passes through the plane, from `base`, with the inside of the shape on the left.
fn crossings(face: &Polygon3, plane: Plane, slack: f64, base: Point3) -> Vec<[Vector; 2]> {
    let height = |corner: Point3| Some(plane.offset(corner)).filter(|it| it.abs() > slack).unwrap_or(0.0);
    let mut starts = Vec::new();
    let mut ends = Vec::new();
    for (a, b) in face.rings.iter().flat_map(|ring| around(ring)) {
        // Both faces of an edge must find the very same point.
        let (list, behind, front) = match [a, b].map(|corner| height(corner) > 0.0) {
            [true, false] => (&mut starts, b, a),
            [false, true] => (&mut ends, a, b),
            _ => continue,
        };
        list.push((behind - base) + (front - behind) * (height(behind) / (height(behind) - height(front))));
    }
    let along = plane.normal.cross(area_vector(face.rings.iter().map(|ring| ring.iter().copied())).into());
    for list in [&mut starts, &mut ends] {
        list.sort_by(|a, b| a.dot(along).total_cmp(&b.dot(along)));
    }
    starts.into_iter().zip(ends).map(Into::into).collect()
}

/// The overlay counts the windings of all rings of a shape together, so holes need not be matched to their polygons.
fn shape(rings: &[Vec<Point>]) -> MultiPolygon {
    let line = |ring: &Vec<Point>| ring.iter().map(|point| point.lengths()).collect::<LineString>();
    let mut holes = Vec::from_iter(rings.iter().filter(|ring| double_area(ring) < 0).map(line));
    let outer = rings.iter().filter(|ring| double_area(ring) > 0);
    outer.map(|ring| Polygon::new(line(ring), std::mem::take(&mut holes))).collect()
}
