//! Face sorting (Ying et al. 2015): from an arrangement to the cells that it parts space into.
//!
//! Around each edge the triangles are sorted by angle, with exact signs, and each side joins the side
//! that faces it. The connected sides are shells. One that encloses space bounds a cell; any other
//! is the outside of something, and belongs to the smallest cell around it.

mod radial;

use crate::arrange::Arrangement;
use crate::base::disjoint::DisjointSets;
use crate::base::grid::{Point3, STEPS_PER_UNIT};
use crate::base::groups::{Groups, odd};
use crate::base::id::{IdVec, id};
use crate::job::Job;
use crate::space::{Box3, BoxIndex, Triangle};
use std::cell::OnceCell;

id!(CellId);
id!(SheetId);

/// What is behind a triangle, and what is in front.
pub type Sides<T> = [T; 2];

/// The cell that reaches to infinity.
pub const OUTSIDE: CellId = CellId(0);

/// Sides of triangles that hang together by edges that are not fixed. At a fixed edge, a face that is not in the
/// arrangement may come between them. With no such edge, a sheet is a whole shell.
pub struct Sheet {
    /// The cell that it looks into.
    pub cell: CellId,
    /// Six times the cubic steps that it encloses, negative for a cavity. `None` if it ends at a fixed edge.
    pub size: Option<i128>,
}

pub struct Cells<'a> {
    pub arrangement: &'a Arrangement,
    /// For each triangle.
    pub beside: Vec<Sides<CellId>>,
    /// For each triangle.
    pub facing: Vec<Sides<SheetId>>,
    pub sheets: IdVec<SheetId, Sheet>,
    /// In cubic units.
    pub volumes: IdVec<CellId, f64>,
    /// The cell in which the faces around each cell hang, all together.
    pub hosts: IdVec<CellId, CellId>,
    /// For each triangle, the cells whose outer shells its sides are part of.
    outer_shells: Vec<Sides<Option<CellId>>>,
    index: OnceCell<BoxIndex>,
}

impl<'a> Cells<'a> {
    pub fn sort(arrangement: &'a Arrangement, job: Job) -> Self {
        let radial::Shells { facing, sheets, count } = radial::shells(arrangement, job);
        let shells = Vec::from_iter(facing.iter().map(|pair| pair.map(|sheet| sheets[sheet].0)));
        let (mut sixfold, mut clusters) = (vec![0_i128; count], DisjointSets::new(count));
        for (i, &[back, front]) in shells.iter().enumerate() {
            let prism = arrangement.triangle(i).prism();
            sixfold[back] = sixfold[back].wrapping_add(prism);
            sixfold[front] = sixfold[front].wrapping_sub(prism);
            clusters.join(back, front);
        }
        let mut volumes = IdVec::from(vec![0.0]);
        let cubic = |sixfold: i128| sixfold as f64 / 6.0 / STEPS_PER_UNIT.powi(3);
        let own = Vec::from_iter(sixfold.iter().map(|&size| (size > 0).then(|| volumes.push(cubic(size)))));
        let outer_shells = shells.iter().map(|pair| pair.map(|shell| own[shell])).collect();
        let hosts = vec![OUTSIDE; volumes.len()].into();
        let mut cells = Cells {
            arrangement,
            beside: vec![],
            facing,
            sheets: IdVec::default(),
            volumes,
            hosts,
            outer_shells,
            index: OnceCell::new(),
        };

        // Faces that hang together by their edges have one outside, and share no point but vertices with others.
        let cluster_of = Vec::from_iter(shells.iter().map(|pair| clusters.root(pair[0])));
        let is_alone = cluster_of.iter().all(|&cluster| cluster == 0);
        let mut hosts = vec![is_alone.then_some(OUTSIDE); count];
        for (i, &cluster) in cluster_of.iter().enumerate() {
            job.check_cancel();
            hosts[cluster]
                .get_or_insert_with(|| cells.around(arrangement.triangle(i).0, |j| cluster_of[j] != cluster));
        }
        let mut cell_of = Vec::new();
        for shell in 0..count {
            let host = hosts[clusters.root(shell)].unwrap_or(OUTSIDE);
            own[shell].inspect(|&cell| cells.hosts[cell] = host);
            cell_of.push(own[shell].unwrap_or(host));
        }
        cells.beside = shells.iter().map(|pair| pair.map(|shell| cell_of[shell])).collect();
        let sheet = |&(shell, is_open): &(usize, bool)| Sheet {
            cell: cell_of[shell],
            size: (!is_open).then_some(sixfold[shell]),
        };
        cells.sheets = sheets.iter().map(sheet).collect();
        // Only now, as the search above goes by the size of outer shells.
        let mut volumes = cells.volumes.clone();
        (0..count)
            .filter(|&shell| own[shell].is_none())
            .for_each(|shell| volumes[cell_of[shell]] += cubic(sixfold[shell]));
        Cells { volumes, ..cells }
    }

    /// Whether a triangle has the same cell on both sides.
    pub fn dangles(&self, triangle: usize) -> bool {
        self.beside[triangle][0] == self.beside[triangle][1]
    }

    /// A point on a face counts as a hair above it.
    pub fn at(&self, point: Point3) -> CellId {
        odd(self.over([point; 3]).flat_map(|i| self.beside[i])).pop().unwrap_or(OUTSIDE)
    }

    /// The sides that look into each cell: a triangle, and whether it is its front. None dangles.
    pub fn walls(&self) -> Groups<CellId, (usize, bool)> {
        let parting = self.beside.iter().enumerate().filter(|(_, [back, front])| back != front);
        Groups::new(
            self.volumes.len(),
            parting.flat_map(|(i, &[back, front])| [(back, (i, false)), (front, (i, true))]),
        )
    }

    /// For each cell, the surfaces that it is inside of, given those that each triangle is part of.
    /// Fails with a triangle if some surface is not closed.
    pub fn inside_of(
        &self,
        surfaces: impl Fn(usize) -> Vec<usize>,
        job: Job,
    ) -> Result<IdVec<CellId, Vec<usize>>, usize> {
        self.spread(|here: &Vec<usize>, triangle, _| odd(here.iter().copied().chain(surfaces(triangle))), job)
    }

    /// A value for each cell, from the default one outside. `cross` gives the value beyond a triangle, and is told
    /// whether it is entered from its front. Fails with a triangle if two ways into a cell disagree.
    pub fn spread<T: Clone + Default + PartialEq>(
        &self,
        cross: impl Fn(&T, usize, bool) -> T,
        job: Job,
    ) -> Result<IdVec<CellId, T>, usize> {
        let walls = self.walls();
        let mut values: IdVec<CellId, Option<T>> = vec![None; self.volumes.len()].into();
        let mut pending = vec![(OUTSIDE, values[OUTSIDE].insert(T::default()).clone())];
        while let Some((cell, here)) = pending.pop() {
            for &(triangle, is_front) in &walls[cell] {
                job.check_cancel();
                let beyond = self.beside[triangle][usize::from(!is_front)];
                let there = cross(&here, triangle, is_front);
                match &values[beyond] {
                    Some(known) if *known != there => return Err(triangle),
                    Some(_) => {}
                    None => pending.push((beyond, values[beyond].insert(there).clone())),
                }
            }
        }
        let mut dangling = (0..self.beside.len()).filter(|&i| self.dangles(i));
        match dangling.find(|&i| cross(&T::default(), i, true) != T::default()) {
            Some(triangle) => Err(triangle),
            None => Ok(values.iter_mut().map(|value| value.take().unwrap_or_default()).collect()),
        }
    }

    /// The cell of the smallest outer shell, of the chosen triangles, around the mean of three points.
    fn around(&self, points: [Point3; 3], is_chosen: impl Fn(usize) -> bool) -> CellId {
        let crossed =
            self.over(points).filter(|&i| is_chosen(i)).flat_map(|i| self.outer_shells[i]).flatten();
        odd(crossed)
            .into_iter()
            .min_by(|&a, &b| self.volumes[a].total_cmp(&self.volumes[b]))
            .unwrap_or(OUTSIDE)
    }

    /// The triangles straight above the mean of three points.
    fn over(&self, points: [Point3; 3]) -> impl Iterator<Item = usize> {
        let triangle = |i| self.arrangement.triangle(i);
        let index = self
            .index
            .get_or_init(|| BoxIndex::new((0..self.outer_shells.len()).map(triangle).map(Triangle::bounds)));
        let [a, b, c] = points;
        let mut column = Box3::around([a + ((b - a) + (c - a)) * (1.0 / 3.0)]).grown(1.0);
        column.max[2] = i64::MAX / 2;
        index.meeting(column).into_iter().filter(move |&i| triangle(i).is_above(points))
    }
}
