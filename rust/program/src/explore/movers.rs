//! The modules that move in each choice of a built MDP, found again from its program.

use dgrw_base::internal::Interner;
use dgrw_base::{Limits, Result};
use dgrw_model::internal::Movers;
use dgrw_model::{ExplicitModel, StateId, StateSet};
use rayon::prelude::*;

use super::CompiledProgram;
use super::successors::Scratch;
use crate::{Program, Rule};

/// The states that one thread takes at a time.
const RUN: StateId = 1 << 12;

impl CompiledProgram {
    pub(super) fn movers_of(&self, model: &ExplicitModel, limits: &Limits) -> Result<Movers> {
        let (of_rule, sets) = modules_of_rules(self.successors.program());
        Ok(Movers { of_choice: self.by_rule(&of_rule, model, limits)?, sets })
    }

    /// For each choice, the entry `of_rule` for its rule. A loop that was added gets 0.
    pub(super) fn by_rule(
        &self,
        of_rule: &[u32],
        model: &ExplicitModel,
        limits: &Limits,
    ) -> Result<Vec<u32>> {
        let graph = model.model().graph();
        let mut of_choice = limits.filled(0, graph.choice_count(), "the moves of the choices")?;
        let (mut rest, mut runs) = (&mut of_choice[..], Vec::new());
        for first in graph.states().step_by(RUN as usize) {
            let states = first..graph.states().end.min(first.saturating_add(RUN));
            let choices = graph.choices(states.end - 1).end - graph.choices(first).start;
            runs.extend(rest.split_off_mut(..choices).map(|entries| (states, entries)));
        }
        runs.into_par_iter().try_for_each_init(
            Scratch::default,
            |scratch, (states, entries)| {
                let first = graph.choices(states.start).start;
                for state in model.expanded(states) {
                    let mut index = graph.choices(state).start - first;
                    self.successors.for_each_rule(
                        &self.exprs,
                        model.valuation(state),
                        scratch,
                        |rule| {
                            entries[index] = of_rule[rule];
                            index += 1;
                        },
                    )?;
                }
                limits.check_cancelled()
            },
        )?;
        Ok(of_choice)
    }
}

/// For each rule the index of its set of modules, and those sets, of which the first is empty.
fn modules_of_rules(program: &Program) -> (Vec<u32>, Vec<StateSet>) {
    let mut modules = Interner::default();
    let mut of_group = vec![0; program.commands.last().map_or(0, |last| last.group + 1)];
    for command in &program.commands {
        of_group[command.group] = modules.number(&command.module) as usize;
    }
    let mut sets = Interner::from_iter([StateSet::new()]);
    let number = |rule: &Rule| sets.number(rule.groups.iter().map(|&it| of_group[it]).collect());
    (program.rules.iter().map(number).collect(), sets.into_keys())
}
