//! The kernel against known answers and independent oracles.

mod boxes;
mod cases;
mod faults;
mod polygons;
mod scene;
mod snapping;
mod voxels;
