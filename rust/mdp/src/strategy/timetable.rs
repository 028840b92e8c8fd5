//! Strategies that depend on the number of the step.

use dgrw_base::internal::Rows;
use dgrw_base::{Error, Limits, Result};

use super::{Plan, Strategy};
use crate::arrays::{WHAT, push, reset};
use crate::{Estimate, Model, Optimum, StateId};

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
    /// which starts in each state of the model. Without that it does anything.
    pub(crate) fn into_strategy<'a>(
        self,
        model: &Model,
        (steps, afterwards): (u64, Option<Strategy>),
        optimum: Optimum,
        starts: impl Iterator<Item = (&'a StateId, &'a Estimate)>,
        limits: &Limits,
    ) -> Result<Strategy> {
        let states = model.graph().state_count();
        let changes = Rows::grouped(states, self.changes.iter().copied(), limits, WHAT)?;
        // A strategy that never changes needs no count, however far the bound is.
        let is_constant = afterwards.is_none()
            && changes.iter().all(|row| row.iter().all(|&(step, _)| step + 1 == steps));
        let steps = u32::try_from(if is_constant { 0 } else { steps }).map_err(|_| {
            Error::limit(format!("a strategy cannot count {steps} steps: the limit is 2^32 - 1"))
        })?;
        let plan = Timed { changes, steps, afterwards };
        let starts = starts.map(|(&state, &estimate)| (state, plan.arrive(state, 0), estimate));
        Strategy::unfold(model, &plan, optimum, starts, limits)
    }
}

struct Timed {
    /// For each state, its choice up to each of some steps, the latest first.
    changes: Rows<(u64, u32)>,
    steps: u32,
    afterwards: Option<Strategy>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Clock {
    Step(u32),
    /// A node of the strategy for afterwards.
    Node(StateId),
}

impl Timed {
    fn arrive(&self, state: StateId, step: u32) -> Clock {
        match &self.afterwards {
            Some(strategy) if step == self.steps => Clock::Node(strategy.initial[state as usize].0),
            _ => Clock::Step(step),
        }
    }
}

impl Plan for Timed {
    type Memory = Clock;

    fn decide(&self, state: StateId, clock: Clock) -> (usize, (u32, u32)) {
        match (clock, &self.afterwards) {
            (Clock::Node(node), Some(strategy)) => {
                let node = strategy.nodes[node as usize];
                (node.choice as usize, (node.memory.0, self.steps))
            }
            (Clock::Step(step) | Clock::Node(step), _) => {
                let changes = &self.changes[state];
                let valid = changes.partition_point(|&(last, _)| last >= step.into());
                (changes[..valid].last().map_or(0, |&(_, choice)| choice as usize), (0, step))
            }
        }
    }

    fn follow(&self, clock: Clock, _: usize, (outcome, target): (usize, StateId)) -> Clock {
        match (clock, &self.afterwards) {
            (Clock::Node(node), Some(strategy)) => {
                Clock::Node(strategy.chain.graph().targets(node as usize)[outcome])
            }
            (Clock::Step(step) | Clock::Node(step), _) => {
                self.arrive(target, step.saturating_add(1).min(self.steps))
            }
        }
    }
}
