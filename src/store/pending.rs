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
use std::collections::{HashMap, HashSet};
use std::ffi::CStr;

/// What `record_version.table_name` has for a row of a source that a merge deleted.
pub const MERGED_ROW: &str = "merged_row";

thread_local! {
    static WRITTEN: RefCell<Written> = RefCell::default();
    /// The notes that wait for the end of [`holding`].
    static HELD: RefCell<Option<Vec<Note>>> = RefCell::default();
    /// Whether [`holding`] is writing them, and has not come to the last.
    static MORE_FOLLOW: Cell<bool> = const { Cell::new(false) };
}

/// What this backend knows of its notes.
#[derive(Default)]
struct Written {
    /// The `states` of each, by its place. A place that an abort has left over holds no row that we can see.
    places: HashMap<String, Vec<State>>,
    /// Those of the note that is being written.
    newest: Vec<State>,
    documents: HashSet<String>,
}

/// The id of a row, and the row as JSON.
pub type State = (i64, String);

pub struct Note {
    /// Tells the topology.
    pub settings: Oid,
    pub table: String,
    /// None stands for all that the table holds or held.
    pub ids: Vec<i64>,
    /// Whether the transaction keeps all other writers out.
    pub is_exclusive: bool,
    pub author: Author,
    /// What some of the rows held before, where the history could not tell that otherwise.
    pub states: Vec<State>,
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

    /// Whether this transaction may have changes under another document that have no versions yet.
    pub fn follows_another_document(&self) -> bool {
        WRITTEN.with_borrow(|written| written.documents.iter().any(|it| Some(it) != self.document.as_ref()))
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
            self.write_note(table, ids, Vec::new());
        }
    }

    pub fn note_all(&self, table: &str) {
        self.write_note(table, Vec::new(), Vec::new());
    }

    /// Has the history keep a row of a source, as JSON, that a merge deletes.
    pub fn note_merged_row(&self, source_id: i64, row: String) {
        self.write_note(MERGED_ROW, vec![source_id], vec![(source_id, row)]);
    }

    fn write_note(&self, table: &str, ids: Vec<i64>, states: Vec<State>) {
        let Topology { settings, is_exclusive, .. } = *self;
        Note { settings, table: table.into(), ids, is_exclusive, author: Author::now(), states }
            .write(&self.db);
    }

    /// Whether this transaction has changed it since its rules were last checked.
    pub fn is_unsettled(&self) -> bool {
        let places = WRITTEN.with_borrow(|written| Vec::from_iter(written.places.keys().cloned()));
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
        let Note { settings, table, ids, is_exclusive, author: Author { role, document }, states } = self;
        WRITTEN.with_borrow_mut(|written| written.documents.extend(document.clone()));
        let sql = "INSERT INTO eabnof._pending VALUES ($1, $2, $3, $4, $5, $6) RETURNING ctid::text";
        let args = || {
            vec![settings.into(), table.into(), ids.into(), is_exclusive.into(), role.into(), document.into()]
        };
        // Under SET CONSTRAINTS ALL IMMEDIATE, the note is taken before its place is known.
        WRITTEN.with_borrow_mut(|written| written.newest = states);
        let place = as_role(owner, || db.run(sql, args, |row| row.get::<String>(0))).remove(0);
        WRITTEN.with_borrow_mut(|written| written.places.insert(place, std::mem::take(&mut written.newest)));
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
    let Written { places: mut states, newest, .. } = WRITTEN.take();
    if let Some(place) = place {
        states.entry(place).or_default().extend(newest);
    }
    let places = Vec::from_iter(states.keys().cloned());
    let sql = "WITH taken AS (DELETE FROM eabnof._pending WHERE ctid = ANY ($1::tid[]) RETURNING *, ctid::text AS place)
               TABLE taken ORDER BY noted";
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
                states: states.remove(&row.get::<String>(7)).unwrap_or_default(),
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
