//! A loss of space is found just where a count of voxels finds one.

use crate::scene::{block, job, model, placed, seeds, unit};
use eabnof_kernel::{Polygon3, loses_space};
use std::collections::BTreeSet;

fn voxels(boxes: &[[i32; 6]]) -> BTreeSet<[i32; 3]> {
    let of = |&[x0, y0, z0, x1, y1, z1]: &[i32; 6]| {
        (x0..x1).flat_map(move |x| (y0..y1).flat_map(move |y| (z0..z1).map(move |z| [x, y, z])))
    };
    boxes.iter().flat_map(of).collect()
}

fn skin(boxes: &[[i32; 6]], angle: f64) -> Vec<Polygon3> {
    let model = model(&placed(&Vec::from_iter(boxes.iter().map(|&it| block(unit(0), it))), angle));
    model.units[&unit(0)].boundary.iter().map(|&side| model.complex.outward(side)).collect()
}

#[test]
fn turned_blocks() {
    let mut outcomes = BTreeSet::new();
    for (_, mut rng) in seeds(200) {
        let mut random = || {
            let [x, y, z] = [(); 3].map(|()| rng.i32(0..4));
            [x, y, z, x + rng.i32(1..5), y + rng.i32(1..5), z + rng.i32(1..5)]
        };
        let old = [random(), random(), random()];
        let new = [old[0], old[1], random(), random()];
        let angle = rng.f64() * 6.0;
        let is_lost = !voxels(&old).is_subset(&voxels(&new));
        assert_eq!(loses_space(&skin(&old, angle), &skin(&new, angle), job()), is_lost, "{old:?} {new:?}");
        outcomes.insert(is_lost);
    }
    assert_eq!(outcomes.len(), 2);
}
