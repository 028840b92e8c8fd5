//! The threads that do the work, so that neither a JVM thread's small stack nor a refused
//! allocation can bring the JVM down.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::thread;
use std::time::Duration;

use dgrw_base::{Error, MeteredAllocator};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::failure::{Failure, Result};

const STACK_BYTES: usize = 32 << 20;

/// How often a waiting caller looks whether its worker is stranded.
const WATCH_INTERVAL: Duration = Duration::from_millis(50);

#[global_allocator]
static ALLOCATOR: MeteredAllocator = MeteredAllocator::new(strand);

/// The number of workers that [`strand`] has stopped.
static STRANDED: AtomicUsize = AtomicUsize::new(0);

/// The pool, and the value of [`STRANDED`] when it was started.
static POOL: Mutex<Option<(usize, Arc<ThreadPool>)>> = Mutex::new(None);

thread_local! {
    static IS_WORKER: Cell<bool> = const { Cell::new(false) };
}

/// Runs `work` on a worker and waits for it. Parallel parts of it use the same pool.
pub(crate) fn run<T: Send + 'static>(
    work: impl FnOnce() -> dgrw_base::Result<T> + Send + 'static,
) -> Result<T> {
    let stranded = STRANDED.load(SeqCst);
    let (sender, receiver) = mpsc::sync_channel(1);
    pool(stranded)?.spawn(move || {
        // The caller is gone if another worker was stranded meanwhile.
        let _ = sender.send(catch_unwind(AssertUnwindSafe(work)));
    });
    loop {
        if let Ok(outcome) = receiver.recv_timeout(WATCH_INTERVAL) {
            return Ok(outcome.map_err(Failure::from_panic)??);
        }
        if STRANDED.load(SeqCst) != stranded {
            return Err(Error::limit("out of memory: the system refused to give more").into());
        }
    }
}

/// A pool none of whose workers is stranded.
fn pool(stranded: usize) -> Result<Arc<ThreadPool>> {
    let mut slot = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, pool)) = slot.as_ref().filter(|(started, _)| *started >= stranded) {
        return Ok(pool.clone());
    }
    let pool = ThreadPoolBuilder::new()
        .stack_size(STACK_BYTES)
        .thread_name(|index| format!("dgrw-{index}"))
        .start_handler(|_| IS_WORKER.set(true))
        .build()
        .map_err(|error| Error::limit(format!("out of memory or threads: {error}")))?;
    Ok(slot.insert((stranded, Arc::new(pool))).1.clone())
}

/// Where an allocation fails that cannot return an error, Rust aborts the process, and an allocator
/// must not unwind. So the worker stops here for good. What it held is lost, but the JVM lives.
fn strand(_bytes: usize) {
    if IS_WORKER.get() {
        STRANDED.fetch_add(1, SeqCst);
        loop {
            thread::sleep(Duration::from_secs(3600));
        }
    }
}

#[cfg(test)]
mod tests {
    use std::hint::black_box;

    use super::*;

    /// One test, since a stranded worker fails whichever calls are under way.
    #[test]
    fn a_panic_and_a_refused_allocation_are_failures_and_the_next_call_works() {
        let failure = run::<()>(|| panic!("index {} is wrong", black_box(7))).unwrap_err();
        assert_eq!(failure.kind, "INTERNAL");
        assert!(failure.message.ends_with("index 7 is wrong"));

        let failure = run(|| Ok(black_box(vec![1u8; isize::MAX as usize]).len())).unwrap_err();
        assert_eq!(failure.kind, "LIMIT");

        assert_eq!(run(|| Ok(6 * 7)).unwrap(), 42);
    }
}
