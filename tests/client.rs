//! A database for each test, and short ways to ask it things.

use postgres::error::DbError;
use postgres::types::FromSqlOwned;
use postgres::{Client, Config, NoTls, SimpleQueryMessage};
use std::process::Command;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex};

/// Loads the table that `Db::with_parts` makes.
pub const LOAD: &str = "eabnof.extrude('t', 'parts', unit => 'unit', bottom => 'bottom', top => 'top')";
pub const REPORT: &str =
    "eabnof.extrude('t', 'parts', unit => 'unit', bottom => 'bottom', top => 'top', on_problem => 'report')";

pub struct Db {
    pub client: Client,
    pub name: String,
    pub port: u16,
    notices: Arc<Mutex<Vec<String>>>,
    lease: Option<Arc<Lease>>,
}

/// Drops a test's database with its last connection. Files that are gone this soon never reach the disk.
struct Lease(String);

impl Drop for Lease {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            _ = Db::connect("postgres").attempt(&format!("DROP DATABASE {} WITH (FORCE)", self.0));
        }
    }
}

pub fn setting(name: &str) -> String {
    std::env::var(name).expect("run these tests with make test or scripts/test.sh")
}

/// A name that no other test has, for a database or a role.
pub fn unique(prefix: &str) -> String {
    static COUNT: AtomicU32 = AtomicU32::new(0);
    format!("{prefix}_{}_{}", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed))
}

impl Db {
    /// With the extension.
    pub fn new() -> Db {
        Db::created("TEMPLATE template1")
    }

    pub fn created(options: &str) -> Db {
        let name = unique("test");
        Db::connect("postgres").run(&format!("CREATE DATABASE {name} {options}"));
        Db { lease: Some(Arc::new(Lease(name.clone()))), ..Db::connect(&name) }
    }

    /// With an empty topology `t` and a table `parts`. In `rows`, `box(x0, y0, x1, y1)` makes a footprint.
    pub fn with_parts(rows: &str) -> Db {
        let mut db = Db::new();
        db.run(
            "SELECT eabnof.create_topology('t', 28992);
             CREATE FUNCTION box(float8, float8, float8, float8) RETURNS geometry RETURN ST_MakeEnvelope($1, $2, $3, $4, 28992);
             CREATE TABLE parts (id serial PRIMARY KEY, unit text, bottom float8, top float8, geom geometry)",
        );
        if !rows.is_empty() {
            db.add(rows);
        }
        db
    }

    pub fn connect(name: &str) -> Db {
        Db::connect_at(setting("PGPORT").parse().unwrap(), name)
    }

    /// To another server on the same host.
    pub fn connect_at(port: u16, name: &str) -> Db {
        let notices = Arc::<Mutex<Vec<String>>>::default();
        let heard = notices.clone();
        let client = Config::new()
            .host(&setting("PGHOST"))
            .port(port)
            .user(&setting("PGUSER"))
            .password(setting("PGPASSWORD"))
            .dbname(name)
            .notice_callback(move |notice| heard.lock().unwrap().push(notice.message().into()))
            .connect(NoTls)
            .unwrap();
        Db { client, name: name.into(), port, notices, lease: None }
    }

    /// Another connection to the same database.
    pub fn rival(&self) -> Db {
        Db { lease: self.lease.clone(), ..Db::connect_at(self.port, &self.name) }
    }

    #[track_caller]
    pub fn add(&mut self, rows: &str) {
        self.run(&format!("INSERT INTO parts (unit, bottom, top, geom) VALUES {rows}"));
    }

    #[track_caller]
    pub fn run(&mut self, sql: &str) {
        self.rows(sql);
    }

    /// The rows as `psql --no-align` prints them.
    #[track_caller]
    pub fn rows(&mut self, sql: &str) -> Vec<String> {
        match self.attempt(sql) {
            Ok(rows) => rows,
            Err(error) => panic!("{error:?}\nin {sql}"),
        }
    }

    pub fn attempt(&mut self, sql: &str) -> Result<Vec<String>, postgres::Error> {
        let rows = self.client.simple_query(sql)?.into_iter().filter_map(|message| match message {
            SimpleQueryMessage::Row(row) => {
                Some(Vec::from_iter((0..row.len()).map(|i| row.get(i).unwrap_or_default())).join("|"))
            }
            _ => None,
        });
        Ok(rows.collect())
    }

    #[track_caller]
    pub fn row(&mut self, sql: &str) -> String {
        let mut rows = self.rows(sql);
        assert_eq!(rows.len(), 1, "{sql} gave {rows:?}");
        rows.remove(0)
    }

    #[track_caller]
    pub fn value<T: FromSqlOwned>(&mut self, sql: &str) -> T {
        self.client.query_one(sql, &[]).unwrap().get(0)
    }

    /// Gives `units|volumes|faces|edges|nodes|problems`, and checks that the topology `t` is sound.
    #[track_caller]
    pub fn load(&mut self, call: &str) -> String {
        let totals = self.row(&format!("SELECT * FROM {call}"));
        self.assert_sound("t");
        totals
    }

    #[track_caller]
    pub fn assert_sound(&mut self, topology: &str) {
        assert_eq!(self.rows(&format!("SELECT kind, message FROM eabnof.validate('{topology}')")), [""; 0]);
    }

    /// Checks that `sql` fails with this SQLSTATE, and with a message that holds `words`.
    #[track_caller]
    pub fn refused(&mut self, sql: &str, code: &str, words: &str) -> DbError {
        let Err(error) = self.attempt(sql) else { panic!("no error from {sql}") };
        let error = error.as_db_error().expect("the server is still there").clone();
        assert!(error.code().code() == code && error.message().contains(words), "{error:?}\nin {sql}");
        error
    }

    /// The notices, for another thread to watch as they come.
    pub fn heard(&self) -> Arc<Mutex<Vec<String>>> {
        self.notices.clone()
    }

    /// Those since the last call.
    pub fn notices(&mut self) -> Vec<String> {
        std::mem::take(&mut self.notices.lock().unwrap())
    }

    /// A digest of the faces and the units on their sides, which ignores ids.
    #[track_caller]
    pub fn fingerprint(&mut self, topology: &str) -> String {
        self.row(&include_str!("fingerprint.sql").replace("@topology@", topology))
    }

    /// Every row of every table, ids included.
    pub fn contents(&mut self, topology: &str) -> Vec<String> {
        let tables =
            self.rows(&format!("SELECT tablename FROM pg_tables WHERE schemaname = '{topology}' ORDER BY 1"));
        let rows =
            |table| self.rows(&format!("SELECT '{table}', r::text FROM {topology}.{table} r ORDER BY 2"));
        tables.into_iter().flat_map(rows).collect()
    }

    /// The same for two databases that were edited alike, each at its own time and by its own role.
    pub fn timeless_contents(&mut self, topology: &str) -> Vec<String> {
        let mut rows = self.contents(topology);
        rows.retain(|row| !row.starts_with("_unit_version|") && !row.starts_with("_seal|"));
        rows.extend(self.rows(&format!(
            "SELECT unit_id, ended IS NULL, geom FROM {topology}.unit_version ORDER BY 1, began"
        )));
        rows
    }

    /// Runs a shell command with this database as its default, and returns what it printed.
    #[track_caller]
    pub fn shell(&self, command: &str) -> String {
        let output = Command::new("bash")
            .args(["-o", "pipefail", "-c", command])
            .env("PGDATABASE", &self.name)
            .env("PGPORT", self.port.to_string())
            .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
            .output()
            .unwrap();
        let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        assert!(output.status.success(), "{command}\n{printed}");
        printed
    }
}
