//! Finds the stored rows of some units. A row belongs to each unit that it bounds, touches or names.

use super::input::InputRow;
use crate::db::Args;
use crate::store::{Name, Topology, box_args, name_args, tables::Table};
use eabnof_kernel::{Region, Unit};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// The id and the digest of each unit that is stored.
pub struct StoredUnits(BTreeMap<Unit, (i64, i64)>);

/// What an edit writes. All units near these come out as they are stored.
pub struct Part {
    pub units: BTreeSet<Unit>,
    pub stored: StoredUnits,
    /// The volumes in front of and behind each face that has another unit's on one side, by its WKB.
    pub borders: HashMap<Vec<u8>, [Option<i64>; 2]>,
    names: Vec<Name>,
    /// By table.
    ids: HashMap<&'static str, Vec<i64>>,
}

impl StoredUnits {
    pub fn read(topology: &Topology, rows: &[&InputRow]) -> StoredUnits {
        let (units, names): (Vec<Unit>, Vec<&Name>) =
            BTreeMap::from_iter(rows.iter().map(|row| (row.footprint.unit, &row.name))).into_iter().unzip();
        let sql = "SELECT place, u.id, s.digest FROM unnest($1, $2) WITH ORDINALITY n (level, name, place)
                   JOIN @topology@.unit u USING (level, name) LEFT JOIN @topology@.unit_shape s ON s.unit_id = u.id";
        let stored = topology.rows(sql, name_args(names), |row| {
            (units[row.get::<i64>(0) as usize - 1], (row.get(1), row.nullable(2).unwrap_or_default()))
        });
        StoredUnits(stored.into_iter().collect())
    }

    pub fn digest(&self, unit: Unit) -> Option<i64> {
        self.0.get(&unit).map(|stored| stored.1)
    }

    pub fn ids(&self) -> impl Iterator<Item = (Unit, i64)> {
        self.0.iter().map(|(&unit, stored)| (unit, stored.0))
    }
}

impl Part {
    /// `region` covers the footprints of `units`, as they were and as they are.
    pub fn read(
        topology: &Topology,
        units: BTreeSet<Unit>,
        names: &BTreeSet<&Name>,
        stored: StoredUnits,
        region: &Region,
    ) -> Part {
        let unit_ids =
            Vec::from_iter(stored.ids().filter(|(unit, _)| units.contains(unit)).map(|(_, id)| id));
        let owned = topology.rows(
            include_str!("../../sql/queries/owned_rows.sql"),
            vec![unit_ids.clone().into()],
            |row| [("volume", row.get(0)), ("face", row.get(1)), ("edge", row.get(2)), ("node", row.get(3))],
        );
        let mut ids: HashMap<_, Vec<i64>> = owned.into_iter().flatten().collect();
        for table in ["footprint_face", "footprint_edge", "footprint_point"] {
            let sql = include_str!("../../sql/queries/owned_plan.sql").replace("@table@", table);
            let args = box_args(region).into_iter().chain([unit_ids.clone().into()]).collect();
            ids.insert(table, topology.rows(&sql, args, |row| row.get(0)).remove(0));
        }
        ids.insert("unit", unit_ids);

        let sql =
            "SELECT @postgis@.ST_AsBinary(geom, 'NDR'::text), front_volume, back_volume FROM @topology@.face
                   WHERE id = ANY ($1) AND (front_volume <> ALL ($2) OR back_volume <> ALL ($2))";
        let args = vec![ids["face"].clone().into(), ids["volume"].clone().into()];
        let borders = topology.rows(sql, args, |row| (row.get(0), [row.nullable(1), row.nullable(2)]));
        let names = names.iter().copied().cloned().collect();
        Part { units, stored, borders: borders.into_iter().collect(), names, ids }
    }

    /// The condition that its rows of a table meet.
    pub fn rows_of(&self, table: &Table) -> (&'static str, Args<'static>) {
        let ids = |table: &str| vec![self.ids[table].clone().into()];
        match table.name {
            "problem" => (
                "rejected_id IS NULL AND (level, unit) IN (SELECT * FROM unnest($1, $2))",
                name_args(&self.names),
            ),
            "unit_volume" | "unit_shape" | "adjacency" => ("unit_id = ANY ($1)", ids("unit")),
            "shell" => ("volume_id = ANY ($1)", ids("volume")),
            name => ("id = ANY ($1)", ids(name)),
        }
    }
}
