//! The heights of polygons that have Z, at any place in plan.

use crate::base::grid::Point;
use crate::base::index::{Bounds, SpatialIndex};
use crate::job::Job;
use crate::plan::foot;
use geo::{Coord, Line, LineString, Vector2DOps, Winding};

/// Heights that are exact at the given corners, linear along the sides, and in the plane of a flat polygon.
///
/// ```
/// use eabnof_kernel::{Elevation, Job, Tolerance};
///
/// let slope = vec![vec![[0.0, 0.0, 10.0], [8.0, 0.0, 14.0], [0.0, 8.0, 10.0], [0.0, 0.0, 10.0]]];
/// let job = Job::unwatched(Tolerance::new(0.001).unwrap());
/// let mut elevation = Elevation::new(&[slope], job).unwrap();
/// assert_eq!(elevation.at((2.0, 0.0).into(), job), 11.0);
/// assert!((elevation.at((4.0, 1.0).into(), job) - 12.0).abs() < 1e-9);
/// ```
pub struct Elevation {
    sides: Vec<Slope>,
    index: SpatialIndex<usize>,
    lowest: f64,
    highest: f64,
}

/// A side with its polygon on its left, and the heights of its ends.
#[derive(Clone, Copy)]
struct Slope {
    line: Line,
    heights: [f64; 2],
}

impl Slope {
    fn ends(&self) -> [Point; 2] {
        [self.line.start, self.line.end].map(Point::nearest)
    }
}

impl Elevation {
    /// Each polygon is a list of closed rings, the outer one first. Where several share a corner, the first counts.
    /// `None` if they have no side with a length in plan.
    pub fn new(polygons: &[Vec<Vec<[f64; 3]>>], job: Job) -> Option<Elevation> {
        let plan = |[x, y, _]: [f64; 3]| Coord { x, y };
        let mut sides = Vec::new();
        for (i, ring) in polygons.iter().flat_map(|rings| rings.iter().enumerate()) {
            let is_reversed = ring.iter().copied().map(plan).collect::<LineString>().is_cw() == (i == 0);
            for pair in job.cancellable(ring.windows(2)) {
                let [from, to] = if is_reversed { [pair[1], pair[0]] } else { [pair[0], pair[1]] };
                if plan(from) != plan(to) {
                    sides.push(Slope { line: Line::new(plan(from), plan(to)), heights: [from[2], to[2]] });
                }
            }
        }
        let lowest = sides.iter().flat_map(|side| side.heights).reduce(f64::min)?;
        let highest = sides.iter().flat_map(|side| side.heights).reduce(f64::max)?;
        let index = SpatialIndex::new(sides.iter().map(Slope::ends).map(|[a, b]| Bounds::between(a, b)));
        Some(Elevation { sides, index, lowest, highest })
    }

    /// The height at a place. It is never outside the range of the given ones, and NaN if it depends on a NaN.
    pub fn at(&mut self, place: Coord, job: Job) -> f64 {
        let height = self.on_side(place, job).unwrap_or_else(|| self.between_sides(place, job));
        if height.is_nan() { height } else { height.max(self.lowest).min(self.highest) }
    }

    /// The height of the corner at a place, or else of the nearest side that could have snapped to it.
    fn on_side(&mut self, place: Coord, job: Job) -> Option<f64> {
        let point = Point::nearest(place);
        let leash = job.tolerance.leash();
        let mut near = Vec::from_iter(self.index.meeting(Bounds::at(point).grown(leash)));
        near.sort_unstable();
        let near = near.into_iter().map(|i| self.sides[i]);
        let mut corners = near.clone().flat_map(|side| side.ends().into_iter().zip(side.heights));
        if let Some((_, height)) = corners.find(|(corner, _)| *corner == point) {
            return Some(height);
        }
        let gap = |side: &Slope| point.distance_to(side.ends()[0], side.ends()[1]);
        let nearest = near.filter(|side| gap(side) <= leash).min_by(|a, b| gap(a).total_cmp(&gap(b)))?;
        let Slope { line, heights: [from, to] } = nearest;
        Some(from + (to - from) * ((foot(place, line) - line.start).magnitude() / line.delta().magnitude()))
    }

    /// By mean value coordinates (Hormann and Floater 2006), which need no triangles and suit any polygon.
    fn between_sides(&self, place: Coord, job: Job) -> f64 {
        let mut sum = 0.0;
        let mut weights = 0.0;
        for side in job.cancellable(&self.sides) {
            let [a, b] = [side.line.start - place, side.line.end - place];
            // The tangent of half the angle that the side fills, as seen from the place.
            let tangent = (a.wedge_product(b).atan2(a.dot_product(b)) / 2.0).tan();
            for (corner, height) in [a, b].into_iter().zip(side.heights) {
                let weight = tangent / corner.magnitude();
                sum += weight * (height - self.lowest);
                weights += weight;
            }
        }
        self.lowest + sum / weights
    }
}
