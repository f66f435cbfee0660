//! What the rows of a source hold.

use crate::store::tables::{INPUT_BODY, INPUT_FACE, INPUT_FOOTPRINT, INPUT_LABEL, Table};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SourceKind {
    Footprints,
    /// Footprints that are unbounded above and below.
    Parcels,
    Solids,
    Faces,
    /// Points that name the cells of a source of faces.
    Labels,
}

impl SourceKind {
    /// As `source_kind.kind` has it.
    pub fn name(self) -> &'static str {
        match self {
            SourceKind::Footprints => "footprints",
            SourceKind::Parcels => "parcels",
            SourceKind::Solids => "solids",
            SourceKind::Faces => "faces",
            SourceKind::Labels => "labels",
        }
    }

    pub fn named(name: &str) -> Option<SourceKind> {
        use SourceKind::*;
        [Footprints, Parcels, Solids, Faces, Labels].into_iter().find(|kind| kind.name() == name)
    }

    /// The SQL function that loads it.
    pub fn loader(self) -> &'static str {
        match self {
            SourceKind::Footprints => "extrude",
            SourceKind::Parcels => "add_parcels",
            SourceKind::Solids => "add_solids",
            SourceKind::Faces | SourceKind::Labels => "add_faces",
        }
    }

    /// Where its good rows are copied to.
    pub fn table(self) -> &'static Table {
        match self {
            SourceKind::Footprints | SourceKind::Parcels => &INPUT_FOOTPRINT,
            SourceKind::Solids => &INPUT_BODY,
            SourceKind::Faces => &INPUT_FACE,
            SourceKind::Labels => &INPUT_LABEL,
        }
    }
}
