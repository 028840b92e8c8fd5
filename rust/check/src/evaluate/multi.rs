//! `multi(...)`: from its objectives to automata and rewards, and from the trade-off to a value.

use std::time::Instant;

use dgrw_arithmetic::Interval;
use dgrw_base::Result;
use dgrw_mdp::internal::{self as mdp, Verdict, check_multi};
use dgrw_mdp::{Demand, Estimate, StateId};
use dgrw_model::internal::RewardVector;

use super::Evaluation;
use super::known::Known;
use crate::query::{Multi, Objective, ObjectiveMeasure};

/// The precision for a value that a comparison has left open.
const TIGHT: f64 = 1e-11;

impl Evaluation<'_> {
    /// The value of `multi` in the one state `from`. If it `is_whole`, its strategy or curve is the answer's.
    pub(super) fn multi(
        &mut self,
        multi: &Multi,
        from: &[StateId],
        is_whole: bool,
    ) -> Result<Vec<Known>> {
        if multi.asked() > 1 && !is_whole {
            return Err(multi.span.error("a Pareto curve cannot be part of another property"));
        }
        let &[state] = from else {
            return Err(multi.span.error(format!(
                "as in PRISM, multi(...) is answered for a single state, but here it is needed in {}; \
                 choose one with filter(state, multi(...), ...)",
                from.len()
            )));
        };
        let vectors =
            multi.objectives.iter().map(|it| self.rewards_of(it)).collect::<Result<Vec<_>>>()?;
        let mut is_doubtful = false;
        let objectives = multi.objectives.iter().zip(&vectors);
        let objectives =
            objectives.map(|(it, vector)| self.objective(it, vector.as_ref(), &mut is_doubtful));
        let objectives = objectives.collect::<Result<_>>()?;
        let mut options = *self.options;
        options.strategy &= is_whole;
        if self.demand == Demand::Tightest {
            (options.precision, options.demand) = (options.precision.min(TIGHT), Demand::Attempt);
        }
        let tradeoff = check_multi(self.model.model(), objectives, state, &options)?;

        self.note(tradeoff.product_states, tradeoff.times);
        self.answer.automaton_states = self.answer.automaton_states.max(tradeoff.automaton_states);
        self.has_assumed |= is_doubtful || !tradeoff.is_decided;
        let interval = |Estimate { lower, upper }| Interval::new(lower, upper);
        let mut known = match tradeoff.verdict {
            Verdict::Achievable => Known::exactly(1.0),
            Verdict::Unachievable if multi.asked() == 0 => Known::exactly(0.0),
            Verdict::Unachievable => Known::exactly(f64::NAN),
            Verdict::Optimum { assumed, proven } => {
                Known { assumed: interval(assumed), proven: interval(proven) }
            }
            Verdict::Curve(curve) => {
                self.answer.pareto = Some(curve);
                Known::exactly(f64::NAN)
            }
        };
        match multi.asked() {
            0 if is_doubtful || !tradeoff.is_decided => known.proven = Interval::EITHER,
            1 if is_doubtful => {
                let mut asked = multi.objectives.iter().filter(|it| it.threshold.is_none());
                let is_reward = asked.any(|it| matches!(it.measure, ObjectiveMeasure::Reward(..)));
                known.proven = Interval::new(0.0, if is_reward { f64::INFINITY } else { 1.0 });
            }
            _ => {}
        }
        self.is_inexact |= !known.assumed.is_point() && tradeoff.is_decided;
        if is_whole {
            self.answer.strategy = tradeoff.strategy;
        }
        Ok(vec![known])
    }

    fn rewards_of(&mut self, objective: &Objective) -> Result<Option<RewardVector>> {
        let ObjectiveMeasure::Reward(rewards, _) = &objective.measure else { return Ok(None) };
        let start = Instant::now();
        let vector =
            rewards.of_choices(&self.properties.exprs, self.model, &self.options.limits)?;
        self.answer.times.product += start.elapsed();
        Ok(Some(vector))
    }

    /// `vector` has its rewards, if it is one. Sets `is_doubtful` if one of its atoms is.
    fn objective<'v>(
        &mut self,
        objective: &Objective,
        vector: Option<&'v RewardVector>,
        is_doubtful: &mut bool,
    ) -> Result<mdp::Objective<'v>> {
        let measure = match &objective.measure {
            ObjectiveMeasure::Reward(_, steps) => {
                let RewardVector { values, half_ulps } =
                    vector.expect("its rewards were evaluated");
                mdp::Measure::Reward(mdp::Rewards { values, half_ulps: *half_ulps }, *steps)
            }
            ObjectiveMeasure::Probability(path) => {
                let mut sets = Vec::new();
                for &atom in &objective.atoms {
                    let satisfying = self.satisfying(atom)?;
                    *is_doubtful |= !satisfying.doubtful.is_empty();
                    sets.push(satisfying.states);
                }
                let (automaton, labels) = self.translate(path, sets, objective.optimum)?;
                mdp::Measure::Probability(automaton, labels)
            }
        };
        Ok(mdp::Objective {
            measure,
            optimum: objective.optimum,
            threshold: objective.threshold.clone(),
        })
    }
}
