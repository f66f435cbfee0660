//! `validate` and `rebuild`.

use super::dispatch;
use super::load::{self, Totals};
use crate::change::{self, ChangeSet, Policy, cells};
use crate::error::{Error, Result};
use crate::source::{self, Reader, Source, SourceKind, drawn};
use crate::store::{Finding, Mode, Topology, schema};
use crate::track::Anchor;
use crate::{migrate, register, surface};
use pgrx::prelude::*;

#[pg_extern(sql = false)]
fn faults(
    topology: Option<&str>,
    call: pg_sys::FunctionCallInfo,
) -> TableIterator<
    'static,
    (name!(kind, String), name!(message, String), name!(wkb, Option<Vec<u8>>), name!(srid, i32)),
> {
    dispatch::reading(call, || {
        let topology = Topology::open(topology)?;
        let findings = topology.db.as_of_now(|| findings(&topology))?;
        Ok(TableIterator::new(
            findings
                .into_iter()
                .map(move |found| (found.kind.into(), found.message, found.wkb, topology.srid)),
        ))
    })
}

#[pg_extern(sql = false)]
fn rebuild(topology: Option<&str>, call: pg_sys::FunctionCallInfo) -> Totals {
    dispatch::writing(call, || {
        let topology = Topology::locked(topology)?;
        drawn::register(&topology, &drawn::levels(&topology))?;
        for source in drawn::sources(&topology) {
            source::copy(
                &topology,
                &source,
                &drawn::reader(&topology, &source.level, None)?,
                None,
                Mode::Write,
            )?;
        }
        make_cells(&topology, Mode::Write)?;
        load::follow(&topology, ChangeSet::everything(), Policy::Report)?;
        schema::complete(&topology)?;
        surface::rebuild(&topology)?;
        schema::note_everything(&topology);
        Ok(load::totals(&topology))
    })
}

/// Of every source of faces. Returns what a check found.
fn make_cells(topology: &Topology, mode: Mode) -> Result<Vec<Finding>> {
    let mut findings = Vec::new();
    for source in Source::all(topology).iter().filter(|source| source.kind == SourceKind::Faces) {
        findings.extend(cells::make(topology, source, mode, &mut |_| Ok(()))?.findings);
    }
    Ok(findings)
}

fn findings(topology: &Topology) -> Result<Vec<Finding>> {
    let finding = |kind, error: Error| Finding { kind, message: error.describe().1, wkb: None };
    let mut findings = Vec::new();
    let anchors = Anchor::of(topology);
    for source in Source::all(topology) {
        let Some(relation) = source.readable_relation(topology) else {
            notice!(
                "source {} is gone, or you may not read it, so only its stored copy was checked",
                source.name
            );
            continue;
        };
        let anchor = anchors.iter().find(|anchor| anchor.source_id == source.id);
        let mapping = anchor.map_or(&source.mapping, |anchor| &anchor.mapping).clone();
        let reader = match source.is_drawn {
            true => drawn::reader(topology, &source.level, None),
            false => Reader::new(topology, relation, source.kind, mapping, None),
        };
        if reader.as_ref().is_ok_and(|reader| reader.misses_stored_rows(topology, source.id)) {
            notice!(
                "row security hides rows of source {} from you, so only its stored copy was checked",
                source.name
            );
            continue;
        }
        match reader.and_then(|reader| source::copy(topology, &source, &reader, None, Mode::Check)) {
            Ok(copied) => findings.extend(copied.findings),
            Err(error) => findings.push(finding("source", error)),
        }
    }
    for checked in [make_cells(topology, Mode::Check), change::check(topology)] {
        match checked {
            Ok(found) => findings.extend(found),
            Err(error @ Error::Damaged { .. }) => findings.push(finding("source", error)),
            Err(error) => return Err(error),
        }
    }
    findings.extend(migrate::findings(topology));
    let is_sound = findings.iter().all(|finding| finding.kind == "source");
    findings.extend(register::findings(topology, is_sound));
    findings.extend(surface::findings(topology, is_sound));
    Ok(findings)
}
