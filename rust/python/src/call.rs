//! Running work without the interpreter's lock, on threads that Ctrl-C can stop.
//!
//! Each call has a pool to itself. So it neither waits for another call, nor fails with one that
//! runs out of memory, nor gets its warnings.

use std::cell::OnceCell;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use dgrw::{Cancellation, Limits, Result};
use dgrw_host::{Job, Workers, describe_panic};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::errors::{InternalError, exception};
use crate::settings::Resources;

/// How many times an interrupted call waits for its work to end and free its memory.
const WAITS_AFTER_INTERRUPT: usize = 10;

const MOST_IDLE_POOLS: usize = 8;

type Warnings = Arc<Mutex<Vec<String>>>;

/// It is only locked under the interpreter's lock, so a fork never finds it locked.
static IDLE: Mutex<Vec<Pool>> = Mutex::new(Vec::new());

thread_local! {
    /// In a worker, those of its pool.
    static WARNINGS: OnceCell<Warnings> = const { OnceCell::new() };
}

struct Pool {
    workers: Workers,
    threads: usize,
    process: u32,
    warnings: Warnings,
}

impl Pool {
    fn take(threads: usize) -> Result<Self> {
        let (mut idle, process) = (lock(&IDLE), std::process::id());
        // A forked process has none of its parent's threads, so it cannot even tell them to end.
        idle.extract_if(.., |pool| pool.process != process).for_each(std::mem::forget);
        if let Some(index) = idle.iter().rposition(|pool| pool.threads == threads) {
            return Ok(idle.remove(index));
        }
        let warnings = Warnings::default();
        let shared = Arc::clone(&warnings);
        let on_start = move || WARNINGS.with(|own| _ = own.set(Arc::clone(&shared)));
        Ok(Self { workers: Workers::start(threads, on_start)?, threads, process, warnings })
    }

    fn put_back(self) {
        let mut idle = lock(&IDLE);
        if idle.len() == MOST_IDLE_POOLS {
            idle.remove(0);
        }
        idle.push(self);
    }
}

/// Runs `work` under the limits of `resources`, and passes its warnings on.
pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    resources: &Resources,
    work: impl FnOnce(Limits) -> Result<T> + Send + 'static,
) -> PyResult<T> {
    let hooks = py.import("dgrw._calls")?;
    let switch = Cancellation::new();
    let limits = resources.limits().map_err(exception)?.cancelled_by(&switch);
    let pool = Pool::take(resources.threads.unwrap_or(0)).map_err(exception)?;
    let mut job = pool.workers.spawn(move || work(limits));
    let outcome = loop {
        if let Some(outcome) = py.detach(|| job.wait()) {
            break outcome;
        }
        if let Err(interrupt) = py.check_signals().and_then(|()| hooks.call_method0("poll")) {
            switch.cancel();
            py.detach(|| wait_briefly(job));
            return Err(interrupt);
        }
    };
    let warnings = std::mem::take(&mut *lock(&pool.warnings));
    // The other workers of a stranded pool may still be busy.
    if pool.workers.is_stranded() {
        switch.cancel()
    } else {
        pool.put_back()
    }
    for warning in warnings {
        hooks.call_method1("warn", (warning,))?;
    }
    outcome.map_err(|panic| InternalError::new_err(describe_panic(&*panic)))?.map_err(exception)
}

/// As [`run`], for work that writes text.
pub(crate) fn text<'py>(
    py: Python<'py>,
    work: impl FnOnce() -> Result<String> + Send + 'static,
) -> PyResult<Bound<'py, PyBytes>> {
    bytes(py, run(py, &Resources::default(), |_| work())?.as_bytes())
}

/// Unlike `PyBytes::new`, it raises `MemoryError` and does not panic.
pub(crate) fn bytes<'py>(py: Python<'py>, data: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
    PyBytes::new_with(py, data.len(), |copy| {
        copy.copy_from_slice(data);
        Ok(())
    })
}

/// Work that cannot be cancelled, such as a linear program, ends by itself later.
fn wait_briefly<T>(mut job: Job<T>) {
    (0..WAITS_AFTER_INTERRUPT).find_map(|_| job.wait());
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// From now on, a warning that a worker logs is kept for its caller.
pub(crate) fn collect_warnings() {
    if log::set_logger(&Collector).is_ok() {
        log::set_max_level(log::LevelFilter::Warn);
    }
}

struct Collector;

impl log::Log for Collector {
    fn enabled(&self, metadata: &log::Metadata<'_>) -> bool {
        metadata.level() <= log::Level::Warn
    }

    fn log(&self, record: &log::Record<'_>) {
        let text = record.args().to_string();
        WARNINGS.with(|own| own.get().map(|warnings| lock(warnings).push(text)));
    }

    fn flush(&self) {}
}
