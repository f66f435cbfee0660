//! Every error of our own, and its SQLSTATE.

use crate::problem::{Kind, Problem};
use eabnof_formats::wkb::Unreadable;
use eabnof_kernel::{RESOLUTION, Tolerance};
use pgrx::pg_sys::panic::ErrorReport;
use pgrx::{PgLogLevel, PgSqlErrorCode, check_for_interrupts, pg_sys};
use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

/// How many problems an error spells out.
const NAMED: usize = 5;

pub type Result<T> = std::result::Result<T, Error>;

pub enum Error {
    Argument {
        message: String,
        hint: String,
    },
    /// A load or an edit met problems and was told to fail. They are all overlaps, or all outside their parents, or none is either.
    Problems {
        topology: String,
        /// The function that could have been told otherwise.
        function: &'static str,
        problems: Vec<Problem>,
    },
    /// The register would break one of its rules. Each case is a sentence.
    AgainstRules {
        cases: Vec<String>,
        hint: &'static str,
    },
    /// The register would name units or documents that are not there. Each case is a sentence.
    BrokenReferences {
        cases: Vec<String>,
        hint: &'static str,
    },
    Kernel(eabnof_kernel::Error),
    /// An argument is past a documented limit.
    PastLimit {
        message: String,
        hint: &'static str,
    },
    /// Rows of the topology's own tables were changed by hand, beyond what `rebuild` can mend.
    Damaged {
        message: String,
        hint: &'static str,
    },
    /// A text, with escapes for its bytes, cannot be read in a database that is not in UTF-8.
    Encoding {
        text: String,
        encoding: String,
    },
    NewerFormat {
        topology: String,
        version: i64,
    },
    /// Its history has not begun.
    NoHistory {
        topology: String,
    },
    /// Something of a user's cannot follow it into the newest format.
    CannotMigrate {
        topology: String,
        detail: String,
        hint: &'static str,
    },
    /// It cannot be done on a cluster of Citus, or not in this way.
    Distributed {
        message: String,
        hint: &'static str,
    },
    /// A rival has committed a change that bears on ours, and that our snapshot hides.
    Outdated,
    /// Objects that are not ours stand in the way of a drop.
    InUse {
        topology: String,
        detail: String,
    },
}

impl From<eabnof_kernel::Error> for Error {
    fn from(error: eabnof_kernel::Error) -> Error {
        Error::Kernel(error)
    }
}

impl From<Unreadable> for Error {
    fn from(cause: Unreadable) -> Error {
        match cause {
            Unreadable::PastLimit => Error::PastLimit {
                message: cause.to_string(),
                hint: "Look for runaway coordinates, or move the geometry nearer to the origin.",
            },
            _ => Error::argument(
                cause.to_string(),
                "Give a PolygonZ, MultiPolygonZ, PolyhedralSurfaceZ or TIN Z, or a collection of them.",
            ),
        }
    }
}

impl Error {
    pub fn argument(message: impl Into<String>, hint: impl Into<String>) -> Error {
        Error::Argument { message: message.into(), hint: hint.into() }
    }

    pub fn not_a_trigger() -> Error {
        Error::argument("this function is for eabnof's triggers alone", "Call eabnof.track.")
    }

    /// Fails if there are `problems`. One error has one SQLSTATE: of the overlaps if there are any, the largest first.
    pub fn unless_empty(topology: &str, function: &'static str, mut problems: Vec<Problem>) -> Result<()> {
        for kind in [Kind::Overlap, Kind::OutsideParent] {
            if problems.iter().any(|problem| problem.kind == kind) {
                problems.retain(|problem| problem.kind == kind);
            }
        }
        let volume = |problem: &Problem| problem.volume().unwrap_or(f64::INFINITY);
        problems.sort_by(|a, b| volume(b).total_cmp(&volume(a)));
        if problems.is_empty() {
            Ok(())
        } else {
            Err(Error::Problems { topology: topology.into(), function, problems })
        }
    }

    /// The code, the message, the detail and the hint.
    pub fn describe(self) -> (PgSqlErrorCode, String, Option<String>, String) {
        use PgSqlErrorCode::*;
        match self {
            Error::Argument { message, hint } => (ERRCODE_INVALID_PARAMETER_VALUE, message, None, hint),
            Error::Problems { topology, function, problems } => {
                let code = match problems[0].kind {
                    Kind::Overlap => ERRCODE_EXCLUSION_VIOLATION,
                    Kind::OutsideParent => ERRCODE_CHECK_VIOLATION,
                    _ if problems.iter().all(|p| p.kind == Kind::PastLimit) => ERRCODE_PROGRAM_LIMIT_EXCEEDED,
                    _ => ERRCODE_INVALID_PARAMETER_VALUE,
                };
                let rows = if problems.len() == 1 { "row" } else { "rows" };
                let (what, call) = match problems[0].kind {
                    Kind::OutsideParent => ("unit or its parent", "load, track or add the level".into()),
                    _ => (rows, format!("call eabnof.{function}")),
                };
                let hint = format!(
                    "Correct the {what}, or {call} with on_problem => 'report' and look at {topology}.problem."
                );
                let detail = problems.iter().take(NAMED).map(Problem::detail).collect::<Vec<_>>().join("\n");
                (code, summary(&problems), Some(detail), hint)
            }
            Error::AgainstRules { cases, hint } => {
                (ERRCODE_CHECK_VIOLATION, cases[0].clone(), others(&cases), hint.into())
            }
            Error::BrokenReferences { cases, hint } => {
                (ERRCODE_FOREIGN_KEY_VIOLATION, cases[0].clone(), others(&cases), hint.into())
            }
            Error::Kernel(error) => {
                use eabnof_kernel::Error::*;
                let hint = match error {
                    TooManyCrossings(_) | CrowdedRim(_) | TooManyNearMisses(_) => {
                        "Look for runaway geometry there, or a tolerance too large for the data."
                    }
                    TooManyPieces { .. } | TooManyRivalries { .. } => {
                        "Look there for footprints that lie on each other many times over, or for runaway heights."
                    }
                    TooManyFaces(..) => "Give the faces in several sources, or give each its unit.",
                    TooManyCorners(..) => "Give mouths with fewer corners.",
                };
                (ERRCODE_PROGRAM_LIMIT_EXCEEDED, error.to_string(), None, hint.into())
            }
            Error::PastLimit { message, hint } => {
                (ERRCODE_PROGRAM_LIMIT_EXCEEDED, message, None, hint.into())
            }
            Error::Damaged { message, hint } => (ERRCODE_DATA_CORRUPTED, message, None, hint.into()),
            Error::Encoding { text, encoding } => {
                let message = format!("text \"{text}\" is not ASCII, and the database is in {encoding}");
                (ERRCODE_CHARACTER_NOT_IN_REPERTOIRE, message, None, "Use a database in UTF8.".into())
            }
            Error::NewerFormat { topology, version } => {
                let message = format!(
                    "topology {topology} has format version {version}, which this eabnof does not know"
                );
                (ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE, message, None, "Install a newer eabnof.".into())
            }
            Error::CannotMigrate { topology, detail, hint } => {
                let message = format!("topology {topology} has an older format, and cannot be migrated");
                (ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE, message, Some(detail.clone()), (*hint).into())
            }
            Error::NoHistory { topology } => {
                let message = format!(
                    "topology {topology} keeps no history yet, as it has an older format or was last written under an older extension"
                );
                (
                    ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
                    message,
                    None,
                    "Call eabnof.upgrade_topology.".into(),
                )
            }
            Error::Distributed { message, hint } => {
                (ERRCODE_FEATURE_NOT_SUPPORTED, message, None, hint.into())
            }
            Error::Outdated => {
                let message = "could not serialize access due to a concurrent change to the topology".into();
                (ERRCODE_T_R_SERIALIZATION_FAILURE, message, None, "Try the transaction again.".into())
            }
            Error::InUse { topology, detail } => {
                let message = format!("cannot drop topology {topology} because other objects depend on it");
                (
                    ERRCODE_DEPENDENT_OBJECTS_STILL_EXIST,
                    message,
                    Some(detail),
                    "Move or drop those objects first.".into(),
                )
            }
        }
    }
}

/// The detail of an error whose message is the first of `cases`.
fn others(cases: &[String]) -> Option<String> {
    let named = Vec::from_iter(cases.iter().skip(1).take(NAMED).map(String::as_str)).join("; ");
    (cases.len() > 1).then(|| format!("There are {} such cases. Also, {named}.", cases.len()))
}

/// The first few, in one line.
pub fn listed(cases: impl ExactSizeIterator<Item = String>) -> String {
    let rest = if cases.len() > NAMED { "; ..." } else { "" };
    Vec::from_iter(cases.take(NAMED)).join("; ") + rest
}

fn summary(problems: &[Problem]) -> String {
    let named = listed(problems.iter().map(Problem::headline));
    let sources = BTreeSet::from_iter(problems.iter().map(|problem| problem.row.source.as_str()));
    let sources = Vec::from_iter(sources).join(" and ");
    // One row of faces can have many problems, and need not be the one to blame.
    let noun = if problems[0].kind.is_of_cells() { "problem" } else { "bad row" };
    match (problems.len(), problems[0].kind) {
        (1, Kind::Overlap | Kind::OutsideParent) => named,
        (count, Kind::OutsideParent) => {
            format!("{count} units would not lie inside one parent: {named}")
        }
        (count, Kind::Overlap) => format!("{count} pairs of units would overlap: {named}"),
        (1, _) => format!("1 {noun} in {sources}: {named}"),
        (count, _) => format!("{count} {noun}s in {sources}: {named}"),
    }
}

/// Runs the body of an SQL function, and raises its error in PostgreSQL.
pub fn or_raise<T>(body: impl FnOnce() -> Result<T>) -> T {
    with_cancel_first(body).unwrap_or_else(|error| {
        let (code, message, detail, hint) = error.describe();
        let mut report = ErrorReport::new(code, message, "eabnof").set_hint(hint);
        if let Some(detail) = detail {
            report = report.set_detail(detail);
        }
        report.report(PgLogLevel::ERROR);
        unreachable!("an ERROR does not return")
    })
}

/// PostGIS raises an internal error when a cancel stops GEOS, and leaves the cancel pending. This raises that instead.
fn with_cancel_first<T>(body: impl FnOnce() -> T) -> T {
    catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|error| {
        // SAFETY: a flag that only a signal handler sets meanwhile.
        if unsafe { (&raw const pg_sys::QueryCancelPending).read_volatile() } != 0 {
            check_for_interrupts!();
        }
        resume_unwind(error)
    })
}

/// The value of an argument that may not be NULL.
pub fn required<T>(value: Option<T>, name: &str) -> Result<T> {
    value.ok_or_else(|| Error::argument(format!("{name} is NULL"), format!("Give a value for {name}.")))
}

/// `is_projected` is `None` for local coordinates, and for an SRID that is not known.
pub fn require_projected(what: &str, srid: Option<i32>, is_projected: Option<bool>) -> Result<()> {
    let (Some(srid), Some(false)) = (srid, is_projected) else { return Ok(()) };
    let hint = "Transform them to a projected SRID, such as the UTM zone of your data.";
    Err(Error::argument(format!("the {what} are in degrees (SRID {srid})"), hint))
}

/// The value of the argument `tolerance`.
pub fn checked_tolerance(length: f64) -> Result<Tolerance> {
    Tolerance::new(length).ok_or_else(|| {
        let hint = format!("Give a length from {RESOLUTION}, the step of the grid, to {}.", Tolerance::MAX);
        Error::argument(format!("tolerance {length} is out of range"), hint)
    })
}

/// Whether the argument `on_problem` asks for an error.
pub fn fails_on_problem(on_problem: Option<&str>) -> Result<bool> {
    match required(on_problem, "on_problem")? {
        "error" => Ok(true),
        "report" => Ok(false),
        other => {
            Err(Error::argument(format!("on_problem cannot be \"{other}\""), "Use 'error' or 'report'."))
        }
    }
}
