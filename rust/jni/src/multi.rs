//! One call of `Native.checkMulti`, in the core's types.

use dashu_ratio::RBig;
use dgrw_base::{Error, Limits, Result};
use dgrw_mdp::internal::{Measure, Objective, Tradeoff, check_multi};
use dgrw_mdp::{Model, Optimum, Options, StateId};

use crate::query::Labelled;
use crate::rewards::ChoiceRewards;

/// A `dgrw.Objective`.
pub(crate) struct Request {
    pub(crate) quantity: Quantity,
    pub(crate) optimum: Optimum,
    pub(crate) threshold: Option<f64>,
}

pub(crate) enum Quantity {
    Probability(Labelled),
    /// Of all steps, or of so many first ones.
    Reward(ChoiceRewards, Option<u64>),
}

pub(crate) fn tradeoff(
    model: &Model,
    requests: &[Request],
    from: StateId,
    options: &Options,
) -> Result<Tradeoff> {
    if requests.is_empty() {
        return Err(Error::input("there is no objective"));
    }
    let objectives = requests.iter().map(|request| request.objective(model, &options.limits));
    check_multi(model, objectives.collect::<Result<_>>()?, from, options)
}

impl Request {
    fn objective(&self, model: &Model, limits: &Limits) -> Result<Objective<'_>> {
        let measure = match &self.quantity {
            Quantity::Probability(formula) => {
                let (automaton, labels) = formula.automaton(model, limits)?;
                Measure::Probability(automaton, labels)
            }
            Quantity::Reward(rewards, steps) => Measure::Reward(rewards.as_rewards(), *steps),
        };
        // Whoever wrote 0.1 meant a tenth. `dgrw.Objective` takes only finite thresholds.
        let threshold = self.threshold.and_then(RBig::simplest_from_f64);
        Ok(Objective { measure, optimum: self.optimum, threshold })
    }
}
