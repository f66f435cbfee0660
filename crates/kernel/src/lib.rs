//! The geometry and topology of eabnof: footprints and bodies in, a cell complex out.
//!
//! [`derive`] is a pure function of its parts, whatever their order. Footprints go through
//! `plan` (one overlay of them all), `extrude` (intervals, volumes and pieces of wall) and
//! `merge` (faces, edges and nodes with nothing redundant). `bodies` then joins the free forms to them, through
//! `arrange` (faces cut where they meet), `sort` (cells) and `fuse` (nothing redundant again).
//! [`validate`] checks the result by rules that owe nothing to those stages. A [`Division`] cuts large input into areas.
//! A change is derived inside a [`Window`], and comes out as a [`patch`] of the stored rows and their [`figure`]s.
//!
//! [`build_solids`], [`volume`], [`iso19107`], [`tin`], [`holds`], [`section`] and [`Plane::cleave`] work on plain faces.
//! [`Cut`] and [`unite`] split and merge footprints, in the overlay of `plan`.
//! [`surface`] is the ground, with what stands on it.
//!
//! ```
//! use eabnof_kernel::{Footprint, Interval, Job, Tolerance, Unit, UnitPart, derive};
//! use geo::Rect;
//!
//! let house = |rank, x: f64| UnitPart::Footprint(Footprint {
//!     unit: Unit { level: 0, rank },
//!     shape: Rect::new((x, 0.0), (x + 4.0, 4.0)).to_polygon().into(),
//!     intervals: vec![Interval::from_lengths(0.0, 3.0)],
//! });
//! let job = Job::unwatched(Tolerance::new(0.001).unwrap());
//! let model = derive(&[&house(0, 0.0), &house(1, 4.0004)], job).unwrap();
//! assert_eq!(model.complex.faces.len(), 11); // The gap closed, and the wall is stored once.
//! ```
#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod arrange;
mod base;
mod bodies;
mod cancellable;
mod cleave;
mod complex;
mod cut;
mod divide;
mod elevation;
mod extrude;
pub mod figure;
mod fuse;
mod input;
pub mod iso19107;
mod job;
mod limits;
mod merge;
mod model;
pub mod patch;
mod plan;
mod probe;
mod region;
mod solids;
mod sort;
pub mod space;
pub mod surface;
pub mod tin;
mod unite;
mod validate;
mod volume;
mod window;

pub use base::disjoint::DisjointSets;
pub use base::grid::{COORDINATE_LIMIT, Interval, Point, Point3, RESOLUTION, to_length};
pub use base::groups::distinct;
pub use base::id::{Id, IdVec};
pub use base::index::Bounds;
pub use base::rings::around;
pub use base::tolerance::Tolerance;
pub use bodies::{BodyGroup, Enclosure, Flaw, Refusal, enclose};
pub use complex::{
    Closure, Complex, Contact, Corners, DirectedEdge, Edge, EdgeId, Face, FaceId, FaceSide, NodeId, Size,
    Volume, VolumeId,
};
pub use cut::{BadCut, Cut};
pub use divide::{AreaId, Division, Extent, Report, Role, Sizes, Surroundings};
pub use elevation::Elevation;
pub use extrude::{Footprints, Overlap, PlanFeature, Storey, StoreyId};
pub use input::{Body, Footprint, PartId, Unit, UnitPart};
pub use job::{Error, Job, Watcher};
pub use model::{Model, UnitShape, derive, derive_within, dissolve, united};
pub use plan::{Linework, LooseEnd, cross_more_than, redrawn};
pub use probe::{Excess, Plane, Section, Shared, holds, loses_space, nested, section};
pub use region::Region;
pub use solids::{Reason, Solid, Solids, Unused, build_solids, connected_boxes, influence};
pub use space::Polygon3;
pub use unite::unite;
pub use validate::{Fault, validate};
pub use volume::{Measure, volume};
pub use window::{Needs, Seeds, Window, cover_part, hulls};
