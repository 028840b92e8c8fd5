//! The automaton's transitions on the letters that the model has.

use dgrw_automata::internal::{Letter, Stepper};
use dgrw_automata::{Mark, StateId as AutomatonState};
use dgrw_base::internal::Interner;
use dgrw_base::{Limits, Result};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::arrays::WHAT;
use crate::{StateId, StateSet};

/// A transition of the automaton.
#[derive(Clone, Copy)]
pub(super) struct Transition {
    pub(super) target: AutomatonState,
    pub(super) colour: u32,
    /// The first state found to have this very transition on this letter.
    pub(super) source: AutomatonState,
}

/// Steps an automaton on demand, and gives each set of marks a colour.
pub(super) struct Steps<'a> {
    automaton: &'a mut dyn Stepper,
    labels: &'a [StateSet],
    /// For each letter, a model state that has it.
    examples: &'a [StateId],
    limits: &'a Limits,
    steps: FxHashMap<(AutomatonState, u32), Transition>,
    sources: FxHashMap<(u32, AutomatonState, u32), AutomatonState>,
    /// The marks of each colour.
    pub(super) colours: Interner<FixedBitSet>,
    /// The marks of the step at hand, as a list and as a set.
    listed: Vec<Mark>,
    marks: FixedBitSet,
}

impl<'a> Steps<'a> {
    pub(super) fn new(
        automaton: &'a mut dyn Stepper,
        labels: &'a [StateSet],
        examples: &'a [StateId],
        limits: &'a Limits,
    ) -> Self {
        Self {
            marks: FixedBitSet::with_capacity(automaton.mark_count()),
            automaton,
            labels,
            examples,
            limits,
            steps: FxHashMap::default(),
            sources: FxHashMap::default(),
            colours: Interner::default(),
            listed: Vec::new(),
        }
    }

    /// Whether `state` accepts or rejects whatever follows, if it is a sink.
    pub(super) fn verdict(&self, state: AutomatonState) -> Option<bool> {
        self.automaton.verdict(state)
    }

    pub(super) fn step(&mut self, state: AutomatonState, letter: u32) -> Result<Transition> {
        if let Some(&step) = self.steps.get(&(state, letter)) {
            return Ok(step);
        }
        let (target, colour) = self.take(state, letter)?;
        self.limits.check_room_in(&self.sources, WHAT)?;
        self.limits.check_room_in(&self.steps, WHAT)?;
        let source = *self.sources.entry((letter, target, colour)).or_insert(state);
        let step = Transition { target, colour, source };
        self.steps.insert((state, letter), step);
        Ok(step)
    }

    /// The state that follows `state` on `letter`, and the colour of the marks on the way.
    pub(super) fn take(
        &mut self,
        state: AutomatonState,
        letter: u32,
    ) -> Result<(AutomatonState, u32)> {
        let (labels, example) = (self.labels, self.examples[letter as usize] as usize);
        let letter = Letter { number: letter, holds: &|atom| labels[atom].contains(example) };
        let target = self.automaton.step(state, letter, &mut self.listed)?;
        self.marks.clear();
        self.listed.drain(..).for_each(|mark| self.marks.insert(mark as usize));
        match self.colours.find(&self.marks) {
            Some(colour) => Ok((target, colour)),
            None => {
                Ok((target, self.colours.number_within(self.marks.clone(), self.limits, WHAT)?))
            }
        }
    }
}
