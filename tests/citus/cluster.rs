//! A coordinator and two workers, which all tests use in turn, each with a database of its own.

use crate::client::{Db, setting, unique};
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

/// The script stops the servers when this process ends, and so closes its input.
static NODES: LazyLock<(Child, [u16; 3])> = LazyLock::new(start);

/// Citus copies each role to each node that is added, which two databases cannot do at once.
static TURN: Mutex<()> = Mutex::new(());

pub struct Cluster {
    pub coordinator: Db,
    pub workers: [Db; 2],
    _turn: MutexGuard<'static, ()>,
}

fn start() -> (Child, [u16; 3]) {
    let mut command = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/citus/nodes.sh"));
    let mut script = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(script.stdout.take().unwrap()).lines();
    let ports = [(); 3].map(|()| lines.next().expect("the node has started").unwrap().parse().unwrap());
    (script, ports)
}

impl Cluster {
    /// With eabnof, and `box` as in [`Db::with_parts`]. A test that calls this must be ignored without the feature `citus`.
    pub fn new() -> Cluster {
        let mut cluster = Cluster::bare();
        cluster.add_workers();
        cluster.coordinator.run(super::PRELUDE);
        cluster
    }

    /// Each node has Citus alone, and knows of no other.
    pub fn bare() -> Cluster {
        let (_, ports) = &*NODES;
        let (turn, name) = (TURN.lock().unwrap_or_else(PoisonError::into_inner), unique("test"));
        let [coordinator, workers @ ..] = ports.map(|port| {
            Db::connect_at(port, "postgres").run(&format!("CREATE DATABASE {name}"));
            let mut node = Db::connect_at(port, &name);
            node.run("CREATE EXTENSION citus; SET statement_timeout = '2min'");
            node.trust("postgres");
            node
        });
        Cluster { coordinator, workers, _turn: turn }
    }

    fn add_workers(&mut self) {
        let db = &mut self.coordinator;
        db.run(&format!("SELECT citus_set_coordinator_host('127.0.0.1', {})", db.port));
        for worker in &self.workers {
            db.run(&format!("SELECT citus_add_node('127.0.0.1', {})", worker.port));
        }
    }

    /// A new role that the coordinator can be on the workers.
    pub fn role(&mut self) -> String {
        let role = unique("role");
        self.coordinator.run(&format!("CREATE ROLE {role} LOGIN PASSWORD '{}'", setting("PGPASSWORD")));
        self.coordinator.trust(&role);
        role
    }

    /// Which of the workers holds a topology.
    pub fn home(&mut self, topology: &str) -> usize {
        let port =
            self.coordinator.row(&format!("SELECT inet_server_port() FROM {topology}.topology_settings"));
        self.workers.iter().position(|worker| worker.port.to_string() == port).expect("it is on a worker")
    }
}

impl Db {
    /// Gives this node the password with which a role connects to the others.
    fn trust(&mut self, role: &str) {
        self.run(&format!(
            "INSERT INTO pg_dist_authinfo VALUES (0, '{role}', 'password={}')",
            setting("PGPASSWORD")
        ));
    }
}
