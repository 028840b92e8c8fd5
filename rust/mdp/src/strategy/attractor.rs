//! Getting from anywhere in an end component to a given part of it.

use dgrw_base::{Limits, Result};

use crate::arrays::{NONE, WHAT, collect, filled, push};
use crate::graph::Filter;
use crate::{Graph, StateId};
use dgrw_base::internal::Rows;

/// Finds choices that stay in an end component and reach a goal in it almost surely.
pub(super) struct Attractor<'a> {
    graph: &'a Graph,
    is_allowed: Option<Filter<'a>>,
    limits: &'a Limits,
    /// Each state's position in the current end component; `NONE` outside.
    positions: Vec<u32>,
    states: Vec<StateId>,
    /// The position and choice of each choice that stays, and those that lead to each position.
    moves: Vec<(u32, u32)>,
    incoming: Rows<u32>,
}

impl<'a> Attractor<'a> {
    pub(super) fn new(
        graph: &'a Graph,
        is_allowed: Option<Filter<'a>>,
        limits: &'a Limits,
    ) -> Result<Self> {
        let positions = filled(NONE, graph.state_count(), limits)?;
        Ok(Self {
            graph,
            is_allowed,
            limits,
            positions,
            states: Vec::new(),
            moves: Vec::new(),
            incoming: Rows::default(),
        })
    }

    /// Makes `states` the current end component.
    pub(super) fn enter(&mut self, states: &[StateId]) -> Result<()> {
        let Self { graph, is_allowed, limits, positions, moves, .. } = self;
        self.states.iter().for_each(|&state| positions[state as usize] = NONE);
        states.iter().zip(0..).for_each(|(&state, position)| positions[state as usize] = position);
        self.states = collect(states.iter().copied(), limits)?;
        moves.clear();
        for (&state, position) in states.iter().zip(0..) {
            for choice in graph.choices(state) {
                if graph.targets(choice).iter().all(|&to| positions[to as usize] != NONE)
                    && is_allowed.is_none_or(|allows| allows(state, choice))
                {
                    push(moves, (position, choice as u32), limits)?;
                }
            }
        }
        let positions = &*positions;
        let pairs = moves.iter().zip(0..).flat_map(|(&(_, choice), index)| {
            graph.targets(choice as usize).iter().map(move |&to| (positions[to as usize], index))
        });
        self.incoming = Rows::grouped(states.len(), pairs, limits, WHAT)?;
        Ok(())
    }

    /// For each state of the end component in turn, a choice that stays in it and may come closer
    /// to a goal. Goals get such a choice too. A backward breadth-first search, in linear time.
    pub(super) fn towards(&self, is_goal: impl Fn(StateId) -> bool) -> Result<Vec<u32>> {
        let mut choices = filled(NONE, self.states.len(), self.limits)?;
        let goals = (0..self.states.len()).filter(|&position| is_goal(self.states[position]));
        let mut queue = collect(goals.map(|position| position as u32), self.limits)?;
        let mut next = 0;
        while let Some(&reached) = queue.get(next) {
            next += 1;
            for &index in self.incoming.get(reached as usize) {
                let (position, choice) = self.moves[index as usize];
                if choices[position as usize] == NONE {
                    choices[position as usize] = choice;
                    push(&mut queue, position, self.limits)?;
                }
            }
        }
        Ok(choices)
    }
}
