//! Writes the merged faces as a complex.

use super::Sheet;
use super::columns::{Columns, SlotId};
use super::nodes::Skeleton;
use crate::base::groups::distinct;
use crate::base::id::IdVec;
use crate::base::rings::rings;
use crate::complex::{Complex, Edge, Face, FaceId, NodeId, area_vector};
use crate::extrude::Volumes;
use crate::job::Job;

/// Also returns the sheet that each face was written from.
pub fn assemble(
    sheets: &[Sheet],
    skeleton: &Skeleton,
    columns: &Columns,
    volumes: &Volumes,
    job: Job,
) -> (Complex, IdVec<FaceId, usize>) {
    let mut nodes = IdVec::default();
    let node_at: IdVec<SlotId, Option<NodeId>> = columns
        .slots
        .ids()
        .map(|slot| skeleton.is_node[slot].then(|| nodes.push(columns.position(slot))))
        .collect();

    let size = |ring: &[SlotId]| {
        let area = area_vector([ring.iter().map(|&slot| columns.position(slot))]);
        area.into_iter().map(i128::abs).max()
    };
    let outline = |sheet: &Sheet| -> Vec<Vec<NodeId>> {
        job.check_cancel();
        let rings = rings(sheet.border.clone(), size);
        rings.iter().map(|ring| ring.iter().filter_map(|&slot| node_at[slot]).collect()).collect()
    };
    let outlines: Vec<_> = sheets.iter().map(outline).collect();
    let mut complex = Complex::with_edges(nodes, &outlines);

    let mut faces: Vec<(Face, usize)> = Vec::new();
    for (sheet, outline) in sheets.iter().zip(outlines) {
        job.check_cancel();
        let inner = sheet.crossed.iter().filter(|&&slot| skeleton.rises[slot]);
        let inner = inner.filter_map(|&slot| Some(Edge::joining(node_at[slot]?, node_at[slot.up()]?)));
        let inner_edges = distinct(inner.map(|edge| complex.edges.id_of(&edge)));
        faces.push((Face { inner_edges, ..complex.face(outline, sheet.front, sheet.back) }, faces.len()));
    }
    faces.sort_unstable_by(|a, b| a.0.rings.cmp(&b.0.rings));
    let (faces, sheet_of): (Vec<_>, Vec<_>) = faces.into_iter().unzip();
    complex.faces = faces.into();
    complex.add_volumes(&volumes.units, job);
    (complex, sheet_of.into())
}
