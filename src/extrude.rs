//! `extrude` and `unload`.

use crate::derive::{self, Totals};
use crate::error::{Error, Result, or_raise, required};
use crate::source::{self, Mapping, Reader, Source};
use crate::store::{Mode, Topology};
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
        let reader =
            Reader::new(&topology, required(source, "source")?, Mapping { geom, unit, bottom, top, height })?;
        let source = Source::register(&topology, &reader, level)?;
        let (bad_rows, _) = source::copy(&topology, &source, &reader, Mode::Write);
        if fails && !bad_rows.is_empty() {
            return Err(Error::Problems { topology: topology.schema, problems: bad_rows });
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
        Source::named(&topology, required(source, "source")?)?.remove(&topology);
        derive::write(&topology, None).map(Totals::row)
    })
}

fn fails_on_problem(on_problem: Option<&str>) -> Result<bool> {
    match required(on_problem, "on_problem")? {
        "error" => Ok(true),
        "report" => Ok(false),
        other => {
            Err(Error::argument(format!("on_problem cannot be \"{other}\""), "Use 'error' or 'report'."))
        }
    }
}
