//! What a plan finds: plain data, of which nothing is written yet.

use crate::problem::Problem;
use crate::store::chunks::Chunk;
use crate::store::{Finding, TableDelta};

#[derive(Default)]
pub struct Delta {
    /// A table comes before those that refer to it.
    pub tables: Vec<TableDelta>,
    /// Of the large figures that are patched. Those of a row that is written whole follow from the row.
    pub chunks: Vec<Chunk>,
    /// The ids of the units that come, or whose shapes change.
    pub reshaped: Vec<i64>,
    pub problems: Problems,
    /// The rules of a complex that the derived rows break. Only a check looks for them.
    pub faults: Vec<Finding>,
    /// Whether it is one area of a plan of everything. No later delta then reads its new rows, or takes back its problems.
    pub is_an_area: bool,
}

/// The problems that a plan has looked at again. One that stays as it is stands in both lists.
#[derive(Default)]
pub struct Problems {
    pub before: Vec<Problem>,
    pub after: Vec<Problem>,
}
