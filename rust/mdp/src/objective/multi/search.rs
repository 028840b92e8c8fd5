//! Choosing the weights, by column generation: the best mixture of the strategies so far prices each
//! threshold, and the weighted sum at those prices either proves that mixture best or yields a better one.

use dashu_int::ops::Abs;
use dashu_ratio::RBig;
use dgrw_base::{Error, Remedy, Result};

use super::Verdict;
use super::joint::Aim;
use super::pareto::trace_curve;
use super::point::{Point, assured, exactly};
use super::simplex::Mixtures;
use super::weighted::{WeightedSums, Weights};
use crate::arrays::push;
use crate::{Estimate, Optimum, Options, StateId, Strategy};

/// What rounding leaves of a difference between numbers of size 1.
const NOISE: f64 = 1e-12;

pub(super) struct Search<'a> {
    sums: WeightedSums<'a>,
    aims: &'a [Aim<'a>],
    pub(super) options: &'a Options<'a>,
    /// The objectives without a threshold, and those with one that the graph has not settled.
    asked: Vec<usize>,
    bounded: Vec<usize>,
    /// For each of the second, its threshold with the sign that makes large good, and its size.
    thresholds: Vec<RBig>,
    scales: Vec<RBig>,
    /// The share of their size by which the thresholds have been relaxed.
    relaxation: RBig,
    points: Vec<Point>,
    /// For each of those, what each objective is sure of.
    assured: Vec<Vec<RBig>>,
    mixtures: Mixtures,
}

/// Bounds on the greatest weighted sum of the asked objectives, among strategies that meet the thresholds.
pub(super) struct Support {
    pub(super) lower: RBig,
    pub(super) upper: RBig,
    /// What relaxing the thresholds has added, going by their prices.
    bonus: RBig,
}

impl<'a> Search<'a> {
    pub(super) fn new(mut sums: WeightedSums<'a>, options: &'a Options) -> Result<Self> {
        let aims = &sums.stopping.frame.outlook.aims[..];
        let open = (0..aims.len()).filter(|&aim| !aims[aim].is_sure());
        let (asked, bounded): (Vec<_>, Vec<_>) =
            open.partition(|&aim| aims[aim].threshold.is_none());
        let signed = |&aim: &usize| aims[aim].threshold.clone().map(|it| aims[aim].signed(it));
        let thresholds = Vec::from_iter(bounded.iter().filter_map(signed));
        let scales = Vec::from_iter(thresholds.iter().cloned().map(Abs::abs));
        let (_, first) = sums.optimise(&Weights::near(&vec![RBig::ONE; aims.len()], aims))?;
        let assured = vec![assured_by(&first, aims)];
        let mixtures = mixtures_of(&assured, &bounded, &thresholds, &scales, options);
        let (points, relaxation) = (vec![first], RBig::ZERO);
        Ok(Self {
            sums,
            aims,
            options,
            asked,
            bounded,
            thresholds,
            scales,
            relaxation,
            points,
            assured,
            mixtures,
        })
    }

    pub(super) fn verdict(&mut self) -> Result<Verdict> {
        if !self.meet_thresholds()? {
            return Ok(Verdict::Unachievable);
        }
        match self.asked.len() {
            0 => Ok(Verdict::Achievable),
            1 => self.optimum(),
            _ => trace_curve(self).map(Verdict::Curve),
        }
    }

    pub(super) fn is_decided(&self) -> bool {
        self.relaxation.is_zero()
    }

    pub(super) fn asked(&self) -> impl ExactSizeIterator<Item = &'a Aim<'a>> {
        self.asked.iter().map(|&aim| &self.aims[aim])
    }

    /// Whether a mixture meets the thresholds, or comes so close that the bounds cannot tell.
    fn meet_thresholds(&mut self) -> Result<bool> {
        loop {
            let solved = self.mixtures.meet()?;
            if solved.value.is_zero() {
                return Ok(true);
            }
            let weights = self.weights(&[], &solved.prices);
            let (bound, has_helped) = self.probe(&weights)?;
            if bound < self.weighted_thresholds(&weights) {
                return Ok(false);
            } else if !has_helped && !self.sums.tighten() {
                self.relax(-solved.value)?;
            }
        }
    }

    fn optimum(&mut self) -> Result<Verdict> {
        let (aim, precision) = (&self.aims[self.asked[0]], exactly(self.options.precision));
        let Support { lower, upper, bonus } = self.support(&[RBig::ONE], &|lower, upper| {
            upper - lower <= &precision * lower.clone().abs().min(upper.clone().abs())
        })?;
        let top = if aim.reward().is_some() { f64::INFINITY } else { 1.0 };
        let between = |lower: RBig, upper: RBig| {
            let (lower, upper) =
                if aim.optimum == Optimum::Max { (lower, upper) } else { (-upper, -lower) };
            Estimate {
                lower: below(&lower).clamp(0.0, top),
                upper: (-below(&-upper)).clamp(0.0, top) + 0.0,
            }
        };
        let assumed = between(&lower - bonus, upper);
        let proven = match aim.optimum {
            _ if self.is_decided() => assumed,
            Optimum::Max => Estimate { lower: 0.0, ..assumed },
            Optimum::Min => Estimate { upper: top, ..assumed },
        };
        Ok(Verdict::Optimum { assumed, proven })
    }

    /// The greatest sum of the asked objectives by the weights `direction`, until its bounds are `enough`.
    /// The thresholds must have been met.
    pub(super) fn support(
        &mut self,
        direction: &[RBig],
        enough: &dyn Fn(&RBig, &RBig) -> bool,
    ) -> Result<Support> {
        let (mut upper, mut is_stuck) = (self.ceiling(direction), false);
        loop {
            let gain =
                |point: &Vec<RBig>| weighed(direction, self.asked.iter().map(|&aim| &point[aim]));
            let solved = self.mixtures.maximise(self.assured.iter().map(gain))?;
            let (lower, bonus) =
                (solved.value, weighed(&solved.prices, &self.scales) * &self.relaxation);
            // A sum near 0 can be a difference of larger numbers, and then has no relative precision.
            let size = self.assured.iter().map(|point| gain(point).abs()).max().unwrap_or_default();
            let noise = (size + weighed(&solved.prices, &self.scales)) * exactly(NOISE);
            match upper {
                Some(upper) if enough(&lower, &upper) || is_stuck && &upper - &lower <= noise => {
                    return Ok(Support { upper: upper.max(lower.clone()), lower, bonus });
                }
                // A better strategy may lie on the edge of the thresholds.
                _ if is_stuck && self.is_decided() && !self.bounded.is_empty() => {
                    self.relax(RBig::ZERO)?;
                    self.mixtures.meet()?;
                    (upper, is_stuck) = (self.ceiling(direction), false);
                    continue;
                }
                _ if is_stuck => return Err(self.out_of_reach()),
                _ => {}
            }
            let weights = self.weights(direction, &solved.prices);
            let (bound, has_helped) = self.probe(&weights)?;
            // The weights have been scaled, so go by the largest.
            let (index, own) =
                direction.iter().enumerate().max_by_key(|it| it.1).expect("one is asked for");
            let factor = exactly(weights.values[self.asked[index]]) / own;
            if !factor.is_zero() {
                let bound = (bound - self.weighted_thresholds(&weights)) / factor;
                upper = upper.into_iter().chain([bound]).min();
            }
            let is_done = upper.as_ref().is_some_and(|upper| enough(&lower, upper));
            is_stuck = !is_done && !has_helped && !self.sums.tighten();
        }
    }

    /// Bounds on the asked objectives under the mixture that was found last.
    pub(super) fn mixed_values(&self) -> Vec<Estimate> {
        let mixture = self.mixtures.mixture();
        let mean = |aim: usize, end: fn(Estimate) -> f64| {
            let ends = Vec::from_iter(
                mixture.iter().map(|(it, _)| exactly(end(self.points[*it].values[aim]))),
            );
            weighed(mixture.iter().map(|(_, share)| share), &ends)
        };
        let bounds = |&aim: &usize| Estimate {
            lower: below(&mean(aim, |it| it.lower)),
            upper: 0.0 - below(&mean(aim, |it| -it.upper)),
        };
        self.asked.iter().map(bounds).collect()
    }

    /// The mixture that was found last, from the model state `from`.
    pub(super) fn strategy(&mut self, from: StateId) -> Result<Strategy> {
        let mut parts = Vec::new();
        for (point, share) in self.mixtures.mixture() {
            let policy = self.points[point].policy.as_ref().expect("a strategy is wanted");
            let share = share.to_f64().value().max(1e-100);
            parts.push((share, self.sums.stopping.strategy(policy, from, self.options)?));
        }
        match parts.len() {
            1 => Ok(parts.swap_remove(0).1),
            _ => Strategy::mixture(
                self.sums.stopping.frame.product.model(),
                &parts,
                &self.options.limits,
            ),
        }
    }

    /// Solves one weighted sum and keeps its strategy. Gives the bound on the sum, and whether the
    /// strategy has closed half of the gap to that. If not, what is left is the solver's own error.
    fn probe(&mut self, weights: &Weights) -> Result<(RBig, bool)> {
        self.options.report("weighing the objectives", self.points.len(), None);
        let (bound, point) = self.sums.optimise(weights)?;
        let assured = assured_by(&point, self.aims);
        let known =
            self.assured.iter().map(|other| weights.sum(other)).max().expect("there is a point");
        let gain = weights.sum(&assured) - &known;
        let has_helped = gain > RBig::ZERO && &gain + &gain >= &bound - known;
        if gain > RBig::ZERO {
            self.mixtures.add(&coordinates(&assured, &self.bounded));
            push(&mut self.points, point, &self.options.limits)?;
            push(&mut self.assured, assured, &self.options.limits)?;
        }
        Ok((bound, has_helped))
    }

    /// Takes the thresholds to be met, by relaxing them past `shortfall` and the width of the bounds.
    fn relax(&mut self, shortfall: RBig) -> Result<()> {
        if shortfall > exactly(self.options.precision.max(NOISE)) {
            return Err(self.out_of_reach());
        }
        let widths =
            self.points.last().into_iter().flat_map(|point| &point.values).map(|it| it.gap());
        let width = widths.fold(NOISE / 64.0, f64::max).min(self.options.precision / 16.0);
        let step = (shortfall + exactly(width)) * RBig::from(4);
        for (threshold, scale) in self.thresholds.iter_mut().zip(&self.scales) {
            *threshold -= &step * scale;
        }
        self.relaxation += step;
        self.mixtures =
            mixtures_of(&self.assured, &self.bounded, &self.thresholds, &self.scales, self.options);
        Ok(())
    }

    /// The weights of all objectives, from those of the asked ones and the prices of the thresholds.
    fn weights(&self, direction: &[RBig], prices: &[RBig]) -> Weights {
        let mut all = vec![RBig::ZERO; self.aims.len()];
        for (&aim, weight) in
            self.asked.iter().zip(direction).chain(self.bounded.iter().zip(prices))
        {
            all[aim] = weight.clone();
        }
        Weights::near(&all, self.aims)
    }

    fn weighted_thresholds(&self, weights: &Weights) -> RBig {
        let own = Vec::from_iter(self.bounded.iter().map(|&aim| exactly(weights.values[aim])));
        weighed(&own, &self.thresholds)
    }

    /// The sum by `direction` if each objective had the best value that there is, unless that is infinite.
    fn ceiling(&self, direction: &[RBig]) -> Option<RBig> {
        let own = |(aim, weight): (&Aim, &RBig)| match aim.optimum {
            _ if aim.is_gain() && !weight.is_zero() => None,
            Optimum::Max => Some(weight.clone()),
            Optimum::Min => Some(RBig::ZERO),
        };
        self.asked().zip(direction).try_fold(RBig::ZERO, |sum, term| Some(sum + own(term)?))
    }

    pub(super) fn out_of_reach(&self) -> Error {
        let precision = self.options.precision;
        Error::limit(format!(
            "the relative precision {precision:e} is out of reach for these objectives"
        ))
        .with_remedy(Remedy::LessPrecision)
    }
}

fn assured_by(point: &Point, aims: &[Aim]) -> Vec<RBig> {
    aims.iter().zip(&point.values).map(|(aim, &bounds)| assured(aim, bounds)).collect()
}

fn coordinates(point: &[RBig], aims: &[usize]) -> Vec<RBig> {
    aims.iter().map(|&aim| point[aim].clone()).collect()
}

fn mixtures_of(
    points: &[Vec<RBig>],
    bounded: &[usize],
    thresholds: &[RBig],
    scales: &[RBig],
    options: &Options,
) -> Mixtures {
    Mixtures::new(
        points.iter().map(|it| coordinates(it, bounded)),
        thresholds,
        scales,
        &options.limits,
    )
}

pub(super) fn weighed<'a>(
    weights: impl IntoIterator<Item = &'a RBig>,
    terms: impl IntoIterator<Item = &'a RBig>,
) -> RBig {
    weights.into_iter().zip(terms).fold(RBig::ZERO, |sum, (weight, term)| sum + weight * term)
}

/// The greatest double that is not above `number`.
pub(super) fn below(number: &RBig) -> f64 {
    let nearest = number.to_f64().value().clamp(f64::MIN, f64::MAX);
    if exactly(nearest) > *number { nearest.next_down() } else { nearest }
}
