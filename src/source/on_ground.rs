//! Heights that count from the ground.

use super::heights::{Given, Refusal};
use super::row::{Heights, RawRow};
use crate::error::Result;
use crate::problem::{Kind, spot};
use crate::store::Topology;
use eabnof_formats::wkb;
use eabnof_kernel::{COORDINATE_LIMIT, Interval, Point3};
use std::collections::HashMap;

/// As `source_kind.kind` has it.
pub const KIND: &str = "above_ground";

/// A row, with its intervals or the reason why it is left out.
pub type Checked = (RawRow, std::result::Result<Option<Vec<Interval>>, Refusal>);

/// The Z of a footprint is absolute, and so cannot be its bottom.
pub fn ignore_z(row: &mut RawRow) {
    if let Heights::Given(bottom, _) = &mut row.heights {
        *bottom = Given { name: "the ground", texts: vec![Some("0".into())], is_array: false, scale: 1.0 };
    }
}

/// Lifts all rows of a unit by the lowest ground under any of them, so that they still fit together.
pub fn lift(topology: &Topology, mut rows: Vec<Checked>) -> Result<Vec<Checked>> {
    topology.require_surface()?;
    let mut bases = HashMap::<Option<String>, f64>::new();
    for (row, verdict) in &mut rows {
        let (Ok(footprint), Ok(_)) = (&row.wkb, &verdict) else { continue };
        match topology.ground_range(&wkb::read_level(footprint, 0.0))? {
            Ok([low, _]) => {
                _ = bases.entry(row.unit.clone()).and_modify(|base| *base = base.min(low)).or_insert(low)
            }
            Err(place) => {
                *verdict = Err((Kind::BadHeight, format!("it is off the terrain at {}", spot(place))))
            }
        }
    }
    for (row, verdict) in &mut rows {
        let Ok(Some(intervals)) = verdict else { continue };
        let base = Point3::nearest([0.0, 0.0, bases[&row.unit]]).z;
        intervals.iter_mut().for_each(|it| *it = Interval { bottom: it.bottom + base, top: it.top + base });
        if intervals.iter().flat_map(|it| it.lengths()).any(|z| z.abs() > COORDINATE_LIMIT) {
            *verdict = Err((
                Kind::PastLimit,
                format!("its heights reach past the limit of {COORDINATE_LIMIT} from zero"),
            ));
        }
    }
    Ok(rows)
}
