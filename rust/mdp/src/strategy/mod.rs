//! Optimal finite-memory strategies.

mod attractor;
mod json_lines;
mod on_product;
mod planner;
mod timetable;
mod unfold;

use dgrw_base::internal::Rows;

pub(crate) use self::on_product::ProductStrategy;
pub(crate) use self::planner::Planner;
pub(crate) use self::timetable::Timetable;
use crate::{Estimate, Model, Optimum, StateId};

/// A strategy with finite memory, as the Markov chain that it makes of the model.
///
/// A node of the chain is a model state with a value of the memory. From each state that was asked
/// for, the property's value in the chain lies within the bounds that the check gave. Only a strategy
/// for several objectives or under fairness can be [randomised](Self::is_randomised).
#[derive(Clone, Debug)]
pub struct Strategy {
    optimum: Optimum,
    initial: Vec<(StateId, Estimate)>,
    nodes: Vec<Node>,
    chain: Model,
    lottery: Option<Lottery>,
}

#[derive(Clone, Copy, Debug)]
struct Node {
    state: StateId,
    /// The automaton's state, and the stage of the tour or the number of the step.
    memory: (u32, u32),
    /// The choice, counted within the state; the first if there are several.
    choice: u32,
}

/// What a randomised strategy has beside its chain, in which a node's branches stand one after the other.
#[derive(Clone, Debug, Default)]
struct Lottery {
    /// The branches of each node.
    lots: Rows<Lot>,
    /// For each transition of the chain, its probability in the model.
    outcomes: Vec<f64>,
}

#[derive(Clone, Copy, Debug)]
struct Lot {
    choice: u32,
    transitions: u32,
    probability: f64,
}

/// One of the things that a strategy may do in a node.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Branch<'a> {
    /// The probability that it does.
    pub probability: f64,
    /// Which of the state's choices it then takes, counted from 0.
    pub choice: usize,
    /// The node that follows each outcome of that choice.
    pub next: &'a [StateId],
    /// The probability of each outcome in the model.
    pub outcomes: &'a [f64],
}

impl Strategy {
    /// The Markov chain that the strategy induces. Its states are the nodes.
    pub fn chain(&self) -> &Model {
        &self.chain
    }

    /// The node that each of the states that were asked for starts in.
    pub fn initial_nodes(&self) -> impl Iterator<Item = StateId> {
        self.initial.iter().map(|&(node, _)| node)
    }

    /// The model state of `node`, and which of that state's choices it takes, counted from 0. For a
    /// randomised strategy that is only the first of its [branches](Self::branches).
    ///
    /// # Panics
    ///
    /// If there is no such node.
    pub fn decision(&self, node: StateId) -> (StateId, usize) {
        let Node { state, choice, .. } = self.nodes[node as usize];
        (state, choice as usize)
    }

    /// Whether some node has several branches.
    pub fn is_randomised(&self) -> bool {
        self.lottery.is_some()
    }

    /// What the strategy may do in `node`. Two branches can have the same choice, and differ in the
    /// nodes that follow.
    ///
    /// # Panics
    ///
    /// If there is no such node.
    pub fn branches(&self, node: StateId) -> impl Iterator<Item = Branch<'_>> {
        let mut next = self.chain.graph().successors(node);
        let (lots, mut outcomes) = match &self.lottery {
            Some(it) => (&it.lots[node], &it.outcomes[self.chain.graph().transitions_of(node)]),
            None => (&[][..], self.chain.probabilities_of(node)),
        };
        let choice = self.nodes[node as usize].choice;
        let only = Lot { choice, transitions: next.len() as u32, probability: 1.0 };
        lots.iter().copied().chain(lots.is_empty().then_some(only)).filter_map(move |lot| {
            Some(Branch {
                probability: lot.probability,
                choice: lot.choice as usize,
                next: next.split_off(..lot.transitions as usize)?,
                outcomes: outcomes.split_off(..lot.transitions as usize)?,
            })
        })
    }

    /// Sets what the strategy is exported as achieving.
    pub(crate) fn promise(&mut self, optimum: Optimum, value: Estimate) {
        self.optimum = optimum;
        self.initial.iter_mut().for_each(|start| start.1 = value);
    }

    /// The memory of `node`, as it is exported.
    #[doc(hidden)]
    pub fn memory(&self, node: StateId) -> (u32, u32) {
        self.nodes[node as usize].memory
    }
}
