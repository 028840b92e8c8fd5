//! What has been accumulated towards each bound, in exact fractions.
//!
//! Each tuple of sums gets a number, the *counter*, and so does each tuple of rewards that a
//! transition earns, its *gain*. Fractions are added only once for each counter and gain.

use std::cmp::Ordering;

use dashu_ratio::RBig;
use dgrw_arithmetic::{Number, Operator};
use dgrw_base::internal::Interner;
use dgrw_base::{Limits, Result};
use dgrw_model::internal::ExactRewards;
use rustc_hash::FxHashMap;

use super::WHAT;
use crate::rewards::RewardBound;

/// The sum for each bound; `None` once a lower bound holds, as it then does for ever.
type Sums = Box<[Option<RBig>]>;

pub(super) struct Counters<'a> {
    bounds: Vec<(Operator, RBig)>,
    limits: &'a Limits,
    gains: Vec<Vec<RBig>>,
    gain_of_transition: Vec<u32>,
    counters: Interner<Sums>,
    /// For each counter, whether all bounds hold.
    are_within: Vec<bool>,
    initial: Option<u32>,
    /// The counter after each counter and gain that have been met.
    steps: FxHashMap<(u32, u32), Option<u32>>,
    /// For each gain, the latest of those steps. Most transitions repeat it.
    latest: Vec<(u32, Option<u32>)>,
}

fn fraction(number: &Number) -> RBig {
    match number {
        Number::Fraction(fraction) => fraction.clone(),
        _ => unreachable!("bounds and exact rewards are fractions"),
    }
}

impl<'a> Counters<'a> {
    /// There are `rewards` for each of the `bounds`, which are at least one.
    pub(super) fn new(
        bounds: &[RewardBound],
        rewards: Vec<ExactRewards>,
        limits: &'a Limits,
    ) -> Result<Self> {
        let (gains, gain_of_transition) = joined(rewards, limits)?;
        let mut counters = Self {
            bounds: bounds.iter().map(|it| (it.comparison, fraction(&it.bound))).collect(),
            limits,
            latest: limits.filled((u32::MAX, None), gains.len(), WHAT)?,
            gains,
            gain_of_transition,
            counters: Interner::default(),
            are_within: Vec::new(),
            initial: None,
            steps: FxHashMap::default(),
        };
        counters.initial = counters.number(vec![Some(RBig::ZERO); bounds.len()].into())?;
        Ok(counters)
    }

    /// The counter before the first step, unless that is past an upper bound already.
    pub(super) fn initial(&self) -> Option<u32> {
        self.initial
    }

    #[inline]
    pub(super) fn is_within_bounds(&self, counter: u32) -> bool {
        self.are_within[counter as usize]
    }

    /// The counter after `transition`, unless that passes an upper bound.
    #[inline]
    pub(super) fn after(&mut self, counter: u32, transition: usize) -> Result<Option<u32>> {
        let gain = self.gain_of_transition[transition];
        if self.latest[gain as usize].0 != counter {
            self.latest[gain as usize] = (counter, self.step(counter, gain)?);
        }
        Ok(self.latest[gain as usize].1)
    }

    fn step(&mut self, counter: u32, gain: u32) -> Result<Option<u32>> {
        if let Some(&known) = self.steps.get(&(counter, gain)) {
            return Ok(known);
        }
        let terms = self.counters[counter].iter().zip(&self.gains[gain as usize]);
        let next = self.number(terms.map(|(sum, gain)| Some(sum.as_ref()? + gain)).collect())?;
        self.limits.check_room_in(&self.steps, WHAT)?;
        self.steps.insert((counter, gain), next);
        Ok(next)
    }

    fn number(&mut self, mut sums: Sums) -> Result<Option<u32>> {
        let mut is_within = true;
        for (sum, (comparison, bound)) in sums.iter_mut().zip(&self.bounds) {
            let Some(order) = sum.as_ref().map(|sum| sum.cmp(bound)) else { continue };
            let holds = comparison.holds(Some(order));
            // Sums only grow.
            match (holds, comparison.holds(Some(Ordering::Greater))) {
                (true, true) => *sum = None,
                (false, false) if order.is_ge() => return Ok(None),
                _ => is_within &= holds,
            }
        }
        let counter = self.counters.number_within(sums, self.limits, WHAT)?;
        if self.counters.len() > self.are_within.len() {
            self.limits.check_memory(0, WHAT)?;
            self.are_within.push(is_within);
        }
        Ok(Some(counter))
    }
}

/// The gains, and the number of that of each transition.
fn joined(rewards: Vec<ExactRewards>, limits: &Limits) -> Result<(Vec<Vec<RBig>>, Vec<u32>)> {
    let mut rewards = rewards.into_iter();
    let ExactRewards { amounts, mut of_transition } = rewards.next().expect("there is a bound");
    let mut gains: Vec<_> = amounts.iter().map(|amount| vec![fraction(amount)]).collect();
    for further in rewards {
        let mut pairs = Interner::default();
        for (gain, &amount) in of_transition.iter_mut().zip(&further.of_transition) {
            *gain = pairs.number_within((*gain, amount), limits, WHAT)?;
        }
        let longer = |&(gain, amount): &(u32, u32)| {
            [&gains[gain as usize][..], &[fraction(&further.amounts[amount as usize])]].concat()
        };
        gains = pairs.iter().map(longer).collect();
    }
    Ok((gains, of_transition))
}
