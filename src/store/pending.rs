//! Notes which units and records a transaction changes, for its commit to check and to give versions.
//!
//! Each note is a row of `eabnof._pending`, and queues a deferred trigger. Row and trigger both go if their
//! savepoint is rolled back. The rows are found by their `ctid`: a scan would make unrelated
//! serializable transactions conflict.

use super::Topology;
use crate::citus;
use crate::db::{Db, as_role};
use crate::error::Result;
use pgrx::pg_sys::{self, Oid};
use std::cell::{Cell, RefCell};
use std::ffi::CStr;

thread_local! {
    /// Where the notes were written. A place that an abort has left over holds no row that we can see.
    static PLACES: RefCell<Vec<String>> = RefCell::default();
    /// The notes that wait for the end of [`holding`].
    static HELD: RefCell<Option<Vec<Note>>> = RefCell::default();
    /// Whether [`holding`] is writing them, and has not come to the last.
    static MORE_FOLLOW: Cell<bool> = const { Cell::new(false) };
}

pub struct Note {
    /// Tells the topology.
    pub settings: Oid,
    pub table: String,
    /// None stands for all that the table holds or held.
    pub ids: Vec<i64>,
    /// Whether the transaction keeps all other writers out.
    pub is_exclusive: bool,
    pub author: Author,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Author {
    pub role: String,
    /// Its reference.
    pub document: Option<String>,
}

impl Author {
    /// The role is that of SET ROLE, or else of the session, whatever function is running.
    pub fn now() -> Author {
        // SAFETY: the name is a string, as a missing role is an error.
        let role = unsafe { CStr::from_ptr(pg_sys::GetUserNameFromId(pg_sys::GetOuterUserId(), false)) };
        let document = citus::document().map(|text| text_of(&text)).filter(|text| !text.is_empty());
        Author { role: text_of(role), document }
    }
}

/// From the encoding of the database.
fn text_of(text: &CStr) -> String {
    // SAFETY: the result is a string too, and is copied at once.
    let converted = unsafe {
        let utf8 = pg_sys::pg_enc::PG_UTF8 as i32;
        CStr::from_ptr(pg_sys::pg_server_to_any(text.as_ptr(), text.count_bytes() as i32, utf8))
    };
    converted.to_string_lossy().into_owned()
}

impl Topology {
    pub fn note(&self, table: &str, ids: Vec<i64>) {
        if !ids.is_empty() {
            self.note_some_or_all(table, ids);
        }
    }

    pub fn note_all(&self, table: &str) {
        self.note_some_or_all(table, Vec::new());
    }

    fn note_some_or_all(&self, table: &str, ids: Vec<i64>) {
        let Topology { settings, is_exclusive, .. } = *self;
        Note { settings, table: table.into(), ids, is_exclusive, author: Author::now() }.write(&self.db);
    }

    /// Whether this transaction has changed it since its rules were last checked.
    pub fn is_unsettled(&self) -> bool {
        let places = PLACES.with_borrow(Vec::clone);
        let sql = "SELECT FROM eabnof._pending WHERE ctid = ANY ($1::tid[]) AND settings = $2";
        !places.is_empty()
            && as_owner(&self.db, || self.db.first(sql, vec![places.into(), self.settings.into()], |_| ()))
                .is_some()
    }
}

impl Note {
    pub fn write(self, db: &Db) {
        if HELD.with_borrow(Option::is_some) {
            return HELD.with_borrow_mut(|held| held.get_or_insert_default().push(self));
        }
        let Some(owner) = owner(db) else { return };
        let Note { settings, table, ids, is_exclusive, author: Author { role, document } } = self;
        let sql = "INSERT INTO eabnof._pending VALUES ($1, $2, $3, $4, $5, $6) RETURNING ctid::text";
        let args = || {
            vec![settings.into(), table.into(), ids.into(), is_exclusive.into(), role.into(), document.into()]
        };
        let written = as_role(owner, || db.run(sql, args, |row| row.get::<String>(0)));
        PLACES.with_borrow_mut(|places| places.extend(written));
    }
}

/// Writes no note before `work` is done, so that SET CONSTRAINTS ALL IMMEDIATE shows the rules nothing half made.
pub fn holding<T>(db: &Db, work: impl FnOnce() -> Result<T>) -> Result<T> {
    struct Hold;
    impl Drop for Hold {
        fn drop(&mut self) {
            HELD.take();
            MORE_FOLLOW.set(false);
        }
    }
    if HELD.with_borrow(Option::is_some) {
        return work();
    }
    HELD.set(Some(Vec::new()));
    let _hold = Hold;
    let result = work()?;
    let mut notes = HELD.take().unwrap_or_default().into_iter().peekable();
    while let Some(note) = notes.next() {
        MORE_FOLLOW.set(notes.peek().is_some());
        note.write(db);
    }
    Ok(result)
}

/// Takes out all notes, the oldest first. `place` is that of one, which a savepoint may have brought back.
pub fn take(db: &Db, place: Option<String>) -> Vec<Note> {
    if MORE_FOLLOW.get() {
        return Vec::new();
    }
    let places = Vec::from_iter(PLACES.take().into_iter().chain(place));
    let sql = "WITH taken AS (DELETE FROM eabnof._pending WHERE ctid = ANY ($1::tid[]) RETURNING *) TABLE taken ORDER BY noted";
    as_owner(db, || {
        db.run(
            sql,
            || vec![places.into()],
            |row| Note {
                settings: row.get(0),
                table: row.get(1),
                ids: row.get(2),
                is_exclusive: row.get(3),
                author: Author { role: row.get(4), document: row.nullable(5) },
            },
        )
    })
}

/// Who owns the table of notes; `None` while the extension is at a version without it.
pub fn owner(db: &Db) -> Option<Oid> {
    let sql = "SELECT relowner FROM pg_class WHERE oid = (SELECT to_regclass('eabnof._pending'))";
    db.as_of_latest(|| db.first(sql, vec![], |row| row.get(0)))
}

/// Nobody else may read or write the notes.
fn as_owner<T>(db: &Db, work: impl FnOnce() -> T) -> T {
    match owner(db) {
        Some(owner) => as_role(owner, work),
        None => work(),
    }
}
