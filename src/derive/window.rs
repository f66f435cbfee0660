//! Reads the input around an edit.

use super::input::InputRow;
use crate::error::Result;
use crate::store::{Name, Topology, box_args, name_args};
use eabnof_kernel::Region;
use std::collections::{BTreeMap, BTreeSet};

const OF_UNITS: &str = "(level, unit) IN (SELECT * FROM unnest($1, $2))";
const IN_BOXES: &str = "id IN (
    SELECT f.id FROM unnest($1, $2, $3, $4) b (x0, y0, x1, y1)
    JOIN @topology@.input_footprint f ON f.geom OPERATOR(@postgis@.&&) @postgis@.ST_MakeEnvelope(x0, y0, x1, y1, 0)
    EXCEPT SELECT unnest($5))";

pub struct Window {
    pub rows: BTreeMap<i64, InputRow>,
    /// The units of which it holds every row, and every row near one of those.
    pub complete: BTreeSet<Name>,
}

impl Window {
    /// The units of `marks` are the first ring to be complete; all that is near a ring is the next.
    pub fn around(topology: &Topology, marks: &[InputRow], rings: usize) -> Result<Window> {
        let mut window = Window { rows: BTreeMap::new(), complete: BTreeSet::new() };
        let mut ring = BTreeSet::from_iter(marks.iter().map(|mark| mark.name.clone()));
        for number in 0..rings {
            let own = InputRow::read(topology, (OF_UNITS, name_args(&ring)))?;
            let centres = own.iter().chain(if number == 0 { marks } else { &[] });
            let mut args = box_args(&Region::around(centres.map(|row| &row.footprint), topology.job()));
            window.add(own);
            window.complete.append(&mut ring);

            args.push(Vec::from_iter(window.rows.keys().copied()).into());
            let near = InputRow::read(topology, (IN_BOXES, args))?;
            ring.extend(near.iter().map(|row| row.name.clone()));
            window.add(near);
            if ring.is_empty() {
                break;
            }
        }
        Ok(window)
    }

    fn add(&mut self, rows: Vec<InputRow>) {
        self.rows.extend(rows.into_iter().map(|row| (row.id, row)));
    }
}
