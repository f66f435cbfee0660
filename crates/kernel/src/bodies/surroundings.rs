//! Finds the extruded units that each side of each triangle looks into.
//!
//! An extruded piece knows them for its own sides. They pass unchanged along a sheet and through the
//! face of a body. A surface that meets no extruded piece is located in the extruded complex.

use super::claims::Claim;
use super::extruded::Extruded;
use crate::arrange::Failure;
use crate::base::groups::{Groups, distinct, odd};
use crate::base::id::IdVec;
use crate::complex::VolumeId;
use crate::job::Job;
use crate::sort::{Cells, SheetId, Sides};
use crate::space::Vector;
use std::cmp::Reverse;

/// The extruded volumes behind a facet and in front of it.
pub type Sided = Sides<Option<VolumeId>>;

/// The extruded claims on each sheet. The first facets are extruded, and have `sides`. Adds to `hosts` what it locates.
pub fn surroundings(
    cells: &Cells,
    sides: &[Sided],
    extruded: &Extruded,
    hosts: &mut Vec<Option<VolumeId>>,
    job: Job,
) -> Result<IdVec<SheetId, Vec<Claim>>, Failure> {
    let arrangement = cells.arrangement;
    let pieces = |triangle: usize| {
        arrangement.facets(triangle).iter().filter_map(|&(facet, agrees)| Some((*sides.get(facet)?, agrees)))
    };
    // Snapping can turn a sliver inside out. It then lies in several volumes at once, by parity.
    let claims = |volume| extruded.claims(volume);
    let changes = Vec::from_iter(sides.iter().map(|sides| sides.map(claims)));
    let beyond = |here: &[Vec<Claim>], triangle: usize| {
        let crossed = arrangement.facets(triangle).iter().filter_map(|facet| changes.get(facet.0)).flatten();
        Vec::from_iter(odd(here.iter().chain(crossed)).into_iter().cloned())
    };

    // The surest starts come first: large triangles of one piece, and then those of no piece that are large in plan.
    let mut starts = Vec::from_iter(0..cells.facing.len());
    starts.sort_by_cached_key(|&triangle| {
        let normal = Vector::from(arrangement.triangle(triangle).normal());
        match pieces(triangle).count() {
            1 => (0, Reverse(normal.norm().to_bits())),
            count => (1 + count, Reverse(normal.0[2].abs().to_bits())),
        }
    });
    let crossings = cells.facing.iter().enumerate();
    let crossings = crossings.flat_map(|(i, &[back, front])| [(back, (front, i)), (front, (back, i))]);
    let crossings = Groups::new(cells.sheets.len(), crossings);

    let mut found: IdVec<SheetId, Option<Vec<Vec<Claim>>>> = vec![None; cells.sheets.len()].into();
    for start in starts {
        let sheet = cells.facing[start][0];
        if found[sheet].is_some() {
            continue;
        }
        let volume = match pieces(start).next() {
            Some((sides, agrees)) => sides[usize::from(!agrees)],
            None => {
                let host = extruded.volume_at(arrangement.triangle(start).0, job);
                hosts.push(host);
                host
            }
        };
        let mut pending = vec![(sheet, found[sheet].insert(vec![claims(volume)]).clone())];
        while let Some((sheet, here)) = pending.pop() {
            for &(other, triangle) in job.cancellable(&crossings[sheet]) {
                let there = beyond(&here, triangle);
                match &found[other] {
                    Some(known) if *known != there => return Err(arrangement.defeat(triangle)),
                    Some(_) => {}
                    None => pending.push((other, found[other].insert(there).clone())),
                }
            }
        }
    }
    Ok(found.iter().map(|volumes| distinct(volumes.iter().flatten().flatten().copied())).collect())
}
