//! The operators `E` and `A`, and the lasso that shows their verdict.

use dgrw_automata::internal::Listed;
use dgrw_base::Result;
use dgrw_mdp::internal::check_paths;
use dgrw_mdp::{Demand, Estimate, Fairness, Lasso, Optimum, Options, Outcome, StateId, StateSet};

use super::Evaluation;
use crate::path::{Modality, Path, Paths, Steps};

impl Evaluation<'_> {
    /// For each of the states `from`, 1 if some path from it is among `paths`, and else 0. For a
    /// minimum, 1 if all are. `sets` has the states of each atom.
    pub(super) fn membership(
        &mut self,
        paths: &Paths,
        sets: Vec<StateSet>,
        optimum: Optimum,
        from: &[StateId],
        options: &Options,
    ) -> Result<Outcome> {
        let mut options = *options;
        options.strategy = false;
        let mut outcome = match *paths {
            Paths::Ltl(ref path) => self.along(path, sets, optimum, from, &options),
            Paths::Accepted(ref automaton) => {
                let mut automaton = Listed::new(&**automaton);
                check_paths(self.model.model(), &sets, &mut automaton, optimum, from, &options)
            }
            Paths::Bounded { steps: Steps { last: Some(_), .. }, .. }
                if options.fairness == Fairness::None || options.movers.is_some() =>
            {
                self.within_steps(paths, sets, optimum, from, &options)
            }
            Paths::Bounded { steps, negated } => {
                self.along(&until(steps, negated), sets, optimum, from, &options)
            }
            Paths::RewardBounded { .. } => unreachable!("it was refused"),
        }?;
        // A witness says nothing of the states that have none.
        let is_shown = optimum == Optimum::Min || !outcome.estimates.contains(&Estimate::ZERO);
        outcome.lasso = outcome.lasso.filter(|_| is_shown).map(|lasso| self.as_far_as_built(lasso));
        Ok(outcome)
    }

    fn along(
        &mut self,
        path: &Path,
        sets: Vec<StateSet>,
        optimum: Optimum,
        from: &[StateId],
        options: &Options,
    ) -> Result<Outcome> {
        let (mut automaton, labels) = self.translate(path, sets, optimum)?;
        let outcome =
            check_paths(self.model.model(), &labels, &mut *automaton, optimum, from, options);
        self.note_states_of(&*automaton);
        outcome
    }

    /// Each finite path has a positive probability, so an until with a last step needs no product.
    fn within_steps(
        &mut self,
        paths: &Paths,
        sets: Vec<StateSet>,
        optimum: Optimum,
        from: &[StateId],
        options: &Options,
    ) -> Result<Outcome> {
        let Paths::Bounded { steps, negated } = *paths else { unreachable!("it has a last step") };
        // The value of a state without the path that is sought, and of one with it.
        let (without, with) = match optimum {
            Optimum::Max => (Estimate::ZERO, Estimate::ONE),
            Optimum::Min => (Estimate::ONE, Estimate::ZERO),
        };
        let mut qualitative = *options;
        (qualitative.demand, qualitative.threshold) = (Demand::Comparison, Some(without.lower));
        let mut outcome = self.probability(paths, sets.clone(), optimum, from, &qualitative)?;
        outcome.estimates.iter_mut().filter(|it| **it != without).for_each(|it| *it = with);
        let start = outcome.estimates.iter().position(|&it| it == with).filter(|_| options.lasso);
        let Some(start) = start.map(|index| &from[index..=index]) else { return Ok(outcome) };
        // Mostly the bounds can be left out: the shortest path to the goal is in time, and one that never
        // gets there is too late.
        if steps.first == 0 || negated == (optimum == Optimum::Max) {
            let unbounded = until(Steps::default(), negated);
            outcome.lasso = self.along(&unbounded, sets.clone(), optimum, start, options)?.lasso;
        }
        if outcome.lasso.is_none() {
            outcome.lasso =
                self.along(&until(steps, negated), sets, optimum, start, options)?.lasso;
        }
        Ok(outcome)
    }

    /// Ends `lasso` where a model that was built on the fly has a loop in place of its transitions.
    fn as_far_as_built(&self, mut lasso: Lasso) -> Lasso {
        if self.model.unexpanded().binary_search(&lasso.cycle[0].0).is_ok() {
            lasso.prefix.append(&mut lasso.cycle);
        }
        lasso
    }
}

/// Atom 0 until atom 1, or the negation of that.
fn until(steps: Steps, negated: bool) -> Path {
    let until = Path::Temporal(Modality::Until, steps, vec![Path::Atom(0), Path::Atom(1)]);
    if negated { Path::Not(Box::new(until)) } else { until }
}
