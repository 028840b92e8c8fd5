//! One of several objectives.

use dashu_ratio::RBig;
use dgrw_automata::internal::Stepper;
use dgrw_base::{Error, Result};

use crate::objective::Rewards;
use crate::{Model, Optimum, StateSet};

/// A quantity that is to be large, or small.
pub struct Objective<'a> {
    /// The quantity.
    pub measure: Measure<'a>,
    /// Which way is better.
    pub optimum: Optimum,
    /// A value that has to be reached or bettered. Without one, the best value is asked for.
    pub threshold: Option<RBig>,
}

/// What is measured of a strategy.
pub enum Measure<'a> {
    /// The probability that the automaton accepts. There is a set of states for each of its atoms.
    Probability(Box<dyn Stepper>, Vec<StateSet>),
    /// The expected sum of the rewards of all choices, or of so many first ones.
    Reward(Rewards<'a>, Option<u64>),
}

impl Objective<'_> {
    pub(super) fn validate(&self, model: &Model) -> Result<()> {
        match (&self.measure, &self.threshold) {
            (Measure::Reward(rewards, _), _) => rewards.validate(model.graph().choice_count()),
            (_, Some(threshold)) if !(RBig::ZERO..=RBig::ONE).contains(threshold) => {
                Err(Error::input(format!("the threshold {threshold} is no probability")))
            }
            _ => Ok(()),
        }
    }

    /// Whether every strategy meets its threshold.
    pub(super) fn is_trivial(&self) -> bool {
        self.threshold.as_ref().is_some_and(|threshold| match self.optimum {
            Optimum::Max => *threshold <= RBig::ZERO,
            Optimum::Min => !self.is_cost() && *threshold == RBig::ONE,
        })
    }

    /// Whether it is a reward that is to be small.
    pub(super) fn is_cost(&self) -> bool {
        self.optimum == Optimum::Min && matches!(self.measure, Measure::Reward(..))
    }
}
