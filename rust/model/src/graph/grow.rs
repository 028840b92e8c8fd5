//! Building a graph state after state.

use dgrw_base::internal::Rows;
use dgrw_base::{Limits, Result};

use super::{Graph, StateId};

/// Building the graphs of products and of their parts, where a state may be left without a choice.
#[doc(hidden)]
impl Graph {
    pub fn empty(chain: bool) -> Self {
        let choice_starts = (!chain).then(|| vec![0]);
        Self { choice_starts, choices: Rows::default() }
    }

    /// The graph in which each transition is a choice of its own, of the same number.
    pub fn by_transition(&self, limits: &Limits) -> Result<Self> {
        let transitions = self.transition_count();
        limits.check_memory(4 * (self.state_count() + 2 * transitions), "the product")?;
        let starts = self.states().map(|state| self.transitions_of(state).start as u32);
        Ok(Self {
            choice_starts: Some(starts.chain([transitions as u32]).collect()),
            choices: Rows::from_parts(
                (0..=transitions as u32).collect(),
                self.all_targets().into(),
            ),
        })
    }

    /// Removes all states and keeps the memory.
    pub fn clear(&mut self) {
        self.choice_starts.iter_mut().for_each(|starts| starts.truncate(1));
        self.choices.clear();
    }

    /// Makes room for one more state with so many choices and transitions.
    #[inline]
    pub fn reserve(&mut self, choices: usize, transitions: usize, limits: &Limits) -> Result<()> {
        const WHAT: &str = "the product";
        if let Some(starts) = &mut self.choice_starts {
            limits.reserve(starts, 1, WHAT)?;
        }
        self.choices.reserve(choices, transitions, limits, WHAT)
    }

    #[inline]
    pub fn push_target(&mut self, target: StateId) {
        self.choices.push_item(target);
    }

    /// Makes a choice of the targets pushed since the last one.
    #[inline]
    pub fn end_choice(&mut self) {
        self.choices.end_row();
    }

    /// Forgets the targets pushed since the last choice.
    #[inline]
    pub fn discard_choice(&mut self) {
        self.choices.discard_open_row();
    }

    /// Makes a state of the choices ended since the last one.
    #[inline]
    pub fn end_state(&mut self) {
        if let Some(starts) = &mut self.choice_starts {
            starts.push(self.choices.len() as u32);
        }
    }

    /// Makes a state of the targets pushed since the last one, cut into choices as `state` of
    /// `pattern` is.
    #[inline]
    pub fn end_state_like(&mut self, pattern: &Self, state: StateId) {
        self.choices.end_rows_like(&pattern.choices, pattern.choices(state));
        self.end_state();
    }
}
