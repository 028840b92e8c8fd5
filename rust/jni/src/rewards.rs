//! Turns the rewards of states and transitions into what each choice is expected to earn.

use dgrw_base::{Error, Limits, Result};
use dgrw_mdp::internal::Rewards;
use dgrw_mdp::{Graph, StateId};

/// The error of a weight or reward as given, in units of 2^-53. It covers numbers such as `1/3`.
const GIVEN_HALF_ULPS: u32 = 4;

/// The rewards of a `dgrw.Model`. `None` stands for zeros.
pub(crate) struct Structure {
    pub(crate) of_states: Option<Vec<f64>>,
    pub(crate) of_transitions: Option<Vec<f64>>,
}

/// One reward for each choice.
pub(crate) struct ChoiceRewards {
    values: Vec<f64>,
    /// The most terms of any sum behind a value.
    most_terms: usize,
}

impl ChoiceRewards {
    pub(crate) fn as_rewards(&self) -> Rewards<'_> {
        // A sum of k positive terms is off by k - 1 half-ulps. A value is a quotient of two, with a
        // product in each upper term that may also underflow, and with three given numbers in it.
        let terms = u32::try_from(self.most_terms).unwrap_or(u32::MAX);
        let half_ulps = terms.saturating_mul(3).saturating_add(3 * GIVEN_HALF_ULPS + 4);
        Rewards { values: &self.values, half_ulps }
    }
}

impl Structure {
    /// The reward of each choice of `graph`, which has one of `weights` for each transition. If they
    /// `are_rates`, a state earns its reward for as long as it is expected to last.
    pub(crate) fn of_choices(
        &self,
        graph: &Graph,
        weights: &[f64],
        are_rates: bool,
        limits: &Limits,
    ) -> Result<ChoiceRewards> {
        if weights.len() != graph.transition_count() {
            return Err(Error::input("an objective's rewards are those of another model"));
        }
        validate(self.of_states.as_deref(), graph.state_count(), "state")?;
        validate(self.of_transitions.as_deref(), graph.transition_count(), "transition")?;
        let mut values = limits.filled(0.0, graph.choice_count(), "the rewards")?;
        let mut most_terms = 0;
        for state in graph.states() {
            let own = self.of_states.as_ref().map_or(0.0, |rewards| rewards[state as usize]);
            for choice in graph.choices(state) {
                let row = graph.transitions(choice);
                let taken = self.of_transitions.as_ref().map_or(&[][..], |all| &all[row.clone()]);
                if own == 0.0 && taken.iter().all(|&reward| reward == 0.0) {
                    continue;
                }
                if are_rates || !taken.is_empty() {
                    most_terms = most_terms.max(row.len());
                }
                values[choice] = expected(own, taken, &weights[row], are_rates)
                    .ok_or_else(|| out_of_range(state))?;
            }
        }
        Ok(ChoiceRewards { values, most_terms })
    }
}

/// A state's `own` reward and the mean of those of the transitions that may be `taken`, which are
/// not all 0. `None` if the normal doubles do not hold it, or the sums behind it.
fn expected(own: f64, taken: &[f64], weights: &[f64], are_rates: bool) -> Option<f64> {
    let total: f64 = weights.iter().sum();
    let weighted: f64 = taken.iter().zip(weights).map(|(reward, weight)| reward * weight).sum();
    // Probabilities count in proportion to their sum, which is close to 1.
    let reward = if are_rates { (own + weighted) / total } else { own + weighted / total };
    ((own + weighted).is_normal() && reward.is_normal()).then_some(reward)
}

fn validate(rewards: Option<&[f64]>, count: usize, owner: &str) -> Result<()> {
    let Some(rewards) = rewards else { return Ok(()) };
    if rewards.len() != count {
        let given = rewards.len();
        return Err(Error::input(format!(
            "the model has {count} {owner}s but {given} {owner} rewards"
        )));
    }
    match rewards.iter().position(|reward| !(reward.is_finite() && *reward >= 0.0)) {
        Some(at) => Err(Error::input(format!(
            "{owner} {at} has the reward {}, but rewards must be finite and not negative",
            rewards[at]
        ))),
        None => Ok(()),
    }
}

fn out_of_range(state: StateId) -> Error {
    Error::limit(format!(
        "the expected reward for a step from state {state} is too small or too large for a double"
    ))
}
