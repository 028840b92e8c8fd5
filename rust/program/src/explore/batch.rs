//! The transitions of a run of states, before their targets have numbers.

use dgrw_arithmetic::CompensatedSum;
use dgrw_base::{Limits, Result};
use dgrw_model::internal::TinyWeight;

use super::width;

const WHAT: &str = "the model's transitions";
/// In place of the action of a loop that was added.
pub(super) const NO_ACTION: u8 = u8::MAX;
/// Up to this many transitions of a choice are compared pairwise; more are sorted.
const FEW: usize = 24;

/// Not `Rows`, since transitions have two parallel arrays and are merged and cut off in place.
#[derive(Default)]
pub(super) struct Batch<const WIDTH: usize> {
    width: usize,
    /// The words of each transition's target.
    pub(super) targets: Vec<u64>,
    pub(super) weights: Vec<f64>,
    /// The weights that are too small for those doubles.
    pub(super) tiny: Vec<TinyWeight>,
    /// For each choice, the transitions up to its end.
    pub(super) choice_ends: Vec<usize>,
    /// For each choice, the number of its action, if those are kept.
    pub(super) actions: Vec<u8>,
    /// For each state, the choices up to its end.
    pub(super) state_ends: Vec<usize>,
    /// The states, counted within the batch, that had no transition.
    pub(super) deadlocks: Vec<usize>,
    /// Those whose transitions were not needed.
    pub(super) unexpanded: Vec<usize>,
}

impl<const WIDTH: usize> Batch<WIDTH> {
    pub(super) fn reset(&mut self, width: usize) {
        self.width = width;
        self.targets.clear();
        self.weights.clear();
        self.tiny.clear();
        self.choice_ends.clear();
        self.actions.clear();
        self.state_ends.clear();
        self.deadlocks.clear();
        self.unexpanded.clear();
    }

    /// The number of transitions.
    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.weights.len()
    }

    /// Makes room for `transitions` more, and for a choice.
    #[inline(always)]
    pub(super) fn reserve(&mut self, transitions: usize, limits: &Limits) -> Result<()> {
        let words = transitions.saturating_mul(width::<WIDTH>(self.width));
        limits.reserve(&mut self.targets, words, WHAT)?;
        limits.reserve(&mut self.weights, transitions, WHAT)?;
        limits.reserve(&mut self.choice_ends, 1, WHAT)
    }

    /// Adds a transition back to `state`, and returns its target for changing.
    #[inline(always)]
    pub(super) fn push(&mut self, state: &[u64], weight: f64) -> &mut [u64] {
        let width = width::<WIDTH>(self.width);
        let start = self.targets.len();
        self.targets.extend_from_slice(&state[..width]);
        self.weights.push(weight);
        &mut self.targets[start..start + width]
    }

    /// Adds a choice that stays in `state`.
    pub(super) fn push_loop(&mut self, state: &[u64], limits: &Limits) -> Result<()> {
        self.reserve(1, limits)?;
        self.push(state, 1.0);
        self.choice_ends.push(self.len());
        Ok(())
    }

    /// Gives the choices that have no action yet this one.
    #[inline(always)]
    pub(super) fn name_choices(&mut self, action: u8) {
        self.actions.resize(self.choice_ends.len(), action);
    }

    #[inline(always)]
    pub(super) fn target_mut(&mut self, transition: usize) -> &mut [u64] {
        let width = width::<WIDTH>(self.width);
        &mut self.targets[transition * width..][..width]
    }

    #[inline(always)]
    fn target(&self, transition: usize) -> &[u64] {
        let width = width::<WIDTH>(self.width);
        &self.targets[transition * width..][..width]
    }

    /// Appends copies of `count` transitions, from `first` on.
    pub(super) fn repeat(&mut self, first: usize, count: usize) {
        self.targets.extend_from_within(first * self.width..(first + count) * self.width);
        self.weights.extend_from_within(first..first + count);
    }

    #[inline(always)]
    pub(super) fn truncate(&mut self, transitions: usize) {
        self.targets.truncate(transitions * width::<WIDTH>(self.width));
        self.weights.truncate(transitions);
    }

    /// Makes the transitions from `first` on one choice, in which each target stands once.
    #[inline(always)]
    pub(super) fn end_choice(&mut self, first: usize, may_repeat: bool) {
        if may_repeat && self.len() - first > FEW {
            self.merge_many(first);
        } else if may_repeat {
            self.merge_few(first);
        }
        self.choice_ends.push(self.len());
    }

    /// Divides the weights from `first` on by their sum. Its error is common to all of them, and
    /// so does not change their proportions.
    #[inline(always)]
    pub(super) fn normalise(&mut self, first: usize) {
        let weights = &mut self.weights[first..];
        let sum: f64 = weights.iter().sum();
        // Weights count in proportion to their sum anyway, so one near 1 is not worth a rounding.
        if (sum - 1.0).abs() > 1e-9 {
            weights.iter_mut().for_each(|weight| *weight /= sum);
        }
    }

    fn merge_few(&mut self, first: usize) {
        let width = width::<WIDTH>(self.width);
        let mut end = first;
        // Most choices have nothing to add up, and should not pay for clearing this.
        let mut sums = None;
        for next in first..self.len() {
            match (first..end).find(|&earlier| self.target(earlier) == self.target(next)) {
                Some(earlier) => {
                    let sum = &mut sums.get_or_insert_with(|| [CompensatedSum::default(); FEW])
                        [earlier - first];
                    sum.value = self.weights[earlier];
                    *sum = sum.plus(self.weights[next]);
                    self.weights[earlier] = sum.value;
                }
                None => {
                    for word in 0..width {
                        self.targets[end * width + word] = self.targets[next * width + word];
                    }
                    self.weights[end] = self.weights[next];
                    end += 1;
                }
            }
        }
        self.truncate(end);
    }

    fn merge_many(&mut self, first: usize) {
        let targets = self.targets.split_off(first * self.width);
        let weights = self.weights.split_off(first);
        let mut sorted: Vec<_> = targets.chunks(width::<WIDTH>(self.width)).zip(weights).collect();
        sorted.sort_by_key(|transition| transition.0);
        for same in sorted.chunk_by(|a, b| a.0 == b.0) {
            self.push(same[0].0, CompensatedSum::of(same.iter().map(|transition| transition.1)));
        }
    }
}
