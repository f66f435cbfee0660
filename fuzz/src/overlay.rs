//! Footprints, through the overlay and the extrusion.

use crate::model;
use crate::scene::Scene;
use eabnof_kernel::{Point, RESOLUTION, UnitPart};
use geo::{MultiPolygon, Polygon, Validation};

pub fn check(bytes: &[u8]) {
    let mut scene = Scene::new(bytes);
    let count = scene.dice.count(1..=10);
    let parts = Vec::from_iter((0..count).filter_map(|_| scene.footprint()).map(UnitPart::Footprint));
    // Twice the tolerance in plan, and again in height.
    let leeway = (2.0 * scene.tolerance() + 2.0 * RESOLUTION) * 2_f64.sqrt();
    let model = model::check(&parts, leeway, scene.job);
    for shape in model.units.values() {
        assert_eq!(
            MultiPolygon::from_iter(shape.outline.iter().map(|it| polygon(it))).check_validation(),
            Ok(())
        );
    }
    for face in &model.footprints.faces {
        assert_eq!(polygon(&face.geometry).check_validation(), Ok(()));
    }
}

fn polygon(rings: &[Vec<Point>]) -> Polygon {
    let ring = |ring: &Vec<Point>| ring.iter().map(|corner| (corner.x as f64, corner.y as f64)).collect();
    Polygon::new(ring(&rings[0]), rings[1..].iter().map(ring).collect())
}
