//! The SQL functions, a file a topic: arguments in, rows out. Each file of `sql/` declares those of its namesake.

mod add_solids;
mod borders;
mod check_solids;
mod chunks;
mod extrude;
mod floor_plans;
mod history;
mod levels;
mod load;
mod locate;
mod solids;
mod topologies;
mod validate;
