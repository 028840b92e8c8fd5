//! Reward structures, wherever they come from, and what properties ask of them.

use std::sync::Arc;

use dgrw_arithmetic::{Number, Operator};
use dgrw_base::{Limits, Result};
use dgrw_model::internal::{ExactRewards, RewardFiles, RewardVector};
use dgrw_model::{ExplicitModel, ModelKind};
use dgrw_program::{Exprs, RewardStructure, TransitionActions};

use crate::path::Path;

const WHAT: &str = "the rewards";

/// A reward structure.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub enum Rewards {
    /// Of a program.
    Items(Arc<RewardStructure>),
    /// Of a model that was read from a list of transitions.
    Files(Arc<RewardFiles>),
    /// 1 for each step. In a CTMC it serves only a list of transitions, and is their expected time.
    Time,
}

/// How much of a path counts towards its reward.
#[derive(Debug)]
#[doc(hidden)]
pub enum Accumulation {
    /// The steps until a co-safe formula is satisfied.
    Until(Path),
    Total,
    /// So many first steps.
    Cumulative(u64),
    /// Only the state after so many steps.
    Instantaneous(u64),
}

/// A comparison that the reward accumulated so far must satisfy.
#[derive(Debug)]
#[doc(hidden)]
pub struct RewardBound {
    pub rewards: Rewards,
    /// `<`, `<=`, `>` or `>=`.
    pub comparison: Operator,
    /// A fraction.
    pub bound: Number,
}

impl RewardBound {
    pub fn is_upper(&self) -> bool {
        matches!(self.comparison, Operator::Less | Operator::AtMost)
    }
}

/// The actions of the transitions, if [`Rewards::exactly`] needs them for one of the `bounds`.
pub(crate) fn actions_for(
    bounds: &[RewardBound],
    exprs: &Exprs,
    model: &ExplicitModel,
    limits: &Limits,
) -> Result<Option<TransitionActions>> {
    let structures = bounds.iter().filter_map(|bound| match &bound.rewards {
        Rewards::Items(structure) if structure.has_transition_rewards() => Some(structure),
        _ => None,
    });
    let structures: Vec<_> = structures.collect();
    let matter = |state: &[u64]| structures.iter().any(|it| it.may_reward_moves(exprs, state));
    (!structures.is_empty()).then(|| TransitionActions::of(model, matter, limits)).transpose()
}

impl Rewards {
    pub(crate) fn of_states(
        &self,
        exprs: &Exprs,
        model: &ExplicitModel,
        limits: &Limits,
    ) -> Result<RewardVector> {
        match self {
            Self::Items(structure) => structure.of_states(exprs, model, limits),
            Self::Files(files) => files.of_states(model, limits),
            Self::Time => ones(model.state_count(), limits),
        }
    }

    /// What a step by each choice earns in expectation.
    pub(crate) fn of_choices(
        &self,
        exprs: &Exprs,
        model: &ExplicitModel,
        limits: &Limits,
    ) -> Result<RewardVector> {
        match self {
            Self::Items(structure) => structure.of_choices(exprs, model, limits),
            Self::Files(files) => files.of_choices(model, limits),
            Self::Time if model.kind() == ModelKind::Ctmc => RewardFiles::of_time(model, limits),
            Self::Time => ones(model.model().graph().choice_count(), limits),
        }
    }

    /// The transition reward of each choice, and whether any is only the mean of its transitions.
    pub(crate) fn of_moves(
        &self,
        exprs: &Exprs,
        model: &ExplicitModel,
        limits: &Limits,
    ) -> Result<(Vec<f64>, bool)> {
        match self {
            Self::Items(structure) => structure.of_moves(exprs, model, limits),
            Self::Files(files) => files.of_moves(model, limits),
            Self::Time => {
                Ok((limits.filled(0.0, model.model().graph().choice_count(), WHAT)?, false))
            }
        }
    }

    /// What each transition of `model` earns, or each of the split chain if `actions` has one.
    pub(crate) fn exactly(
        &self,
        exprs: &Exprs,
        model: &ExplicitModel,
        actions: Option<&TransitionActions>,
        limits: &Limits,
    ) -> Result<ExactRewards> {
        match self {
            Self::Items(structure) => structure.exactly(exprs, model, actions, limits),
            Self::Files(files) => files.exactly(model, limits),
            Self::Time => {
                let split = actions.and_then(|actions| actions.split.as_ref());
                let transitions = split.unwrap_or(model.model()).graph().transition_count();
                let of_transition = limits.filled(0, transitions, WHAT)?;
                Ok(ExactRewards { amounts: vec![1.0.into()], of_transition })
            }
        }
    }
}

fn ones(count: usize, limits: &Limits) -> Result<RewardVector> {
    Ok(RewardVector { values: limits.filled(1.0, count, WHAT)?, half_ulps: 0 })
}
