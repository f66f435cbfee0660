//! Runs SQL, under settings that make it mean the same for every caller.

mod copy;
mod encoding;
mod flag;
mod memory;
mod relation;
mod session;
mod spi;
mod transition;
pub mod version;

pub use flag::with_flag;
pub use memory::with_scratch_memory;
pub use relation::Relation;
pub use session::{QueryMode, as_role, set_local, with_fixed_text, with_settings};
pub use spi::Row;
pub use transition::Transition;

use pgrx::datum::DatumWithOid;
use pgrx::pg_sys::panic::{CaughtError, ErrorReportWithLevel};
use pgrx::{PgSqlErrorCode, PgTryBuilder, Spi, pg_sys};
use spi::Plan;
use std::cell::Cell;
use std::ffi::CString;
use std::panic::AssertUnwindSafe;
use std::rc::Rc;

/// Rows that are fetched or written by one statement.
pub const CHUNK: usize = 5000;

pub type Args<'a> = Vec<DatumWithOid<'a>>;

const POSTGIS_SCHEMA: &str =
    "SELECT extnamespace::regnamespace::text FROM pg_extension WHERE extname = 'postgis'";

thread_local! {
    static IS_LOCAL: Cell<bool> = const { Cell::new(false) };
}

/// Whether the statement under way is about the rows on this node of a cluster, and not for Citus to pass on.
pub fn is_planning_locally() -> bool {
    IS_LOCAL.get()
}

pub struct Db {
    /// The schema of PostGIS, quoted.
    pub postgis: String,
    mode: QueryMode,
    /// What all reads see. If there is none, each sees what the isolation level gives it.
    snapshot: Rc<Cell<Option<pg_sys::Snapshot>>>,
}

impl Db {
    pub fn new() -> Db {
        let bare = Db { postgis: String::new(), mode: QueryMode::Cached, snapshot: Rc::default() };
        Db {
            postgis: bare.first(POSTGIS_SCHEMA, vec![], |row| row.get(0)).expect("eabnof requires PostGIS"),
            ..bare
        }
    }

    pub fn under(&self, mode: QueryMode) -> Db {
        Db { postgis: self.postgis.clone(), mode, snapshot: self.snapshot.clone() }
    }

    /// Applies the settings once for many small statements. None may be of another mode, as it would inherit them.
    pub fn in_a_row<T>(&self, work: impl FnOnce() -> T) -> T {
        self.mode.apply(&self.postgis, work)
    }

    pub fn execute<'a>(&self, sql: &str, args: impl FnOnce() -> Args<'a>) {
        self.run(sql, args, |_| ());
    }

    /// Runs statements that may refer to what those before them create.
    pub fn script(&self, sql: &str) {
        self.connect(|| Spi::run(sql).expect("SPI takes our statements"));
    }

    /// Heeds no pinned snapshot, and so may write. Makes the arguments inside the connection, which frees them.
    pub fn run<'a, T>(
        &self,
        sql: &str,
        args: impl FnOnce() -> Args<'a>,
        read: impl FnMut(Row) -> T,
    ) -> Vec<T> {
        self.connect(|| {
            let args = args();
            Plan::new(sql, &args, self.mode).run(&args, false, read)
        })
    }

    pub fn rows<T>(&self, sql: &str, args: Args, read: impl FnMut(Row) -> T) -> Vec<T> {
        self.reading(|is_pinned| Plan::new(sql, &args, self.mode).run(&args, is_pinned, read))
    }

    pub fn first<T>(&self, sql: &str, args: Args, read: impl FnMut(Row) -> T) -> Option<T> {
        self.rows(sql, args, read).into_iter().next()
    }

    /// Reads a long result a chunk at a time. The iterator must be run to its end.
    pub fn stream<'a, T, F: FnMut(Row) -> T>(
        &'a self,
        sql: &str,
        args: Args,
        mut read: F,
    ) -> impl Iterator<Item = T> + use<'a, T, F> {
        let mut cursor = self.reading(|is_pinned| Plan::new(sql, &args, self.mode).open(&args, is_pinned));
        std::iter::from_fn(move || self.connect(|| cursor.fetch(CHUNK, &mut read))).flatten()
    }

    /// All reads in `work` see what others had committed when it began, and our own writes.
    pub fn as_of_now<T>(&self, work: impl FnOnce() -> T) -> T {
        // SAFETY: we are inside a transaction.
        self.pinned(unsafe { pg_sys::GetTransactionSnapshot() }, work)
    }

    /// The same, even where the isolation level would hide recent commits.
    pub fn as_of_latest<T>(&self, work: impl FnOnce() -> T) -> T {
        // SAFETY: we are inside a transaction, and no parallel one.
        self.pinned(unsafe { pg_sys::GetLatestSnapshot() }, work)
    }

    /// The same, as the statement that called us sees others.
    pub fn as_of_statement<T>(&self, work: impl FnOnce() -> T) -> T {
        // SAFETY: a statement has an active snapshot.
        self.pinned(unsafe { pg_sys::GetActiveSnapshot() }, work)
    }

    /// A query that sees all that others have committed, and nothing that this transaction has written.
    pub fn committed_rows<T>(&self, sql: &str, args: Args, read: impl FnMut(Row) -> T) -> Vec<T> {
        // SAFETY: the snapshot is a copy of our own. No write of a transaction comes before its first command.
        unsafe {
            pg_sys::PushCopiedSnapshot(pg_sys::GetLatestSnapshot());
            (*pg_sys::GetActiveSnapshot()).curcid = 0;
            let rows = self.connect(|| Plan::new(sql, &args, self.mode).run(&args, true, read));
            pg_sys::PopActiveSnapshot();
            rows
        }
    }

    /// For writes that fire users' triggers, which may count on the caller's path. If `work` runs with more rights
    /// than the caller has, the path lacks the schemas in which the caller could have put something.
    pub fn on_callers_path<T>(&self, work: impl FnOnce(&Db) -> T) -> T {
        let db = self.under(QueryMode::View);
        let sql = "SELECT pg_catalog.current_schemas(false)::pg_catalog.text[]";
        let schemas: Vec<String> = db.rows(sql, vec![], |row| row.get(0)).remove(0);
        let sql = "SELECT concat_ws(', ', 'pg_catalog', string_agg(quote_ident(name), ', ' ORDER BY place), 'pg_temp')
                   FROM unnest($1) WITH ORDINALITY s (name, place)
                   WHERE pg_has_role($2, current_user, 'USAGE') OR NOT has_schema_privilege($2, name, 'CREATE')";
        // SAFETY: this only reads a variable.
        let caller = unsafe { pg_sys::GetOuterUserId() };
        let path: String = self.rows(sql, vec![schemas.into(), caller.into()], |row| row.get(0)).remove(0);
        let path = CString::new(path).expect("a name holds no NUL");
        with_settings(&[&[(c"search_path", &path)]], || work(&db))
    }

    /// Whether a query for one text misses nothing that others have committed.
    pub fn is_current<'a>(&self, sql: &str, args: impl Fn() -> Args<'a>) -> bool {
        let answer = || self.first(sql, args(), |row| row.nullable::<String>(0));
        self.has_seen_all_commits() || answer() == self.as_of_latest(answer)
    }

    /// Whether the same transactions are under way as when the pinned snapshot was taken.
    pub fn has_seen_all_commits(&self) -> bool {
        // SAFETY: both snapshots are alive, and have `xcnt` ids in `xip`.
        let running = |snapshot: pg_sys::Snapshot| unsafe {
            (
                (*snapshot).xmax,
                Vec::from_iter((0..(*snapshot).xcnt as usize).map(|i| *(*snapshot).xip.add(i))),
            )
        };
        // SAFETY: we are inside a transaction, and no parallel one.
        self.snapshot
            .get()
            .is_some_and(|pinned| running(pinned) == running(unsafe { pg_sys::GetLatestSnapshot() }))
    }

    /// Whether the whole transaction sees one snapshot, so that a second try would see no more.
    pub fn keeps_its_snapshot(&self) -> bool {
        // SAFETY: a backend has one thread.
        unsafe { pg_sys::XactIsoLevel >= pg_sys::XACT_REPEATABLE_READ as i32 }
    }

    fn pinned<T>(&self, snapshot: pg_sys::Snapshot, work: impl FnOnce() -> T) -> T {
        // SAFETY: the copy lives until it is unregistered. An error drops `self`, and its abort frees the copy.
        unsafe {
            let snapshot = pg_sys::RegisterSnapshot(snapshot);
            let outer = self.snapshot.replace(Some(snapshot));
            let result = work();
            self.snapshot.set(outer);
            pg_sys::UnregisterSnapshot(snapshot);
            result
        }
    }

    /// Tells `work` whether a pinned snapshot is the active one.
    fn reading<T>(&self, work: impl FnOnce(bool) -> T) -> T {
        let Some(snapshot) = self.snapshot.get() else { return self.connect(|| work(false)) };
        // SAFETY: these are the steps that SPI takes for a statement with a snapshot of its own.
        unsafe {
            pg_sys::CommandCounterIncrement();
            pg_sys::PushCopiedSnapshot(snapshot);
            pg_sys::UpdateActiveSnapshotCommandId();
            let result = self.connect(|| work(true));
            pg_sys::PopActiveSnapshot();
            result
        }
    }

    fn connect<T>(&self, work: impl FnOnce() -> T) -> T {
        let is_local = !matches!(self.mode, QueryMode::Script | QueryMode::Cluster);
        with_flag(&IS_LOCAL, is_local, || self.mode.apply(&self.postgis, || Spi::connect(|_| work())))
    }
}

/// Runs a query of ours for an expression of the statement under way, with its snapshot. A parallel worker may call this.
pub fn within_statement<T>(sql: &str, args: Args, read: impl FnMut(Row) -> T) -> Vec<T> {
    let mode = QueryMode::Cached;
    let run = || Spi::connect(|_| Plan::new(sql, &args, mode).run(&args, true, read));
    with_flag(&IS_LOCAL, false, || mode.apply("", run))
}

/// The bytes of a value of type `geometry`, for an expression of the statement under way.
pub fn geometry_from_twkb(twkb: Vec<u8>) -> Vec<u8> {
    let postgis = within_statement(POSTGIS_SCHEMA, vec![], |row| row.get::<String>(0)).remove(0);
    let sql = format!("SELECT {postgis}.ST_GeomFromTWKB($1)");
    within_statement(&sql, vec![twkb.into()], |row| row.varlena(0)).remove(0)
}

/// Gives the report of an error of PostgreSQL's that has one of these codes. The caller must then fail
/// with an error of its own, as no subtransaction has undone the work.
pub fn caught<T>(codes: &[PgSqlErrorCode], work: impl FnOnce() -> T) -> Result<T, Box<ErrorReportWithLevel>> {
    let work = AssertUnwindSafe(|| Ok(work()));
    let attempt = PgTryBuilder::new(work).catch_others(|error| match error {
        CaughtError::PostgresError(report) if codes.contains(&report.sql_error_code()) => {
            Err(Box::new(report))
        }
        other => other.rethrow(),
    });
    attempt.execute()
}
