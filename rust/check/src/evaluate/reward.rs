//! The operator `R`: the rewards that an objective needs, and the automaton that ends them.

use std::time::Instant;

use dgrw_automata::internal::Stepper;
use dgrw_base::{Limits, Result};
use dgrw_ltl::Formulas;
use dgrw_mdp::internal::{
    self as mdp, cumulative_reward, instantaneous_reward, reward_until, total_reward,
};
use dgrw_mdp::{Optimum, Options, Outcome, StateId, StateSet};

use super::Evaluation;
use super::probability::distinct_atoms;
use crate::cosafe::CoSafe;
use crate::path::Path;
use crate::rewards::{Accumulation, Rewards};

impl Evaluation<'_> {
    /// The expected reward from the states `from`. `sets` has the states of each atom.
    pub(super) fn reward(
        &mut self,
        (rewards, accumulation): (&Rewards, &Accumulation),
        sets: Vec<StateSet>,
        optimum: Optimum,
        from: &[StateId],
        options: &Options,
    ) -> Result<Outcome> {
        let (start, exprs, model) = (Instant::now(), &self.properties.exprs, self.model.model());
        let vector = match accumulation {
            Accumulation::Instantaneous(_) => rewards.of_states(exprs, self.model, &options.limits),
            _ => rewards.of_choices(exprs, self.model, &options.limits),
        }?;
        self.answer.times.product += start.elapsed();
        let rewards = mdp::Rewards { values: &vector.values, half_ulps: vector.half_ulps };
        match *accumulation {
            Accumulation::Until(ref path) => {
                let (mut automaton, labels) = self.good_prefixes(path, sets)?;
                let outcome =
                    reward_until(model, rewards, &labels, &mut *automaton, optimum, from, options);
                self.note_states_of(&*automaton);
                outcome
            }
            Accumulation::Total => total_reward(model, rewards, optimum, from, options),
            Accumulation::Cumulative(steps) => {
                cumulative_reward(model, rewards, steps, optimum, from, options)
            }
            Accumulation::Instantaneous(steps) => {
                instantaneous_reward(model, rewards, steps, optimum, from, options)
            }
        }
    }

    /// The automaton of `path`, and the states of each of its atoms.
    fn good_prefixes(
        &mut self,
        path: &Path,
        sets: Vec<StateSet>,
    ) -> Result<(Box<dyn Stepper>, Vec<StateSet>)> {
        let (start, transitions) = (Instant::now(), self.model.model().graph().transition_count());
        let automaton = good_prefixes(path, sets, transitions, &self.options.limits)?;
        self.answer.translation += start.elapsed();
        Ok(automaton)
    }
}

/// The automaton that ends a reward until `path`, and the states of each of its atoms. `sets` has the
/// states of each atom of `path`, and `transitions` is the size of the model.
///
/// # Errors
///
/// If the formula passes a limit, or the call is cancelled.
///
/// # Panics
///
/// If `path` is not [co-safe](Path::is_co_safe).
pub fn good_prefixes(
    path: &Path,
    sets: Vec<StateSet>,
    transitions: usize,
    limits: &Limits,
) -> Result<(Box<dyn Stepper>, Vec<StateSet>)> {
    let mut formulas = Formulas::new();
    let (atoms, labels) = distinct_atoms(&mut formulas, sets);
    let formula = CoSafe::new(path, formulas, &atoms).expect("it was checked to be co-safe");
    Ok((formula.stepper(transitions, limits)?, labels))
}
