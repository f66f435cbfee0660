//! The settings and the role under which a statement runs. An error's abort restores both.

use pgrx::pg_sys::{self, Oid};
use std::ffi::{CStr, CString};
use std::sync::LazyLock;

type Settings = &'static [(&'static CStr, &'static CStr)];

/// A trigger runs with more rights than its caller, who may be able to create functions beside
/// those of PostGIS. So no schema of theirs is on the path, and calls match their argument types exactly.
const PATH: Settings = &[(c"search_path", c"pg_catalog, pg_temp")];

/// Our regular expressions hold backslashes, and a restored topology knows its sources by their names.
const SPELLING: Settings = &[(c"standard_conforming_strings", c"on"), (c"quote_all_identifiers", c"off")];

const ALWAYS: Settings = &[
    // Floats become text without loss.
    (c"extra_float_digits", c"3"),
    // PostGIS declares costs so high that the planner would compile queries that run once.
    (c"jit", c"off"),
];

/// Our plans are kept, and must not depend on how small a table was when they were made.
const BY_INDEX: Settings =
    &[(c"enable_seqscan", c"off"), (c"enable_hashjoin", c"off"), (c"enable_mergejoin", c"off")];

/// Where the server has it. The default takes five times as long over a unit's faces.
const FAST_COMPRESSION: Settings = &[(c"default_toast_compression", c"lz4")];

/// A row has the same number, and a value the same text, for every caller.
const NAMING: Settings = &[
    (c"synchronize_seqscans", c"off"),
    (c"DateStyle", c"ISO"),
    (c"IntervalStyle", c"postgres"),
    (c"bytea_output", c"hex"),
];
const UTC: Settings = &[(c"TimeZone", c"UTC")];

/// Whose relations a statement is about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum QueryMode {
    /// A topology's, or the catalogs. Plans are kept.
    Cached,
    /// The same, for a statement whose plan is not worth keeping.
    Uncached,
    /// The scripts that create and drop a topology, with PostGIS on the path.
    Script,
    /// A user's view, which may count on the caller's path and time zone.
    View,
    /// A user's table, whose policies may count on the caller's path.
    Table,
    /// A tracked table, as its owner. A cast or a policy of theirs so gains nobody else's rights.
    OwnedBy(Oid),
    /// Distributed tables, through Citus even where their shards are on this node.
    Cluster,
}

impl QueryMode {
    pub(super) fn apply<T>(self, postgis: &str, work: impl FnOnce() -> T) -> T {
        match self {
            QueryMode::Cached => with_settings(&[ALWAYS, PATH, SPELLING, BY_INDEX, compression()], work),
            QueryMode::Script => {
                let path =
                    CString::new(format!("pg_catalog, {postgis}, pg_temp")).expect("a name holds no NUL");
                with_settings(&[&[(c"search_path", &path)]], work)
            }
            QueryMode::Uncached | QueryMode::Cluster => {
                with_settings(&[ALWAYS, NAMING, PATH, SPELLING], work)
            }
            QueryMode::View => with_settings(&[ALWAYS, NAMING], work),
            QueryMode::Table => with_settings(&[ALWAYS, NAMING, UTC], work),
            QueryMode::OwnedBy(owner) => as_role(owner, || with_settings(&[ALWAYS, NAMING, UTC, PATH], work)),
        }
    }
}

/// Values become the same text and JSON in `work`, whatever the caller has set.
pub fn with_fixed_text<T>(work: impl FnOnce() -> T) -> T {
    with_settings(&[NAMING, UTC], work)
}

/// As the triggers of a foreign key do: an owner sees all rows, even where row security is forced.
pub fn as_role<T>(role: Oid, work: impl FnOnce() -> T) -> T {
    let (mut caller, mut context) = (Oid::INVALID, 0);
    let flags = (pg_sys::SECURITY_LOCAL_USERID_CHANGE | pg_sys::SECURITY_NOFORCE_RLS) as i32;
    // SAFETY: this is how PostgreSQL enters and leaves a SECURITY DEFINER function.
    unsafe {
        pg_sys::GetUserIdAndSecContext(&mut caller, &mut context);
        pg_sys::SetUserIdAndSecContext(role, context | flags);
        let result = work();
        pg_sys::SetUserIdAndSecContext(caller, context);
        result
    }
}

fn compression() -> Settings {
    static IS_THERE: LazyLock<bool> = LazyLock::new(|| {
        let ((name, value), changes, level) = (FAST_COMPRESSION[0], false, pg_sys::DEBUG5 as i32);
        let (context, source) = (pg_sys::GucContext::PGC_USERSET, pg_sys::GucSource::PGC_S_SESSION);
        let action = pg_sys::GucAction::GUC_ACTION_SET;
        // SAFETY: this only tries the value. A refusal at that level is no error, and gives 0.
        unsafe {
            pg_sys::set_config_option(
                name.as_ptr(),
                value.as_ptr(),
                context,
                source,
                action,
                changes,
                level,
                false,
            ) != 0
        }
    });
    if *IS_THERE { FAST_COMPRESSION } else { &[] }
}

pub fn with_settings<T>(settings: &[&[(&CStr, &CStr)]], work: impl FnOnce() -> T) -> T {
    let (context, source) = (pg_sys::GucContext::PGC_USERSET, pg_sys::GucSource::PGC_S_SESSION);
    let (action, settings) = (pg_sys::GucAction::GUC_ACTION_SAVE, settings.iter().copied().flatten());
    if settings.clone().all(|&(name, value)| is_set(name, value)) {
        return work();
    }
    // SAFETY: this is how PostgreSQL applies a function's SET clause.
    unsafe {
        let level = pg_sys::NewGUCNestLevel();
        for (name, value) in settings {
            pg_sys::set_config_option(name.as_ptr(), value.as_ptr(), context, source, action, true, 0, false);
        }
        let result = work();
        pg_sys::AtEOXact_GUC(true, level);
        result
    }
}

fn is_set(name: &CStr, value: &CStr) -> bool {
    // SAFETY: it gives a string that lasts until the next call, or null.
    unsafe {
        let current = pg_sys::GetConfigOption(name.as_ptr(), true, false);
        !current.is_null() && CStr::from_ptr(current) == value
    }
}

/// As SET LOCAL does.
pub fn set_local(name: &CStr, value: &CStr) {
    let (context, source) = (pg_sys::GucContext::PGC_USERSET, pg_sys::GucSource::PGC_S_SESSION);
    let action = pg_sys::GucAction::GUC_ACTION_LOCAL;
    // SAFETY: both are strings, which PostgreSQL copies.
    unsafe {
        pg_sys::set_config_option(name.as_ptr(), value.as_ptr(), context, source, action, true, 0, false)
    };
}
