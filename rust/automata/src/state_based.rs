//! Marks moved from transitions to states: the paper's "last letter" component.

use dgrw_base::{ErrorKind, Limits, Result};

use crate::automaton::Form;
use crate::cycles::all_components;
use crate::parity::with_one_colour;
use crate::raw::{RawAutomaton, Successors};
use crate::reduce::{merge_bisimilar, skip_earlier_copies};
use crate::transition_set::TransitionSet;
use crate::transitions::transitions;
use crate::{Automaton, Bdd, Bdds, Mark, StateId};

/// A state of the old automaton, and the marks of its copy.
type MarkedState = (StateId, Vec<Mark>);

impl Automaton {
    /// An equivalent automaton with the same condition whose marks belong to its states.
    ///
    /// # Errors
    ///
    /// If the states or their edges pass a limit, or the call is cancelled.
    pub fn to_state_based(&self, limits: &Limits) -> Result<Self> {
        let automaton = self.derived(limits, self.form, |bdds, raw| {
            let components = all_components(bdds, raw)?;
            let cyclic = TransitionSet::union(bdds, components.iter().map(|c| &c.inside))?;
            // A mark on every way on from a state can stay there. That mostly saves copies.
            let (own, none) = (own_marks(bdds, raw, &cyclic)?, vec![Vec::new(); raw.states.len()]);
            let first = with_last_marks(bdds, raw, &cyclic, &own)?;
            if first.states.len() <= raw.states.len() || own == none {
                return Ok(first);
            }
            match with_last_marks(bdds, raw, &cyclic, &none) {
                Ok(second) if second.states.len() < first.states.len() => Ok(second),
                Err(error) if error.kind() == ErrorKind::Cancelled => Err(error),
                // A second attempt that passes a limit has just lost.
                _ => Ok(first),
            }
        })?;
        let automaton = match self.form {
            Form::Parity => automaton
                .derived(limits, self.form, |bdds, raw| with_one_colour(bdds, raw.clone()))?,
            _ => automaton,
        };
        Ok(Self { state_based: true, ..automaton })
    }
}

/// For each state, the marks of all its transitions that lie on a cycle, or of all if none does.
fn own_marks(
    bdds: &mut Bdds,
    raw: &RawAutomaton,
    cyclic: &TransitionSet,
) -> Result<Vec<Vec<Mark>>> {
    let mut own = vec![Vec::new(); raw.states.len()];
    for q in raw.ids() {
        let letters = Some(cyclic.letters(q)).filter(|&l| l != Bdd::FALSE).unwrap_or(Bdd::TRUE);
        for &(mark, guard) in &raw[q].marks {
            if !bdds.meets(letters, !guard)? {
                own[q.index()].push(mark);
            }
        }
    }
    Ok(own)
}

/// Each state has its `own` marks and the other marks of the transition that led to it.
fn with_last_marks(
    bdds: &mut Bdds,
    raw: &RawAutomaton,
    cyclic: &TransitionSet,
    own: &[Vec<Mark>],
) -> Result<RawAutomaton> {
    let mut moves: Vec<Vec<(MarkedState, Bdd)>> = vec![Vec::new(); own.len()];
    // The marks of a transition on no cycle do not matter, so it enters a copy that exists anyway.
    let mut entry: Vec<MarkedState> = raw.ids().zip(own.iter().cloned()).collect();
    for (q, letters) in cyclic.iter() {
        for transition in transitions(bdds, q, &raw[q], letters)? {
            let mut marks = transition.marks;
            marks.retain(|mark| own[q.index()].binary_search(mark).is_err());
            marks.extend(&own[transition.target.index()]);
            marks.sort_unstable();
            marks.dedup();
            entry[transition.target.index()].1.clone_from(&marks);
            moves[q.index()].push(((transition.target, marks), transition.guard));
        }
    }
    for q in raw.ids() {
        bdds.limits().check_cancelled()?;
        for edge in &raw[q].edges {
            let guard = bdds.and(edge.guard, !cyclic.letters(q))?;
            moves[q.index()].push((entry[edge.target.index()].clone(), guard));
        }
    }
    let what = "the state-based automaton";
    let (states, copies) = RawAutomaton::explore(bdds, what, entry[0].clone(), |_, (q, marks)| {
        let marks = marks.iter().map(|&mark| (mark, Bdd::TRUE)).collect();
        Ok(Successors { edges: moves[q.index()].clone(), marks })
    })?;
    let result =
        RawAutomaton { states, acceptance: raw.acceptance.clone(), mark_count: raw.mark_count };
    // All copies of a state have its language.
    let origins: Vec<_> = copies.iter().map(|(q, _)| q.index() as u32).collect();
    let result = skip_earlier_copies(bdds, &result, &origins)?;
    merge_bisimilar(bdds, result)
}
