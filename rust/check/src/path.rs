//! The paths whose probability is asked for.

use std::sync::Arc;

use dgrw_automata::{Automaton, NondeterministicAutomaton};
use dgrw_ltl::{Formula, Formulas};

use crate::rewards::RewardBound;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Connective {
    And,
    Or,
    Iff,
    /// Groups to the right.
    Implies,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Modality {
    Next,
    Finally,
    Globally,
    Until,
    WeakUntil,
    Release,
}

/// How an atom occurs in a formula.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Polarity {
    /// Somewhere its truth helps the formula.
    pub(crate) positive: bool,
    /// Somewhere its truth hurts it.
    pub(crate) negative: bool,
}

impl Polarity {
    const POSITIVE: Self = Self { positive: true, negative: false };
    pub(crate) const MIXED: Self = Self { positive: true, negative: true };

    fn opposite(self) -> Self {
        Self { positive: self.negative, negative: self.positive }
    }
}

/// A set of paths, over numbered atoms.
#[derive(Debug)]
#[doc(hidden)]
pub enum Paths {
    Ltl(Path),
    /// Atom 0 until atom 1, within a range of steps; or the negation of that.
    Bounded {
        steps: Steps,
        negated: bool,
    },
    /// The same, with bounds on accumulated rewards.
    RewardBounded {
        bounds: Vec<RewardBound>,
        negated: bool,
    },
    Accepted(Arc<Automaton>),
    /// Those on which a strategy, for a maximum, can guess an accepting run.
    Guessed(Arc<NondeterministicAutomaton>),
}

impl Paths {
    /// The polarity of each of the `atoms`.
    pub(crate) fn polarities(&self, atoms: usize) -> Vec<Polarity> {
        match self {
            Self::Ltl(path) => path.polarities(atoms),
            Self::Bounded { negated, .. } | Self::RewardBounded { negated, .. } => {
                vec![Polarity { positive: !*negated, negative: *negated }; atoms]
            }
            Self::Accepted(_) | Self::Guessed(_) => vec![Polarity::MIXED; atoms],
        }
    }
}

/// An LTL formula over numbered atoms.
#[derive(Debug)]
#[doc(hidden)]
pub enum Path {
    Atom(usize),
    Not(Box<Path>),
    Connective(Connective, Vec<Path>),
    /// With one operand or two.
    Temporal(Modality, Steps, Vec<Path>),
}

/// The steps at which a temporal operator looks; by default, all.
#[derive(Clone, Copy, Debug, Default)]
#[doc(hidden)]
pub struct Steps {
    pub first: u64,
    pub last: Option<u64>,
}

impl Path {
    /// The formula, with `atoms` in place of the numbers.
    pub(crate) fn formula(&self, formulas: &mut Formulas, atoms: &[Formula]) -> Formula {
        let mut all = |paths: &[Path]| -> Vec<_> {
            paths.iter().map(|path| path.formula(formulas, atoms)).collect()
        };
        match self {
            Self::Atom(index) => atoms[*index],
            Self::Not(operand) => !operand.formula(formulas, atoms),
            Self::Connective(connective, operands) => {
                let operands = all(operands);
                connect(formulas, *connective, &operands)
            }
            Self::Temporal(modality, Steps { first, last }, operands) => {
                let operands = all(operands);
                let (left, right) = (operands[0], operands[operands.len() - 1]);
                let mut until = |hold, goal| formulas.bounded_until(hold, goal, *first, *last);
                match modality {
                    Modality::Finally => until(Formula::TRUE, right),
                    Modality::Globally => !until(Formula::TRUE, !right),
                    Modality::Until => until(left, right),
                    Modality::Release => !until(!left, !right),
                    Modality::WeakUntil => formulas.bounded_weak_until(left, right, *last),
                    Modality::Next => formulas.next(right),
                }
            }
        }
    }

    /// The polarity of each of the `atoms`.
    pub(crate) fn polarities(&self, atoms: usize) -> Vec<Polarity> {
        let mut polarities = vec![Polarity::default(); atoms];
        self.note_polarities(Polarity::POSITIVE, &mut polarities);
        polarities
    }

    fn note_polarities(&self, own: Polarity, polarities: &mut [Polarity]) {
        let opposite = own.opposite();
        match self {
            Self::Atom(index) => {
                polarities[*index].positive |= own.positive;
                polarities[*index].negative |= own.negative;
            }
            Self::Not(operand) => operand.note_polarities(opposite, polarities),
            Self::Connective(_, operands) | Self::Temporal(.., operands) => {
                for (index, operand) in operands.iter().enumerate() {
                    let is_last = index + 1 == operands.len();
                    let polarity = match self {
                        Self::Connective(Connective::Iff, _) => Polarity::MIXED,
                        Self::Connective(Connective::Implies, _) if !is_last => opposite,
                        _ => own,
                    };
                    operand.note_polarities(polarity, polarities);
                }
            }
        }
    }
}

fn connect(formulas: &mut Formulas, connective: Connective, operands: &[Formula]) -> Formula {
    match (connective, operands) {
        (Connective::Or, _) => formulas.or(operands.iter().copied()),
        (Connective::Implies, [premises @ .., last]) => {
            formulas.or(premises.iter().map(|&premise| !premise).chain([*last]))
        }
        // Equivalence is associative, and halves keep a long chain shallow.
        (Connective::Iff, [_, _, ..]) => {
            let (left, right) = operands.split_at(operands.len() / 2);
            let [left, right] = [left, right].map(|half| connect(formulas, connective, half));
            formulas.iff(left, right)
        }
        _ => formulas.and(operands.iter().copied()),
    }
}
