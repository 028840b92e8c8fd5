//! Rewards as the algorithms take them, whether a program or a file states them.

use dgrw_arithmetic::{CompensatedSum, Number};
use dgrw_base::Error;

use crate::{ExplicitModel, StateId};

/// Within this factor of 1, sums of doubles lose nothing that counts to an underflow.
const RANGE: f64 = 1e300;

/// A reward for each state, or for each choice.
#[derive(Debug)]
pub struct RewardVector {
    /// Each is exactly 0, or a positive normal double.
    pub values: Vec<f64>,
    /// Their relative error, in units of 2^-53.
    pub half_ulps: u32,
}

/// What each transition earns, without rounding. That includes the reward of its source.
#[derive(Debug)]
pub struct ExactRewards {
    /// The amounts that occur, which are fractions.
    pub amounts: Vec<Number>,
    /// For each transition, the index of its amount.
    pub of_transition: Vec<u32>,
}

/// Whether a positive number is in the range in which rewards are computed.
#[inline]
pub fn is_in_range(value: f64) -> bool {
    (1.0 / RANGE..=RANGE).contains(&value)
}

/// The words for a number that fails [`is_in_range`].
pub const OUT_OF_RANGE: &str = "is past the limit of 1e300, or of its reciprocal";

/// The error for a step from `state` whose expected reward fails [`is_in_range`].
#[cold]
pub fn step_out_of_range(model: &ExplicitModel, state: StateId) -> Error {
    Error::limit(format!(
        "the expected reward of a step from state {}, or a rate or product in it, {OUT_OF_RANGE}",
        model.describe_state(state)
    ))
}

/// The mean of the rewards among `terms`, each with its weight before it. `None` if that is out of
/// range.
#[inline]
pub fn mean_reward(terms: impl Iterator<Item = (f64, f64)> + Clone) -> Option<f64> {
    let mut rewards = terms.clone().map(|(_, reward)| reward);
    let first = rewards.next().unwrap_or(0.0);
    if rewards.all(|reward| reward == first) {
        return Some(first);
    }
    let is_usable = terms.clone().all(|(weight, reward)| reward == 0.0 || weight.is_normal());
    let sum = CompensatedSum::of(terms.clone().map(|(weight, reward)| weight * reward));
    let mean = sum / CompensatedSum::of(terms.map(|(weight, _)| weight));
    (is_usable && is_in_range(sum) && is_in_range(mean)).then_some(mean)
}

/// What [`mean_reward`] adds to the error of the rewards, if the weights are off by `half_ulps`.
///
/// A weight stands above and below the line. The product, the two sums and the division round once
/// each, and one more covers the second order.
pub fn mean_half_ulps(half_ulps: u32) -> u32 {
    2 * half_ulps + 5
}
