//! The search for accepting end components inside a maximal one.

use std::ops::ControlFlow;
use std::sync::Arc;

use dgrw_automata::{Acceptance, Mark};
use dgrw_base::{Limits, Result};
use fixedbitset::FixedBitSet;

use super::fair::{FairTo, FairnessTest, Judgement};
use super::maximal::{Decomposer, Filter};
use crate::arrays::{collect, empty_set, filled, push};
use crate::graph::{Colouring, Components};
use crate::{Graph, StateId, StateSet};
use dgrw_base::internal::Rows;

/// The generic emptiness check of Baier et al. 2019, on end components.
///
/// An end component either accepts with all its marks, or a part of it has to avoid some. The
/// search removes the states with those marks and decomposes the rest. That takes one decomposition
/// per generalized Rabin pair, as in the paper, and at most one per Streett pair; only for other
/// conditions does it have to try a Fin mark both ways.
pub(crate) struct EmptinessCheck<'a> {
    pub(super) decomposer: Decomposer<'a>,
    fairness: FairnessTest<'a>,
    graph: &'a Graph,
    colouring: &'a Colouring,
    limits: &'a Limits,
    /// The marks of the end component at hand, and the colours that have gone into them.
    marks: FixedBitSet,
    is_counted: Vec<bool>,
    counted: Vec<u32>,
    /// End components, each with a condition that it fails as a whole but a part might meet.
    pending: Vec<(Arc<Vec<StateId>>, Acceptance)>,
    /// What is left of end components that meet a condition but are not fair.
    fair_rests: Vec<(Vec<StateId>, Acceptance)>,
}

impl<'a> EmptinessCheck<'a> {
    /// Only the end components count that are made of allowed choices, and are fair.
    pub(crate) fn new(
        graph: &'a Graph,
        colouring: &'a Colouring,
        is_allowed: Option<Filter<'a>>,
        fair_to: FairTo<'a>,
        limits: &'a Limits,
    ) -> Result<Self> {
        Ok(Self {
            decomposer: Decomposer::new(graph, is_allowed, limits),
            fairness: FairnessTest::new(graph, fair_to, is_allowed, limits)?,
            graph,
            colouring,
            limits,
            marks: FixedBitSet::new(),
            is_counted: filled(false, colouring.marks.len(), limits)?,
            counted: Vec::new(),
            pending: Vec::new(),
            fair_rests: Vec::new(),
        })
    }

    /// Calls `found` with accepting end components inside `mec`, until it breaks or they cover
    /// all that there are.
    pub(super) fn run(
        &mut self,
        mec: &[StateId],
        acceptance: &Acceptance,
        found: &mut impl FnMut(&[StateId]) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        self.pending.clear();
        self.fair_rests.clear();
        if self.accepts(mec, acceptance)? {
            return found(mec).map(drop);
        }

        let mut parts = Rows::default();
        while let Some((rest, condition)) = self.next_rest()? {
            parts.clear();
            self.decomposer.within(&rest, &mut parts)?;
            for part in parts.iter() {
                if self.accepts(part, &condition)? && found(part)?.is_break() {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    /// An accepting end component inside `mec`, if there is one.
    pub(crate) fn witness(
        &mut self,
        mec: &[StateId],
        acceptance: &Acceptance,
    ) -> Result<Option<Vec<StateId>>> {
        let (mut witness, limits) = (None, self.limits);
        self.run(mec, acceptance, &mut |states| {
            witness = Some(collect(states.iter().copied(), limits)?);
            Ok(ControlFlow::Break(()))
        })?;
        Ok(witness)
    }

    /// The marks that some of `states` have.
    pub(crate) fn marks_of(&mut self, states: &[StateId]) -> Result<&FixedBitSet> {
        self.gather_marks(states).map(|()| &self.marks)
    }

    /// The states that are accepting end components by themselves. One pass in order finds them, and
    /// where a model can idle they spare most searches. All choices must be allowed.
    pub(crate) fn accepting_loops(&mut self, acceptance: &Acceptance) -> Result<StateSet> {
        let Self { graph, colouring, limits, .. } = *self;
        let holds = |marks: &FixedBitSet| acceptance.holds(&|mark| marks.contains(mark as usize));
        let accepts = collect(colouring.marks.iter().map(holds), limits)?;
        let mut loops = empty_set(graph.state_count(), limits)?;
        for state in graph.states() {
            if accepts[colouring.of(state)]
                && graph.can_loop(state)
                && self.fairness.is_fair_alone(state, limits)?
            {
                loops.insert(state as usize);
            }
        }
        Ok(loops)
    }

    /// The states to decompose next, and the condition for their parts.
    fn next_rest(&mut self) -> Result<Option<(Vec<StateId>, Acceptance)>> {
        if let Some(rest) = self.fair_rests.pop() {
            return Ok(Some(rest));
        }
        while let Some((states, condition)) = self.pending.pop() {
            let Some(avoided) = self.marks_to_avoid(&states, &condition)? else { continue };
            let avoids = |state: &StateId| self.colouring.marks_of(*state).is_disjoint(&avoided);
            let rest = collect(states.iter().copied().filter(avoids), self.limits)?;
            return Ok(Some((rest, condition)));
        }
        Ok(None)
    }

    /// Whether each bottom component is accepting as a whole, or has a state that is `winning`.
    pub(super) fn accepts_all_bottoms(
        &mut self,
        components: &Components,
        acceptance: &Acceptance,
        winning: &StateSet,
    ) -> Result<bool> {
        let graph = self.graph;
        for members in
            components.members.iter().filter(|members| components.is_bottom(graph, members))
        {
            if !members.iter().any(|&state| winning[state as usize]) {
                self.gather_marks(members)?;
                if !acceptance.holds(&|mark| self.marks.contains(mark as usize)) {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// Whether the end component is fair and meets `condition` as a whole. If only a part of it
    /// might, it is put on a list.
    fn accepts(&mut self, states: &[StateId], condition: &Acceptance) -> Result<bool> {
        self.gather_marks(states)?;
        let is_seen = |mark: Mark| self.marks.contains(mark as usize);
        if condition.holds(&is_seen) {
            let Judgement::OnlyAmong(rest) = self.fairness.judge(states, self.limits)? else {
                return Ok(true);
            };
            return push(&mut self.fair_rests, (rest, condition.clone()), self.limits)
                .map(|()| false);
        }
        // With a single colour, every part has the same marks and fails likewise. And a part lacks
        // some choice of its states.
        if self.counted.len() > 1 && !matches!(self.fairness.fair_to, FairTo::Choices) {
            let condition = condition.restricted(&is_seen);
            if condition != Acceptance::False {
                let states = Arc::new(collect(states.iter().copied(), self.limits)?);
                push(&mut self.pending, (states, condition), self.limits)?;
            }
        }
        Ok(false)
    }

    fn gather_marks(&mut self, states: &[StateId]) -> Result<()> {
        self.counted.drain(..).for_each(|colour| self.is_counted[colour as usize] = false);
        self.marks.clear();
        for &state in states {
            let colour = self.colouring.of(state) as u32;
            if !self.is_counted[colour as usize] {
                self.is_counted[colour as usize] = true;
                self.marks.union_with(&self.colouring.marks[colour as usize]);
                push(&mut self.counted, colour, self.limits)?;
            }
        }
        Ok(())
    }

    /// The marks to avoid next for `condition`, all of whose marks the `states` have. Any other
    /// way to meet it goes on the list.
    fn marks_to_avoid(
        &mut self,
        states: &Arc<Vec<StateId>>,
        condition: &Acceptance,
    ) -> Result<Option<FixedBitSet>> {
        let mut postpone = |case| push(&mut self.pending, (Arc::clone(states), case), self.limits);
        if let Acceptance::Or(cases) = condition {
            cases.iter().rev().cloned().try_for_each(postpone)?;
            return Ok(None);
        }
        let mut avoided = condition.forced_fins();
        if let (true, Some(mark)) = (avoided.is_empty(), violated_fin(condition)) {
            // Either the mark is avoided, which is tried now, or its Fin is of no help.
            let fin = Acceptance::Fin(mark);
            postpone(condition.substitute(&mut |literal| {
                if *literal == fin { Acceptance::False } else { literal.clone() }
            }))?;
            avoided.push(mark);
        }
        Ok((!avoided.is_empty()).then(|| avoided.iter().map(|&mark| mark as usize).collect()))
    }
}

/// A Fin mark because of which `condition` fails when all its marks are seen.
fn violated_fin(condition: &Acceptance) -> Option<Mark> {
    match condition {
        Acceptance::Fin(mark) => Some(*mark),
        Acceptance::And(all) | Acceptance::Or(all) => {
            all.iter().filter(|part| !part.holds(&|_| true)).find_map(violated_fin)
        }
        _ => None,
    }
}
