//! Copying the choices of one model into another, with the error of their probabilities.

use dgrw_base::{Limits, Result};
use dgrw_model::internal::{TinyWeight, WeightError};

use crate::arrays::{push, reserve};
use crate::{Graph, Model};

/// A probability that is multiplied by this first can be scaled down without an underflow.
const HEADROOM: i32 = 512;

/// A model that is being made of the choices of others. The caller adds targets and ends the rows.
pub(crate) struct ModelCopy {
    pub(crate) graph: Graph,
    probabilities: Vec<f64>,
    error: WeightError,
}

impl ModelCopy {
    pub(crate) fn new(is_chain: bool) -> Self {
        Self { graph: Graph::empty(is_chain), probabilities: Vec::new(), error: Default::default() }
    }

    /// Adds the probabilities of `choice` of `model`, which is taken with the probability `share`, and
    /// makes room for its targets.
    #[inline]
    pub(crate) fn add(
        &mut self,
        model: &Model,
        choice: usize,
        share: f64,
        limits: &Limits,
    ) -> Result<()> {
        let weights = model.probabilities(choice);
        self.graph.reserve(1, weights.len(), limits)?;
        reserve(&mut self.probabilities, weights.len(), limits)?;
        // Weights count in proportion to their sum, so beside another choice's they are divided by it.
        let (factor, half_ulps) = match share {
            1.0 => (1.0, model.half_ulps()),
            _ => (
                share / weights.iter().sum::<f64>(),
                2 * model.half_ulps() + weights.len() as u32 + 3,
            ),
        };
        self.error.half_ulps = self.error.half_ulps.max(half_ulps);
        for (original, &weight) in model.graph().transitions(choice).zip(weights) {
            if weight * factor <= f64::MIN_POSITIVE {
                let own = (weight * 2f64.powi(HEADROOM), -HEADROOM);
                let tiny = model.tiny_weight(original).map(|tiny| (tiny.mantissa, tiny.exponent));
                let ((mantissa, exponent), transition) =
                    (tiny.unwrap_or(own), self.probabilities.len());
                let tiny = TinyWeight { transition, mantissa: mantissa * factor, exponent };
                push(&mut self.error.tiny, tiny, limits)?;
            }
            self.probabilities.push((weight * factor).max(0f64.next_up()));
        }
        Ok(())
    }

    /// Adds a whole choice that is sure to lead to `target`.
    pub(crate) fn add_step(&mut self, target: u32, limits: &Limits) -> Result<()> {
        self.graph.reserve(1, 1, limits)?;
        self.graph.push_target(target);
        self.graph.end_choice();
        push(&mut self.probabilities, 1.0, limits)
    }

    pub(crate) fn finish(self) -> Result<Model> {
        Model::with_error(self.graph, self.probabilities, self.error)
    }
}
