//! Tells triangles that cross from those that only touch, and cuts the latter along their contacts.

use super::mesh::Facet;
use crate::base::grid::{Point3, cross3};
use crate::base::groups::distinct;
use crate::base::rings::around;
use crate::job::Job;
use crate::space::{Axis, Outline, Triangle};
use crate::tin::junctions::Junctions;
use crate::tin::view::flipped;
use std::collections::HashMap;

type Segment = (Point3, Point3);

/// Whether two triangles have a point in common that is on the sides of neither.
pub fn interiors_meet(a: Triangle, b: Triangle) -> bool {
    let (of_a, of_b) = (b.heights(a.0).map(i128::signum), a.heights(b.0).map(i128::signum));
    if of_a == [0; 3] {
        let keeps_out = |own: Triangle, other: Triangle| {
            (0..3).any(|side| other.0.iter().all(|&corner| insets(own, corner)[side] <= 0))
        };
        return !keeps_out(a, b) && !keeps_out(b, a);
    }
    // Each cuts a stretch from the line in which their planes meet (Guigue and Devillers 2003).
    let lone = |signs: [i128; 3]| {
        let is_lone =
            |&i: &usize| signs[i] != 0 && signs.iter().filter(|&&sign| sign == signs[i]).count() == 1;
        (0..3).find(is_lone).filter(|&i| signs.contains(&-signs[i]))
    };
    let (Some(i), Some(j)) = (lone(of_a), lone(of_b)) else { return false };
    let from = |triangle: Triangle, first: usize, sign: i128| {
        let turned = Triangle([0, 1, 2].map(|k| triangle.0[(first + k) % 3]));
        if sign > 0 { turned.0 } else { flipped(turned).0 }
    };
    let ([p, q, r], [s, t, u]) = (from(a, i, of_b[j]), from(b, j, of_a[i]));
    Triangle([p, q, s]).heights([t])[0].signum() * Triangle([p, r, u]).heights([s])[0].signum() > 0
}

/// A point in or next to both of two triangles that collide.
pub fn meeting_place(a: Triangle, b: Triangle) -> Point3 {
    for (own, other) in [(a, b), (b, a)] {
        for (p, q) in own.sides().into_iter().filter(|&(p, q)| other.is_hit_by(p, q)) {
            let [from, to] = other.heights([p, q]).map(|height| height.abs() as f64);
            let in_plane = || {
                let end = [p, q].into_iter().find(|end| !other.0.contains(end) && holds(other, *end));
                end.or_else(|| other.sides().into_iter().find_map(|side| crossing((p, q), side)))
            };
            if let Some(place) =
                if from + to > 0.0 { Some(p + (q - p) * (from / (from + to))) } else { in_plane() }
            {
                return place;
            }
        }
    }
    a.0.into_iter().find(|corner| b.0.contains(corner)).unwrap_or(a.0[0])
}

/// Where facets touch without a vertex or an edge in common.
#[derive(Default)]
pub struct Contacts {
    on_edges: Junctions,
    /// By facet: the corners of others inside it, and the sides of others that lie in its plane.
    in_facets: HashMap<usize, (Vec<Point3>, Vec<Segment>)>,
    count: usize,
}

impl Contacts {
    /// Notes what a triangle that touches a facet leaves on it.
    pub fn add(&mut self, facet: usize, own: Triangle, other: Triangle) {
        let (points, segments) = self.in_facets.entry(facet).or_default();
        for corner in other.0.into_iter().filter(|&corner| holds(own, corner)) {
            match insets(own, corner).iter().position(|&inset| inset == 0) {
                Some(side) => self.on_edges.add(own.sides()[side], corner),
                None => points.push(corner),
            }
        }
        for (p, q) in other.sides() {
            for side in own.sides() {
                crossing(side, (p, q)).into_iter().for_each(|point| self.on_edges.add(side, point));
            }
            if own.heights([p, q]) == [0, 0] {
                segments.push((p, q));
            }
        }
        self.count += 1;
    }

    /// How often a triangle was added.
    pub fn count(&self) -> usize {
        self.count
    }

    /// A facet in pieces that meet all others in whole vertices and edges. `None` if it is so
    /// thin that the rounding of a crossing turns it over.
    pub fn cut(&self, number: usize, facet: Facet, job: Job) -> Option<Vec<Facet>> {
        let rim = self.on_edges.ring(&facet.triangle.0);
        let nothing = Default::default();
        let (points, segments) = self.in_facets.get(&number).unwrap_or(&nothing);
        if rim.len() == 3 && points.is_empty() {
            return Some(vec![facet]);
        }
        let own = distinct(rim.iter().chain(points).copied());
        let mut inner_edges = Vec::new();
        for (p, q) in distinct(segments.iter().map(|&(p, q)| (p.min(q), p.max(q)))) {
            job.check_cancel();
            let path = [self.on_edges.path((p, q)), vec![q]].concat();
            let is_own = |point: &Point3| own.binary_search(point).is_ok();
            if let (Some(first), Some(last)) = (path.iter().position(is_own), path.iter().rposition(is_own)) {
                inner_edges.extend(path[first..=last].windows(2).map(|pair| [pair[0], pair[1]]));
            }
        }
        let border = Vec::from_iter(around(&rim).map(<[Point3; 2]>::from));
        let normal = facet.triangle.normal();
        let axis = Axis::nearest(normal);
        let outline = Outline { axis, border: &border, inner_edges: &inner_edges, inner_vertices: points };
        let pieces = outline.triangulate(|point| point, job).ok()?.into_iter().map(Triangle);
        let facing = |piece| if axis.of(normal) > 0 { piece } else { flipped(piece) };
        Some(pieces.map(|piece| Facet { triangle: facing(piece), ..facet }).collect())
    }
}

/// For each side, whether a point in the triangle's plane lies to its inside (1), on it (0) or beyond it (-1).
fn insets(triangle: Triangle, point: Point3) -> [i128; 3] {
    let normal = triangle.normal();
    let axis = Axis::nearest(normal);
    let facing = axis.of(normal).signum();
    triangle.sides().map(|(a, b)| axis.of(Triangle([a, b, point]).normal()).signum() * facing)
}

fn holds(triangle: Triangle, point: Point3) -> bool {
    triangle.heights([point]) == [0] && insets(triangle, point).iter().all(|&inset| inset >= 0)
}

/// Where two segments cross between their ends. It is rounded exactly, and so the same for all that cross there.
fn crossing((a, b): Segment, (c, d): Segment) -> Option<Point3> {
    if Triangle([a, b, c]).heights([d]) != [0] {
        return None;
    }
    let axis = Axis::nearest(cross3(b.from(a), d.from(c)));
    let turn = |p, q, r| axis.of(Triangle([p, q, r]).normal());
    let (from, to) = (turn(c, d, a), turn(c, d, b));
    (from.signum() * to.signum() < 0 && turn(a, b, c).signum() * turn(a, b, d).signum() < 0).then(|| {
        let (part, whole) = (from.abs(), from.abs() + to.abs());
        let [x, y, z] = b.from(a).map(|run| (2 * run * part + whole).div_euclid(2 * whole) as i64);
        Point3 { x: a.x + x, y: a.y + y, z: a.z + z }
    })
}
