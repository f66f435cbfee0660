//! Triangulates many points at once.

use super::{Flaw, Tin};
use crate::base::grid::{Point, Point3};
use crate::cancellable::Cancellable;
use crate::job::Job;
use crate::space::Triangle;
use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

/// What inserting the points into a [`Tin`] would give. They are in different places, and the
/// breaklines run between them and do not cross.
pub fn triangulate(points: &[Point3], breaklines: &[[Point; 2]], job: Job) -> Result<Vec<Triangle>, Flaw> {
    job.watcher.stage("triangulating");
    let mut points = points.to_vec();
    job.sort_by(&mut points, Ord::cmp);
    if let Some(twins) = points.windows(2).find(|pair| pair[0].plan() == pair[1].plan()) {
        return Err(Flaw::Damaged(twins[0].plan()));
    }
    let sites =
        Cancellable::all(points.iter().map(|point| Point2::new(point.x as f64, point.y as f64)), &job);
    // A bulk load keeps the order of distinct points.
    let mut mesh = ConstrainedDelaunayTriangulation::<_>::bulk_load_cdt(sites, Vec::new())
        .expect("coordinates are whole numbers far below 2^53");
    if mesh.num_inner_faces() == 0 {
        return Err(Flaw::NoArea);
    }
    let vertex = |place: Point| match points.binary_search_by_key(&place, |point| point.plan()) {
        Ok(i) => Ok(FixedVertexHandle::from_index(i)),
        Err(_) => Err(Flaw::Damaged(place)),
    };
    for &[a, b] in breaklines {
        job.check_cancel();
        if mesh.try_add_constraint(vertex(a)?, vertex(b)?).is_empty() {
            return Err(Flaw::Damaged(a));
        }
    }
    let faces = mesh.inner_faces().map(|face| Triangle(face.vertices().map(|it| points[it.fix().index()])));
    let faces = Vec::from_iter(job.cancellable(faces));
    drop(mesh);
    // spade breaks ties by the order of its work.
    let mut tin = Tin::new(&faces, breaklines, None, job)?;
    tin.make_delaunay().expect("there is no window");
    Ok(tin.triangles())
}
