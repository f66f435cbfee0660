//! Passes a statement on a tracked table on to the topology.
//!
//! The transition tables only say which rows to look at. Those are read from the table again, so
//! it does not matter in which order the triggers of nested statements, upserts and MERGE fire.

use super::anchor::Anchor;
use super::moves;
use crate::change::cells::{Cells, Seeds};
use crate::change::judge::{self, OlderBadRows, OlderOfCells};
use crate::change::{self, ChangeSet, Policy, problems};
use crate::db::{Db, Transition};
use crate::error::{Error, Result};
use crate::source::{self, Changed, Reader, Selection, Source};
use crate::store::{Mode, Topology, pending};
use pgrx::pg_sys::Oid;

/// A change to some rows of a tracked table, or to any.
pub struct Edit<'a> {
    pub topology: &'a Topology,
    /// One table; or faces and their labels, which must be caught up with together.
    pub tables: &'a [(Source, Reader)],
    pub selection: Option<&'a Selection>,
    pub policy: Policy<'a>,
}

pub fn on_edit(statement: &Transition, table: Oid) -> Result<()> {
    if statement.is_for_a_row() {
        return moves::note(statement);
    }
    for anchor in Anchor::on(&Db::new(), table) {
        let moved = moves::take(&anchor);
        if statement.is_truncate() {
            anchor.catch_up()?;
        } else if moved.is_some() || !statement.leaves_alone(&anchor.mapping.columns()) {
            anchor.pass_on(|source, reader| {
                let mut relations = statement.tables();
                // On the ground, one row can change the height that all rows of its unit count from.
                if source.is_on_ground && moved.is_some() {
                    return None;
                } else if source.is_on_ground {
                    relations.extend(statement.tables().iter().filter_map(|rows| reader.whole_units(rows)));
                }
                let mut selection = reader.selection(&relations, || statement.register());
                selection.add(moved);
                Some(selection)
            })?;
        }
    }
    Ok(())
}

impl Anchor {
    /// For a change that comes with no list of rows.
    pub fn catch_up(&self) -> Result<()> {
        self.pass_on(|_, _| None)
    }

    fn pass_on(&self, select: impl FnOnce(&Source, &Reader) -> Option<Selection>) -> Result<()> {
        self.follow(Topology::for_edit, |topology, source, reader| {
            let selection = select(&source, &reader);
            let tables = &[(source, reader)];
            let policy = if self.is_strict { Policy::Edit } else { Policy::Report };
            Edit { topology, tables, selection: selection.as_ref(), policy }.apply()
        })
    }
}

impl Edit<'_> {
    pub fn apply(&self) -> Result<()> {
        pending::holding(&self.topology.db, || change::run(self.topology, self.update_input()?, self.policy))
    }

    fn update_input(&self) -> Result<ChangeSet> {
        let (topology, source) = (self.topology, &self.tables[0].0);
        // Row locks would not do: a key can be given up and taken again, or be no key at all.
        if let Some(selection) = self.selection {
            topology.lock_keys(source.id, selection.identities())?;
        }
        for (_, reader) in self.tables.iter().filter(|_| self.selection.is_none()) {
            reader.as_reader(|| topology.require_current(&reader.name, ("true", Vec::new)))?;
        }
        source.faces(topology).map_or_else(|| self.update_parts(), |faces| self.update_cells(&faces))
    }

    /// For footprints or solids.
    fn update_parts(&self) -> Result<ChangeSet> {
        let mut changes = ChangeSet::default();
        self.copy(&mut |source, changed| changes.add(self.topology, source, changed))?;
        Ok(changes)
    }

    /// For faces or labels.
    fn update_cells(&self, faces: &Source) -> Result<ChangeSet> {
        let topology = self.topology;
        let mut seeds = if topology.is_exclusive { Seeds::everything() } else { Seeds::default() };
        self.copy(&mut |source, changed| seeds.add(topology, source, changed))?;
        let cells = Cells::locked(topology, faces, &seeds)?;
        topology.db.as_of_now(|| {
            let older = OlderOfCells::read(topology, cells.stored_problems());
            let mut changes = ChangeSet::default();
            let made = cells.store(Mode::Write, &mut |changed| changes.add(topology, faces, changed))?;
            problems::follow_rejected(
                topology,
                older.ids().chain(made.rejected_ids.iter().copied()).collect(),
            )?;
            judge::judge_cells(topology, self.policy, older.new_among(made))?;
            Ok(changes)
        })
    }

    fn require_current(&self, source: &Source) -> Result<()> {
        let (tables, rows) = ([source.kind.table().name, "input_rejected"], || source.rows(self.selection));
        self.topology.require_current_input(&tables, (rows().0, || rows().1))
    }

    /// Brings the copy of the rows up to date.
    fn copy(&self, show: &mut dyn FnMut(&Source, Changed) -> Result<()>) -> Result<()> {
        let topology = self.topology;
        topology.db.as_of_now(|| {
            for (source, reader) in self.tables {
                self.require_current(source)?;
                let older = OlderBadRows::read(topology, source.bad_rows(self.selection));
                let show = &mut |changed| show(source, changed);
                let copied =
                    source::copy_and_show(topology, source, reader, self.selection, Mode::Write, show)?;
                problems::follow_rejected(topology, older.ids().chain(copied.rejected_ids).collect())?;
                if !matches!(self.policy, Policy::Report) {
                    Error::unless_empty(&topology.schema, "track", older.new_among(copied.bad_rows))?;
                }
            }
            Ok(())
        })
    }
}
