//! Bodies among footprints: the volumes that they reshape, and what must not affect them.

use crate::faces::*;
use crate::scene::*;
use crate::voxels::Voxels;
use eabnof_kernel::{BodyGroup, Footprint, Id, Interval, Model, Point3, Unit, UnitPart, distinct};
use fastrand::Rng;

type Boxes = Vec<(Unit, [i32; 6])>;

const TUNNEL: Unit = Unit { level: 0, rank: 0 };

/// The bodies come first. All is turned about the vertical, moved to UTM coordinates and rounded.
fn mixed(bodies: &[(Unit, [i32; 6])], footprints: &[Footprint], angle: f64) -> Model {
    let solid =
        |&(unit, corners): &(Unit, [i32; 6])| body(unit, &tilted(&cuboid(corners), [0.0, 0.0, angle]));
    let model = model_of(&Vec::from_iter(bodies.iter().map(solid).chain(parts(&placed(footprints, angle)))));
    assert_eq!(model.refused, []);
    model
}

/// Returns the number of shells of each volume, in order of size.
#[track_caller]
fn shells(bodies: &[(Unit, [i32; 6])], blocks: &[(Unit, [i32; 6])], angle: f64) -> Vec<usize> {
    let footprints = |boxes: &[_]| Vec::from_iter(boxes.iter().map(|&(unit, corners)| block(unit, corners)));
    let all = [bodies, blocks].concat();
    let found = mixed(bodies, &footprints(blocks), angle);
    Voxels::new(&all).assert_agrees(&found, true);

    let volumes = |Model { complex, .. }: Model| {
        let size = |shell: &Vec<_>| complex.enclosed(shell).round() as i64;
        let sizes = complex.volumes.iter().map(|it| (it.shells.iter().map(size).collect(), it.units.clone()));
        let mut sizes: Vec<(Vec<i64>, Vec<Unit>)> = sizes.collect();
        sizes.iter_mut().for_each(|(shells, _)| shells[1..].sort_unstable());
        sizes.sort_unstable();
        sizes
    };
    let found = volumes(found);
    assert_eq!(found, volumes(model(&footprints(&all))));
    found.iter().map(|(shells, _)| shells.len()).collect()
}

#[test]
fn a_body_splits_and_joins_volumes_and_makes_and_opens_cavities() {
    let hall = (unit(5), [0, 0, 0, 9, 5, 5]);
    let cells = [(unit(1), [1, 1, 1, 2, 2, 2]), (unit(1), [7, 1, 1, 8, 2, 2])];
    for (seed, mut rng) in seeds(8) {
        let angle = if seed == 0 { 0.0 } else { any_angles(&mut rng)[2] };
        let with = |body, blocks: &[_]| shells(&[body], blocks, angle);
        assert_eq!(with((unit(0), [3, 2, 2, 4, 3, 3]), &[hall]), [1, 2], "a cavity");
        assert_eq!(with((unit(5), [3, 2, 2, 4, 3, 3]), &[hall]), [1], "no trace");
        assert_eq!(with((unit(0), [1, 1, 2, 2, 2, 7]), &[hall, cells[0]]), [1, 1, 1], "an opened cavity");
        assert_eq!(with((unit(1), [2, 1, 1, 7, 2, 2]), &[hall, cells[0], cells[1]]), [1, 2], "a bridge");
        let screen = (unit(0), [3, -1, -1, 4, 6, 6]);
        assert_eq!(with(screen, &[hall, cells[0], cells[1]]), [1, 1, 1, 2, 2], "a cavity in each half");
    }
}

/// Rods and plates through a crowd of small blocks in one large one.
#[test]
fn rods_and_plates_leave_the_volumes_that_footprints_would() {
    for (_, mut rng) in seeds(60) {
        let mut random_box = |long_share: f64| {
            let spans = [(); 3].map(|()| match (rng.f64() < long_share, rng.i32(0..7)) {
                (true, _) => [-rng.i32(0..2), 7 + rng.i32(0..2)],
                (false, low) => [low, low + rng.i32(1..3)],
            });
            let unit = *rng.choice(&[unit(0), unit(1), unit(3), Unit { level: 1, rank: 4 }]).unwrap();
            (unit, [0, 1, 2, 3, 4, 5].map(|i| spans[i % 3][i / 3]))
        };
        let bodies: Boxes = (0..2).map(|_| random_box(0.45)).collect();
        let mut blocks: Boxes = (0..12).map(|_| random_box(0.1)).collect();
        blocks.push((unit(3), [0, 0, 0, 7, 7, 7]));
        let angle = if rng.bool() { 0.0 } else { any_angles(&mut rng)[2] };
        shells(&bodies, &blocks, angle);
    }
}

/// Four rows of four parcels, each with a house in one corner, over a sloping tunnel under the first two rows.
struct Town {
    parcels: Vec<Footprint>,
    houses: Vec<Footprint>,
    tunnel: UnitPart,
    angle: f64,
}

impl Town {
    fn new(rng: &mut Rng) -> Town {
        let corners = (0..16).map(|i| (f64::from(i % 4 * 10), f64::from(i / 4 * 10)));
        let parcel = |((x, y), rank)| Footprint {
            intervals: vec![Interval::UNBOUNDED],
            ..block(unit(rank), [x, y, 0.0, x + 10.0, y + 10.0, 1.0])
        };
        let house = |((x, y), rank)| {
            let [width, depth, height] = [(); 3].map(|()| f64::from(rng.i32(3..=10)));
            block(Unit { level: 1, rank }, [x, y, 0.0, x + width, y + depth, height])
        };
        let houses = corners.clone().zip(100..).map(house).collect();
        let [start, drift, slope] = [(); 3].map(|()| rng.f64());
        let tunnel = mapped(&cuboid([-5, 0, -12, 45, 3, -9]), |[x, y, z]| {
            [x, y + 3.0 + 5.0 * start + 0.1 * drift * x, z - 0.2 * slope * x]
        });
        let angle = any_angles(rng)[2];
        let tunnel = body(TUNNEL, &tilted(&tunnel, [0.0, 0.0, angle]));
        Town { parcels: corners.zip(1..).map(parcel).collect(), houses, tunnel, angle }
    }

    fn model(&self) -> Model {
        let mut parts = parts(&placed(&[&self.parcels[..], &self.houses].concat(), self.angle));
        parts.push(self.tunnel.clone());
        let model = model_of(&parts);
        assert_eq!((model.refused.len(), model.body_groups.len()), (0, 1));
        model
    }

    /// The tunnel's digest, the extruded faces that it met, and its own faces.
    fn tunnel(&self) -> (u64, impl PartialEq + std::fmt::Debug + use<>) {
        let mut model = self.model();
        let BodyGroup { digest, faces, .. } = model.body_groups.remove(0);
        let own = distinct(model.units[&TUNNEL].boundary.iter().map(|&side| model.complex.outward(side)));
        (digest, (faces, own))
    }
}

#[test]
fn footprints_far_in_plan_or_in_height_do_not_affect_a_body() {
    for (_, mut rng) in seeds(20) {
        let mut town = Town::new(&mut rng);
        let before = town.tunnel();
        town.parcels.truncate(12 + rng.usize(0..4));
        assert_eq!(town.tunnel(), before, "far parcels are gone");
        for house in &mut town.houses {
            house.intervals = vec![Interval::from_lengths(-rng.f64() * 7.0, 1.0 + rng.f64() * 20.0)];
        }
        assert_eq!(town.tunnel(), before, "the houses have other heights");
        town.houses.retain(|_| rng.bool());
        assert_eq!(town.tunnel(), before, "some houses are gone");

        town.parcels[0].unit.rank = 50;
        let renamed = town.tunnel().0;
        assert_ne!(renamed, before.0, "a parcel over it is another");
        town.houses.push(block(Unit { level: 1, rank: 200 }, [2, 2, -30, 4, 18, -1]));
        assert_ne!(town.tunnel().0, renamed, "a cellar reaches it");
    }
}

#[test]
fn the_cut_above_and_below_a_body_leaves_no_node() {
    for (_, mut rng) in seeds(20) {
        let town = Town::new(&mut rng);
        let model = town.model();
        let corners = model.units[&TUNNEL].boundary.iter().map(|&side| model.complex.outward(side));
        let own = distinct(corners.flat_map(|face| face.rings.concat()));
        let is_underground = |node: &&Point3| node.is_finite() && node.z < 0;
        assert_eq!(Vec::from_iter(model.complex.nodes.iter().filter(is_underground).copied()), own);
        assert!(model.units.iter().all(|(&unit, shape)| shape.is_shadow == (unit == TUNNEL)));
    }
}

#[test]
fn the_digest_of_a_free_body_tells_the_units_around_it() {
    let digest = |rank, width| {
        let model =
            mixed(&[(unit(0), [2, 2, 2, 3, 3, 3])], &[block(unit(rank), [0, 0, 0, width, 5, 5])], 0.3);
        assert_eq!(model.body_groups[0].faces.len(), 0);
        model.body_groups[0].digest
    };
    assert_eq!(digest(1, 5), digest(1, 9));
    assert_ne!(digest(1, 5), digest(2, 5));
}

#[test]
fn each_body_is_in_one_group_and_a_shared_volume_links_none() {
    let model = model_of(&[
        body(unit(0), &cuboid([1, 1, 1, 2, 2, 2])),
        body(unit(1), &cuboid([5, 1, 1, 6, 2, 2])),
        body(unit(2), &cuboid([6, 1, 1, 7, 2, 2])),
        body(unit(3), &cuboid([3, 3, 3, 4, 4, 4])[1..]),
        body(unit(4), &cuboid([3.0, 3.0, 1.0, 4.0, 4.0, 1.0005])),
        UnitPart::Footprint(block(unit(5), [0, 0, 0, 9, 9, 9])),
    ]);
    let members = |group: &BodyGroup| Vec::from_iter(group.bodies.iter().map(|part| part.index()));
    assert_eq!(
        Vec::from_iter(model.body_groups.iter().map(members)),
        [vec![0], vec![1, 2], vec![3], vec![4]]
    );
}
