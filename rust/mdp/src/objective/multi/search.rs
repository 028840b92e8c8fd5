//! Choosing the weights, by column generation: the best mixture of the strategies so far prices each
//! threshold, and the weighted sum at those prices either proves that mixture best or yields a better one.

use dashu_int::ops::Abs;
use dashu_ratio::RBig;
use dgrw_base::{Error, Remedy, Result};

use super::Verdict;
use super::exact::{Fractions, above, below, exactly};
use super::pareto::trace_curve;
use super::pool::Pool;
use super::weighted::{WeightedSums, Weights};
use crate::{Demand, Estimate, Optimum, Options, StateId, Strategy};

/// What rounding leaves of a difference between numbers of size 1.
const NOISE: f64 = 1e-12;
/// With several thresholds their prices swing widely. Each step keeps this share of the best so far
/// (Wentges 1997).
const DAMPING: f64 = 0.8;

pub(super) struct Search<'a> {
    sums: WeightedSums<'a>,
    pub(super) pool: Pool<'a>,
    pub(super) options: &'a Options<'a>,
    /// The weighted sums that have been solved.
    pub(super) probes: usize,
}

/// Bounds on the greatest weighted sum of the asked objectives, among strategies that meet the thresholds.
pub(super) struct Support {
    lower: RBig,
    pub(super) upper: RBig,
    /// What relaxing the thresholds has added, going by their prices.
    bonus: RBig,
}

impl<'a> Search<'a> {
    pub(super) fn new(mut sums: WeightedSums<'a>, options: &'a Options) -> Result<Self> {
        let aims = &sums.stopping.frame.outlook.aims[..];
        let (_, first) = sums.optimise(&Weights::near(&vec![1.0; aims.len()]))?;
        Ok(Self { sums, pool: Pool::new(aims, first, &options.limits), options, probes: 1 })
    }

    pub(super) fn verdict(&mut self) -> Result<Verdict> {
        if !self.meet_thresholds()? {
            return Ok(Verdict::Unachievable);
        }
        match self.pool.asked.len() {
            0 => Ok(Verdict::Achievable),
            1 => self.optimum(),
            _ => trace_curve(self).map(Verdict::Curve),
        }
    }

    /// The size of each weighted sum.
    pub(super) fn transition_count(&self) -> usize {
        self.sums.stopping.model.graph().transition_count()
    }

    /// Whether a mixture meets the thresholds, or comes so close that the bounds cannot tell.
    fn meet_thresholds(&mut self) -> Result<bool> {
        loop {
            let solved = self.pool.mixtures.meet()?;
            if solved.value.is_zero() {
                return Ok(true);
            }
            let (surplus, has_helped) = self.probe(&self.pool.weights(&[], &solved.prices))?;
            if surplus < RBig::ZERO {
                return Ok(false);
            } else if !has_helped && !self.sums.tighten() {
                self.relax(-solved.value)?;
            }
        }
    }

    fn optimum(&mut self) -> Result<Verdict> {
        let (aim, precision) =
            (&self.pool.aims[self.pool.asked[0]], exactly(self.options.precision));
        let Support { lower, upper, bonus } = self.support(&[1.0], &|lower, upper| {
            upper - lower <= &precision * lower.clone().abs().min(upper.clone().abs())
        })?;
        let top = if aim.reward().is_some() { f64::INFINITY } else { 1.0 };
        let mut ends = [lower - bonus, upper].map(|end| aim.signed(end));
        ends.sort();
        let assumed = Estimate {
            lower: below(&ends[0]).clamp(0.0, top),
            upper: above(&ends[1]).clamp(0.0, top),
        };
        let proven = match aim.optimum {
            _ if self.pool.is_exact() => assumed,
            Optimum::Max => Estimate { lower: 0.0, ..assumed },
            Optimum::Min => Estimate { upper: top, ..assumed },
        };
        Ok(Verdict::Optimum { assumed, proven })
    }

    /// The greatest sum of the asked objectives by the weights `direction`, until its bounds are `enough`.
    /// The thresholds must have been met.
    pub(super) fn support(
        &mut self,
        direction: &[f64],
        enough: &dyn Fn(&RBig, &RBig) -> bool,
    ) -> Result<Support> {
        let (exact, mut upper, mut is_stuck) =
            (Fractions::of_doubles(direction), self.ceiling(direction), false);
        // The prices that gave the best bound, while it pays to stay near them.
        let (mut best, mut is_damped) = (Vec::new(), false);
        loop {
            let solved = self.pool.mixtures.maximise(&exact)?;
            let lower = solved.value;
            // A sum near 0 can be a difference of larger numbers, and then has no relative precision.
            let noise = || exactly(self.pool.size(direction) * NOISE);
            let may_relax = self.pool.is_exact() && !solved.prices.is_empty();
            let is_lenient = self.options.demand != Demand::Precision && !may_relax;
            match upper {
                Some(upper)
                    if enough(&lower, &upper)
                        || is_stuck && (is_lenient || &upper - &lower <= noise()) =>
                {
                    let bonus = self.pool.bonus(&solved.prices);
                    return Ok(Support { upper: upper.max(lower.clone()), lower, bonus });
                }
                // A better strategy may lie on the edge of the thresholds.
                _ if is_stuck && may_relax => {
                    self.relax(RBig::ZERO)?;
                    self.pool.mixtures.meet()?;
                    (upper, is_stuck) = (self.ceiling(direction), false);
                    continue;
                }
                _ if is_stuck => return Err(self.out_of_reach()),
                _ => {}
            }
            let damped = best
                .iter()
                .zip(&solved.prices)
                .map(|(old, new)| DAMPING * old + (1.0 - DAMPING) * new);
            let prices = if is_damped { damped.collect() } else { solved.prices };
            let (bound, has_helped) = self.bound(direction, &prices)?;
            if bound.as_ref().is_some_and(|bound| upper.as_ref().is_none_or(|upper| bound < upper))
            {
                (upper, best) = (bound, prices);
            }
            let is_done = upper.as_ref().is_some_and(|upper| enough(&lower, upper));
            is_stuck = !is_done && !has_helped && !is_damped && !self.sums.tighten();
            is_damped = has_helped && best.len() > 2;
        }
    }

    /// As [`Self::probe`], but with a bound on the sum by `direction` among the strategies that meet the
    /// thresholds, unless some of its weights are drowned by the others.
    fn bound(&mut self, direction: &[f64], prices: &[f64]) -> Result<(Option<RBig>, bool)> {
        let weights = self.pool.weights(direction, prices);
        let (surplus, has_helped) = self.probe(&weights)?;
        // The weights have been scaled, so go by the largest.
        let pairs = direction.iter().zip(self.pool.asked.iter().map(|&aim| weights.values[aim]));
        let is_lost = pairs.clone().any(|(&own, scaled)| own > 0.0 && scaled == 0.0);
        let largest = pairs.max_by(|a, b| a.0.total_cmp(b.0)).filter(|_| !is_lost);
        Ok((largest.map(|(&own, scaled)| surplus * exactly(own) / exactly(scaled)), has_helped))
    }

    /// The mixture that was found last, from the model state `from`.
    pub(super) fn strategy(&mut self, from: StateId) -> Result<Strategy> {
        let (stopping, mut parts) = (&mut self.sums.stopping, Vec::new());
        for (point, share) in self.pool.mixture() {
            let policy = point.policy.as_ref().expect("a strategy is wanted");
            // A share that is too small for the chain's doubles changes no value either.
            let share = share.to_f64().value().max(1e-280);
            parts.push((share, stopping.strategy(policy, from, self.options)?));
        }
        match parts.len() {
            1 => Ok(parts.swap_remove(0).1),
            _ => Strategy::mixture(stopping.frame.product.model(), &parts, &self.options.limits),
        }
    }

    /// Solves one weighted sum and keeps its strategy. Gives a bound on what any strategy's sum has more
    /// than that of the thresholds, and whether this one has closed half of the gap to the bound. If not,
    /// what is left is the solver's own error.
    fn probe(&mut self, weights: &Weights) -> Result<(RBig, bool)> {
        self.options.report("weighing the objectives", self.probes, None);
        self.probes += 1;
        let (bound, point) = self.sums.optimise(weights)?;
        let known = self.pool.greatest(weights);
        let gain = self.pool.sum(weights, &point) - &known;
        let has_helped = gain > RBig::ZERO && &gain + &gain >= &bound - known;
        if gain > RBig::ZERO {
            self.pool.add(point)?;
        }
        Ok((bound - self.pool.demanded(weights), has_helped))
    }

    /// Takes the thresholds to be met, by relaxing them past `shortfall` and the width of the bounds.
    fn relax(&mut self, shortfall: RBig) -> Result<()> {
        if shortfall > exactly(self.options.precision.max(NOISE)) {
            return Err(self.out_of_reach());
        }
        let width = self.pool.latest_gap().min(self.options.precision / 16.0).max(NOISE / 64.0);
        self.pool.relax((shortfall + exactly(width)) * RBig::from(4));
        Ok(())
    }

    /// The sum by `direction` if each objective had the best value that the graph allows, unless that
    /// is infinite.
    fn ceiling(&self, direction: &[f64]) -> Option<RBig> {
        let best = |(&number, &weight): (&usize, &f64)| {
            let aim = &self.pool.aims[number];
            let may_meet = aim.reward().is_some() || self.sums.stopping.rests.may_meet(number);
            let value = if may_meet { aim.optimum.won() } else { aim.optimum.lost() };
            (!aim.is_gain() || weight == 0.0).then(|| exactly(weight * aim.assured(value)))
        };
        self.pool
            .asked
            .iter()
            .zip(direction)
            .try_fold(RBig::ZERO, |sum, term| Some(sum + best(term)?))
    }

    pub(super) fn out_of_reach(&self) -> Error {
        let precision = self.options.precision;
        Error::limit(format!(
            "the relative precision {precision:e} is out of reach for these objectives"
        ))
        .with_remedy(Remedy::LessPrecision)
    }
}
