//! What the operators `P`, `R`, `A` and `E` share: from atoms to sets of states, and from bounds on a
//! probability or an expected reward to a number or a verdict.

use std::cmp::Ordering;

use dgrw_arithmetic::Interval;
use dgrw_base::Result;
use dgrw_mdp::{Demand, Estimate, StateId, StateSet};

use super::known::Known;
use super::satisfying::Satisfying;
use super::{Evaluation, WHAT};
use crate::path::Polarity;
use crate::query::{Measure, Quantity, Threshold};

impl Evaluation<'_> {
    /// The values of `query` in the states `from`. If it `is_whole`, its strategy or lasso is the answer's.
    pub(super) fn quantities(
        &mut self,
        query: &Quantity,
        from: &[StateId],
        is_whole: bool,
    ) -> Result<Vec<Known>> {
        let atoms =
            query.atoms.iter().map(|&id| self.satisfying(id)).collect::<Result<Vec<_>>>()?;
        let extremes = self.extremes(query, &atoms, from)?;
        let sets = atoms.into_iter().map(|atom| atom.states).collect();
        let estimates = self.estimates(query, sets, from, is_whole)?;
        let [one, other] = extremes.as_ref().map_or([&estimates; 2], <[_; 2]>::each_ref);

        let (measure, mut values) = (&query.measure, Vec::new());
        self.options.limits.reserve(&mut values, from.len(), WHAT)?;
        // The empty interval, so that the first hull is the first value.
        self.latest_quantity = Interval::new(f64::INFINITY, 0.0);
        for ((&estimate, &one), &other) in estimates.iter().zip(one).zip(other) {
            // Doubts are settled one way or the other, so the true value is between the two.
            let proven = measure.interval(one).hull(measure.interval(other));
            self.latest_quantity = self.latest_quantity.hull(proven);
            values.push(match query.threshold {
                Some(threshold) => measure.verdict(threshold, estimate, [one, other]),
                None => Known { assumed: measure.interval(estimate), proven },
            });
        }
        if query.threshold.is_none() {
            let mut inexact = estimates.iter().copied().filter(|it| it.lower < it.upper).peekable();
            self.is_inexact |= inexact.peek().is_some();
            self.imprecise =
                self.imprecise.or(inexact.find(|it| !it.is_within(self.options.precision)));
        }
        Ok(values)
    }

    /// If some atoms are in doubt, the estimates with every doubt settled against the formula,
    /// and with every doubt settled for it.
    fn extremes(
        &mut self,
        query: &Quantity,
        atoms: &[Satisfying],
        from: &[StateId],
    ) -> Result<Option<[Vec<Estimate>; 2]>> {
        if atoms.iter().all(|atom| atom.doubtful.is_empty()) {
            return Ok(None);
        }
        let polarities = query.measure.polarities(atoms.len());
        let signed = || atoms.iter().zip(&polarities);
        // The value is monotone only in atoms of one polarity.
        if signed().any(|(atom, signs)| !atom.doubtful.is_empty() && *signs == Polarity::MIXED) {
            let exactly = |end| vec![Estimate { lower: end, upper: end }; from.len()];
            return Ok(Some([0.0, query.measure.greatest()].map(exactly)));
        }
        let mut settled = |in_favour: bool| {
            let sets = signed().map(|(atom, polarity)| {
                let mut set = atom.states.clone();
                atom.doubtful
                    .iter()
                    .for_each(|&state| set.set(state, polarity.positive == in_favour));
                set
            });
            self.estimates(query, sets.collect(), from, false)
        };
        Ok(Some([settled(false)?, settled(true)?]))
    }

    fn estimates(
        &mut self,
        query: &Quantity,
        sets: Vec<StateSet>,
        from: &[StateId],
        is_whole: bool,
    ) -> Result<Vec<Estimate>> {
        let mut options = *self.options;
        options.threshold = query.threshold.map(|threshold| threshold.rounded);
        options.demand = if query.threshold.is_some() { Demand::Comparison } else { self.demand };
        options.strategy &= is_whole;
        options.lasso &= is_whole;
        let outcome = match &query.measure {
            Measure::Probability(paths) => {
                self.probability(paths, sets, query.optimum, from, &options)
            }
            Measure::Reward(rewards, accumulation) => {
                self.reward((rewards, accumulation), sets, query.optimum, from, &options)
            }
            Measure::Membership(paths) => {
                self.membership(paths, sets, query.optimum, from, &options)
            }
        }?;
        self.note(outcome.product_states, outcome.times);
        if is_whole {
            (self.answer.strategy, self.answer.lasso) = (outcome.strategy, outcome.lasso);
        }
        Ok(outcome.estimates)
    }
}

impl Measure {
    fn greatest(&self) -> f64 {
        if self.is_reward() { f64::INFINITY } else { 1.0 }
    }

    /// The bounds of a probability are rounded outwards, so it is neither of them unless they agree.
    /// Of an expected reward, that is only known for 0 and infinity.
    fn interval(&self, Estimate { lower, upper }: Estimate) -> Interval {
        if !self.is_reward() || lower == upper {
            Interval::strictly(lower, upper)
        } else if lower == 0.0 || upper == f64::INFINITY {
            Interval::strictly(lower.next_down().max(0.0), upper.next_up())
        } else {
            Interval::new(lower, upper)
        }
    }

    /// How the value compares with `threshold`, unless the bounds leave that open.
    fn compare(&self, estimate: Estimate, threshold: Threshold) -> Option<Ordering> {
        let order = match self.is_reward() {
            true => estimate.compare_reward(threshold.rounded),
            false => estimate.compare(threshold.rounded),
        };
        Some(order?.then(threshold.rounding))
    }

    /// Compares a value with a threshold. It is proven if both `extremes` agree.
    fn verdict(&self, threshold: Threshold, estimate: Estimate, extremes: [Estimate; 2]) -> Known {
        let holds = |order| threshold.comparison.holds(Some(order));
        let truth = holds(self.compare(estimate, threshold).unwrap_or(Ordering::Equal));
        let agrees = |&end: &Estimate| self.compare(end, threshold).map(holds) == Some(truth);
        let assumed = Interval::point(truth.into());
        Known {
            assumed,
            proven: if extremes.iter().all(agrees) { assumed } else { Interval::EITHER },
        }
    }
}
