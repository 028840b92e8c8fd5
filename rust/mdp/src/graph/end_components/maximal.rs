//! The decomposition into maximal end components.

use dgrw_base::{Limits, Result};

use super::lock_step::lock_step_search;
use crate::arrays::{NONE, WHAT, collect, empty_set, extend, filled, push};
use crate::graph::{Components, in_turn};
use crate::{Graph, StateId, StateSet};
use dgrw_base::internal::Rows;

/// The most sweeps that trim a component. Each has to drop one in so many of its states.
const TRIMMING_SWEEPS: usize = 64;

/// Tells which choices of a state may be used.
pub(crate) type Filter<'a> = &'a (dyn Fn(StateId, usize) -> bool + Sync);

/// Finds maximal end components (MECs), each given by its states: its choices are those that
/// stay among them.
///
/// De Alfaro's algorithm: split into strongly connected components, drop the choices that leave
/// them, and repeat. Each round works on a compact copy of one component. A component that a
/// round fails to halve gets a lock-step search before the next, which bounds the time by O(m·√m) for m
/// transitions, and keeps it linear on ladders.
pub(crate) struct Decomposer<'a> {
    graph: &'a Graph,
    limits: &'a Limits,
    is_allowed: Option<Filter<'a>>,
    /// Each state's number in `part`; `NONE` between rounds.
    renumbering: Vec<StateId>,
    part: Graph,
    /// Empty between calls of [`Self::trimmed`].
    is_left: StateSet,
    /// The states of `part` that lost an edge into `part`.
    lost_edge: Vec<StateId>,
    components: Components,
    /// Sets of states that no end component straddles, and for each whether it gets a lock-step search.
    pending: Rows<u32>,
    needs_lock_step: Vec<bool>,
    states: Vec<StateId>,
    /// The states and transitions looked at so far.
    pub(super) work: u64,
}

/// What a strongly connected component is, once the choices that leave it are dropped.
enum Shape {
    EndComponent,
    /// Some dropped choice had an edge inside, so it may have come apart.
    LosesEdges,
    /// It holds no end component.
    Transient,
}

impl<'a> Decomposer<'a> {
    pub(crate) fn new(
        graph: &'a Graph,
        is_allowed: Option<Filter<'a>>,
        limits: &'a Limits,
    ) -> Self {
        Self {
            graph,
            limits,
            is_allowed,
            renumbering: Vec::new(),
            part: Graph::empty(false),
            is_left: StateSet::new(),
            lost_edge: Vec::new(),
            components: Components::default(),
            pending: Rows::default(),
            needs_lock_step: Vec::new(),
            states: Vec::new(),
            work: 0,
        }
    }

    /// Appends to `found` the MECs inside `members`, which is one of the graph's `components`.
    pub(crate) fn of_component(
        &mut self,
        components: &Components,
        members: &[StateId],
        found: &mut Rows<u32>,
    ) -> Result<()> {
        match shape(self.graph, components, members) {
            Shape::Transient => Ok(()),
            Shape::EndComponent if self.is_allowed.is_none() => {
                found.push(members.iter().copied(), self.limits, WHAT)
            }
            _ => {
                let rest = self.trimmed(members)?;
                self.within(&rest, found)
            }
        }
    }

    /// Appends to `found` the MECs of the graph restricted to `states`.
    pub(crate) fn within(&mut self, states: &[StateId], found: &mut Rows<u32>) -> Result<()> {
        if states.is_empty() {
            return Ok(());
        }
        if self.renumbering.is_empty() {
            self.renumbering = filled(NONE, self.graph.state_count(), self.limits)?;
        }
        self.pending.push(states.iter().copied(), self.limits, WHAT)?;
        self.needs_lock_step.push(false);
        while self.take_pending()? {
            self.extract()?;
            self.work += (self.part.state_count() + self.part.transition_count()) as u64;
            if self.needs_lock_step.pop() == Some(true) && self.split_by_lock_step()? {
                continue;
            }
            self.split(found)?;
        }
        Ok(())
    }

    /// Drops those of `states` that have no choice to stay among the rest, by sweeps, for as long as
    /// they drop many. Most components hold no end component, and this finds it out without a copy.
    fn trimmed(&mut self, states: &[StateId]) -> Result<Vec<StateId>> {
        let Self { graph, is_allowed, limits, is_left, .. } = self;
        if is_left.is_empty() {
            *is_left = empty_set(graph.state_count(), limits)?;
        }
        let mut left = collect(states.iter().copied(), limits)?;
        is_left.extend(states.iter().map(|&state| state as usize));
        for _ in 0..TRIMMING_SWEEPS {
            let before = left.len();
            self.work += before as u64;
            let kept = in_turn(graph, &left).filter(|&state| {
                let stays = graph.choices(state).any(|choice| {
                    graph.targets(choice).iter().all(|&to| is_left[to as usize])
                        && is_allowed.is_none_or(|allows| allows(state, choice))
                });
                is_left.set(state as usize, stays);
                stays
            });
            left = collect(kept, limits)?;
            if TRIMMING_SWEEPS * (before - left.len()) <= before {
                break;
            }
            left.reverse();
        }
        left.iter().for_each(|&state| is_left.remove(state as usize));
        Ok(left)
    }

    /// Moves the last pending set into `states`, and tells whether there was one.
    fn take_pending(&mut self) -> Result<bool> {
        self.limits.check_cancelled()?;
        self.states.clear();
        let Some(states) = self.pending.pop() else { return Ok(false) };
        extend(&mut self.states, states, self.limits).map(|()| true)
    }

    /// Makes `part` the graph of `states` with the choices that stay among them.
    fn extract(&mut self) -> Result<()> {
        let Self { graph, limits, is_allowed, renumbering, part, lost_edge, states, .. } = self;
        // In order, the graph is read from front to back.
        states.sort_unstable();
        for (index, &state) in states.iter().enumerate() {
            renumbering[state as usize] = index as StateId;
        }
        part.clear();
        lost_edge.clear();
        for (index, state) in in_turn(graph, states).enumerate() {
            part.reserve(graph.choices(state).len(), graph.transitions_of(state).len(), limits)?;
            let mut loses_edge = false;
            for choice in graph.choices(state) {
                let (mut least, mut most) = (NONE, 0);
                for &target in graph.targets(choice) {
                    let target = renumbering[target as usize];
                    (least, most) = (least.min(target), most.max(target));
                    part.push_target(target);
                }
                // `NONE` is the greatest number: some target is outside, and perhaps not all are.
                if most == NONE || is_allowed.is_some_and(|allows| !allows(state, choice)) {
                    loses_edge |= least != NONE;
                    part.discard_choice();
                } else {
                    part.end_choice();
                }
            }
            part.end_state();
            if loses_edge {
                push(lost_edge, index as StateId, limits)?;
            }
        }
        states.iter().for_each(|&state| renumbering[state as usize] = NONE);
        Ok(())
    }

    /// Replaces `states` by the pieces that a lock-step search gives, unless it removes nothing.
    fn split_by_lock_step(&mut self) -> Result<bool> {
        let pieces = lock_step_search(&self.part, &self.lost_edge, &mut self.work, self.limits)?;
        if pieces.len() == 1 && pieces.items().len() == self.states.len() {
            return Ok(false);
        }
        for piece in pieces.iter() {
            let states = piece.iter().map(|&index| self.states[index as usize]);
            self.pending.push(states, self.limits, WHAT)?;
            push(&mut self.needs_lock_step, false, self.limits)?;
        }
        Ok(true)
    }

    fn split(&mut self, found: &mut Rows<u32>) -> Result<()> {
        let Self { limits, part, components, pending, needs_lock_step, states, .. } = self;
        components.compute(part, limits)?;
        for members in components.members.iter() {
            // All choices of `part` stay in it, so if it is strongly connected it is an end component.
            if members.len() > 1 && members.len() == states.len() {
                return found.push(states.iter().copied(), limits, WHAT);
            }
            let named = members.iter().map(|&index| states[index as usize]);
            match shape(part, components, members) {
                Shape::EndComponent => found.push(named, limits, WHAT)?,
                Shape::LosesEdges => {
                    pending.push(named, limits, WHAT)?;
                    push(needs_lock_step, 2 * members.len() > states.len(), limits)?;
                }
                Shape::Transient => {}
            }
        }
        Ok(())
    }
}

#[inline]
fn shape(graph: &Graph, components: &Components, members: &[StateId]) -> Shape {
    if let &[state] = members {
        return if graph.can_loop(state) { Shape::EndComponent } else { Shape::Transient };
    }
    if members.len() == graph.state_count() {
        return Shape::EndComponent;
    }
    let inside = |target: &StateId| components.together(members[0], *target);
    let loses_edge = |choice| {
        let targets = graph.targets(choice);
        targets.len() > 1 && targets.iter().any(inside) && !targets.iter().all(inside)
    };
    match in_turn(graph, members).any(|state| graph.choices(state).any(loses_edge)) {
        false => Shape::EndComponent,
        true if graph.is_chain() => Shape::Transient,
        true => Shape::LosesEdges,
    }
}
