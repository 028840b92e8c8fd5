//! What has been accumulated towards each bound, in exact fractions.
//!
//! Each tuple of sums gets a number, the *counter*, and so does each tuple of rewards that a
//! transition earns, its *gain*. Fractions are added only once for each counter and gain.

use std::cmp::Ordering;

use dashu_ratio::RBig;
use dgrw_arithmetic::{Interval, Number, Operator};
use dgrw_base::internal::Interner;
use dgrw_base::{Limits, Result};
use dgrw_model::internal::ExactRewards;
use rustc_hash::FxHashMap;

use super::WHAT;
use crate::rewards::RewardBound;

/// For each bound, by how much it is above the sum; `None` once it is sure to hold.
type Slacks = Box<[Option<RBig>]>;

/// A change to a counter.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Change {
    Gain(u32),
    /// The bound of this index will hold wherever the goal is reached.
    Settle(u32),
}

pub(super) struct Counters<'a> {
    comparisons: Vec<Operator>,
    limits: &'a Limits,
    gains: Vec<Vec<RBig>>,
    gain_of_transition: Vec<u32>,
    counters: Interner<Slacks>,
    /// The slacks as doubles, counter after counter.
    rounded: Vec<Option<Interval>>,
    /// For each counter, whether all bounds hold.
    are_within: Vec<bool>,
    initial: Option<u32>,
    /// The result of each change that has been made to a counter.
    changed: FxHashMap<(u32, Change), Option<u32>>,
    /// For each gain, the latest counter and its result. Most transitions repeat it.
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
            comparisons: bounds.iter().map(|it| it.comparison).collect(),
            limits,
            latest: limits.filled((u32::MAX, None), gains.len(), WHAT)?,
            gains,
            gain_of_transition,
            counters: Interner::default(),
            rounded: Vec::new(),
            are_within: Vec::new(),
            initial: None,
            changed: FxHashMap::default(),
        };
        counters.initial =
            counters.number(bounds.iter().map(|it| Some(fraction(&it.bound))).collect())?;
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
            self.latest[gain as usize] = (counter, self.change(counter, Change::Gain(gain))?);
        }
        Ok(self.latest[gain as usize].1)
    }

    /// What matters of `counter`, if from `least` to `most` is still to come for the bound of this
    /// `index`. `None` if that bound cannot hold any more.
    #[inline]
    pub(super) fn in_view_of(
        &mut self,
        counter: u32,
        index: usize,
        [least, most]: [f64; 2],
    ) -> Result<Option<u32>> {
        let Some(slack) = self.rounded[counter as usize * self.comparisons.len() + index] else {
            return Ok((least <= most).then_some(counter));
        };
        let (is_sure, is_possible) = match self.comparisons[index] {
            Operator::Less => (most < slack.low, least < slack.high),
            Operator::AtMost => (most <= slack.low, least <= slack.high),
            Operator::Greater => (least > slack.high, most > slack.low),
            _ => (least >= slack.high, most >= slack.low),
        };
        match (is_possible, is_sure) {
            (false, _) => Ok(None),
            (true, false) => Ok(Some(counter)),
            (true, true) => self.change(counter, Change::Settle(index as u32)),
        }
    }

    fn change(&mut self, counter: u32, change: Change) -> Result<Option<u32>> {
        if let Some(&known) = self.changed.get(&(counter, change)) {
            return Ok(known);
        }
        let slacks = self.counters[counter].iter().enumerate().map(|(index, slack)| match change {
            Change::Gain(gain) => Some(slack.as_ref()? - &self.gains[gain as usize][index]),
            Change::Settle(settled) => slack.clone().filter(|_| index != settled as usize),
        });
        let next = self.number(slacks.collect())?;
        self.limits.check_room_in(&self.changed, WHAT)?;
        self.changed.insert((counter, change), next);
        Ok(next)
    }

    fn number(&mut self, mut slacks: Slacks) -> Result<Option<u32>> {
        let mut is_within = true;
        for (slack, comparison) in slacks.iter_mut().zip(&self.comparisons) {
            let Some(order) = slack.as_ref().map(|slack| RBig::ZERO.cmp(slack)) else { continue };
            // Sums only grow.
            match (comparison.holds(Some(order)), comparison.holds(Some(Ordering::Greater))) {
                (true, true) => *slack = None,
                (false, false) => return Ok(None),
                (holds, _) => is_within &= holds,
            }
        }
        let counter = self.counters.number_within(slacks, self.limits, WHAT)?;
        if self.counters.len() > self.are_within.len() {
            self.limits.check_memory(0, WHAT)?;
            self.limits.reserve(&mut self.rounded, self.comparisons.len(), WHAT)?;
            let round = |slack: &Option<RBig>| Some(Number::Fraction(slack.clone()?).to_interval());
            self.rounded.extend(self.counters[counter].iter().map(round));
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
