//! A shard that has moved lacks the gaps that dropped columns leave in its shell, and so numbers its columns otherwise.

use crate::db::version;
use crate::error::{Error, Result};
use pgrx::pg_sys::{self, Bitmapset, Query, RangeTblEntry, TargetEntry};
use pgrx::{PgList, PgRelation};

/// Gives a query the shard's numbers for the columns of entry `index` of its range table.
///
/// # Safety
/// The query must be one that the planner is about to be given.
pub unsafe fn renumber(query: *mut Query, index: i32, shell: &PgRelation, shard: &PgRelation) -> Result<()> {
    // SAFETY: the map has a number for each column of the shell, and the query names no others.
    unsafe {
        let map = version::column_map(shard.rd_att, shell.rd_att);
        if map.is_null() {
            return Ok(());
        }
        if (*query).onConflict.as_ref().is_some_and(|clause| clause.exclRelIndex == index) {
            return Err(Error::Distributed {
                message: format!(
                    "{} lost a column before its schema moved, so eabnof cannot write it",
                    shell.name()
                ),
                hint: "Call start_metadata_sync_to_node for the worker that holds it.",
            });
        }
        let number = |old: i16| if old > 0 { *(*map).attnums.add(old as usize - 1) } else { old };
        let mapped =
            pg_sys::map_variable_attnos(query.cast(), index, 0, map, (*shard.rd_rel).reltype, &mut false);
        *query = *mapped.cast::<Query>();
        if (*query).resultRelation == index {
            let targets = PgList::<TargetEntry>::from_pg((*query).targetList);
            for target in targets.iter_ptr().filter(|&target| !(*target).resjunk) {
                (*target).resno = number((*target).resno);
            }
        }
        let entry = pg_sys::list_nth((*query).rtable, index - 1).cast::<RangeTblEntry>();
        let Some(needed) = version::privileges(query, entry).as_mut() else { return Ok(()) };
        for columns in [&mut needed.selectedCols, &mut needed.insertedCols, &mut needed.updatedCols] {
            *columns = renumbered(*columns, number);
        }
        Ok(())
    }
}

unsafe fn renumbered(columns: *const Bitmapset, number: impl Fn(i16) -> i16) -> *mut Bitmapset {
    let offset = pg_sys::FirstLowInvalidHeapAttributeNumber;
    // SAFETY: null is the empty set.
    unsafe {
        let next = |&member: &i32| Some(pg_sys::bms_next_member(columns, member)).filter(|&next| next >= 0);
        std::iter::successors(next(&-1), next).fold(std::ptr::null_mut(), |set, member| {
            pg_sys::bms_add_member(set, i32::from(number((member + offset) as i16)) - offset)
        })
    }
}
