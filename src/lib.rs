//! The PostgreSQL side of eabnof: read rows, call the kernel, write rows, report errors.
//!
//! `api` has the SQL functions. `source` turns users' rows into stored input, `change` turns a change of that into
//! a change of all other rows, and `store` writes them.

mod api;
mod change;
mod citus;
mod db;
mod document;
mod error;
mod exchange;
mod limits;
mod migrate;
mod problem;
mod progress;
mod register;
mod reshape;
mod source;
mod store;
mod surface;
mod track;

use pgrx::prelude::*;

pgrx::pg_module_magic!(name, version);

extension_sql_file!("../sql/reference_systems.sql", name = "reference_systems");
extension_sql_file!("../sql/topologies.sql", name = "topologies", requires = ["reference_systems"]);
extension_sql_file!("../sql/chunks.sql", name = "chunks", requires = ["topologies"]);
extension_sql_file!("../sql/limits.sql", name = "limits", requires = ["topologies"]);
extension_sql_file!("../sql/arcs.sql", name = "arcs", requires = ["topologies"]);
extension_sql_file!("../sql/faces.sql", name = "faces", requires = ["limits"]);
extension_sql_file!("../sql/extrude.sql", name = "extrude", requires = ["arcs", "limits"]);
extension_sql_file!("../sql/add_solids.sql", name = "add_solids", requires = ["faces"]);
extension_sql_file!("../sql/track.sql", name = "track", requires = ["topologies"]);
extension_sql_file!("../sql/validate.sql", name = "validate", requires = ["topologies"]);
extension_sql_file!("../sql/solids.sql", name = "solids", requires = ["faces"]);
extension_sql_file!("../sql/check_solids.sql", name = "check_solids", requires = ["faces"]);
extension_sql_file!("../sql/exchange.sql", name = "exchange", requires = ["faces"]);
extension_sql_file!("../sql/register.sql", name = "register", requires = ["topologies"]);
extension_sql_file!("../sql/rules.sql", name = "rules", requires = ["topologies"]);
extension_sql_file!("../sql/levels.sql", name = "levels", requires = ["topologies"]);
extension_sql_file!("../sql/history.sql", name = "history", requires = ["topologies"]);
extension_sql_file!("../sql/locate.sql", name = "locate", requires = ["faces"]);
extension_sql_file!("../sql/reshape.sql", name = "reshape", requires = ["check_solids"]);
extension_sql_file!("../sql/drawing.sql", name = "drawing", requires = ["topologies"]);
extension_sql_file!("../sql/floor_plans.sql", name = "floor_plans", requires = ["faces"]);
extension_sql_file!("../sql/borders.sql", name = "borders", requires = ["topologies"]);
extension_sql_file!("../sql/surface.sql", name = "surface", requires = ["extrude", "add_solids", "locate"]);

#[pg_guard]
extern "C-unwind" fn _PG_init() {
    citus::start();
    change::define_settings();
    exchange::define_setting();
    progress::define_setting();
    store::notify::define_setting();
    document::define_setting();
}
