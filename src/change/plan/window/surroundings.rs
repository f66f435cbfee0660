//! Reads the input around a window.

use super::batches::Batches;
use crate::change::input::{Age, Input, InputRow};
use crate::db::Args;
use crate::error::Result;
use crate::store::{IN_BOXES, Name, OF_UNITS, Topology, box_args, name_args};
use eabnof_kernel::{Interval, Seeds, Window, cover_part};
use std::collections::{BTreeSet, HashSet};

/// Of a larger part, only about so many vertices are near any one window.
const VERTICES_IN_REACH: usize = 200;

/// A row before and after the batch. One that stays is the same reference twice.
pub type Versions<'a> = [Option<&'a InputRow>; 2];

pub struct Surroundings<'a> {
    topology: &'a Topology,
    batches: &'a Batches,
    /// The rows of the batch, and all others that have been read.
    pub input: Input,
    known: HashSet<i64>,
    /// The number of tiles of the window when it last read.
    tiles: usize,
    /// The units whose bodies count even where they touch nothing that changes.
    pub required: BTreeSet<Name>,
}

impl<'a> Surroundings<'a> {
    pub fn new(topology: &'a Topology, batches: &'a Batches) -> Result<Self> {
        let rows = batches.current.iter().map(|changed| InputRow {
            age: if changed.is_gone { Age::Gone } else { Age::Came },
            ..changed.row.clone()
        });
        let input = Input::new(topology, rows.collect())?;
        let known = input.rows.iter().map(|row| row.id).collect();
        Ok(Surroundings { topology, batches, input, known, tiles: 0, required: BTreeSet::new() })
    }

    pub fn seeds(&self) -> Seeds {
        let mut seeds = Seeds::default();
        for versions in self.all_versions() {
            match versions {
                [Some(old), Some(new)] => seeds.replace(&old.part, &new.part),
                _ => versions.into_iter().flatten().for_each(|row| seeds.add(&row.part)),
            }
        }
        seeds
    }

    /// Adds the rows whose boxes are near a window, if that has grown.
    pub fn read(&mut self, window: &Window) -> Result<()> {
        if std::mem::replace(&mut self.tiles, window.tiles().count()) == self.tiles {
            return Ok(());
        }
        let mut rows = self.others((IN_BOXES, box_args(&window.surroundings())))?;
        let lingering = self
            .batches
            .lingering()
            .filter(|it| window.is_near(it.bounds) && !self.known.contains(&it.row.id));
        rows.extend(lingering.map(|changed| changed.row.clone()));
        self.add(rows)?;
        if !self.has_bodies() {
            return Ok(());
        }
        // A unit with a 2D parcel gives way to bodies with all its footprints, however far away that parcel is.
        let annexes =
            self.input.rows.iter().filter(|row| self.input.may_have_annexes(row) && !row.part.is_unbounded());
        let mut parcels = self.far_rows(&annexes.map(|row| &row.name).collect())?;
        parcels.retain(|row| row.part.is_unbounded());
        self.add(parcels)
    }

    /// The rows of these units that have not been read. A later batch has none of the batch's own units.
    pub fn far_rows(&self, names: &BTreeSet<&Name>) -> Result<Vec<InputRow>> {
        if names.is_empty() {
            return Ok(Vec::new());
        }
        let mut rows = self.others((OF_UNITS, name_args(names.iter().copied())))?;
        let lingering = self.batches.lingering().map(|changed| &changed.row);
        rows.extend(
            lingering.filter(|row| names.contains(&row.name) && !self.known.contains(&row.id)).cloned(),
        );
        Ok(rows)
    }

    /// Those that the kernel must be given for a window.
    pub fn versions(&self, seeds: &Seeds, window: &Window) -> Vec<Versions<'_>> {
        let is_near = |row: &InputRow| match row.part.body() {
            Some(_) => cover_part(&row.part, window.strip_length()).into_iter().any(|it| window.is_near(it)),
            None => {
                row.part.is_unbounded()
                    || row.part.vertices() > VERTICES_IN_REACH
                    || window.is_near(row.part.bounds())
            }
        };
        let mut versions = self.all_versions();
        versions.retain(|rows| rows.iter().flatten().any(|row| row.age != Age::Stays || is_near(row)));
        let parts = Vec::from_iter(versions.iter().filter_map(|[old, new]| Some(&new.or(*old)?.part)));
        let required =
            self.input.rows.iter().filter(|row| row.age == Age::Gone || self.required.contains(&row.name));
        let required = Vec::from_iter(required.map(|row| &row.part));
        let mut bearings = seeds.bearings(&parts, &required, self.topology.job()).into_iter();
        versions.retain(|_| bearings.next() == Some(true));
        versions
    }

    pub fn has_bodies(&self) -> bool {
        self.input.rows.iter().any(|row| row.part.body().is_some())
    }

    /// About how many the kernel has to derive.
    pub fn vertices(&self) -> usize {
        let in_reach = |row: &InputRow| match row.part.body() {
            Some(_) => row.part.vertices(),
            None => row.part.vertices().min(VERTICES_IN_REACH),
        };
        self.input.rows.iter().map(in_reach).sum()
    }

    /// Whether the window cuts no part.
    pub fn is_inside(&self, window: &Window) -> bool {
        let boxes = self.input.rows.iter().map(|row| row.part.bounds());
        window.heights() == Interval::UNBOUNDED
            && boxes.filter(|&bounds| window.is_near(bounds)).all(|bounds| window.covers(bounds))
    }

    fn add(&mut self, rows: Vec<InputRow>) -> Result<()> {
        self.known.extend(rows.iter().map(|row| row.id));
        self.input.extend(self.topology, rows)
    }

    /// A row that comes takes the place of the one with its key that goes, if there is just one of each.
    fn all_versions(&self) -> Vec<Versions<'_>> {
        let same_key =
            |a: &InputRow, b: &InputRow| (&a.name, a.source_id, &a.key) == (&b.name, b.source_id, &b.key);
        let mut versions = Vec::new();
        for rows in self.input.rows.chunk_by(same_key) {
            let only = |age| match Vec::from_iter(rows.iter().filter(|row| row.age == age))[..] {
                [row] => Some(row),
                _ => None,
            };
            let pair = only(Age::Gone).zip(only(Age::Came)).filter(|(old, new)| old.id != new.id);
            versions.extend(rows.iter().filter_map(|row| match row.age {
                Age::Stays => Some([Some(row); 2]),
                Age::Gone => pair.is_none().then_some([Some(row), None]),
                Age::Came => Some([pair.map(|(old, _)| old), Some(row)]),
            }));
        }
        versions
    }

    /// The stored rows that stay, meet a condition and have not been read.
    fn others(&self, (condition, mut args): (&str, Args)) -> Result<Vec<InputRow>> {
        args.push(Vec::from_iter(self.known.iter().copied()).into());
        let condition = format!("{condition} AND id NOT IN (SELECT unnest(${}))", args.len());
        let mut rows = InputRow::read(self.topology, (&condition, args))?;
        rows.retain(|row| self.batches.stays(row.id));
        self.topology.note_read(rows.iter().map(InputRow::digest));
        Ok(rows)
    }
}
