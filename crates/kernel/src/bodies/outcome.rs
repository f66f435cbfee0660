//! Arranges a group until it succeeds, at the cost of some of its bodies if need be.

use super::block::{Block, Site};
use super::extruded::Extruded;
use super::glue::glue;
use super::groups::Group;
use super::{Member, Refusal};
use crate::arrange::{Failure, Fixed};
use crate::base::grid::Point3;
use crate::complex::{Drawing, VolumeId};
use crate::job::{Error, Job};

/// What became of a group.
pub struct Outcome<'a> {
    pub group: &'a Group<'a>,
    pub fixed: Fixed,
    /// With the far pieces glued on. `None` if all bodies are refused.
    pub block: Option<Block>,
    /// The extruded volume around each surface that met no extruded face.
    pub hosts: Vec<Option<VolumeId>>,
    /// The edges around which the arrangement has sorted all faces.
    pub sorted_edges: Vec<[Point3; 2]>,
    /// The nodes that the cut has left on extruded edges.
    pub creases: Vec<Point3>,
    /// Where earlier blocks of the same bodies proved faulty, once they were in the complex.
    pub rejections: Vec<Point3>,
    pub refused: Vec<Refusal>,
}

impl<'a> Outcome<'a> {
    pub fn of(group: &'a Group<'a>, extruded: &Extruded, job: Job) -> Result<Self, Error> {
        let mut outcome = Outcome {
            group,
            fixed: extruded.fixed(group),
            block: None,
            hosts: Vec::new(),
            sorted_edges: Vec::new(),
            creases: Vec::new(),
            rejections: Vec::new(),
            refused: Vec::new(),
        };
        outcome.build(extruded, job)?;
        Ok(outcome)
    }

    /// Replaces a block that has a fault at this place.
    pub fn reject(&mut self, place: Point3, extruded: &Extruded, job: Job) -> Result<(), Error> {
        self.rejections.push(place);
        self.block = None;
        self.creases.clear();
        self.build(extruded, job)
    }

    /// From a place to the nearest corner of a body. `None` if all bodies are refused.
    pub fn distance(&self, place: Point3) -> Option<u64> {
        self.bodies().map(|body| body.distance(place)).min()
    }

    /// Those that are not refused.
    fn bodies(&self) -> impl Iterator<Item = &'a Member> {
        self.group.bodies.iter().copied().filter(|body| self.refused.iter().all(|it| it.part != body.part))
    }

    /// Leaves out one body after another, the most junior at each defeat, until the rest succeed.
    fn build(&mut self, extruded: &Extruded, job: Job) -> Result<(), Error> {
        let mut bodies = Vec::from_iter(self.bodies());
        while !bodies.is_empty() {
            let site = Site::new(&bodies, &self.group.near, &self.fixed, extruded, job);
            let (place, culprit) = match site.build(&mut self.hosts, &self.rejections) {
                Ok(mut block) => {
                    let edges = block.faces.iter().flat_map(Drawing::edges);
                    self.sorted_edges = edges.filter(|&ends| !self.fixed.has_edge(ends)).collect();
                    self.creases = glue(&mut block, self.group, extruded.complex, job);
                    self.block = Some(block);
                    break;
                }
                Err(Failure::PastLimit(place)) => return Err(Error::TooManyCrossings(place.plan())),
                Err(Failure::Unresolved(place, facets)) => (place, site.body_among(&facets)),
            };
            let nearest = || (0..bodies.len()).min_by_key(|&i| bodies[i].distance(place));
            let culprit = culprit.or_else(nearest).unwrap_or(0);
            self.refused.push(bodies.remove(culprit).defeated_at(place));
            self.rejections.clear();
        }
        Ok(())
    }
}
