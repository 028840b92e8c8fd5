//! An optimal strategy on the product.

use dgrw_automata::Acceptance;
use dgrw_base::{Limits, Result};
use fixedbitset::FixedBitSet;

use super::Plan;
use super::attractor::Attractor;
use crate::StateId;
use crate::arrays::{NONE, collect, filled, push};
use crate::graph::{Colouring, EndComponents};
use crate::product::Product;

/// The choices that lead to an accepting end component, and the tour that is made inside it.
///
/// A tour heads for one Inf mark after the other, for ever; its stage is the strategy's only memory
/// beside the automaton's state.
pub(crate) struct ProductStrategy<'a> {
    colouring: &'a Colouring,
    /// Outside the tours the choice of each state, or `NONE` if any will do. Inside, its position.
    choices: Vec<u32>,
    tour_of_state: Vec<u32>,
    tours: Vec<Vec<Stage>>,
}

struct Stage {
    /// The mark to head for; `None` if it is enough to stay.
    mark: Option<usize>,
    /// The choice at each position of the end component.
    choices: Vec<u32>,
}

impl<'a> ProductStrategy<'a> {
    /// Completes the solver's `choices` inside the end components.
    pub(crate) fn new(
        product: &'a Product,
        ends: &EndComponents,
        acceptance: &Acceptance,
        choices: &[u32],
        limits: &Limits,
    ) -> Result<Self> {
        let graph = product.graph();
        let mut attractor = Attractor::new(graph, limits)?;
        let mut plan = Self {
            colouring: &product.colouring,
            choices: collect(choices.iter().copied(), limits)?,
            tour_of_state: filled(NONE, graph.state_count(), limits)?,
            tours: Vec::new(),
        };
        // A collapsed MEC is left by one choice of one state, so all others head for that state.
        for mec in ends.rejecting_mecs.members.iter() {
            attractor.enter(mec)?;
            let route = attractor.towards(|state| choices[state as usize] != NONE)?;
            plan.follow(mec, &route);
        }
        for (mec, witness) in ends.accepting_mecs.iter().zip(ends.witnesses.iter()) {
            for (&state, position) in witness.iter().zip(0..) {
                plan.tour_of_state[state as usize] = plan.tours.len() as u32;
                plan.choices[state as usize] = position;
            }
            if witness.len() < mec.len() {
                attractor.enter(mec)?;
                let route =
                    attractor.towards(|state| plan.tour_of_state[state as usize] != NONE)?;
                plan.follow(mec, &route);
            }
            attractor.enter(witness)?;
            let tour = plan.tour(&attractor, witness, acceptance)?;
            push(&mut plan.tours, tour, limits)?;
        }
        // What is left of the winning states are MECs by themselves.
        for state in ends.winning.ones() {
            if plan.choices[state] == NONE {
                plan.choices[state] =
                    graph.looping_choice(state as StateId).map_or(NONE, |choice| choice as u32);
            }
        }
        Ok(plan)
    }

    /// The strategy that takes these `choices`, and needs no memory.
    pub(crate) fn positional(product: &'a Product, choices: Vec<u32>) -> Self {
        Self {
            colouring: &product.colouring,
            choices,
            tour_of_state: Vec::new(),
            tours: Vec::new(),
        }
    }

    /// The choice in `state` at `stage`, or `None` if any will do.
    fn choice(&self, state: StateId, stage: u32) -> Option<usize> {
        let entry = self.choices[state as usize];
        let choice = match self.stages(state) {
            Some(stages) => stages[stage as usize].choices[entry as usize],
            None => entry,
        };
        (choice != NONE).then_some(choice as usize)
    }

    /// The stage on arriving in `state` from `stage`.
    fn advance(&self, state: StateId, stage: u32) -> u32 {
        let Some(stages) = self.stages(state) else { return 0 };
        let has_arrived = self.is_goal(state, stages[stage as usize].mark);
        (stage + u32::from(has_arrived)) % stages.len() as u32
    }

    fn stages(&self, state: StateId) -> Option<&Vec<Stage>> {
        // Outside the tours the number is `NONE`, which is past the end.
        self.tours.get(*self.tour_of_state.get(state as usize)? as usize)
    }

    fn is_goal(&self, state: StateId, mark: Option<usize>) -> bool {
        mark.is_none_or(|mark| self.colouring.marks_of(state).contains(mark))
    }

    /// Gives those `states` that have no choice yet the one in `route`.
    fn follow(&mut self, states: &[StateId], route: &[u32]) {
        for (&state, &choice) in states.iter().zip(route) {
            if self.choices[state as usize] == NONE {
                self.choices[state as usize] = choice;
            }
        }
    }

    /// A stage for each Inf mark that `witness` has. Such a run sees no Fin mark that the whole
    /// end component does not, so it is accepted too.
    fn tour(
        &self,
        attractor: &Attractor,
        witness: &[StateId],
        acceptance: &Acceptance,
    ) -> Result<Vec<Stage>> {
        let mut present = FixedBitSet::new();
        witness.iter().for_each(|&state| present.union_with(self.colouring.marks_of(state)));
        let mut marks = Vec::new();
        inf_marks(acceptance, &mut |mark| {
            marks.extend(present.contains(mark).then_some(Some(mark)))
        });
        marks.sort_unstable();
        marks.dedup();
        marks.resize(marks.len().max(1), None);
        let stage =
            |mark| Ok(Stage { mark, choices: attractor.towards(|s| self.is_goal(s, mark))? });
        marks.into_iter().map(stage).collect()
    }
}

impl Plan for (&Product<'_>, &ProductStrategy<'_>) {
    /// The product's state, and the stage of the tour.
    type Memory = (StateId, u32);

    fn decide(&self, _: StateId, (current, stage): Self::Memory) -> (usize, (u32, u32)) {
        let (product, strategy) = self;
        // In a sink of the automaton the model goes on, and any choice will do.
        let planned = product.origin(current).and(strategy.choice(current, stage));
        let offset = planned.map_or(0, |choice| choice - product.graph().choices(current).start);
        (offset, (product.automaton_state(current) as u32, stage))
    }

    fn follow(
        &self,
        (current, stage): Self::Memory,
        choice: usize,
        (outcome, _): (usize, StateId),
    ) -> Self::Memory {
        let (product, strategy) = self;
        let followers = product.graph().targets(product.graph().choices(current).start + choice);
        // A sink has one follower, itself, whatever the model does.
        let next = followers[outcome.min(followers.len() - 1)];
        (next, product.origin(next).map_or(0, |_| strategy.advance(next, stage)))
    }
}

fn inf_marks(acceptance: &Acceptance, visit: &mut impl FnMut(usize)) {
    match acceptance {
        Acceptance::Inf(mark) => visit(*mark as usize),
        Acceptance::And(all) | Acceptance::Or(all) => all.iter().for_each(|x| inf_marks(x, visit)),
        _ => {}
    }
}
