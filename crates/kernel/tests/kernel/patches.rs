//! Patching the old topology gives the new one, exactly.

use crate::scene::{block, job, parts, placed, prism, seeds};
use eabnof_kernel::figure::{self, Piece, Revision};
use eabnof_kernel::patch::{Changes, Comparison, Fate, Locator, Patch, Versions};
use eabnof_kernel::{
    Body, Error, FaceSide, Footprint, Id, Interval, Model, Needs, PartId, Point3, Polygon3, Seeds, Storey,
    Unit, UnitPart, around, derive, derive_within,
};
use fastrand::Rng;
use geo::MapCoords;
use std::collections::{BTreeMap, BTreeSet};

type Rows<T> = BTreeMap<Polygon3, T>;

/// A topology as a database would hold it. Shells and volumes are known by their positions.
#[derive(Clone, Default)]
struct Store {
    nodes: Rows<()>,
    edges: Rows<()>,
    faces: Rows<[Option<usize>; 2]>,
    overlay: [Rows<Vec<Storey>>; 3],
    shells: Vec<usize>,
    volumes: Vec<(Vec<Unit>, BTreeSet<Piece>)>,
    /// The skin and the outline.
    units: BTreeMap<Unit, [BTreeSet<Piece>; 2]>,
}

fn ring(points: Vec<Point3>) -> Polygon3 {
    Polygon3 { rings: vec![points] }
}

fn skin(model: &Model, sides: &[FaceSide]) -> Vec<Polygon3> {
    sides.iter().map(|&side| model.complex.outward(side)).collect()
}

fn outline(model: &Model, unit: Unit) -> Vec<Polygon3> {
    model.units.get(&unit).iter().flat_map(|it| &it.outline).map(|it| Polygon3::horizontal(it, 0)).collect()
}

fn pieces(polygons: &[Polygon3]) -> BTreeSet<Piece> {
    polygons.iter().flat_map(Piece::of).collect()
}

impl Store {
    fn of(model: &Model) -> Store {
        let (complex, plan) = (&model.complex, &model.footprints);
        let mut store = Store {
            nodes: complex.nodes.iter().map(|&node| (ring(vec![node]), ())).collect(),
            edges: complex
                .edges
                .iter()
                .map(|it| (ring(vec![complex.nodes[it.start], complex.nodes[it.end]]), ()))
                .collect(),
            ..Store::default()
        };
        for volume in complex.volumes.iter() {
            for shell in &volume.shells {
                for side in shell {
                    let shape = complex.outward(FaceSide { outward: true, ..*side });
                    store.faces.entry(shape).or_default()[usize::from(side.outward)] =
                        Some(store.shells.len());
                }
                store.shells.push(store.volumes.len());
            }
            store.volumes.push((volume.units.clone(), pieces(&skin(model, &volume.shells.concat()))));
        }
        let row = |rings: Vec<Vec<_>>, storeys: &[_]| {
            (Polygon3::horizontal(&rings, 0), storeys.iter().map(|&id| plan.storeys[id].clone()).collect())
        };
        store.overlay = [
            plan.points.iter().map(|it| row(vec![vec![it.geometry]], &it.storeys)).collect(),
            plan.edges.iter().map(|it| row(vec![it.geometry.to_vec()], &it.storeys)).collect(),
            plan.faces.iter().map(|it| row(it.geometry.clone(), &it.storeys)).collect(),
        ];
        for (&unit, shape) in &model.units {
            store.units.insert(unit, [pieces(&skin(model, &shape.boundary)), pieces(&outline(model, unit))]);
        }
        store
    }

    /// `None` if the patch does not fit.
    fn patched(&self, patch: &Patch, whole: &BTreeSet<Unit>, new: &Model) -> Option<Store> {
        let mut store = self.clone();
        let (mut shells, mut volumes) = (BTreeMap::new(), BTreeMap::new());
        for old in &patch.faces.old {
            for (shell, stored) in old.facts.shells.iter().zip(self.faces[&find(&self.faces, &old.locator)?])
            {
                (shell.is_some() == stored.is_some()).then_some(())?;
                if let Some((shell, stored)) = shell.zip(stored) {
                    shells.insert(shell, stored);
                    volumes.insert(patch.shells[&shell].volume, self.shells[stored]);
                }
            }
        }
        let mut skins = BTreeMap::<usize, Revision>::new();
        for (number, volume) in &patch.volumes {
            if !volume.exists[0] {
                volumes.insert(*number, store.volumes.len());
                store.volumes.push((volume.units.clone(), BTreeSet::new()));
            }
            skins.entry(volumes[number]).or_default().extend(&volume.skin);
        }
        skins.iter().all(|(&volume, skin)| skin.apply(&mut store.volumes[volume].1)).then_some(())?;
        for (number, shell) in patch.shells.iter().filter(|(_, shell)| !shell.exists[0]) {
            shells.insert(*number, store.shells.len());
            store.shells.push(volumes[&shell.volume]);
        }
        apply(&mut store.nodes, &patch.nodes, |_| ())?;
        apply(&mut store.edges, &patch.edges, |_| ())?;
        apply(&mut store.faces, &patch.faces, |sides| sides.shells.map(|shell| Some(shells[&shell?])))?;
        for (rows, changes) in store.overlay.iter_mut().zip(&patch.overlay) {
            changes
                .old
                .iter()
                .all(|old| find(rows, &old.locator).is_some_and(|it| rows[&it] == old.facts))
                .then_some(())?;
            apply(rows, changes, Vec::clone)?;
        }
        for (&unit, change) in &patch.units {
            let [skin, plan] = store.units.entry(unit).or_default();
            change.skin.apply(skin).then_some(())?;
            match whole.contains(&unit) {
                true => *plan = pieces(&outline(new, unit)),
                false => change.outline.apply(plan).then_some(())?,
            }
        }
        Some(store)
    }

    /// With each shell named by the units of its volume and by its least face, and the figures put together.
    #[track_caller]
    fn assert_is(&self, model: &Model) {
        let due = Store::of(model);
        assert!(self.nodes == due.nodes && self.edges == due.edges, "nodes or edges differ");
        assert!(self.overlay == due.overlay, "the overlay differs");
        let named = |store: &Store| {
            let mut names = BTreeMap::new();
            let faces = store.faces.iter().enumerate().map(|(i, (shape, shells))| {
                let name = |shell: usize| {
                    (*names.entry(shell).or_insert(i), store.volumes[store.shells[shell]].0.clone())
                };
                let mut name = name;
                (shape.clone(), shells.map(|shell| shell.map(&mut name)))
            });
            Vec::from_iter(faces)
        };
        assert!(named(self) == named(&due), "faces or shells differ");

        let assembled = |pieces: &BTreeSet<Piece>| figure::polygons(pieces.iter().cloned()).unwrap();
        let volumes = self.volumes.iter().filter(|it| !it.1.is_empty());
        let volumes =
            BTreeSet::from_iter(volumes.map(|it| (it.0.clone(), figure::by_shell(assembled(&it.1)))));
        let due = model.complex.volumes.iter().map(|it| (it.units.clone(), skin(model, &it.shells.concat())));
        assert!(volumes == due.collect(), "volumes differ");
        for (&unit, [faces, plan]) in &self.units {
            let shape = model.units.get(&unit).cloned().unwrap_or_default();
            assert!(assembled(faces) == skin(model, &shape.boundary), "the skin of {unit:?} differs");
            assert!(assembled(plan) == outline(model, unit), "the outline of {unit:?} differs");
            assert_eq!(figure::area(plan), shape.area());
            assert!(
                model.complex.size(&shape.boundary).volume().is_none_or(|it| it == figure::volume(faces))
            );
        }
    }
}

fn find<T>(rows: &Rows<T>, locator: &Locator) -> Option<Polygon3> {
    match locator {
        Locator::Whole(shape) => rows.contains_key(shape).then(|| shape.clone()),
        Locator::Along([a, b]) => {
            let takes =
                |shape: &&Polygon3| shape.rings.iter().flat_map(|it| around(it)).any(|step| step == (*a, *b));
            rows.keys().filter(|shape| shape.is_horizontal()).find(takes).cloned()
        }
    }
}

fn apply<T, S>(rows: &mut Rows<S>, changes: &Changes<T>, stored: impl Fn(&T) -> S) -> Option<()> {
    let mut revisions = BTreeMap::<Polygon3, Revision>::new();
    for old in &changes.old {
        let shape = find(rows, &old.locator)?;
        match &old.fate {
            Fate::Kept => {}
            Fate::Removed => _ = rows.remove(&shape),
            Fate::Changed(facts) => _ = rows.insert(shape, stored(facts)),
            Fate::Patched(revision) => revisions.entry(shape).or_default().extend(revision),
        }
    }
    for (shape, revision) in revisions {
        let mut pieces = pieces(std::slice::from_ref(&shape));
        revision.apply(&mut pieces).then_some(())?;
        let facts = rows.remove(&shape)?;
        rows.insert(figure::face(pieces)?.0, facts);
    }
    changes.new.iter().all(|(shape, facts)| rows.insert(shape.clone(), stored(facts)).is_none()).then_some(())
}

/// Changes one part, and checks the patch. Returns the share of the faces that the last window had.
fn change(scene: &mut Vec<UnitPart>, before: &mut Model, position: usize, new: Option<UnitPart>) -> f64 {
    let mut versions: Vec<Versions> = scene.iter().map(|part| [Some(part); 2]).collect();
    let old = scene.get(position);
    let mut seeds = Seeds::default();
    match old.zip(new.as_ref()).filter(|(old, new)| old.unit() == new.unit()) {
        Some((old, new)) => {
            seeds.replace(old, new);
            versions[position][1] = Some(new);
        }
        None => {
            old.iter().copied().chain(&new).for_each(|part| seeds.add(part));
            versions.get_mut(position).into_iter().for_each(|it| it[1] = None);
            versions.splice(position..position, new.iter().map(|new| [None, Some(new)]));
        }
    }
    let lists = [0, 1].map(|age| Vec::from_iter(versions.iter().filter_map(|it| it[age])));
    let after = derive(&lists[1], job()).unwrap();
    let store = Store::of(before);
    let mut window = seeds.window(job());
    window.grow(seeds.needs(&lists.concat(), &window, job()));
    let mut tries = 0;
    let share = loop {
        tries += 1;
        assert!(tries < 30, "no window will do");
        let needs = match lists.each_ref().map(|parts| derive_within(parts, &window, job())) {
            [Ok(old), Ok(new)] => {
                let mut comparison = Comparison::new(&versions, [&old, &new], &window, job());
                let of = |unit: Unit| {
                    Vec::from_iter(lists.iter().flatten().copied().filter(|it| it.unit() == unit))
                };
                let is_whole = |unit: &Unit| {
                    comparison.patch.units[unit].must_be_whole
                        || before.units.get(unit).is_some_and(|it| it.is_shadow)
                };
                let whole = BTreeSet::from_iter(comparison.patch.units.keys().copied().filter(is_whole));
                whole.iter().for_each(|&unit| comparison.require_unit(unit, of(unit)));
                for (units, _) in comparison.patch.pairs.clone().into_iter().filter(|pair| pair.1) {
                    comparison.require_pair(units, [&of(units[0]), &of(units[1])]);
                }
                let mut doubts = Vec::new();
                for id in (0..lists[0].len()).map(PartId::new) {
                    if old.is_present(id) && old.heights[id] != before.heights[id] {
                        doubts.push(lists[0][id.index()].bounds());
                    }
                }
                match comparison.needs() {
                    Some(needs) => needs,
                    None if !doubts.is_empty() => Needs { doubts, ..Needs::default() },
                    None => match store.patched(&comparison.patch, &whole, &new).filter(|_| {
                        comparison.patch.old_contacts.iter().all(|it| before.contacts.contains(it))
                    }) {
                        Some(patched) => {
                            patched.assert_is(&after);
                            assert_pairs(&comparison.patch, [before, &after, &new], &versions);
                            break new.complex.faces.len() as f64 / after.complex.faces.len().max(1) as f64;
                        }
                        None => Needs { doubts: window.tiles().collect(), ..Needs::default() },
                    },
                }
            }
            [Err(Error::CrowdedRim(place)), _] | [_, Err(Error::CrowdedRim(place))] => Needs::around([place]),
            [old, new] => panic!("{:?}", old.and(new).err()),
        };
        window.grow(needs);
        window.loosen();
    };
    *scene = lists[1].iter().copied().cloned().collect();
    *before = after;
    share
}

/// A pair that the patch does not name stays as it was, and one that it names is as the window has it.
fn assert_pairs(patch: &Patch, [before, after, window]: [&Model; 3], versions: &[Versions]) {
    let contact = |model: &Model, units| model.contacts.iter().find(|it| it.units == units).cloned();
    let overlaps = |model: &Model, age: usize| {
        let parts = Vec::from_iter((0..).zip(versions).filter_map(|(i, it)| Some((i, it[age]?.unit()))));
        BTreeMap::from_iter(model.overlaps.iter().map(|it| {
            let [a, b] = [it.junior, it.senior].map(|id| parts[id.index()]);
            ([a.1.min(b.1), a.1.max(b.1)], (a.0, b.0, it.size, it.place))
        }))
    };
    let [old, new, seen] = [overlaps(before, 0), overlaps(after, 1), overlaps(window, 1)];
    let contacts = before.contacts.iter().chain(&after.contacts).map(|contact| contact.units);
    for units in BTreeSet::from_iter(contacts.chain(old.keys().chain(new.keys()).copied())) {
        let state = patch.pairs.get(&units);
        assert_eq!(contact(if state.is_some() { window } else { before }, units), contact(after, units));
        assert_eq!(if state == Some(&true) { &seen } else { &old }.get(&units), new.get(&units));
    }
}

fn column(rank: u32, ring: &[(f64, f64)]) -> Footprint {
    Footprint { intervals: vec![Interval::UNBOUNDED], ..prism(Unit { level: 1, rank }, ring, 0.0, 1.0) }
}

/// A street in the form of a ring with a zigzag rim, around an island of parcels.
fn streets() -> Vec<Footprint> {
    let along = |y: f64| (0..=50).map(move |i| (f64::from(i) * 4.0, y + f64::from(i % 2) * 0.5));
    let mut street = column(1000, &Vec::from_iter(along(-6.0).chain(along(26.0).rev())));
    street.shape.0[0].interiors_push(vec![(10.0, 0.0), (190.0, 0.0), (190.0, 20.0), (10.0, 20.0)]);
    let parcels = (0..18).map(|i| {
        let x = 10.0 + 10.0 * f64::from(i);
        column(1001 + i, &[(x, 0.0), (x + 10.0, 0.0), (x + 10.0, 20.0), (x, 20.0)])
    });
    parcels.chain([street]).collect()
}

/// A house, a flat, or now and then a wall across the street in the street's own level.
fn random_part(rng: &mut Rng, angle: f64, jitter: f64, bodies: bool) -> UnitPart {
    let low = [rng.i32(0..195), rng.i32(-8..26), rng.i32(0..3) * 2];
    let ([x0, y0, z0], [x1, y1, z1]) = (low, low.map(|c| c + rng.i32(1..9)));
    let rank = if rng.u32(0..12) == 0 { rng.u32(0..3) } else { 10 + x0 as u32 / 10 * 3 + rng.u32(0..3) };
    let unit = if rng.u32(0..6) == 0 { Unit { level: 1, rank: 500 + rank } } else { Unit { level: 0, rank } };
    let corners = [x0, y0, z0, x1, y1, z1]
        .map(|c| f64::from(c) + if rng.bool() { 0.0 } else { jitter * (2.0 * rng.f64() - 1.0) });
    let mut footprint = placed(&[block(unit, corners)], angle).remove(0);
    if unit.level == 1 && rng.bool() {
        footprint.intervals = vec![Interval::UNBOUNDED];
    } else if bodies && rng.u32(0..3) == 0 {
        let base = Vec::from_iter(
            footprint.shape.0[0]
                .exterior()
                .lines()
                .map(|it| Point3::nearest([it.start.x, it.start.y, corners[2] - 3.0])),
        );
        let apex = Point3 { z: base[0].z + rng.i64(1..9) * 10_000, ..base[0] };
        let faces = around(&base).map(|(a, b)| ring(vec![a, b, apex])).chain([ring(base.clone())]);
        return UnitPart::Body(Body { unit, faces: faces.filter(|it| it.rings[0].len() > 2).collect() });
    }
    UnitPart::Footprint(footprint)
}

/// Returns the median share of the scene that a window had.
fn edit_town(rng: &mut Rng, angle: f64, jitter: f64, bodies: bool) -> f64 {
    let mut scene = parts(&placed(&streets(), angle));
    scene.extend((0..70).map(|_| random_part(rng, angle, jitter, bodies)));
    let mut model = derive(&Vec::from_iter(&scene), job()).unwrap();
    let mut shares = Vec::from_iter((0..25).map(|step| {
        println!("step {step}");
        let position = rng.usize(0..scene.len());
        let mut part = scene[position].clone();
        let new = match (rng.u32(0..6), &mut part) {
            (0, _) => None,
            (1, UnitPart::Footprint(footprint)) if !footprint.is_unbounded() => {
                footprint.intervals[0].top += rng.i64(1..4) * 10_000 + (jitter * 10_000.0 * rng.f64()) as i64;
                Some(part)
            }
            (2 | 3, UnitPart::Footprint(footprint)) => {
                let ring = footprint.shape.0[0].exterior();
                let corner = ring[rng.usize(0..ring.0.len())];
                let by = geo::Coord { x: rng.f64() - 0.5, y: rng.f64() - 0.5 }
                    * if rng.bool() { 0.4 } else { 0.003 };
                footprint.shape = footprint.shape.map_coords(|it| if it == corner { it + by } else { it });
                Some(part)
            }
            _ => {
                let end = scene.len();
                return change(&mut scene, &mut model, end, Some(random_part(rng, angle, jitter, bodies)));
            }
        };
        change(&mut scene, &mut model, position, new)
    }));
    shares.sort_by(f64::total_cmp);
    shares[shares.len() / 2]
}

#[test]
fn exact_towns() {
    for (_, mut rng) in seeds(6) {
        assert!(edit_town(&mut rng, 0.0, 0.0, false) < 0.7);
    }
}

#[test]
fn turned_towns_that_are_off_by_about_the_tolerance() {
    for (_, mut rng) in seeds(6) {
        let angle = rng.f64() * 6.0;
        edit_town(&mut rng, angle, 0.0015, false);
    }
}

#[test]
fn an_overlap_with_a_corner_on_a_side_that_bends_beyond_the_window() {
    let mut rng = Rng::with_seed(38);
    let angle = rng.f64() * 6.0;
    edit_town(&mut rng, angle, 0.0015, false);
}

/// Storeys whose walls nearly line up, and no column that ties them together. Only heights change.
#[test]
fn stacked_flats() {
    let mut least = 1.0;
    for (_, mut rng) in seeds(6) {
        let rooms = (0..96).map(|i| {
            let [x, y, z] = [i % 4 * 5, i / 4 % 3 * 4, i / 12 * 3];
            let mut corners = [x, y, z, x + 5, y + 4, z + 3].map(f64::from);
            corners
                .iter_mut()
                .for_each(|it| *it += [0.0, 0.0, 0.0007, 0.05][rng.usize(0..4)] * (rng.f64() - 0.5));
            block(
                Unit { level: 0, rank: if rng.u32(0..9) == 0 { i as u32 % 12 } else { 100 + i as u32 / 2 } },
                corners,
            )
        });
        let rooms = Vec::from_iter(rooms);
        let mut scene = parts(&placed(&rooms, rng.f64()));
        let mut model = derive(&Vec::from_iter(&scene), job()).unwrap();
        let shares = (0..15).map(|_| {
            let position = rng.usize(0..scene.len());
            let mut room = scene[position].footprint().unwrap().clone();
            room.intervals[0].top += [-2000, -7, 6, 2000][rng.usize(0..4)];
            change(&mut scene, &mut model, position, Some(UnitPart::Footprint(room)))
        });
        least = shares.fold(least, f64::min);
    }
    assert!(least < 0.5, "no window was clipped in height");
}

#[test]
fn turned_towns_with_bodies() {
    for (seed, mut rng) in seeds(4) {
        let angle = rng.f64() * 6.0;
        edit_town(&mut rng, angle, if seed % 2 == 0 { 0.0 } else { 0.001 }, true);
    }
}

/// Two slanting rows of touching bodies. The boxes of one row meet those of the other.
#[test]
fn a_body_has_a_bearing_only_on_those_that_it_hangs_together_with() {
    let blocks = (0..8).map(|i| {
        let [x, y] = [f64::from(i % 4) * 10.0, f64::from(i / 4) * 11.0];
        block(Unit { level: 0, rank: i }, [x, y, 0.0, x + 10.0, y + 10.0, 3.0])
    });
    let bodies = Vec::from_iter(placed(&Vec::from_iter(blocks), 0.7).into_iter().map(|footprint| {
        let model = derive(&[&UnitPart::Footprint(footprint.clone())], job()).unwrap();
        let faces = skin(&model, &model.units[&footprint.unit].boundary);
        UnitPart::Body(Body { unit: footprint.unit, faces })
    }));
    let mut seeds = Seeds::default();
    seeds.add(&bodies[0]);
    let bearings = seeds.bearings(&Vec::from_iter(&bodies), &[], job());
    assert_eq!(bearings, [true, true, true, true, false, false, false, false]);
}
