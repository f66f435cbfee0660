//! Tells an older release's rounding near a body from damage.
//!
//! Where a body cuts other faces, that release may have put a vertex up to the tolerance away, or left one out.
//! The rows there cannot be compared exactly. They must agree with each other, and their measures with the right ones.

use crate::store::{Difference, Figure, Finding, Record, Topology};
use eabnof_formats::wkb;
use eabnof_kernel::{Point3, Polygon3, RESOLUTION};
use std::collections::BTreeSet;

/// The id that a check gives to a row that is not stored.
const MISSING: i64 = 0;

/// `differing` are the columns of a changed row that nothing else accounts for.
pub fn explains(topology: &Topology, difference: &Difference, differing: &[&str]) -> bool {
    match difference {
        // If it was deleted, the rows that refer to it are found.
        Difference::Missing(due) => match due.table.name {
            "shell" | "unit_volume" if due.get("volume_id").integer() == Some(MISSING) => true,
            "node" | "edge" | "face" | "shell" => is_near_body(topology, due),
            "volume" => is_near_body(topology, due) && has_twin(topology, due),
            _ => false,
        },
        Difference::Surplus(stored) => is_near_body(topology, stored) && is_consistent(topology, stored),
        Difference::Changed(stored, due) => {
            // A missing volume or shell is judged by itself.
            let is_about_another = |column: &&str| {
                (column.ends_with("_volume") || column.ends_with("_shell"))
                    && due.get(column).integer() == Some(MISSING)
            };
            differing.iter().all(is_about_another)
                || is_near_body(topology, due)
                    && differing.iter().all(|column| is_close(topology, stored, due, column))
        }
    }
}

/// Of an outline, wherever its rings start.
pub fn sides(record: &Record) -> BTreeSet<[Point3; 2]> {
    let polygons = polygons(record, Figure::Outline);
    let rings = polygons.iter().flat_map(|polygon| &polygon.rings);
    rings.flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&a, &b)| [a, b])).collect()
}

fn is_close(topology: &Topology, stored: &Record, due: &Record, column: &str) -> bool {
    let reach = reach(topology);
    let is_within = |bound: f64| {
        stored
            .get(column)
            .float()
            .zip(due.get(column).float())
            .is_some_and(|(has, due)| (has - due).abs() <= bound)
    };
    let is_reshaped = || stored.get("shape") != due.get("shape");
    let faces = |record: &Record| polygons(record, record.table.figures[0]);
    match (due.table.name, column) {
        ("volume" | "unit_shape", "shape") => {
            let [has, due] =
                [stored, due].map(|it| BTreeSet::from_iter(faces(it).iter().flat_map(Polygon3::corners)));
            !has.is_empty() && has != due && has.difference(&due).all(|&vertex| is_node(topology, vertex))
        }
        ("volume" | "unit_shape", "volume") => {
            is_reshaped()
                && is_within(reach * faces(due).iter().filter_map(Polygon3::finite_area).sum::<f64>())
        }
        ("unit_shape", "z_min" | "z_max") => is_reshaped() && is_within(reach),
        ("unit_shape", "outline") => {
            let [has, due] = [stored, due].map(sides);
            follows(&has, &due, reach) && follows(&due, &has, reach)
        }
        ("unit_shape", "area") => {
            let [has, due] = [stored, due].map(sides);
            let length = |side: &[Point3; 2]| distance(side[0], [side[1]; 2]);
            is_within(reach * has.symmetric_difference(&due).map(length).sum::<f64>())
        }
        ("face", "inner_edges") => due.get(column).integers().contains(&MISSING),
        // These rows have no shape to go by, so the rim of a square of that area, or the skin of such a cube, stands in.
        ("adjacency", "area") => {
            is_within(4.0 * reach * (1.0 + due.get(column).float().unwrap_or(0.0).sqrt()))
        }
        ("problem", "volume") => {
            is_within(6.0 * reach * (1.0 + due.get(column).float().unwrap_or(0.0).cbrt().powi(2)))
        }
        ("problem", "message" | "geom") => stored.get("volume") != due.get("volume"),
        _ => false,
    }
}

/// How far a vertex may have moved.
fn reach(topology: &Topology) -> f64 {
    topology.tolerance.length() + 2.0 * RESOLUTION
}

fn is_near_body(topology: &Topology, record: &Record) -> bool {
    let id = |column| {
        record.table.columns().any(|it| it.0 == column).then(|| record.get(column).integer()).flatten()
    };
    let args =
        vec![geometry(record).into(), id("volume_id").into(), id("unit_id").into(), reach(topology).into()];
    !topology.rows(include_str!("../../sql/migrate/near_body.sql"), args, |_| ()).is_empty()
}

fn is_consistent(topology: &Topology, stored: &Record) -> bool {
    let args = vec![stored.table.name.into(), stored.id.into()];
    topology.rows(include_str!("../../sql/migrate/consistent_row.sql"), args, |row| row.get::<bool>(0))
        == [true]
}

/// A volume is known by its least node, so it is another once that has moved.
fn has_twin(topology: &Topology, due: &Record) -> bool {
    let units = due.get("unit_ids").integers().to_vec();
    let args = vec![units.into(), geometry(due).into(), reach(topology).into()];
    !topology.rows(include_str!("../../sql/migrate/twin_volume.sql"), args, |_| ()).is_empty()
}

fn is_node(topology: &Topology, vertex: Point3) -> bool {
    let sql = "SELECT FROM @topology@.node WHERE geom OPERATOR(@postgis@.&&) $1::@postgis@.geometry
               AND @postgis@.ST_AsBinary(geom, 'NDR'::text) = $1";
    !topology.rows(sql, vec![wkb::point(vertex).into()], |_| ()).is_empty()
}

fn geometry(record: &Record) -> Option<Vec<u8>> {
    Finding::on_row("", String::new(), record).wkb
}

fn polygons(record: &Record, figure: Figure) -> Vec<Polygon3> {
    record.twkb(figure).and_then(|twkb| figure.read(twkb)).unwrap_or_default()
}

/// Whether each vertex of one outline is near the other.
fn follows(own: &BTreeSet<[Point3; 2]>, other: &BTreeSet<[Point3; 2]>, reach: f64) -> bool {
    let others = Vec::from_iter(other.difference(own));
    own.difference(other).all(|side| others.iter().any(|&&other| distance(side[0], other) <= reach))
}

/// In plan, from a point to a segment.
fn distance(point: Point3, [start, end]: [Point3; 2]) -> f64 {
    let [[x, y], [dx, dy]] = [point, end].map(|it| (it.plan() - start.plan()).lengths());
    let share = ((x * dx + y * dy) / (dx * dx + dy * dy).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    (x - share * dx).hypot(y - share * dy)
}
