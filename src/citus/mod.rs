//! Topologies whose schema Citus has placed on a worker. The rest of the extension knows only what this file exports.
//!
//! Citus leaves a shell of each table on every node, and the rows in a shard on one. All our work is done on that
//! node, its home, and on the shards themselves. So locks, snapshots and deferred triggers are those of one server.
//! `remote` sends a call there, `shards` puts shards in the place of shells, and `relay` makes users' own writes safe.
//!
//! There is a type for each thing that a cluster treats otherwise: [`Remote`] for a call, [`Placement`] for a
//! topology, and [`TrackedTable`] for a user's table. Callers need not ask whether the server has Citus.

mod answer;
mod columns;
mod forwarding;
mod library;
mod node;
mod placement;
mod relay;
mod remote;
mod sequences;
mod shards;
mod tracked;
mod triggers;

pub use answer::Answer;
pub use forwarding::require_intended;
pub use node::{is_worker, locally, require_coordinator};
pub use placement::{Deed, Placement};
pub use relay::document;
pub use remote::{Access, Remote};
pub use shards::{local_name, nested_name};
pub use tracked::TrackedTable;
pub use triggers::trigger_table;

/// On a server without Citus, this sets one flag and no hook.
pub fn start() {
    library::detect();
    if library::is_loaded() {
        forwarding::define_setting();
        shards::hook();
        relay::hook();
    }
}
