//! Finds and locks the part of a source of faces that can be built apart from the rest.
//!
//! With a face, a scope holds each face and label whose [`influence`] meets its own, so the kernel builds from it
//! just what it would from the whole source. With a face that has a unit, it holds the faces of that unit instead.
//! With a generated name, it holds each label and cell that could contest that name, however far away.

use super::names::stem;
use super::pieces::{self, Filter, Piece, Product, Shape, Version};
use super::seeds::Seeds;
use crate::error::Result;
use crate::source::Source;
use crate::store::tables::{INPUT_BODY, INPUT_FACE, INPUT_LABEL, INPUT_REJECTED, Table};
use crate::store::{Topology, Value};
use eabnof_kernel::space::{Box3, BoxIndex};
use eabnof_kernel::{Bounds, Job, Point3, Polygon3, connected_boxes, distinct, influence};
use std::collections::BTreeMap;

pub struct Scope<'a> {
    pub topology: &'a Topology,
    pub source: &'a Source,
    /// Both are in the order of [`pieces::sort`].
    pub faces: Vec<Piece<Polygon3>>,
    pub labels: Vec<Piece<Point3>>,
    label_sources: Vec<Source>,
    /// All that it has followed.
    reached: Seeds,
    rows: Rows,
}

/// The `ctid` of each stored face, label, cell and problem, by its table and its id.
#[derive(Default, PartialEq)]
struct Rows(BTreeMap<(&'static str, i64), String>);

impl Rows {
    /// Returns whether the row is new.
    fn add(&mut self, table: &Table, Version { id, ctid }: Version) -> bool {
        self.0.insert((table.name, id), ctid).is_none()
    }
}

impl<'a> Scope<'a> {
    pub fn around(topology: &'a Topology, source: &'a Source, seeds: Seeds) -> Result<Self> {
        let mut scope = Scope {
            topology,
            source,
            faces: Vec::new(),
            labels: Vec::new(),
            label_sources: source.labels(topology).collect(),
            reached: Seeds { is_everything: seeds.is_everything, ..Seeds::default() },
            rows: Rows::default(),
        };
        if seeds.is_everything {
            scope.add_faces(Filter::All)?;
            scope.add_labels(Filter::All)?;
            scope.add_products(Filter::All, |_| true);
        }
        scope.grow(seeds)?;
        Ok(scope)
    }

    /// Takes the names of the cells that were built from it. Returns whether it has gained faces or labels.
    pub fn add_namesakes<'b>(&mut self, names: impl Iterator<Item = &'b str>) -> Result<bool> {
        // The name of a unit is never a generated one, whatever it looks like.
        if self.reached.is_everything || !self.reached.units.is_empty() {
            return Ok(false);
        }
        let before = self.faces.len() + self.labels.len();
        self.grow(Seeds { stems: names.filter_map(stem).collect(), ..Seeds::default() })?;
        Ok(self.faces.len() + self.labels.len() > before)
    }

    /// Of its rows in one table.
    pub fn ids(&self, table: &Table) -> Vec<i64> {
        self.rows.0.range((table.name, i64::MIN)..=(table.name, i64::MAX)).map(|(&(_, id), _)| id).collect()
    }

    /// Waits for the edits whose scopes meet it, and keeps others out. Returns whether it is still as it was read.
    pub fn lock(&self) -> Result<bool> {
        let Scope { topology, source, reached, .. } = self;
        if topology.is_exclusive {
            return Ok(true);
        }
        let digest = |name: &String| Value::digest(&["cells".into(), source.id.into(), name.as_str().into()]);
        topology.lock_faces(&hulls(reached.boxes.iter().map(|bounds| bounds.grown(1.0)), topology.job()))?;
        topology.lock_digests(reached.units.iter().chain(&reached.stems).map(digest))?;
        let latest = || Scope::around(topology, source, reached.clone());
        Ok(topology.db.has_seen_all_commits() || topology.db.as_of_latest(latest)?.rows == self.rows)
    }

    fn grow(&mut self, mut seeds: Seeds) -> Result<()> {
        while let Some(new) = self.reached.merge(seeds) {
            seeds = self.follow(new)?;
        }
        pieces::sort(&mut self.faces);
        pieces::sort(&mut self.labels);
        Ok(())
    }

    /// Adds the rows that some seeds lead to, and returns the seeds that those bring.
    fn follow(&mut self, Seeds { boxes, units, stems, .. }: Seeds) -> Result<Seeds> {
        let mut next = Seeds::default();
        self.add_faces(Filter::Units(&units))?;
        self.add_products(Filter::Units(&units), |_| true);

        let boxes = self.spread(Vec::from_iter(boxes))?;
        next.boxes.extend(self.add_labels(Filter::Boxes(&boxes))?);
        // The box of a cell says nothing: a building around a courtyard is not of the scope of a shed in that.
        let index = BoxIndex::new(boxes.iter().copied().map(Box3::of_plan));
        let is_inside = |it: &Product| it.place.is_some_and(|at| index.meets(Box3::of_plan(Bounds::at(at))));
        let names = self.add_products(Filter::Boxes(&hulls(boxes, self.topology.job())), is_inside);
        next.stems.extend(names.iter().filter_map(|name| stem(name)));

        next.boxes.extend(self.add_labels(Filter::Stems(&stems))?);
        let namesakes =
            pieces::products(self.topology, &INPUT_BODY, vec![self.source.id], Filter::Stems(&stems));
        let outside =
            namesakes.iter().filter(|it| !self.rows.0.contains_key(&(INPUT_BODY.name, it.version.id)));
        next.boxes.extend(outside.filter_map(|cell| cell.place.map(Bounds::at)));
        Ok(next)
    }

    /// Adds the faces whose influences meet some boxes, directly or through others. Returns the boxes with those influences.
    fn spread(&mut self, mut boxes: Vec<Bounds>) -> Result<Vec<Bounds>> {
        let mut done = 0;
        while done < boxes.len() {
            let probes =
                Vec::from_iter(boxes[done..].iter().map(|&it| influence(it, self.topology.tolerance)));
            done = boxes.len();
            let found = self.add_faces(Filter::Boxes(&probes))?;
            boxes.extend(found.into_iter().filter(|&bounds| self.reached.boxes.insert(bounds)));
        }
        Ok(boxes)
    }

    /// Returns the influences of those that are new.
    fn add_faces(&mut self, filter: Filter) -> Result<Vec<Bounds>> {
        let found = pieces::read(self.topology, self.source, filter, |it| self.rows.add(&INPUT_FACE, it))?;
        let influences = self.influences(&found);
        self.faces.extend(found);
        Ok(influences)
    }

    /// Returns the places of those that are new.
    fn add_labels(&mut self, filter: Filter) -> Result<Vec<Bounds>> {
        let known = self.labels.len();
        for source in &self.label_sources {
            self.labels
                .extend(pieces::read(self.topology, source, filter, |it| self.rows.add(&INPUT_LABEL, it))?);
        }
        Ok(self.influences(&self.labels[known..]))
    }

    /// Adds stored cells and problems, and returns the names of the cells.
    fn add_products(&mut self, filter: Filter, is_wanted: impl Fn(&Product) -> bool) -> Vec<String> {
        let sources = Vec::from_iter(self.label_sources.iter().chain([self.source]).map(|source| source.id));
        let read = |table| {
            pieces::products(self.topology, table, sources.clone(), filter).into_iter().filter(&is_wanted)
        };
        let mut names = Vec::new();
        for Product { version, unit, .. } in read(&INPUT_BODY) {
            self.rows.add(&INPUT_BODY, version);
            names.extend(unit);
        }
        for problem in read(&INPUT_REJECTED) {
            self.rows.add(&INPUT_REJECTED, problem.version);
        }
        names
    }

    fn influences<T: Shape>(&self, pieces: &[Piece<T>]) -> Vec<Bounds> {
        pieces.iter().filter_map(|piece| piece.shape.influence(self.topology.tolerance)).collect()
    }
}

/// Boxes that hold the given ones and do not meet, in order.
fn hulls(boxes: impl IntoIterator<Item = Bounds>, job: Job) -> Vec<Bounds> {
    let mut boxes = Vec::from_iter(boxes);
    loop {
        let sets = connected_boxes(&boxes, job);
        if sets.len() == boxes.len() {
            return distinct(boxes);
        }
        boxes = sets.iter().filter_map(|set| set.iter().map(|&i| boxes[i]).reduce(Bounds::union)).collect();
    }
}
