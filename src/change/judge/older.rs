//! Tells the problems that an edit adds from those that were there, which do not block it unless it enlarges them.
//!
//! A problem stays the same one if its rows do, whatever their units are now called; or else if it
//! has the units of one that has gone, whatever the keys are now. Each older problem excuses one.

use crate::db::Args;
use crate::problem::{Kind, Problem};
use crate::source::Copied;
use crate::store::Topology;
use eabnof_formats::wkb;
use eabnof_kernel::Size;
use std::collections::{BTreeSet, HashMap};

/// The share by which a new corner in its sides can change the size of a problem.
const ROUNDING_SHARE: f64 = 0.001;

/// Rows of `input_rejected`.
pub struct OlderBadRows(Vec<i64>, Vec<Identity>);

/// The rows of `input_rejected` about the cells that an edit makes again, by id. One that this transaction has yet to undo has no identity.
pub struct OlderOfCells(HashMap<i64, Option<Identity>>);

/// A problem, with its id in `input_rejected`.
pub type Rejected = (i64, Problem);

/// Two ways to know a problem: by its rows, if they have keys, and by its units.
type Identity = [Option<Vec<Option<String>>>; 2];

impl OlderBadRows {
    pub fn read(topology: &Topology, (condition, args): (String, Args)) -> OlderBadRows {
        let sql =
            format!("SELECT id, source_key, unit, cause FROM @topology@.input_rejected WHERE {condition}");
        let rows = topology.rows(&sql, args, |row| {
            (
                row.get::<i64>(0),
                identity([(String::new(), row.get(1))], vec![row.nullable(2), row.nullable(3)]),
            )
        });
        let (ids, identities) = rows.into_iter().unzip();
        OlderBadRows(ids, identities)
    }

    pub fn ids(&self) -> impl Iterator<Item = i64> {
        self.0.iter().copied()
    }

    pub fn new_among(self, bad_rows: Vec<Problem>) -> Vec<Problem> {
        unmatched(self.1, bad_rows, |problem| {
            identity(
                [(String::new(), problem.row.key.clone())],
                vec![problem.row.unit.clone(), Some(problem.wording())],
            )
        })
    }
}

/// For each of the kernel's problems `after` a change, the one of `before` that it was. One that this transaction has yet to undo excuses none.
pub fn predecessors(
    topology: &Topology,
    mut before: Vec<Problem>,
    after: &[Problem],
) -> Vec<Option<Problem>> {
    if !before.is_empty() && !after.is_empty() {
        let sql = "SELECT level, unit, other_unit FROM @topology@.pending_overlap";
        let pending =
            BTreeSet::from_iter(topology.rows(sql, vec![], |row| [0, 1, 2].map(|i| row.nullable(i))));
        before.retain(|problem| !pending.contains(&units(problem)));
    }
    let [older, newer] = [&before[..], after].map(|problems| Vec::from_iter(problems.iter().map(of_finding)));
    matches(&older, &newer).into_iter().map(|place| Some(before[place?].clone())).collect()
}

/// Whether a problem is larger than it was, by more than rounding explains.
pub fn has_grown(topology: &Topology, former: Option<Size>, problem: &Problem) -> bool {
    let allowed = |measure: f64| measure * (1.0 + ROUNDING_SHARE) + topology.tolerance.length();
    let most = former.map(|size| match size {
        Size::Volume(volume) => Size::Volume(allowed(volume)),
        Size::Unbounded(area) => Size::Unbounded(allowed(area)),
    });
    problem.size() > most
}

impl OlderOfCells {
    pub fn read(topology: &Topology, ids: Vec<i64>) -> OlderOfCells {
        let sql = "SELECT id, id IN (TABLE @topology@.pending_problem), kind, source_key, @postgis@.ST_AsBinary(geom, 'NDR'::text)
                   FROM @topology@.input_rejected WHERE id = ANY ($1)";
        let rows = topology.rows(sql, vec![ids.into()], |row| {
            (row.get(0), (!row.get::<bool>(1)).then(|| by_place(row.get(2), row.get(3), row.nullable(4))))
        });
        OlderOfCells(rows.into_iter().collect())
    }

    pub fn ids(&self) -> impl Iterator<Item = i64> {
        self.0.keys().copied()
    }

    pub fn new_among(mut self, made: Copied) -> Vec<Rejected> {
        let mut problems = Vec::from_iter(made.rejected_ids.into_iter().zip(made.bad_rows));
        problems.retain(|(id, _)| self.0.remove(id).is_none());
        let mut gone = Vec::from_iter(self.0.into_values().flatten());
        gone.sort_unstable();
        unmatched(gone, problems, |(_, problem)| {
            by_place(problem.kind.name().into(), problem.row.key.clone(), problem.place.map(wkb::point))
        })
    }
}

/// A row that was too thin or unresolved does not excuse lying outside a parent, nor the other way round.
fn of_finding(problem: &Problem) -> Identity {
    let rows = problem.rows().map(|row| (row.source_id.to_string(), row.key.clone()));
    let parent = (problem.kind == Kind::OutsideParent).then(|| (String::new(), "parent".into()));
    identity(rows.chain(parent), units(problem).into())
}

/// As `pending_overlap` has them.
pub fn units(problem: &Problem) -> [Option<String>; 3] {
    [Some(problem.row.level.clone()), problem.row.unit.clone(), problem.pending_rival().map(String::from)]
}

/// Faces need have no unit, so a problem of theirs goes by its kind and its place instead.
fn by_place(kind: String, key: String, wkb: Option<Vec<u8>>) -> Identity {
    identity([(kind.clone(), key)], vec![Some(kind), wkb.map(|wkb| format!("{wkb:?}"))])
}

/// Each row is a source and a key.
fn identity(rows: impl IntoIterator<Item = (String, String)>, units: Vec<Option<String>>) -> Identity {
    let rows = BTreeSet::from_iter(rows);
    let have_keys = rows.iter().all(|(_, key)| !key.is_empty());
    [
        have_keys.then(|| rows.into_iter().flat_map(|(source, key)| [Some(source), Some(key)]).collect()),
        Some(units),
    ]
}

fn unmatched<P>(older: Vec<Identity>, problems: Vec<P>, identity: impl Fn(&P) -> Identity) -> Vec<P> {
    let places = matches(&older, &Vec::from_iter(problems.iter().map(identity)));
    problems
        .into_iter()
        .zip(places)
        .filter(|(_, place)| place.is_none())
        .map(|(problem, _)| problem)
        .collect()
}

/// For each of `newer`, its place among the `older`.
fn matches(older: &[Identity], newer: &[Identity]) -> Vec<Option<usize>> {
    let mut places = vec![None; newer.len()];
    let mut free = Vec::from_iter(0..older.len());
    for way in 0..2 {
        let mut waiting = HashMap::<_, Vec<_>>::new();
        free.into_iter().for_each(|place| waiting.entry(&older[place][way]).or_default().push(place));
        for (place, identity) in
            places.iter_mut().zip(newer).filter(|(it, of)| it.is_none() && of[way].is_some())
        {
            *place = waiting.get_mut(&identity[way]).and_then(Vec::pop);
        }
        free = waiting.into_values().flatten().collect();
    }
    places
}
