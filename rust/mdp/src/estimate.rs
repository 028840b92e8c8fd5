//! Probabilities as proven intervals.

use std::cmp::Ordering;

/// An absolute error that always counts as precise enough, since doubles end not far below.
pub(crate) const NEGLIGIBLE: f64 = 1e-280;

/// Proven bounds on a probability, rounding errors included.
///
/// 0 and 1 are decided on the graph: the probability is 0 exactly if `upper` is, and 1 exactly
/// if `lower` is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    /// The probability is at least this.
    pub lower: f64,
    /// The probability is at most this.
    pub upper: f64,
}

impl Estimate {
    /// Exactly 0.
    pub const ZERO: Self = Self { lower: 0.0, upper: 0.0 };
    /// Exactly 1.
    pub const ONE: Self = Self { lower: 1.0, upper: 1.0 };

    /// The middle of the bounds. It is 0 or 1 only if the probability is.
    pub fn value(self) -> f64 {
        let middle = self.lower.midpoint(self.upper);
        if middle == 1.0 { self.lower } else { middle }
    }

    /// How the probability compares with `threshold`, or `None` if the bounds straddle it.
    /// Comparisons with 0 and 1 are always decided.
    pub fn compare(self, threshold: f64) -> Option<Ordering> {
        if self.lower == self.upper {
            self.lower.partial_cmp(&threshold)
        } else if self.lower > threshold || threshold <= 0.0 {
            Some(Ordering::Greater)
        } else if self.upper < threshold || threshold >= 1.0 {
            Some(Ordering::Less)
        } else {
            None
        }
    }

    /// Whether the bounds are at most `precision` apart, relative to the probability.
    pub fn is_within(self, precision: f64) -> bool {
        self.upper - self.lower <= precision * self.lower + NEGLIGIBLE
    }
}
