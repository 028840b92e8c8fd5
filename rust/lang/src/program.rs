//! A model as guarded commands, with names resolved and modules composed.

use std::fmt;

use crate::expr::Id;
use crate::syntax::Span;

/// How far the probabilities of one command or choice may sum from 1, as in PRISM.
pub(crate) const SUM_TOLERANCE: f64 = 1e-5;

/// The type of a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ModelKind {
    /// A discrete-time Markov chain.
    Dtmc,
    /// A continuous-time Markov chain. Properties are checked on its embedded chain.
    Ctmc,
    /// A Markov decision process.
    Mdp,
}

impl fmt::Display for ModelKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Dtmc => "DTMC",
            Self::Ctmc => "CTMC",
            Self::Mdp => "MDP",
        })
    }
}

#[derive(Debug)]
pub(crate) struct Assignment {
    pub(crate) span: Span,
    pub(crate) variable: usize,
    pub(crate) value: Id,
}

#[derive(Debug)]
pub(crate) struct Update {
    /// A probability, or in a CTMC a rate.
    pub(crate) weight: Id,
    pub(crate) assignments: Vec<Assignment>,
}

#[derive(Debug)]
pub(crate) struct Command {
    pub(crate) span: Span,
    /// The module's name and the command's number in it, as `sender#2`.
    pub(crate) name: String,
    /// The commands of one module that have the same action form a group.
    pub(crate) group: usize,
    pub(crate) guard: Id,
    pub(crate) updates: Vec<Update>,
}

/// One way for the system to move: one enabled command from each of these groups, together.
#[derive(Debug)]
pub(crate) struct Rule {
    /// Empty for a move without an action.
    pub(crate) action: String,
    pub(crate) groups: Vec<usize>,
}

#[derive(Debug)]
pub(crate) enum Initial {
    State(Vec<u64>),
    /// All states that satisfy a condition.
    Where(Id, Span),
}

#[derive(Debug)]
pub(crate) struct Program {
    pub(crate) kind: ModelKind,
    pub(crate) commands: Vec<Command>,
    pub(crate) rules: Vec<Rule>,
    pub(crate) initial: Initial,
}
