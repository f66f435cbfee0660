//! The one way in which a source is loaded, and `unload`.

use super::dispatch;
use crate::change::{self, ChangeSet, Policy, cells, problems};
use crate::db::QueryMode;
use crate::error::{Error, Result, fails_on_problem, required};
use crate::source::{self, Mapping, Reader, Source, SourceKind};
use crate::store::{Mode, Topology, schema};
use crate::track::{self, Anchor};
use pgrx::pg_sys::Oid;
use pgrx::prelude::*;

/// One row: how many units, volumes, faces, edges, nodes and problems a topology has.
pub type Totals = TableIterator<'static, (i64, i64, i64, i64, i64, i64)>;

pub fn totals(topology: &Topology) -> Totals {
    let counts = ["unit", "_volume", "_face", "edge", "node", "_problem"]
        .map(|table| format!("(SELECT count(*) FROM @topology@.{table})"));
    let sql = topology.sql(&format!("SELECT {}", counts.join(", ")));
    let db = topology.db.under(QueryMode::Uncached);
    TableIterator::new(db.rows(&sql, vec![], |row| std::array::from_fn(|i| row.get(i)).into()))
}

/// The arguments of `extrude`, `add_parcels`, `add_solids` or `add_faces`.
pub struct Load<'a> {
    pub topology: Option<&'a str>,
    pub source: Option<Oid>,
    pub kind: SourceKind,
    /// With `labels`, its `unit` is a column of those.
    pub mapping: Mapping,
    pub labels: Option<Oid>,
    /// Whether the heights count from the ground.
    pub is_on_ground: bool,
    pub level: Option<String>,
    pub on_problem: Option<&'a str>,
}

impl Load<'_> {
    pub fn run(self) -> Result<Totals> {
        let Load { kind, mut mapping, .. } = self;
        let fails = fails_on_problem(self.on_problem)?;
        let topology = Topology::locked(self.topology)?;
        let relation = required(self.source, "source")?;
        schema::complete(&topology)?;
        let label_unit = self.labels.and_then(|_| mapping.unit.take());
        let is_strict = Anchor::between(&topology, relation).map(|anchor| anchor.is_strict);
        let reader = open(&topology, relation, kind, mapping, is_strict)?;
        if self.is_on_ground {
            topology.require_surface()?;
        }
        // A source that changes its kind loses its copy at once.
        let was_other = Source::loaded_from(&topology, relation).is_ok_and(|known| known.kind != kind);
        let mut changes = if was_other { ChangeSet::everything() } else { ChangeSet::default() };
        let mut source = Source::register(&topology, &reader, self.level, None)?;
        source.set_on_ground(&topology, self.is_on_ground);
        let mut feeds = vec![(source, reader, is_strict)];

        if let Some(labels) = self.labels {
            let (faces, reader, _) = &feeds[0];
            let mapping = Mapping::of_labels(&topology.db, labels, label_unit, &reader.mapping)?;
            let is_strict = match Anchor::between(&topology, labels) {
                Some(anchor) => Some(anchor.is_strict),
                None if is_strict.is_some() && track::prepare_labels(&topology.db, labels)? => is_strict,
                None => None,
            };
            let reader = open(&topology, labels, SourceKind::Labels, mapping, is_strict)?;
            let source = Source::register(&topology, &reader, Some(faces.level.clone()), Some(faces.id))?;
            feeds.push((source, reader, is_strict));
        }
        let source = &feeds[0].0;
        for former in source.labels(&topology).filter(|known| feeds.iter().all(|feed| feed.0.id != known.id))
        {
            untie(&topology, &former)?;
            former.remove(&topology);
        }

        let refuse = |problems| {
            if fails { Error::unless_empty(&topology.schema, kind.loader(), problems) } else { Ok(()) }
        };
        for (source, reader, is_strict) in &feeds {
            reader.require_distinct_names()?;
            if reader.misses_stored_rows(&topology, source.id) {
                return Err(Error::argument(
                    format!(
                        "row security hides rows of {} from you, and this load would delete their units",
                        reader.name
                    ),
                    "Do this as a role that sees all its rows.",
                ));
            }
            if let Some(is_strict) = *is_strict {
                track::tie(&topology, reader, source.id, is_strict)?;
                topology.require_current(&reader.name, ("true", Vec::new))?;
            }
            let mut show = |changed| match source.kind {
                SourceKind::Faces | SourceKind::Labels => Ok(()),
                _ => changes.add(&topology, source, changed),
            };
            refuse(source::copy_and_show(&topology, source, reader, None, Mode::Write, &mut show)?.bad_rows)?;
        }
        if kind == SourceKind::Faces {
            let mut show = |changed| changes.add(&topology, source, changed);
            refuse(cells::make(&topology, source, Mode::Write, &mut show)?.bad_rows)?;
        }
        follow(&topology, changes, if fails { Policy::Load(source) } else { Policy::Report })?;
        problems::reword(&topology)?;
        warn_of_distortion(&topology);
        Ok(totals(&topology))
    }
}

fn warn_of_distortion(topology: &Topology) {
    let sql = "SELECT message FROM @topology@._distortion";
    for message in topology.as_owner(|| topology.rows(sql, vec![], |row| row.get::<String>(0))) {
        warning!("{message}, and so are the areas and volumes of topology {}", topology.schema);
    }
}

/// Undoes the splits and merges whose source rows have changed, and makes all else follow from the input.
pub fn follow(topology: &Topology, changes: ChangeSet, policy: Policy) -> Result<()> {
    let has_lapsed = source::amendments::drop_lapsed(topology)?;
    change::run(topology, if has_lapsed { ChangeSet::everything() } else { changes }, policy)
}

/// `is_strict` is there if the relation is tracked.
fn open(
    topology: &Topology,
    relation: Oid,
    kind: SourceKind,
    mapping: Mapping,
    is_strict: Option<bool>,
) -> Result<Reader> {
    match is_strict {
        Some(_) => track::reader(topology, relation, kind, mapping),
        None => Reader::new(topology, relation, kind, mapping, None),
    }
}

#[pg_extern(sql = false)]
fn unload(topology: Option<&str>, source: Option<&str>, call: pg_sys::FunctionCallInfo) -> Totals {
    dispatch::writing(call, || {
        let topology = Topology::locked(topology)?;
        let source = Source::named(&topology, required(source, "source")?)?;
        let faces = source.faces(&topology).filter(|faces| faces.id != source.id);
        let mut changes = ChangeSet::default();
        changes.remove(&topology, (source.rows(None).0, || source.rows(None).1))?;
        let sources = Vec::from_iter(source.labels(&topology).chain([source]));
        for source in &sources {
            untie(&topology, source)?;
            source.clear(&topology);
        }
        if let Some(faces) = faces {
            cells::make(&topology, &faces, Mode::Write, &mut |changed| {
                changes.add(&topology, &faces, changed)
            })?;
        }
        follow(&topology, changes, Policy::Unload)?;
        sources.into_iter().for_each(|source| source.remove(&topology));
        problems::reword(&topology)?;
        Ok(totals(&topology))
    })
}

fn untie(topology: &Topology, source: &Source) -> Result<()> {
    for anchor in Anchor::of(topology).into_iter().filter(|anchor| anchor.source_id == source.id) {
        anchor.remove(&topology.db)?;
    }
    Ok(())
}
