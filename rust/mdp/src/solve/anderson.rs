//! Anderson acceleration (Anderson 1965; Walker and Ni 2011) of an iteration x := F(x).
//!
//! The next vector is the combination of the latest results whose residuals cancel best. Nothing
//! rests on it: whatever it finds is only a guess.

use dgrw_base::{Limits, Result};
use multiversion::multiversion;

use crate::Estimate;
use crate::arrays::filled;
use crate::estimate::{greater, lesser};

/// The steps that are remembered.
const DEPTH: usize = 6;
/// Entries are taken in runs of this many, so that each is read from memory once.
const RUN: usize = 512;

pub(super) struct Anderson {
    /// The last result F(x), and its residual F(x) - x.
    result: Vec<f64>,
    residual: Vec<f64>,
    /// How these changed in each step that is remembered, in a ring.
    result_changes: Vec<Vec<f64>>,
    residual_changes: Vec<Vec<f64>>,
    /// The inner products of the changes in the residual.
    products: [[f64; DEPTH]; DEPTH],
    /// The results seen since the last restart.
    seen: usize,
    least_norm: f64,
}

impl Anderson {
    pub(super) fn new(length: usize, limits: &Limits) -> Result<Self> {
        let vectors = || (0..DEPTH).map(|_| filled(0.0, length, limits)).collect::<Result<_>>();
        Ok(Self {
            result: filled(0.0, length, limits)?,
            residual: filled(0.0, length, limits)?,
            result_changes: vectors()?,
            residual_changes: vectors()?,
            products: Default::default(),
            seen: 0,
            least_norm: f64::INFINITY,
        })
    }

    /// Replaces `result`, which is F(`argument`), by a better vector within `range`. Returns the
    /// length of the residual.
    pub(super) fn accelerate(
        &mut self,
        argument: &[f64],
        result: &mut [f64],
        range: Estimate,
    ) -> f64 {
        let (newest, count) = ((self.seen + DEPTH - 1) % DEPTH, self.seen.min(DEPTH));
        let (mut with_newest, mut with_residual, mut square) = ([0.0; DEPTH], [0.0; DEPTH], 0.0);
        for start in (0..result.len()).step_by(RUN) {
            let run = start..result.len().min(start + RUN);
            let residual = &mut self.residual[run.clone()];
            let changes = self.residual_changes[newest][run.clone()].iter_mut();
            let fresh = result[run.clone()].iter().zip(&argument[run.clone()]).map(|(a, b)| a - b);
            for ((change, old), new) in changes.zip(&mut *residual).zip(fresh) {
                (*change, *old) = (new - *old, new);
            }
            let changes = self.result_changes[newest][run.clone()].iter_mut();
            for ((change, old), &new) in
                changes.zip(&mut self.result[run.clone()]).zip(&result[run.clone()])
            {
                (*change, *old) = (new - *old, new);
            }
            square += dot(residual, residual);
            for (step, changes) in self.residual_changes[..count].iter().enumerate() {
                with_newest[step] +=
                    dot(&changes[run.clone()], &self.residual_changes[newest][run.clone()]);
                with_residual[step] += dot(&changes[run.clone()], residual);
            }
        }
        for (step, product) in with_newest.into_iter().enumerate() {
            (self.products[step][newest], self.products[newest][step]) = (product, product);
        }
        let norm = square.sqrt();
        // The best choices have changed, and the steps so far tell little about the new ones.
        let has_strayed = norm > 4.0 * self.least_norm;
        self.least_norm = if has_strayed { norm } else { self.least_norm.min(norm) };
        self.seen = if has_strayed { 1 } else { self.seen + 1 };
        if let Some(weights) = solve(self.products, with_residual, count).filter(|_| !has_strayed) {
            for (start, run) in (0..).step_by(RUN).zip(result.chunks_mut(RUN)) {
                for (changes, weight) in self.result_changes[..count].iter().zip(weights) {
                    run.iter_mut()
                        .zip(&changes[start..])
                        .for_each(|(x, change)| *x -= weight * change);
                }
                run.iter_mut().for_each(|x| *x = lesser(greater(*x, range.lower), range.upper));
            }
        }
        norm
    }
}

/// The inner product, in an order that vector instructions can keep.
#[multiversion(targets("x86_64+avx2"))]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<16>(), b.as_chunks::<16>());
    let mut sums = [0.0; 16];
    for (a, b) in a.iter().zip(b) {
        (0..16).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.into_iter().chain(a_rest.iter().zip(b_rest).map(|(a, b)| a * b)).sum()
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
