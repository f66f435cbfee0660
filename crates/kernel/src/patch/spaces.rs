//! Compares the complexes of two models: which volume and which shell is which, and the faces that change.

use super::changes::{Changes, Fate, Locator, Old, Pair, pairs, rim_steps};
use super::trust::Trust;
use super::units::UnitChange;
use crate::base::disjoint::DisjointSets;
use crate::base::grid::Point3;
use crate::base::groups::distinct;
use crate::base::id::Id;
use crate::complex::{Complex, FaceId, FaceSide, VolumeId};
use crate::figure::Revision;
use crate::input::Unit;
use crate::job::Job;
use crate::model::Model;
use crate::space::Polygon3;
use foldhash::HashMap;
use std::collections::{BTreeMap, BTreeSet};
use std::hash::Hash;

/// What a face holds besides its shape.
#[derive(Clone, Debug, PartialEq)]
pub struct FaceSides {
    /// In front and behind. `None` is empty space.
    pub shells: [Option<usize>; 2],
    /// Each from its lesser end.
    pub inner_edges: Vec<[Point3; 2]>,
}

/// A shell that has a face which changes.
#[derive(Clone, Debug, PartialEq)]
pub struct ShellChange {
    /// Whose it is.
    pub volume: usize,
    /// Whether it is there before, and after.
    pub exists: [bool; 2],
    /// Whether it reaches the rim. Its `start` is then unknown.
    pub is_open: bool,
    /// For a cavity, the first step of its least face.
    pub start: Option<[Point3; 2]>,
    /// The least corner of its faces that change.
    pub least_change: Option<Point3>,
}

/// A volume that has a face which changes.
#[derive(Clone, Debug, PartialEq)]
pub struct VolumeChange {
    /// In order.
    pub units: Vec<Unit>,
    /// Whether it is there before, and after.
    pub exists: [bool; 2],
    /// To its faces, turned outward.
    pub skin: Revision,
}

pub struct Spaces {
    pub nodes: Changes<()>,
    pub edges: Changes<()>,
    pub faces: Changes<FaceSides>,
    pub shells: BTreeMap<usize, ShellChange>,
    pub volumes: BTreeMap<usize, VolumeChange>,
    pub units: BTreeMap<Unit, UnitChange>,
    /// The units of one level on the two sides of a face that changes.
    pub touching: BTreeSet<[Unit; 2]>,
}

/// The complex of one model, less what only the frame makes.
struct View<'a> {
    complex: &'a Complex,
    /// The faces inside the window that part any units.
    faces: Vec<(FaceId, Polygon3)>,
    /// The faces on the rim, each with the volume inside.
    frame: Vec<(Polygon3, VolumeId)>,
    /// Those of `faces` that hang together inside the window. Side `2 i` is the front of face `i`, and the next its back.
    shells: Vec<(VolumeId, Vec<usize>)>,
}

/// Numbers that name the same thing in both models.
struct Numbering {
    /// For each model, by the thing's position there.
    numbers: [HashMap<usize, usize>; 2],
    pairs: Vec<Pair>,
}

pub fn compare(models: [&Model; 2], trust: &mut Trust, job: Job) -> Spaces {
    let views = models.map(|model| View::new(&model.complex, job));
    let face_pairs =
        pairs(views.each_ref().map(|view| view.faces.iter().map(|face| &face.1).collect()), trust);
    let volumes = number_volumes(&views, trust);
    let (shells, open_shells) = number_shells(&views, &face_pairs, &volumes, trust);
    let facts = [0, 1].map(|age| views[age].facts(&shells.numbers[age]));

    let mut spaces = Spaces {
        nodes: Changes::between(views.each_ref().map(View::nodes), trust),
        edges: Changes::between(views.each_ref().map(View::edges), trust),
        faces: Changes { old: Vec::new(), new: Vec::new() },
        shells: BTreeMap::new(),
        volumes: BTreeMap::new(),
        units: BTreeMap::new(),
        touching: BTreeSet::new(),
    };
    for pair in job.cancellable(face_pairs) {
        let versions = [0, 1].map(|age| pair[age].map(|i| (&views[age].faces[i].1, &facts[age][i])));
        if !spaces.faces.add(versions, trust) {
            continue;
        }
        for (age, face) in [0, 1].into_iter().filter_map(|age| Some((age, pair[age]?))) {
            let view = &views[age];
            let (id, shape) = &view.faces[face];
            let outward = [shape.turned(), shape.clone()];
            let revise = |revision: &mut Revision, side: usize| match age {
                0 => revision.remove_polygon(&outward[side]),
                _ => revision.add_polygon(&outward[side]),
            };
            for (side, shell) in
                [0, 1].into_iter().filter_map(|side| Some((side, facts[age][face].shells[side]?)))
            {
                let own = shells.pairs[shell][age].expect("the face is in it");
                let volume = volumes.numbers[age][&view.shells[own].0.index()];
                let is_open = open_shells.contains(&shell);
                let change = spaces.shells.entry(shell).or_insert_with(|| ShellChange {
                    volume,
                    exists: shells.pairs[shell].map(|it| it.is_some()),
                    is_open,
                    start: view.start(own).filter(|_| !is_open),
                    least_change: None,
                });
                change.least_change = change.least_change.into_iter().chain(shape.corners()).min();
                let change = spaces.volumes.entry(volume).or_insert_with(|| VolumeChange {
                    units: view.units(Some(view.shells[own].0)).to_vec(),
                    exists: volumes.pairs[volume].map(|it| it.is_some()),
                    skin: Revision::default(),
                });
                revise(&mut change.skin, side);
            }
            let face = &view.complex.faces[*id];
            let [front, back] = [face.front, face.back].map(|volume| view.units(volume));
            for (side, own, others) in [(0, front, back), (1, back, front)] {
                for unit in own {
                    let change = spaces.units.entry(*unit).or_default();
                    if !others.contains(unit) {
                        revise(&mut change.skin, side);
                    }
                    let rivals = others.iter().filter(|other| other.level == unit.level && *other > unit);
                    spaces.touching.extend(rivals.map(|&other| [*unit, other]));
                }
            }
        }
    }
    add_witnesses(
        &mut spaces,
        &views[0],
        &facts[0],
        |shell| volumes.numbers[0][&views[0].shells[shells.pairs[shell][0].expect("it is old")].0.index()],
        trust,
    );
    spaces
}

/// The id of a stored shell or volume is learnt from one of its faces. Lists one for each that has none listed.
fn add_witnesses(
    spaces: &mut Spaces,
    old: &View,
    facts: &[FaceSides],
    volume_of: impl Fn(usize) -> usize,
    trust: &mut Trust,
) {
    let mut shells = BTreeSet::from_iter(spaces.shells.iter().filter(|it| it.1.exists[0]).map(|it| *it.0));
    let mut volumes = BTreeSet::from_iter(spaces.volumes.iter().filter(|it| it.1.exists[0]).map(|it| *it.0));
    for shell in spaces.faces.old.iter().flat_map(|face| face.facts.shells).flatten() {
        shells.remove(&shell);
        volumes.remove(&volume_of(shell));
    }
    for ((_, shape), facts) in old.faces.iter().zip(facts) {
        let sides = facts.shells.into_iter().flatten();
        if sides.clone().any(|shell| shells.contains(&shell) || volumes.contains(&volume_of(shell)))
            && let Some(locator) = Locator::of(shape, trust)
        {
            spaces.faces.old.push(Old { locator, facts: facts.clone(), fate: Fate::Kept });
            for shell in sides {
                let volume = volume_of(shell);
                shells.remove(&shell);
                volumes.remove(&volume);
                let unchanged =
                    ShellChange { volume, exists: [true; 2], is_open: true, start: None, least_change: None };
                spaces.shells.entry(shell).or_insert(unchanged);
            }
        }
    }
    let unknown =
        spaces.shells.iter().filter(|(shell, it)| shells.contains(shell) || volumes.contains(&it.volume));
    trust.doubt(unknown.filter_map(|(_, shell)| shell.least_change.map(Point3::plan)));
}

/// Those that reach the rim go by their faces there; the others by their units and their least node.
fn number_volumes(views: &[View; 2], trust: &mut Trust) -> Numbering {
    let [old, new] = views;
    let mut links = Vec::new();
    let mut unmatched = HashMap::from_iter(old.frame.iter().map(|(shape, volume)| (shape, *volume)));
    for (shape, volume) in &new.frame {
        match unmatched.remove(shape).filter(|&twin| old.units(Some(twin)) == new.units(Some(*volume))) {
            Some(twin) => links.push([twin.index(), volume.index()]),
            None => trust.doubt_the_change(),
        }
    }
    if !unmatched.is_empty() {
        trust.doubt_the_change();
    }
    let keys = views.each_ref().map(|view| {
        let volumes = distinct(view.shells.iter().map(|shell| shell.0)).into_iter();
        let key = |volume| (view.units(Some(volume)), view.complex.nodes[view.complex.first_node(volume)]);
        volumes.map(|volume| (volume.index(), key(volume))).collect()
    });
    Numbering::new(links, keys, trust)
}

/// Those that reach the rim go by their faces that do; the others by their volume and their start. Also gives the former.
fn number_shells(
    views: &[View; 2],
    face_pairs: &[Pair],
    volumes: &Numbering,
    trust: &mut Trust,
) -> (Numbering, BTreeSet<usize>) {
    let shell_of = views.each_ref().map(View::shell_of_sides);
    let mut links = Vec::new();
    for (old, new) in face_pairs.iter().filter_map(|[old, new]| old.zip(*new)) {
        if !rim_steps(&views[0].faces[old].1, trust).is_empty() {
            let sides =
                (0..2).filter_map(|side| shell_of[0][2 * old + side].zip(shell_of[1][2 * new + side]));
            links.extend(sides.map(<[usize; 2]>::from));
        }
    }
    let open = distinct(links.iter().map(|link| link[0]));
    let keys = [0, 1].map(|age| {
        let view = &views[age];
        let key = |shell: usize| (volumes.numbers[age][&view.shells[shell].0.index()], view.start(shell));
        (0..view.shells.len()).map(|shell| (shell, key(shell))).collect()
    });
    let shells = Numbering::new(links, keys, trust);
    let open = open.iter().map(|shell| shells.numbers[0][shell]).collect();
    (shells, open)
}

impl Numbering {
    /// `links` must pair each thing with just one. The things that have no link are paired by their keys.
    fn new<K: Hash + Eq>(links: Vec<[usize; 2]>, keys: [Vec<(usize, K)>; 2], trust: &mut Trust) -> Numbering {
        let mut all = Numbering { numbers: Default::default(), pairs: Vec::new() };
        for link in distinct(links) {
            if (0..2).any(|age| all.numbers[age].insert(link[age], all.pairs.len()).is_some()) {
                trust.doubt_the_change();
            }
            (0..2).for_each(|age| _ = all.numbers[age].insert(link[age], all.pairs.len()));
            all.pairs.push(link.map(Some));
        }
        let mut known = HashMap::default();
        for (age, keys) in keys.into_iter().enumerate() {
            for (thing, key) in keys {
                if all.numbers[age].contains_key(&thing) {
                    continue;
                }
                let twin = known.get(&key).copied().filter(|&twin: &usize| all.pairs[twin][age].is_none());
                let number = twin.unwrap_or_else(|| {
                    all.pairs.push([None; 2]);
                    all.pairs.len() - 1
                });
                known.insert(key, number);
                all.pairs[number][age] = Some(thing);
                all.numbers[age].insert(thing, number);
            }
        }
        all
    }
}

impl<'a> View<'a> {
    fn new(complex: &'a Complex, job: Job) -> Self {
        let mut view = View { complex, faces: Vec::new(), frame: Vec::new(), shells: Vec::new() };
        for (id, face) in job.cancellable(complex.faces.entries()) {
            let sides = [face.front, face.back];
            let is_framed = sides.map(|volume| complex.units(volume).last() == Some(&Unit::FRAME));
            if is_framed == [false; 2] {
                continue;
            }
            let shape = complex.outward(FaceSide { face: id, outward: true });
            let is_at_infinity = shape.is_horizontal() && !shape.rings[0][0].is_finite();
            if is_framed != [true; 2] && !is_at_infinity {
                let inside = sides[usize::from(is_framed[1])].filter(|&it| !view.units(Some(it)).is_empty());
                view.frame.extend(inside.map(|volume| (shape, volume)));
            } else if view.units(face.front) != view.units(face.back) {
                view.faces.push((id, shape));
            }
        }

        let volume = |side: usize| {
            let face = &complex.faces[view.faces[side / 2].0];
            [face.front, face.back][side % 2].filter(|&volume| !view.units(Some(volume)).is_empty())
        };
        let count = 2 * view.faces.len();
        let uses = (0..count).filter_map(|side| Some((volume(side)?, side))).flat_map(|(volume, side)| {
            complex.faces[view.faces[side / 2].0].border().map(move |step| ((step.edge, volume), side))
        });
        let mut sets = DisjointSets::new(count);
        for pair in job.distinct(uses).windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            sets.join(pair[0].1, pair[1].1);
        }
        let groups = sets.into_groups();
        view.shells =
            groups.entries().filter_map(|(side, sides)| Some((volume(side)?, sides.to_vec()))).collect();
        view
    }

    /// Less the frame.
    fn units(&self, volume: Option<VolumeId>) -> &'a [Unit] {
        let units = self.complex.units(volume);
        units.strip_suffix(&[Unit::FRAME]).unwrap_or(units)
    }

    fn edges(&self) -> Vec<(Polygon3, ())> {
        let edges = distinct(self.faces.iter().flat_map(|face| self.complex.faces[face.0].edges()));
        edges
            .into_iter()
            .map(|edge| (Polygon3 { rings: vec![self.complex.segment(edge).into()] }, ()))
            .collect()
    }

    fn nodes(&self) -> Vec<(Polygon3, ())> {
        let nodes = distinct(self.faces.iter().flat_map(|face| face.1.corners()));
        nodes.into_iter().map(|node| (Polygon3 { rings: vec![vec![node]] }, ())).collect()
    }

    fn shell_of_sides(&self) -> Vec<Option<usize>> {
        let mut shells = vec![None; 2 * self.faces.len()];
        for (shell, (_, sides)) in self.shells.iter().enumerate() {
            sides.iter().for_each(|&side| shells[side] = Some(shell));
        }
        shells
    }

    fn facts(&self, numbers: &HashMap<usize, usize>) -> Vec<FaceSides> {
        let shells = self.shell_of_sides();
        let facts = self.faces.iter().enumerate().map(|(i, (id, _))| FaceSides {
            shells: [0, 1].map(|side| shells[2 * i + side].map(|shell| numbers[&shell])),
            inner_edges: self.complex.faces[*id]
                .inner_edges
                .iter()
                .map(|&it| self.complex.segment(it))
                .collect(),
        });
        facts.collect()
    }

    /// As [`Complex::cavity_start`] has it, for a shell that is whole.
    fn start(&self, shell: usize) -> Option<[Point3; 2]> {
        let sides = self.shells[shell]
            .1
            .iter()
            .map(|side| FaceSide { face: self.faces[side / 2].0, outward: side % 2 == 1 });
        let sides = Vec::from_iter(sides);
        (self.complex.enclosed(&sides) <= 0.0).then(|| self.complex.cavity_start(&sides))
    }
}
