//! Builds the reachable states and the transitions of a program.

mod batch;
mod guards;
mod horizon;
mod initial;
mod movers;
mod moves;
mod pipeline;
mod store;
mod successors;
mod unbounded;
mod updates;
mod weights;

use dgrw_arithmetic::CompensatedSum;
use dgrw_base::internal::{Interner, Reporter};
use dgrw_base::{Limits, Result, with_deep_stack};
use dgrw_model::internal::{ModelBuilder, Movers, Origins};
use dgrw_model::{ExplicitModel, ModelKind, Move, StateId};

pub(crate) use self::guards::{BLOCK, Guards, ones};
use self::horizon::Survey;
pub use self::horizon::{Horizon, Observer, Reading};
pub(crate) use self::moves::MoveFinder;
pub use self::moves::TransitionActions;
use self::pipeline::Pipeline;
use self::store::Store;
use self::successors::Successors;
use crate::{Exprs, Initial, Program};

/// The words of a state. The hot loops are compiled for each small width, and once, with
/// `WIDTH` 0, for a width that is only known when they run.
#[inline(always)]
fn width<const WIDTH: usize>(actual: usize) -> usize {
    if WIDTH == 0 { actual } else { WIDTH }
}

/// Explores breadth first from the initial states up to the `horizon`, on the threads of the current `rayon` pool and in
/// time linear in the transitions. States are numbered as one thread would find them.
///
/// # Errors
///
/// If a command is faulty in a reachable state, a limit is reached, or the call is cancelled.
pub fn explore(
    mut exprs: Exprs,
    program: Program,
    horizon: Horizon,
    limits: &Limits,
    progress: Reporter,
) -> Result<ExplicitModel> {
    with_deep_stack(|| {
        // 1. Compile guards to tables, and updates to masks.
        let successors = Successors::new(&mut exprs, program);
        let mut compiled = CompiledProgram { exprs, successors, actions: Box::default() };

        // 2. Find the states and transitions.
        let mut found = match compiled.exprs.layout.width() {
            1 => compiled.search::<1>(horizon, limits, progress),
            2 => compiled.search::<2>(horizon, limits, progress),
            _ => compiled.search::<0>(horizon, limits, progress),
        }?;

        // 3. Only now is it known how far the weights that were met can be off.
        compiled.actions = found.actions.into();
        let CompiledProgram { exprs, successors, .. } = &compiled;
        let (half_ulps, has_assumed) = (successors.half_ulps(exprs), exprs.has_assumed());
        found.valuations.shrink_to_fit();
        let states = (exprs.layout.clone(), found.valuations);
        let initial = (0..found.initial as StateId).collect();
        let mut model = found.builder.finish(states, initial, half_ulps, Box::new(compiled))?;
        model.rests_on_assumption = has_assumed;
        Ok(model)
    })
}

#[derive(Debug)]
struct CompiledProgram {
    exprs: Exprs,
    successors: Successors,
    /// The action of each choice, if [`Successors`] keeps those.
    actions: Box<[u8]>,
}

/// The result of a search.
struct Reachable {
    builder: ModelBuilder,
    /// The packed variables of each state.
    valuations: Vec<u64>,
    actions: Vec<u8>,
    /// So many of the first states are initial.
    initial: usize,
}

impl CompiledProgram {
    fn search<const WIDTH: usize>(
        &self,
        horizon: Horizon,
        limits: &Limits,
        progress: Reporter,
    ) -> Result<Reachable> {
        let Self { exprs, successors, .. } = self;
        let steps = if let Horizon::Within(steps, _) = horizon { Some(steps) } else { None };
        let is_needed = match horizon {
            Horizon::Whole => None,
            Horizon::While(test) | Horizon::Within(_, test) => Some(test),
            Horizon::Observed(observers) => {
                let mut survey =
                    Survey::<WIDTH>::new(exprs, successors, self.initial(limits)?, limits);
                let mut is_limited = true;
                for mut observer in observers {
                    is_limited = is_limited && survey.follow(&mut *observer, progress)?;
                }
                is_limited.then(|| Box::new(survey.into_test()) as _)
            }
        };
        let store = self.initial::<WIDTH>(limits)?;
        Pipeline::new(exprs, successors, store, is_needed.as_deref(), limits, progress).run(steps)
    }

    fn initial<const WIDTH: usize>(&self, limits: &Limits) -> Result<Store<WIDTH>> {
        let mut store = Store::new(self.exprs.layout.width(), *limits);
        let mut add = |state: &[u64]| store.number(state, &mut Vec::new());
        match &self.successors.program().initial {
            Initial::State(state) => add(state)?,
            Initial::Where(condition, span) => {
                initial::for_each_state(&self.exprs, *condition, span, limits, &mut add)?;
            }
        }
        Ok(store)
    }
}

impl Origins for CompiledProgram {
    fn moves(&self, valuation: &[u64], _: usize, offset: usize) -> Vec<Move> {
        let is_mdp = self.successors.program().kind == ModelKind::Mdp;
        let is_wanted = |position| position == offset || !is_mdp;
        with_deep_stack(|| self.successors.moves(&self.exprs, valuation, is_wanted))
    }

    fn movers(&self, model: &ExplicitModel, limits: &Limits) -> Result<Option<Movers>> {
        with_deep_stack(|| self.movers_of(model, limits).map(Some))
    }

    fn actions(&self, model: &ExplicitModel, limits: &Limits) -> Result<(Vec<String>, Vec<u32>)> {
        let mut names = Interner::from_iter([String::new()]);
        let rules = self.successors.program().rules.iter();
        let of_rule = Vec::from_iter(rules.map(|rule| names.number(rule.action.clone())));
        Ok((names.into_keys(), with_deep_stack(|| self.by_rule(&of_rule, model, limits))?))
    }

    fn exit_rates(&self, model: &ExplicitModel, limits: &Limits) -> Result<Vec<f64>> {
        let mut rates = limits.filled(1.0, model.state_count(), "the rates")?;
        let mut finder = MoveFinder::new(model);
        for state in model.expanded(model.model().graph().states()) {
            if let moves @ [_, ..] = finder.moves(state)? {
                rates[state as usize] = CompensatedSum::of(moves.iter().map(|it| it.rate));
            }
        }
        Ok(rates)
    }

    fn has_unique_valuations(&self) -> bool {
        true
    }
}
