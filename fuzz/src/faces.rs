//! Loose faces, through the arrangement to solids. Some of them make closed bodies, and others lie anywhere.

use crate::bodies::leeway;
use crate::scene::{Scene, reversed};
use crate::skin::Skin;
use eabnof_kernel::{Polygon3, Reason, Solid, Solids, around, build_solids, distinct};
use std::collections::BTreeMap;

pub fn check(bytes: &[u8]) {
    let mut scene = Scene::new(bytes);
    let bodies = Vec::from_iter((0..scene.dice.count(0..=3)).map(|_| scene.body()));
    let loose = Vec::from_iter((0..scene.dice.count(0..=4)).map(|_| scene.face()));
    let faces = [bodies.concat(), loose].concat();
    crate::show(&(scene.tolerance(), &faces));
    let build = |faces: &[Polygon3]| build_solids(faces, &[], scene.job).expect("it is within the limits");
    let (found, other) = (build(&faces), build(&reversed(&faces)));
    let shapes =
        |it: &Solids| Vec::from_iter(it.solids.iter().map(|solid| (solid.faces.clone(), solid.shells)));
    assert!(shapes(&found) == shapes(&other), "the order changes the solids");
    let reasons = |it: &Solids| distinct(it.unused.iter().map(|unused| unused.reason));
    assert_eq!(reasons(&found), reasons(&other), "the order changes what is unused");
    found.solids.iter().for_each(|solid| check_solid(solid, leeway(&scene)));

    let lost = Vec::from_iter(
        found.unused.iter().filter(|it| it.reason == Reason::Unresolved).map(|it| &faces[it.given]),
    );
    let whole = bodies.iter().filter(|body| body.iter().all(|face| !lost.contains(&face)));
    let bodies = Vec::from_iter(whole.map(|body| Skin::of(body)));
    check_places(&bodies, &Skin::of(&faces), &found.solids, leeway(&scene));
}

fn check_solid(solid: &Solid, leeway: f64) {
    let mut sides =
        Vec::from_iter(solid.faces.iter().flat_map(|face| &face.rings).flat_map(|ring| around(ring)));
    let mut back = Vec::from_iter(sides.iter().map(|&(a, b)| (b, a)));
    sides.sort_unstable();
    back.sort_unstable();
    assert!(sides == back, "a solid is not closed");
    let skin = Skin::of(&solid.faces);
    assert!(solid.volume > 0.0, "a solid has the volume {}", solid.volume);
    assert!(
        (solid.volume - skin.volume()).abs() <= skin.slack(leeway / 4.0),
        "{} is not {}",
        solid.volume,
        skin.volume()
    );
}

/// Solids do not overlap, they fill each body, and none reaches both into a body and out of it.
fn check_places(bodies: &[Skin], given: &Skin, solids: &[Solid], leeway: f64) {
    let solids = Vec::from_iter(solids.iter().map(|solid| Skin::of(&solid.faces)));
    let mut bodies_of_solids = BTreeMap::new();
    for place in given.probes(2.0 * leeway).filter(|&place| given.distance(place) > leeway) {
        let windings =
            |skins: &[Skin]| skins.iter().map(|skin| skin.winding(place)).collect::<Option<Vec<i32>>>();
        let Some((in_bodies, in_solids)) = windings(bodies).zip(windings(&solids)) else { continue };
        let holders = Vec::from_iter((0..solids.len()).filter(|&i| in_solids[i] != 0));
        match holders[..] {
            [] => assert!(in_bodies.iter().all(|&winding| winding == 0), "no solid holds {place:?}"),
            [solid] => {
                assert_eq!(in_solids[solid], 1, "at {place:?}");
                assert_eq!(
                    *bodies_of_solids.entry(solid).or_insert(in_bodies.clone()),
                    in_bodies,
                    "at {place:?}"
                );
            }
            _ => panic!("solids overlap at {place:?}"),
        }
    }
}
