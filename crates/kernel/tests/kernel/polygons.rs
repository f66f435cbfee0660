//! Random polygons whose corners and sides nearly coincide, against `geo`.

use crate::scene::*;
use eabnof_kernel::{Division, Extent, Footprint, Id, Interval, Model, Point, Point3, Sizes, Unit};
use fastrand::Rng;
use geo::{
    Area, BooleanOps, Coord, Euclidean, Length, LineString, MultiPolygon, Polygon, Translate, Validation,
};

/// Corners come from a coarse lattice and from earlier sides, and are then shaken by about the tolerance.
fn random_scene(rng: &mut Rng) -> Vec<Footprint> {
    let shake = TOLERANCE * [0.1, 0.5, 1.0, 2.0, 4.0][rng.usize(0..5)];
    let size = [0.02, 1.0, 1.0, 30.0][rng.usize(0..4)];
    let mut rings: Vec<Vec<Coord>> = Vec::new();
    let mut scene = Vec::new();
    let count = rng.usize(2..12);
    while scene.len() < count {
        let corner = |rng: &mut Rng| match rng.choice(&rings).filter(|_| rng.bool()) {
            Some(ring) => {
                let i = rng.usize(0..ring.len());
                ring[i] + (ring[(i + 1) % ring.len()] - ring[i]) * rng.f64()
            }
            None => Coord { x: f64::from(rng.u8(0..4)), y: f64::from(rng.u8(0..4)) } * size,
        };
        let ring = match rng.choice(&rings).filter(|_| rng.u8(0..3) == 0) {
            Some(ring) => ring.clone(),
            None => (0..rng.usize(3..7)).map(|_| corner(rng)).collect(),
        };
        let mut jitter = || (2.0 * rng.f64() - 1.0) * shake;
        let polygon =
            Polygon::new(ring.iter().map(|&c| c + Coord { x: jitter(), y: jitter() }).collect(), vec![]);
        let shakes = [jitter(), jitter()];
        if polygon.is_valid() && polygon.unsigned_area() > 0.0 {
            let (level, bottom) = (rng.u32(0..2), f64::from(rng.u8(0..4)));
            let span =
                Interval::from_lengths(bottom + shakes[0], bottom + f64::from(rng.u8(1..3)) + shakes[1]);
            let unit = Unit { level, rank: 4 * level + rng.u32(0..4) };
            scene.push(Footprint { unit, shape: polygon.into(), intervals: vec![span] });
            rings.push(ring);
        }
    }
    scene
}

/// The volume of a unit by `geo`, slab by slab; and the area of all that can move its boundary.
fn volume_and_skin(scene: &[Footprint], unit: Unit) -> (f64, f64) {
    let bearing = Vec::from_iter(scene.iter().filter(|f| f.unit.level == unit.level && f.unit <= unit));
    let mut heights = Vec::from_iter(bearing.iter().flat_map(|f| f.intervals[0].lengths()));
    heights.sort_by(f64::total_cmp);
    let slab = |pair: &[f64]| {
        let spans = |f: &&&Footprint| {
            f.intervals[0].lengths()[0] <= pair[0] && pair[1] <= f.intervals[0].lengths()[1]
        };
        let union = |own: bool| {
            let shapes = bearing.iter().filter(spans).filter(|f| (f.unit == unit) == own);
            shapes.fold(MultiPolygon::empty(), |all, f| all.union(&f.shape))
        };
        union(true).difference(&union(false)).unsigned_area() * (pair[1] - pair[0])
    };
    let skin = |f: &&Footprint| {
        let [bottom, top] = f.intervals[0].lengths();
        Euclidean.length(f.shape.0[0].exterior()) * (top - bottom) + 2.0 * f.shape.unsigned_area()
    };
    (heights.windows(2).map(slab).sum(), bearing.iter().map(skin).sum())
}

fn polygon<P>(
    rings: impl IntoIterator<Item = impl IntoIterator<Item = P>>,
    flat: impl Fn(P) -> (f64, f64),
) -> Polygon {
    let mut rings = rings.into_iter().map(|ring| ring.into_iter().map(&flat).collect::<LineString>());
    Polygon::new(rings.next().unwrap(), rings.collect())
}

/// Every face is a valid polygon when seen square on, and so is every outline and footprint.
fn assert_valid_polygons(model: &Model) {
    let in_plan = |rings: &Vec<Vec<Point>>| polygon(rings, |p: &Point| (p.x as f64, p.y as f64));
    for shape in model.units.values() {
        assert_eq!(MultiPolygon::from_iter(shape.outline.iter().map(in_plan)).check_validation(), Ok(()));
    }
    for face in &model.footprints.faces {
        assert_eq!(in_plan(&face.geometry).check_validation(), Ok(()));
    }
    for face in model.complex.faces.ids() {
        let corners = Vec::from_iter(model.complex.corners(face).flatten());
        let is_valid = |view: &dyn Fn(Point3) -> (i64, i64)| {
            polygon(model.complex.corners(face), |c| (view(c).0 as f64, view(c).1 as f64)).is_valid()
        };
        let mut pairs = corners.iter().flat_map(|a| corners.iter().map(move |b| (a, b)));
        let valid = match corners.iter().all(|c| c.z == corners[0].z) {
            true => is_valid(&|c| (c.x, c.y)),
            false => pairs
                .any(|(a, b)| is_valid(&|c| ((c.x - a.x) * (b.x - a.x) + (c.y - a.y) * (b.y - a.y), c.z))),
        };
        assert!(valid, "{corners:?}");
    }
}

#[test]
fn near_coincident_polygons_give_a_sound_complex_with_the_volumes_of_geo() {
    for (_, mut rng) in seeds(400) {
        let scene = random_scene(&mut rng);
        let model = model(&if rng.bool() { placed(&scene, rng.f64()) } else { scene.clone() });
        assert_valid_polygons(&model);
        for footprint in &scene {
            let (expected, skin) = volume_and_skin(&scene, footprint.unit);
            let found = volume(&model, footprint.unit);
            assert!((found - expected).abs() <= 2.0 * TOLERANCE * skin, "{found} for {expected}");
        }
    }
}

/// Each face by its corners and the units on its sides, with the other things that a model lists.
fn fingerprint(models: &[Model]) -> Vec<String> {
    let mut lines = Vec::new();
    for Model { complex, footprints, units, contacts, .. } in models {
        lines.extend(complex.faces.entries().map(|(id, face)| {
            let rings = Vec::from_iter(complex.corners(id).map(Vec::from_iter));
            format!("{rings:?} {:?} {:?}", complex.units(face.front), complex.units(face.back))
        }));
        lines.extend(footprints.faces.iter().map(|face| {
            let storeys = Vec::from_iter(face.storeys.iter().map(|&id| &footprints.storeys[id]));
            format!("{:?} {storeys:?}", face.geometry)
        }));
        lines.extend(units.iter().map(|(unit, shape)| format!("{unit:?} {:?}", shape.outline)));
        lines.extend(contacts.iter().map(|contact| format!("{contact:?}")));
    }
    lines.sort();
    lines
}

#[test]
fn neither_the_order_nor_the_batches_change_the_result() {
    for (_, mut rng) in seeds(150) {
        let mut scene = random_scene(&mut rng);
        scene.extend(random_scene(&mut rng).into_iter().map(|f| Footprint {
            unit: Unit { rank: f.unit.rank + 8, ..f.unit },
            shape: f.shape.translate(0.0, 200.0),
            ..f
        }));
        let whole = fingerprint(&[model(&scene)]);
        rng.shuffle(&mut scene);
        let extents =
            parts(&scene).iter().map(|part| Extent::new(part, part.unit().rank.into(), job())).collect();
        let division = Division::new(extents, Sizes { usual: 1, most: usize::MAX }, job());
        assert!(division.areas().count() > 1);
        let apart = division.areas().map(|area| {
            model(&Vec::from_iter(
                division.window(area, job()).parts.iter().map(|part| scene[part.0.index()].clone()),
            ))
        });
        assert!(fingerprint(&Vec::from_iter(apart)) == whole);
    }
}
