//! Makes, rebuilds, checks and deletes the whole surface.

use super::catalogue::Catalogue;
use super::flaws::explain;
use super::questions::{Stats, census};
use super::rows::{Derived, Scope, require_on_terrain};
use super::{survey, units};
use crate::error::{Error, Result};
use crate::source::Source;
use crate::source::survey::SurveyTable;
use crate::store::tables::GROUND_POINT;
use crate::store::{Finding, Mode, Topology, indexes, schema};
use eabnof_formats::wkb::Holds;
use eabnof_kernel::surface::{Breakline, Ground, Survey, triangulate};
use eabnof_kernel::{Point, Point3};
use pgrx::pg_sys::Oid;

/// What holds the surface, the derived tables included.
const TABLES: [&str; 10] = [
    "surface",
    "surface_feature",
    "ground_point",
    "ground_breakline",
    "_ground_survey",
    "_ground_line",
    "_derived_point",
    "ground_triangle",
    "surface_piece",
    "unit_ground",
];

/// What the ground was made of.
pub struct Created {
    pub points: usize,
    pub triangles: usize,
}

/// Makes the ground, or replaces it. The topology must be locked.
pub fn create(
    topology: &Topology,
    source: Oid,
    breaklines: Option<Oid>,
    geom: Option<&str>,
) -> Result<Created> {
    schema::complete(topology)?;
    let sql = "INSERT INTO @topology@.surface AS s DEFAULT VALUES ON CONFLICT (only_row) DO UPDATE SET revision = s.revision + 1";
    topology.execute(sql, Vec::new);
    let (survey, ground) = read_survey(topology, source, breaklines, geom)?;
    survey::write(topology, &survey, &ground);
    Ok(Created {
        points: ground.points.len(),
        triangles: write(topology, &ground.points, &ground.breaklines)?,
    })
}

/// Fits the lines to the points again, once those have changed, and writes the rows that differ.
pub fn refit(topology: &Topology) -> Result<()> {
    let survey = survey::read(topology)?;
    let ground =
        Ground::new(&survey, topology.job()).map_err(|flaw| explain(flaw, |_| "a breakline".into()))?;
    survey::write(topology, &survey, &ground);
    write(topology, &ground.points, &ground.breaklines).map(|_| ())
}

/// Deletes the ground and its features. The topology must be locked.
pub fn clear(topology: &Topology) -> Result<()> {
    topology.require_surface()?;
    if let Some(source) = Source::all(topology).into_iter().find(|source| source.is_on_ground) {
        let hint = "Unload it, or call eabnof.extrude with absolute heights first.";
        return Err(Error::argument(format!("the heights of {} count from the ground", source.name), hint));
    }
    TABLES.iter().for_each(|table| topology.execute(&format!("DELETE FROM @topology@.{table}"), Vec::new));
    Ok(())
}

fn read_survey(
    topology: &Topology,
    source: Oid,
    breaklines: Option<Oid>,
    geom: Option<&str>,
) -> Result<(Survey, Ground)> {
    let spots = SurveyTable::read(topology, source, geom, Holds::Points)?;
    let lines = breaklines.map(|lines| SurveyTable::read(topology, lines, None, Holds::Lines)).transpose()?;
    let points =
        spots.rows.iter().enumerate().flat_map(|(i, row)| row.paths.iter().flatten().map(move |&it| (i, it)));
    let rows = lines.iter().flat_map(|lines| &lines.rows).zip(spots.rows.len()..);
    let pieces = rows.flat_map(|(line, row)| {
        let ends = line.paths.iter().flat_map(|path| path.windows(2));
        ends.map(move |ends| Breakline { row, ends: [ends[0], ends[1]], has_heights: line.has_z })
    });
    let survey = Survey::new(&Vec::from_iter(points), &Vec::from_iter(pieces), topology.job());
    survey.and_then(|survey| Ground::new(&survey, topology.job()).map(|ground| (survey, ground))).map_err(
        |flaw| {
            explain(flaw, |row| match (row.checked_sub(spots.rows.len()), &lines) {
                (Some(row), Some(lines)) => lines.row_name(row),
                _ => spots.row_name(row),
            })
        },
    )
}

/// The points and the breaklines.
fn stored(topology: &Topology) -> Result<(Vec<Point3>, Vec<[Point; 2]>)> {
    let points = survey::points(topology, &GROUND_POINT, ("true", Vec::new()))?;
    Ok((points, survey::breaklines(topology, ("true", Vec::new()))))
}

/// Gives the number of triangles of the ground, and what a check found.
fn derive(
    topology: &Topology,
    points: &[Point3],
    breaklines: &[[Point; 2]],
    mode: Mode,
) -> Result<(usize, Vec<Finding>)> {
    let ground =
        triangulate(points, breaklines, topology.job()).map_err(|flaw| explain(flaw, |_| String::new()))?;
    let catalogue = Catalogue::read(topology, ("true", Vec::new()))?;
    require_on_terrain(topology, &ground, &catalogue, None)?;
    let derived =
        Derived::new(topology, &ground, ground.len(), &catalogue, &Vec::from_iter(catalogue.indivisible()))?;
    let all = Scope { triangles: ("true", Vec::new()), pieces: ("true", Vec::new()) };
    Ok((ground.len(), derived.sync(0..ground.len(), all, mode)))
}

fn write(topology: &Topology, points: &[Point3], breaklines: &[[Point; 2]]) -> Result<usize> {
    let (triangles, _) = derive(topology, points, breaklines, Mode::Write)?;
    indexes::build(topology, indexes::OF_SURFACE);
    units::relate(topology, ("true", &Vec::new), Mode::Write)?;
    Ok(triangles)
}

pub fn rebuild(topology: &Topology) -> Result<()> {
    if topology.has_surface() && super::lock(topology) {
        let (points, breaklines) = stored(topology)?;
        write(topology, &points, &breaklines)?;
    }
    Ok(())
}

/// What `validate` finds wrong. How units lie to the surface is checked only if both are right.
pub fn findings(topology: &Topology, has_sound_units: bool) -> Vec<Finding> {
    let finding = |message| Finding { kind: "surface", message, wkb: None };
    let check = || -> Result<Vec<Finding>> {
        let (points, breaklines) = stored(topology)?;
        let (_, mut findings) = derive(topology, &points, &breaklines, Mode::Check)?;
        let sql = "SELECT count(*) FROM @topology@.surface_feature WHERE kind = 'connection'";
        let links = topology.rows(sql, vec![], |row| row.get::<i64>(0)).remove(0);
        match census(topology) {
            Ok(Stats { genus, is_one_sheet: true, .. }) if genus == links => {}
            Ok(Stats { genus, is_one_sheet: true, .. }) => {
                findings.push(finding(format!("the surface has genus {genus}, and {links} connections")));
            }
            Ok(_) => findings.push(finding("the surface is not one sheet with one rim".into())),
            Err(error) => findings.push(finding(error.describe().1)),
        }
        if findings.is_empty() && has_sound_units && !topology.is_unsettled() {
            findings.extend(units::relate(topology, ("true", &Vec::new), Mode::Check)?);
            findings.extend(units::stale_features(topology).into_iter().map(finding));
        }
        Ok(findings)
    };
    if topology.has_surface() {
        check().unwrap_or_else(|error| vec![finding(error.describe().1)])
    } else {
        Vec::new()
    }
}
