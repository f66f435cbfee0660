//! Covers a shape with boxes, so that a slanting tunnel does not stand for all the ground in its box.

use crate::base::grid::{Point, between};
use crate::base::index::Bounds;
use crate::input::UnitPart;

/// However long a shape, it gets no more boxes than this.
const MOST_STRIPS: i64 = 256;

/// Strips across the longer side of the segments' box, which hold the segments and all that they enclose.
pub fn cover(segments: &[[Point; 2]], strip_length: i64) -> Vec<Bounds> {
    let Some(hull) = Bounds::around(segments.iter().flatten().copied()) else { return Vec::new() };
    let size = hull.max - hull.min;
    if size.x.min(size.y) <= strip_length / 4 || size.x.max(size.y) <= strip_length {
        return vec![hull];
    }
    let turned = |Point { x, y }| if size.x >= size.y { Point { x, y } } else { Point { x: y, y: x } };
    let start = turned(hull.min).x;
    let length = strip_length.max(turned(size).x / MOST_STRIPS + 1);

    let mut strips: Vec<Option<Bounds>> = vec![None; (turned(size).x / length + 1) as usize];
    for segment in segments {
        let [a, b] = segment.map(turned);
        let (a, b) = (a.min(b), a.max(b));
        let at = |x: i64, end: Point| match x > a.x && x < b.x {
            true => Point { x, y: between(a.y, b.y, (x - a.x).into(), (b.x - a.x).into()) },
            false => end,
        };
        for strip in (a.x - start) / length..=(b.x - start) / length {
            let left = start + strip * length;
            let piece = Bounds::between(at(left, if left <= a.x { a } else { b }), at(left + length, b));
            let known = &mut strips[strip as usize];
            *known = Some(known.map_or(piece, |known| known.union(piece)));
        }
    }
    strips.into_iter().flatten().map(|strip| Bounds::between(turned(strip.min), turned(strip.max))).collect()
}

/// The same for a whole part, seen from above.
pub fn cover_part(part: &UnitPart, strip_length: i64) -> Vec<Bounds> {
    cover(&part.segments(), strip_length)
}
