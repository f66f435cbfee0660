//! Takes the fins off the rim of the ground.
//!
//! A row of points on the rim is straight only to within its rounding. The hull passes the inner ones by, and the gap is
//! filled with triangles that are as thin as the tolerance and as high as the relief. Those are no ground.

use super::{Feature, Flaw, Visible, visible};
use crate::base::grid::{Point, Point3};
use crate::job::Job;
use crate::space::Triangle;
use std::collections::{BTreeMap, HashSet};

/// How many times longer than wide a fin is, at least. So a large tolerance takes no triangle of a fine terrain.
const SLENDERNESS: f64 = 20.0;

/// If a triangle that looks up is thin enough for a fin: the ends of its longest side, and the corner on the left of that.
pub fn as_sliver(triangle: Triangle, job: Job) -> Option<[Point; 3]> {
    let [a, b, c] = triangle.0.map(Point3::plan);
    [[a, b, c], [b, c, a], [c, a, b]].into_iter().find(|&[from, to, apex]| {
        (from - apex).dot(to - apex) < 0
            && apex.offset(from, to) <= job.tolerance.leash().min((to - from).norm() / SLENDERNESS)
    })
}

/// For each triangle, whether it is a fin. The others have all the vertices, and one rim that never touches itself.
/// Of a part of the ground, the answer holds for the triangles that have two rings of others around them.
pub fn fins(ground: &[Triangle], job: Job) -> Vec<bool> {
    let mut is_fin = vec![false; ground.len()];
    let slivers = job.cancellable(ground).enumerate().filter_map(|(i, &it)| Some((as_sliver(it, job)?, i)));
    let slivers = BTreeMap::from_iter(slivers.map(|([from, to, apex], i)| ([from, to], (apex, i))));
    if slivers.is_empty() {
        return is_fin;
    }
    let corners: HashSet<Point> =
        slivers.iter().flat_map(|(&[from, to], &(apex, _))| [from, to, apex]).collect();
    let sides = job.cancellable(ground).flat_map(|it| it.sides()).map(|(a, b)| [a.plan(), b.plan()]);
    let sides: HashSet<[Point; 2]> =
        sides.filter(|ends| ends.iter().any(|end| corners.contains(end))).collect();
    let is_open = |&&[a, b]: &&[Point; 2]| !sides.contains(&[b, a]);
    let mut on_rim: HashSet<Point> = sides.iter().filter(is_open).flatten().copied().collect();

    for &hull in slivers.keys().filter(is_open) {
        let mut bared = vec![hull];
        while let Some([from, to]) = bared.pop() {
            job.check_cancel();
            if let Some(&(apex, i)) = slivers.get(&[from, to])
                && apex.distance_to(hull[0], hull[1]) <= job.tolerance.leash()
                && on_rim.insert(apex)
            {
                is_fin[i] = true;
                bared.extend([[from, apex], [apex, to]]);
            }
        }
    }
    is_fin
}

/// As [`visible`], but each fin is cut, and has no piece.
pub fn visible_without_fins(
    ground: &[Triangle],
    wanted: usize,
    features: &[Feature],
    whole: &[usize],
    job: Job,
) -> Result<Visible, Flaw> {
    let is_fin = fins(ground, job);
    if !is_fin.contains(&true) {
        return visible(ground, wanted, features, whole, job);
    }
    let kept = Vec::from_iter((0..ground.len()).filter(|&i| !is_fin[i]));
    let triangles = Vec::from_iter(kept.iter().map(|&i| ground[i]));
    let mut found = visible(&triangles, kept.partition_point(|&i| i < wanted), features, whole, job)?;
    let mut is_cut = vec![true; wanted];
    kept.iter().zip(found.is_cut).for_each(|(&i, verdict)| is_cut[i] = verdict);
    found.pieces.iter_mut().for_each(|piece| piece.ground = piece.ground.map(|i| kept[i]));
    Ok(Visible { is_cut, pieces: found.pieces })
}
