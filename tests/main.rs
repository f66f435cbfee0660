//! The extension as a client sees it. `scripts/test.sh` starts the server and points `PGHOST` and its like at it.

mod add_faces;
mod add_solids;
mod areas;
mod cancel;
mod cases;
mod check_solids;
mod client;
mod dirty_rows;
mod exchange;
mod extrude;
mod floor_plans;
mod forms;
mod gis;
mod limits;
mod long_loads;
mod manual;
mod real_bodies;
mod real_data;
mod register;
mod solids;
mod surface;
mod topologies;
mod track;
mod upgrade;
mod validate;
mod views;
