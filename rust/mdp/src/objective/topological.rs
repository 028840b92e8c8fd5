//! One pass over the components of a product, successors first, as in topological value iteration.

use dgrw_base::Result;
use rayon::prelude::*;

use super::component::{ComponentSolver, Solved, Task};
use super::problem::{Problem, Quantity};
use super::schedule::Schedule;
use crate::arrays::{NONE, filled};
use crate::estimate::{MOST_REWARD, mean_error, past_most_reward};
use crate::solve::Effort;
use crate::spare::Spare;
use crate::{Estimate, StateId};

/// A state that is left with a smaller probability than this is solved as a system, since the
/// absolute slack of a plain mean is divided by that probability.
const RARELY: f64 = 1e-18;

pub(super) struct PassResult {
    /// The value of each state that the roots reach before the goal.
    pub(super) values: Vec<Estimate>,
    pub(super) choices: Vec<u32>,
    pub(super) work: u64,
    /// Whether a smaller share might give tighter bounds.
    pub(super) is_improvable: bool,
}

impl Problem<'_> {
    /// Goes once through the components. Together they should add about `share` to the gap.
    pub(super) fn pass(
        self,
        schedule: &Schedule,
        share: f64,
        effort: Effort,
    ) -> Result<PassResult> {
        let (states, limits) = (self.product.graph().state_count(), &self.options.limits);
        let mut pass = TopologicalPass {
            problem: self,
            schedule,
            share,
            effort,
            values: filled(self.of_staying(), states, limits)?,
            choices: filled(NONE, if self.options.strategy { states } else { 0 }, limits)?,
            done: 0,
            work: 0,
            used_allowance: false,
            has_given_up: false,
        };
        self.goal.ones().for_each(|state| pass.values[state] = self.at_goal());
        if let Quantity::Reward { infinite, .. } = self.quantity {
            infinite.ones().for_each(|state| pass.values[state] = Estimate::INFINITE);
        }
        let solvers = Spare::default();
        for (row, batch) in schedule.batches.iter().enumerate() {
            match row % 2 == 1 && batch.len() > 1 {
                true => pass.solve_at_once(batch, &solvers)?,
                false => solvers
                    .with(|| ComponentSolver::new(self), |it| pass.solve_in_turn(batch, it))?,
            }
        }
        let TopologicalPass { values, choices, work, used_allowance, has_given_up, .. } = pass;
        Ok(PassResult { values, choices, work, is_improvable: used_allowance && !has_given_up })
    }

    /// Whether the absolute slack of a plain mean could be too much, or too little, for `state`.
    #[inline]
    fn needs_wide_exponents(self, state: StateId) -> bool {
        self.product.model().least_probability() < RARELY
            && (self.rewards().is_some() || self.product.graph().successors(state).contains(&state))
    }
}

/// Solves each component once its successors are solved.
struct TopologicalPass<'a> {
    problem: Problem<'a>,
    schedule: &'a Schedule,
    share: f64,
    effort: Effort,
    values: Vec<Estimate>,
    choices: Vec<u32>,
    done: usize,
    work: u64,
    used_allowance: bool,
    has_given_up: bool,
}

impl<'a> TopologicalPass<'a> {
    fn solve_in_turn(&mut self, batch: &[u32], solver: &mut ComponentSolver<'a>) -> Result<()> {
        let mut solved = Solved::default();
        for (index, &component) in batch.iter().enumerate() {
            if index % (1 << 18) == 0 {
                self.report()?;
            }
            match *self.members(component) {
                [state] if !self.problem.needs_wide_exponents(state) => self.solve_state(state)?,
                _ => {
                    solver.solve(self.task(component), &mut solved, &|| drop(self.report()))?;
                    self.record(&solved);
                }
            }
        }
        Ok(())
    }

    /// Solves components that do not lead to each other, on all threads.
    fn solve_at_once(&mut self, batch: &[u32], solvers: &Spare<ComponentSolver<'a>>) -> Result<()> {
        self.report()?;
        let solve = |&component: &u32| {
            let mut solved = Solved::default();
            let work =
                |it: &mut ComponentSolver| it.solve(self.task(component), &mut solved, &|| ());
            solvers.with(|| ComponentSolver::new(self.problem), work).map(|()| solved)
        };
        // Collected in order, so that the error does not depend on the threads.
        let all: Vec<_> = batch.par_iter().with_max_len(1).map(solve).collect();
        all.into_iter().try_for_each(|solved| solved.map(|solved| self.record(&solved)))
    }

    fn members(&self, component: u32) -> &'a [StateId] {
        self.problem.components.members.get(component as usize)
    }

    fn task(&self, component: u32) -> Task<'_> {
        Task {
            members: self.members(component),
            values: &self.values,
            schedule: self.schedule,
            share: self.share,
            // Once the result is in doubt, later components should not drag it out.
            effort: if self.has_given_up { Effort::LIGHT } else { self.effort },
        }
    }

    fn record(&mut self, solved: &Solved) {
        solved.values.iter().for_each(|&(state, value)| self.values[state as usize] = value);
        solved.choices.iter().for_each(|&(state, choice)| self.choices[state as usize] = choice);
        self.done += solved.values.len();
        self.work += solved.work;
        self.used_allowance |= solved.used_allowance;
        self.has_given_up |= solved.has_given_up;
    }

    fn report(&self) -> Result<()> {
        self.problem.options.report("solving", self.done, Some(self.values.len()));
        self.problem.options.limits.check_cancelled()
    }

    /// Solves a state that is a component by itself.
    #[inline]
    fn solve_state(&mut self, state: StateId) -> Result<()> {
        let Problem { product, optimum, .. } = self.problem;
        let (mut best, mut chosen) = (self.values[state as usize], NONE);
        let rewards = self.problem.rewards();
        for (index, (targets, probabilities)) in product.rows(state).enumerate() {
            if rewards.is_none() && best == optimum.won() {
                break;
            }
            // A choice is repeated until it leaves, so its loop is left out of the mean.
            let terms = targets.iter().zip(probabilities).filter(|&(&to, _)| to != state);
            let terms = terms.map(|(&to, &p)| (p, self.values[to as usize]));
            let Some(mut value) = Estimate::mean(terms, product.model().half_ulps()) else {
                continue;
            };
            if let Some(rewards) = rewards
                && let reward = product.of_choices(rewards.values, state)[index]
                && reward > 0.0
                && value != Estimate::INFINITE
            {
                let terms = targets.iter().zip(probabilities);
                let (all, leaving) = terms.fold((0.0, 0.0), |(all, leaving), (&to, &p)| {
                    (all + p, if to == state { leaving } else { leaving + p })
                });
                let half_ulps = product.model().half_ulps() + rewards.half_ulps;
                let error = mean_error(targets.len() + 2, half_ulps);
                value = value.plus(Estimate::of_rounded(reward * (all / leaving), error));
                if value.lower > MOST_REWARD {
                    return Err(past_most_reward());
                }
            }
            let is_better = chosen == NONE || value.promises_more(best, optimum);
            chosen = if is_better { index as u32 } else { chosen };
            best = best.best(value, optimum);
        }
        self.values[state as usize] = best;
        self.done += 1;
        if chosen != NONE && self.problem.options.strategy && best != Estimate::INFINITE {
            self.choices[state as usize] = product.graph().choices(state).start as u32 + chosen;
        }
        Ok(())
    }
}
