//! Measures closed surfaces in plain floats, with none of the kernel's geometry.

use eabnof_kernel::{Footprint, Polygon3};
use geo::Orient;
use geo::orient::Direction;

pub type Place = [f64; 3];

/// Its first corner is not repeated.
pub type Ring = Vec<Place>;

/// Above and below all that a scene has. A 2D parcel is cut off here.
const SKY: f64 = 20_000.0;

/// Faces that all look outward or all inward, each as its rings.
pub struct Skin(Vec<Vec<Ring>>);

impl Skin {
    pub fn of(faces: &[Polygon3]) -> Skin {
        let face = |face: &Polygon3| {
            face.rings
                .iter()
                .map(|ring| ring.iter().map(|corner| under_the_sky(corner.lengths())).collect())
                .collect()
        };
        Skin(faces.iter().map(face).collect())
    }

    /// One for each interval.
    pub fn prisms(footprint: &Footprint) -> Vec<Skin> {
        let shape = footprint.shape.orient(Direction::Default);
        let rings = shape.0.iter().flat_map(|polygon| polygon.interiors().iter().chain([polygon.exterior()]));
        let prism = |[bottom, top]: [f64; 2]| {
            let at = |corner: geo::Coord, z| under_the_sky([corner.x, corner.y, z]);
            let roof = rings.clone().map(|ring| ring.lines().map(|side| at(side.start, top)).collect());
            let floor =
                rings.clone().map(|ring| ring.rev_lines().map(|side| at(side.start, bottom)).collect());
            let walls = rings.clone().flat_map(|ring| ring.lines()).map(|side| {
                vec![vec![
                    at(side.start, bottom),
                    at(side.end, bottom),
                    at(side.end, top),
                    at(side.start, top),
                ]]
            });
            Skin(walls.chain([roof.collect(), floor.collect()]).collect())
        };
        footprint.intervals.iter().map(|interval| prism(interval.lengths())).collect()
    }

    /// Negative if the faces look inward.
    pub fn volume(&self) -> f64 {
        let Some(&apex) = self.0.iter().flatten().flatten().next() else { return 0.0 };
        self.0.iter().map(|face| dot(minus(face[0][0], apex), normal(face)) / 6.0).sum()
    }

    /// A bound on the volume within `distance` of it.
    pub fn slack(&self, distance: f64) -> f64 {
        let area: f64 = self.0.iter().map(|face| norm(normal(face)) / 2.0).sum();
        let length: f64 =
            self.0.iter().flat_map(|face| sides(face)).map(|(a, b)| norm(minus(a, b)) + distance).sum();
        distance * (area + 2.0 * distance * length)
    }

    /// How often it winds around a place. `None` if a face above or below is too steep or too near to tell.
    pub fn winding(&self, place: Place) -> Option<i32> {
        let above = |face: &Vec<Ring>| {
            let (turns, normal) = (turns(face, place, 2), normal(face));
            if turns == 0 {
                return Some(0);
            }
            let (offset, thickness) = offset(face, place);
            let is_clear = offset.abs() > thickness && f64::from(turns) * normal[2] > 0.0;
            is_clear.then_some(if offset * normal[2] < 0.0 { turns } else { 0 })
        };
        self.0.iter().map(above).sum()
    }

    /// Never more than the true distance, however a bent face is split.
    pub fn distance(&self, place: Place) -> f64 {
        let from_face = |face: &Vec<Ring>| {
            let (normal, (offset, thickness)) = (normal(face), offset(face, place));
            let axis = (0..3).max_by(|&a, &b| normal[a].abs().total_cmp(&normal[b].abs())).unwrap_or(2);
            let foot = minus(place, times(normal, offset / norm(normal)));
            let from_sides = sides(face).map(|(a, b)| {
                let way = minus(b, a);
                let share = dot(minus(place, a), way) / dot(way, way).max(f64::MIN_POSITIVE);
                norm(minus(minus(place, a), times(way, share.clamp(0.0, 1.0))))
            });
            let is_over = norm(normal) > 0.0 && turns(face, foot, axis) != 0;
            from_sides.fold(if is_over { offset.abs() } else { f64::MAX }, f64::min) - thickness
        };
        self.0.iter().map(from_face).fold(f64::MAX, f64::min)
    }

    /// Places about `distance` from its corners and from the middles of its sides, in directions that vary.
    pub fn probes(&self, distance: f64) -> impl Iterator<Item = Place> {
        let spots = self.0.iter().flat_map(|face| sides(face)).flat_map(|(a, b)| [a, times(plus(a, b), 0.5)]);
        spots.zip(1..).map(move |(spot, i)| {
            let way = [1.1, 2.3, 3.7].map(|pace| (pace * f64::from(i)).sin());
            plus(spot, times(way, distance * f64::from(1 + i % 3) / norm(way)))
        })
    }
}

fn under_the_sky([x, y, z]: Place) -> Place {
    [x, y, z.clamp(-SKY, SKY)]
}

fn sides(face: &[Ring]) -> impl Iterator<Item = (Place, Place)> {
    face.iter().flat_map(|ring| ring.iter().copied().zip(ring.iter().copied().cycle().skip(1)))
}

/// As long as twice the area.
fn normal(face: &[Ring]) -> Place {
    let cross = |a: Place, b: Place| {
        [0, 1, 2].map(|i| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3])
    };
    sides(face).map(|(a, b)| cross(minus(a, face[0][0]), minus(b, face[0][0]))).fold([0.0; 3], plus)
}

/// How far a place is in front of the first corner of a face, and how far another corner is from that at most.
fn offset(face: &[Ring], place: Place) -> (f64, f64) {
    let normal = normal(face);
    let of = |place: Place| dot(minus(place, face[0][0]), normal) / norm(normal).max(f64::MIN_POSITIVE);
    (of(place), face.iter().flatten().map(|&corner| of(corner).abs()).fold(0.0, f64::max))
}

/// How often the rings go around a place, as seen along an axis.
fn turns(face: &[Ring], place: Place, axis: usize) -> i32 {
    let seen = |corner: Place| [1, 2].map(|i| minus(corner, place)[(axis + i) % 3]);
    let turn = |([ax, ay], [bx, by]): ([f64; 2], [f64; 2])| match (ay > 0.0, by > 0.0) {
        (false, true) => i32::from(ax * by > ay * bx),
        (true, false) => -i32::from(ax * by < ay * bx),
        _ => 0,
    };
    sides(face).map(|(a, b)| turn((seen(a), seen(b)))).sum()
}

pub fn plus(a: Place, b: Place) -> Place {
    [0, 1, 2].map(|i| a[i] + b[i])
}

pub fn minus(a: Place, b: Place) -> Place {
    [0, 1, 2].map(|i| a[i] - b[i])
}

pub fn times(a: Place, factor: f64) -> Place {
    a.map(|length| length * factor)
}

fn dot(a: Place, b: Place) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn norm(a: Place) -> f64 {
    dot(a, a).sqrt()
}
