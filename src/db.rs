//! Runs SQL, under settings that make it mean the same for every caller.

use pgrx::datum::DatumWithOid;
use pgrx::spi::{SpiClient, SpiHeapTupleData};
use pgrx::{FromDatum, IntoDatum, Spi, pg_sys};
use std::ffi::{CStr, CString};

/// Rows that are fetched or written by one statement.
pub const CHUNK: usize = 5000;

const SETTINGS: [(&CStr, &CStr); 4] = [
    // Floats become text without loss.
    (c"extra_float_digits", c"3"),
    // Row numbers start at the first row.
    (c"synchronize_seqscans", c"off"),
    // PostGIS declares costs so high that the planner would compile queries that run once.
    (c"jit", c"off"),
    // A date names the same unit for every caller.
    (c"DateStyle", c"ISO"),
];

/// A statement that fails raises its own error; what SPI returns instead is a mistake in our code.
const WELL_FORMED: &str = "our SQL suits the SPI call and the types that we read";

pub type Args<'a> = Vec<DatumWithOid<'a>>;

/// A row of a result.
pub struct Row<'a>(SpiHeapTupleData<'a>);

impl Row<'_> {
    /// Columns count from 0.
    pub fn nullable<T: FromDatum + IntoDatum>(&self, column: usize) -> Option<T> {
        self.0.get(column + 1).expect(WELL_FORMED)
    }

    pub fn get<T: FromDatum + IntoDatum>(&self, column: usize) -> T {
        self.nullable(column).expect("the column is not NULL")
    }
}

pub struct Db {
    /// The schema of PostGIS, quoted.
    pub postgis: String,
    /// `None` leaves the caller's.
    search_path: Option<CString>,
}

impl Db {
    /// Names resolve in `pg_catalog` and the schema of PostGIS, whatever the caller's path.
    pub fn new() -> Db {
        let path = |schemas: &str| CString::new(format!("pg_catalog{schemas}, pg_temp")).ok();
        let bare = Db { postgis: String::new(), search_path: path("") };
        let sql = "SELECT extnamespace::regnamespace::text FROM pg_extension WHERE extname = 'postgis'";
        let postgis: String = bare.first(sql, vec![], |row| row.get(0)).expect("eabnof requires PostGIS");
        Db { search_path: path(&format!(", {postgis}")), postgis }
    }

    /// For reading users' views, whose functions may count on the caller's path. Each name in
    /// such a query must have its schema.
    pub fn on_callers_path(&self) -> Db {
        Db { postgis: self.postgis.clone(), search_path: None }
    }

    /// Makes the arguments inside the connection, so that they are freed with it.
    pub fn execute<'a>(&self, sql: &str, args: impl FnOnce() -> Args<'a>) {
        self.connect(|client| _ = client.update(sql, None, &args()).expect(WELL_FORMED));
    }

    /// A statement that writes must come after an [`Db::execute`] in its transaction.
    pub fn rows<T>(&self, sql: &str, args: Args, read: impl FnMut(Row) -> T) -> Vec<T> {
        self.connect(|client| {
            client.select(sql, None, &args).expect(WELL_FORMED).map(Row).map(read).collect()
        })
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
        let mut name = Some(self.connect(|client| client.open_cursor(sql, &args).detach_into_name()));
        let chunks = std::iter::from_fn(move || {
            let open = name.take()?;
            self.connect(|client| {
                let mut cursor = client.find_cursor(&open).expect(WELL_FORMED);
                let chunk: Vec<T> =
                    cursor.fetch(CHUNK as _).expect(WELL_FORMED).map(Row).map(&mut read).collect();
                name = (chunk.len() == CHUNK).then(|| cursor.detach_into_name());
                Some(chunk)
            })
        });
        chunks.flatten()
    }

    fn connect<T>(&self, work: impl FnOnce(&mut SpiClient) -> T) -> T {
        let path = self.search_path.as_deref().map(|path| (c"search_path", path));
        // SAFETY: this is how PostgreSQL applies a function's SET clause. If `work` raises an
        // error, the abort of the (sub)transaction closes the level.
        unsafe {
            let level = pg_sys::NewGUCNestLevel();
            for (name, value) in SETTINGS.into_iter().chain(path) {
                let (context, source) = (pg_sys::GucContext::PGC_USERSET, pg_sys::GucSource::PGC_S_SESSION);
                let action = pg_sys::GucAction::GUC_ACTION_SAVE;
                pg_sys::set_config_option(
                    name.as_ptr(),
                    value.as_ptr(),
                    context,
                    source,
                    action,
                    true,
                    0,
                    false,
                );
            }
            let result = Spi::connect_mut(work);
            pg_sys::AtEOXact_GUC(true, level);
            result
        }
    }
}

#[cfg(any(test, feature = "pg_test"))]
#[pgrx::pg_schema]
mod tests {
    use super::*;
    use pgrx::pg_test;

    #[pg_test]
    fn the_search_path_is_ours_for_one_statement() {
        Spi::run("SET search_path = nowhere").unwrap();
        let path = |db: &Db| {
            db.first("SELECT pg_catalog.current_setting('search_path')", vec![], |row| row.get::<String>(0))
        };
        assert_eq!(path(&Db::new()).unwrap(), "pg_catalog, public, pg_temp");
        assert_eq!(path(&Db::new().on_callers_path()).unwrap(), "nowhere");
    }

    #[pg_test]
    fn a_stream_gives_each_row_and_closes_its_cursor() {
        let db = Db::new();
        for count in [0, 1, CHUNK as i64, 2 * CHUNK as i64 + 1] {
            let rows =
                db.stream("SELECT generate_series(1, $1)", vec![count.into()], |row| row.get::<i64>(0));
            assert!(rows.eq(1..=count));
        }
        assert_eq!(
            db.first("SELECT count(*) FROM pg_cursors WHERE name <> ''", vec![], |row| row.get(0)),
            Some(0_i64)
        );
    }
}
