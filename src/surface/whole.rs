//! Makes, rebuilds, checks and deletes the whole surface.

use super::catalogue::Catalogue;
use super::flaws::explain;
use super::questions::{Stats, census};
use super::rows::{Derived, Scope, require_on_terrain};
use super::units;
use crate::error::{Error, Result};
use crate::source::Source;
use crate::source::survey::SurveyTable;
use crate::store::tables::{GROUND_BREAKLINE, GROUND_POINT};
use crate::store::{Finding, Mode, TableDiff, Topology, indexes, schema};
use eabnof_formats::wkb::{self, Holds};
use eabnof_kernel::Point3;
use eabnof_kernel::surface::{Breakline, Survey, triangulate};
use pgrx::pg_sys::Oid;

/// What holds the surface, the derived tables included.
const TABLES: [&str; 7] = [
    "surface",
    "surface_feature",
    "ground_point",
    "ground_breakline",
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
    let survey = read_survey(topology, source, breaklines, geom)?;
    let points = Vec::from_iter(survey.points.iter().map(|&point| wkb::point(point)));
    let lines = Vec::from_iter(survey.breaklines.iter().map(|&ends| wkb::line(ends)));
    for (table, shapes) in [(&GROUND_POINT, points), (&GROUND_BREAKLINE, lines)] {
        let mut diff = TableDiff::open(topology, table, ("true", Vec::new()), Mode::Write);
        diff.put(shapes.into_iter().map(|shape| vec![shape.into()]));
        diff.finish();
    }
    Ok(Created { points: survey.points.len(), triangles: write(topology, &survey)? })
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
) -> Result<Survey> {
    let spots = SurveyTable::read(topology, source, geom, Holds::Points)?;
    let lines = breaklines.map(|lines| SurveyTable::read(topology, lines, None, Holds::Lines)).transpose()?;
    let points =
        spots.rows.iter().enumerate().flat_map(|(i, row)| row.paths.iter().flatten().map(move |&it| (i, it)));
    let rows = lines.iter().flat_map(|lines| &lines.rows).zip(spots.rows.len()..);
    let pieces = rows.flat_map(|(line, row)| {
        let ends = line.paths.iter().flat_map(|path| path.windows(2));
        ends.map(move |ends| Breakline { row, ends: [ends[0], ends[1]], has_heights: line.has_z })
    });
    Survey::new(&Vec::from_iter(points), &Vec::from_iter(pieces), topology.job()).map_err(|flaw| {
        explain(flaw, |row| match (row.checked_sub(spots.rows.len()), &lines) {
            (Some(row), Some(lines)) => lines.row_name(row),
            _ => spots.row_name(row),
        })
    })
}

fn stored_survey(topology: &Topology) -> Result<Survey> {
    let sql = topology.sql(
        "SELECT @postgis@.ST_AsBinary(@postgis@.ST_Multi(geom), 'NDR'::text) FROM @topology@.ground_point",
    );
    let points = topology.db.stream(&sql, vec![], |row| wkb::read_points(&row.get::<Vec<u8>>(0)));
    let points: Vec<Vec<Point3>> =
        points.collect::<std::result::Result<_, _>>().map_err(|cause| Error::Damaged {
            message: format!("a row of {}.ground_point cannot be read: {cause}", topology.schema),
            hint: "Call eabnof.create_surface again.",
        })?;
    Ok(Survey {
        points: points.concat(),
        breaklines: super::points::breaklines(topology, ("true", Vec::new())),
    })
}

/// Gives the number of triangles of the ground, and what a check found.
fn derive(topology: &Topology, survey: &Survey, mode: Mode) -> Result<(usize, Vec<Finding>)> {
    let ground = triangulate(&survey.points, &survey.breaklines, topology.job())
        .map_err(|flaw| explain(flaw, |_| String::new()))?;
    let catalogue = Catalogue::read(topology, ("true", Vec::new()))?;
    require_on_terrain(topology, &ground, &catalogue, None)?;
    let derived =
        Derived::new(topology, &ground, ground.len(), &catalogue, &Vec::from_iter(catalogue.indivisible()))?;
    let all = Scope { triangles: ("true", Vec::new()), pieces: ("true", Vec::new()) };
    Ok((ground.len(), derived.sync(0..ground.len(), all, mode)))
}

fn write(topology: &Topology, survey: &Survey) -> Result<usize> {
    let (triangles, _) = derive(topology, survey, Mode::Write)?;
    indexes::build(topology, indexes::OF_SURFACE);
    units::relate(topology, ("true", &Vec::new), Mode::Write)?;
    Ok(triangles)
}

pub fn rebuild(topology: &Topology) -> Result<()> {
    if topology.has_surface() && super::lock(topology) {
        write(topology, &stored_survey(topology)?)?;
    }
    Ok(())
}

/// What `validate` finds wrong. How units lie to the surface is checked only if both are right.
pub fn findings(topology: &Topology, has_sound_units: bool) -> Vec<Finding> {
    let finding = |message| Finding { kind: "surface", message, wkb: None };
    let check = || -> Result<Vec<Finding>> {
        let (_, mut findings) = derive(topology, &stored_survey(topology)?, Mode::Check)?;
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
