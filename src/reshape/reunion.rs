//! Makes one row of several: exactly, where they are the pieces of a split; or else as their union.

use super::cutter::Shape;
use super::table::{Values, json};
use super::tracked::{TableRow, Tracked};
use crate::error::Result;
use crate::store::Value;
use eabnof_kernel::{Footprint, Interval, unite, united};
use std::collections::BTreeMap;

pub struct Reunion {
    /// The rows that stay, by their place in the list, each with the shape that it gets back, if any.
    pub kept: BTreeMap<usize, Values>,
    /// The rows of `row_cut` that this undoes.
    pub cuts: Vec<i64>,
}

impl Reunion {
    /// Unless `is_forced`, pieces stay apart if their other columns have come to differ.
    pub fn of(tracked: &Tracked, rows: &[TableRow], is_forced: bool) -> Reunion {
        let mut prints =
            BTreeMap::from_iter(rows.iter().map(|row| print(&tracked.shape_of(&row.place))).enumerate());
        let others =
            Vec::from_iter(rows.iter().map(|row| (!is_forced).then(|| tracked.others_of(&row.place))));
        let mut reunion =
            Reunion { kept: prints.keys().map(|&i| (i, Values::new())).collect(), cuts: Vec::new() };
        loop {
            let sql = "SELECT id, pieces, whole::text FROM @topology@.row_cut
                       WHERE pieces[1] = ANY ($1) AND pieces <@ $1 AND source_id = $2 AND id <> ALL ($3) ORDER BY id DESC";
            let args = vec![
                Vec::from_iter(prints.values().cloned()).into(),
                tracked.source.id.into(),
                reunion.cuts.clone().into(),
            ];
            let cuts = tracked
                .topology
                .rows(sql, args, |row| (row.get(0), row.get::<Vec<String>>(1), row.get::<String>(2)));
            let undone = cuts.into_iter().find_map(|(id, pieces, whole)| {
                let whole: Values = serde_json::from_str(&whole).ok()?;
                let mut firsts = prints.keys().filter(|first| prints[first] == pieces[0]);
                let found = firsts.find_map(|&first| {
                    let mut alike =
                        Vec::from_iter(prints.keys().copied().filter(|&i| others[i] == others[first]));
                    alike.sort_by_key(|&i| i != first);
                    let take =
                        |piece: &String| Some(alike.remove(alike.iter().position(|i| prints[i] == *piece)?));
                    pieces.iter().map(take).collect::<Option<Vec<usize>>>()
                });
                Some((id, found?, whole))
            });
            let Some((id, found, whole)) = undone else { return reunion };
            for piece in &found[1..] {
                prints.remove(piece);
                reunion.kept.remove(piece);
            }
            prints.insert(found[0], print(&whole));
            reunion.kept.insert(found[0], whole);
            reunion.cuts.push(id);
        }
    }
}

/// The first of the pieces is the row that was cut.
pub fn remember(tracked: &Tracked, whole: &Values, pieces: &[Values]) {
    tracked.topology.execute(
        "INSERT INTO @topology@.row_cut (source_id, pieces, whole) VALUES ($1, $2, $3::jsonb)",
        || {
            vec![
                tracked.source.id.into(),
                Vec::from_iter(pieces.iter().map(print)).into(),
                json(whole).into(),
            ]
        },
    );
}

pub fn forget(tracked: &Tracked, cuts: Vec<i64>) {
    tracked.topology.execute("DELETE FROM @topology@.row_cut WHERE id = ANY ($1)", || vec![cuts.into()]);
}

/// The names of the columns count, as `whole` goes by them.
fn print(shape: &Values) -> String {
    format!("{:032x}", Value::digest(&[json(shape).into()]))
}

/// The shape of one row that fills the space of all.
pub fn union(tracked: &Tracked, rows: &[TableRow]) -> Result<Shape> {
    let hint = "Its unit column is unique. Drop that constraint, so that a unit can have several rows.";
    let footprints: Vec<&Footprint> = rows.iter().filter_map(|row| row.part.footprint()).collect();
    if footprints.is_empty() {
        let faces = united(rows.iter().map(|row| row.part.clone()), tracked.topology.job())?;
        faces.map(Shape::Body).ok_or_else(|| tracked.table.cannot_hold("the bodies do not make one", hint))
    } else if footprints.iter().all(|footprint| footprint.intervals == footprints[0].intervals) {
        Ok(Shape::Plan(unite(&footprints, tracked.topology.job())?))
    } else if rows.iter().all(|row| row.wkb == rows[0].wkb) {
        let mut spans: Vec<Interval> =
            footprints.iter().flat_map(|footprint| footprint.intervals.clone()).collect();
        spans.sort_by_key(|span| span.bottom);
        spans.dedup_by(|next, span| {
            let joins = next.bottom <= span.top || tracked.topology.tolerance.closes(next.bottom - span.top);
            span.top = if joins { span.top.max(next.top) } else { span.top };
            joins
        });
        Ok(Shape::Heights(spans))
    } else {
        Err(tracked.table.cannot_hold("the units differ both in plan and in height", hint))
    }
}
