//! Draws faces of an overlay as polygons, in the coordinates that were given.
//!
//! The overlay decides what meets what, but a user's row should not move. So a given corner gets its own
//! coordinates back, a new corner lies on the given side, and a vertex that only another footprint made is left out.

use super::{Overlay, PlanEdge, PlanFaceId, PointId, polygon};
use crate::base::disjoint::DisjointSets;
use crate::base::grid::{Point, to_length};
use crate::base::groups::Groups;
use crate::base::id::IdVec;
use crate::input::FootprintId;
use crate::job::Job;
use foldhash::HashMap;
use geo::{Coord, Line, LineString, Polygon, Vector2DOps};

/// A computed coordinate this near to the grid was meant to be on it.
const FLOAT_NOISE: f64 = 1e-8;

/// Faces of one label that hang together.
pub struct Piece<L> {
    pub label: L,
    pub faces: Vec<PlanFaceId>,
    /// Whether it shares an edge with a piece of another label.
    pub has_neighbour: bool,
    /// `None` if only snapping gave it an area.
    pub polygon: Option<Polygon>,
}

/// An edge of a piece.
#[derive(Clone, Copy)]
struct Border<'a> {
    edge: &'a PlanEdge,
    /// Whether it lies between two pieces, and so along the line.
    is_cut: bool,
}

/// The given corners of the footprints that are drawn.
struct Sources<'a> {
    overlay: &'a Overlay,
    footprints: &'a [FootprintId],
    /// By the nearest point of the grid.
    rounded: HashMap<Point, Coord>,
    /// By the point that each has snapped to.
    snapped: HashMap<Point, Coord>,
    /// No snap moves anything further than this length.
    leash: f64,
}

impl Overlay {
    /// The faces that have a label must be those that `footprints` cover, which are in order.
    /// Two labels may meet only along the line.
    pub fn redraw<L: Copy + Eq>(
        &self,
        footprints: &[FootprintId],
        labels: &IdVec<PlanFaceId, Option<L>>,
        job: Job,
    ) -> Vec<Piece<L>> {
        let plan = &self.plan;
        let mut sets = DisjointSets::new(plan.faces.len());
        let mut borders = Vec::new();
        for edge in job.cancellable(plan.edges.iter()) {
            let [left, right] = [edge.left, edge.right].map(|face| face.and_then(|face| labels[face]));
            if left != right {
                borders.push(Border { edge, is_cut: left.is_some() && right.is_some() });
            } else if let (Some(left), Some(right)) = (edge.left, edge.right) {
                sets.join(left, right);
            }
        }

        let sources = Sources::new(self, footprints, job);
        let ends =
            borders.iter().flat_map(|&border| [(border.edge.start, border), (border.edge.end, border)]);
        let at_points = Groups::<PointId, Border>::new(plan.points.len(), ends);
        let corners = job.cancellable(at_points.entries()).filter_map(|(id, borders)| {
            let point = plan.points[id];
            Some((point, sources.corner(point, borders)?))
        });
        let corners: HashMap<Point, Coord> = corners.collect();

        let steps =
            borders.iter().flat_map(|it| it.edge.borders().map(move |(face, step)| (face, step, it.is_cut)));
        let steps = steps.map(|(face, step, is_cut)| (sets.root(face), (step, is_cut)));
        let steps = Groups::new(plan.faces.len(), steps);
        let members = sets.into_groups();
        let pieces = steps.entries().filter_map(|(root, steps)| {
            job.check_cancel();
            let label = labels[root]?;
            let rings = polygon(steps.iter().map(|&((a, b), _)| (plan.points[a], plan.points[b])));
            Some(Piece {
                label,
                faces: members[root].to_vec(),
                has_neighbour: steps.iter().any(|&(_, is_cut)| is_cut),
                polygon: through(&rings, &corners),
            })
        });
        pieces.collect()
    }
}

/// The polygon through those vertices of the rings that are corners.
fn through(rings: &[Vec<Point>], corners: &HashMap<Point, Coord>) -> Option<Polygon> {
    let mut rings = rings.iter().map(|ring| {
        let ring = Vec::from_iter(ring.iter().filter_map(|point| corners.get(point).copied()));
        (ring.len() >= 3).then_some(LineString(ring))
    });
    let outer = rings.next()??;
    Some(Polygon::new(outer, rings.flatten().collect()))
}

impl<'a> Sources<'a> {
    fn new(overlay: &'a Overlay, footprints: &'a [FootprintId], job: Job) -> Self {
        let mut rounded = HashMap::default();
        let mut snapped = HashMap::default();
        for &corner in job.cancellable(footprints.iter().flat_map(|&id| &overlay.given[id])) {
            rounded.entry(Point::nearest(corner)).or_insert(corner);
            if let Some(point) = overlay.snapped(corner) {
                snapped.entry(point).or_insert(corner);
            }
        }
        Sources { overlay, footprints, rounded, snapped, leash: to_length(job.tolerance.leash()) }
    }

    /// The coordinates of the vertex at which these borders meet; `None` if one given line just passes it.
    fn corner(&self, point: Point, borders: &[Border]) -> Option<Coord> {
        if let Some(&first) = self.snapped.get(&point) {
            return Some(self.rounded.get(&point).copied().unwrap_or(first));
        }
        if let &[one, other] = borders {
            let others = self.lines(other);
            if self.lines(one).iter().any(|line| others.contains(line)) {
                return None;
            }
        }
        let lines = |is_cut: bool| {
            Vec::from_iter(borders.iter().filter(|it| it.is_cut == is_cut).flat_map(|&it| self.lines(it)))
        };
        let sides = lines(false);
        let stretches = lines(true);
        let on_grid = Coord::from(point.lengths());
        let mut bends = stretches.iter().flat_map(|stretch| [stretch.start, stretch.end]);
        let place = bends.find(|&bend| self.overlay.snapped(bend) == Some(point)).unwrap_or(on_grid);
        let Some(&side) = sides.first() else { return Some(place) };

        let mut crossings = sides[1..].iter().chain(&stretches).filter_map(|&other| crossing(side, other));
        let near = crossings.find(|&crossing| (crossing - on_grid).magnitude() <= self.leash);
        Some(without_noise(near.unwrap_or_else(|| foot(place, side))))
    }

    /// The given lines that a border follows.
    fn lines(&self, Border { edge, is_cut }: Border) -> Vec<Line> {
        if is_cut {
            return self.overlay.stretches_along(edge).collect();
        }
        let sides = edge.sides.iter().map(|&side| &self.overlay.plan.sides[side]);
        let own =
            sides.filter(|it| it.owners.iter().any(|owner| self.footprints.binary_search(&owner.0).is_ok()));
        own.map(|side| Line::new(self.rounded[&side.start], self.rounded[&side.end])).collect()
    }
}

/// The point of `side` that is in line with `other`.
fn crossing(side: Line, other: Line) -> Option<Coord> {
    let share =
        (other.start - side.start).wedge_product(other.delta()) / side.delta().wedge_product(other.delta());
    (0.0..=1.0).contains(&share).then(|| side.start + side.delta() * share)
}

/// The point of a side that is nearest to a place. The side must have a length.
pub fn foot(place: Coord, side: Line) -> Coord {
    let share = (place - side.start).dot_product(side.delta()) / side.delta().magnitude_squared();
    side.start + side.delta() * share.clamp(0.0, 1.0)
}

fn without_noise(computed: Coord) -> Coord {
    let [x, y] = Point::nearest(computed).lengths();
    let choose = |computed: f64, on_grid: f64| {
        if (computed - on_grid).abs() < FLOAT_NOISE { on_grid } else { computed }
    };
    Coord { x: choose(computed.x, x), y: choose(computed.y, y) }
}
