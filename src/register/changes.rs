//! All that a transaction has changed in one topology, and who last changed each row.

use crate::store::Topology;
use crate::store::pending::{Author, MERGED_ROW, Note, State};
use crate::store::schema::RECORDS;
use std::collections::{BTreeMap, BTreeSet};

pub struct Changes {
    authors: Vec<Author>,
    /// By table and id, the place in `authors`.
    rows: BTreeMap<&'static str, BTreeMap<i64, usize>>,
    /// The rows that statements have named. Others are only looked at with their whole table.
    named: BTreeSet<(&'static str, i64)>,
    /// The states that rows had under one document before another changed them, and the rows that merges deleted. In order.
    pub interim: Vec<(&'static str, State, Author)>,
}

impl Changes {
    /// The oldest note comes first.
    pub fn new(topology: &Topology, notes: Vec<Note>) -> Changes {
        let mut changes = Changes {
            authors: Vec::new(),
            rows: BTreeMap::new(),
            named: BTreeSet::new(),
            interim: Vec::new(),
        };
        for Note { table, ids, author, states, .. } in notes {
            if table == MERGED_ROW {
                changes.interim.extend(states.into_iter().map(|state| (MERGED_ROW, state, author.clone())));
                continue;
            }
            let Some(table) =
                RECORDS.into_iter().chain(["unit", "chunk", "lineage"]).find(|known| *known == table)
            else {
                continue;
            };
            for state in states {
                let earlier = changes.rows.get(table).and_then(|rows| rows.get(&state.0));
                let earlier = earlier.map(|&place| &changes.authors[place]);
                if let Some(earlier) =
                    earlier.filter(|it| it.document.is_some() && it.document != author.document)
                {
                    changes.interim.push((table, state, earlier.clone()));
                }
            }
            let author = changes.authors.iter().position(|known| *known == author).unwrap_or_else(|| {
                changes.authors.push(author);
                changes.authors.len() - 1
            });
            let rows = changes.rows.entry(table).or_default();
            if ids.is_empty() {
                every_id(topology, table).into_iter().for_each(|id| _ = rows.entry(id).or_insert(author));
            }
            changes.named.extend(ids.iter().map(|&id| (table, id)));
            rows.extend(ids.into_iter().map(|id| (id, author)));
        }
        changes
    }

    pub fn ids(&self, table: &str) -> Vec<i64> {
        self.rows.get(table).into_iter().flat_map(BTreeMap::keys).copied().collect()
    }

    pub fn is_named(&self, table: &'static str, id: i64) -> bool {
        self.named.contains(&(table, id))
    }

    /// Adds a row that went with a unit.
    pub fn add(&mut self, table: &'static str, id: i64, unit: i64) {
        let author = self.rows["unit"][&unit];
        self.rows.entry(table).or_default().insert(id, author);
    }

    /// The rows of each table that each author changed.
    pub fn by_author(&self) -> BTreeMap<&Author, BTreeMap<&'static str, Vec<i64>>> {
        let mut all = BTreeMap::<_, BTreeMap<_, Vec<_>>>::new();
        for (&table, rows) in &self.rows {
            for (&id, &author) in rows {
                all.entry(&self.authors[author]).or_default().entry(table).or_default().push(id);
            }
        }
        all
    }
}

/// Of the rows that are there, and of those that have a current version.
pub fn every_id(topology: &Topology, table: &str) -> Vec<i64> {
    if table == "chunk" {
        let sql = "SELECT ARRAY(SELECT id FROM @topology@._chunk WHERE figure = 'skin'
                                UNION SELECT chunk_id FROM @topology@._chunk_version WHERE removed IS NULL)";
        return topology.rows(sql, vec![], |row| row.get(0)).remove(0);
    }
    let versions = match table {
        "unit" => "SELECT unit_id FROM @topology@.unit_version WHERE".into(),
        _ => format!("SELECT record_id FROM @topology@.record_version WHERE table_name = '{table}' AND"),
    };
    let sql = format!("SELECT ARRAY(SELECT id FROM @topology@.{table} UNION {versions} ended IS NULL)");
    topology.rows(&sql, vec![], |row| row.get(0)).remove(0)
}
