//! The marks of states, stored once for all that have the same.

use dgrw_base::{Limits, Result};
use fixedbitset::FixedBitSet;

use super::Letters;
use crate::arrays::collect;
use crate::{StateId, StateSet};

/// The marks of each state. States with the same marks share a colour.
pub(crate) struct Colouring {
    /// The colour of each state; empty if all have the first.
    pub(crate) of_state: Vec<u32>,
    /// The marks of each colour.
    pub(crate) marks: Vec<FixedBitSet>,
}

impl Colouring {
    /// The colouring in which mark `m` is on the states `sets[m]`.
    pub(crate) fn from_sets(states: usize, sets: &[StateSet], limits: &Limits) -> Result<Self> {
        let Letters { of_state, examples } = Letters::new(states, sets, limits)?;
        let marks_of = |&state: &StateId| {
            (0..sets.len()).filter(|&mark| sets[mark].contains(state as usize)).collect()
        };
        Ok(Self { of_state, marks: collect(examples.iter().map(marks_of), limits)? })
    }

    /// No state has a mark.
    pub(crate) fn blank() -> Self {
        Self { of_state: Vec::new(), marks: vec![FixedBitSet::new()] }
    }

    #[inline]
    pub(crate) fn of(&self, state: StateId) -> usize {
        self.of_state.get(state as usize).map_or(0, |&colour| colour as usize)
    }

    #[inline]
    pub(crate) fn marks_of(&self, state: StateId) -> &FixedBitSet {
        &self.marks[self.of(state)]
    }
}
