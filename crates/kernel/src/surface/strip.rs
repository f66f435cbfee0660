//! Chooses which corners of two rings to join, so that a strip of triangles runs between them.

use crate::base::grid::Point3;
use crate::job::Job;
use crate::limits::MOST_STRIP_WORK;
use crate::space::Vector;

/// A walk once around the near ring and the far one, which run the same way.
pub struct Strip {
    /// The corners that it starts at.
    pub start: [usize; 2],
    /// For each step, whether it is along the near ring.
    pub steps: Vec<bool>,
}

impl Strip {
    /// Joins the corners that look nearest along the tube. Of like rings, whatever their shape, it makes a prism.
    pub fn straightest(rings: &[Vec<Point3>; 2], job: Job) -> Strip {
        let [near, far] = sections(rings);
        let gaps = (0..near.len()).flat_map(|i| (0..far.len()).map(move |j| [i, j]));
        let start = gaps.min_by(|a, b| gap(near[a[0]], far[a[1]]).total_cmp(&gap(near[b[0]], far[b[1]])));
        Strip::cheapest(rings, start.unwrap_or_default(), |[i, j], _| gap(near[i], far[j]), job).1
    }

    /// Encloses the most space. Of convex rings, however unlike, it makes the convex hull.
    pub fn fullest(rings: &[Vec<Point3>; 2], job: Job) -> Option<Strip> {
        let [near, far] =
            [0, 1].map(|end| Vec::from_iter(rings[end].iter().map(|&corner| corner - rings[0][0])));
        let before = |ring: &[Vector], i: usize| ring[(i + ring.len() - 1) % ring.len()];
        let facing =
            (0..near.len()).map(|i| before(&near, i).cross(near[i]).dot(far[0])).sum::<f64>().signum();
        let loss = |[i, j]: [usize; 2], is_near: bool| {
            -facing * if is_near { before(&near, i) } else { before(&far, j) }.cross(near[i]).dot(far[j])
        };
        let starts = (0..far.len()).filter(|_| near.len() * far.len().pow(2) <= MOST_STRIP_WORK);
        let strips = starts.map(|j| Strip::cheapest(rings, [0, j], loss, job));
        strips.min_by(|a, b| a.0.total_cmp(&b.0)).map(|cheapest| cheapest.1)
    }

    /// `cost` is that of a step to two corners, along the near ring or the far one.
    fn cheapest(
        rings: &[Vec<Point3>; 2],
        start: [usize; 2],
        cost: impl Fn([usize; 2], bool) -> f64,
        job: Job,
    ) -> (f64, Strip) {
        let [near, far] = [0, 1].map(|end| rings[end].len());
        let (mut sums, mut came_along_near) = (vec![f64::INFINITY; far + 1], vec![false]);
        sums[0] = 0.0;
        for i in 0..=near {
            job.check_cancel();
            for j in usize::from(i == 0)..=far {
                let corners = [(start[0] + i) % near, (start[1] + j) % far];
                let along_near = sums[j] + cost(corners, true);
                let along_far = if j == 0 { f64::INFINITY } else { sums[j - 1] + cost(corners, false) };
                sums[j] = along_near.min(along_far);
                came_along_near.push(along_near <= along_far);
            }
        }
        let (mut place, mut steps) = (came_along_near.len() - 1, Vec::new());
        while place > 0 {
            steps.push(came_along_near[place]);
            place -= if came_along_near[place] { far + 1 } else { 1 };
        }
        steps.reverse();
        (sums[far], Strip { start, steps })
    }
}

/// The rings as seen along the tube, each stretched over one square. So like corners meet, whatever their sizes.
fn sections(rings: &[Vec<Point3>; 2]) -> [Vec<[f64; 2]>; 2] {
    let origin = rings[0][0];
    let extent = |ring: &[Point3], way: Vector| {
        let along = ring.iter().map(|&corner| (corner - origin).dot(way));
        [along.clone().fold(f64::INFINITY, f64::min), along.fold(f64::NEG_INFINITY, f64::max)]
    };
    let axes = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]].map(Vector);
    let [near, far] = [0, 1].map(|end| Vector(axes.map(|axis| extent(&rings[end], axis).iter().sum())));
    let along = (far - near).unit();
    let across = [axes[2], axes[0]].map(|axis| along.cross(axis));
    let across = across[usize::from(across[0].norm() < 0.01)].unit();
    let ways = [across, along.cross(across)];
    [0, 1].map(|end| {
        let extents = ways.map(|way| extent(&rings[end], way));
        let share = |corner: Point3, i: usize| {
            ((corner - origin).dot(ways[i]) - extents[i][0]) / (extents[i][1] - extents[i][0]).max(1.0)
        };
        rings[end].iter().map(|&corner| [share(corner, 0), share(corner, 1)]).collect()
    })
}

fn gap(a: [f64; 2], b: [f64; 2]) -> f64 {
    (a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)
}
