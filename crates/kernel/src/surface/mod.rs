//! The ground surface, after Tse and Gold: one connected sheet of triangles, with blocks, bridges and tunnels.
//!
//! The bare ground is a constrained Delaunay triangulation. [`triangulate`] makes one, and [`Tin`] edits any
//! part of one through the Euler operators of [`Mesh`]. Ties are broken by position, so it depends on its
//! points alone. [`visible`] lays the [`Feature`]s on it, and is a function of the two.
//!
//! ```
//! use eabnof_kernel::surface::{Tin, triangulate};
//! use eabnof_kernel::{Job, Point3, Tolerance};
//!
//! let job = Job::unwatched(Tolerance::new(0.001).unwrap());
//! let corners = [[0.0, 0.0, 1.0], [8.0, 0.0, 1.0], [8.0, 8.0, 2.0], [0.0, 8.0, 2.0]].map(Point3::nearest);
//! let mut tin = Tin::new(&triangulate(&corners, &[], job).unwrap(), &[], None, job).unwrap();
//! tin.insert(Point3::nearest([4.0, 3.0, 5.0])).unwrap();
//! assert_eq!(tin.triangles().len(), 4);
//! ```

mod bulk;
mod euler;
mod feature;
mod flaw;
mod ground;
mod layout;
mod mesh;
mod outlines;
mod quad_edge;
mod repairs;
mod rim;
mod strip;
mod survey;
mod terrain;
mod tin;
mod tube;
mod visible;
mod walls;

pub use bulk::triangulate;
pub use feature::{Feature, Kind, Shape, Site};
pub use flaw::Flaw;
pub use ground::{Ground, is_beside};
pub use mesh::Census;
pub use outlines::disturbed;
pub use quad_edge::{Mesh, Quad};
pub use rim::{as_sliver, fins, visible_without_fins};
pub use survey::{Breakline, Survey};
pub use terrain::{Relation, Terrain, height_in, meets, plan_bounds};
pub use tin::{Stop, Tin};
pub use visible::{Part, Piece, Visible, visible};
