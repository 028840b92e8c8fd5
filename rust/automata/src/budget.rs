//! A bound on optional work.
//!
//! Some reductions can take exponential time. They count steps, not seconds, so that a formula
//! gives the same automaton on every machine; when the steps run out the automaton stays larger.

use dgrw_base::{Error, Result};

use crate::draft::Draft;

const BASE_STEPS: usize = 400_000;
const STEPS_PER_EDGE: usize = 20;

/// Why optional work stopped.
#[derive(Debug)]
pub(crate) enum Halt {
    OutOfSteps,
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub(crate) type Tried<T> = std::result::Result<T, Halt>;

/// `None` if the steps ran out.
pub(crate) fn optional<T>(tried: Tried<T>) -> Result<Option<T>> {
    match tried {
        Ok(value) => Ok(Some(value)),
        Err(Halt::OutOfSteps) => Ok(None),
        Err(Halt::Failed(error)) => Err(error),
    }
}

/// The steps left; one is about one operation on guards.
#[derive(Debug)]
pub(crate) struct Budget(usize);

impl Budget {
    /// Enough for one pass of reduction over `draft`.
    pub(crate) fn of(draft: &Draft) -> Self {
        let edges: usize = draft.states.iter().map(|s| s.edges.len() + s.marks.len()).sum();
        Self(BASE_STEPS + STEPS_PER_EDGE * edges)
    }

    pub(crate) fn spend(&mut self, steps: usize) -> Tried<()> {
        if (1..=steps).contains(&self.0) {
            log::debug!("a reduction ran out of steps; the automaton may be larger than needed");
        }
        self.0 = self.0.saturating_sub(steps);
        if self.0 == 0 { Err(Halt::OutOfSteps) } else { Ok(()) }
    }
}
