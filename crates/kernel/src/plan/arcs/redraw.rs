//! Leads chords around the corners of their own shape.
//!
//! A chord cuts a sliver off its arc. A corner in that sliver, such as that of a hole which touches the arc,
//! is then on the wrong side, and a valid shape seems to cross itself.

use super::{NOISE, bulge, curvature};
use crate::base::grid::{Point, RESOLUTION};
use crate::base::index::{Bounds, SpatialIndex};
use crate::job::{Error, Job};
use crate::limits::past_limit;
use geo::{Coord, CoordsIter, Line, LineString, MultiPolygon, Polygon, Vector2DOps};

/// The shape with a further vertex on an arc beside each corner in a sliver; `None` if no corner is in one.
/// The coordinates must be within the limit.
pub fn redrawn(shape: &MultiPolygon, job: Job) -> Result<Option<MultiPolygon>, Error> {
    let corners = Vec::from_iter(shape.coords_iter());
    let mut index = SpatialIndex::<usize>::new(corners.iter().map(|&it| Bounds::at(Point::nearest(it))));
    let mut tried = 0;
    let mut redraw = |ring: &LineString| -> Result<LineString, Error> {
        let mut path = Vec::new();
        for (i, chord) in job.cancellable(ring.lines()).enumerate() {
            path.push(chord.start);
            let curvature = curvature(ring, i, job.tolerance);
            if curvature == 0.0 {
                continue;
            }
            let [start, end] = [chord.start, chord.end].map(Point::nearest);
            let near = index.meeting(Bounds::between(start, end).grown(job.tolerance.leash()));
            let detours = near.inspect(|_| tried += 1).filter_map(|j| detour(chord, curvature, corners[j]));
            let mut detours = Vec::from_iter(detours);
            if past_limit(tried, corners.len()) {
                return Err(Error::TooManyNearMisses(start));
            }
            detours.sort_by(|a, b| a.0.total_cmp(&b.0));
            detours.dedup();
            path.extend(detours.into_iter().map(|(_, vertex)| vertex));
        }
        Ok(path.into_iter().chain(ring.0.last().copied()).collect())
    };
    let mut polygons = Vec::new();
    for polygon in shape {
        let holes = polygon.interiors().iter().map(&mut redraw).collect::<Result<_, _>>()?;
        polygons.push(Polygon::new(redraw(polygon.exterior())?, holes));
    }
    Ok(Some(MultiPolygon(polygons)).filter(|it| it.coords_count() > corners.len()))
}

/// For a corner between a chord and its arc: its share of the way along the chord, and the point of the arc there.
/// A corner that is on the arc, or less than a step beyond it, is itself that point.
fn detour(chord: Line, curvature: f64, corner: Coord) -> Option<(f64, Coord)> {
    let length = chord.delta().magnitude();
    let along = chord.delta() / length;
    let outward = along.right() * curvature.signum();
    let distance = (corner - chord.start).dot_product(along);
    let depth = (corner - chord.start).dot_product(outward);
    let share = distance / length;
    let room = bulge(curvature.abs(), length, share) - depth;
    let is_in_sliver = NOISE < distance && distance < length - NOISE && depth > -NOISE && room > -RESOLUTION;
    is_in_sliver.then(|| (share, if room > NOISE { corner + outward * room } else { corner }))
}
