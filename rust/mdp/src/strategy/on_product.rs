//! A strategy on the product.

use dgrw_base::{Limits, Result};

use super::Strategy;
use super::unfold::Plan;
use crate::arrays::NONE;
use crate::graph::Filter;
use crate::product::Product;
use crate::{Estimate, Optimum, StateId};

/// The choices that lead to an end component, and the tour that is made inside it.
///
/// A tour heads for one Inf mark after the other, for ever; its stage is the strategy's only memory
/// beside the automaton's state. A fair strategy instead draws among all choices that stay on the
/// tour, and among all choices wherever any will do.
pub(crate) struct ProductStrategy<'a> {
    pub(super) product: &'a Product<'a>,
    /// The choices that a tour may take.
    pub(super) is_allowed: Option<Filter<'a>>,
    pub(super) is_fair: bool,
    /// Outside the tours the choice of each state, or `NONE` if any will do. Inside, its position.
    pub(super) choices: Vec<u32>,
    pub(super) tour_of_state: Vec<u32>,
    /// A tour without stages has no memory: it is fair, or has one state.
    pub(super) tours: Vec<Vec<Stage>>,
}

pub(super) struct Stage {
    /// The mark to head for; `None` if it is enough to stay.
    pub(super) mark: Option<usize>,
    /// The choice at each position of the end component.
    pub(super) choices: Vec<u32>,
}

impl Strategy {
    /// Follows `plan` from its product's roots. `starts` has the model state and the value of each.
    pub(crate) fn new<'a>(
        plan: &ProductStrategy,
        optimum: Optimum,
        starts: impl Iterator<Item = (&'a StateId, &'a Estimate)>,
        limits: &Limits,
    ) -> Result<Self> {
        let roots = plan.product.roots();
        let starts = starts.zip(roots).map(|((&state, &it), &root)| (state, (root, 0), it));
        Self::unfold(plan.product.model(), (plan, plan.is_fair), optimum, starts, limits)
    }
}

impl<'a> ProductStrategy<'a> {
    /// The strategy that takes these `choices`, and needs no memory.
    pub(crate) fn positional(product: &'a Product, choices: Vec<u32>) -> Self {
        let (tour_of_state, tours) = (Vec::new(), Vec::new());
        Self { product, is_allowed: None, is_fair: false, choices, tour_of_state, tours }
    }

    /// The stage on arriving in `state` from `stage`.
    fn advance(&self, state: StateId, stage: u32) -> u32 {
        let Some(stages @ [_, ..]) = self.stages(state) else { return 0 };
        let has_arrived = self.is_goal(state, stages[stage as usize].mark);
        (stage + u32::from(has_arrived)) % stages.len() as u32
    }

    fn stages(&self, state: StateId) -> Option<&[Stage]> {
        // Outside the tours the number is `NONE`, which is past the end.
        self.tours.get(*self.tour_of_state.get(state as usize)? as usize).map(Vec::as_slice)
    }

    pub(super) fn is_goal(&self, state: StateId, mark: Option<usize>) -> bool {
        mark.is_none_or(|mark| self.product.colouring.marks_of(state).contains(mark))
    }

    fn stays_on_tour(&self, state: StateId, choice: usize) -> bool {
        let tour = |state: &StateId| self.tour_of_state[*state as usize];
        self.product.graph().targets(choice).iter().all(|to| tour(to) == tour(&state))
            && self.is_allowed.is_none_or(|allows| allows(state, choice))
    }
}

impl Plan for ProductStrategy<'_> {
    /// The product's state, and the stage of the tour.
    type Memory = (StateId, u32);

    fn decide(
        &self,
        state: StateId,
        (current, stage): Self::Memory,
        choices: &mut Vec<usize>,
    ) -> (u32, u32) {
        let own = self.product.graph().choices(current);
        let most = if self.is_fair { usize::MAX } else { 1 };
        // In a sink of the automaton the model goes on, and any choice will do.
        let entry = self.product.origin(current).map_or(NONE, |_| self.choices[current as usize]);
        match self.stages(current) {
            _ if entry == NONE => {
                choices.extend((0..self.product.model().graph().choices(state).len()).take(most));
            }
            None => choices.push(entry as usize - own.start),
            Some([]) => {
                let staying = own.clone().filter(|&choice| self.stays_on_tour(current, choice));
                choices.extend(staying.map(|choice| choice - own.start).take(most));
            }
            Some(stages) => {
                choices.push(stages[stage as usize].choices[entry as usize] as usize - own.start);
            }
        }
        (self.product.automaton_state(current) as u32, stage)
    }

    fn follow(
        &self,
        (current, stage): Self::Memory,
        choice: usize,
        (outcome, _): (usize, StateId),
    ) -> Self::Memory {
        let graph = self.product.graph();
        // A sink has one follower, itself, whatever the model does.
        let next = match self.product.origin(current) {
            Some(_) => graph.targets(graph.choices(current).start + choice)[outcome],
            None => current,
        };
        (next, self.advance(next, stage))
    }
}
