//! Whether a run that stays in an end component, and takes all its choices, is fair.
//!
//! For modules this is a Streett condition, with one pair for each: its Fin mark is on the states in
//! which the module can move, and its Inf mark on the choices in which it does.

use dgrw_base::{Limits, Result};
use fixedbitset::FixedBitSet;

use super::maximal::Filter;
use crate::arrays::{NONE, collect, empty_set};
use crate::graph::in_turn;
use crate::{Graph, StateId, StateSet};

/// What a run has to be fair to.
#[derive(Clone, Copy)]
pub(crate) enum FairTo<'a> {
    Nothing,
    Choices,
    Modules(Modules<'a>),
}

/// The modules that move in each choice of a graph.
#[derive(Clone, Copy)]
pub(crate) struct Modules<'a> {
    /// The first is empty.
    pub(crate) sets: &'a [FixedBitSet],
    /// For each choice of `model`, the index of its set.
    pub(crate) of_choice: &'a [u32],
    pub(crate) model: &'a Graph,
    /// For each state, the one of `model` whose choices it has, or `NONE` if it has one loop in which
    /// nothing moves. Without this the graph is `model`.
    pub(crate) origins: Option<&'a [StateId]>,
}

impl<'a> Modules<'a> {
    /// The index of the set of each choice of `state`.
    #[inline]
    pub(crate) fn of(self, state: StateId) -> &'a [u32] {
        match self.origins.map_or(state, |origins| origins[state as usize]) {
            NONE => &[0],
            origin => &self.of_choice[self.model.choices(origin)],
        }
    }
}

pub(super) enum Judgement {
    Fair,
    /// Only a part of the end component that lies among these states can be fair.
    OnlyAmong(Vec<StateId>),
}

pub(super) struct FairnessTest<'a> {
    graph: &'a Graph,
    pub(super) fair_to: FairTo<'a>,
    is_allowed: Option<Filter<'a>>,
    /// Empty between calls.
    inside: StateSet,
    /// For each set of modules that a choice of the end component has, whether one of those stays in it.
    is_taken: Vec<Option<bool>>,
    /// Those sets.
    met: Vec<u32>,
    /// The modules that move in the end component, and the others that could.
    moving: FixedBitSet,
    neglected: FixedBitSet,
}

impl<'a> FairnessTest<'a> {
    pub(super) fn new(
        graph: &'a Graph,
        fair_to: FairTo<'a>,
        is_allowed: Option<Filter<'a>>,
        limits: &Limits,
    ) -> Result<Self> {
        let (states, sets) = match fair_to {
            FairTo::Nothing => (0, 0),
            FairTo::Choices => (graph.state_count(), 0),
            FairTo::Modules(modules) => (graph.state_count(), modules.sets.len()),
        };
        let (inside, is_taken) = (empty_set(states, limits)?, vec![None; sets]);
        let (met, moving, neglected) = (Vec::new(), FixedBitSet::new(), FixedBitSet::new());
        Ok(Self { graph, fair_to, is_allowed, inside, is_taken, met, moving, neglected })
    }

    pub(super) fn judge(&mut self, states: &[StateId], limits: &Limits) -> Result<Judgement> {
        if matches!(self.fair_to, FairTo::Nothing) {
            return Ok(Judgement::Fair);
        }
        states.iter().for_each(|&state| self.inside.insert(state as usize));
        let is_closed =
            |&state: &StateId| self.graph.choices(state).all(|it| self.stays(state, it));
        let judgement = match self.fair_to {
            FairTo::Modules(modules) => self.judge_modules(modules, states, limits),
            _ if states.iter().all(is_closed) => Ok(Judgement::Fair),
            // It is strongly connected, so no part of it is closed either.
            _ => Ok(Judgement::OnlyAmong(Vec::new())),
        };
        states.iter().for_each(|&state| self.inside.remove(state as usize));
        judgement
    }

    /// Whether `state`, which has a loop, is a fair end component by itself.
    #[inline]
    pub(super) fn is_fair_alone(&mut self, state: StateId, limits: &Limits) -> Result<bool> {
        // Mostly some module has no loop in the state, and one scan finds it.
        if let FairTo::Modules(modules) = self.fair_to {
            let moves = || self.graph.choices(state).zip(modules.of(state));
            let loops = |choice| self.graph.targets(choice).iter().all(|&to| to == state);
            let can_idle = |own: &FixedBitSet| {
                moves().any(|(choice, &set)| {
                    !modules.sets[set as usize].is_disjoint(own) && loops(choice)
                })
            };
            let leaving = moves().find(|&(choice, _)| !loops(choice));
            if leaving.is_some_and(|(_, &set)| !can_idle(&modules.sets[set as usize])) {
                return Ok(false);
            }
        }
        Ok(matches!(self.judge(&[state], limits)?, Judgement::Fair))
    }

    fn judge_modules(
        &mut self,
        modules: Modules,
        states: &[StateId],
        limits: &Limits,
    ) -> Result<Judgement> {
        for state in in_turn(self.graph, states) {
            for (choice, &set) in self.graph.choices(state).zip(modules.of(state)) {
                let known = self.is_taken[set as usize];
                self.met.extend(known.is_none().then_some(set));
                self.is_taken[set as usize] =
                    Some(known == Some(true) || self.stays(state, choice));
            }
        }
        let Self { moving, neglected, .. } = self;
        moving.clear();
        neglected.clear();
        for set in self.met.drain(..).map(|set| set as usize) {
            let is_taken = self.is_taken[set].take() == Some(true);
            (if is_taken { &mut *moving } else { &mut *neglected }).union_with(&modules.sets[set]);
        }
        neglected.difference_with(moving);
        if neglected.is_clear() {
            return Ok(Judgement::Fair);
        }
        let is_idle = |&set: &u32| modules.sets[set as usize].is_disjoint(neglected);
        let rest = states.iter().copied().filter(|&state| modules.of(state).iter().all(is_idle));
        collect(rest, limits).map(Judgement::OnlyAmong)
    }

    #[inline]
    fn stays(&self, state: StateId, choice: usize) -> bool {
        self.graph.targets(choice).iter().all(|&to| self.inside[to as usize])
            && self.is_allowed.is_none_or(|allows| allows(state, choice))
    }
}
