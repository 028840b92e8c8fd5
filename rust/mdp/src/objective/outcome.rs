//! What a check returns.

use std::time::{Duration, Instant};

use crate::{Estimate, Lasso, Strategy};

/// The result of a check.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The probability from each of the states that were asked for, in their order.
    pub estimates: Vec<Estimate>,
    /// The states of the product. With a one-state automaton they are the model's.
    pub product_states: usize,
    /// How long each phase took.
    pub times: Times,
    /// An optimal strategy, if [`Options::strategy`](crate::Options::strategy) asked for one.
    pub strategy: Option<Strategy>,
    /// A path that shows the verdict of `E` or `A`, if one was asked for and there is one.
    #[doc(hidden)]
    pub lasso: Option<Lasso>,
    /// The operations of the searches for end components and of the numerical methods. Unlike the
    /// times, they are the same on every machine.
    #[doc(hidden)]
    pub work: u64,
}

/// The wall-clock time of each phase of a check.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Times {
    /// Building the product.
    pub product: Duration,
    /// Finding the accepting end components.
    pub mec: Duration,
    /// Computing the probabilities, and the strategy if one is wanted.
    pub solve: Duration,
}

/// Times one phase after the other.
pub(super) struct Stopwatch(Instant);

impl Stopwatch {
    pub(super) fn start() -> Self {
        Self(Instant::now())
    }

    /// The time since the last lap.
    pub(super) fn lap(&mut self) -> Duration {
        std::mem::replace(&mut self.0, Instant::now()).elapsed()
    }
}
