//! Markov decision processes and Markov chains.

use dgrw_base::{Error, Result};

use crate::{Graph, StateId};

/// How far a choice's probabilities may sum from 1. PRISM allows 1e-5 for each command, and a
/// choice may synchronise several.
const SUM_TOLERANCE: f64 = 1e-3;

/// A Markov decision process; with one choice per state, a Markov chain.
///
/// The probabilities of a choice count in proportion to their sum, so rounding in the input
/// neither loses nor creates probability.
#[derive(Clone, Debug, PartialEq)]
pub struct Model {
    graph: Graph,
    probabilities: Vec<f64>,
}

impl Model {
    /// Gives each transition of `graph` its probability. These must be positive, and sum to 1
    /// within 0.001 for each choice.
    pub fn new(graph: Graph, probabilities: Vec<f64>) -> Result<Self> {
        if probabilities.len() != graph.transition_count() {
            return Err(Error::input(format!(
                "the model has {} transitions but {} probabilities",
                graph.transition_count(),
                probabilities.len()
            )));
        }
        let model = Self { graph, probabilities };
        match (0..model.graph.choice_count()).find(|&c| !is_distribution(model.probabilities(c))) {
            Some(choice) => Err(model.not_a_distribution(choice)),
            None => Ok(model),
        }
    }

    /// The states, choices and successors.
    #[inline]
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The probabilities of `choice`, in the order of [`Graph::targets`].
    #[inline]
    pub fn probabilities(&self, choice: usize) -> &[f64] {
        &self.probabilities[self.graph.transitions(choice)]
    }

    /// The probabilities of all choices of `state`.
    #[inline]
    pub(crate) fn probabilities_of(&self, state: StateId) -> &[f64] {
        &self.probabilities[self.graph.transitions_of(state)]
    }

    fn not_a_distribution(&self, choice: usize) -> Error {
        let state = (0..).take_while(|&state| self.graph.choices(state).end <= choice).count();
        let row = self.probabilities(choice);
        Error::input(match row.iter().find(|&&p| p <= 0.0 || p.is_nan()) {
            Some(p) => format!("state {state} has a transition with probability {p}"),
            None => format!(
                "the probabilities of a choice of state {state} sum to {}, not 1",
                row.iter().sum::<f64>()
            ),
        })
    }
}

fn is_distribution(row: &[f64]) -> bool {
    let (sum, positive) = row.iter().fold((0.0, true), |(sum, all), &p| (sum + p, all & (p > 0.0)));
    positive && (sum - 1.0f64).abs() <= SUM_TOLERANCE
}
