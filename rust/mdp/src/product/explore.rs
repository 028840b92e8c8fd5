//! Building the reachable part of a product.

use dgrw_automata::StateId as Location;
use dgrw_base::{Limits, Result};
use rustc_hash::FxHashMap;

use super::Unfolding;
use super::steps::{Step, Steps};
use crate::arrays::{NONE, filled, make_room, push};
use crate::{Graph, Options, StateId};

/// Automaton states that get an array over the model's states before the product has grown.
const FREE_ARRAYS: usize = 8;
/// So many entries of such arrays cost next to nothing.
const FREE_ENTRIES: usize = 1 << 22;

/// For one automaton state, the product state that each model state takes it to.
enum Table {
    Unused,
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
    tables: Vec<Table>,
    arrays: usize,
    sinks: FxHashMap<Location, StateId>,
    origins: Vec<StateId>,
    locations: Vec<Location>,
    colours: Vec<u32>,
}

impl<'a, 'b> Explorer<'a, 'b> {
    pub(super) fn new(
        model: &'a Graph,
        letters: &'a [u32],
        steps: &'a mut Steps<'b>,
        locations: usize,
        limits: &'a Limits,
    ) -> Self {
        let tables = std::iter::repeat_with(|| Table::Unused).take(locations).collect();
        let (arrays, sinks, origins, locations, colours) = Default::default();
        Self { model, letters, steps, limits, tables, arrays, sinks, origins, locations, colours }
    }

    /// The product state after the automaton, in `location`, has read the letter of `state`.
    #[inline]
    pub(super) fn enter(&mut self, location: Location, state: StateId) -> Result<StateId> {
        match self.look_up(location, state) {
            NONE => self.discover(location, state),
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
                let (location, successors) = (self.locations[next], model.successors(origin));
                graph.reserve(model.choices(origin).len(), successors.len(), self.limits)?;
                for &successor in successors {
                    graph.push_target(self.enter(location, successor)?);
                }
                graph.end_state_like(model, origin);
            }
            if next % (1 << 18) == 0 {
                options.report("building the product", next, None);
            }
            next += 1;
        }
        Ok((Unfolding { graph, origins: self.origins, locations: self.locations }, self.colours))
    }

    #[inline]
    fn look_up(&self, location: Location, state: StateId) -> StateId {
        match &self.tables[location.index()] {
            Table::Array(array) => array[state as usize],
            Table::Map(map) => map.get(&state).copied().unwrap_or(NONE),
            Table::Unused => NONE,
        }
    }

    fn discover(&mut self, location: Location, state: StateId) -> Result<StateId> {
        let step = self.steps.step(location, self.letters[state as usize])?;
        let found = if self.steps.is_sink(step.target) {
            self.sink(step)?
        } else if step.source == location {
            self.add(state, step)?
        } else {
            self.enter(step.source, state)?
        };
        self.remember(location, state, found)?;
        Ok(found)
    }

    fn sink(&mut self, step: Step) -> Result<StateId> {
        if let Some(&known) = self.sinks.get(&step.target) {
            return Ok(known);
        }
        let sink = self.add(NONE, step)?;
        self.sinks.insert(step.target, sink);
        Ok(sink)
    }

    #[inline]
    fn add(&mut self, origin: StateId, step: Step) -> Result<StateId> {
        self.limits.check_model_states(self.origins.len() + 1, "the product")?;
        push(&mut self.origins, origin, self.limits)?;
        push(&mut self.locations, step.target, self.limits)?;
        push(&mut self.colours, step.colour, self.limits)?;
        Ok(self.origins.len() as StateId - 1)
    }

    #[inline]
    fn remember(&mut self, location: Location, state: StateId, found: StateId) -> Result<()> {
        match &mut self.tables[location.index()] {
            Table::Array(array) => array[state as usize] = found,
            Table::Map(map) => {
                make_room(map, self.limits)?;
                map.insert(state, found);
            }
            Table::Unused => {
                self.tables[location.index()] = self.new_table()?;
                return self.remember(location, state, found);
            }
        }
        Ok(())
    }

    fn new_table(&mut self) -> Result<Table> {
        let states = self.model.state_count();
        if self.arrays >= FREE_ARRAYS + (FREE_ENTRIES + 4 * self.origins.len()) / states {
            return Ok(Table::Map(FxHashMap::default()));
        }
        self.arrays += 1;
        Ok(Table::Array(filled(NONE, states, self.limits)?))
    }
}
