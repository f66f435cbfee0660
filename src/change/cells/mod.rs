//! Makes the bodies of a source of loose faces, from the stored copies of its faces and its labels.
//!
//! A face anywhere can open or close a cell anywhere, so all cells of the source are made each time.

mod names;
mod voids;

use super::input::damaged;
use crate::db::Args;
use crate::error::Result;
use crate::problem::{Kind, OF_CELLS, Problem, RowName};
use crate::progress::Cancellable;
use crate::source::{Changed, Copied, Source, rejected_row};
use crate::store::tables::{INPUT_BODY, INPUT_REJECTED};
use crate::store::{Finding, Mode, TableDiff, Topology, Value};
use eabnof_formats::wkb::{self, Unreadable};
use eabnof_kernel::{Point3, Polygon3, Reason, Unused, build_solids};

/// A face or a label, and the row that brings it.
struct Piece<T> {
    row: RowName,
    shape: T,
}

/// Brings the cells and their problems up to date, or finds where they are not.
/// While both are stored, shows the cells that come and those that go.
pub fn make(
    topology: &Topology,
    source: &Source,
    mode: Mode,
    show: &mut dyn FnMut(Changed) -> Result<()>,
) -> Result<Copied> {
    let faces = pieces(topology, source, |bytes| wkb::read_polygons(bytes, &Cancellable))?;
    let mut labels = Vec::new();
    for source in source.labels(topology) {
        labels.extend(pieces(topology, &source, wkb::read_points)?);
    }
    let points = Vec::from_iter(labels.iter().map(|label| label.shape));

    let mut bodies = TableDiff::open(topology, &INPUT_BODY, source.rows(None), mode);
    let (mut rows, mut problems) = (Vec::new(), Vec::new());
    for faces in faces.chunk_by(|a, b| a.row.unit == b.row.unit) {
        let shapes: Vec<Polygon3> = faces.iter().map(|face| face.shape.clone()).collect();
        let built = build_solids(&shapes, &points, topology.job())?;
        problems.extend(built.unused.iter().map(|unused| problem(unused, &faces[unused.given].row)));
        let names: Vec<Option<String>> = match &faces[0].row.unit {
            Some(unit) => voids::among(&built.solids)
                .into_iter()
                .map(|is_void| (!is_void).then(|| unit.clone()))
                .collect(),
            None => names::of_cells(&built, &labels, &mut problems).into_iter().map(Some).collect(),
        };
        rows.extend(built.solids.iter().zip(names).filter_map(|(solid, name)| {
            let key = &faces[solid.given.iter().copied().min().unwrap_or_default()].row.key;
            let (level, geom) = (source.level.as_str(), wkb::polygons(&solid.faces));
            Some(vec![source.id.into(), level.into(), Value::from(name?), geom.into(), key.as_str().into()])
        }));
    }
    if faces.is_empty() {
        problems.extend(labels.iter().map(|label| names::stray(label, 0)));
    }
    let ids = bodies.put(rows);
    show(Changed::of(&bodies, &ids))?;

    let (condition, args) = problem_rows(topology, source);
    let mut rejected = TableDiff::open(topology, &INPUT_REJECTED, (&condition, args), mode);
    let rejected_ids = rejected.put(problems.iter().map(rejected_row));
    let findings =
        [bodies, rejected].into_iter().flat_map(|diff| Finding::all(topology, diff.finish())).collect();
    Ok(Copied { bad_rows: problems, rejected_ids, findings })
}

/// The condition that the problems of its cells meet in `input_rejected`.
pub fn problem_rows(topology: &Topology, source: &Source) -> (String, Args<'static>) {
    let ids = source.labels(topology).map(|labels| labels.id).chain([source.id]);
    (format!("source_id = ANY ($1) AND {OF_CELLS}"), vec![Vec::from_iter(ids).into()])
}

/// By unit, and then in an order that depends on their content alone.
fn pieces<T: Ord>(
    topology: &Topology,
    source: &Source,
    read: fn(&[u8]) -> std::result::Result<Vec<T>, Unreadable>,
) -> Result<Vec<Piece<T>>> {
    let table = source.kind.table().name;
    let sql = format!(
        "SELECT id, source_key, unit, @postgis@.ST_AsBinary(geom, 'NDR'::text) FROM @topology@.{table} WHERE source_id = $1"
    );
    let rows = topology.db.stream(&topology.sql(&sql), vec![source.id.into()], |row| {
        let shapes = read(&row.get::<Vec<u8>>(3)).map_err(|_| damaged(topology, table, row.get(0)))?;
        let row = source.row(row.get(1), row.nullable(2));
        Ok(Vec::from_iter(shapes.into_iter().map(|shape| Piece { row: row.clone(), shape })))
    });
    let rows: Vec<Vec<Piece<T>>> = Vec::from_iter(rows).into_iter().collect::<Result<_>>()?;
    let mut pieces = Vec::from_iter(rows.into_iter().flatten());
    pieces.sort_unstable_by(|a, b| {
        (&a.row.unit, &a.row.key, &a.shape).cmp(&(&b.row.unit, &b.row.key, &b.shape))
    });
    Ok(pieces)
}

fn problem(unused: &Unused, row: &RowName) -> Problem {
    let (kind, cause) = match unused.reason {
        Reason::Dangling => (Kind::DanglingFace, "a face, or a part of one, bounds no cell"),
        Reason::OpenEdge => (Kind::OpenEdge, "a face has an edge that no other face meets"),
        Reason::NoArea => (Kind::NoArea, "a face has no area, or closes up within the tolerance"),
        Reason::Unresolved => {
            (Kind::Unresolved, "a face is twisted, or rounding defeats its crossings with others")
        }
    };
    let place = unused.rings.first().and_then(|ring| middle(ring));
    Problem::new(kind, row.clone(), cause, place)
}

fn middle(corners: &[Point3]) -> Option<[f64; 3]> {
    let mean = |of: fn(&Point3) -> i64| {
        let sum: i128 = corners.iter().map(|corner| i128::from(of(corner))).sum();
        sum.checked_div(corners.len() as i128).map(|mean| mean as i64)
    };
    Some(Point3 { x: mean(|p| p.x)?, y: mean(|p| p.y)?, z: mean(|p| p.z)? }.lengths())
}
