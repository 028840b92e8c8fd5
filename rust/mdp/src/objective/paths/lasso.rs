//! Paths that end in a cycle.

use crate::StateId;

/// A path that goes through `prefix` once, and then through `cycle` for ever. A step is a state, and
/// which of its choices is taken, counted from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lasso {
    /// The steps before the cycle.
    pub prefix: Vec<(StateId, usize)>,
    /// Its last step leads back to its first. It is empty if the model was built on the fly and the path
    /// leaves what was built; the prefix then settles the verdict, and its last choice means nothing.
    pub cycle: Vec<(StateId, usize)>,
}

impl Lasso {
    /// The same path, with the shortest cycle and prefix.
    pub(super) fn shortened(mut self) -> Self {
        let cycle = &self.cycle;
        let repeats = |&period: &usize| {
            cycle.len().is_multiple_of(period) && cycle[period..] == cycle[..cycle.len() - period]
        };
        self.cycle.truncate((1..cycle.len()).find(repeats).unwrap_or(cycle.len()));
        let backwards = self.prefix.iter().rev().zip(self.cycle.iter().rev().cycle());
        let shared = backwards.take_while(|(a, b)| a == b).count();
        self.prefix.truncate(self.prefix.len() - shared);
        let turn = shared % self.cycle.len();
        self.cycle.rotate_right(turn);
        self
    }
}
