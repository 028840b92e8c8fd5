//! Expected rewards: until a goal, and in total.
//!
//! Infinity is settled on the graph. A maximum is infinite where an end component can be reached that
//! misses the goal, or for a total one that has a reward. A minimum is infinite unless the goal can be
//! reached almost surely, and for a total the goal is the end components without reward. Only those
//! are collapsed, since moving around in any other is not free.

use dgrw_automata::internal::Stepper;
use dgrw_base::{Result, with_deep_stack};

use super::outcome::Stopwatch;
use super::problem::{Problem, Quantity, Rewards};
use super::schedule::Schedule;
use crate::arrays::{NONE, WHAT, empty_set, filled};
use crate::graph::{Classes, Components, complete_routes, maximal_end_components};
use crate::product::Product;
use crate::solve::Effort;
use crate::strategy::ProductStrategy;
use crate::{
    Demand, Estimate, Model, Optimum, Options, Outcome, StateId, StateSet, Strategy, Times,
};
use dgrw_base::internal::Rows;

/// The greatest or least expected sum of the `rewards` of the choices, from each of the states `from`,
/// until `automaton` has read enough to accept. A run on which it never has counts as infinite.
///
/// # Errors
///
/// As [`check`](crate::check), and if there is not one valid reward for each choice.
pub fn reward_until(
    model: &Model,
    rewards: Rewards,
    labels: &[StateSet],
    automaton: &mut dyn Stepper,
    optimum: Optimum,
    from: &[StateId],
    options: &Options,
) -> Result<Outcome> {
    options.validate(model, from)?;
    rewards.validate(model.graph().choice_count())?;
    with_deep_stack(|| {
        let clock = Stopwatch::start();
        let product = &Product::new(model, labels, automaton, from, options)?;
        let goal = product.accepted().clone();
        Accumulation { product, rewards, is_total: false, optimum, options }
            .solve(goal, from, clock)
    })
}

/// The greatest or least expected sum of the `rewards` of all choices of a run.
///
/// # Errors
///
/// As [`reward_until`].
pub fn total_reward(
    model: &Model,
    rewards: Rewards,
    optimum: Optimum,
    from: &[StateId],
    options: &Options,
) -> Result<Outcome> {
    options.validate(model, from)?;
    rewards.validate(model.graph().choice_count())?;
    let product = &Product::of_model(model, from, &options.limits)?;
    let goal = empty_set(model.graph().state_count(), &options.limits)?;
    let accumulation = Accumulation { product, rewards, is_total: true, optimum, options };
    accumulation.solve(goal, from, Stopwatch::start())
}

#[derive(Clone, Copy)]
struct Accumulation<'a> {
    product: &'a Product<'a>,
    rewards: Rewards<'a>,
    is_total: bool,
    optimum: Optimum,
    options: &'a Options<'a>,
}

impl Accumulation<'_> {
    fn solve(self, mut goal: StateSet, from: &[StateId], mut clock: Stopwatch) -> Result<Outcome> {
        let Self { product, rewards, optimum, options, .. } = self;
        let (graph, limits, product_time) = (product.graph(), &options.limits, clock.lap());

        // 1. The end components to collapse: for a minimum, those without reward.
        options.report("finding end components", 0, None);
        let components = &Components::of(graph, limits)?;
        let is_free = |state, choice| self.reward(state, choice) == 0.0;
        let is_allowed = (optimum == Optimum::Min).then_some(&is_free as _);
        let (collapsed, work) = maximal_end_components(graph, components, is_allowed, limits)?;
        let collapsed = &Classes::new(collapsed, graph.state_count(), limits)?;

        // 2. Those in which it is best to stay, and with them the infinite values.
        let mut staying = empty_set(graph.state_count(), limits)?;
        for state in graph.states().filter(|&state| !goal[state as usize]) {
            if !staying[state as usize] && self.choice_to_stay(collapsed, state).is_some() {
                staying.extend(collapsed.of(&state).iter().map(|&member| member as usize));
            }
        }
        let infinite = &match optimum {
            Optimum::Max => staying.clone(),
            Optimum::Min => {
                goal.union_with(&staying);
                self.unable_to_reach(&goal, components)?
            }
        };
        let mec_time = clock.lap();

        // 3. The finite values.
        let has_end_components = optimum == Optimum::Min;
        let quantity = Quantity::Reward { rewards, infinite, has_end_components };
        let goal = &goal;
        let solution =
            Problem { product, components, goal, collapsed, quantity, optimum, options }.solve()?;
        let strategy = options.strategy.then(|| {
            let choices = self.completed(solution.choices, collapsed, &staying)?;
            let plan = ProductStrategy::positional(product, choices);
            Strategy::new(product, &plan, optimum, from.iter().zip(&solution.estimates), limits)
        });
        Ok(Outcome {
            strategy: strategy.transpose()?,
            work: work + solution.work,
            estimates: solution.estimates,
            product_states: product.size(),
            times: Times { product: product_time, mec: mec_time, solve: clock.lap() },
        })
    }

    fn reward(self, state: StateId, choice: usize) -> f64 {
        let first = self.product.graph().choices(state).start;
        self.product.of_choices(self.rewards.values, state)[choice - first]
    }

    /// A choice of `state`, which is no goal, that is best taken again and again in its end component.
    #[inline]
    fn choice_to_stay(self, collapsed: &Classes, state: StateId) -> Option<usize> {
        let graph = self.product.graph();
        if collapsed.of(&state).len() == 1 && !graph.can_loop(state) {
            return None;
        }
        let mut staying = graph.choices(state).filter(|&it| collapsed.keep(graph, state, it));
        match (self.optimum, self.is_total) {
            (Optimum::Max, false) => staying.next(),
            (Optimum::Max, true) => staying.find(|&choice| self.reward(state, choice) > 0.0),
            (Optimum::Min, true) => staying.find(|&choice| self.reward(state, choice) == 0.0),
            (Optimum::Min, false) => None,
        }
    }

    /// The states from which no strategy reaches `goal` almost surely, as far as the roots need them.
    fn unable_to_reach(self, goal: &StateSet, components: &Components) -> Result<StateSet> {
        let (limits, states) = (&self.options.limits, goal.len());
        let (graph, mut unable) = (self.product.graph(), empty_set(states, limits)?);
        // A run that takes its choices at random ends in a bottom component, and sees all of it.
        let is_trap = |members: &[StateId]| {
            components.is_bottom(graph, members)
                && !members.iter().any(|&state| goal[state as usize])
        };
        if !components.members.iter().any(is_trap) {
            return Ok(unable);
        }
        let (mut winning, mut others) = (goal.clone(), Rows::default());
        for mec in maximal_end_components(graph, components, None, limits)?.0.iter() {
            match mec.iter().any(|&state| goal[state as usize]) {
                true => winning.extend(mec.iter().map(|&state| state as usize)),
                false => others.push(mec.iter().copied(), limits, WHAT)?,
            }
        }
        let (demand, threshold) = (Demand::Comparison, Some(1.0));
        let problem = Problem {
            product: self.product,
            components,
            goal: &winning,
            collapsed: &Classes::new(others, states, limits)?,
            quantity: Quantity::Probability,
            optimum: Optimum::Max,
            options: &Options { demand, threshold, strategy: false, ..*self.options },
        };
        // A reward is still gathered on the way from a winning state to the goal.
        let schedule = Schedule::new(Problem { goal, ..problem })?;
        let values = problem.pass(&schedule, 1.0, Effort::FULL)?.values;
        unable.extend((0..states).filter(|&state| values[state] != Estimate::ONE));
        Ok(unable)
    }

    /// Adds to the solver's `choices` those inside end components and those for an infinite maximum.
    fn completed(
        self,
        mut choices: Vec<u32>,
        collapsed: &Classes,
        staying: &StateSet,
    ) -> Result<Vec<u32>> {
        let (graph, limits) = (self.product.graph(), &self.options.limits);
        let is_max = self.optimum == Optimum::Max;
        let mut lasting = filled(NONE, choices.len(), limits)?;
        for state in staying.ones() {
            let choice = self.choice_to_stay(collapsed, state as StateId);
            lasting[state] = choice.map_or(NONE, |choice| choice as u32);
        }
        // All that can reach such an end component have an infinite maximum, and no choice yet.
        let keeps = |state: StateId, choice| {
            collapsed.keep(graph, state, choice) && (is_max || self.reward(state, choice) == 0.0)
        };
        let leads_on = |state: StateId, choice| {
            if staying[state as usize] { keeps(state, choice) } else { is_max }
        };
        complete_routes(graph, &mut lasting, leads_on, limits)?;
        choices.iter_mut().zip(lasting).filter(|(_, it)| *it != NONE).for_each(|(a, b)| *a = b);
        // Any other end component is left by one choice of one state, so all head for that state.
        complete_routes(graph, &mut choices, keeps, limits)?;
        Ok(choices)
    }
}
