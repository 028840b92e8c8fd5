//! Solving one strongly connected component, whose successors are solved.

use dgrw_base::Result;

use super::problem::Problem;
use super::quotient::Quotient;
use super::schedule::{LARGE, Schedule};
use crate::arrays::{NONE, collect, extend, push};
use crate::estimate::{MOST_REWARD, past_most_reward};
use crate::graph::{almost_sure, in_turn};
use crate::solve::{Bounds, Effort, Portfolio};
use crate::{Demand, Estimate, Optimum, StateId};

/// A component, and what is known and wanted.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub(super) members: &'a [StateId],
    pub(super) values: &'a [Estimate],
    pub(super) schedule: &'a Schedule,
    /// What all components together may add to the gap.
    pub(super) share: f64,
    pub(super) effort: Effort,
}

/// What was found out about a component. A state that is not listed has the value of staying.
#[derive(Default)]
pub(super) struct Solved {
    pub(super) values: Vec<(StateId, Estimate)>,
    pub(super) choices: Vec<(StateId, u32)>,
    pub(super) work: u64,
    pub(super) used_allowance: bool,
    pub(super) has_given_up: bool,
}

/// Keeps its memory from one component to the next.
pub(super) struct ComponentSolver<'a> {
    problem: Problem<'a>,
    quotient: Quotient<'a>,
    bounds: Bounds,
    portfolio: Portfolio,
    may_be_infinite: bool,
}

/// What the graph says of a whole component. It is strongly connected, so all its states can reach
/// what one of them can.
enum Verdict {
    /// Nothing is better than staying.
    Stays,
    /// All states have this value.
    Uniform(Estimate),
    /// Only some states can have the value of the goal, and not even those unless this is true.
    Open { may_win: bool },
}

impl<'a> ComponentSolver<'a> {
    pub(super) fn new(problem: Problem<'a>) -> Self {
        let (bounds, portfolio) = (Bounds::new(), Portfolio::default());
        let may_be_infinite = problem.infinite().is_some();
        Self { problem, quotient: Quotient::new(problem), bounds, portfolio, may_be_infinite }
    }

    /// Settles what it can on the graph, and gives the rest to the numerical methods, which call
    /// `tick` now and then.
    pub(super) fn solve(&mut self, task: Task, solved: &mut Solved, tick: &dyn Fn()) -> Result<()> {
        let (problem, limits) = (self.problem, &self.problem.options.limits);
        solved.values.clear();
        solved.choices.clear();
        (solved.work, solved.used_allowance, solved.has_given_up) = (0, false, false);
        let open = in_turn(problem.product.graph(), task.members)
            .filter(|&state| !problem.is_settled(state));
        let verdict = match problem.rewards() {
            None => self.judge_probability(task, open.clone()),
            Some(rewards) => self.judge_reward(task, open.clone(), rewards.values),
        };
        let may_win = match verdict {
            Verdict::Stays => return Ok(()),
            Verdict::Uniform(value) => {
                return open
                    .into_iter()
                    .try_for_each(|s| push(&mut solved.values, (s, value), limits));
            }
            Verdict::Open { may_win } => may_win,
        };
        self.quotient.build(open, task.values)?;
        if may_win && let Some(rest) = self.settle_almost_sure(solved)? {
            self.quotient.build(rest.into_iter(), task.values)?;
        }
        self.solve_quotient(task, solved, tick)
    }

    fn judge_probability(&self, task: Task, open: impl Iterator<Item = StateId>) -> Verdict {
        let Problem { product, components, optimum, options, .. } = self.problem;
        let (won, lost) = (optimum.won(), optimum.lost());
        let (mut can_win, mut can_gain, mut can_miss) = (false, false, false);
        for &target in open.flat_map(|state| product.graph().successors(state)) {
            if !components.together(task.members[0], target) || self.problem.goal[target as usize] {
                let value = task.values[target as usize];
                can_win |= value == won;
                can_gain |= value != lost;
                can_miss |= value != won;
                if can_win && can_miss {
                    break;
                }
            }
        }
        match (can_gain, can_miss) {
            (false, _) => Verdict::Stays,
            // Every way out wins. A strategy still has to find one, which `almost_sure` does.
            (_, false) if !options.strategy => Verdict::Uniform(won),
            _ => Verdict::Open { may_win: can_win },
        }
    }

    fn judge_reward(
        &self,
        task: Task,
        open: impl Iterator<Item = StateId>,
        rewards: &[f64],
    ) -> Verdict {
        let product = self.problem.product;
        let earned = |state| product.of_choices(rewards, state).iter().copied();
        if self.problem.optimum == Optimum::Min {
            return Verdict::Open { may_win: open.flat_map(earned).any(|reward| reward == 0.0) };
        }
        // The component's own states are still at 0, unless they are known to be infinite.
        let mut most = 0.0f64;
        for state in open {
            let targets = product.graph().successors(state).iter();
            for value in targets.map(|&target| task.values[target as usize]) {
                if value == Estimate::INFINITE {
                    return Verdict::Uniform(value);
                }
                most = most.max(value.upper);
            }
            most = earned(state).fold(most, f64::max);
            if most > 0.0 && !self.may_be_infinite {
                break;
            }
        }
        if most == 0.0 { Verdict::Stays } else { Verdict::Open { may_win: false } }
    }

    /// If some nodes almost surely get the value of the goal: records them, and gives the other states.
    fn settle_almost_sure(&self, solved: &mut Solved) -> Result<Option<Vec<StateId>>> {
        let (system, limits) = (&self.quotient.system, &self.problem.options.limits);
        let won = self.problem.at_goal();
        let is_free = |choice| system.offset(choice) == 0.0;
        let wins = almost_sure(&system.graph, |exit| system.exits[exit] == won, is_free, limits)?;
        if wins.iter().all(|&choice| choice == NONE) {
            return Ok(None);
        }
        for (node, &choice) in wins.iter().enumerate().filter(|&(_, &choice)| choice != NONE) {
            self.record(node, won, choice, solved)?;
        }
        let rest = (0..wins.len()).filter(|&node| wins[node] == NONE);
        collect(rest.flat_map(|node| self.quotient.states(node)).copied(), limits).map(Some)
    }

    fn solve_quotient(&mut self, task: Task, solved: &mut Solved, tick: &dyn Fn()) -> Result<()> {
        let (options, system) = (self.problem.options, &self.quotient.system);
        if system.nodes() == 0 {
            return Ok(());
        }
        // The large components on a path share a half. None gets less than a 64th, as a run seldom
        // passes through more components that use theirs up.
        let is_large = task.members.len() >= LARGE;
        let fraction = if is_large { 0.5 / task.schedule.depth as f64 } else { 1.0 / 64.0 };
        self.bounds.reset(system, task.share * fraction.max(1.0 / 64.0), &options.limits)?;
        self.ask(task.schedule)?;
        // The nodes that are left have neither of the extreme values, which their first bounds say.
        if !self.problem.is_qualitative() {
            let system = &self.quotient.system;
            solved.has_given_up =
                !self.portfolio.run(system, &mut self.bounds, options, task.effort, tick)?;
            (solved.used_allowance, solved.work) = (true, self.bounds.work);
        }
        for (node, &value) in self.bounds.of_nodes().iter().enumerate() {
            if value.lower > MOST_REWARD {
                return Err(past_most_reward());
            }
            self.record(node, value, self.bounds.policy[node], solved)?;
        }
        Ok(())
    }

    /// Tells the bounds which nodes have to be precise, and if passing a threshold is enough.
    fn ask(&mut self, schedule: &Schedule) -> Result<()> {
        let (options, mut is_entered) = (self.problem.options, false);
        for node in 0..self.quotient.system.nodes() {
            let states = || self.quotient.states(node).iter().map(|&state| state as usize);
            let is_entry = states().any(|state| schedule.entered[state]);
            if is_entry || states().any(|state| schedule.roots[state]) {
                push(&mut self.bounds.asked, node as u32, &options.limits)?;
            }
            is_entered |= is_entry;
        }
        let only_compares = options.demand == Demand::Comparison && !options.strategy;
        self.bounds.threshold = options.threshold.filter(|_| only_compares && !is_entered);
        Ok(())
    }

    fn record(&self, node: usize, value: Estimate, choice: u32, solved: &mut Solved) -> Result<()> {
        let (states, options) = (self.quotient.states(node), self.problem.options);
        extend(&mut solved.values, states.iter().map(|&state| (state, value)), &options.limits)?;
        if options.strategy {
            push(&mut solved.choices, self.quotient.origin(choice), &options.limits)?;
        }
        Ok(())
    }
}
