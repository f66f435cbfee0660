//! Lists once the rows that several areas have, such as the faces between them.

use super::areas::Area;
use crate::store::{TableDiff, Value};
use eabnof_kernel::AreaId;
use std::collections::HashMap;

#[derive(Default)]
pub struct SharedRows {
    /// By table and digest: the id of the row, and the last area that could have it.
    known: HashMap<(&'static str, u128), (i64, Option<AreaId>)>,
    until: Option<AreaId>,
}

impl SharedRows {
    /// Forgets the rows that neither this area nor a later one can have.
    pub fn enter(&mut self, area: &Area) {
        self.known.retain(|_, &mut (_, until)| until >= Some(area.id));
        self.until = Some(area.last_neighbour);
    }

    /// As [`TableDiff::put`], of rows that each come with whether another area may have it too.
    pub fn put(&mut self, diff: &mut TableDiff, rows: impl Iterator<Item = (Vec<Value>, bool)>) -> Vec<i64> {
        let (table, mut keys) = (diff.table().name, Vec::new());
        let new = diff.put(rows.filter_map(|(row, is_shared)| {
            let key = is_shared.then(|| (table, Value::digest(&row)));
            let id = key.and_then(|key| self.known.get(&key)).map(|known| known.0);
            keys.push((key, id));
            id.is_none().then_some(row)
        }));
        let mut new = new.into_iter();
        let ids = keys.into_iter().map(|(key, id)| {
            let id = id.or_else(|| new.next()).expect("each new row has an id");
            if let Some(key) = key {
                let until = &mut self.known.entry(key).or_insert((id, None)).1;
                *until = self.until.max(*until);
            }
            id
        });
        ids.collect()
    }
}
