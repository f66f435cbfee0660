//! The SQL functions, a file a topic: arguments in, rows out. Each file of `sql/` declares those of its namesake.

mod add_solids;
mod arcs;
mod borders;
mod check_solids;
mod chunks;
mod dispatch;
mod drawing;
mod exchange;
mod extrude;
mod floor_plans;
mod history;
mod levels;
mod limits;
mod load;
mod locate;
mod register;
mod reshape;
mod rules;
mod solids;
mod surface;
mod topologies;
mod track;
mod validate;
