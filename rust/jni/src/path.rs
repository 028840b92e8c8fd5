//! A parsed formula as the tree from which the automaton for a reward is made.

use dgrw_base::{Error, Result};
use dgrw_check::internal::{Connective, Modality, Path, Steps};
use dgrw_ltl::internal::Node;
use dgrw_ltl::{Formula, Formulas};

/// A tree repeats what a formula shares, so each nested `<->` doubles it.
const MAX_NODES: usize = 1_000_000;

/// `formula` over the numbers of its atoms.
pub(crate) fn of(formulas: &Formulas, formula: Formula) -> Result<Path> {
    Unfolding { formulas, nodes: 0 }.path(formula)
}

struct Unfolding<'a> {
    formulas: &'a Formulas,
    nodes: usize,
}

impl Unfolding<'_> {
    fn path(&mut self, formula: Formula) -> Result<Path> {
        self.nodes += 1;
        if self.nodes > MAX_NODES {
            return Err(Error::limit(format!(
                "with its equivalences written out, the formula passes the limit of {MAX_NODES} operators"
            )));
        }
        let node = self.formulas.node(formula);
        let always = Steps::default();
        match *node {
            Node::Literal(atom, true) => Ok(Path::Atom(atom)),
            Node::Constant(true) | Node::And(_) => {
                Ok(Path::Connective(Connective::And, self.paths(node.operands())?))
            }
            Node::Next(x) => self.temporal(Modality::Next, always, &[x]),
            Node::Finally(x) => self.temporal(Modality::Finally, always, &[x]),
            Node::Until(two) => self.temporal(Modality::Until, always, &two),
            Node::WeakUntil(two) => self.temporal(Modality::WeakUntil, always, &two),
            Node::BoundedUntil([hold, goal, last], steps) => {
                // The parser makes two kinds: a wait with no goal before `last`, and a deadline.
                let first = if goal == last { 0 } else { steps };
                self.temporal(Modality::Until, Steps { first, last: Some(steps) }, &[hold, last])
            }
            Node::Literal(_, false)
            | Node::Constant(false)
            | Node::Or(_)
            | Node::Globally(_)
            | Node::Release(_)
            | Node::StrongRelease(_)
            | Node::BoundedRelease(..) => Ok(Path::Not(Box::new(self.path(!formula)?))),
        }
    }

    fn temporal(&mut self, modality: Modality, steps: Steps, operands: &[Formula]) -> Result<Path> {
        Ok(Path::Temporal(modality, steps, self.paths(operands)?))
    }

    fn paths(&mut self, formulas: &[Formula]) -> Result<Vec<Path>> {
        formulas.iter().map(|&formula| self.path(formula)).collect()
    }
}
