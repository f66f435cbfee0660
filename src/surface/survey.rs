//! Stores the points and the lines of the ground, and reads them back.

use crate::db::Args;
use crate::error::{Error, Result};
use crate::store::ground::WKB;
use crate::store::tables::{DERIVED_POINT, GROUND_BREAKLINE, GROUND_LINE, GROUND_POINT, Table};
use crate::store::{Mode, TableDiff, Topology, Value};
use eabnof_formats::wkb;
use eabnof_kernel::surface::{Ground, Survey};
use eabnof_kernel::{Point, Point3};
use std::collections::HashSet;

/// A condition, and its arguments.
type Rows<'a> = (&'a str, Args<'a>);

/// A line of the survey.
pub struct Line {
    pub ends: [Point; 2],
    pub is_draped: bool,
}

pub fn write(topology: &Topology, survey: &Survey, ground: &Ground) {
    topology.execute("INSERT INTO @topology@._ground_survey DEFAULT VALUES ON CONFLICT DO NOTHING", Vec::new);
    let point = |&point: &Point3| vec![wkb::point(point).into()];
    replace(topology, &GROUND_POINT, ground.points.iter().map(point));
    replace(topology, &DERIVED_POINT, ground.derived.iter().map(point));
    replace(topology, &GROUND_BREAKLINE, ground.breaklines.iter().map(|&ends| vec![wkb::line(ends).into()]));
    let fixed = survey.breaklines.iter().map(|&ends| (false, ends));
    let lines = fixed.chain(survey.draped.iter().map(|&(_, ends)| (true, ends)));
    replace(
        topology,
        &GROUND_LINE,
        lines.map(|(is_draped, ends)| vec![is_draped.into(), wkb::line(ends).into()]),
    );
}

fn replace(topology: &Topology, table: &'static Table, rows: impl Iterator<Item = Vec<Value>>) {
    let mut diff = TableDiff::open(topology, table, ("true", Vec::new()), Mode::Write);
    diff.put(rows);
    diff.finish();
}

/// With the points that were added and removed since it was written.
pub fn read(topology: &Topology) -> Result<Survey> {
    let mut derived = HashSet::<Point3>::from_iter(points(topology, &DERIVED_POINT, ("true", Vec::new()))?);
    let mut points = points(topology, &GROUND_POINT, ("true", Vec::new()))?;
    // A point that was added just where a derived one is has two rows, and one of them stays.
    points.retain(|point| !derived.remove(point));
    points.sort_unstable();
    let lines = lines(topology, ("true", Vec::new()));
    Ok(Survey {
        points,
        breaklines: lines.iter().filter(|line| !line.is_draped).map(|line| line.ends).collect(),
        draped: lines.iter().filter(|line| line.is_draped).map(|line| (0, line.ends)).collect(),
    })
}

pub fn points(topology: &Topology, table: &Table, (condition, args): Rows) -> Result<Vec<Point3>> {
    let sql = format!(
        "SELECT @postgis@.ST_AsBinary(@postgis@.ST_Multi(geom), 'NDR'::text) FROM {} WHERE {condition}",
        table.sql_name()
    );
    let points =
        topology.db.stream(&topology.sql(&sql), args, |row| wkb::read_points(&row.get::<Vec<u8>>(0)));
    let points: Vec<Vec<Point3>> =
        points.collect::<std::result::Result<_, _>>().map_err(|cause| Error::Damaged {
            message: format!("a row of {}.{} cannot be read: {cause}", topology.schema, table.name),
            hint: "Call eabnof.create_surface again.",
        })?;
    Ok(points.concat())
}

/// Those of the survey. If that was not kept, the breaklines stand in for them.
pub fn lines(topology: &Topology, rows: Rows) -> Vec<Line> {
    match topology.keeps_survey() {
        true => read_lines(topology, "is_draped FROM @topology@._ground_line", rows),
        false => read_lines(topology, FITTED, rows),
    }
}

/// The lines that the triangles follow.
pub fn breaklines(topology: &Topology, rows: Rows) -> Vec<[Point; 2]> {
    read_lines(topology, FITTED, rows).into_iter().map(|line| line.ends).collect()
}

const FITTED: &str = "false FROM @topology@.ground_breakline";

/// `source` tells whether a line is draped, and where the rows are.
fn read_lines(topology: &Topology, source: &str, (condition, args): Rows) -> Vec<Line> {
    let on_grid = |end: geo::Coord| Point3::nearest([end.x, end.y, 0.0]).plan();
    let lines = topology.rows(&format!("SELECT {WKB}, {source} WHERE {condition}"), args, |row| {
        let path = wkb::read::<geo::LineString>(&row.get::<Vec<u8>>(0));
        let sides = path.iter().flat_map(|path| path.lines());
        Vec::from_iter(
            sides.map(|side| Line { ends: [side.start, side.end].map(on_grid), is_draped: row.get(1) }),
        )
    });
    lines.into_iter().flatten().collect()
}
