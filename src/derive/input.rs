//! Reads the stored input for the kernel.

use crate::error::{Error, Result};
use crate::problem::RowName;
use crate::source::Source;
use crate::store::{Topology, wkb};
use eabnof_kernel::{Footprint, Interval, Unit, Watcher};
use std::collections::HashMap;

pub struct Input {
    /// In an order that depends on their content alone, so that ties fall the same way each time.
    pub footprints: Vec<Footprint>,
    /// The source and the key of each footprint.
    origins: Vec<(i64, String)>,
    /// The level and the name of each unit, by rank. That is bytewise order.
    units: Vec<(String, String)>,
    pub rejected: Vec<Rejected>,
    sources: HashMap<i64, Source>,
}

/// A row of `input_rejected`.
pub struct Rejected {
    pub row: RowName,
    pub kind: String,
    pub cause: String,
    pub wkb: Option<Vec<u8>>,
}

impl Input {
    pub fn read(topology: &Topology) -> Result<Input> {
        let sources = Source::all(topology).into_iter().map(|source| (source.id, source)).collect();
        let mut input =
            Input { footprints: vec![], origins: vec![], units: vec![], rejected: vec![], sources };
        let damaged = |table: &str, id: i64| Error::Damaged {
            message: format!("{}.{table} {id} is not a row that a load could have written", topology.schema),
            hint: "Load its source again, or delete the row.",
        };

        let sql = "SELECT id, source_id, source_key, level, unit, ST_AsBinary(geom), bottoms, tops
                   FROM @topology@.input_footprint ORDER BY level COLLATE \"C\", unit COLLATE \"C\", source_id, source_key COLLATE \"C\"";
        let rows = topology.db.stream(&topology.sql(sql), vec![], |row| {
            let [bottoms, tops]: [Vec<Option<f64>>; 2] = [row.get(6), row.get(7)];
            let intervals = bottoms
                .into_iter()
                .zip(tops)
                .map(|(bottom, top)| Some(Interval::from_lengths(bottom?, top?)));
            let parts =
                wkb::read_multipolygon(&row.get::<Vec<u8>>(5)).zip(intervals.collect::<Option<Vec<_>>>());
            (row.get::<i64>(0), (row.get(1), row.get(2)), (row.get(3), row.get(4)), parts)
        });
        let mut level = 0;
        let mut first_damaged = None;
        for (id, origin, name, parts) in rows {
            topology.progress.pulse();
            if input.units.last() != Some(&name) {
                level += u32::from(input.units.last().is_some_and(|last| last.0 != name.0));
                input.units.push(name);
            }
            let unit = Unit { level, rank: input.units.len() as u32 - 1 };
            match parts.map(|(shape, intervals)| Footprint { unit, shape, intervals }) {
                Some(footprint) if footprint.is_in_range() && input.sources.contains_key(&origin.0) => {
                    input.footprints.push(footprint);
                    input.origins.push(origin);
                }
                _ => first_damaged = first_damaged.or(Some(id)),
            }
        }
        if let Some(id) = first_damaged {
            return Err(damaged("input_footprint", id));
        }

        let sql = "SELECT id, source_id, source_key, unit, kind, cause, ST_AsBinary(geom, 'NDR') FROM @topology@.input_rejected ORDER BY id";
        let rejected = topology.db.stream(&topology.sql(sql), vec![], |row| {
            let source =
                input.sources.get(&row.get(1)).ok_or_else(|| damaged("input_rejected", row.get(0)))?;
            Ok(Rejected {
                row: source.row(row.get(2), row.nullable(3)),
                kind: row.get(4),
                cause: row.get(5),
                wkb: row.nullable(6),
            })
        });
        input.rejected = rejected.collect::<Vec<_>>().into_iter().collect::<Result<_>>()?;
        Ok(input)
    }

    /// Its level and its name.
    pub fn name(&self, unit: Unit) -> &(String, String) {
        &self.units[unit.rank as usize]
    }

    /// The source row of the footprint at this position.
    pub fn row(&self, footprint: usize) -> RowName {
        let (source, key) = &self.origins[footprint];
        self.sources[source].row(key.clone(), Some(self.name(self.footprints[footprint].unit).1.clone()))
    }
}
