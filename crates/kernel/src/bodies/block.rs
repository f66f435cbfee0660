//! Arranges one group, and makes its faces.
//!
//! Each body is a closed surface, and claims the cells inside it. The extruded pieces close nothing,
//! but each knows the units on its two sides.

use super::Member;
use super::claims::{Claim, Claims, holders};
use super::extruded::Extruded;
use super::surroundings::{Sided, surroundings};
use crate::arrange::{Arrangement, Facet, Failure, Fixed, Origin, arrange};
use crate::base::disjoint::DisjointSets;
use crate::base::grid::Point3;
use crate::base::groups::distinct;
use crate::base::id::IdVec;
use crate::complex::{Drawing, VolumeId, area_vector};
use crate::fuse::{Mosaic, Tile};
use crate::input::{PartId, Unit};
use crate::job::Job;
use crate::sort::{CellId, Cells, SheetId};
use crate::space::Polygon3;

/// What stands in place of the near pieces of a group.
pub struct Block {
    /// Of each space that the faces name. Several spaces may prove to be one volume.
    pub units: IdVec<VolumeId, Vec<Unit>>,
    pub faces: Vec<Drawing>,
    pub claims: Claims,
    /// The bodies that closed up.
    pub collapsed: Vec<PartId>,
}

/// The facets of a group: those of the extruded pieces, then those of each body.
pub struct Site<'a> {
    bodies: &'a [&'a Member],
    extruded: &'a Extruded<'a>,
    facets: Vec<Facet>,
    /// For each facet of an extruded piece, the volumes behind it and in front.
    sides: Vec<Sided>,
    /// For each facet, its body.
    owners: Vec<Option<usize>>,
    fixed: &'a Fixed,
    job: Job<'a>,
}

impl<'a> Site<'a> {
    pub fn new(
        bodies: &'a [&'a Member],
        pieces: &[Drawing],
        fixed: &'a Fixed,
        extruded: &'a Extruded<'a>,
        job: Job<'a>,
    ) -> Self {
        let mut facets = Vec::new();
        let mut sides = Vec::new();
        for Drawing { rings, inner_edges, front, back, .. } in pieces.iter().cloned() {
            let normal = area_vector(rings.iter().map(|ring| ring.iter().copied()));
            let facet = Facet { inner_edges, ..Facet::of(&Polygon3 { rings }, facets.len(), job) };
            sides.push(if facet.axis.of(normal) > 0 { [back, front] } else { [front, back] });
            facets.push(facet);
        }
        let mut owners = vec![None; facets.len()];
        let mut first = facets.len();
        for (i, body) in bodies.iter().enumerate() {
            for facet in job.cancellable(&body.enclosure.facets) {
                let origin = Origin { number: first + facet.origin.number, ..facet.origin };
                facets.push(Facet { origin, ..facet.clone() });
                owners.push(Some(i));
            }
            first += body.enclosure.facets.iter().map(|facet| facet.origin.number + 1).max().unwrap_or(0);
        }
        Site { bodies, extruded, facets, sides, owners, fixed, job }
    }

    /// Adds to `hosts` the extruded volume around each surface that meets no extruded piece.
    /// Passes over one result for each place in `rejections`, and so tries other reaches.
    pub fn build(&self, hosts: &mut Vec<Option<VolumeId>>, rejections: &[Point3]) -> Result<Block, Failure> {
        let mut rejections = rejections.iter();
        arrange(&self.facets, self.fixed, self.job, |arrangement| {
            let block = self.block(arrangement, hosts)?;
            rejections.next().map_or(Ok(block), |&place| Err(Failure::Unresolved(place, Vec::new())))
        })
    }

    /// The last in order of the bodies that have one of these facets.
    pub fn body_among(&self, facets: &[usize]) -> Option<usize> {
        facets.iter().filter_map(|&facet| self.owners[facet]).max()
    }

    fn block(&self, arrangement: &Arrangement, hosts: &mut Vec<Option<VolumeId>>) -> Result<Block, Failure> {
        let job = self.job;
        let cells = Cells::sort(arrangement, job);
        let owners = |i: usize| arrangement.facets(i).iter().filter_map(|it| self.owners[it.0]).collect();
        let inside = cells.inside_of(owners, job).map_err(|triangle| arrangement.defeat(triangle))?;
        let collapsed = self.check_volumes(&cells, &inside)?;
        let around = surroundings(&cells, &self.sides, self.extruded, hosts, job)?;

        let claim = |&body: &usize| {
            let Member { unit, part, .. } = *self.bodies[body];
            Claim { unit, body: Some(part), is_unbounded: false }
        };
        let claims_on = |sheet: SheetId| {
            job.check_cancel();
            distinct(inside[cells.sheets[sheet].cell].iter().map(claim).chain(around[sheet].iter().copied()))
        };
        let mut claims = Claims::default();
        for (cell, walls) in cells.walls().entries().filter(|(cell, _)| !inside[*cell].is_empty()) {
            let (triangle, is_front) = walls[0];
            claims.record(claims_on(cells.facing[triangle][usize::from(is_front)]), &cells, cell, walls, job);
        }
        let holders = cells.sheets.ids().map(|sheet| holders(claims_on(sheet))).collect();
        let Spaces { of_sheet, units, closed } = Spaces::join(&cells, &inside, &holders);

        let sides =
            job.cancellable(&cells.facing).map(|facing| facing.map(|sheet| of_sheet[sheet])).enumerate();
        let tiles =
            sides.filter(|(_, [back, front])| back != front).map(|(i, it)| Tile::new(i, it)).collect();
        let mosaic = Mosaic { arrangement, facets: &self.facets, fixed: self.fixed, tiles, job };
        let (faces, _) = mosaic.fuse(&units, &closed)?;
        Ok(Block { units, faces, claims, collapsed })
    }

    /// Fails if a body has gained or lost more than snapping explains. Returns those that have lost all.
    fn check_volumes(
        &self,
        cells: &Cells,
        inside: &IdVec<CellId, Vec<usize>>,
    ) -> Result<Vec<PartId>, Failure> {
        let mut volumes = vec![0.0; self.bodies.len()];
        for (cell, bodies) in inside.entries() {
            bodies.iter().for_each(|&body| volumes[body] += cells.volumes[cell]);
        }
        let mut collapsed = Vec::new();
        for (i, (body, volume)) in self.bodies.iter().zip(volumes).enumerate() {
            if (volume - body.enclosure.volume).abs()
                > 2.0 * self.job.tolerance.length() * body.enclosure.area
            {
                let facets = (0..self.facets.len()).filter(|&facet| self.owners[facet] == Some(i));
                return Err(Failure::Unresolved(body.enclosure.facets[0].border[0][0], facets.collect()));
            }
            collapsed.extend((volume == 0.0).then_some(body.part));
        }
        Ok(collapsed)
    }
}

/// The volumes, as far as the arrangement can tell them.
struct Spaces {
    of_sheet: IdVec<SheetId, Option<VolumeId>>,
    units: IdVec<VolumeId, Vec<Unit>>,
    /// Those whose outer shell is all in the arrangement. In order.
    closed: Vec<VolumeId>,
}

impl Spaces {
    /// Joins the sheets on the two sides of a triangle if they have the same units. The sheets of one cell
    /// are joined only inside a body, as elsewhere faces that are not in the arrangement may part them.
    fn join(
        cells: &Cells,
        inside: &IdVec<CellId, Vec<usize>>,
        holders: &IdVec<SheetId, Vec<Unit>>,
    ) -> Spaces {
        let mut sets = DisjointSets::new(holders.len());
        for &[back, front] in cells.facing.iter().filter(|[back, front]| holders[*back] == holders[*front]) {
            sets.join(back, front);
        }
        let mut first_of: IdVec<CellId, Option<SheetId>> = vec![None; inside.len()].into();
        for (id, sheet) in cells.sheets.entries().filter(|(_, sheet)| !inside[sheet.cell].is_empty()) {
            let first = *first_of[sheet.cell].get_or_insert(id);
            if holders[first] == holders[id] {
                sets.join(first, id);
            }
        }
        let mut spaces = Spaces {
            of_sheet: vec![None; holders.len()].into(),
            units: IdVec::default(),
            closed: Vec::new(),
        };
        for (root, members) in sets.into_groups().entries().filter(|(root, _)| !holders[*root].is_empty()) {
            let space = spaces.units.push(holders[root].clone());
            members.iter().for_each(|&sheet| spaces.of_sheet[sheet] = Some(space));
            let size =
                members.iter().try_fold(0_i128, |sum, &it| Some(sum.wrapping_add(cells.sheets[it].size?)));
            spaces.closed.extend((size > Some(0)).then_some(space));
        }
        spaces
    }
}
