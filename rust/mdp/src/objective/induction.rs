//! Backward induction over a bounded number of steps.

use dgrw_base::{Error, Result};
use rayon::prelude::*;

use super::outcome::Stopwatch;
use super::problem::Rewards;
use crate::arrays::{collect, filled};
use crate::estimate::{MOST_REWARD, past_most_reward};
use crate::strategy::Timetable;
use crate::{Estimate, Model, Optimum, Options, Outcome, StateId, Strategy, Times};

/// States that one thread takes at a time.
const CHUNK: usize = 1 << 13;

/// Steps in which the same states end the run.
#[derive(Clone, Copy)]
pub(super) struct Phase<'a> {
    pub(super) steps: u64,
    /// The value of a state that does.
    pub(super) settled: &'a (dyn Fn(usize) -> Option<Estimate> + Sync),
}

#[derive(Clone, Copy)]
pub(super) struct Induction<'a> {
    pub(super) model: &'a Model,
    /// What each choice adds to the value.
    pub(super) rewards: Option<Rewards<'a>>,
    /// The greatest value that there is: 1 for a probability, and infinity for a reward.
    pub(super) top: f64,
    pub(super) optimum: Optimum,
    pub(super) from: &'a [StateId],
    pub(super) options: &'a Options<'a>,
}

impl Induction<'_> {
    /// Goes back from the values `last` through the `phases`, the latest first. `afterwards` is a
    /// strategy that achieves `last` from each state, if it matters what is done then.
    pub(super) fn run(
        self,
        last: Vec<Estimate>,
        phases: &[Phase],
        afterwards: Option<Strategy>,
        mut clock: Stopwatch,
    ) -> Result<Outcome> {
        let (limits, states) = (&self.options.limits, last.len());
        if self.top > 1.0 && self.model.least_probability() < f64::MIN_POSITIVE {
            return Err(Error::limit(
                "a reward within a number of steps needs probabilities of at least 2.3e-308",
            ));
        }
        let mut timetable = self.options.strategy.then(Timetable::default);
        let estimates = match self.on_numbers(&last, phases)? {
            Some(estimates) => estimates,
            None => {
                let (mut values, mut left) =
                    (last, phases.iter().map(|phase| phase.steps).sum::<u64>());
                for phase in phases {
                    values = self.step_back(values, phase, left, timetable.as_mut())?;
                    left -= phase.steps;
                }
                collect(self.from.iter().map(|&state| values[state as usize]), limits)?
            }
        };
        self.options.require_precision(&estimates)?;
        let strategy = timetable.map(|timetable| {
            let steps = phases.iter().map(|phase| phase.steps).sum();
            let starts = self.from.iter().zip(&estimates);
            timetable.into_strategy(
                self.model,
                (steps, afterwards),
                self.optimum,
                starts,
                self.options,
            )
        });
        Ok(Outcome {
            strategy: strategy.transpose()?,
            lasso: None,
            estimates,
            product_states: states,
            times: Times { solve: clock.lap(), ..Times::default() },
            work: 0,
        })
    }

    /// The values at the start of `phase`, from the `values` at its end, which is the step `end`.
    fn step_back(
        self,
        mut values: Vec<Estimate>,
        phase: &Phase,
        end: u64,
        mut timetable: Option<&mut Timetable>,
    ) -> Result<Vec<Estimate>> {
        let limits = &self.options.limits;
        let mut earlier = collect(values.iter().copied(), limits)?;
        let mut choices = filled(0, values.len(), limits)?;
        for step in 0..phase.steps {
            let update = |(chunk, (results, choices)): (usize, (&mut [Estimate], &mut [u32]))| {
                let mut changed = false;
                for (state, (result, choice)) in
                    (chunk * CHUNK..).zip(results.iter_mut().zip(choices))
                {
                    *result = (phase.settled)(state)
                        .unwrap_or_else(|| self.best(state as StateId, &values, choice));
                    changed |= *result != values[state];
                }
                changed
            };
            let changed = if earlier.len() <= CHUNK {
                update((0, (&mut earlier, &mut choices)))
            } else {
                let chunks = earlier.par_chunks_mut(CHUNK).zip(choices.par_chunks_mut(CHUNK));
                chunks.enumerate().map(update).reduce(|| false, |a, b| a | b)
            };
            std::mem::swap(&mut values, &mut earlier);
            if let Some(timetable) = &mut timetable {
                timetable.note(end - 1 - step, &choices, limits)?;
            }
            if self.top > 1.0 && values.iter().any(|value| value.lower > MOST_REWARD) {
                return Err(past_most_reward());
            }
            if !changed {
                break;
            }
            self.report(step, phase.steps)?;
        }
        Ok(values)
    }

    /// Now and then tells that `done` of `total` steps are done. Fails if the call is cancelled.
    pub(super) fn report(self, done: u64, total: u64) -> Result<()> {
        if done.is_multiple_of(1 + (1 << 20) / (self.model.graph().state_count() as u64 + 1)) {
            self.options.report("stepping", done as usize, usize::try_from(total).ok());
        }
        self.options.limits.check_cancelled()
    }

    /// The value of `state` a step before `values`. `chosen` counts among its choices, and changes
    /// only for a better one.
    #[inline]
    fn best(self, state: StateId, values: &[Estimate], chosen: &mut u32) -> Estimate {
        let graph = self.model.graph();
        let value_of = |choice: usize| {
            let terms = graph.targets(choice).iter().map(|&target| values[target as usize]);
            let weights = self.model.probabilities(choice).iter().copied();
            let mean = Estimate::mean(weights.zip(terms), self.model.half_ulps());
            let mean = mean.unwrap_or(Estimate::ZERO);
            match self.rewards.filter(|rewards| rewards.values[choice] > 0.0) {
                None => mean,
                Some(rewards) => mean.plus(rewards.bounds(rewards.values[choice])),
            }
        };
        let (choices, former) = (graph.choices(state), *chosen as usize);
        let mut best = value_of(choices.start + former);
        for (offset, choice) in choices.enumerate().filter(|&(offset, _)| offset != former) {
            let value = value_of(choice);
            *chosen = if value.promises_more(best, self.optimum) { offset as u32 } else { *chosen };
            best = best.best(value, self.optimum);
        }
        // Without the numbers, the steps stop changing as soon as the graph is exhausted.
        if self.options.is_qualitative(self.top) { best.qualitative(self.top) } else { best }
    }
}
