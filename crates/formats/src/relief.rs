//! The ground surface, as connected pieces that each have one part and one unit.

use crate::unit::Entry;
use eabnof_kernel::Point3;
use eabnof_kernel::space::Triangle;
use serde_json::{Map, Value};
use std::collections::HashMap;

/// What the faces of a relief have in common.
#[derive(Clone, Debug)]
pub struct Cover {
    /// Ground, roof, wall, bridge or tunnel.
    pub part: String,
    /// The block or the connection that made them.
    pub feature_id: Option<i64>,
    /// Whose they are. It need not be exported.
    pub unit: Option<Entry>,
}

/// A piece of the surface.
pub struct Relief {
    /// No unit or other relief of the export has the same.
    pub key: String,
    /// What it is, and whose.
    pub cover: Cover,
    /// They look into the air, and hang together by their sides.
    pub triangles: Vec<Triangle>,
}

impl Relief {
    /// None has the name of an attribute that tells units apart, so that no reader takes a relief for its unit.
    pub(crate) fn attributes(&self) -> Map<String, Value> {
        let Cover { part, feature_id, unit } = &self.cover;
        let mut attributes = Map::from_iter([("part".into(), part.as_str().into())]);
        attributes.extend(feature_id.map(|id| ("feature_id".into(), id.into())));
        if let Some(Entry { id, level, name, .. }) = unit {
            attributes.insert("of_unit_id".into(), (*id).into());
            attributes.insert("of_level".into(), level.as_str().into());
            attributes.insert("of_name".into(), name.as_str().into());
        }
        attributes
    }
}

/// Sorts faces of an oriented surface into the sets that hang together by their sides, as a CompositeSurface must.
pub fn connected(triangles: &[Triangle]) -> Vec<Vec<Triangle>> {
    let by_side: HashMap<(Point3, Point3), usize> =
        triangles.iter().zip(0..).flat_map(|(&it, i)| it.sides().map(|side| (side, i))).collect();
    let (mut sets, mut is_met) = (Vec::new(), vec![false; triangles.len()]);
    for first in 0..triangles.len() {
        let (mut pending, mut set) = (vec![first], Vec::new());
        while let Some(i) = pending.pop() {
            if !std::mem::replace(&mut is_met[i], true) {
                set.push(triangles[i]);
                pending.extend(triangles[i].sides().iter().filter_map(|&(a, b)| by_side.get(&(b, a))));
            }
        }
        sets.extend(Some(set).filter(|set| !set.is_empty()));
    }
    sets
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_side_connects_and_a_corner_does_not() {
        let triangle = |corners: [[f64; 2]; 3]| Triangle(corners.map(|[x, y]| Point3::nearest([x, y, 0.0])));
        let [left, apart, right] = [
            triangle([[0.0, 0.0], [1.0, 1.0], [0.0, 1.0]]),
            triangle([[1.0, 1.0], [2.0, 1.0], [2.0, 2.0]]),
            triangle([[0.0, 0.0], [1.0, 0.0], [1.0, 1.0]]),
        ];
        assert_eq!(connected(&[left, apart, right]), [vec![left, right], vec![apart]]);
    }
}
