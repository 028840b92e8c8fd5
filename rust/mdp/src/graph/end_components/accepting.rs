//! The search for accepting end components inside a maximal one.

use std::ops::ControlFlow;
use std::rc::Rc;

use dgrw_automata::{Acceptance, Mark};
use dgrw_base::{Limits, Result};
use fixedbitset::FixedBitSet;

use super::maximal::Decomposer;
use crate::arrays::{collect, filled, push};
use crate::graph::{Colouring, Components};
use crate::{Graph, StateId, StateSet};
use dgrw_base::internal::Rows;

/// The generic emptiness check of Baier et al. 2019, on end components.
///
/// An end component either accepts with all its marks, or a part of it has to avoid some. The
/// search removes the states with those marks and decomposes the rest. That takes one decomposition
/// per generalized Rabin pair, as in the paper, and at most one per Streett pair; only for other
/// conditions does it have to try a Fin mark both ways.
pub(super) struct EmptinessCheck<'a> {
    pub(super) decomposer: Decomposer<'a>,
    colouring: &'a Colouring,
    acceptance: &'a Acceptance,
    limits: &'a Limits,
    /// The marks of the end component at hand, and the colours that have gone into them.
    marks: FixedBitSet,
    is_counted: Vec<bool>,
    counted: Vec<u32>,
    /// End components, each with a condition that it fails as a whole but a part might meet.
    pending: Vec<(Rc<Vec<StateId>>, Acceptance)>,
}

impl<'a> EmptinessCheck<'a> {
    pub(super) fn new(
        decomposer: Decomposer<'a>,
        colouring: &'a Colouring,
        acceptance: &'a Acceptance,
        limits: &'a Limits,
    ) -> Result<Self> {
        let is_counted = filled(false, colouring.marks.len(), limits)?;
        Ok(Self {
            decomposer,
            colouring,
            acceptance,
            limits,
            marks: FixedBitSet::new(),
            is_counted,
            counted: Vec::new(),
            pending: Vec::new(),
        })
    }

    /// Calls `found` with accepting end components inside `mec`, until it breaks or they cover
    /// all that there are.
    pub(super) fn run(
        &mut self,
        mec: &[StateId],
        found: &mut impl FnMut(&[StateId]) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        self.pending.clear();
        if self.accepts(mec, self.acceptance)? {
            return found(mec).map(drop);
        }

        let mut parts = Rows::default();
        while let Some((states, condition)) = self.pending.pop() {
            let Some(avoided) = self.marks_to_avoid(&states, &condition)? else { continue };
            let avoids = |state: &StateId| self.colouring.marks_of(*state).is_disjoint(&avoided);
            let rest = collect(states.iter().copied().filter(avoids), self.limits)?;
            drop(states);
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

    /// Whether each bottom component is accepting as a whole, or has a state that is `winning`.
    pub(super) fn accepts_all_bottoms(
        &mut self,
        graph: &Graph,
        components: &Components,
        winning: &StateSet,
    ) -> Result<bool> {
        for members in
            components.members.iter().filter(|members| components.is_bottom(graph, members))
        {
            if !members.iter().any(|&state| winning[state as usize]) {
                self.gather_marks(members)?;
                if !self.acceptance.holds(&|mark| self.marks.contains(mark as usize)) {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// Whether the end component meets `condition` as a whole. If only a part of it might, it is
    /// put on the list.
    fn accepts(&mut self, states: &[StateId], condition: &Acceptance) -> Result<bool> {
        self.gather_marks(states)?;
        let is_seen = |mark: Mark| self.marks.contains(mark as usize);
        if condition.holds(&is_seen) {
            return Ok(true);
        }
        // With a single colour, every part has the same marks and fails likewise.
        if self.counted.len() > 1 {
            let condition = condition.restricted(&is_seen);
            if condition != Acceptance::False {
                let states = Rc::new(collect(states.iter().copied(), self.limits)?);
                push(&mut self.pending, (states, condition), self.limits)?;
            }
        }
        Ok(false)
    }

    fn gather_marks(&mut self, states: &[StateId]) -> Result<()> {
        self.counted.drain(..).for_each(|colour| self.is_counted[colour as usize] = false);
        self.marks.clear();
        for &state in states {
            let colour = self.colouring.of_state[state as usize];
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
        states: &Rc<Vec<StateId>>,
        condition: &Acceptance,
    ) -> Result<Option<FixedBitSet>> {
        let mut postpone = |case| push(&mut self.pending, (Rc::clone(states), case), self.limits);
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
