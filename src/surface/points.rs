//! Adds and removes single points of the ground.

use super::catalogue::Catalogue;
use super::flaws::explain;
use super::rows::triangle_row;
use super::{survey, units, whole, window};
use crate::error::{Error, Result};
use crate::problem::spot;
use crate::store::ground::{self, Facet, IN_BOX, WKB, box_arg};
use crate::store::tables::{DERIVED_POINT, GROUND_TRIANGLE};
use crate::store::{Mode, TableDiff, Topology};
use eabnof_formats::wkb;
use eabnof_kernel::space::Triangle;
use eabnof_kernel::surface::{Flaw, Stop, Tin, as_sliver, is_beside};
use eabnof_kernel::{Bounds, COORDINATE_LIMIT, Point, Point3, RESOLUTION};

pub fn add(topology: &Topology, point: Point3) -> Result<()> {
    let derived = derived_near(topology, point.plan())?;
    let mut near = points_near(topology, point.plan());
    near.retain(|it| !derived.contains(&it.1));
    if let Some(&(_, there)) = near.iter().find(|it| !topology.tolerance.closes((it.1.z - point.z).abs())) {
        let height = point.lengths()[2];
        let message = format!(
            "the ground has the point {} already, and cannot have the height {height} there too",
            spot(there)
        );
        return Err(Error::argument(message, "Call eabnof.surface_remove_point first."));
    } else if near.first().is_some_and(|it| it.1.plan() == point.plan()) {
        return Ok(());
    }
    let sql = "INSERT INTO @topology@.ground_point (geom) VALUES ($1::@postgis@.geometry)";
    topology.execute(sql, || vec![wkb::point(point).into()]);
    if lines_beside(topology, point.plan()).is_empty() {
        edit(topology, point.plan(), |tin| tin.insert(point))
    } else {
        whole::refit(topology)
    }
}

pub fn remove(topology: &Topology, place: Point) -> Result<()> {
    let &(id, vertex) = points_near(topology, place).first().ok_or_else(|| {
        let hint = format!("{}.ground_point lists them.", topology.schema);
        Error::argument(format!("the ground has no point within the tolerance of {}", spot(place)), hint)
    })?;
    let lines = lines_beside(topology, vertex.plan());
    let is_an_end = lines.iter().any(|line| !line.is_draped && line.ends.contains(&vertex.plan()));
    if is_an_end || derived_near(topology, vertex.plan())?.contains(&vertex) {
        return Err(on_breakline(vertex.plan()));
    }
    topology.execute("DELETE FROM @topology@.ground_point WHERE id = $1", || vec![id.into()]);
    if lines.is_empty() {
        edit(topology, vertex.plan(), |tin| tin.remove(vertex.plan()))
    } else {
        whole::refit(topology)
    }
}

fn on_breakline(place: Point) -> Error {
    let hint = "Change the breaklines, and call eabnof.create_surface again.";
    Error::argument(format!("a breakline ends or bends at {}", spot(place)), hint)
}

/// The lines of the survey whose course a point in this place has a bearing on.
fn lines_beside(topology: &Topology, place: Point) -> Vec<survey::Line> {
    let mut lines = survey::lines(topology, (IN_BOX, box_arg(topology.around(Bounds::at(place)))));
    lines.retain(|line| is_beside(line.ends, place, topology.job()));
    lines
}

fn derived_near(topology: &Topology, place: Point) -> Result<Vec<Point3>> {
    survey::points(topology, &DERIVED_POINT, (IN_BOX, box_arg(topology.around(Bounds::at(place)))))
}

/// Those within the tolerance in plan, with their ids, the nearest first.
fn points_near(topology: &Topology, place: Point) -> Vec<(i64, Point3)> {
    let sql = format!(
        "SELECT id, @postgis@.ST_X(geom), @postgis@.ST_Y(geom), @postgis@.ST_Z(geom) FROM @topology@.ground_point WHERE {IN_BOX}"
    );
    let args = box_arg(topology.around(Bounds::at(place)));
    let mut near =
        topology.rows(&sql, args, |row| (row.get(0), Point3::nearest([1, 2, 3].map(|i| row.get(i)))));
    let gap = |other: Point3| ((other.x - place.x) as f64).hypot((other.y - place.y) as f64);
    near.retain(|it| topology.tolerance.closes(gap(it.1).round() as i64));
    near.sort_by(|a, b| gap(a.1).total_cmp(&gap(b.1)).then(a.1.cmp(&b.1)));
    near
}

/// Makes an edit on ever more triangles, until it has all that it needs.
fn edit(
    topology: &Topology,
    place: Point,
    make: impl Fn(&mut Tin) -> std::result::Result<(), Stop>,
) -> Result<()> {
    let refusal = |flaw| explain(flaw, |_| String::new());
    let sql = format!(
        "SELECT {WKB} FROM @topology@.ground_triangle ORDER BY geom OPERATOR(@postgis@.<->) @postgis@.ST_SetSRID($1::@postgis@.geometry, $2) LIMIT 1"
    );
    let nearest = topology
        .rows(&sql, vec![wkb::point(place).into(), topology.srid.into()], |row| topology.triangle(&row, 0))
        .pop();
    let mut window = ground::bounds(nearest.transpose()?, Bounds::at(place));
    while window.diagonal() < 16.0 * COORDINATE_LIMIT / RESOLUTION {
        window = window.grown(1.0 + window.diagonal() / 2.0);
        let facets = topology.facets(window)?;
        let triangles = ground::triangles(&facets);
        let lines = survey::breaklines(topology, (IN_BOX, box_arg(window)));
        let mut tin = Tin::new(&triangles, &lines, Some(window), topology.job()).map_err(refusal)?;
        let before = tin.triangles();
        match make(&mut tin) {
            Ok(()) => return store(topology, place, &facets, &before, &tin.triangles()),
            Err(Stop::Beyond(vertex)) => window = window.union(Bounds::at(vertex)),
            Err(Stop::Taken(_) | Stop::Missing) => break,
            Err(Stop::NoArea) => return Err(refusal(Flaw::NoArea)),
            Err(Stop::OnBreakline) => return Err(on_breakline(place)),
        }
    }
    Err(refusal(Flaw::Damaged(place)))
}

/// Writes the difference between two lists that are in order, and all that follows from it.
fn store(
    topology: &Topology,
    place: Point,
    facets: &[Facet],
    before: &[Triangle],
    after: &[Triangle],
) -> Result<()> {
    let old = Vec::from_iter(facets.iter().filter(|facet| after.binary_search(&facet.triangle).is_err()));
    let new =
        Vec::from_iter(after.iter().copied().filter(|triangle| before.binary_search(triangle).is_err()));
    let changed =
        ground::bounds(old.iter().map(|facet| facet.triangle).chain(new.iter().copied()), Bounds::at(place));
    // The ground under a draped line changes only with a triangle that has a corner on that line.
    let corners = Vec::from_iter(old.iter().map(|facet| &facet.triangle).chain(&new).flat_map(|it| it.0));
    let is_touched = |line: &survey::Line| {
        line.is_draped && corners.iter().any(|corner| is_beside(line.ends, corner.plan(), topology.job()))
    };
    if survey::lines(topology, (IN_BOX, box_arg(topology.around(changed)))).iter().any(is_touched) {
        return whole::refit(topology);
    }
    let ids = || vec![Vec::from_iter(old.iter().map(|facet| facet.id)).into()];
    let mut diff = TableDiff::open(topology, &GROUND_TRIANGLE, ("id = ANY ($1)", ids()), Mode::Write);
    diff.put(new.into_iter().map(|triangle| triangle_row(triangle, None)));
    diff.finish();
    let may_have_fins = after.iter().any(|&triangle| as_sliver(triangle, topology.job()).is_some());
    let is_cut = facets.iter().any(|facet| facet.pieces.is_some());
    if may_have_fins || is_cut || !Catalogue::near(topology, changed)?.features.is_empty() {
        topology.execute("DELETE FROM @topology@.surface_piece WHERE ground_id = ANY ($1)", ids);
        window::refresh(topology, topology.around(changed), None)?;
    }
    units::relate_within(topology, topology.around(changed))
}
