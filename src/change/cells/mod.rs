//! Makes the bodies of a source of loose faces, from the stored copies of its faces and its labels.
//!
//! An edit makes the cells in the [`Scope`] of its rows again. The scope of a load or a check is everything.

mod names;
mod pieces;
mod scope;
mod seeds;
mod voids;

pub use seeds::Seeds;

use crate::error::{Error, Result};
use crate::problem::{Kind, Problem, RowName};
use crate::source::{Changed, Copied, Source, rejected_row};
use crate::store::tables::{INPUT_BODY, INPUT_REJECTED};
use crate::store::{Finding, Mode, TableDiff, Topology, Value};
use eabnof_formats::wkb;
use eabnof_kernel::{Point3, Polygon3, Reason, Unused, build_solids};
use scope::Scope;

/// What the faces and labels of a scope make.
pub struct Cells<'a> {
    scope: Scope<'a>,
    cells: Vec<Cell>,
    problems: Vec<Problem>,
}

struct Cell {
    name: String,
    wkb: Vec<u8>,
    /// That of the first row that bounds it.
    key: String,
}

/// [`Cells::store`] for all cells of a source.
pub fn make(
    topology: &Topology,
    source: &Source,
    mode: Mode,
    show: &mut dyn FnMut(Changed) -> Result<()>,
) -> Result<Copied> {
    Cells::around(topology, source, Seeds::everything())?.store(mode, show)
}

impl<'a> Cells<'a> {
    /// Makes the cells that some changed rows can affect, and keeps rivals from them until the commit.
    pub fn locked(topology: &'a Topology, source: &'a Source, seeds: &Seeds) -> Result<Self> {
        let db = &topology.db;
        let attempt = || {
            let cells = Cells::around(topology, source, seeds.clone())?;
            Ok::<_, Error>(cells.scope.lock()?.then_some(cells))
        };
        loop {
            match db.in_a_row(|| db.as_of_now(attempt))? {
                Some(cells) => return Ok(cells),
                None if db.keeps_its_snapshot() => return Err(Error::Outdated),
                None => {}
            }
        }
    }

    /// The ids, in `input_rejected`, of the problems that its own are to replace.
    pub fn stored_problems(&self) -> Vec<i64> {
        self.scope.ids(&INPUT_REJECTED)
    }

    /// Brings the stored cells and problems of its scope up to date, or finds where they are not.
    /// While both are stored, shows the cells that come and those that go.
    pub fn store(self, mode: Mode, show: &mut dyn FnMut(Changed) -> Result<()>) -> Result<Copied> {
        let Cells { scope, cells, problems } = self;
        let Scope { topology, source, .. } = scope;
        let open =
            |table| TableDiff::open(topology, table, ("id = ANY ($1)", vec![scope.ids(table).into()]), mode);

        let mut bodies = open(&INPUT_BODY);
        let ids = bodies.put(cells.into_iter().map(|Cell { name, wkb, key }| {
            vec![source.id.into(), source.level.as_str().into(), Value::from(name), wkb.into(), key.into()]
        }));
        show(Changed::of(&bodies, &ids))?;

        let mut rejected = open(&INPUT_REJECTED);
        let rejected_ids = rejected.put(problems.iter().map(rejected_row));
        let findings =
            [bodies, rejected].into_iter().flat_map(|diff| Finding::all(topology, diff.finish())).collect();
        Ok(Copied { bad_rows: problems, rejected_ids, findings })
    }

    /// The name of a new cell may be contested from outside the scope, which then grows.
    fn around(topology: &'a Topology, source: &'a Source, seeds: Seeds) -> Result<Self> {
        let mut scope = Scope::around(topology, source, seeds)?;
        loop {
            let mut built = Cells::build(scope)?;
            if !built.scope.add_namesakes(built.cells.iter().map(|cell| cell.name.as_str()))? {
                return Ok(built);
            }
            scope = built.scope;
        }
    }

    fn build(scope: Scope<'a>) -> Result<Self> {
        let Scope { topology, faces, labels, .. } = &scope;
        let points = Vec::from_iter(labels.iter().map(|label| label.shape));
        let mut cells = Vec::new();
        let mut problems = Vec::new();
        for faces in faces.chunk_by(|a, b| a.row.unit == b.row.unit) {
            let shapes: Vec<Polygon3> = faces.iter().map(|face| face.shape.clone()).collect();
            let built = build_solids(&shapes, &points, topology.job())?;
            problems.extend(built.unused.iter().map(|unused| problem(unused, &faces[unused.given].row)));
            let names: Vec<Option<String>> = match &faces[0].row.unit {
                Some(unit) => voids::among(&built.solids)
                    .into_iter()
                    .map(|is_void| (!is_void).then(|| unit.clone()))
                    .collect(),
                None => names::of_cells(&built, labels, &mut problems).into_iter().map(Some).collect(),
            };
            cells.extend(built.solids.iter().zip(names).filter_map(|(solid, name)| {
                let key = faces[solid.given.iter().copied().min().unwrap_or_default()].row.key.clone();
                Some(Cell { name: name?, wkb: wkb::polygons(&solid.faces), key })
            }));
        }
        if faces.is_empty() {
            problems.extend(labels.iter().map(|label| names::stray(label, 0)));
        }
        Ok(Cells { scope, cells, problems })
    }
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
    let place = unused.rings.iter().find_map(|ring| middle(ring));
    Problem::new(kind, row.clone(), cause, place)
}

fn middle(corners: &[Point3]) -> Option<[f64; 3]> {
    let mean = |of: fn(&Point3) -> i64| {
        let sum: i128 = corners.iter().map(|corner| i128::from(of(corner))).sum();
        sum.checked_div(corners.len() as i128).map(|mean| mean as i64)
    };
    Some(Point3 { x: mean(|p| p.x)?, y: mean(|p| p.y)?, z: mean(|p| p.z)? }.lengths())
}
