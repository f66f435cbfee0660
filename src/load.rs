//! The one way in which a source is loaded, and `unload`.

use crate::derive::{self, Totals, Written, cells};
use crate::error::{Error, Result, fails_on_problem, required};
use crate::problem::Problem;
use crate::remote;
use crate::source::{self, Mapping, Reader, Source, SourceKind};
use crate::store::{Mode, Topology, pending, schema};
use crate::track::{self, Anchor};
use pgrx::pg_sys::Oid;
use pgrx::prelude::*;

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
        schema::migrate(&topology, kind.format())?;
        let label_unit = self.labels.and_then(|_| mapping.unit.take());
        let is_strict = Anchor::between(&topology, relation).map(|anchor| anchor.is_strict);
        let reader = open(&topology, relation, kind, mapping, is_strict)?;
        if self.is_on_ground {
            topology.require_surface()?;
        }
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
            remove(&topology, former)?;
        }

        let refuse = |problems| {
            if fails { Error::unless_empty(&topology.schema, kind.loader(), problems) } else { Ok(()) }
        };
        for (source, reader, is_strict) in &feeds {
            if let Some(is_strict) = *is_strict {
                track::tie(&topology, reader, source.id, is_strict)?;
                topology.require_current(&reader.name, ("true", Vec::new))?;
            }
            refuse(source::copy(&topology, source, reader, None, Mode::Write)?.bad_rows)?;
        }
        if kind == SourceKind::Faces {
            refuse(cells::make(&topology, source, Mode::Write)?.bad_rows)?;
        }
        derive_all(&topology, fails.then_some(source), |stray, is_new| {
            fails && (is_new || stray.involves(source.id))
        })
    }
}

/// Makes all else follow from the input. `bars` is asked about each unit that lies outside its parent, and
/// told whether that is new. The commit is refused if one that it bars still does.
pub fn derive_all(
    topology: &Topology,
    strict_source: Option<&Source>,
    bars: impl Fn(&Problem, bool) -> bool,
) -> Result<Totals> {
    pending::holding(&topology.db, || {
        source::amendments::drop_lapsed(topology)?;
        let Written { totals, strays } = derive::write(topology, strict_source)?;
        let barred = strays.into_iter().filter_map(|(stray, is_new)| bars(&stray, is_new).then_some(stray));
        track::check_units_later(topology, &Vec::from_iter(barred));
        Ok(totals)
    })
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
fn unload(
    topology: Option<&str>,
    source: Option<&str>,
    call: pg_sys::FunctionCallInfo,
) -> TableIterator<
    'static,
    (
        name!(units, i64),
        name!(volumes, i64),
        name!(faces, i64),
        name!(edges, i64),
        name!(nodes, i64),
        name!(problems, i64),
    ),
> {
    remote::writing(call, || {
        let topology = Topology::locked(topology)?;
        let source = Source::named(&topology, required(source, "source")?)?;
        let faces = source.faces(&topology).filter(|faces| faces.id != source.id);
        source.labels(&topology).chain([source]).try_for_each(|source| remove(&topology, source))?;
        if let Some(faces) = faces {
            cells::make(&topology, &faces, Mode::Write)?;
        }
        derive_all(&topology, None, |_, is_new| is_new).map(Totals::row)
    })
}

fn remove(topology: &Topology, source: Source) -> Result<()> {
    for anchor in Anchor::of(topology).into_iter().filter(|anchor| anchor.source_id == source.id) {
        anchor.remove(&topology.db)?;
    }
    source.remove(topology);
    Ok(())
}
