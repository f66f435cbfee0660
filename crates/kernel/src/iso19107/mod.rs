//! Checks a solid by the rules of ISO 19107, under the code numbers of val3dity.
//!
//! The levels are `rings`, `polygons`, `shells` and `solid`. Each takes for granted what those before it
//! have checked, so the first level with a fault is the last to be run. Points within the tolerance become
//! one vertex first; after that, all tests but those of planarity are exact.

mod contacts;
mod mesh;
mod polygons;
mod report;
mod rings;
mod shells;
mod sides;
mod solid;

pub use report::{Code, Violation};

use crate::job::Job;
use crate::space::Polygon3;
use crate::tin::frame::Frame;
use crate::tin::junctions::split_sides;
use crate::tin::weld::weld;
use crate::tin::{GivenFace, TooIntricate};
use mesh::Facet;
use report::Report;

/// Coordinates count to this many decimals, if a float holds as many.
const DECIMALS: f64 = 6.0;

/// What a solid is held to, besides the job's tolerance.
#[derive(Clone, Copy, Debug)]
pub struct Rules {
    /// How far a corner may lie from the plane of its face.
    pub planarity: f64,
    /// If not, a shell may touch itself in points and along lines.
    pub is_manifold: bool,
}

/// Why a solid cannot be checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    /// The coordinates are so large, or so far apart, that the tolerance is lost in their rounding.
    Precision,
    /// See [`TooIntricate`].
    TooIntricate,
}

impl From<TooIntricate> for Limit {
    fn from(_: TooIntricate) -> Limit {
        Limit::TooIntricate
    }
}

/// What is wrong with a solid, by code. The first of `shells` is the outer one, and may hold cavities too.
/// The others are cavities; one without faces only keeps its number.
///
/// ```
/// use eabnof_kernel::iso19107::{Code, Rules, validate_solid};
/// use eabnof_kernel::{Job, Tolerance};
///
/// let [a, b, c, d] = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
/// let inside_out = [[a, b, c, a], [a, d, b, a], [b, d, c, b], [c, d, a, c]].map(|ring| vec![ring.to_vec()]);
/// let job = Job::unwatched(Tolerance::new(0.001).unwrap());
/// let found = validate_solid(&[inside_out.to_vec()], Rules { planarity: 0.01, is_manifold: true }, job).unwrap();
/// assert_eq!(found[0].code, Code::ShellOrientation);
/// ```
pub fn validate_solid(shells: &[Vec<GivenFace>], rules: Rules, job: Job) -> Result<Vec<Violation>, Limit> {
    let frame = Frame::around(shells.iter().flatten().flatten().flatten().copied(), DECIMALS);
    if frame.steps(job.tolerance.length()) < 0.999 {
        return Err(Limit::Precision);
    }
    let mut report = Report::new(shells.iter().map(Vec::len), frame);
    let mut facets = facets(shells, rules, &mut report, job)?;
    if report.may_go_on() {
        shells::set_cavities_apart(&mut facets, &mut report, job);
        shells::check(&facets, rules, &mut report, job);
    }
    if report.may_go_on() {
        solid::check(&facets, rules, &mut report, job)?;
    }
    Ok(report.into_violations())
}

/// The triangles of those faces that pass the levels of rings and polygons.
fn facets(
    shells: &[Vec<GivenFace>],
    rules: Rules,
    report: &mut Report,
    job: Job,
) -> Result<Vec<Facet>, Limit> {
    let frame = report.frame;
    let points = shells.iter().flatten().flatten().flatten().map(|&point| frame.nearest(point));
    let vertices = weld(points, frame.steps(job.tolerance.length()).round(), job);
    let ring =
        |ring: &Vec<[f64; 3]>| job.cancellable(ring).map(|&point| vertices[&frame.nearest(point)]).collect();

    let mut faces = Vec::new();
    for (face, given) in shells.iter().flatten().enumerate() {
        job.check_cancel();
        let opened = rings::open(given.iter().map(ring).collect());
        faces.push(opened.map_err(|flaw| report.add_flaw(face, flaw)).unwrap_or_default());
    }
    split_sides(&mut faces, job)?;

    let mut facets = Vec::new();
    for (face, polygon) in faces.iter().enumerate().filter(|(_, it)| **it != Polygon3::default()) {
        job.check_cancel();
        match polygons::check(polygon, rules, frame, job) {
            Ok((triangles, fold)) => {
                fold.into_iter().for_each(|flaw| report.add_flaw(face, flaw));
                let shell = report.given_shell(face);
                facets.extend(triangles.into_iter().map(|triangle| Facet { triangle, face, shell }));
            }
            Err(flaw) => report.add_flaw(face, flaw),
        }
    }
    Ok(facets)
}
