//! Draws shapes whose corners and sides nearly coincide.
//!
//! A corner comes from a coarse lattice or from an earlier shape, and is then shaken by about the tolerance.

use crate::dice::Dice;
use crate::skin::{Place, Ring, minus, plus, times};
use eabnof_kernel::{Footprint, Interval, Job, Point3, Polygon3, Tolerance, Unit};
use geo::{Area, MultiPolygon, Polygon, Validation};

pub struct Scene<'a> {
    pub dice: Dice<'a>,
    pub job: Job<'static>,
    /// Of the lattice.
    spacing: f64,
    origin: Place,
    /// About x and about z. Footprints take only the second.
    angles: [f64; 2],
    /// Those drawn so far, before they were shaken and placed.
    rings: Vec<Ring>,
}

const CUBOID: [&[usize]; 6] =
    [&[0, 2, 3, 1], &[4, 5, 7, 6], &[0, 1, 5, 4], &[2, 6, 7, 3], &[0, 4, 6, 2], &[1, 3, 7, 5]];
const WEDGE: [&[usize]; 5] = [&[0, 2, 3, 1], &[0, 1, 5, 4], &[2, 4, 5, 3], &[0, 4, 2], &[1, 3, 5]];
const TETRAHEDRON: [&[usize]; 4] = [&[0, 2, 1], &[0, 1, 3], &[0, 3, 2], &[1, 2, 3]];

impl<'a> Scene<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        let mut dice = Dice::new(bytes);
        let tolerance = dice.pick(&[0.001, 0.001, 0.01, 0.0001]);
        Scene {
            job: Job::unwatched(Tolerance::new(tolerance).expect("it is in range")),
            spacing: tolerance * dice.pick(&[1000.0, 30_000.0, 100.0, 20.0]),
            origin: dice.pick(&[
                [0.0; 3],
                [512_345.678, 5_412_345.678, 0.0],
                [-99_990_000.0, 99_990_000.0, 8000.0],
            ]),
            angles: [(); 2].map(|()| dice.pick(&[0.0, 0.001, 0.05, 3.2]) * dice.signed()),
            rings: Vec::new(),
            dice,
        }
    }

    pub fn tolerance(&self) -> f64 {
        self.job.tolerance.length()
    }

    /// One of three in one of two levels.
    pub fn unit(&mut self) -> Unit {
        let rank = self.dice.count(0..=5) as u32;
        Unit { level: rank % 2, rank }
    }

    /// A 2D parcel has a unit of its own. `None` if the polygons are not valid.
    pub fn footprint(&mut self) -> Option<Footprint> {
        let (mut unit, shake) = (self.unit(), self.shake());
        let mut rings = Vec::new();
        for _ in 0..self.dice.pick(&[1, 1, 1, 2, 3]) {
            let ring = self.ring().into_iter().map(|corner| self.shaken(corner, shake)).collect::<Ring>();
            rings.push(
                ring.into_iter().map(|corner| self.placed(corner, 0.0)).map(|[x, y, _]| (x, y)).collect(),
            );
        }
        let shape = match self.dice.any() {
            true => MultiPolygon::from_iter(rings.into_iter().map(|ring| Polygon::new(ring, Vec::new()))),
            false => Polygon::new(rings.remove(0), rings).into(),
        };
        let mut intervals = Vec::from_iter((0..self.dice.pick(&[1, 1, 1, 2])).map(|_| {
            let [bottom, top] = self.span().map(|z| self.origin[2] + z + shake * self.dice.signed());
            Interval::from_lengths(bottom, top)
        }));
        if self.dice.one_in(8) {
            (unit.rank, intervals) = (unit.rank + 6, vec![Interval::UNBOUNDED]);
        }
        let has_area = shape.iter().all(|polygon| polygon.unsigned_area() > 0.0);
        (has_area && shape.is_valid()).then_some(Footprint { unit, shape, intervals })
    }

    /// The faces of a convex body, which stays closed as it is shaken.
    pub fn body(&mut self) -> Vec<Polygon3> {
        let (corners, faces): (Ring, &[&[usize]]) = match self.dice.count(0..=3) {
            3 => ((0..4).map(|_| self.corner()).collect(), &TETRAHEDRON),
            2 => (self.cuboid(), &WEDGE),
            _ => (self.cuboid(), &CUBOID),
        };
        self.rings.extend(faces.iter().map(|face| face.iter().map(|&i| corners[i]).collect()));
        let (shake, lean) = (self.shake(), self.dice.pick(&[0.0, 0.0, 0.0, 0.002, 0.5]) * self.dice.signed());
        let leaning = corners.iter().map(|&it| plus(corners[0], turned(minus(it, corners[0]), [lean, lean])));
        let corners = Vec::from_iter(leaning.map(|corner| self.on_grid(corner, shake)));
        let mut rings =
            Vec::from_iter(faces.iter().map(|face| Vec::from_iter(face.iter().map(|&i| corners[i]))));
        if self.dice.one_in(4) {
            let fan = |ring: &Vec<Point3>| {
                Vec::from_iter(ring[1..].windows(2).map(|it| vec![ring[0], it[0], it[1]]))
            };
            rings = rings.iter().flat_map(fan).collect();
        }
        rings.into_iter().map(|ring| Polygon3 { rings: vec![ring] }).collect()
    }

    /// It may be bent, cross itself, or have a hole anywhere.
    pub fn face(&mut self) -> Polygon3 {
        let shake = self.shake();
        let rings = (0..self.dice.pick(&[1, 1, 1, 2]))
            .map(|_| self.ring().into_iter().map(|corner| self.on_grid(corner, shake)).collect());
        Polygon3 { rings: rings.collect() }
    }

    fn ring(&mut self) -> Ring {
        let ring = match self.dice.count(0..=3) {
            0 => {
                let corners = self.cuboid();
                CUBOID[1].iter().map(|&i| corners[i]).collect()
            }
            1 if !self.rings.is_empty() => self.dice.pick(&self.rings),
            _ => {
                let mut ring = Vec::from_iter((0..self.dice.count(3..=7)).map(|_| self.corner()));
                // Around its centre, it does not cross itself in plan.
                let centre = times(ring.iter().copied().fold([0.0; 3], plus), 1.0 / ring.len() as f64);
                let bearing = |corner: &Place| (corner[1] - centre[1]).atan2(corner[0] - centre[0]);
                ring.sort_by(|a, b| bearing(a).total_cmp(&bearing(b)));
                ring
            }
        };
        self.rings.push(ring.clone());
        ring
    }

    fn corner(&mut self) -> Place {
        if self.rings.is_empty() || !self.dice.any::<bool>() {
            return [(); 3].map(|()| self.dice.count(0..=4) as f64 * self.spacing);
        }
        let mut ring = self.dice.pick(&self.rings);
        let first = self.dice.count(0..=ring.len() - 1);
        ring.rotate_left(first);
        let mut towards =
            |from: Place, to: Place| plus(from, times(minus(to, from), self.dice.signed().max(0.0)));
        let on_a_side = towards(ring[0], ring[1]);
        towards(on_a_side, ring[2])
    }

    fn span(&mut self) -> [f64; 2] {
        let low = self.dice.count(0..=3);
        [low, low + self.dice.count(1..=4)].map(|steps| steps as f64 * self.spacing)
    }

    fn cuboid(&mut self) -> Ring {
        let spans = [(); 3].map(|()| self.span());
        (0..8).map(|i| [0, 1, 2].map(|axis| spans[axis][i >> axis & 1])).collect()
    }

    fn shake(&mut self) -> f64 {
        self.tolerance() * self.dice.pick(&[0.0, 0.1, 0.5, 1.0, 2.0, 4.0])
    }

    fn shaken(&mut self, corner: Place, shake: f64) -> Place {
        if shake == 0.0 { corner } else { corner.map(|length| length + shake * self.dice.signed()) }
    }

    fn placed(&self, corner: Place, tilt: f64) -> Place {
        plus(self.origin, turned(corner, [tilt, self.angles[1]]))
    }

    fn on_grid(&mut self, corner: Place, shake: f64) -> Point3 {
        let corner = self.shaken(corner, shake);
        Point3::nearest(self.placed(corner, self.angles[0]))
    }
}

fn turned([x, y, z]: Place, angles: [f64; 2]) -> Place {
    let turn =
        |a: f64, b: f64, angle: f64| (a * angle.cos() - b * angle.sin(), a * angle.sin() + b * angle.cos());
    let (y, z) = turn(y, z, angles[0]);
    let (x, y) = turn(x, y, angles[1]);
    [x, y, z]
}

/// The same faces from the last to the first, each from another corner and the other way round.
pub fn reversed(faces: &[Polygon3]) -> Vec<Polygon3> {
    let ring = |ring: &Vec<Point3>| ring.iter().rev().copied().collect();
    faces.iter().rev().map(|face| Polygon3 { rings: face.rings.iter().map(ring).collect() }).collect()
}
