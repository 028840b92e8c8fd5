//! Building the reachable part of a product.

use dgrw_automata::StateId as AutomatonState;
use dgrw_base::{Limits, Result};
use rustc_hash::FxHashMap;

use super::Unfolding;
use super::steps::{Steps, Transition};
use crate::arrays::{NONE, WHAT, filled, push};
use crate::{Graph, Options, StateId};

/// Automaton states that get an array over the model's states at once. Most automata have no more.
const FREE_ARRAYS: usize = 8;
/// Any other gets one when it has met one in so many of the model's states.
const DENSITY: usize = 16;

/// For one automaton state, the product state that each model state takes it to.
enum Index {
    Array(Vec<StateId>),
    /// Slower, but keeps a large automaton's memory in step with the product.
    Map(FxHashMap<StateId, StateId>),
}

/// A breadth-first search, in time linear in the product.
pub(super) struct Explorer<'a, 'b> {
    model: &'a Graph,
    letters: &'a [u32],
    steps: &'a mut Steps<'b>,
    limits: &'a Limits,
    indices: Vec<Index>,
    arrays: usize,
    sinks: FxHashMap<AutomatonState, StateId>,
    origins: Vec<StateId>,
    automaton_states: Vec<AutomatonState>,
    colours: Vec<u32>,
}

impl<'a, 'b> Explorer<'a, 'b> {
    pub(super) fn new(
        model: &'a Graph,
        letters: &'a [u32],
        steps: &'a mut Steps<'b>,
        limits: &'a Limits,
    ) -> Self {
        Self {
            model,
            letters,
            steps,
            limits,
            indices: Vec::new(),
            arrays: 0,
            sinks: FxHashMap::default(),
            origins: Vec::new(),
            automaton_states: Vec::new(),
            colours: Vec::new(),
        }
    }

    /// The product state after the automaton, in `automaton_state`, has read the letter of `state`.
    #[inline]
    pub(super) fn enter(
        &mut self,
        automaton_state: AutomatonState,
        state: StateId,
    ) -> Result<StateId> {
        match self.look_up(automaton_state, state) {
            NONE => self.discover(automaton_state, state),
            known => Ok(known),
        }
    }

    /// Explores all that the states entered so far reach. Also returns each state's colour.
    pub(super) fn finish(mut self, options: &Options) -> Result<(Unfolding, Vec<u32>)> {
        let (model, mut graph) = (self.model, Graph::empty(self.model.is_chain()));
        let mut next = 0;
        while let Some(&origin) = self.origins.get(next) {
            if origin == NONE {
                graph.reserve(1, 1, self.limits)?;
                graph.push_target(next as StateId);
                graph.end_choice();
                graph.end_state();
            } else {
                let (automaton_state, successors) =
                    (self.automaton_states[next], model.successors(origin));
                graph.reserve(model.choices(origin).len(), successors.len(), self.limits)?;
                for &successor in successors {
                    graph.push_target(self.enter(automaton_state, successor)?);
                }
                graph.end_state_like(model, origin);
            }
            if next % (1 << 18) == 0 {
                options.report("building the product", next, None);
            }
            next += 1;
        }
        Ok((
            Unfolding { graph, origins: self.origins, automaton_states: self.automaton_states },
            self.colours,
        ))
    }

    #[inline]
    fn look_up(&self, automaton_state: AutomatonState, state: StateId) -> StateId {
        match self.indices.get(automaton_state.index()) {
            Some(Index::Array(array)) => array[state as usize],
            Some(Index::Map(map)) => map.get(&state).copied().unwrap_or(NONE),
            None => NONE,
        }
    }

    fn discover(&mut self, automaton_state: AutomatonState, state: StateId) -> Result<StateId> {
        let step = self.steps.step(automaton_state, self.letters[state as usize])?;
        let found = if self.steps.verdict(step.target).is_some() {
            self.sink(step)?
        } else if step.source == automaton_state {
            self.add(state, step)?
        } else {
            // Another automaton state takes this very transition, so the two share a product state.
            self.enter(step.source, state)?
        };
        self.remember(automaton_state, state, found)?;
        Ok(found)
    }

    fn sink(&mut self, step: Transition) -> Result<StateId> {
        if let Some(&known) = self.sinks.get(&step.target) {
            return Ok(known);
        }
        let sink = self.add(NONE, step)?;
        self.sinks.insert(step.target, sink);
        Ok(sink)
    }

    #[inline]
    fn add(&mut self, origin: StateId, step: Transition) -> Result<StateId> {
        self.limits.check_model_states(self.origins.len() + 1, "the product")?;
        push(&mut self.origins, origin, self.limits)?;
        push(&mut self.automaton_states, step.target, self.limits)?;
        push(&mut self.colours, step.colour, self.limits)?;
        Ok(self.origins.len() as StateId - 1)
    }

    #[inline]
    fn remember(
        &mut self,
        automaton_state: AutomatonState,
        state: StateId,
        found: StateId,
    ) -> Result<()> {
        while self.indices.len() <= automaton_state.index() {
            push(&mut self.indices, Index::Map(FxHashMap::default()), self.limits)?;
        }
        let (index, states) =
            (&mut self.indices[automaton_state.index()], self.model.state_count());
        match index {
            Index::Array(array) => array[state as usize] = found,
            Index::Map(map) if self.arrays >= FREE_ARRAYS && (map.len() + 1) * DENSITY < states => {
                self.limits.check_room_in(map, WHAT)?;
                map.insert(state, found);
            }
            Index::Map(map) => {
                let mut array = filled(NONE, states, self.limits)?;
                map.drain()
                    .chain([(state, found)])
                    .for_each(|(state, found)| array[state as usize] = found);
                *index = Index::Array(array);
                self.arrays += 1;
            }
        }
        Ok(())
    }
}
