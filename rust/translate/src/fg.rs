//! The direct translation of the (F,G) fragment: section 2.2 of the paper, after Křetínský and
//! Esparza (CAV 2012).
//!
//! A state is just what is left of the formula. From some point of a word on, `G x` is true exactly
//! if `FG x` is, and `F x` exactly if `GF x` is. So a run accepts iff it infinitely often leaves a
//! remainder that holds under this reading, and that is a condition on the letters that recur.

use dgrw_automata::internal::{Draft, Step};
use dgrw_automata::{Acceptance, Bdd, Bdds, Mark};
use dgrw_base::Result;
use dgrw_ltl::internal::Node;
use dgrw_ltl::{Formula, Formulas};
use rustc_hash::FxHashMap;

use crate::after::Obligations;
use crate::normalisation::Normalisation;

pub(crate) fn translate(
    bdds: &mut Bdds,
    formulas: &mut Formulas,
    obligations: &mut Obligations,
    normalisation: &mut Normalisation,
    formula: Formula,
) -> Result<Draft> {
    let initial = obligations.of(bdds, formulas, formula)?;
    let mut limits = LimitReading {
        formulas,
        obligations,
        normalisation,
        of_remainder: FxHashMap::default(),
        marks: Vec::new(),
    };
    let (mut states, _) = Draft::explore(bdds, "the automaton", initial, |bdds, &obligation| {
        let (mut edges, mut marks) = (Vec::new(), Vec::new());
        for &(rest, guard) in limits.obligations.cut(bdds, obligation)?.iter() {
            edges.push((limits.obligations.advance(bdds, limits.formulas, rest)?, guard));
            let condition = limits.remainder(bdds, rest)?;
            marks.push((limits.mark(Meaning::Leaves(condition)), guard));
        }
        Ok(Step { edges, marks })
    })?;

    let mark_count = limits.marks.len() as Mark;
    let mut cases = Vec::new();
    for (mark, meaning) in (0..).zip(limits.marks) {
        match meaning {
            Meaning::Leaves(condition) => {
                cases.push(Acceptance::all([Acceptance::Inf(mark), condition]))
            }
            Meaning::Reads(Bdd::FALSE) => {}
            Meaning::Reads(letters) => {
                states.iter_mut().for_each(|state| state.marks.push((mark, letters)))
            }
        }
    }
    states.iter_mut().for_each(|state| state.marks.sort_unstable());
    Ok(Draft { states, acceptance: Acceptance::any(cases).within_limit()?, mark_count })
}

/// The transitions that a mark is on.
#[derive(PartialEq)]
enum Meaning {
    /// Those that read one of these letters.
    Reads(Bdd),
    /// Those that leave a remainder which, in the limit, is this condition.
    Leaves(Acceptance),
}

/// Reads remainders as conditions on the letters that recur.
struct LimitReading<'a> {
    formulas: &'a mut Formulas,
    obligations: &'a mut Obligations,
    normalisation: &'a mut Normalisation,
    of_remainder: FxHashMap<Bdd, Acceptance>,
    marks: Vec<Meaning>,
}

impl LimitReading<'_> {
    fn mark(&mut self, meaning: Meaning) -> Mark {
        let known = self.marks.iter().position(|other| *other == meaning);
        known.unwrap_or_else(|| {
            self.marks.push(meaning);
            self.marks.len() - 1
        }) as Mark
    }

    /// A remainder is monotone in its variables, which are all F and G formulas.
    fn remainder(&mut self, bdds: &mut Bdds, rest: Bdd) -> Result<Acceptance> {
        let Some((variable, without, with)) = bdds.branch(rest) else {
            return Ok(Acceptance::constant(rest == Bdd::TRUE));
        };
        if let Some(known) = self.of_remainder.get(&rest) {
            return Ok(known.clone());
        }
        let limit = self
            .normalisation
            .finally_globally(self.formulas, self.obligations.meaning(variable))?;
        let with = Acceptance::all([self.condition(bdds, limit)?, self.remainder(bdds, with)?]);
        let condition = Acceptance::any([self.remainder(bdds, without)?, with]).within_limit()?;
        self.of_remainder.insert(rest, condition.clone());
        Ok(condition)
    }

    /// For a Boolean combination of `FG x` and `GF x` with propositional `x`.
    fn condition(&mut self, bdds: &mut Bdds, limit: Formula) -> Result<Acceptance> {
        match self.formulas.node(limit).clone() {
            Node::Constant(value) => Ok(Acceptance::constant(value)),
            Node::And(all) => {
                let each = all.iter().map(|&x| self.condition(bdds, x));
                Acceptance::all(each.collect::<Result<Vec<_>>>()?).within_limit()
            }
            Node::Globally(eventually) => {
                let x = self.formulas.node(eventually).operands()[0];
                let letters = self.obligations.of(bdds, self.formulas, x)?;
                Ok(Acceptance::Inf(self.mark(Meaning::Reads(letters))))
            }
            _ => Ok(self.condition(bdds, !limit)?.negated()),
        }
    }
}
