//! The threads that work for a host such as a JVM or Python, so that neither its small stacks nor a
//! refused allocation can bring it down. Not a stable interface.
//!
//! Linking this crate installs the global allocator.

use std::cell::OnceCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use dgrw_base::{Error, MeteredAllocator, Result};
use rayon::{ThreadPool, ThreadPoolBuilder};

const STACK_BYTES: usize = 32 << 20;

/// How often a waiting caller looks whether a worker is stranded.
const WATCH_INTERVAL: Duration = Duration::from_millis(50);

#[global_allocator]
static ALLOCATOR: MeteredAllocator = MeteredAllocator::new(strand);

thread_local! {
    /// In a worker, the flag of its pool.
    static STRANDED: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() };
}

/// A pool of threads with deep stacks.
#[derive(Debug)]
pub struct Workers {
    pool: ThreadPool,
    stranded: Arc<AtomicBool>,
}

/// Work that is under way.
#[derive(Debug)]
pub struct Job<T> {
    outcome: mpsc::Receiver<thread::Result<Result<T>>>,
    stranded: Arc<AtomicBool>,
}

impl Workers {
    /// Starts so many `threads`, or one for each core if that is 0. Each calls `on_start` first.
    ///
    /// # Errors
    ///
    /// If the system refuses a thread.
    pub fn start(threads: usize, on_start: impl Fn() + Send + Sync + 'static) -> Result<Self> {
        let stranded = Arc::new(AtomicBool::new(false));
        let flag = Arc::clone(&stranded);
        let pool = ThreadPoolBuilder::new()
            .num_threads(threads)
            .stack_size(STACK_BYTES)
            .thread_name(|index| format!("dgrw-{index}"))
            .start_handler(move |_| {
                STRANDED.with(|own| _ = own.set(Arc::clone(&flag)));
                on_start();
            })
            .build()
            .map_err(|error| Error::limit(format!("out of memory or threads: {error}")))?;
        Ok(Self { pool, stranded })
    }

    /// Whether a worker has stopped for good. All jobs of the pool then fail.
    pub fn is_stranded(&self) -> bool {
        self.stranded.load(SeqCst)
    }

    /// Starts `work` on a worker. Parallel parts of it use the same pool.
    pub fn spawn<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> Job<T> {
        let (sender, outcome) = mpsc::sync_channel(1);
        // The caller may have stopped waiting.
        self.pool.spawn(move || _ = sender.send(catch_unwind(AssertUnwindSafe(work))));
        Job { outcome, stranded: Arc::clone(&self.stranded) }
    }
}

impl<T> Job<T> {
    /// Waits a moment for the result or the panic, and gives `None` if the work goes on.
    pub fn wait(&mut self) -> Option<thread::Result<Result<T>>> {
        self.outcome.recv_timeout(WATCH_INTERVAL).ok().or_else(|| {
            let refused = || Error::limit("out of memory: the system refused to give more");
            self.stranded.load(SeqCst).then(|| Ok(Err(refused())))
        })
    }
}

/// What to tell the user of a panic.
pub fn describe_panic(payload: &(dyn std::any::Any + Send)) -> String {
    let text = payload.downcast_ref::<String>().map(String::as_str);
    let text = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("a panic");
    format!("internal error, please report it: {text}")
}

/// Where an allocation fails that cannot return an error, Rust aborts the process, and an allocator
/// must not unwind. So the worker stops here for good. What it held is lost, but the host lives.
fn strand(_bytes: usize) {
    if let Ok(Some(flag)) = STRANDED.try_with(|own| own.get().cloned()) {
        flag.store(true, SeqCst);
        loop {
            thread::sleep(Duration::from_secs(3600));
        }
    }
}
