//! Exact scenes as a survey gives them: turned, at the coordinates of a national grid, and rounded.

use crate::scene::{seeds, unit};
use eabnof_kernel::{Footprint, Interval, Job, Tolerance};
use geo::{Coord, Euclidean, Length, MapCoords, MultiPolygon, Polygon};

pub type Path = &'static [(f64, f64)];

#[derive(Clone, Copy, Debug)]
pub struct Placement {
    angle: f64,
    origin: Coord,
    decimals: i32,
    /// Rounding puts no corner further than this from a side that it was on.
    pub tolerance: f64,
}

/// So many placements, each with 2, 3 and 6 decimals.
pub fn placements(count: u64) -> impl Iterator<Item = Placement> {
    seeds(count).flat_map(|(_, mut rng)| {
        let angle = rng.f64() * std::f64::consts::TAU;
        let origin = Coord { x: 350_000.0 + 1000.0 * rng.f64(), y: 4_430_000.0 + 1000.0 * rng.f64() };
        [(2, 0.015), (3, 0.0015), (6, 0.001)].map(|(decimals, tolerance)| Placement {
            angle,
            origin,
            decimals,
            tolerance,
        })
    })
}

impl Placement {
    pub fn job(self) -> Job<'static> {
        Job::unwatched(Tolerance::new(self.tolerance).unwrap())
    }

    pub fn point(self, exact: impl Into<Coord>) -> Coord {
        let Coord { x, y } = exact.into();
        let (sin, cos) = self.angle.sin_cos();
        let scale = 10_f64.powi(self.decimals);
        let round = |number: f64| (number * scale).round() / scale;
        Coord { x: round(self.origin.x + x * cos - y * sin), y: round(self.origin.y + x * sin + y * cos) }
    }

    pub fn place(self, exact: [f64; 2]) -> [f64; 2] {
        self.point(exact).into()
    }

    pub fn line(self, exact: Path) -> Vec<Coord> {
        exact.iter().map(|&point| self.point(point)).collect()
    }

    /// The first ring is the outer one. It is 3 high, on the storey of this number.
    pub fn footprint(self, rings: &[Path], storey: usize) -> Footprint {
        let holes = rings[1..].iter().map(|hole| hole.to_vec().into()).collect();
        let shape = Polygon::new(rings[0].to_vec().into(), holes).map_coords(|corner| self.point(corner));
        let bottom = 3.0 * storey as f64;
        Footprint {
            unit: unit(0),
            shape: shape.into(),
            intervals: vec![Interval::from_lengths(bottom, bottom + 3.0)],
        }
    }

    /// Whether an area differs from the exact one by no more than an outline of this length explains.
    pub fn agrees(self, area: f64, exact: f64, outline: f64) -> bool {
        (area - exact).abs() <= outline * self.tolerance
    }
}

pub fn perimeter(shape: &MultiPolygon) -> f64 {
    let rings = shape.iter().flat_map(|polygon| [polygon.exterior()].into_iter().chain(polygon.interiors()));
    rings.map(|ring| Euclidean.length(ring)).sum()
}
