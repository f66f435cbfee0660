//! The kernel against known answers and independent oracles.

mod bodies;
mod boxes;
mod cases;
mod cuts;
mod euler;
mod faces;
mod faults;
mod features;
mod ground;
mod iso19107;
mod linework;
mod locality;
mod losses;
mod patches;
mod polygons;
mod rounding;
mod scene;
mod sections;
mod snapping;
mod solids;
mod surveyed_ground;
mod unions;
mod voxels;
