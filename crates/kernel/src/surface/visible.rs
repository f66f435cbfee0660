//! The surface that the features make of the ground.

use super::feature::{Mark, slack};
use super::layout::{Cell, Layout};
use super::tube::Obstacles;
use super::{Feature, Flaw, Kind, Mesh, Site, walls};
use crate::base::grid::{Point, Point3};
use crate::base::rings::{around, rings};
use crate::job::Job;
use crate::space::{Axis, Outline, Triangle};
use std::collections::{BTreeMap, HashSet};

/// What a face is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    /// The terrain itself.
    Ground,
    /// The top of a block, be it raised or sunk.
    Roof,
    /// Upright.
    Wall,
    /// The skin of a link through the air.
    Bridge,
    /// The lining of a link through the earth.
    Tunnel,
}

/// A face that stands in for the ground, or for a part of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Piece {
    /// It looks into the air, and starts at its smallest corner.
    pub triangle: Triangle,
    /// What it is.
    pub part: Part,
    /// The triangle that it lies over. The faces of a link have none.
    pub ground: Option<usize>,
    /// The block or link that made it.
    pub feature: Option<usize>,
    /// The last patch that covers it.
    pub patch: Option<usize>,
    /// The last drape.
    pub drape: Option<usize>,
}

/// The triangles that are not cut, and the pieces, are together one oriented manifold.
pub struct Visible {
    /// For each triangle that was wanted.
    pub is_cut: Vec<bool>,
    /// In no particular order.
    pub pieces: Vec<Piece>,
}

struct Sheet<'a> {
    features: &'a [Feature],
    pieces: Vec<Piece>,
    /// The faces that were left out for each.
    mouths: BTreeMap<Mark, Vec<Triangle>>,
    /// The shapes that have found some of their site.
    present: HashSet<Mark>,
    job: Job<'a>,
}

/// Makes the surface over the first `wanted` triangles. The others are those around them.
/// `whole` are the links and patches that are wanted, and lie wholly over those.
pub fn visible(
    ground: &[Triangle],
    wanted: usize,
    features: &[Feature],
    whole: &[usize],
    job: Job,
) -> Result<Visible, Flaw> {
    if features.is_empty() {
        return Ok(Visible { is_cut: vec![false; wanted], pieces: Vec::new() });
    }
    let layout = Layout::new(ground, features, job)?;
    let mut sheet =
        Sheet { features, pieces: Vec::new(), mouths: BTreeMap::new(), present: HashSet::new(), job };
    for (face, cell) in layout.plan.faces.iter().zip(layout.cells.iter()) {
        let Some(cell) = cell.as_ref().filter(|cell| cell.ground < wanted) else { continue };
        let top = cell.block.map(|block| block.1);
        let lift = |place: Point| place.at(top.unwrap_or_else(|| layout.heights[&place]));
        let triangles = Vec::from_iter(fill(&face.rings, job)?.into_iter().map(|it| Triangle(it.map(lift))));
        let fits = |&(i, j): &Mark| features[i].shapes[j].lies_on(top);
        if let Some(&(link, _)) =
            cell.marks.iter().find(|mark| features[mark.0].kind == Kind::Link && !fits(mark))
        {
            return Err(Flaw::BrokenMouth(link, triangles[0].0[0]));
        }
        let marks = Vec::from_iter(cell.marks.iter().copied().filter(fits));
        sheet.add(triangles, if top.is_some() { Part::Roof } else { Part::Ground }, cell, &marks)?;
    }
    for (band, triangles) in walls::walls(&layout, features, |ground| ground < wanted, job)? {
        sheet.add(triangles, Part::Wall, band.cell, &band.marks)?;
    }

    let mut is_cut = layout.is_cut[..wanted].to_vec();
    sheet.restore_untouched(ground, &mut is_cut);
    let [links, patches] = [Kind::Link, Kind::Patch]
        .map(|kind| Vec::from_iter(whole.iter().copied().filter(|&i| features[i].kind == kind)));
    let mut marks = patches.into_iter().flat_map(|i| (0..features[i].shapes.len()).map(move |j| (i, j)));
    if let Some((patch, shape)) = marks.find(|mark| !sheet.present.contains(mark)) {
        return Err(Flaw::LostPatch(patch, features[patch].shapes[shape].first_corner()));
    }
    sheet.connect(&links, (0..wanted).filter(|&i| !is_cut[i]).map(|i| ground[i]))?;
    Ok(Visible { is_cut, pieces: sheet.pieces })
}

/// The triangles of a face of the plan.
fn fill(rings: &[Vec<Point>], job: Job) -> Result<Vec<[Point; 3]>, Flaw> {
    job.check_cancel();
    if let ([_], &[a, b, c]) = (rings, &rings[0][..]) {
        return Ok(vec![[a, b, c]]);
    }
    let border = Vec::from_iter(rings.iter().flat_map(|ring| around(ring)).map(<[Point; 2]>::from));
    let outline = Outline { axis: Axis::Z, border: &border, inner_edges: &[], inner_vertices: &[] };
    outline.triangulate(|place| place.at(0), job).map_err(|_| Flaw::Damaged(rings[0][0]))
}

impl Sheet<'_> {
    /// `marks` are the patches and mouths over the triangles, perhaps among other shapes.
    fn add(&mut self, triangles: Vec<Triangle>, part: Part, cell: &Cell, marks: &[Mark]) -> Result<(), Flaw> {
        self.present.extend(marks);
        let of_kind = |marks: &[Mark], kind| {
            Vec::from_iter(marks.iter().copied().filter(|it| self.features[it.0].kind == kind))
        };
        let [patch, drape] = [(marks, Kind::Patch), (&cell.marks, Kind::Drape)]
            .map(|(marks, kind)| of_kind(marks, kind).last().map(|mark| mark.0));
        let (ground, feature) = (Some(cell.ground), cell.block.map(|block| block.0));
        match of_kind(marks, Kind::Link)[..] {
            [] => self.pieces.extend(triangles.into_iter().map(|it| Piece {
                triangle: it.canonical(),
                part,
                ground,
                feature,
                patch,
                drape,
            })),
            [mouth] => self.mouths.entry(mouth).or_default().extend(triangles),
            [a, b, ..] => return Err(Flaw::Overlap([a.0, b.0], triangles[0].0[0])),
        }
        Ok(())
    }

    /// Drops each piece that is just its triangle again.
    fn restore_untouched(&mut self, ground: &[Triangle], is_cut: &mut [bool]) {
        let mut counts = vec![0; is_cut.len()];
        self.pieces.iter().filter_map(|piece| piece.ground).for_each(|i| counts[i] += 1);
        self.pieces.retain(|piece| match *piece {
            Piece { triangle, ground: Some(i), feature: None, patch: None, drape: None, .. } => {
                is_cut[i] = counts[i] > 1 || triangle != ground[i].canonical();
                is_cut[i]
            }
            _ => true,
        });
    }

    /// The one ring around a mouth.
    fn rim(&self, (link, end): Mark) -> Result<Vec<Point3>, Flaw> {
        let shape = &self.features[link].shapes[end];
        let faces = self.mouths.get(&(link, end)).map_or(&[][..], Vec::as_slice);
        let is_lost =
            |corner: &Point3| faces.iter().all(|face| face.distance(*corner) > 2.0 * slack(self.job));
        if let Some(corner) = shape.polygon.corners().find(|it| shape.site == Site::Wall && is_lost(it)) {
            return Err(Flaw::BrokenMouth(link, corner));
        }
        let sides: HashSet<_> = faces.iter().flat_map(|face| face.sides()).collect();
        let border = sides.iter().copied().filter(|&(a, b)| !sides.contains(&(b, a)));
        let [ring] = <[_; 1]>::try_from(rings(border.collect(), <[Point3]>::len))
            .map_err(|_| Flaw::BrokenMouth(link, shape.first_corner()))?;
        Ok(ring)
    }

    /// Makes a mesh of the pieces, which shows that they are a manifold, and adds a handle for each link.
    fn connect(&mut self, links: &[usize], uncut: impl Iterator<Item = Triangle>) -> Result<(), Flaw> {
        let rims = links.iter().flat_map(|&link| [(link, 0), (link, 1)]).map(|mouth| self.rim(mouth));
        let rims = rims.collect::<Result<Vec<_>, _>>()?;
        let faces =
            rims.iter().map(Vec::as_slice).chain(self.pieces.iter().map(|piece| &piece.triangle.0[..]));
        let (mut mesh, firsts) = Mesh::of_faces(faces, self.job)?;
        let faces = uncut.chain(self.pieces.iter().map(|piece| piece.triangle));
        let mut obstacles = Obstacles::new(if links.is_empty() { Vec::new() } else { faces.collect() });
        for (i, &link) in links.iter().enumerate() {
            let tube = obstacles.connect(&mut mesh, link, [firsts[2 * i], firsts[2 * i + 1]], self.job)?;
            let earth =
                |faces: &[Triangle]| faces.iter().fold(0, |sum: i128, face| sum.wrapping_add(face.prism()));
            let gained =
                (0..2).fold(earth(&tube), |sum, end| sum.wrapping_sub(earth(&self.mouths[&(link, end)])));
            let part = if gained > 0 { Part::Bridge } else { Part::Tunnel };
            self.pieces.extend(tube.into_iter().map(|face| Piece {
                triangle: face.canonical(),
                part,
                ground: None,
                feature: Some(link),
                patch: None,
                drape: None,
            }));
        }
        Ok(())
    }
}
