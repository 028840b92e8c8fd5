//! Co-Büchi automata for safety formulas, for FG of those, and for any formula under a guess.
//! Their complements serve co-safety formulas and GF of those.
//!
//! Each watches one safety obligation, and on its failure sees mark 0 and starts another.

use dgrw_automata::internal::{Draft, State, Step};
use dgrw_automata::{Acceptance, Bdd, Bdds};
use dgrw_base::Result;
use dgrw_ltl::{Formula, Formulas};

use crate::after::{Obligations, Substituted};
use crate::guess::Guess;

const WHAT: &str = "the automaton";

/// For `F always`, where `always` is G of a safety formula: try `always` anew after each failure.
pub(crate) fn persistence(
    bdds: &mut Bdds,
    formulas: &mut Formulas,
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

/// For the words on which, at some point, what is left of `formula` holds in its safety form under
/// `guess`. A state is what is left, and the safety form of what was left at the last failure. For
/// a safety formula the two are the same.
pub(crate) fn eventual_safety(
    bdds: &mut Bdds,
    formulas: &mut Formulas,
    obligations: &mut Obligations,
    formula: Formula,
    mut guess: Guess,
) -> Result<Draft> {
    let mut done = Substituted::default();
    let mut safety_form =
        |obligations: &mut Obligations, bdds: &mut Bdds, formulas: &mut Formulas, f| {
            let replace =
                &mut |formulas: &mut Formulas, (x, delay)| (guess.safety_form(formulas, x), delay);
            obligations.substitute(bdds, formulas, f, replace, &mut done)
        };
    let whole = obligations.of(bdds, formulas, formula)?;
    let initial = (whole, safety_form(obligations, bdds, formulas, whole)?);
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
                    watched = safety_form(obligations, bdds, formulas, next)?;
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
