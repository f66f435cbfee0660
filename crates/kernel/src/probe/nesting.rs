//! Solids that lie inside others.

use super::inside::{place_inside, winds_around};
use crate::base::grid::Point3;
use crate::job::Watcher;
use crate::space::{Box3, BoxIndex, Polygon3};
use crate::tin::GivenFace;

/// The steps across the box of all solids. Stretching changes no nesting, so the coordinates may be in any unit.
const STEPS: f64 = 1e6;

/// For each solid, whether it is within the box of another and shares space with that. One in a cavity shares none.
/// The faces of a solid all look outward, or all inward.
pub fn nested(solids: &[Vec<GivenFace>], watcher: &dyn Watcher) -> Vec<bool> {
    let points = || solids.iter().flatten().flatten().flatten();
    let low = [0, 1, 2].map(|i| points().map(|point| point[i]).fold(f64::INFINITY, f64::min));
    let high = [0, 1, 2].map(|i| points().map(|point| point[i]).fold(f64::NEG_INFINITY, f64::max));
    let on_grid = |point: &[f64; 3]| {
        let steps = |i: usize| ((point[i] - low[i]) / (high[i] - low[i]) * STEPS).round() as i64;
        Point3 { x: steps(0), y: steps(1), z: steps(2) }
    };
    let polygon = |face: &GivenFace| {
        watcher.check_cancel();
        Polygon3 { rings: face.iter().map(|ring| ring.iter().map(on_grid).collect()).collect() }
    };
    let solids = Vec::from_iter(solids.iter().map(|faces| outward(faces.iter().map(polygon).collect())));
    let boxes =
        Vec::from_iter(solids.iter().map(|faces| Box3::around(faces.iter().flat_map(Polygon3::corners))));
    let index = BoxIndex::new(boxes.iter().copied());
    let is_nested = |i: usize| {
        watcher.check_cancel();
        let hosts = index.chosen(boxes[i], |j| j != i && boxes[j].union(boxes[i]) == boxes[j]);
        let mut hosts = hosts.iter().inspect(|_| watcher.check_cancel()).peekable();
        hosts.peek().is_some()
            && place_inside(&solids[i])
                .is_some_and(|place| hosts.any(|&j| winds_around(&solids[j], [place; 3])))
    };
    (0..solids.len()).map(is_nested).collect()
}

fn outward(faces: Vec<Polygon3>) -> Vec<Polygon3> {
    let volume: i128 = faces.iter().flat_map(Polygon3::fan).map(|triangle| triangle.prism()).sum();
    if volume < 0 { faces.iter().map(Polygon3::turned).collect() } else { faces }
}
