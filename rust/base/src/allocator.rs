//! A global allocator that counts, so that the memory limit covers the whole process.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};

/// A thread reports to the shared counter once its balance has moved this far, so that small
/// allocations cost no atomic operation.
const BATCH: isize = 16 << 10;

static LIVE_BYTES: AtomicIsize = AtomicIsize::new(0);

thread_local! {
    static UNREPORTED: Cell<isize> = const { Cell::new(0) };
    static CALLER_HANDLES_FAILURE: Cell<bool> = const { Cell::new(false) };
}

/// The system allocator with a count of the bytes in use.
///
/// In a program that does not install it as `#[global_allocator]`, [`Limits::memory`] bounds each
/// array on its own and not their sum.
///
/// [`Limits::memory`]: crate::Limits::memory
#[derive(Debug)]
pub struct MeteredAllocator {
    on_failure: fn(usize),
}

impl MeteredAllocator {
    /// `on_failure` gets the size of an allocation that failed where no error can be returned.
    /// It must neither allocate nor panic. If it returns, Rust aborts.
    pub const fn new(on_failure: fn(usize)) -> Self {
        Self { on_failure }
    }

    /// The bytes in use, to within 16 KiB for each thread that has run.
    pub fn live_bytes() -> usize {
        LIVE_BYTES.load(Relaxed).max(0) as usize
    }

    fn record(&self, block: *mut u8, size: usize, replaced: usize) -> *mut u8 {
        if !block.is_null() {
            count(size as isize - replaced as isize);
            #[cfg(target_os = "linux")]
            prefer_huge_pages(block, size);
        } else if !CALLER_HANDLES_FAILURE.get() {
            (self.on_failure)(size);
        }
        block
    }
}

/// Asks for huge pages under a large block. Searches and sweeps jump about in such blocks, and with
/// small pages much of their time goes into translating addresses.
#[cfg(target_os = "linux")]
#[inline]
#[allow(unsafe_code)]
fn prefer_huge_pages(block: *mut u8, size: usize) {
    const LARGE: usize = 4 << 20;
    if size >= LARGE {
        // SAFETY: neither call reads or changes memory, and advice that is refused does no harm.
        unsafe {
            // Whole pages keep the block's mapping in one piece, so that it can still grow in place.
            let before = block.addr() % libc::sysconf(libc::_SC_PAGESIZE) as usize;
            libc::madvise(block.wrapping_sub(before).cast(), before + size, libc::MADV_HUGEPAGE);
        }
    }
}

fn count(change: isize) {
    let balance = UNREPORTED.get() + change;
    if balance.abs() < BATCH {
        UNREPORTED.set(balance);
    } else {
        UNREPORTED.set(0);
        LIVE_BYTES.fetch_add(balance, Relaxed);
    }
}

/// Runs an allocation whose failure the caller turns into an error.
pub(crate) fn fallibly<T>(allocate: impl FnOnce() -> T) -> T {
    CALLER_HANDLES_FAILURE.set(true);
    let result = allocate();
    CALLER_HANDLES_FAILURE.set(false);
    result
}

// SAFETY: every method passes its arguments to `System` and returns what `System` returned.
#[allow(unsafe_code)]
unsafe impl GlobalAlloc for MeteredAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        self.record(unsafe { System.alloc(layout) }, layout.size(), 0)
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        self.record(unsafe { System.alloc_zeroed(layout) }, layout.size(), 0)
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        self.record(unsafe { System.realloc(block, layout, size) }, size, layout.size())
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        unsafe { System.dealloc(block, layout) }
    }
}
