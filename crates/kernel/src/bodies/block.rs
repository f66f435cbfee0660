//! Arranges one group, and makes its faces and volumes.
//!
//! Each body and each extruded volume is a closed surface. Those that a cell is inside of claim it.

use super::claims::{Claim, Claims};
use super::groups::Group;
use crate::arrange::{Arrangement, Facet, Failure, Fixed, Origin, arrange};
use crate::base::disjoint::DisjointSets;
use crate::base::groups::{Groups, distinct};
use crate::base::id::IdVec;
use crate::complex::{Complex, Drawing, EdgeId, FaceId, VolumeId, area_vector};
use crate::fuse::{Mosaic, Tile};
use crate::input::{PartId, Unit};
use crate::job::Job;
use crate::sort::{CellId, Cells, Sides};
use crate::space::Polygon3;
use std::collections::BTreeSet;

/// What stands in place of a group. Its volumes are numbered from 0.
pub struct Block {
    pub units: IdVec<VolumeId, Vec<Unit>>,
    pub faces: Vec<Drawing>,
    /// The extruded faces between the group and other volumes. They stay, with these volumes on the group's side.
    pub rim: Vec<(FaceId, Sides<Option<VolumeId>>)>,
    pub claims: Claims,
    /// The bodies that closed up.
    pub collapsed: Vec<PartId>,
}

/// The extruded complex, with the faces that each edge bounds or lies in.
pub struct Extruded<'a> {
    pub complex: &'a Complex,
    pub faces_at: Groups<EdgeId, FaceId>,
    /// The units that have a 2D parcel among their parts.
    pub unbounded: &'a BTreeSet<Unit>,
}

/// The facets of a group: those of the extruded faces, then those of each body.
pub struct Site<'a> {
    group: &'a Group<'a>,
    extruded: &'a Complex,
    unbounded: &'a BTreeSet<Unit>,
    faces: Vec<FaceId>,
    facets: Vec<Facet>,
    /// For each facet, the closed surfaces that it is part of: the group's bodies, then its volumes.
    surfaces: Vec<Vec<usize>>,
    fixed: Fixed,
    job: Job<'a>,
}

impl<'a> Site<'a> {
    pub fn new(
        group: &'a Group<'a>,
        Extruded { complex, faces_at, unbounded }: &Extruded<'a>,
        job: Job<'a>,
    ) -> Self {
        let sides = group.volumes.iter().flat_map(|&volume| complex.volumes[volume].shells.iter().flatten());
        let faces = distinct(sides.map(|side| side.face));
        let edges = distinct(faces.iter().flat_map(|&face| complex.faces[face].edges()));
        let is_fixed = |edge: &EdgeId| faces_at[*edge].iter().any(|&face| !group.has_whole(complex, face));
        let fixed = Fixed::new(edges.into_iter().filter(is_fixed).map(|edge| complex.segment(edge)));

        let (mut facets, mut surfaces) = (Vec::new(), Vec::new());
        for &face in &faces {
            let Drawing { rings, inner_edges, .. } = complex.drawing(face);
            facets.push(Facet { inner_edges, ..Facet::of(&Polygon3 { rings }, facets.len(), job) });
            let volumes = complex.faces[face]
                .volumes()
                .filter_map(|(volume, _)| group.volumes.binary_search(&volume).ok());
            surfaces.push(volumes.map(|volume| group.bodies.len() + volume).collect());
        }
        let mut first = facets.len();
        for (i, body) in group.bodies.iter().enumerate() {
            for facet in job.paced(&body.enclosure.facets) {
                let origin = Origin { number: first + facet.origin.number, ..facet.origin };
                facets.push(Facet { origin, ..facet.clone() });
                surfaces.push(vec![i]);
            }
            first += body.enclosure.facets.iter().map(|facet| facet.origin.number + 1).max().unwrap_or(0);
        }
        Site { group, extruded: complex, unbounded, faces, facets, surfaces, fixed, job }
    }

    pub fn build(&self) -> Result<Block, Failure> {
        arrange(&self.facets, &self.fixed, self.job, |arrangement| self.block(arrangement))
    }

    /// The last in order of the group's bodies that have one of these facets.
    pub fn body_among(&self, facets: &[usize]) -> Option<usize> {
        let surfaces = facets.iter().flat_map(|&facet| &self.surfaces[facet]).copied();
        surfaces.filter(|&surface| surface < self.group.bodies.len()).max()
    }

    fn block(&self, arrangement: &Arrangement) -> Result<Block, Failure> {
        let (cells, job) = (Cells::sort(arrangement, self.job), self.job);
        let surfaces = |i: usize| {
            arrangement.facets(i).iter().flat_map(|facet| &self.surfaces[facet.0]).copied().collect()
        };
        let inside = cells.inside_of(surfaces, job).map_err(|triangle| arrangement.defeat(triangle))?;
        let collapsed = self.check_volumes(&cells, &inside)?;

        let mut claims = Claims::default();
        let walls = cells.walls();
        let holders = |(cell, surfaces): (CellId, &Vec<usize>)| {
            job.pulse();
            claims.settle(
                distinct(surfaces.iter().flat_map(|&surface| self.claims(surface))),
                &cells,
                cell,
                &walls[cell],
                job,
            )
        };
        let holders: IdVec<CellId, Vec<Unit>> = inside.entries().map(holders).collect();
        let (volume_of, units) = volumes(&cells, &holders);

        let (mut tiles, mut rim) = (Vec::new(), Vec::new());
        for (i, &beside) in job.paced(&cells.beside).enumerate() {
            let sides = beside.map(|cell| volume_of[cell]);
            let on_rim = arrangement.facets(i).iter().find_map(|&(facet, agrees)| {
                let face =
                    *self.faces.get(facet).filter(|&&face| !self.group.has_whole(self.extruded, face))?;
                Some((face, agrees == self.looks_along_axis(facet)))
            });
            match on_rim {
                Some((face, agrees)) => rim.push((face, if agrees { sides } else { [sides[1], sides[0]] })),
                None if sides[0] != sides[1] => tiles.push(Tile::new(i, sides)),
                None => {}
            }
        }
        let rim = distinct(rim);
        let finished =
            rim.iter().map(|&(face, [back, front])| Drawing { front, back, ..self.extruded.drawing(face) });
        let mosaic = Mosaic { arrangement, facets: &self.facets, fixed: &self.fixed, tiles, job };
        let (faces, _) = mosaic.fuse(&Vec::from_iter(finished), &units)?;
        Ok(Block { units, faces, rim, claims, collapsed })
    }

    fn claims(&self, surface: usize) -> Vec<Claim> {
        match self.group.bodies.get(surface) {
            Some(body) => vec![Claim { unit: body.unit, body: Some(body.part), is_unbounded: false }],
            None => {
                let volume = self.group.volumes[surface - self.group.bodies.len()];
                let claim = |&unit| Claim { unit, body: None, is_unbounded: self.unbounded.contains(&unit) };
                self.extruded.volumes[volume].units.iter().map(claim).collect()
            }
        }
    }

    /// Whether the front of an extruded face is that of its facet.
    fn looks_along_axis(&self, facet: usize) -> bool {
        self.facets[facet].axis.of(area_vector(self.extruded.corners(self.faces[facet]))) > 0
    }

    /// Fails if a body has gained or lost more than snapping explains. Returns those that have lost all.
    fn check_volumes(
        &self,
        cells: &Cells,
        inside: &IdVec<CellId, Vec<usize>>,
    ) -> Result<Vec<PartId>, Failure> {
        let mut volumes = vec![0.0; self.group.bodies.len() + self.group.volumes.len()];
        for (cell, surfaces) in inside.entries() {
            surfaces.iter().for_each(|&surface| volumes[surface] += cells.volumes[cell]);
        }
        let mut collapsed = Vec::new();
        for (i, (body, volume)) in self.group.bodies.iter().zip(volumes).enumerate() {
            if (volume - body.enclosure.volume).abs()
                > 2.0 * self.job.tolerance.length() * body.enclosure.area
            {
                let facets = (0..self.facets.len()).filter(|&facet| self.surfaces[facet] == [i]);
                return Err(Failure::Unresolved(body.enclosure.facets[0].border[0][0], facets.collect()));
            }
            collapsed.extend((volume == 0.0).then_some(body.part));
        }
        Ok(collapsed)
    }
}

impl Group<'_> {
    /// Whether no other volume has this face.
    pub fn has_whole(&self, extruded: &Complex, face: FaceId) -> bool {
        extruded.faces[face].volumes().all(|(volume, _)| self.volumes.binary_search(&volume).is_ok())
    }
}

/// Joins the cells that share a face and have the same units. Gives the volume of each cell, and the units of each volume.
fn volumes(
    cells: &Cells,
    holders: &IdVec<CellId, Vec<Unit>>,
) -> (IdVec<CellId, Option<VolumeId>>, IdVec<VolumeId, Vec<Unit>>) {
    let mut sets = DisjointSets::new(holders.len());
    for &[back, front] in cells.beside.iter().filter(|[back, front]| holders[*back] == holders[*front]) {
        sets.join(back, front);
    }
    let (mut volume_of, mut units) = (IdVec::from(vec![None; holders.len()]), IdVec::default());
    for (root, members) in sets.into_groups().entries().filter(|(root, _)| !holders[*root].is_empty()) {
        let volume: VolumeId = units.push(holders[root].clone());
        members.iter().for_each(|&cell| volume_of[cell] = Some(volume));
    }
    (volume_of, units)
}
