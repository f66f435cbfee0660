//! Derives all the input, an area at a time, so that no more of it is in memory.

use super::digest::digests;
use crate::change::input::{Input, InputRow};
use crate::change::plan::found::Found;
use crate::change::plan::settings;
use crate::change::plan::threads::{self, Task};
use crate::error::Result;
use crate::problem::Problem;
use crate::store::Topology;
use eabnof_kernel::{
    AreaId, Division, Extent, Id, Job, PartId, Region, Report, Role, Surroundings, Unit, Watcher, derive,
};
use std::collections::HashMap;

/// An area, with the input around it.
pub struct Area {
    pub id: AreaId,
    /// No later area shares a row with it.
    pub last_neighbour: AreaId,
    pub input: Input,
    /// For each row of `input`.
    parts: Vec<PartId>,
    /// For each unit of `input`, by rank.
    roles: Vec<Role>,
    vertices: usize,
}

struct Areas<'a> {
    topology: &'a Topology,
    division: Division,
    /// The id of each part's row.
    ids: Vec<i64>,
}

/// Shows each area to `take`, with what follows from it. Nothing is shown before all seams are known to fit.
pub fn each(topology: &Topology, mut take: impl FnMut(&Area, &Found)) -> Result<()> {
    let mut areas = Areas::of(topology)?;
    areas.fit_seams()?;
    let (mut done, total) = (0, Some(areas.ids.len()));
    topology.progress.count(done, total);
    let tasks = areas.division.areas().map(|id| areas.read(id));
    threads::in_order(topology, tasks, Area::derive, |area, found| {
        take(area, &found);
        done += area.rows(Role::is_own).count();
        topology.progress.count(done, total);
    })
}

impl<'a> Areas<'a> {
    fn of(topology: &'a Topology) -> Result<Self> {
        topology.progress.stage("dividing");
        let (mut ids, mut extents, mut damage) = (Vec::new(), Vec::new(), Ok(()));
        for row in InputRow::stream(topology, ("true", vec![])) {
            match row {
                Ok(row) => {
                    ids.push(row.id);
                    extents.push(Extent::new(&row.part, row.name.digest() as u64, topology.job()));
                }
                Err(error) => damage = damage.and(Err(error)),
            }
        }
        damage?;
        Ok(Areas { topology, division: Division::new(extents, settings::sizes(), topology.job()), ids })
    }

    /// Derives the areas that have seams, only to compare the units there.
    fn fit_seams(&mut self) -> Result<()> {
        let topology = self.topology;
        loop {
            let (unreported, mut reports) = (self.division.unreported(), Vec::new());
            if unreported.is_empty() {
                return Ok(());
            }
            let mut done = 0;
            topology.progress.count(done, None);
            let tasks = unreported.into_iter().map(|id| self.read(id));
            threads::in_order(topology, tasks, Area::report, |area, report| {
                done += area.rows(Role::is_own).count();
                topology.progress.count(done, None);
                topology.progress.stage("fitting the areas together");
                reports.push((area.id, report));
            })?;
            self.division.reconcile(reports, topology.job());
        }
    }

    fn read(&self, id: AreaId) -> Result<Area> {
        let topology = self.topology;
        let Surroundings { parts, vertices, last_area } = self.division.window(id, topology.job());
        let ids = Vec::from_iter(parts.iter().map(|(part, _)| self.ids[part.index()]));
        let by_id: HashMap<i64, (PartId, Role)> = ids.iter().copied().zip(parts).collect();
        let input = Input::new(topology, InputRow::with_ids(topology, ids)?)?;
        let parts = input.rows.iter().map(|row| by_id[&row.id].0).collect();
        let units = input.rows.chunk_by(|a, b| a.part.unit() == b.part.unit());
        let roles = units.map(|rows| by_id[&rows[0].id].1).collect();
        Ok(Area { id, last_neighbour: last_area, input, parts, roles, vertices })
    }
}

impl Area {
    pub fn role(&self, unit: Unit) -> Role {
        self.roles[unit.rank as usize]
    }

    pub fn rows(&self, has_role: fn(Role) -> bool) -> impl Iterator<Item = &InputRow> {
        self.input.rows.iter().filter(move |row| has_role(self.role(row.part.unit())))
    }

    pub fn ground(&self, has_role: fn(Role) -> bool, job: Job) -> Region {
        Region::around(self.rows(has_role).map(|row| &row.part), job)
    }

    /// Those that its own units are to blame for.
    pub fn problems<'a>(&self, found: &'a Found) -> impl Iterator<Item = &'a Problem> {
        found.problems.iter().filter(|(units, _)| self.role(units[0]).is_own()).map(|(_, problem)| problem)
    }

    fn derive(&self, job: Job) -> Result<Found> {
        let rows = Vec::from_iter(&self.input.rows);
        let model = derive(&Vec::from_iter(rows.iter().map(|row| &row.part)), job)?;
        Ok(Found::of(&self.input, &rows, model, |_| true, job))
    }

    fn report(&self, job: Job) -> Result<Report> {
        let digests = digests(&self.derive(job)?, &self.input);
        let units = self.parts.iter().zip(&self.input.rows).map(|(&part, row)| (part, row.part.unit()));
        let on_seams = units.filter(|&(_, unit)| self.role(unit).is_on_seam());
        Ok(on_seams.map(|(part, unit)| (part, digests.get(&unit).copied().unwrap_or_default())).collect())
    }
}

impl Task for Area {
    fn vertices(&self) -> usize {
        self.vertices
    }
}
