//! Disjoint sets of states, such as end components.

use dgrw_base::internal::Rows;
use dgrw_base::{Limits, Result};

use crate::arrays::{NONE, filled};
use crate::{Graph, StateId};

/// A partition of the states, of which only the classes with several states are stored.
pub(crate) struct Classes {
    pub(crate) members: Rows<StateId>,
    /// The class of each state, or `NONE`; empty if there are none.
    of_state: Vec<u32>,
}

impl Classes {
    pub(crate) fn new(members: Rows<StateId>, states: usize, limits: &Limits) -> Result<Self> {
        let mut of_state = filled(NONE, if members.is_empty() { 0 } else { states }, limits)?;
        for (index, class) in members.iter().enumerate() {
            class.iter().for_each(|&state| of_state[state as usize] = index as u32);
        }
        Ok(Self { members, of_state })
    }

    /// The class of `state`, which may be the state alone.
    #[inline]
    pub(crate) fn of<'a>(&'a self, state: &'a StateId) -> &'a [StateId] {
        match self.of_state.get(*state as usize) {
            None | Some(&NONE) => std::slice::from_ref(state),
            Some(&class) => self.members.get(class as usize),
        }
    }

    /// Whether `choice` of `state` stays in its class.
    #[inline]
    pub(crate) fn keep(&self, graph: &Graph, state: StateId, choice: usize) -> bool {
        let mut targets = graph.targets(choice).iter();
        match self.of_state.get(state as usize) {
            None | Some(&NONE) => targets.all(|&to| to == state),
            Some(&class) => targets.all(|&to| self.of_state[to as usize] == class),
        }
    }
}
