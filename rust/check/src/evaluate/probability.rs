//! The operator `P`: from the formula to an automaton or an unfolding, and to its probability.

use std::time::Instant;

use dgrw_automata::internal::{Listed, Stepper};
use dgrw_base::internal::Interner;
use dgrw_base::{Error, Result};
use dgrw_ltl::{Formula, Formulas};
use dgrw_mdp::{
    BoundedUntil, Model, Optimum, Options, Outcome, StateId, StateSet, check_on_demand,
};
use dgrw_translate::internal::stepper;

use super::Evaluation;
use crate::Condition;
use crate::path::{Path, Paths, Steps};
use crate::reward_bounded::{RewardBoundedUntil, SATISFIED, Unfolding};

impl Evaluation<'_> {
    /// The probability of `paths` from the states `from`. `sets` has the states of each atom.
    pub(super) fn probability(
        &mut self,
        paths: &Paths,
        sets: Vec<StateSet>,
        optimum: Optimum,
        from: &[StateId],
        options: &Options,
    ) -> Result<Outcome> {
        let model = self.model.model();
        match *paths {
            Paths::Ltl(ref path) => {
                let (mut automaton, labels) = self.translate(path, sets, optimum)?;
                self.check(model, &mut *automaton, &labels, optimum, from, options)
            }
            Paths::Accepted(ref automaton) => {
                self.check(model, &mut Listed::new(&**automaton), &sets, optimum, from, options)
            }
            Paths::Bounded { steps: Steps { first: first_step, last: last_step }, negated } => {
                let (hold, goal) = (&sets[0], &sets[1]);
                let until = BoundedUntil { hold, goal, first_step, last_step, negated };
                dgrw_mdp::check_bounded(model, &until, optimum, from, options)
            }
            Paths::RewardBounded { ref bounds, negated } => {
                let until = RewardBoundedUntil { hold: &sets[0], goal: &sets[1], bounds };
                self.reward_bounded(&until, negated, optimum, from, options)
            }
        }
    }

    fn reward_bounded(
        &mut self,
        until: &RewardBoundedUntil,
        negated: bool,
        optimum: Optimum,
        from: &[StateId],
        options: &Options,
    ) -> Result<Outcome> {
        if options.movers.is_some() {
            return Err(Error::input("reward bounds are not supported under fairness to modules"));
        }
        let start = Instant::now();
        let Unfolding { model, roots } =
            until.unfold(&self.properties.exprs, self.model, from, options)?;
        self.answer.times.product += start.elapsed();
        let mut satisfied = StateSet::with_capacity(model.graph().state_count());
        satisfied.insert(SATISFIED as usize);
        // That state is never left. So `G F` says the same as `F`, and needs no second product.
        let mut formulas = Formulas::new();
        let atom = formulas.atom("satisfied");
        let reached = formulas.finally(atom);
        let recurs = formulas.globally(reached);
        let formula = if negated { !recurs } else { recurs };
        let mut automaton = stepper(&formulas, formula, 0, &options.limits)?;
        // A strategy for the unfolding would name none of the model's states.
        let mut options = *options;
        options.strategy = false;
        self.check(&model, &mut *automaton, &[satisfied], optimum, &roots, &options)
    }

    fn check(
        &mut self,
        model: &Model,
        automaton: &mut dyn Stepper,
        labels: &[StateSet],
        optimum: Optimum,
        from: &[StateId],
        options: &Options,
    ) -> Result<Outcome> {
        let outcome = check_on_demand(model, labels, automaton, optimum, from, options)?;
        self.note_states_of(automaton);
        Ok(outcome)
    }

    pub(super) fn note_states_of(&mut self, automaton: &dyn Stepper) {
        self.answer.automaton_states = self.answer.automaton_states.max(automaton.state_count());
    }

    /// The automaton of `path`, and the states of each of its atoms.
    pub(super) fn translate(
        &mut self,
        path: &Path,
        sets: Vec<StateSet>,
        optimum: Optimum,
    ) -> Result<(Box<dyn Stepper>, Vec<StateSet>)> {
        let start = Instant::now();
        let limits = &self.options.limits;
        let mut formulas = Formulas::new();
        let (atoms, labels) = distinct_atoms(&mut formulas, sets);
        let formula = path.formula(&mut formulas, &atoms);
        let translate = |formula| dgrw_translate::translate(&formulas, formula, limits);
        let in_pairs = |formula| self.condition.apply(translate(formula)?, limits);
        let transitions = self.model.model().graph().transition_count();
        // Pairs need the whole automaton. A minimum is found as the maximum of the negation, so that
        // is what gets them.
        let automaton = match (self.condition, optimum) {
            (Condition::Generic, _) => stepper(&formulas, formula, transitions, limits)?,
            (_, Optimum::Max) => Box::new(Listed::new(in_pairs(formula)?)),
            (_, Optimum::Min) => Box::new(Listed::new(in_pairs(!formula)?.complement())),
        };
        self.answer.translation += start.elapsed();
        Ok((automaton, labels))
    }
}

/// A formula for each set, and the set of each atom in those. Sets that are equal or
/// complementary share an atom, and the empty and the full set need none.
pub(super) fn distinct_atoms(
    formulas: &mut Formulas,
    sets: Vec<StateSet>,
) -> (Vec<Formula>, Vec<StateSet>) {
    let mut numbers = Interner::default();
    let literal = |mut set: StateSet| {
        // Of a set and its complement, the one without state 0 stands for both.
        let is_negated = set.contains(0);
        if is_negated {
            set.toggle_range(..);
        }
        let atom = match set.is_clear() {
            true => Formula::FALSE,
            false => formulas.atom(&format!("p{}", numbers.number(set))),
        };
        if is_negated { !atom } else { atom }
    };
    let literals = sets.into_iter().map(literal).collect();
    (literals, numbers.into_keys())
}
