//! Reports on long work, and lets it be cancelled.

use crate::error::{Result, checked_tolerance};
use eabnof_kernel::{Job, Watcher};
use pgrx::{GucContext, GucFlags, GucRegistry, GucSetting, check_for_interrupts, notice};
use std::cell::Cell;
use std::time::{Duration, Instant};

static INTERVAL: GucSetting<i32> = GucSetting::<i32>::new(2000);

/// The clock is read once in this many checks for a cancel.
const CHECKS_PER_LOOK: u32 = 1024;

pub fn define_setting() {
    GucRegistry::define_int_guc(
        c"eabnof.progress_interval",
        c"The time between notices on the progress of long work.",
        c"-1 turns them off.",
        &INTERVAL,
        -1,
        i32::MAX,
        GucContext::Userset,
        GucFlags::UNIT_MS,
    );
}

pub struct Progress {
    topology: String,
    stage: Cell<&'static str>,
    /// Rows done, and their total once that is known.
    count: Cell<(usize, Option<usize>)>,
    checks: Cell<u32>,
    last_notice: Cell<Instant>,
}

impl Progress {
    pub fn new(topology: &str) -> Progress {
        Progress {
            topology: topology.into(),
            stage: Cell::new("starting"),
            count: Cell::new((0, None)),
            checks: Cell::new(0),
            last_notice: Cell::new(Instant::now()),
        }
    }

    pub fn count(&self, done: usize, total: Option<usize>) {
        self.count.set((done, total));
    }

    fn notify_if_due(&self) {
        let Ok(interval) = u64::try_from(INTERVAL.get()) else { return };
        if self.last_notice.get().elapsed() >= Duration::from_millis(interval) {
            let (topology, stage) = (&self.topology, self.stage.get());
            match self.count.get() {
                (done, Some(total)) => notice!("{topology}: {stage}; {done} of {total} rows done"),
                (done, None) => notice!("{topology}: {stage}; {done} rows so far"),
            }
            self.last_notice.set(Instant::now());
        }
    }
}

impl Watcher for Progress {
    fn stage(&self, name: &'static str) {
        self.stage.set(name);
        self.notify_if_due();
    }

    fn check_cancel(&self) {
        // pgrx turns a cancel into a panic, which unwinds the kernel and is raised again outside.
        check_for_interrupts!();
        self.checks.set(self.checks.get().wrapping_add(1));
        if self.checks.get().is_multiple_of(CHECKS_PER_LOOK) {
            self.notify_if_due();
        }
    }
}

#[derive(Default)]
pub struct Cancellable;

impl Watcher for Cancellable {
    fn check_cancel(&self) {
        check_for_interrupts!();
    }
}

/// For work on plain geometry: it can be cancelled, and sends no notices.
pub fn quiet_job(tolerance: f64) -> Result<Job<'static>> {
    Ok(Job { tolerance: checked_tolerance(tolerance)?, watcher: &Cancellable })
}
