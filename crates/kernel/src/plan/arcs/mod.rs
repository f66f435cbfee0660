//! Recognises the chords that stand for an arc.
//!
//! An arc arrives as two or more chords of one length, each within half the tolerance of it. So a side is a chord if its
//! neighbour is as long, and turns that little. The rule needs nothing but the ring, so it holds for stored input too.

mod redraw;

pub use redraw::redrawn;

use crate::base::grid::RESOLUTION;
use crate::base::tolerance::Tolerance;
use geo::{Coord, LineString, Vector2DOps};

/// Lengths that differ by less are one, but for floating-point noise.
const NOISE: f64 = 2e-7;

/// An arc that is nearer to its chord is straight on the grid.
const LEAST_BULGE: f64 = RESOLUTION / 4.0;

/// The cosine of the largest turn from one chord to the next. A sharper one is a corner.
const SHARPEST_TURN: f64 = 0.5;

/// That of the arc whose chord is this side of a closed ring: positive if it turns left, and 0 if there is none.
pub fn curvature(ring: &LineString, side: usize, tolerance: Tolerance) -> f64 {
    let count = ring.0.len() - 1;
    let way = |i: usize| ring[i % count + 1] - ring[i % count];
    let through = |before: Coord, after: Coord| {
        let length = before.dot_product(before).sqrt();
        let is_even = (length - after.dot_product(after).sqrt()).abs() <= NOISE;
        if !is_even || before.dot_product(after) <= SHARPEST_TURN * length * length {
            return 0.0;
        }
        let curvature = 2.0 * before.wedge_product(after) / (length * length * (before + after).magnitude());
        let depth = bulge(curvature, length, 0.5).abs();
        if (LEAST_BULGE..=tolerance.length() / 2.0 + NOISE).contains(&depth) { curvature } else { 0.0 }
    };
    sharper(through(way(side + count - 1), way(side)), through(way(side), way(side + 1)))
}

/// Of two curvatures, in either order.
pub fn sharper(a: f64, b: f64) -> f64 {
    if (a.abs(), a) > (b.abs(), b) { a } else { b }
}

/// How far an arc lies to the right of its chord, at a share of the way along that.
pub fn bulge(curvature: f64, length: f64, share: f64) -> f64 {
    // The fall from the tangent in the middle, in a form that stays exact for a flat arc.
    let fall = |x: f64| curvature * x * x / (1.0 + (1.0 - (curvature * x).powi(2)).max(0.0).sqrt());
    fall(length / 2.0) - fall((share - 0.5) * length)
}
