//! The values of all objectives under one strategy of the stopping model.

use dgrw_base::{Limits, Result};
use rayon::prelude::*;

use super::joint::Aim;
use super::stopping::{Move, START, StoppingModel};
use crate::arrays::{NONE, collect, empty_set, filled, push};
use crate::graph::{Classes, Components};
use crate::model_copy::ModelCopy;
use crate::objective::Rewards;
use crate::objective::problem::{Problem, Quantity};
use crate::product::Product;
use crate::strategy::Planner;
use crate::{Estimate, Model, Optimum, Options, StateId, StateSet, Strategy};

/// A strategy without chance or memory, as far as it can get.
pub(super) struct Policy {
    /// Its choice in each node that it reaches.
    choices: Vec<u32>,
    /// For each rest, the set of objectives that it meets there.
    sets: Vec<u32>,
}

pub(super) struct Point {
    /// The bounds for each objective.
    pub(super) values: Vec<Estimate>,
    /// Kept if a strategy is wanted.
    pub(super) policy: Option<Policy>,
}

impl StoppingModel<'_> {
    /// The values under `choices`, in which `NONE` stands for any, and which meet the `sets` at the rests.
    pub(super) fn point(
        &self,
        choices: &[u32],
        sets: Vec<u32>,
        options: &Options,
    ) -> Result<Point> {
        let limits = &options.limits;
        let (chain, choices) = self.chain(choices, limits)?;
        let product = &Product::of_model(&chain, &[0], limits)?;
        let components = &Components::of(chain.graph(), limits)?;
        let collapsed = &Classes::new(Default::default(), 0, limits)?;
        let stops = |test: &dyn Fn(u32) -> bool| {
            let mut states = empty_set(choices.len(), limits)?;
            states.extend((0..choices.len()).filter(|&state| {
                matches!(self.moves[choices[state] as usize], Move::Stop(_, rest) if test(rest))
            }));
            Result::Ok(states)
        };
        let quiet = &Options { strategy: false, progress: None, ..*options };
        let solve = |goal: &StateSet, quantity: Quantity| {
            let (optimum, options) = (Optimum::Max, quiet);
            let problem =
                Problem { product, components, goal, collapsed, quantity, optimum, options };
            problem.solve().map(|solution| solution.estimates[0])
        };
        let value = |(number, aim): (usize, &Aim)| match aim.reward() {
            _ if aim.is_sure() => Ok(aim.optimum.won()),
            None => {
                let is_met = |rest: u32| self.rests.set(sets[rest as usize]).contains(number);
                let goal = stops(&|rest| is_met(rest) == (aim.optimum == Optimum::Max))?;
                solve(&goal, Quantity::Probability)
            }
            Some(Rewards { half_ulps, .. }) => {
                let values =
                    &collect(choices.iter().map(|&it| self.earned(aim, it as usize)), limits)?;
                let (rewards, infinite) =
                    (Rewards { values, half_ulps }, &empty_set(values.len(), limits)?);
                solve(
                    &stops(&|_| true)?,
                    Quantity::Reward { rewards, infinite, has_end_components: false },
                )
            }
        };
        // Collected in order, so that the error does not depend on the threads.
        let values: Vec<_> = self.frame.outlook.aims.par_iter().enumerate().map(value).collect();
        let values = values.into_iter().collect::<Result<_>>()?;
        Ok(Point { values, policy: options.strategy.then_some(Policy { choices, sets }) })
    }

    /// The chain that `choices` make, in which a node that stops has a loop; and the choice of each
    /// of its states.
    fn chain(&self, choices: &[u32], limits: &Limits) -> Result<(Model, Vec<u32>)> {
        let graph = self.model.graph();
        let choice_of = |node: StateId| match choices[node as usize] {
            NONE => graph.choices(node).start as u32,
            choice => choice,
        };
        let (mut copy, mut taken) = (ModelCopy::new(true), vec![choice_of(START)]);
        let mut states = filled(NONE, graph.state_count(), limits)?;
        states[START as usize] = 0;
        while let Some(&choice) = taken.get(copy.graph.state_count()) {
            if matches!(self.moves[choice as usize], Move::Stop(..)) {
                copy.add_step(copy.graph.state_count() as StateId, limits)?;
                continue;
            }
            copy.add(&self.model, choice as usize, 1.0, limits)?;
            for &target in graph.targets(choice as usize) {
                if states[target as usize] == NONE {
                    states[target as usize] = taken.len() as StateId;
                    push(&mut taken, choice_of(target), limits)?;
                }
                copy.graph.push_target(states[target as usize]);
            }
            copy.graph.end_choice();
        }
        Ok((copy.finish()?, taken))
    }

    /// The strategy on the model that `policy` stands for, from the model state `from`.
    pub(super) fn strategy(
        &mut self,
        policy: &Policy,
        from: StateId,
        options: &Options,
    ) -> Result<Strategy> {
        let (frame, limits) = (self.frame, &options.limits);
        let moves = policy.choices.iter().map(|&choice| self.moves[choice as usize]);
        let mut choices = filled(NONE, frame.product.graph().state_count(), limits)?;
        for taken in moves.clone() {
            if let Move::Take(state, choice) = taken {
                choices[state as usize] = choice;
            }
        }
        let mut planner = Planner::new(frame.product, choices, frame.is_free, options)?;
        for taken in moves {
            match taken {
                Move::Take(state, _) => planner.leave(frame.classes.of(&state))?,
                Move::Stop(state, rest) => {
                    let mec = frame.classes.of(&state);
                    let (witness, condition) =
                        self.rests.witness(mec, policy.sets[rest as usize])?;
                    planner.stay(mec, &witness, &condition)?;
                }
                Move::Idle => {}
            }
        }
        Strategy::new(&planner.plan, Optimum::Max, [(&from, &Estimate::ONE)].into_iter(), limits)
    }
}
