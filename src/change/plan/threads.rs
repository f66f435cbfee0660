//! Runs the kernel on threads that never call PostgreSQL, while the backend reads and writes.

use super::settings;
use crate::db::with_scratch_memory;
use crate::error::Result;
use crate::store::Topology;
use eabnof_kernel::{Job, Watcher};
use std::collections::VecDeque;
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread::{self, Scope, ScopedJoinHandle};
use std::time::Duration;

/// How long the backend waits for a thread before it looks for a cancel again.
const PATIENCE: Duration = Duration::from_millis(20);

/// As much as a backend usually has.
const STACK_BYTES: usize = 8 << 20;

/// What a thread can be given.
pub trait Task: Send + Sync {
    /// Its size, which tells how much memory it needs.
    fn vertices(&self) -> usize;
}

/// Follows a thread for the backend.
struct Messenger<'a> {
    stages: Sender<&'static str>,
    is_abandoned: &'a AtomicBool,
}

struct Thread<'scope, R> {
    handle: ScopedJoinHandle<'scope, thread::Result<R>>,
    /// Hangs up when the work is done.
    stages: Receiver<&'static str>,
}

/// Stops the threads when the backend leaves, be it by an error or a cancel.
struct Abandon<'a>(&'a AtomicBool);

/// Does `work` on each task, and has the backend `take` the results in the order of the tasks.
/// So nothing depends on how many threads there are. `work` must not call PostgreSQL.
/// What `tasks` and `take` allocate there is freed after each task.
pub fn in_order<T: Task, R: Send>(
    topology: &Topology,
    mut tasks: impl Iterator<Item = Result<T>>,
    work: impl Fn(&T, Job) -> Result<R> + Sync,
    mut take: impl FnMut(&T, R),
) -> Result<()> {
    let mut tasks = std::iter::from_fn(|| with_scratch_memory(|| tasks.next())).peekable();
    let (work, is_abandoned, tolerance) = (&work, &AtomicBool::new(false), topology.tolerance);
    thread::scope(|scope| {
        let _abandon = Abandon(is_abandoned);
        let mut started = VecDeque::new();
        let mut done: Option<(Arc<T>, R)> = None;
        loop {
            let held = |started: &VecDeque<(Arc<T>, _)>| -> usize {
                started
                    .iter()
                    .map(|it| &it.0)
                    .chain(done.iter().map(|it| &it.0))
                    .map(|it| it.vertices())
                    .sum()
            };
            while let Some(task) = tasks.next_if(|next| {
                let room = settings::vertices_at_once().saturating_sub(held(&started));
                let fits = started.len() < settings::threads()
                    && next.as_ref().is_ok_and(|it| it.vertices() <= room);
                fits || started.is_empty() && done.is_none()
            }) {
                let task = Arc::new(task?);
                let is_alone = started.is_empty() && done.is_none() && tasks.peek().is_none();
                let given = Arc::clone(&task);
                let thread = (!is_alone && settings::threads() > 0).then(|| {
                    Thread::start(scope, is_abandoned, move |watcher| {
                        work(&given, Job { tolerance, watcher })
                    })
                });
                started.push_back((task, thread.flatten()));
            }
            if let Some((task, result)) = done.take() {
                with_scratch_memory(|| take(&task, result));
            } else if let Some((task, thread)) = started.pop_front() {
                let result = match thread {
                    Some(thread) => thread.finish(&topology.progress),
                    None => work(&task, topology.job()),
                };
                done = Some((task, result?));
            } else {
                return Ok(());
            }
        }
    })
}

impl<'scope, R: Send + 'scope> Thread<'scope, R> {
    /// `None` if the system has no thread to spare.
    fn start(
        scope: &'scope Scope<'scope, '_>,
        is_abandoned: &'scope AtomicBool,
        work: impl FnOnce(&dyn Watcher) -> R + Send + 'scope,
    ) -> Option<Self> {
        let (sender, stages) = channel();
        let builder = thread::Builder::new().name("eabnof".into()).stack_size(STACK_BYTES);
        // The scope would raise a panic that nobody has joined, in place of the backend's own error.
        let run =
            move || catch_unwind(AssertUnwindSafe(|| work(&Messenger { stages: sender, is_abandoned })));
        let handle = without_signals(|| builder.spawn_scoped(scope, run)).ok()?;
        Some(Thread { handle, stages })
    }

    fn finish(self, backend: &dyn Watcher) -> R {
        loop {
            backend.check_cancel();
            match self.stages.recv_timeout(PATIENCE) {
                Ok(stage) => backend.stage(stage),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        self.handle.join().flatten().unwrap_or_else(|panic| resume_unwind(panic))
    }
}

impl Watcher for Messenger<'_> {
    fn stage(&self, name: &'static str) {
        _ = self.stages.send(name);
    }

    fn check_cancel(&self) {
        if self.is_abandoned.load(Ordering::Relaxed) {
            resume_unwind(Box::new("abandoned"));
        }
    }
}

impl Drop for Abandon<'_> {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// A thread inherits its mask. PostgreSQL's handlers must run on the backend's thread alone.
fn without_signals<T>(start: impl FnOnce() -> T) -> T {
    let (mut all, mut before) = (MaybeUninit::uninit(), MaybeUninit::uninit());
    // SAFETY: each set is filled before it is read. A signal that comes meanwhile waits.
    unsafe {
        libc::sigfillset(all.as_mut_ptr());
        libc::pthread_sigmask(libc::SIG_SETMASK, all.as_ptr(), before.as_mut_ptr());
        let result = start();
        libc::pthread_sigmask(libc::SIG_SETMASK, before.as_ptr(), std::ptr::null_mut());
        result
    }
}
