//! Measures a geometry from its WKB, as it will be once PostGIS has drawn its arcs. Nothing is drawn or kept.

use super::Unreadable;
use super::bytes::Bytes;
use eabnof_kernel::Watcher;
use std::f64::consts::TAU;

/// The angle of a chord by PostGIS's default, which is 32 to a quadrant.
const DEFAULT_STEP: f64 = TAU / 128.0;

/// PostGIS takes lengths and areas under this for none.
const NEGLIGIBLE: f64 = 1e-8;

/// How large a geometry is.
#[derive(Default)]
pub struct Extent {
    /// With those of the chords of its arcs.
    pub vertices: u64,
    /// Polygons and triangles.
    pub faces: u64,
    /// The largest finite x or y that is given for an arc, without its sign; `None` if there are no arcs.
    pub reach_of_arcs: Option<f64>,
}

impl Extent {
    /// Of one geometry or several in a row. Chords stay within `deviation` of their arc, or else are PostGIS's default.
    pub fn of(wkb: &[u8], deviation: Option<f64>, watcher: &dyn Watcher) -> Result<Extent, Unreadable> {
        let (mut bytes, mut extent) = (Bytes(wkb), Extent::default());
        while !bytes.0.is_empty() {
            watcher.check_cancel();
            let (shape, has_z, has_m) = bytes.header()?;
            let mut skip = |bytes: &mut Bytes, points: u32| {
                extent.vertices = extent.vertices.saturating_add(points.into());
                let size = 8 * (2 + usize::from(has_z) + usize::from(has_m)) * points as usize;
                bytes.0.get(size..).map(|rest| bytes.0 = rest).ok_or(Unreadable::Malformed)
            };
            match shape {
                1 => skip(&mut bytes, 1)?,
                2 => bytes.count().and_then(|points| skip(&mut bytes, points))?,
                3 | 17 => {
                    for _ in 0..bytes.count()? {
                        bytes.count().and_then(|points| skip(&mut bytes, points))?;
                    }
                }
                8 => extent.add_arcs(&mut bytes, [has_z, has_m], deviation, watcher)?,
                // The members of a collection, or the rings of a curved polygon, have headers of their own.
                _ => _ = bytes.count()?,
            }
            extent.faces += u64::from(matches!(shape, 3 | 10 | 17));
        }
        Ok(extent)
    }

    fn add_arcs(
        &mut self,
        bytes: &mut Bytes,
        [has_z, has_m]: [bool; 2],
        deviation: Option<f64>,
        watcher: &dyn Watcher,
    ) -> Result<(), Unreadable> {
        let mut arc = [[0.0; 2]; 3];
        for i in 0..bytes.count()? {
            watcher.check_cancel();
            let [x, y, _] = bytes.point(has_z, has_m)?;
            arc = [arc[1], arc[2], [x, y]];
            let lengths = [x, y].into_iter().filter(|length| length.is_finite()).map(f64::abs);
            self.reach_of_arcs = Some(lengths.fold(self.reach_of_arcs.unwrap_or(0.0), f64::max));
            self.vertices = self.vertices.saturating_add(match i {
                0 => 1,
                _ if i % 2 == 0 => chords(arc, deviation),
                _ => 0,
            });
        }
        Ok(())
    }
}

/// How many the arc through three points gets.
fn chords([start, middle, end]: [[f64; 2]; 3], deviation: Option<f64>) -> u64 {
    let [[ax, ay], [bx, by]] = [middle, end].map(|[x, y]| [x - start[0], y - start[1]]);
    let turn = 2.0 * (ax * by - ay * bx);
    let (radius, sweep) = if bx.abs() < NEGLIGIBLE && by.abs() < NEGLIGIBLE {
        (ax.hypot(ay) / 2.0, TAU)
    } else if turn.abs() < NEGLIGIBLE {
        return 2;
    } else {
        let (a, b) = (ax * ax + ay * ay, bx * bx + by * by);
        let (x, y) = ((a * by - b * ay) / turn, (b * ax - a * bx) / turn);
        let sweep = ((by - y).atan2(bx - x) - (-y).atan2(-x)) * turn.signum();
        // An arc so flat that its ends have one bearing from the centre is drawn as the whole circle.
        (x.hypot(y), if sweep > 0.0 { sweep } else { sweep + TAU })
    };
    let step = deviation.map_or(DEFAULT_STEP, |it| 4.0 * (it / radius / 2.0).min(1.0).sqrt().asin());
    // NaN becomes 0, and what overflows the largest number.
    ((sweep / step).ceil() as u64).max(if sweep == TAU { 3 } else { 2 })
}
