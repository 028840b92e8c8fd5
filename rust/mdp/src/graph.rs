//! The shape of a model: states, their choices, and each choice's successors.

use std::ops::Range;

use dgrw_base::{Error, Result};

/// The index of a state.
pub type StateId = u32;

/// A set of states, with one bit for each state of the model.
pub type StateSet = fixedbitset::FixedBitSet;

/// States, choices and successors in compressed rows, without probabilities.
///
/// Choices are numbered state by state, and transitions choice by choice. It takes 4 bytes per
/// state, choice and transition; a Markov chain needs no table of choices.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Graph {
    choice_starts: Option<Vec<u32>>,
    transition_starts: Vec<u32>,
    targets: Vec<StateId>,
}

impl Graph {
    /// Checks the rows and takes them over, without a copy.
    ///
    /// State `s` has the choices `choice_starts[s]..choice_starts[s + 1]`, or only choice `s` if
    /// there is no such table. Choice `c` leads to
    /// `targets[transition_starts[c]..transition_starts[c + 1]]`, in any order, repeats allowed.
    /// Every state needs a choice, and every choice a successor.
    pub fn new(
        choice_starts: Option<Vec<u32>>,
        transition_starts: Vec<u32>,
        targets: Vec<StateId>,
    ) -> Result<Self> {
        if targets.len() >= u32::MAX as usize {
            return Err(Error::limit("the model has more than 2^32 - 2 transitions"));
        }
        check_rows(&transition_starts, targets.len(), "choice", "transitions")?;
        let choices = transition_starts.len() - 1;
        if let Some(starts) = &choice_starts {
            check_rows(starts, choices, "state", "choices")?;
        }
        let choice_starts = choice_starts.filter(|starts| starts.len() - 1 != choices);
        let graph = Self { choice_starts, transition_starts, targets };
        let states = graph.state_count();
        match graph.targets.iter().copied().max() {
            Some(target) if target as usize >= states => Err(Error::input(format!(
                "a transition leads to state {target}, but the model has {states} states"
            ))),
            _ => Ok(graph),
        }
    }

    /// The number of states.
    #[inline]
    pub fn state_count(&self) -> usize {
        self.choice_starts.as_ref().unwrap_or(&self.transition_starts).len() - 1
    }

    /// The number of choices of all states.
    #[inline]
    pub fn choice_count(&self) -> usize {
        self.transition_starts.len() - 1
    }

    /// The number of transitions of all choices.
    #[inline]
    pub fn transition_count(&self) -> usize {
        self.targets.len()
    }

    /// Whether each state has a single choice, which then has the state's number.
    #[inline]
    pub fn is_chain(&self) -> bool {
        self.choice_starts.is_none()
    }

    /// The choices of `state`.
    #[inline]
    pub fn choices(&self, state: StateId) -> Range<usize> {
        let state = state as usize;
        match &self.choice_starts {
            Some(starts) => starts[state] as usize..starts[state + 1] as usize,
            None => state..state + 1,
        }
    }

    /// The successors of `choice`.
    #[inline]
    pub fn targets(&self, choice: usize) -> &[StateId] {
        &self.targets[self.transitions(choice)]
    }

    #[inline]
    pub(crate) fn transitions(&self, choice: usize) -> Range<usize> {
        self.transition_starts[choice] as usize..self.transition_starts[choice + 1] as usize
    }
}

/// Checks that `starts` cuts `0..total` into rows that are not empty.
fn check_rows(starts: &[u32], total: usize, row: &str, items: &str) -> Result<()> {
    if starts.first() != Some(&0) || starts.last().map(|&end| end as usize) != Some(total) {
        return Err(Error::input(format!("the offsets of the {items} must run from 0 to {total}")));
    }
    match starts.windows(2).position(|pair| pair[0] >= pair[1]) {
        Some(index) => Err(Error::input(format!("{row} {index} has no {items}"))),
        None => Ok(()),
    }
}
