//! What every stage builds on: the grid, handles and small general structures.

pub mod disjoint;
pub mod grid;
pub mod groups;
pub mod id;
pub mod index;
pub mod rings;
pub mod tolerance;
