//! What the new units take over from the old.

use super::Operation;
use super::units::Measured;
use crate::store::Topology;
use crate::store::schema::RECORDS;

/// Runs work on the register as the caller, unless row security could hide rights from them, which would then be lost.
pub fn seeing_all_rights<T>(topology: &Topology, work: impl FnOnce() -> T) -> T {
    let tables = Vec::from_iter(RECORDS.into_iter().chain(["unit_detail"]));
    if topology.hides_rows(&tables) { topology.as_owner(work) } else { work() }
}

pub fn pass_on(topology: &Topology, before: &[Measured], after: &[Measured], operation: Operation) {
    let ids = |units: &[Measured]| Vec::from_iter(units.iter().map(|unit| unit.id)).into();
    let copies =
        [("ba_unit_member", "ba_unit_id"), ("unit_group_member", "unit_group_id")].map(|(table, parent)| {
            let args = vec![format!("{}.{table}", topology.schema).into(), parent.into()];
            let sql = include_str!("../../sql/queries/membership_columns.sql");
            let columns: String = topology.db.rows(sql, args, |row| row.get(0)).remove(0);
            let template = include_str!("../../sql/queries/copy_memberships.sql");
            topology.sql_with(
                &template.replace("@table@", table).replace("@parent@", parent),
                "@columns@",
                &columns,
            )
        });
    let kinds = topology.sql(include_str!("../../sql/queries/copy_unit_kind.sql"));
    seeing_all_rights(topology, || {
        topology.db.on_callers_path(|db| {
            copies.iter().chain([&kinds]).for_each(|sql| db.execute(sql, || vec![ids(before), ids(after)]));
            if let Operation::Rename = operation {
                let sql = topology.sql(include_str!("../../sql/queries/move_unit_details.sql"));
                db.execute(&sql, || vec![before[0].id.into(), after[0].id.into()]);
            }
        })
    });

    let names = |units: &[Measured]| Vec::from_iter(units.iter().map(|unit| unit.name.unit.clone())).into();
    let level = before[0].name.level.as_str();
    let args =
        vec![operation.name().into(), level.into(), ids(before), names(before), ids(after), names(after)];
    let record = || topology.write(include_str!("../../sql/queries/lineage.sql"), args, |row| row.get(0));
    topology.note("lineage", topology.as_owner(record));
}
