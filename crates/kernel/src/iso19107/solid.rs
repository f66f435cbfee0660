//! Codes 306 and 401 to 405: how closed shells lie in space.

use super::Rules;
use super::contacts::{Contacts, interiors_meet, meeting_place};
use super::mesh::{Facet, Mesh, by_shell, volume};
use super::report::{Code, Report};
use super::shells::separate_parts;
use super::sides::{bodies, largest, windings};
use crate::base::grid::Point3;
use crate::job::Job;
use crate::space::BoxIndex;
use crate::tin::TooIntricate;
use std::collections::{BTreeMap, HashMap};

pub fn check(facets: &[Facet], rules: Rules, report: &mut Report, job: Job) -> Result<(), TooIntricate> {
    if repeated_shells(facets, report, job) {
        return Ok(());
    }
    let Some(facets) = cut_at_contacts(facets, rules, report, job)? else { return Ok(()) };
    if !rules.is_manifold {
        by_shell(&facets).for_each(|shell| _ = separate_parts(shell, report, job));
    }
    if report.may_go_on() {
        orientation(&facets, report);
    }
    // One shell that nowhere touches itself has nothing more to get wrong.
    if report.may_go_on() && (!rules.is_manifold || by_shell(&facets).count() > 1) {
        let mesh = Mesh::new(&facets, job);
        nesting(&mesh, report, job);
        if report.may_go_on() {
            split_interior(&mesh, report, job);
        }
    }
    Ok(())
}

fn repeated_shells(facets: &[Facet], report: &mut Report, job: Job) -> bool {
    let mut seen = HashMap::new();
    for shell in by_shell(facets) {
        job.check_cancel();
        let sides = shell.iter().flat_map(|facet| facet.triangle.sides());
        let first = *seen.entry(job.distinct(sides)).or_insert(shell[0].shell);
        if first != shell[0].shell {
            let message = format!("{} repeats {}", report.shell(shell[0].shell), report.shell(first));
            report.add(Code::RepeatedShell, shell[0].centre(), message);
        }
    }
    !report.may_go_on()
}

/// The facets in pieces that meet only in whole vertices and edges, unless some meet as they may not.
fn cut_at_contacts(
    facets: &[Facet],
    rules: Rules,
    report: &mut Report,
    job: Job,
) -> Result<Option<Vec<Facet>>, TooIntricate> {
    let index = BoxIndex::new(job.cancellable(facets).map(|facet| facet.triangle.bounds()));
    let mut contacts = Contacts::default();
    // One for each face that meets an earlier one, so that the report is no longer than the input.
    let mut clashes = BTreeMap::new();
    for (i, &own) in facets.iter().enumerate() {
        job.check_cancel();
        for j in index.meeting(own.triangle.bounds()).into_iter().take_while(|&j| facets[j].face != own.face)
        {
            job.check_cancel();
            let (a, b) = (own.triangle, facets[j].triangle);
            if !a.collides(b) {
                continue;
            }
            let is_deep = interiors_meet(a, b);
            if is_deep || rules.is_manifold && own.shell == facets[j].shell {
                clashes.entry(own.face).or_insert((own, facets[j], is_deep));
                break;
            }
            contacts.add(i, a, b);
            contacts.add(j, b, a);
            TooIntricate::unless_few(contacts.count(), facets.len())?;
        }
    }
    for &(own, other, is_deep) in clashes.values() {
        let verb = match other.triangle.heights(own.triangle.0) {
            _ if !is_deep => "touches",
            [0, 0, 0] => "overlaps",
            _ => "crosses",
        };
        let code = if own.shell == other.shell { Code::TangledShell } else { Code::ShellsCross };
        let message = format!("{} {verb} {}", report.face(own.face), report.face(other.face));
        report.add(code, meeting_place(own.triangle, other.triangle), message);
    }
    if !clashes.is_empty() {
        return Ok(None);
    }

    let mut pieces = Vec::with_capacity(facets.len());
    for (i, &facet) in facets.iter().enumerate() {
        job.check_cancel();
        let Some(cut) = contacts.cut(i, facet, job) else {
            let message =
                format!("{} is touched where it is too thin to tell a crossing", report.face(facet.face));
            report.add(Code::TangledShell, facet.centre(), message);
            return Ok(None);
        };
        pieces.extend(cut);
    }
    Ok(Some(pieces))
}

fn orientation(facets: &[Facet], report: &mut Report) {
    for shell in by_shell(facets).filter(|shell| (volume(shell) > 0.0) != (shell[0].shell == 0)) {
        let message = format!("{} faces into the solid", report.shell(shell[0].shell));
        report.add(Code::ShellOrientation, shell[0].centre(), message);
    }
}

/// In front of each facet lies empty space: outside the outer shell, or inside it and in the facet's own
/// cavity. What lies there is the same for a whole patch, so this also finds shells that cross along edges.
fn nesting(mesh: &Mesh, report: &mut Report, job: Job) {
    let index = BoxIndex::new(job.cancellable(mesh.facets).map(|facet| facet.triangle.bounds()));
    // By shell: a place on it outside the outer shell, and whether any is inside.
    let mut whereabouts = BTreeMap::<usize, (Option<Point3>, bool)>::new();
    // By the shell that a place is on, and the one that it should not be in.
    let mut intrusions = BTreeMap::new();
    for probe in mesh.patches().iter().map(|patch| largest(patch)) {
        let mut windings = windings(probe, mesh.facets, &index, job);
        if windings.remove(&probe.shell) != (probe.shell != 0).then_some(-1) {
            intrusions.insert((probe.shell, probe.shell), probe.centre());
        }
        if probe.shell != 0 {
            let (outside, is_inside) = whereabouts.entry(probe.shell).or_default();
            match windings.remove(&0) {
                Some(_) => *is_inside = true,
                None => *outside = Some(probe.centre()),
            }
        }
        intrusions.extend(windings.keys().next().map(|&cavity| ((probe.shell, cavity), probe.centre())));
    }

    for (&(shell, other), &place) in &intrusions {
        let (code, other) = match shell == other {
            true => (Code::TangledShell, "itself".into()),
            false => (Code::ShellsCross, report.shell(other)),
        };
        report.add(code, place, format!("{} reaches into {other}", report.shell(shell)));
    }
    for (cavity, (outside, is_inside)) in whereabouts {
        if let Some(place) = outside.filter(|_| !intrusions.contains_key(&(0, cavity))) {
            let (code, verb) =
                if is_inside { (Code::ShellsCross, "reaches") } else { (Code::CavityOutside, "lies") };
            report.add(code, place, format!("{} {verb} outside the outer shell", report.shell(cavity)));
        }
    }
}

/// An outer shell that may touch itself can hold several bodies; the cavities must not add to them.
fn split_interior(mesh: &Mesh, report: &mut Report, job: Job) {
    let Some(outer) = by_shell(mesh.facets).next().filter(|outer| outer.len() < mesh.facets.len()) else {
        return;
    };
    let parts = bodies(mesh);
    if parts.len() > bodies(&Mesh::new(outer, job)).len() {
        let cut_off =
            parts.iter().filter_map(|part| Some((volume(part), part.iter().find(|it| it.shell != 0)?)));
        if let Some((_, facet)) = cut_off.min_by(|a, b| a.0.total_cmp(&b.0)) {
            let message = format!("{} cuts off a part of the solid", report.shell(facet.shell));
            report.add(Code::SplitSolid, facet.centre(), message);
        }
    }
}
