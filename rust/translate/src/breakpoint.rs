//! Co-Büchi automata for safety formulas, for FG of those, and for all of Σ2. Their complements
//! serve co-safety formulas, GF of those, and Π2.
//!
//! Each watches one safety obligation, and on its failure sees mark 0 and starts another.

use dgrw_automata::internal::{Draft, State, Step};
use dgrw_automata::{Acceptance, Bdd, Bdds};
use dgrw_base::Result;
use dgrw_ltl::{Formula, Formulas};

use crate::after::Obligations;

const WHAT: &str = "the automaton";

/// For `F always`, where `always` is G of a safety formula: try `always` anew after each failure.
pub(crate) fn persistence(
    bdds: &mut Bdds,
    formulas: &Formulas,
    obligations: &mut Obligations,
    always: Formula,
) -> Result<Draft> {
    let start = obligations.of(bdds, formulas, always)?;
    let (states, _) = Draft::explore(bdds, WHAT, start, |bdds, &watched| {
        let (mut edges, mut marks) = (obligations.successors(bdds, formulas, watched)?, Vec::new());
        for (next, guard) in edges.iter_mut().filter(|(next, _)| *next == Bdd::FALSE) {
            *next = start;
            marks.push((0, *guard));
        }
        Ok(Step { edges, marks })
    })?;
    Ok(co_buchi(states))
}

/// For a formula with no least fixpoint under a greatest one. It holds iff at some point what is
/// left of it can be met with no least fixpoint pending (Sickert and Esparza, LICS 2020). A state
/// is what is left, and the safety part of what was left at the last failure. For a safety formula
/// the two are the same.
pub(crate) fn sigma2(
    bdds: &mut Bdds,
    formulas: &Formulas,
    obligations: &mut Obligations,
    formula: Formula,
) -> Result<Draft> {
    let whole = obligations.of(bdds, formulas, formula)?;
    let initial = (whole, obligations.safety_part(bdds, formulas, whole)?);
    let (states, _) = Draft::explore(bdds, WHAT, initial, |bdds, &(whole, watched)| {
        let (mut edges, mut marks) = (Vec::new(), Vec::new());
        let watched_next = obligations.successors(bdds, formulas, watched)?;
        for (position, (next, letters)) in
            obligations.successors(bdds, formulas, whole)?.into_iter().enumerate()
        {
            let candidates =
                if watched == whole { &watched_next[position..=position] } else { &watched_next };
            for &(mut watched, guard) in candidates {
                let guard = bdds.and(letters, guard)?;
                if guard == Bdd::FALSE {
                    continue;
                }
                if watched == Bdd::FALSE {
                    watched = obligations.safety_part(bdds, formulas, next)?;
                    marks.push((0, guard));
                }
                edges.push(((next, watched), guard));
            }
        }
        Ok(Step { edges, marks })
    })?;
    Ok(co_buchi(states))
}

fn co_buchi(states: Vec<State>) -> Draft {
    Draft { states, acceptance: Acceptance::Fin(0), mark_count: 1 }
}
