//! The moves of the states of a built model: as they were kept, or else found again from its program.

use std::any::Any;

use dgrw_base::{Error, Limits, Result};
use dgrw_model::internal::{TinyWeight, WeightError};
use dgrw_model::{ExplicitModel, Graph, Model, ModelKind, StateId};
use rustc_hash::FxHashMap;

use super::CompiledProgram;
use super::batch::{Batch, NO_ACTION};
use super::successors::Scratch;

const WHAT: &str = "the actions of the model's transitions";

/// A move as rewards see it.
#[derive(Clone, Copy)]
pub(crate) struct RatedMove {
    pub(crate) action: u32,
    /// 1 unless the model is a CTMC. NaN if it is out of range.
    pub(crate) rate: f64,
}

/// The program behind a model, with the buffers of one thread.
pub(crate) struct MoveFinder<'a> {
    model: &'a ExplicitModel,
    program: &'a CompiledProgram,
    scratch: Scratch,
    moves: Vec<RatedMove>,
}

impl<'a> MoveFinder<'a> {
    /// `model` must come from [`explore`](super::explore).
    pub(crate) fn new(model: &'a ExplicitModel) -> Self {
        let program = (model.origins() as &dyn Any).downcast_ref();
        let program = program.expect("only a program has rewards that are expressions");
        Self { model, program, scratch: Scratch::default(), moves: Vec::new() }
    }

    /// The number of the action `name`, if any rule has it.
    pub(crate) fn action(&self, name: &str) -> Option<u32> {
        self.program.successors.actions().find(name)
    }

    /// The relative error of the rates, in units of 2^-53.
    pub(crate) fn half_ulps(&self) -> u32 {
        self.program.successors.rate_half_ulps(&self.program.exprs)
    }

    /// The moves of `state`, which has been expanded. In an MDP they are its choices, in order. A
    /// deadlock has none.
    #[inline]
    pub(crate) fn moves(&mut self, state: StateId) -> Result<&[RatedMove]> {
        let CompiledProgram { exprs, successors, actions } = self.program;
        self.moves.clear();
        if let Some(kept) = actions.get(self.model.model().graph().choices(state)) {
            let real = kept.iter().filter(|&&action| action != NO_ACTION);
            self.moves.extend(real.map(|&action| RatedMove { action: action.into(), rate: 1.0 }));
        } else {
            let valuation = self.model.valuation(state);
            successors.rated_moves(exprs, valuation, &mut self.scratch, &mut self.moves)?;
        }
        Ok(&self.moves)
    }
}

/// The action of each transition of a DTMC or an MDP.
#[derive(Debug)]
pub struct TransitionActions {
    /// Where a state of a DTMC mixes actions, one transition can stand for several. This is then the
    /// same chain, with the transitions of such a state listed move by move.
    pub split: Option<Model>,
    /// [`Self::NONE`] for a loop that was added, and where the action does not matter.
    pub(crate) of_transition: Vec<u32>,
}

impl TransitionActions {
    pub(crate) const NONE: u32 = u32::MAX;

    /// `model` must come from [`explore`](super::explore). Actions are found only in the states
    /// whose variables pass `matter`.
    ///
    /// # Errors
    ///
    /// If a limit is reached, or the call is cancelled.
    pub fn of(
        model: &ExplicitModel,
        matter: impl Fn(&[u64]) -> bool,
        limits: &Limits,
    ) -> Result<Self> {
        let (graph, mut finder) = (model.model().graph(), MoveFinder::new(model));
        let mut of_transition = limits.filled(Self::NONE, graph.transition_count(), WHAT)?;
        let mut mixing = Vec::new();
        for state in model.expanded(graph.states()).filter(|&state| matter(model.valuation(state)))
        {
            limits.check_cancelled()?;
            let moves = finder.moves(state)?;
            for (choice, own) in graph.choices(state).zip(moves) {
                of_transition[graph.transitions(choice)].fill(own.action);
            }
            if model.kind() != ModelKind::Mdp && moves.iter().any(|m| m.action != moves[0].action) {
                limits.reserve(&mut mixing, 1, WHAT)?;
                mixing.push(state);
            }
        }
        let whole = Self { split: None, of_transition };
        if mixing.is_empty() { Ok(whole) } else { whole.split_at(&mixing, finder, limits) }
    }

    /// Lists the transitions of the states `mixing` move by move.
    fn split_at(
        &self,
        mixing: &[StateId],
        mut finder: MoveFinder,
        limits: &Limits,
    ) -> Result<Self> {
        let (model, CompiledProgram { exprs, successors, .. }) = (finder.model, finder.program);
        let (chain, width) = (model.model(), model.layout().width());
        let (mut graph, mut probabilities) = (Graph::empty(true), Vec::new());
        let mut error = WeightError { half_ulps: chain.half_ulps(), tiny: Vec::new() };
        let (mut of_transition, mut numbers) = (Vec::new(), FxHashMap::default());
        let (mut batch, mut actions) = (Batch::<0>::default(), Vec::new());
        for state in chain.graph().states() {
            limits.check_cancelled()?;
            let targets = chain.graph().successors(state);
            let transitions = chain.graph().transitions_of(state);
            let (weights, actions) = if mixing.binary_search(&state).is_ok() {
                let (valuation, scratch) = (model.valuation(state), &mut finder.scratch);
                if !successors.by_move(
                    exprs,
                    valuation,
                    limits,
                    scratch,
                    &mut batch,
                    &mut actions,
                )? {
                    return Err(too_small(model, state));
                }
                numbers.clear();
                numbers.extend(targets.iter().map(|&target| (model.valuation(target), target)));
                graph.reserve(1, batch.len(), limits)?;
                batch.targets.chunks(width).for_each(|words| graph.push_target(numbers[words]));
                (&batch.weights[..], &actions[..])
            } else {
                graph.reserve(1, targets.len(), limits)?;
                targets.iter().for_each(|&target| graph.push_target(target));
                for (transition, original) in (probabilities.len()..).zip(transitions.clone()) {
                    let tiny = chain.tiny_weight(original);
                    error.tiny.extend(tiny.map(|tiny| TinyWeight { transition, ..tiny }));
                }
                (chain.probabilities_of(state), &self.of_transition[transitions])
            };
            graph.end_choice();
            limits.reserve(&mut probabilities, weights.len(), WHAT)?;
            probabilities.extend_from_slice(weights);
            limits.reserve(&mut of_transition, actions.len(), WHAT)?;
            of_transition.extend_from_slice(actions);
        }
        Ok(Self { split: Some(Model::with_error(graph, probabilities, error)?), of_transition })
    }
}

#[cold]
fn too_small(model: &ExplicitModel, state: StateId) -> Error {
    Error::limit(format!(
        "a reward bound has to tell apart the actions of state {}, and one of its probabilities is \
         below the limit of 1e-280 for that",
        model.describe_state(state)
    ))
}
