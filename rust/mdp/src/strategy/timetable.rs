//! Strategies that depend on the number of the step.

use dgrw_base::internal::Rows;
use dgrw_base::{Error, Limits, Result};

use super::Strategy;
use super::unfold::Plan;
use crate::arrays::{WHAT, push, reset};
use crate::{Estimate, Fairness, Graph, Model, Optimum, Options, StateId};

/// The choice of each state at each step, counted within the state. Only changes are stored.
#[derive(Default)]
pub(crate) struct Timetable {
    /// The choices at the step that was noted last.
    current: Vec<u32>,
    /// A state, and its choice up to some step. Until another is noted, a choice is the first.
    changes: Vec<(StateId, (u64, u32))>,
}

impl Timetable {
    /// Notes the `choices` at `step` and, unless others are noted later, at the steps before it.
    pub(crate) fn note(&mut self, step: u64, choices: &[u32], limits: &Limits) -> Result<()> {
        if self.current.is_empty() {
            reset(&mut self.current, 0, choices.len(), limits)?;
        }
        for ((state, current), &choice) in (0..).zip(&mut self.current).zip(choices) {
            if std::mem::replace(current, choice) != choice {
                push(&mut self.changes, (state, (step, choice)), limits)?;
            }
        }
        Ok(())
    }

    /// The strategy that follows the timetable for so many `steps`, and then the one `afterwards`,
    /// which starts in each state of the model. Without that it does anything that is fair.
    pub(crate) fn into_strategy<'a>(
        self,
        model: &Model,
        (steps, afterwards): (u64, Option<Strategy>),
        optimum: Optimum,
        starts: impl Iterator<Item = (&'a StateId, &'a Estimate)>,
        options: &Options,
    ) -> Result<Strategy> {
        let (graph, limits) = (model.graph(), &options.limits);
        let (states, is_fair) = (graph.state_count(), options.fairness_on(model) != Fairness::None);
        let changes = Rows::grouped(states, self.changes.iter().copied(), limits, WHAT)?;
        // A strategy that never changes needs no count, however far the bound is.
        let is_constant = afterwards.is_none()
            && !is_fair
            && changes.iter().all(|row| row.iter().all(|&(step, _)| step + 1 == steps));
        let steps = u32::try_from(if is_constant { 0 } else { steps }).map_err(|_| {
            Error::limit(format!("a strategy cannot count {steps} steps: the limit is 2^32 - 1"))
        })?;
        let plan = Timed { graph, changes, steps, afterwards, is_fair };
        let starts = starts.map(|(&state, &estimate)| (state, plan.arrive(state, 0), estimate));
        Strategy::unfold(model, (&plan, is_fair), optimum, starts, limits)
    }
}

struct Timed<'a> {
    graph: &'a Graph,
    /// For each state, its choice up to each of some steps, the latest first.
    changes: Rows<(u64, u32)>,
    steps: u32,
    afterwards: Option<Strategy>,
    is_fair: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Clock {
    Step(u32),
    /// A node of the strategy for afterwards.
    Node(StateId),
}

impl Timed<'_> {
    fn arrive(&self, state: StateId, step: u32) -> Clock {
        // Where the run stays for ever with nothing to choose, there is no need to count on.
        let is_over = self.graph.choices(state).len() == 1 && self.graph.can_loop(state);
        let step = if is_over { self.steps } else { step };
        match &self.afterwards {
            Some(strategy) if step == self.steps => Clock::Node(strategy.initial[state as usize].0),
            _ => Clock::Step(step),
        }
    }
}

impl Plan for Timed<'_> {
    type Memory = Clock;

    fn decide(&self, state: StateId, clock: Clock, choices: &mut Vec<usize>) -> (u32, u32) {
        match (clock, &self.afterwards) {
            (Clock::Node(node), Some(strategy)) => {
                choices.extend(strategy.branches(node).map(|branch| branch.choice));
                (strategy.memory(node).0, self.steps)
            }
            (Clock::Step(step), _) if self.is_fair && step == self.steps => {
                choices.extend(0..self.graph.choices(state).len());
                (0, step)
            }
            (Clock::Step(step) | Clock::Node(step), _) => {
                let changes = &self.changes[state];
                let valid = changes.partition_point(|&(last, _)| last >= step.into());
                choices.push(changes[..valid].last().map_or(0, |&(_, choice)| choice as usize));
                (0, step)
            }
        }
    }

    fn follow(&self, clock: Clock, choice: usize, (outcome, target): (usize, StateId)) -> Clock {
        match (clock, &self.afterwards) {
            (Clock::Node(node), Some(strategy)) => {
                let branch = strategy.branches(node).find(|branch| branch.choice == choice);
                Clock::Node(branch.expect("the choice is that of a branch").next[outcome])
            }
            (Clock::Step(step) | Clock::Node(step), _) => {
                self.arrive(target, step.saturating_add(1).min(self.steps))
            }
        }
    }
}
