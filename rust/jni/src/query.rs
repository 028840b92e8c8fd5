//! One call of `Native.check`, in the core's types.

use std::collections::HashMap;

use dgrw_base::{Error, Result, Source};
use dgrw_check::internal::good_prefixes;
use dgrw_ltl::Formulas;
use dgrw_mdp::internal::reward_until;
use dgrw_mdp::{Model, Optimum, Options, Outcome, StateId, StateSet, check_on_demand};
use dgrw_translate::internal::stepper;

use crate::path;
use crate::rewards::ChoiceRewards;

pub(crate) struct Query {
    pub(crate) model: Model,
    /// With these the expected reward is asked for, and without them the probability.
    pub(crate) rewards: Option<ChoiceRewards>,
    /// In Spot's syntax.
    pub(crate) formula: String,
    pub(crate) labels: HashMap<String, StateSet>,
    pub(crate) optimum: Optimum,
    pub(crate) from: Vec<StateId>,
}

impl Query {
    /// The outcome, and the number of the automaton's states.
    pub(crate) fn answer(self, options: &Options) -> Result<(Outcome, usize)> {
        let Self { model, rewards, formula, labels, optimum, from } = self;
        let mut formulas = Formulas::new();
        let formula = formulas.parse_keeping_bounds(&Source::new("formula", formula))?;
        let labels = labels_of_atoms(formulas.atoms(), labels)?;
        let (transitions, limits) = (model.graph().transition_count(), &options.limits);
        let Some(rewards) = rewards else {
            let mut automaton = stepper(&formulas, formula, transitions, limits)?;
            let outcome =
                check_on_demand(&model, &labels, &mut *automaton, optimum, &from, options)?;
            return Ok((outcome, automaton.state_count()));
        };
        let path = path::of(&formulas, formula)?;
        if !path.is_co_safe(labels.len()) {
            return Err(Error::input(
                "a reward needs a co-safe formula: with negations pushed to the atoms, this one has \
                 a G, W or R with no last step",
            ));
        }
        let (mut automaton, labels) = good_prefixes(&path, labels, transitions, limits)?;
        let rewards = rewards.as_rewards();
        let outcome =
            reward_until(&model, rewards, &labels, &mut *automaton, optimum, &from, options)?;
        Ok((outcome, automaton.state_count()))
    }
}

fn labels_of_atoms(
    atoms: &[String],
    mut labels: HashMap<String, StateSet>,
) -> Result<Vec<StateSet>> {
    let label = |atom: &String| {
        labels.remove(atom).ok_or_else(|| Error::input(format!("the atom {atom:?} has no label")))
    };
    atoms.iter().map(label).collect()
}
