//! Exact arithmetic on doubles.

use dashu_int::ops::Gcd;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

/// The value of a finite double.
pub(super) fn exactly(value: f64) -> RBig {
    RBig::try_from(value).expect("the number is finite")
}

/// The greatest double that is not above `number`.
pub(super) fn below(number: &RBig) -> f64 {
    let nearest = number.to_f64().value().clamp(f64::MIN, f64::MAX);
    if exactly(nearest) > *number { nearest.next_down() } else { nearest }
}

/// The least double that is not below `number`.
pub(super) fn above(number: &RBig) -> f64 {
    // Subtracting from 0 never gives -0.
    0.0 - below(&-number)
}

/// The sum of the products.
pub(super) fn weighed<'a>(
    weights: impl IntoIterator<Item = &'a RBig>,
    terms: impl IntoIterator<Item = &'a RBig>,
) -> RBig {
    weights.into_iter().zip(terms).fold(RBig::ZERO, |sum, (weight, term)| sum + weight * term)
}

/// The same for integers.
pub(super) fn dot<'a>(
    a: impl IntoIterator<Item = &'a IBig>,
    b: impl IntoIterator<Item = &'a IBig>,
) -> IBig {
    a.into_iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Fractions over one denominator. Sums of their products need no common divisors, which are slow.
#[derive(Clone)]
pub(super) struct Fractions {
    pub(super) numerators: Vec<IBig>,
    pub(super) denominator: UBig,
}

impl Fractions {
    pub(super) fn of(fractions: impl IntoIterator<Item = RBig>) -> Self {
        let fractions = Vec::from_iter(fractions);
        let least_multiple =
            |all: UBig, it: &RBig| &all / (&all).gcd(it.denominator()) * it.denominator();
        let denominator = fractions.iter().fold(UBig::ONE, least_multiple);
        let numerator = |it: &RBig| it.numerator() * (&denominator / it.denominator());
        Self { numerators: fractions.iter().map(numerator).collect(), denominator }
    }

    pub(super) fn of_doubles(values: &[f64]) -> Self {
        Self::of(values.iter().copied().map(exactly))
    }

    pub(super) fn dot(&self, other: &Self) -> RBig {
        RBig::from_parts(
            dot(&self.numerators, &other.numerators),
            &self.denominator * &other.denominator,
        )
    }
}
