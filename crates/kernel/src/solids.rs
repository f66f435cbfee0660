//! Builds all the solids that loose faces enclose.

use crate::arrange::{Arrangement, Facet, Failure, Fixed, arrange};
use crate::base::disjoint::DisjointSets;
use crate::base::grid::{Point, Point3};
use crate::base::groups::distinct;
use crate::base::id::{Id, IdVec};
use crate::base::index::Bounds;
use crate::base::tolerance::Tolerance;
use crate::complex::VolumeId;
use crate::fuse::{Mosaic, Tile};
use crate::input::Unit;
use crate::job::{Error, Job};
use crate::limits::MOST_FACES;
use crate::sort::{CellId, Cells, OUTSIDE};
use crate::space::{Box3, BoxIndex, Polygon3, Vector};

/// What some faces enclose. It does not depend on their order or direction.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Solids {
    /// In the order of their coordinates.
    pub solids: Vec<Solid>,
    /// What bounds none of them.
    pub unused: Vec<Unused>,
    /// For each label, the solids that it lies in or within the tolerance of.
    pub labelled: Vec<Vec<usize>>,
}

/// A space that no face divides.
#[derive(Clone, Debug, PartialEq)]
pub struct Solid {
    /// Turned outward: those of the outer shell, then those of each cavity.
    pub faces: Vec<Polygon3>,
    /// One, and one more for each cavity.
    pub shells: usize,
    /// In cubic units.
    pub volume: f64,
    /// Its centre of gravity.
    pub centre: Point3,
    /// The positions of the given faces that bound it, in order.
    pub given: Vec<usize>,
}

/// A face, a part of one or an edge of one, that bounds no solid.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Unused {
    /// Why not.
    pub reason: Reason,
    /// A polygon; or for an open edge, one list of its two ends.
    pub rings: Vec<Vec<Point3>>,
    /// The position of the given face.
    pub given: usize,
}

/// Why something bounds no solid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reason {
    /// The same space is on both its sides.
    Dangling,
    /// An edge that only one face has.
    OpenEdge,
    /// It closes up within the tolerance.
    NoArea,
    /// It is twisted, or rounding defeats its crossings with other faces. It was left out.
    Unresolved,
}

impl Reason {
    /// As users read it.
    pub fn name(self) -> &'static str {
        match self {
            Reason::Dangling => "dangling_face",
            Reason::OpenEdge => "open_edge",
            Reason::NoArea => "no_area",
            Reason::Unresolved => "unresolved",
        }
    }
}

/// Every minimal solid that the faces enclose, and the solids that each label lies in.
///
/// Faces whose [`influence`]s meet, directly or through others, form a group. A group gives the same solids
/// and unused faces, bit for bit, whichever other groups are built with it.
pub fn build_solids(faces: &[Polygon3], labels: &[Point3], job: Job) -> Result<Solids, Error> {
    job.watcher.stage("sorting faces");
    let label_index = BoxIndex::new(job.cancellable(labels).map(|&label| Box3::around([label])));
    let (mut solids, mut unused) = (Vec::new(), Vec::new());
    let influences = Vec::from_iter(job.cancellable(faces).map(|face| {
        let bounds = Bounds::around(face.corners().map(Point3::plan));
        influence(bounds.unwrap_or(Bounds::at(Point { x: 0, y: 0 })), job.tolerance)
    }));
    let groups = connected_boxes(&influences, job);
    let clusters = Vec::from_iter(groups.iter().flat_map(|group| clusters(faces, group, job)));
    if let Some((_, members)) = clusters.iter().find(|cluster| cluster.1.len() > MOST_FACES) {
        let place =
            members.iter().flat_map(|&face| faces[face].corners()).min().unwrap_or(Point3::nearest([0.0; 3]));
        return Err(Error::TooManyFaces(place.plan(), members.len()));
    }
    for (bounds, members) in clusters {
        let in_order = job.distinct(members.iter().map(|&face| (faces[face].canonical(), face)));
        let members = Vec::from_iter(job.cancellable(in_order).map(|(_, face)| face));
        let mut facets = Vec::from_iter(members.iter().map(|&face| Facet::of(&faces[face], face, job)));
        let labels = Vec::from_iter(label_index.meeting(bounds).into_iter().map(|i| (i, labels[i])));
        let left_out = |reason, given: usize| Unused { reason, rings: faces[given].rings.clone(), given };
        loop {
            let found = arrange(&facets, &Fixed::default(), job, |arrangement| {
                let cells = Cells::sort(arrangement, job);
                solids.extend(enclosed(&cells, &facets, &labels, job)?);
                unused.extend(dangling(&cells, &facets, job));
                unused.extend(vanished(arrangement, &facets).map(|given| left_out(Reason::NoArea, given)));
                Ok(())
            });
            match found {
                Ok(()) => break,
                Err(Failure::PastLimit(place)) => return Err(Error::TooManyCrossings(place.plan())),
                Err(Failure::Unresolved(_, culprits)) => {
                    let culprit = facets.remove(culprits.into_iter().max().unwrap_or(0));
                    unused.push(left_out(Reason::Unresolved, culprit.origin.number));
                }
            }
        }
    }

    solids.sort_by_cached_key(|(solid, _)| {
        job.check_cancel();
        (job.distinct(solid.faces.iter().flat_map(Polygon3::corners)), solid.centre)
    });
    job.sort_by(&mut unused, Ord::cmp);
    let mut labelled = vec![Vec::new(); labels.len()];
    for (i, (_, labels)) in solids.iter().enumerate() {
        labels.iter().for_each(|&label: &usize| labelled[label].push(i));
    }
    Ok(Solids { solids: solids.into_iter().map(|solid| solid.0).collect(), unused, labelled })
}

/// Takes the box of a face in plan. The result holds all that snapping makes of the face, and each label that
/// touches it or lies under it. A face inside a cell lies under one of the cell's faces, so their influences meet.
pub fn influence(bounds: Bounds, tolerance: Tolerance) -> Bounds {
    bounds.grown(4.0 * tolerance.leash())
}

/// The sets of boxes that meet, directly or through others. Each box is found once, however many it meets.
pub fn connected_boxes(boxes: &[Bounds], job: Job) -> Vec<Vec<usize>> {
    let mut index = BoxIndex::new(job.cancellable(boxes).copied().map(Box3::of_plan));
    let mut is_found = vec![false; boxes.len()];
    let mut sets = Vec::new();
    for first in 0..boxes.len() {
        if is_found[first] {
            continue;
        }
        let mut set = Vec::new();
        let mut waiting = vec![first];
        while let Some(next) = waiting.pop() {
            job.check_cancel();
            is_found[next] = true;
            set.push(next);
            waiting.extend(
                index.take_meeting(Box3::of_plan(boxes[next])).into_iter().filter(|&other| other != first),
            );
        }
        sets.push(set);
    }
    sets
}

/// Cuts a group into sets of faces that neither meet nor enclose each other, each with a box around it.
fn clusters(faces: &[Polygon3], group: &[usize], job: Job) -> Vec<(Box3, Vec<usize>)> {
    let margin = 2.0 * job.tolerance.leash();
    let mut sets = DisjointSets::new(group.len());
    let corners =
        group.iter().enumerate().flat_map(|(i, &face)| faces[face].corners().map(move |corner| (corner, i)));
    for pair in job.distinct(corners).windows(2).filter(|pair| pair[0].0 == pair[1].0) {
        sets.join(pair[0].1, pair[1].1);
    }
    let around = |members: Vec<usize>| {
        (Box3::around(members.iter().flat_map(|&i| faces[i].corners())).grown(margin), members)
    };
    let mut clusters = Vec::from_iter(
        sets.into_groups().entries().map(|(_, members)| around(members.iter().map(|&i| group[i]).collect())),
    );
    loop {
        let joined = BoxIndex::clusters(&Vec::from_iter(clusters.iter().map(|cluster| cluster.0)), 0.0, job);
        if joined.len() == clusters.len() {
            return clusters;
        }
        let join =
            |parts: Vec<usize>| around(parts.into_iter().flat_map(|i| &clusters[i].1).copied().collect());
        clusters = joined.into_iter().map(join).collect();
    }
}

/// Each solid with its labels.
fn enclosed(
    cells: &Cells,
    facets: &[Facet],
    labels: &[(usize, Point3)],
    job: Job,
) -> Result<Vec<(Solid, Vec<usize>)>, Failure> {
    let arrangement = cells.arrangement;
    let volume = |cell: CellId| (cell != OUTSIDE).then(|| VolumeId::new(cell.index() - 1));
    let parting = cells.beside.iter().enumerate().filter(|(_, [back, front])| back != front);
    let tiles = parting.map(|(i, beside)| Tile::new(i, beside.map(volume))).collect();
    let units = (1..cells.volumes.len()).map(|rank| vec![Unit { level: 0, rank: rank as u32 }]).collect();
    let (_, complex) = Mosaic { arrangement, facets, fixed: &Fixed::default(), tiles, job }
        .fuse(&units, &Vec::from_iter(units.ids()))?;

    let mut labelled: IdVec<CellId, Vec<usize>> = vec![Vec::new(); cells.volumes.len()].into();
    let reach = job.tolerance.reach();
    for &(label, point) in labels {
        job.check_cancel();
        let corners =
            (0..8).map(|i| point + Vector([1, 2, 4].map(|bit| if i & bit == 0 { -reach } else { reach })));
        distinct(corners.chain([point]).map(|probe| cells.at(probe)))
            .into_iter()
            .for_each(|cell| labelled[cell].push(label));
    }
    let walls = cells.walls();
    let solid = |cell: CellId| {
        let shells = &complex.volumes[volume(cell)?].shells;
        let given = walls[cell]
            .iter()
            .flat_map(|&(i, _)| arrangement.facets(i))
            .map(|facet| facets[facet.0].origin.number);
        let solid = Solid {
            faces: shells.iter().flatten().map(|&side| complex.outward(side)).collect(),
            shells: shells.len(),
            volume: complex.enclosed(shells.iter().flatten()),
            centre: complex.centre(shells.iter().flatten()),
            given: distinct(given),
        };
        Some((solid, labelled[cell].clone()))
    };
    Ok(job.cancellable(cells.volumes.ids()).filter_map(solid).collect())
}

/// The faces with one cell on both sides, and their open edges.
fn dangling(cells: &Cells, facets: &[Facet], job: Job) -> Vec<Unused> {
    let arrangement = cells.arrangement;
    let given = |triangle: usize| facets[arrangement.facets(triangle)[0].0].origin.number;
    let triangles = Vec::from_iter((0..cells.beside.len()).filter(|&i| cells.dangles(i)));
    if triangles.is_empty() {
        return Vec::new();
    }
    // With its given face for a side, no tile is fused with one of another.
    let tile = |&i: &usize| {
        let side = Some(VolumeId::new(given(i)));
        Tile::new(i, if arrangement.facets(i)[0].1 { [None, side] } else { [side, None] })
    };
    let mosaic = Mosaic {
        arrangement,
        facets,
        fixed: &Fixed::default(),
        tiles: triangles.iter().map(tile).collect(),
        job,
    };
    let faces = mosaic.draw().into_iter().map(|(drawing, tiles)| Unused {
        reason: Reason::Dangling,
        rings: drawing.rings,
        given: given(triangles[tiles[0]]),
    });
    let edges = arrangement.open_edges(job).into_iter().map(|(ends, triangle)| Unused {
        reason: Reason::OpenEdge,
        rings: vec![distinct(ends)],
        given: given(triangle),
    });
    faces.chain(edges).collect()
}

/// The given faces of which nothing is left.
fn vanished(arrangement: &Arrangement, facets: &[Facet]) -> impl Iterator<Item = usize> {
    let left = distinct(arrangement.patches.iter().flat_map(|patch| &patch.facets).map(|facet| facet.0));
    (0..facets.len())
        .filter(move |facet| left.binary_search(facet).is_err())
        .map(|facet| facets[facet].origin.number)
}
