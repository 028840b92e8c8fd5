//! Markov decision processes and Markov chains.

use std::ops::Range;

use dgrw_base::{Error, Result};
use rayon::prelude::*;

use crate::{Graph, StateId};

/// How far a choice's probabilities may sum from 1. PRISM allows 1e-5 for each command, and a
/// choice may synchronise several.
const CHOICE_SUM_TOLERANCE: f64 = 1e-3;

/// The choices that one thread checks at a time.
const RUN: usize = 1 << 16;

/// The error that every model is allowed, in half-ulps. It covers numbers such as `0.7` and `1/3`.
const USUAL_ERROR: u32 = 4;

/// How far the doubles of a model are from the probabilities that they stand for.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct WeightError {
    /// The relative error of each, in units of 2^-53, apart from a factor that is common to its
    /// choice.
    pub half_ulps: u32,
    /// The probabilities below the normal doubles, by ascending transition. Their doubles only
    /// need to be positive and within one step of them.
    pub tiny: Vec<TinyWeight>,
}

/// The probability `mantissa · 2^exponent` of a transition.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TinyWeight {
    /// The index among all transitions of the model.
    pub transition: usize,
    /// Positive.
    pub mantissa: f64,
    /// Negative.
    pub exponent: i32,
}

/// A Markov decision process; with one choice per state, a Markov chain.
///
/// The probabilities of a choice count in proportion to their sum, so rounding in the input
/// neither loses nor creates probability.
#[derive(Clone, Debug, PartialEq)]
pub struct Model {
    graph: Graph,
    probabilities: Vec<f64>,
    error: WeightError,
    least_probability: f64,
}

impl Model {
    /// Gives each transition of `graph` its probability. These must be positive, and sum to 1
    /// within 0.001 for each choice.
    ///
    /// # Errors
    ///
    /// If they do not, or there are not as many as transitions. The message names the state.
    pub fn new(graph: Graph, probabilities: Vec<f64>) -> Result<Self> {
        Self::with_error(graph, probabilities, WeightError::default())
    }

    /// As [`Model::new`], for probabilities that were computed with this `error`.
    #[doc(hidden)]
    pub fn with_error(
        graph: Graph,
        probabilities: Vec<f64>,
        mut error: WeightError,
    ) -> Result<Self> {
        error.half_ulps = error.half_ulps.max(USUAL_ERROR);
        if probabilities.len() != graph.transition_count() {
            return Err(Error::input(format!(
                "the model has {} transitions but {} probabilities",
                graph.transition_count(),
                probabilities.len()
            )));
        }
        let mut model = Self { graph, probabilities, error, least_probability: 1.0 };
        let choices = model.graph.choice_count();
        let of_run = |first: usize| model.least_of(first..choices.min(first + RUN));
        // A small model starts no threads.
        let runs: Vec<_> = match choices <= RUN {
            true => vec![of_run(0)],
            false => (0..choices).into_par_iter().step_by(RUN).map(of_run).collect(),
        };
        let least = runs.into_iter().try_fold(1.0f64, |least, run| run.map(|it| least.min(it)))?;
        model.least_probability = least;
        Ok(model)
    }

    /// The least probability of `choices`, if they are all distributions.
    fn least_of(&self, choices: Range<usize>) -> Result<f64> {
        let mut least = 1.0;
        for choice in choices {
            let mut sum = 0.0f64;
            for &probability in self.probabilities(choice) {
                sum += probability;
                least = if probability < least { probability } else { least };
            }
            // A NaN fails this through the sum.
            if !(least > 0.0 && (sum - 1.0).abs() <= CHOICE_SUM_TOLERANCE) {
                return Err(self.not_a_distribution(choice));
            }
        }
        Ok(least)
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
    #[doc(hidden)]
    pub fn probabilities_of(&self, state: StateId) -> &[f64] {
        &self.probabilities[self.graph.transitions_of(state)]
    }

    /// The probability of each transition.
    #[doc(hidden)]
    pub fn all_probabilities(&self) -> &[f64] {
        &self.probabilities
    }

    /// The least of all probabilities.
    #[inline]
    #[doc(hidden)]
    pub fn least_probability(&self) -> f64 {
        self.least_probability
    }

    /// The relative error of the probabilities, in units of 2^-53.
    #[inline]
    #[doc(hidden)]
    pub fn half_ulps(&self) -> u32 {
        self.error.half_ulps
    }

    /// The probability of `transition`, if its double is too small to hold it.
    #[doc(hidden)]
    pub fn tiny_weight(&self, transition: usize) -> Option<TinyWeight> {
        let found = self.error.tiny.binary_search_by_key(&transition, |tiny| tiny.transition);
        found.ok().map(|index| self.error.tiny[index])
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
