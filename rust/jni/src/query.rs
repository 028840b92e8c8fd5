//! A formula to check on a model, in the core's types.

use std::collections::HashMap;

use dgrw_automata::internal::Stepper;
use dgrw_base::{Error, Limits, Result, Source};
use dgrw_check::internal::good_prefixes;
use dgrw_ltl::{Formula, Formulas};
use dgrw_mdp::internal::{check_paths, reward_until};
use dgrw_mdp::{Model, Optimum, Options, Outcome, StateId, StateSet, check_on_demand};
use dgrw_translate::internal::stepper;

use crate::path;
use crate::rewards::ChoiceRewards;

/// A formula in Spot's syntax, and the states in which its atoms hold.
pub(crate) struct Labelled {
    pub(crate) text: String,
    pub(crate) labels: HashMap<String, StateSet>,
}

impl Labelled {
    /// The formula's automaton for `model`, and the states of each of its atoms.
    pub(crate) fn automaton(
        &self,
        model: &Model,
        limits: &Limits,
    ) -> Result<(Box<dyn Stepper>, Vec<StateSet>)> {
        let (formulas, formula, labels) = self.parse()?;
        Ok((stepper(&formulas, formula, model.graph().transition_count(), limits)?, labels))
    }

    fn parse(&self) -> Result<(Formulas, Formula, Vec<StateSet>)> {
        let mut formulas = Formulas::new();
        let formula = formulas.parse_keeping_bounds(&Source::new("formula", self.text.clone()))?;
        let label = |atom: &String| {
            let states = self.labels.get(atom).cloned();
            states.ok_or_else(|| Error::input(format!("the atom {atom:?} has no label")))
        };
        let labels = formulas.atoms().iter().map(label).collect::<Result<_>>()?;
        Ok((formulas, formula, labels))
    }
}

pub(crate) struct Query {
    pub(crate) model: Model,
    pub(crate) formula: Labelled,
    pub(crate) optimum: Optimum,
    pub(crate) from: Vec<StateId>,
}

pub(crate) struct Answer {
    pub(crate) outcome: Outcome,
    pub(crate) automaton_states: usize,
}

impl Query {
    pub(crate) fn probability(&self, options: &Options) -> Result<Answer> {
        let Self { model, formula, optimum, from } = self;
        let (mut automaton, labels) = formula.automaton(model, &options.limits)?;
        let outcome = check_on_demand(model, &labels, &mut *automaton, *optimum, from, options)?;
        Ok(Answer { outcome, automaton_states: automaton.state_count() })
    }

    /// Whether some path satisfies the formula, or for a minimum whether all do.
    pub(crate) fn paths(&self, options: &Options) -> Result<Answer> {
        let Self { model, formula, optimum, from } = self;
        let (mut automaton, labels) = formula.automaton(model, &options.limits)?;
        let outcome = check_paths(model, &labels, &mut *automaton, *optimum, from, options)?;
        Ok(Answer { outcome, automaton_states: automaton.state_count() })
    }

    /// The expected sum of `rewards` until the formula is satisfied.
    pub(crate) fn reward(&self, rewards: &ChoiceRewards, options: &Options) -> Result<Answer> {
        let Self { model, formula, optimum, from } = self;
        let (formulas, formula, labels) = formula.parse()?;
        let path = path::of(&formulas, formula)?;
        if !path.is_co_safe(labels.len()) {
            return Err(Error::input(
                "a reward needs a co-safe formula: with negations pushed to the atoms, this one has \
                 a G, W or R with no last step",
            ));
        }
        let transitions = model.graph().transition_count();
        let (mut automaton, labels) = good_prefixes(&path, labels, transitions, &options.limits)?;
        let rewards = rewards.as_rewards();
        let outcome =
            reward_until(model, rewards, &labels, &mut *automaton, *optimum, from, options)?;
        Ok(Answer { outcome, automaton_states: automaton.state_count() })
    }
}
