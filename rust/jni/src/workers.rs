//! The one pool of workers that all calls share.

use std::sync::{Arc, Mutex, PoisonError};

use dgrw_host::Workers;

use crate::failure::{Failure, Result};

static POOL: Mutex<Option<Arc<Workers>>> = Mutex::new(None);

/// Runs `work` on a worker and waits for it. Parallel parts of it use the same pool.
pub(crate) fn run<T: Send + 'static>(
    work: impl FnOnce() -> dgrw_base::Result<T> + Send + 'static,
) -> Result<T> {
    let mut job = pool()?.spawn(work);
    loop {
        if let Some(outcome) = job.wait() {
            return Ok(outcome.map_err(Failure::from_panic)??);
        }
    }
}

/// A pool none of whose workers is stranded.
fn pool() -> Result<Arc<Workers>> {
    let mut slot = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(pool) = slot.as_ref().filter(|pool| !pool.is_stranded()) {
        return Ok(pool.clone());
    }
    Ok(slot.insert(Arc::new(Workers::start(0, || ())?)).clone())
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
