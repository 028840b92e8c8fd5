//! The binary files of an archive, as arrays whose lengths have been checked.

use std::ops::Range;

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use dgrw_arithmetic::Number;
use dgrw_base::{Error, Limits, Result};
use rustc_hash::FxHashMap;

use super::index::Type;
use crate::StateSet;

/// The longest fraction, in bits.
const MAX_FRACTION_BITS: usize = 1 << 16;

pub(super) struct Files(pub(super) FxHashMap<String, Vec<u8>>);

impl Files {
    /// The file at `path`, if there is one. It must have `count` items of `size` bytes.
    pub(super) fn get(&self, path: &str, count: usize, size: usize) -> Result<Option<&[u8]>> {
        match self.0.get(path) {
            Some(bytes) if Some(bytes.len()) != count.checked_mul(size) => {
                Err(Error::input(format!(
                    "{path} has {} bytes, but the index calls for {count} items of {size}",
                    bytes.len()
                )))
            }
            found => Ok(found.map(Vec::as_slice)),
        }
    }

    /// The format lets zeros stand for any file, but where one `is_needed`, it is more likely lost.
    pub(super) fn require(&self, path: &str, is_needed: bool) -> Result<()> {
        match is_needed && !self.0.contains_key(path) {
            true => Err(Error::input(format!("{path} is missing"))),
            false => Ok(()),
        }
    }

    pub(super) fn integers<const SIZE: usize>(
        &self,
        path: &str,
        count: usize,
    ) -> Result<Integers<'_, SIZE>> {
        Ok(Integers(self.get(path, count, SIZE)?.unwrap_or_default().as_chunks().0))
    }

    /// The ranges into which `count` owners split `total` items. Without a file, each has one.
    pub(super) fn ranges(&self, path: &str, count: usize, total: usize) -> Result<Ranges<'_>> {
        let starts = self.integers::<8>(path, count.saturating_add(1))?;
        let fits = match starts.0 {
            [] => count == total,
            _ => {
                starts.at(0) == 0
                    && starts.at(count) == total
                    && (0..=count).map(|it| starts.at(it)).is_sorted()
            }
        };
        let problem =
            || Error::input(format!("{path} is missing, or does not rise from 0 to {total}"));
        fits.then_some(Ranges(starts)).ok_or_else(problem)
    }

    pub(super) fn set(&self, path: &str, states: usize, limits: &Limits) -> Result<StateSet> {
        limits.check_memory(states / 8, "the model's labels")?;
        let bytes = self.get(path, states.div_ceil(64), 8)?.unwrap_or_default();
        let mut set = StateSet::with_capacity(states);
        set.extend(
            (0..states.min(8 * bytes.len())).filter(|it| bytes[it / 8] >> (it % 8) & 1 == 1),
        );
        Ok(set)
    }

    pub(super) fn reals(&self, path: &str, count: usize, of_type: &Type) -> Result<Reals<'_>> {
        let size = match (&*of_type.name, of_type.bits()) {
            ("double", 64) => 8,
            ("rational", bits @ 1..=MAX_FRACTION_BITS) if bits % 128 == 0 => bits / 8,
            (name, _) if name.ends_with("-interval") => {
                return Err(Error::input("dgrw does not support interval models"));
            }
            (name, bits) => {
                return Err(Error::input(format!(
                    "{path}: dgrw does not support the type `{name}` of {bits} bits"
                )));
            }
        };
        Ok(Reals { bytes: self.get(path, count, size)?.unwrap_or_default(), size })
    }
}

/// Without a file, all are 0.
pub(super) struct Integers<'a, const SIZE: usize>(&'a [[u8; SIZE]]);

impl<const SIZE: usize> Integers<'_, SIZE> {
    #[inline]
    pub(super) fn at(&self, index: usize) -> usize {
        let mut word = [0; 8];
        word[..SIZE].copy_from_slice(self.0.get(index).unwrap_or(&[0; SIZE]));
        usize::try_from(u64::from_le_bytes(word)).unwrap_or(usize::MAX)
    }
}

pub(super) struct Ranges<'a>(Integers<'a, 8>);

impl Ranges<'_> {
    #[inline]
    pub(super) fn of(&self, owner: usize) -> Range<usize> {
        if self.0.0.is_empty() { owner..owner + 1 } else { self.0.at(owner)..self.0.at(owner + 1) }
    }
}

/// Doubles or fractions. Without a file, all are 0.
pub(super) struct Reals<'a> {
    bytes: &'a [u8],
    size: usize,
}

impl<'a> Reals<'a> {
    #[inline]
    pub(super) fn at(&self, index: usize) -> Real<'a> {
        Real(self.bytes.get(index * self.size..(index + 1) * self.size).unwrap_or(&[0; 8]))
    }
}

/// The bytes of a double, or of a numerator and a denominator.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Real<'a>(&'a [u8]);

impl Real<'_> {
    pub(super) const ZERO: Self = Real(&[0; 8]);

    fn as_double(self) -> Option<f64> {
        self.0.try_into().ok().map(f64::from_le_bytes)
    }

    pub(super) fn exact(self) -> Number {
        let (numerator, denominator) = self.0.split_at(self.0.len() / 2);
        match self.as_double() {
            Some(double) => double.into(),
            None if denominator.iter().all(|&byte| byte == 0) => f64::NAN.into(),
            None => Number::Fraction(RBig::from_parts(
                IBig::from_le_bytes(numerator),
                UBig::from_le_bytes(denominator),
            )),
        }
    }

    /// The nearest double, which is 0 only if the number is.
    #[inline]
    pub(super) fn rounded(self) -> f64 {
        self.as_double().unwrap_or_else(|| self.exact().to_f64())
    }

    /// As a decimal or a fraction. Whoever wrote the double 0.1 meant a tenth.
    pub(super) fn text(self) -> String {
        match (self.as_double(), self.exact()) {
            (None, Number::Fraction(fraction)) => fraction.to_string(),
            _ => format!("{:?}", self.rounded()),
        }
    }

    /// The text of the sum; or that of a term which is no reward.
    pub(super) fn text_of_sum(self, other: Self) -> String {
        let fraction = |it: Self| match (it.as_double(), it.exact()) {
            _ if it.rounded() < 0.0 => None,
            (None, Number::Fraction(fraction)) => Some(fraction),
            _ => RBig::simplest_from_f64(it.rounded()),
        };
        if self.rounded() == 0.0 || other.rounded() == 0.0 {
            return if self.rounded() == 0.0 { other.text() } else { self.text() };
        }
        match (fraction(self), fraction(other)) {
            (Some(own), Some(theirs)) => (own + theirs).to_string(),
            (None, _) => self.text(),
            (_, None) => other.text(),
        }
    }
}
