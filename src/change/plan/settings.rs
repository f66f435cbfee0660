//! How much memory and how many threads the kernel may use.

use eabnof_kernel::Sizes;
use pgrx::{GucContext, GucFlags, GucRegistry, GucSetting};
use std::sync::LazyLock;

static KILOBYTES: GucSetting<i32> = GucSetting::<i32>::new(256 * 1024);
static THREADS: GucSetting<i32> = GucSetting::<i32>::new(4);

/// What the kernel and the rows take for each vertex of footprints that seldom cross.
const BYTES_PER_VERTEX: usize = 2000;

/// Small areas fit the processor's caches, and let the backend begin to write early.
const USUAL_VERTICES: usize = 6000;

pub fn define_settings() {
    GucRegistry::define_int_guc(
        c"eabnof.load_memory",
        c"The memory for the areas that a load, a rebuild or a check derives at one time.",
        c"The result does not depend on it.",
        &KILOBYTES,
        1024,
        i32::MAX,
        GucContext::Userset,
        GucFlags::UNIT_KB,
    );
    GucRegistry::define_int_guc(
        c"eabnof.max_threads",
        c"The most threads that derive areas for one backend, besides its own.",
        c"No more start than there are cores. With 0, the backend does all the work.",
        &THREADS,
        0,
        256,
        GucContext::Userset,
        GucFlags::default(),
    );
}

pub fn threads() -> usize {
    static CORES: LazyLock<usize> =
        LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
    (THREADS.get() as usize).min(*CORES)
}

/// In all areas that are being derived or written.
pub fn vertices_at_once() -> usize {
    KILOBYTES.get() as usize * 1024 / BYTES_PER_VERTEX
}

/// They do not depend on the threads, and so nor do the ids of the rows. Four areas fit with their rings.
pub fn sizes() -> Sizes {
    let most = vertices_at_once() / 5;
    Sizes { usual: USUAL_VERTICES.min(most), most }
}
