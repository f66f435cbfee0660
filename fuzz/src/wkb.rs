//! The readers of WKB, against the geometry that the bytes were made of. It may be of any type that PostGIS has.

use crate::dice::Dice;
use eabnof_formats::wkb::{self, Extent, Holds};
use eabnof_kernel::{COORDINATE_LIMIT, Point3};
use geo::{CoordsIter, Geometry};

const POINT: u32 = 1;
const LINE: u32 = 2;
const POLYGON: u32 = 3;
const MULTI_POINT: u32 = 4;
const COLLECTION: u32 = 7;
const ARCS: u32 = 8;
const TRIANGLE: u32 = 17;
const ALL: [u32; 15] = [3, 1, 2, 4, 5, 6, 7, 8, 9, 10, 11, 12, 15, 16, 17];

type Path = Vec<[f64; 3]>;

#[derive(Default)]
struct Drawing {
    bytes: Vec<u8>,
    has_z: bool,
    has_m: bool,
    /// Of the geometry, and of all in it.
    types: Vec<u32>,
    /// Each point, line, string of arcs, polygon and triangle that is not empty, with its type.
    pieces: Vec<(u32, Vec<Path>)>,
}

pub fn check(bytes: &[u8]) {
    let dice = &mut Dice::new(bytes);
    let mut drawing = Drawing { has_z: !dice.one_in(4), has_m: dice.one_in(4), ..Drawing::default() };
    drawing.geometry(dice.pick(&ALL), 0, dice);
    crate::show(&(&drawing.types, &drawing.pieces));
    check_faces(&drawing);
    check_paths(&drawing);
    check_plan(&drawing);
    check_extent(&drawing);

    // Any user can hand an internal function any bytes.
    let mut bytes = drawing.bytes;
    dice.damage(&mut bytes);
    _ = (Extent::of(&bytes, Some(0.0005), &()), wkb::read::<Geometry>(&bytes), wkb::read_shape(&bytes, &()));
    _ = [Holds::Points, Holds::Lines].map(|holds| wkb::read_paths(&bytes, holds));
    if let Ok(points) = wkb::read_points(&bytes) {
        assert_eq!(wkb::read_points(&wkb::points(&points)), Ok(points));
    }
    if let Ok(polygons) = wkb::read_polygons(&bytes, &()) {
        let stored = wkb::polygons(&polygons);
        assert_eq!(wkb::read_polygons(&stored, &()).map(|again| wkb::polygons(&again)), Ok(stored));
    }
}

impl Drawing {
    fn geometry(&mut self, shape: u32, depth: usize, dice: &mut Dice) {
        self.types.push(shape);
        self.bytes.push(1);
        self.count(shape as usize + 1000 * usize::from(self.has_z) + 2000 * usize::from(self.has_m));
        let members: &[u32] = match shape {
            POINT | LINE | ARCS | POLYGON | TRIANGLE => return self.piece(shape, dice),
            4..=6 => &[shape - 3],
            COLLECTION if depth < 4 => &ALL,
            9 => &[LINE, ARCS],
            10 | 11 => &[LINE, ARCS, 9],
            12 => &[POLYGON, 10],
            16 => &[TRIANGLE],
            _ => &[POLYGON],
        };
        let count = dice.count(0..=3);
        self.count(count);
        (0..count).for_each(|_| self.geometry(dice.pick(members), depth + 1, dice));
    }

    fn piece(&mut self, shape: u32, dice: &mut Dice) {
        let is_empty = dice.one_in(6);
        let mut paths = match shape {
            _ if is_empty => Vec::new(),
            POINT => vec![vec![self.point(dice)]],
            LINE => vec![dice.list(2..=4, |dice| self.point(dice))],
            POLYGON => dice.list(1..=2, |dice| dice.list(3..=5, |dice| self.point(dice))),
            _ => vec![dice.list(3..=3, |dice| self.point(dice))],
        };
        let has_rings = matches!(shape, POLYGON | TRIANGLE);
        if has_rings {
            paths.iter_mut().for_each(|ring| ring.push(ring[0]));
        }
        match shape {
            POINT if is_empty => self.coordinates([f64::NAN; 3]),
            _ if is_empty || has_rings => self.count(paths.len()),
            _ => {}
        }
        for path in &paths {
            if shape != POINT {
                self.count(path.len());
            }
            path.iter().for_each(|&point| self.coordinates(point));
        }
        // A point that is all NaN is an empty one.
        let axes = 2 + usize::from(self.has_z);
        if !is_empty && (shape != POINT || !paths[0][0][..axes].iter().all(|length| length.is_nan())) {
            self.pieces.push((shape, paths));
        }
    }

    fn point(&self, dice: &mut Dice) -> [f64; 3] {
        let [x, y, z] = [(); 3].map(|()| match dice.count(0..=63) {
            63 => dice.any(),
            62 => dice.pick(&[f64::NAN, f64::INFINITY, f64::MAX, COORDINATE_LIMIT, -1.000_000_1e8, 4e-5]),
            small => small as f64 / 4.0,
        });
        [x, y, if self.has_z { z } else { 0.0 }]
    }

    fn count(&mut self, count: usize) {
        self.bytes.extend((count as u32).to_le_bytes());
    }

    fn coordinates(&mut self, [x, y, z]: [f64; 3]) {
        let numbers = [Some(x), Some(y), self.has_z.then_some(z), self.has_m.then_some(7.0)];
        self.bytes.extend(numbers.into_iter().flatten().flat_map(f64::to_le_bytes));
    }

    fn points(&self) -> impl Iterator<Item = [f64; 3]> {
        self.pieces.iter().flat_map(|piece| piece.1.concat())
    }

    /// Whether it has pieces of these types alone, with no coordinate past `limit`.
    fn is_made_of(&self, types: &[u32], limit: f64) -> bool {
        !self.pieces.is_empty()
            && self.pieces.iter().all(|piece| types.contains(&piece.0))
            && self.points().flatten().all(|length| length.abs() <= limit)
    }

    fn has_only(&self, types: &[u32]) -> bool {
        self.types.iter().all(|shape| types.contains(shape))
    }
}

fn check_faces(drawing: &Drawing) {
    let is_good = drawing.has_z && drawing.is_made_of(&[POLYGON, TRIANGLE], f64::MAX);
    let faces = Vec::from_iter(drawing.pieces.iter().map(|piece| piece.1.clone()));
    match wkb::read_faces(&drawing.bytes, &()) {
        Ok(found) => assert!(is_good && found == faces, "{found:?} for {:?}", drawing.pieces),
        Err(cause) => assert!(!is_good || drawing.types.iter().any(|it| matches!(it, 9 | 10)), "{cause}"),
    }
}

fn check_paths(drawing: &Drawing) {
    let expected = Vec::from_iter(drawing.points().map(Point3::nearest));
    for (holds, shape) in [(Holds::Points, POINT), (Holds::Lines, LINE)] {
        let is_good = drawing.is_made_of(&[shape], COORDINATE_LIMIT) && (drawing.has_z || shape == LINE);
        match wkb::read_paths(&drawing.bytes, holds) {
            Ok((paths, has_z)) => assert!(
                is_good && paths.concat() == expected && has_z == drawing.has_z,
                "{paths:?} for {:?}",
                drawing.pieces
            ),
            Err(cause) => assert!(!is_good || !drawing.has_only(&[shape, shape + 3, COLLECTION]), "{cause}"),
        }
    }
    if let Ok(points) = wkb::read_points(&drawing.bytes) {
        assert!(drawing.types[0] == MULTI_POINT && points == expected, "{points:?} for {:?}", drawing.types);
        assert!(drawing.has_z || points.is_empty(), "{points:?} have no Z");
    }
}

fn check_plan(drawing: &Drawing) {
    let expected = Vec::from_iter(drawing.points().map(|[x, y, _]| [x, y]));
    match wkb::read::<Geometry>(&drawing.bytes) {
        // `geo` closes a ring that starts at NaN once more.
        Some(_) if expected.iter().flatten().any(|length| length.is_nan()) => {}
        Some(found) => assert_eq!(Vec::from_iter(found.coords_iter().map(<[f64; 2]>::from)), expected),
        None => assert!(!drawing.has_only(&[LINE, POLYGON, 5, 6]), "{:?} is refused", drawing.types),
    }
}

fn check_extent(drawing: &Drawing) {
    let extent = Extent::of(&drawing.bytes, Some(0.0005), &()).expect("it is sound");
    let count = |types: &[u32]| drawing.types.iter().filter(|shape| types.contains(shape)).count() as u64;
    let empty_points =
        count(&[POINT]) - drawing.pieces.iter().filter(|piece| piece.0 == POINT).count() as u64;
    let given = drawing.points().count() as u64 + empty_points;
    assert!(extent.vertices == given || extent.vertices > given && count(&[ARCS]) > 0);
    assert_eq!(extent.faces, count(&[POLYGON, 10, TRIANGLE]));
}
