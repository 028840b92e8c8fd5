//! What is left of an objective once the graph has been analysed.

use dgrw_base::{Error, Result};

use crate::graph::{Classes, Components};
use crate::product::Product;
use crate::{Estimate, Optimum, Options, StateId, StateSet};

/// A number for each choice of a model, or for each state.
#[derive(Clone, Copy, Debug)]
pub struct Rewards<'a> {
    /// Each is exactly 0, or a positive and finite normal double.
    pub values: &'a [f64],
    /// Their relative error, in units of 2^-53.
    pub half_ulps: u32,
}

impl Rewards<'_> {
    /// Fails unless there are `count` rewards, each 0 or a positive normal double.
    pub(super) fn validate(self, count: usize) -> Result<()> {
        if self.values.len() != count {
            let given = self.values.len();
            return Err(Error::input(format!("there are {given} rewards in place of {count}")));
        }
        let is_valid =
            |reward: f64| reward == 0.0 || (f64::MIN_POSITIVE..=f64::MAX).contains(&reward);
        match self.values.iter().position(|&reward| !is_valid(reward)) {
            None => Ok(()),
            Some(index) => Err(Error::input(format!(
                "reward {index} is {:e}, which is neither 0 nor a positive normal number",
                self.values[index]
            ))),
        }
    }

    /// Bounds on the reward that `value` stands for.
    #[inline]
    pub(super) fn bounds(self, value: f64) -> Estimate {
        Estimate::of_rounded(value, f64::from(self.half_ulps + 2) * f64::EPSILON)
    }
}

/// What the values of a problem mean.
#[derive(Clone, Copy)]
pub(super) enum Quantity<'a> {
    /// The probability of reaching the goal.
    ///
    /// For a minimum, the goal is the accepting end components of the complement automaton. It then
    /// has the value 0, and all other end components 1, so the bounds are relative to the value that
    /// is reported and no digits are lost in a subtraction from 1.
    Probability,
    /// The reward until the goal, or for ever.
    Reward {
        rewards: Rewards<'a>,
        /// States whose value is infinite. For a minimum these are all that there are.
        infinite: &'a StateSet,
        /// Whether some end components may not be collapsed. They have rewards, so no minimum stays.
        has_end_components: bool,
    },
}

/// The optimal value of a quantity in the roots of a product.
#[derive(Clone, Copy)]
pub(super) struct Problem<'a> {
    pub(super) product: &'a Product<'a>,
    pub(super) components: &'a Components,
    pub(super) goal: &'a StateSet,
    /// The end components that count as one state each.
    pub(super) collapsed: &'a Classes,
    pub(super) quantity: Quantity<'a>,
    pub(super) optimum: Optimum,
    pub(super) options: &'a Options<'a>,
}

/// The result for the product's roots.
pub(super) struct Solution {
    pub(super) estimates: Vec<Estimate>,
    /// The optimal choice of each state if a strategy is wanted. It is `NONE` where it does not
    /// matter or the value is infinite, and inside end components except where they are left.
    pub(super) choices: Vec<u32>,
    /// The operations of the numerical methods.
    pub(super) work: u64,
}

impl<'a> Problem<'a> {
    pub(super) fn rewards(self) -> Option<Rewards<'a>> {
        match self.quantity {
            Quantity::Probability => None,
            Quantity::Reward { rewards, .. } => Some(rewards),
        }
    }

    /// The states that are known to be infinite, if there are any.
    pub(super) fn infinite(self) -> Option<&'a StateSet> {
        match self.quantity {
            Quantity::Reward { infinite, .. } if !infinite.is_clear() => Some(infinite),
            _ => None,
        }
    }

    /// The greatest value that there is.
    pub(super) fn top(self) -> f64 {
        if self.rewards().is_some() { f64::INFINITY } else { 1.0 }
    }

    /// The value of the goal.
    #[inline]
    pub(super) fn at_goal(self) -> Estimate {
        if self.rewards().is_some() { Estimate::ZERO } else { self.optimum.won() }
    }

    /// The value of staying in a collapsed end component for ever, which is never better than leaving.
    #[inline]
    pub(super) fn of_staying(self) -> Estimate {
        match self.optimum {
            Optimum::Max => Estimate::ZERO,
            Optimum::Min => Estimate { lower: self.top(), upper: self.top() },
        }
    }

    /// Whether the value of `state` is given.
    #[inline]
    pub(super) fn is_settled(self, state: StateId) -> bool {
        self.goal[state as usize]
            || matches!(self.quantity, Quantity::Reward { infinite, .. } if infinite[state as usize])
    }

    pub(super) fn is_qualitative(self) -> bool {
        self.options.is_qualitative(self.top())
    }
}
