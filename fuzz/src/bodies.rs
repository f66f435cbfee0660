//! Bodies among each other and among footprints, through the arrangement of faces.

use crate::model;
use crate::scene::Scene;
use eabnof_kernel::{Body, RESOLUTION, UnitPart};

pub fn check(bytes: &[u8]) {
    let mut scene = Scene::new(bytes);
    let parts = (0..scene.dice.count(1..=4)).filter_map(|_| match scene.dice.one_in(3) {
        true => scene.footprint().map(UnitPart::Footprint),
        false => Some(UnitPart::Body(Body { unit: scene.unit(), faces: scene.body() })),
    });
    let parts = Vec::from_iter(parts);
    model::check(&parts, leeway(&scene), scene.job);
}

/// How far a face in space may move.
pub(crate) fn leeway(scene: &Scene) -> f64 {
    4.0 * (scene.tolerance() + RESOLUTION)
}
