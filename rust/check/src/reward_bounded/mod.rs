//! Until with bounds on accumulated rewards, as plain reachability in an unfolded model.
//!
//! A state of the unfolding is a model state with what has been accumulated on the way to it. Only
//! reachable pairs are made, and none past those in which the formula is decided. A sum that is too
//! far from its bound for the rest of the path to matter is not kept apart from others. Time and memory
//! are linear in the transitions of the pairs.

mod counters;
mod pairs;

use dgrw_arithmetic::Number;
use dgrw_base::{Limits, Progress, Result};
use dgrw_mdp::Options;
use dgrw_mdp::internal::remaining_rewards;
use dgrw_model::internal::{ExactRewards, TinyWeight, WeightError};
use dgrw_model::{ExplicitModel, Graph, Model, StateId, StateSet};
use dgrw_program::Exprs;

use self::counters::Counters;
use self::pairs::Pairs;
use crate::rewards::{RewardBound, actions_for};

const WHAT: &str = "the product with the accumulated rewards";
/// Progress is reported each time this many states are done.
const REPORT_EVERY: usize = 1 << 16;

/// The state of the unfolding in which the until has failed. It is never left.
const FAILED: StateId = 0;
/// The one in which it is satisfied.
pub(crate) const SATISFIED: StateId = 1;

/// A model in which reaching [`SATISFIED`] is to satisfy the until.
pub(crate) struct Unfolding {
    pub(crate) model: Model,
    /// The state that each of the states that were asked for starts in.
    pub(crate) roots: Vec<StateId>,
}

/// `goal` holds at some step at which all `bounds` do, and `hold` at all steps before it.
pub(crate) struct RewardBoundedUntil<'a> {
    pub(crate) hold: &'a StateSet,
    pub(crate) goal: &'a StateSet,
    pub(crate) bounds: &'a [RewardBound],
}

impl RewardBoundedUntil<'_> {
    /// The part of the unfolding that the states `from` reach.
    pub(crate) fn unfold(
        &self,
        exprs: &Exprs,
        model: &ExplicitModel,
        from: &[StateId],
        options: &Options,
    ) -> Result<Unfolding> {
        let limits = &options.limits;
        // 1. What each transition earns. For that, a transition must not stand for several actions.
        let actions = actions_for(self.bounds, exprs, model, limits)?;
        let exactly = |it: &RewardBound| it.rewards.exactly(exprs, model, actions.as_ref(), limits);
        let rewards = self.bounds.iter().map(exactly).collect::<Result<Vec<_>>>()?;
        let split = actions.and_then(|actions| actions.split);
        let model = split.as_ref().unwrap_or(model.model());

        // 2. What can still be earned from each state.
        let remaining = self.remaining(model.graph(), &rewards, limits)?;

        // 3. The pairs, breadth first.
        let counters = Counters::new(self.bounds, rewards, limits)?;
        let mut search = Search::new(self, model, counters, remaining, options)?;
        let mut roots = limits.filled(FAILED, from.len(), WHAT)?;
        for (root, &state) in roots.iter_mut().zip(from) {
            *root = search.enter(state, search.counters.initial())?;
        }
        Ok(Unfolding { model: search.finish()?, roots })
    }

    fn remaining(
        &self,
        graph: &Graph,
        rewards: &[ExactRewards],
        limits: &Limits,
    ) -> Result<Remaining> {
        let mut going_on = self.hold.clone();
        if self.bounds.iter().all(RewardBound::is_upper) {
            going_on.difference_with(self.goal);
        }
        let of_transitions = rewards.iter().map(|ExactRewards { amounts, of_transition }| {
            let intervals = amounts.iter().map(Number::to_interval);
            let rounded: Vec<_> = intervals.map(|it| [it.low, it.high]).collect();
            move |transition: usize| rounded[of_transition[transition] as usize]
        });
        remaining_rewards(graph, &going_on, self.goal, of_transitions, limits)
    }
}

/// For each bound and each state, the least and the most that a path to the goal may earn.
type Remaining = Vec<Vec<[f64; 2]>>;

struct Search<'a> {
    until: &'a RewardBoundedUntil<'a>,
    model: &'a Model,
    options: &'a Options<'a>,
    counters: Counters<'a>,
    remaining: Remaining,
    pairs: Pairs,
    graph: Graph,
    probabilities: Vec<f64>,
    tiny: Vec<TinyWeight>,
}

impl<'a> Search<'a> {
    fn new(
        until: &'a RewardBoundedUntil<'a>,
        model: &'a Model,
        counters: Counters<'a>,
        remaining: Remaining,
        options: &'a Options<'a>,
    ) -> Result<Self> {
        let mut graph = Graph::empty(model.graph().is_chain());
        for sink in [FAILED, SATISFIED] {
            graph.reserve(1, 1, &options.limits)?;
            graph.push_target(sink);
            graph.end_choice();
            graph.end_state();
        }
        let (pairs, probabilities) = (Pairs::after(graph.state_count()), vec![1.0; 2]);
        Ok(Self {
            until,
            model,
            options,
            counters,
            remaining,
            pairs,
            graph,
            probabilities,
            tiny: Vec::new(),
        })
    }

    /// The state of the unfolding for arriving in `state`. Without a `counter`, a bound has been passed.
    #[inline]
    fn enter(&mut self, state: StateId, counter: Option<u32>) -> Result<StateId> {
        let Some(mut counter) = counter else { return Ok(FAILED) };
        if self.until.goal.contains(state as usize) && self.counters.is_within_bounds(counter) {
            return Ok(SATISFIED);
        } else if !self.until.hold.contains(state as usize) {
            return Ok(FAILED);
        }
        for (index, remaining) in self.remaining.iter().enumerate() {
            match self.counters.in_view_of(counter, index, remaining[state as usize])? {
                Some(settled) => counter = settled,
                None => return Ok(FAILED),
            }
        }
        self.pairs.number(state, counter, &self.options.limits)
    }

    fn finish(mut self) -> Result<Model> {
        let mut done = 0;
        while let Some((state, counter)) = self.pairs.get(done) {
            self.expand(state, counter)?;
            done += 1;
            if let Some(report) = self.options.progress.filter(|_| done % REPORT_EVERY == 0) {
                report(Progress::new("building the product", done, None));
            }
        }
        self.probabilities.shrink_to_fit();
        let error = WeightError { half_ulps: self.model.half_ulps(), tiny: self.tiny };
        Model::with_error(self.graph, self.probabilities, error)
    }

    #[inline]
    fn expand(&mut self, state: StateId, counter: u32) -> Result<()> {
        let (model, limits) = (self.model, &self.options.limits);
        let (graph, transitions) = (model.graph(), model.graph().transitions_of(state));
        limits.check_cancelled()?;
        self.graph.reserve(graph.choices(state).len(), transitions.len(), limits)?;
        for (transition, &target) in transitions.clone().zip(graph.successors(state)) {
            let next = self.counters.after(counter, transition)?;
            let target = self.enter(target, next)?;
            self.graph.push_target(target);
        }
        self.graph.end_state_like(graph, state);
        if model.least_probability() <= f64::MIN_POSITIVE {
            for (transition, original) in (self.probabilities.len()..).zip(transitions.clone()) {
                let tiny = model.tiny_weight(original);
                self.tiny.extend(tiny.map(|tiny| TinyWeight { transition, ..tiny }));
            }
        }
        limits.reserve(&mut self.probabilities, transitions.len(), WHAT)?;
        self.probabilities.extend_from_slice(model.probabilities_of(state));
        Ok(())
    }
}
