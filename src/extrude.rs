//! `extrude` and `unload`.

use crate::derive::{self, Totals};
use crate::error::{Error, Result, or_raise, required};
use crate::source::{self, Mapping, Reader, Source};
use crate::store::{Mode, Topology};
use crate::track::{self, Anchor};
use pgrx::prelude::*;

#[expect(clippy::too_many_arguments, reason = "these are the arguments of the SQL function")]
#[pg_extern(sql = false)]
fn extrude(
    topology: Option<&str>,
    source: Option<pg_sys::Oid>,
    unit: Option<String>,
    bottom: Option<String>,
    top: Option<String>,
    height: Option<String>,
    geom: Option<String>,
    level: Option<String>,
    on_problem: Option<&str>,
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
    or_raise(|| {
        let fails = fails_on_problem(on_problem)?;
        let topology = Topology::locked(topology)?;
        let (relation, mapping) =
            (required(source, "source")?, Mapping { geom, unit, bottom, top, height, key: None });
        let anchor = Anchor::between(&topology, relation);
        let reader = match anchor {
            Some(_) => track::reader(&topology, relation, mapping)?,
            None => Reader::new(&topology, relation, mapping, None)?,
        };
        let source = Source::register(&topology, &reader, level)?;
        if let Some(anchor) = anchor {
            Anchor::install(&topology, &reader, source.id, anchor.is_strict);
            topology.require_current(&reader.name, ("true", Vec::new))?;
        }
        let bad_rows = source::copy(&topology, &source, &reader, None, Mode::Write).bad_rows;
        if fails {
            Error::unless_empty(&topology, "extrude", bad_rows)?;
        }
        derive::write(&topology, fails.then_some(source.id)).map(Totals::row)
    })
}

#[pg_extern(sql = false)]
fn unload(
    topology: Option<&str>,
    source: Option<&str>,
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
    or_raise(|| {
        let topology = Topology::locked(topology)?;
        let source = Source::named(&topology, required(source, "source")?)?;
        for anchor in Anchor::of(&topology).into_iter().filter(|anchor| anchor.source_id == source.id) {
            anchor.remove(&topology.db);
        }
        source.remove(&topology);
        derive::write(&topology, None).map(Totals::row)
    })
}

pub fn fails_on_problem(on_problem: Option<&str>) -> Result<bool> {
    match required(on_problem, "on_problem")? {
        "error" => Ok(true),
        "report" => Ok(false),
        other => {
            Err(Error::argument(format!("on_problem cannot be \"{other}\""), "Use 'error' or 'report'."))
        }
    }
}
