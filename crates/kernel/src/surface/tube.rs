//! Joins two faces of a mesh by a strip of triangles, which adds a handle.

use super::strip::Strip;
use super::{Flaw, Mesh, Quad};
use crate::base::grid::Point3;
use crate::job::{Error, Job};
use crate::limits::MOST_STRIP_WORK;
use crate::space::{Box3, BoxIndex, Triangle};

/// The faces that a tube must keep clear of.
pub struct Obstacles {
    faces: Vec<Triangle>,
    index: BoxIndex,
    tubes: Vec<Triangle>,
}

impl Obstacles {
    pub fn new(faces: Vec<Triangle>) -> Obstacles {
        Obstacles { index: BoxIndex::new(faces.iter().map(|face| face.bounds())), faces, tubes: Vec::new() }
    }

    /// Makes the tube of a link, which is an obstacle from then on, and gives its triangles.
    pub fn connect(
        &mut self,
        mesh: &mut Mesh,
        link: usize,
        mouths: [Quad; 2],
        job: Job,
    ) -> Result<Vec<Triangle>, Flaw> {
        let [near, mut far] = mouths.map(|mouth| Vec::from_iter(mesh.face(mouth)));
        far.reverse();
        let rings = [&near, &far].map(|ring| Vec::from_iter(ring.iter().map(|&edge| mesh.origin(edge))));
        if near.len() * far.len() > MOST_STRIP_WORK {
            return Err(Error::TooManyCorners(rings[0][0].plan(), [near.len(), far.len()]).into());
        }
        if let Some(&corner) = rings[0].iter().find(|corner| rings[1].contains(corner)) {
            return Err(Flaw::Collides(link, corner));
        }
        let mut attempt = |strip: Strip| {
            let (rungs, tube) = build(mesh, near[strip.start[0]], far[strip.start[1]], &strip.steps);
            let Some(place) = self.collision(&tube, job) else { return Ok(tube) };
            rungs[1..].iter().rev().for_each(|&rung| mesh.kef(rung));
            mesh.kehmf(rungs[0]);
            Err(Flaw::Collides(link, place))
        };
        let tube = attempt(Strip::straightest(&rings, job))
            .or_else(|flaw| Strip::fullest(&rings, job).and_then(|strip| attempt(strip).ok()).ok_or(flaw))?;
        self.tubes.extend(&tube);
        Ok(tube)
    }

    /// Where a tube meets a face, its own included, in more than a corner or a side of just those two.
    fn collision(&self, tube: &[Triangle], job: Job) -> Option<Point3> {
        if let Some(flat) = tube.iter().find(|face| face.normal() == [0; 3]) {
            return Some(flat.0[0]);
        }
        tube.iter().enumerate().find_map(|(i, &face)| {
            job.check_cancel();
            let own = face.bounds();
            let fixed = self.index.meeting(own).into_iter().map(|i| self.faces[i]);
            let near =
                fixed.chain(self.tubes.iter().chain(&tube[..i]).copied().filter(|it| it.bounds().meets(own)));
            let clashes = |it: &Triangle| {
                face.collides(*it) || face.sides().iter().any(|side| it.sides().contains(side))
            };
            let Box3 { min, max } = near.filter(clashes).min()?.bounds();
            let [x, y, z] = [0, 1, 2].map(|i| own.min[i].max(min[i]).midpoint(own.max[i].min(max[i])));
            Some(Point3 { x, y, z })
        })
    }
}

/// Gives the new edges in the order in which they were made, and the triangles.
fn build(mesh: &mut Mesh, near: Quad, far: Quad, steps: &[bool]) -> (Vec<Quad>, Vec<Triangle>) {
    // Each rung runs from the near mouth to the far one, and has the face that is still open on its right.
    let mut rungs = vec![mesh.mehkf(near, far)];
    for &is_near in &steps[..steps.len() - 1] {
        let back = rungs[rungs.len() - 1].sym();
        let next = mesh.lnext(back);
        rungs.push(if is_near { mesh.mef(mesh.lnext(next), back) } else { mesh.mef(next, mesh.lprev(back)) });
    }
    let tube = rungs.iter().map(|&rung| mesh.triangle(rung)).collect();
    (rungs, tube)
}
