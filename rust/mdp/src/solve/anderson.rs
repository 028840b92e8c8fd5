//! Anderson acceleration (Anderson 1965) of an iteration x := F(x).
//!
//! The next vector is the combination of the latest results whose residuals cancel best. Nothing
//! rests on it: whatever it finds is only a guess.

use dgrw_base::{Limits, Result};
use multiversion::multiversion;

use crate::Estimate;
use crate::arrays::{extend, reset};
use crate::estimate::{SMALLEST_RELATIVE, greater, lesser};

/// The steps that are remembered.
const DEPTH: usize = 6;
/// Entries are taken in runs of this many, so that each is read from memory once.
const RUN: usize = 512;

#[derive(Default)]
pub(super) struct Anderson {
    /// The unit of the residuals and changes: the greatest entry of the first result.
    scale: f64,
    /// The last result F(x), and its residual F(x) - x.
    result: Vec<f64>,
    residual: Vec<f64>,
    /// How these changed in each step that is remembered, in a ring. Few digits of that are enough.
    result_changes: [Vec<f32>; DEPTH],
    residual_changes: [Vec<f32>; DEPTH],
    /// The inner products of the changes in the residual.
    products: [[f64; DEPTH]; DEPTH],
    /// The results seen since the last restart.
    seen: usize,
    least_square: f64,
}

impl Anderson {
    /// Forgets the steps so far.
    pub(super) fn restart(&mut self) {
        self.seen = 0;
    }

    /// Replaces `result`, which is F(`argument`), by a better vector within `range`.
    pub(super) fn accelerate(
        &mut self,
        argument: &[f64],
        result: &mut [f64],
        range: Estimate,
        limits: &Limits,
    ) -> Result<()> {
        if self.seen == 0 {
            return self.begin(argument, result, limits);
        }
        let (newest, count) = ((self.seen - 1) % DEPTH, self.seen.min(DEPTH));
        for changes in [&mut self.result_changes[newest], &mut self.residual_changes[newest]] {
            if changes.is_empty() {
                reset(changes, 0.0, result.len(), limits)?;
            }
        }
        let (with_residual, square) = record(self, argument, result);
        self.seen += 1;
        self.least_square = self.least_square.min(square);
        // A residual that grows means that the best choices have changed, and the past tells little.
        match solve(self.products, with_residual, count)
            .filter(|_| square <= 16.0 * self.least_square)
        {
            Some(weights) => combine(self, &weights[..count], range, result),
            None => self.restart(),
        }
        Ok(())
    }

    fn begin(&mut self, argument: &[f64], result: &[f64], limits: &Limits) -> Result<()> {
        self.result.clear();
        self.residual.clear();
        self.scale = result.iter().fold(SMALLEST_RELATIVE, |most, &value| greater(most, value));
        let residual = result.iter().zip(argument).map(|(new, old)| (new - old) / self.scale);
        extend(&mut self.residual, residual, limits)?;
        extend(&mut self.result, result.iter().copied(), limits)?;
        (self.seen, self.least_square) = (1, f64::INFINITY);
        Ok(())
    }
}

/// Remembers a step. Returns the inner products of its residual with each change, and with itself.
#[multiversion(targets("x86_64+avx2"))]
fn record(past: &mut Anderson, argument: &[f64], result: &[f64]) -> ([f64; DEPTH], f64) {
    let (newest, count) = ((past.seen - 1) % DEPTH, past.seen.min(DEPTH));
    let (mut with_newest, mut with_residual, mut square) = ([0.0; DEPTH], [0.0; DEPTH], 0.0);
    let inverse = 1.0 / past.scale;
    for start in (0..result.len()).step_by(RUN) {
        let length = RUN.min(result.len() - start);
        let (new, old) = (&result[start..][..length], &argument[start..][..length]);
        let (last, residual) =
            (&mut past.result[start..][..length], &mut past.residual[start..][..length]);
        let result_changes = &mut past.result_changes[newest][start..][..length];
        let residual_changes = &mut past.residual_changes[newest][start..][..length];
        for at in 0..length {
            let fresh = (new[at] - old[at]) * inverse;
            result_changes[at] = ((new[at] - last[at]) * inverse) as f32;
            residual_changes[at] = (fresh - residual[at]) as f32;
            (last[at], residual[at]) = (new[at], fresh);
        }
        square += dot(residual, residual);
        let changes = |step: usize| &past.residual_changes[step][start..][..length];
        for step in 0..count {
            with_newest[step] += dot(changes(step), changes(newest));
            with_residual[step] += dot(changes(step), residual);
        }
    }
    for (step, product) in with_newest.into_iter().enumerate() {
        (past.products[step][newest], past.products[newest][step]) = (product, product);
    }
    (with_residual, square)
}

/// Takes from `result` the changes that are remembered, with these `weights`.
#[multiversion(targets("x86_64+avx2"))]
fn combine(past: &Anderson, weights: &[f64], range: Estimate, result: &mut [f64]) {
    for (start, run) in (0..).step_by(RUN).zip(result.chunks_mut(RUN)) {
        let mut sums = [0.0; RUN];
        for (changes, weight) in past.result_changes.iter().zip(weights) {
            for (sum, &change) in sums.iter_mut().zip(&changes[start..]) {
                *sum += weight * f64::from(change);
            }
        }
        for (value, sum) in run.iter_mut().zip(&sums) {
            *value = lesser(greater(*value - sum * past.scale, range.lower), range.upper);
        }
    }
}

/// The inner product, in an order that vector instructions can keep.
#[inline(always)]
fn dot<A: Copy + Into<f64>, B: Copy + Into<f64>>(a: &[A], b: &[B]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<16>(), b.as_chunks::<16>());
    let mut sums = [0.0; 16];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..16 {
            sums[lane] += a[lane].into() * b[lane].into();
        }
    }
    sums.into_iter().chain(a_rest.iter().zip(b_rest).map(|(&a, &b)| a.into() * b.into())).sum()
}

/// Solves the first `count` normal equations, made a little more definite.
fn solve(
    mut matrix: [[f64; DEPTH]; DEPTH],
    mut right: [f64; DEPTH],
    count: usize,
) -> Option<[f64; DEPTH]> {
    (0..count).for_each(|row| matrix[row][row] *= 1.0 + 1e-10);
    for pivot in 0..count {
        let (pivot_row, pivot_right) = (matrix[pivot], right[pivot]);
        for row in (0..count).filter(|&row| row != pivot) {
            let factor = matrix[row][pivot] / pivot_row[pivot];
            matrix[row]
                .iter_mut()
                .zip(pivot_row)
                .for_each(|(entry, above)| *entry -= factor * above);
            right[row] -= factor * pivot_right;
        }
    }
    (0..count).for_each(|row| right[row] /= matrix[row][row]);
    right[..count].iter().all(|weight| weight.is_finite()).then_some(right)
}
