//! Completing the solver's choices inside the end components.

use dgrw_automata::Acceptance;
use dgrw_base::{Limits, Result};
use fixedbitset::FixedBitSet;

use super::attractor::Attractor;
use super::on_product::{ProductStrategy, Stage};
use crate::arrays::{NONE, filled, push};
use crate::graph::{EndComponents, Filter};
use crate::product::Product;
use crate::{Fairness, Options, StateId};

/// A strategy on a product, which is told for one end component after the other what to do in it.
pub(crate) struct Planner<'a> {
    pub(crate) plan: ProductStrategy<'a>,
    attractor: Attractor<'a>,
    limits: &'a Limits,
}

impl<'a> Planner<'a> {
    /// `choices` has an entry for each state: `NONE` where any will do, and inside end components
    /// except where they are left. Only allowed choices are added.
    pub(crate) fn new(
        product: &'a Product,
        choices: Vec<u32>,
        is_allowed: Option<Filter<'a>>,
        options: &'a Options,
    ) -> Result<Self> {
        let (graph, limits) = (product.graph(), &options.limits);
        let plan = ProductStrategy {
            is_allowed,
            is_fair: options.fairness_on(product.model()) != Fairness::None,
            tour_of_state: filled(NONE, graph.state_count(), limits)?,
            ..ProductStrategy::positional(product, choices)
        };
        Ok(Self { plan, attractor: Attractor::new(graph, is_allowed, limits)?, limits })
    }

    /// The strategy that leaves the rejecting end components, and stays in the accepting ones.
    pub(crate) fn complete(
        mut self,
        ends: &EndComponents,
        acceptance: &Acceptance,
    ) -> Result<ProductStrategy<'a>> {
        ends.rejecting_mecs.members.iter().try_for_each(|mec| self.leave(mec))?;
        for (mec, witness) in ends.accepting_mecs.iter().zip(ends.witnesses.iter()) {
            self.stay(mec, witness, acceptance)?;
        }
        // What is left of the winning states are MECs by themselves.
        for state in ends.winning.ones().map(|state| [state as StateId]) {
            if self.plan.choices[state[0] as usize] == NONE {
                self.stay(&state, &state, acceptance)?;
            }
        }
        Ok(self.plan)
    }

    /// A collapsed end component is left by one choice of one state, so all others head for that state.
    pub(crate) fn leave(&mut self, mec: &[StateId]) -> Result<()> {
        let exits = mec.iter().filter(|&&state| self.plan.choices[state as usize] != NONE).count();
        if exits == 0 || exits == mec.len() {
            return Ok(());
        }
        self.attractor.enter(mec)?;
        let route = self.attractor.towards(|state| self.plan.choices[state as usize] != NONE)?;
        for (&state, choice) in mec.iter().zip(route) {
            if self.plan.choices[state as usize] == NONE {
                self.plan.choices[state as usize] = choice;
            }
        }
        Ok(())
    }

    /// Heads for `witness`, which lies in `mec` and meets `acceptance` as a whole, and tours it.
    pub(crate) fn stay(
        &mut self,
        mec: &[StateId],
        witness: &[StateId],
        acceptance: &Acceptance,
    ) -> Result<()> {
        for (&state, position) in witness.iter().zip(0..) {
            self.plan.tour_of_state[state as usize] = self.plan.tours.len() as u32;
            self.plan.choices[state as usize] = position;
        }
        self.leave(mec)?;
        let is_memoryless = self.plan.is_fair || witness.len() == 1;
        let stages = if is_memoryless { Vec::new() } else { self.stages(witness, acceptance)? };
        push(&mut self.plan.tours, stages, self.limits)
    }

    /// A stage for each Inf mark that `witness` has. Such a run sees no Fin mark that the whole
    /// end component does not, so it is accepted too.
    fn stages(&mut self, witness: &[StateId], acceptance: &Acceptance) -> Result<Vec<Stage>> {
        let Self { plan, attractor, .. } = self;
        attractor.enter(witness)?;
        let mut present = FixedBitSet::new();
        witness
            .iter()
            .for_each(|&state| present.union_with(plan.product.colouring.marks_of(state)));
        let mut marks = Vec::new();
        inf_marks(acceptance, &mut |mark| {
            marks.extend(present.contains(mark).then_some(Some(mark)))
        });
        marks.sort_unstable();
        marks.dedup();
        marks.resize(marks.len().max(1), None);
        let stage =
            |mark| Ok(Stage { mark, choices: attractor.towards(|s| plan.is_goal(s, mark))? });
        marks.into_iter().map(stage).collect()
    }
}

fn inf_marks(acceptance: &Acceptance, visit: &mut impl FnMut(usize)) {
    match acceptance {
        Acceptance::Inf(mark) => visit(*mark as usize),
        Acceptance::And(all) | Acceptance::Or(all) => all.iter().for_each(|x| inf_marks(x, visit)),
        _ => {}
    }
}
