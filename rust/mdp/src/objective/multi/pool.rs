//! The strategies that have been found, and the thresholds that a mixture of them has to meet.
//!
//! Objectives and thresholds are signed so that large is good, and a strategy counts with the worse end
//! of its bounds.

use dashu_int::ops::Abs;
use dashu_ratio::RBig;
use dgrw_base::{Limits, Result};

use super::exact::{Fractions, above, below, exactly, weighed};
use super::joint::Aim;
use super::point::Point;
use super::simplex::Mixtures;
use super::weighted::Weights;
use crate::Estimate;
use crate::arrays::push;

pub(super) struct Pool<'a> {
    pub(super) aims: &'a [Aim<'a>],
    /// The objectives without a threshold, and those with one that the graph has not settled.
    pub(super) asked: Vec<usize>,
    bounded: Vec<usize>,
    /// For each of the second, its threshold and the size of that.
    thresholds: Vec<RBig>,
    scales: Vec<RBig>,
    /// The share of their size by which the thresholds have been relaxed.
    relaxation: RBig,
    points: Vec<Point>,
    pub(super) mixtures: Mixtures,
    limits: &'a Limits,
}

impl<'a> Pool<'a> {
    pub(super) fn new(aims: &'a [Aim<'a>], first: Point, limits: &'a Limits) -> Self {
        let open = (0..aims.len()).filter(|&aim| !aims[aim].is_sure());
        let (asked, bounded): (Vec<_>, Vec<_>) =
            open.partition(|&aim| aims[aim].threshold.is_none());
        let signed = |&aim: &usize| aims[aim].threshold.clone().map(|it| aims[aim].signed(it));
        let thresholds = Vec::from_iter(bounded.iter().filter_map(signed));
        let scales = Vec::from_iter(thresholds.iter().cloned().map(Abs::abs));
        let own = coordinates(&first, aims, bounded.iter().chain(&asked));
        let mixtures = Mixtures::new([own].into_iter(), &thresholds, &scales, limits);
        let (points, relaxation) = (vec![first], RBig::ZERO);
        Self { aims, asked, bounded, thresholds, scales, relaxation, points, mixtures, limits }
    }

    pub(super) fn add(&mut self, point: Point) -> Result<()> {
        self.mixtures.add(&self.coordinates(&point));
        push(&mut self.points, point, self.limits)
    }

    /// Lowers each threshold by this `share` of its size.
    pub(super) fn relax(&mut self, share: RBig) {
        self.thresholds.iter_mut().zip(&self.scales).for_each(|(it, scale)| *it -= &share * scale);
        self.relaxation += share;
        let points = self.points.iter().map(|point| self.coordinates(point));
        self.mixtures = Mixtures::new(points, &self.thresholds, &self.scales, self.limits);
    }

    /// Whether the thresholds are as they were given.
    pub(super) fn is_exact(&self) -> bool {
        self.relaxation.is_zero()
    }

    /// What relaxing the thresholds is worth at these `prices`.
    pub(super) fn bonus(&self, prices: &[f64]) -> RBig {
        weighed(&Vec::from_iter(prices.iter().copied().map(exactly)), &self.scales)
            * &self.relaxation
    }

    /// The weights of all objectives, from those of the asked ones and the prices of the thresholds.
    pub(super) fn weights(&self, direction: &[f64], prices: &[f64]) -> Weights {
        let mut all = vec![0.0; self.aims.len()];
        let given = self.asked.iter().zip(direction).chain(self.bounded.iter().zip(prices));
        given.for_each(|(&aim, &weight)| all[aim] = weight);
        Weights::near(&all)
    }

    /// How large the sum of the asked objectives by `direction` can be, going by the strategies so far.
    pub(super) fn size(&self, direction: &[f64]) -> f64 {
        let size = |aim: usize| match self.aims[aim].reward() {
            Some(_) => self.points.iter().map(|point| point.values[aim].upper).fold(0.0, f64::max),
            None => 1.0,
        };
        self.asked
            .iter()
            .zip(direction)
            .map(|(&aim, weight)| weight * size(aim))
            .sum::<f64>()
            .min(f64::MAX)
    }

    /// The weighted sum of the thresholds.
    pub(super) fn demanded(&self, weights: &Weights) -> RBig {
        let own = Vec::from_iter(self.bounded.iter().map(|&aim| exactly(weights.values[aim])));
        weighed(&own, &self.thresholds)
    }

    pub(super) fn sum(&self, weights: &Weights, point: &Point) -> RBig {
        weights.sum(&Fractions::of(self.assured(point).map(exactly)))
    }

    /// The greatest weighted sum of any strategy so far.
    pub(super) fn greatest(&self, weights: &Weights) -> RBig {
        // Doubles rule out nearly all.
        let roughly = |point: &Point, side: f64| {
            let terms =
                self.assured(point).zip(&weights.values).map(|(value, weight)| value * weight);
            terms.map(|term| term + side * (term.abs() * 1e-9 + f64::MIN_POSITIVE)).sum::<f64>()
        };
        let least = self.points.iter().map(|point| roughly(point, -1.0)).fold(f64::MIN, f64::max);
        let close = self.points.iter().filter(|point| roughly(point, 1.0) >= least);
        close.map(|point| self.sum(weights, point)).max().expect("there is a point")
    }

    /// The widest relative gap in the bounds of the latest strategy.
    pub(super) fn latest_gap(&self) -> f64 {
        self.points
            .last()
            .iter()
            .flat_map(|point| &point.values)
            .map(|it| it.gap())
            .fold(0.0, f64::max)
    }

    /// The strategies of the mixture that was found last, and their shares.
    pub(super) fn mixture(&self) -> impl Iterator<Item = (&Point, RBig)> {
        self.mixtures.mixture().into_iter().map(|(point, share)| (&self.points[point], share))
    }

    /// Bounds on the asked objectives under that mixture.
    pub(super) fn mixed_values(&self) -> Vec<Estimate> {
        let (points, shares): (Vec<_>, Vec<_>) = self.mixture().unzip();
        let mean = |aim: usize, end: fn(Estimate) -> f64| {
            weighed(&shares, &Vec::from_iter(points.iter().map(|it| exactly(end(it.values[aim])))))
        };
        let bounds = |&aim: &usize| Estimate {
            lower: below(&mean(aim, |it| it.lower)),
            upper: above(&mean(aim, |it| it.upper)),
        };
        self.asked.iter().map(bounds).collect()
    }

    fn assured(&self, point: &Point) -> impl Iterator<Item = f64> {
        self.aims.iter().zip(&point.values).map(|(aim, &bounds)| aim.assured(bounds))
    }

    fn coordinates(&self, point: &Point) -> Vec<RBig> {
        coordinates(point, self.aims, self.bounded.iter().chain(&self.asked))
    }
}

fn coordinates<'a>(
    point: &Point,
    aims: &[Aim],
    order: impl Iterator<Item = &'a usize>,
) -> Vec<RBig> {
    order.map(|&aim| exactly(aims[aim].assured(point.values[aim]))).collect()
}
