//! The best mixture of some points that meets some thresholds, as an exact linear program.
//!
//! The revised simplex method on integers, with Edmonds' fraction-free pivoting. It is exact, so a
//! threshold on the edge of what the points achieve is met, and points can be added between its runs.
//!
//! Row 0 says that the shares sum to 1. Each other row says that a coordinate of the mixture reaches its
//! threshold, but for a *shortfall* that is common to all, in units of each one's scale.

use dashu_int::ops::{BitTest, Gcd};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use dgrw_base::{Limits, Result};

/// The column of the shortfall. The slack of row `r` has the column `r`, and the points follow.
const SHORTFALL: usize = 0;

/// Fractions over one denominator.
#[derive(Clone)]
struct Scaled {
    entries: Vec<IBig>,
    denominator: UBig,
}

impl Scaled {
    fn of(fractions: impl IntoIterator<Item = RBig>) -> Self {
        let fractions = Vec::from_iter(fractions);
        let least_multiple =
            |all: UBig, it: &RBig| &all / (&all).gcd(it.denominator()) * it.denominator();
        let denominator = fractions.iter().fold(UBig::ONE, least_multiple);
        let entry = |it: &RBig| it.numerator() * (&denominator / it.denominator());
        Self { entries: fractions.iter().map(entry).collect(), denominator }
    }
}

pub(super) struct Mixtures {
    /// Each is multiplied by its denominator, and its variable divided by it.
    columns: Vec<Scaled>,
    right_side: Scaled,
    /// The column of each row's basic variable.
    basis: Vec<usize>,
    /// The inverse of the basis is this matrix over `determinant`, which is positive.
    inverse: Vec<Vec<IBig>>,
    determinant: IBig,
    limits: Limits,
}

/// An optimum.
pub(super) struct Solved {
    pub(super) value: RBig,
    /// For each threshold, what relaxing it by 1 would gain.
    pub(super) prices: Vec<RBig>,
}

impl Mixtures {
    /// There is at least one of the `points`, and each has a coordinate for each threshold. The `scales`
    /// are positive.
    pub(super) fn new(
        mut points: impl Iterator<Item = Vec<RBig>>,
        thresholds: &[RBig],
        scales: &[RBig],
        limits: &Limits,
    ) -> Self {
        let rows = thresholds.len() + 1;
        let unit = |row| Vec::from_iter((0..rows).map(|other| IBig::from(u8::from(row == other))));
        let mut columns = vec![column(RBig::ZERO, scales)];
        columns.extend((1..rows).map(|row| Scaled { entries: unit(row), denominator: UBig::ONE }));
        let mut program = Self {
            columns,
            right_side: column(RBig::ONE, thresholds),
            basis: (0..rows).collect(),
            inverse: (0..rows).map(unit).collect(),
            determinant: IBig::ONE,
            limits: *limits,
        };
        // Start with the first point alone, and the shortfall that it has.
        program.add(&points.next().expect("there is a point"));
        program.pivot(0, rows);
        let lack = |row: usize| -program.variable(row) / &scales[row - 1];
        if let Some(row) =
            (1..rows).max_by_key(|&row| lack(row)).filter(|&row| lack(row) > RBig::ZERO)
        {
            program.pivot(row, SHORTFALL);
        }
        points.for_each(|point| program.add(&point));
        program
    }

    pub(super) fn add(&mut self, point: &[RBig]) {
        self.columns.push(column(RBig::ONE, point));
    }

    /// The least shortfall, negated.
    pub(super) fn meet(&mut self) -> Result<Solved> {
        let mut gains = vec![RBig::ZERO; self.columns.len()];
        gains[SHORTFALL] = -RBig::ONE;
        self.optimise(gains, SHORTFALL)
    }

    /// The greatest mean of `gains`, which has one for each point. There must be no shortfall left.
    pub(super) fn maximise(&mut self, gains: impl Iterator<Item = RBig>) -> Result<Solved> {
        let rows = self.basis.len();
        if let Some(row) = self.basis.iter().position(|&column| column == SHORTFALL) {
            // It is 0, and gives way to a slack. One can take its place, or its column would be the first row's.
            let slack = (1..rows).find(|&slack| !self.inverse[row][slack].is_zero());
            self.pivot(row, slack.expect("the shortfall has no entry in the first row"));
        }
        self.optimise(std::iter::repeat_n(RBig::ZERO, rows).chain(gains).collect(), SHORTFALL + 1)
    }

    /// The points of the latest optimum, and their shares, which are positive.
    pub(super) fn mixture(&self) -> Vec<(usize, RBig)> {
        let share = |(row, column): (usize, &usize)| {
            Some((column.checked_sub(self.basis.len())?, self.variable(row)))
        };
        self.basis
            .iter()
            .enumerate()
            .filter_map(share)
            .filter(|(_, share)| !share.is_zero())
            .collect()
    }

    /// Pivots until no column from `first` on gains.
    fn optimise(&mut self, gains: Vec<RBig>, first: usize) -> Result<Solved> {
        let gains = Scaled::of(
            gains.into_iter().zip(&self.columns).map(|(gain, it)| gain * &it.denominator),
        );
        let (rows, mut is_stalled) = (self.basis.len(), false);
        loop {
            self.limits.check_cancelled()?;
            let basic = || self.basis.iter().map(|&column| &gains.entries[column]);
            let duals = Vec::from_iter(
                (0..rows).map(|to| dot(basic(), self.inverse.iter().map(|row| &row[to]))),
            );
            let mut gaining = (first..self.columns.len()).filter_map(|column| {
                let Scaled { entries, denominator } = &self.columns[column];
                let gain = &gains.entries[column] * &self.determinant - dot(&duals, entries);
                (gain > IBig::ZERO)
                    .then(|| (gain.bit_len() as isize - denominator.bit_len() as isize, column))
            });
            // The largest gain is quickest. Bland's rule cannot cycle, and takes over while nothing is gained.
            let Some((_, column)) = (if is_stalled { gaining.next() } else { gaining.max() })
            else {
                let over = RBig::from(&self.determinant * &gains.denominator);
                let value = RBig::from(dot(&duals, &self.right_side.entries))
                    / &over
                    / &self.right_side.denominator;
                let prices =
                    duals[1..].iter().map(|dual| RBig::from(dual.clone()) / &over).collect();
                return Ok(Solved { value, prices });
            };
            let row = self.leaving(column);
            is_stalled = self.variable(row).is_zero();
            self.pivot(row, column);
        }
    }

    /// The row whose variable first falls to 0 as that of `column` grows.
    fn leaving(&self, column: usize) -> usize {
        let ratio = |row: usize| {
            let [left, step] = [&self.right_side, &self.columns[column]]
                .map(|it| dot(&self.inverse[row], &it.entries));
            (step > IBig::ZERO).then_some((left, step, row))
        };
        let first = (0..self.basis.len()).filter_map(ratio).min_by(|a, b| {
            (&a.0 * &b.1).cmp(&(&b.0 * &a.1)).then(self.basis[a.2].cmp(&self.basis[b.2]))
        });
        first.expect("a mixture cannot gain without end").2
    }

    fn pivot(&mut self, row: usize, column: usize) {
        let mut steps =
            Vec::from_iter(self.inverse.iter().map(|it| dot(it, &self.columns[column].entries)));
        if steps[row] < IBig::ZERO {
            steps[row] = -&steps[row];
            self.inverse[row].iter_mut().for_each(|entry| *entry = -&*entry);
        }
        let leading = self.inverse[row].clone();
        for (other, entries) in
            self.inverse.iter_mut().enumerate().filter(|&(other, _)| other != row)
        {
            for (entry, lead) in entries.iter_mut().zip(&leading) {
                *entry = (&*entry * &steps[row] - &steps[other] * lead) / &self.determinant;
            }
        }
        (self.basis[row], self.determinant) = (column, steps.swap_remove(row));
    }

    /// The value of the basic variable of `row`.
    fn variable(&self, row: usize) -> RBig {
        let scaled = dot(&self.inverse[row], &self.right_side.entries)
            * &self.columns[self.basis[row]].denominator;
        RBig::from_parts_signed(scaled, &self.determinant * &self.right_side.denominator)
    }
}

/// A column, whose other rows are negated so that their slacks count positively.
fn column(first: RBig, others: &[RBig]) -> Scaled {
    Scaled::of([first].into_iter().chain(others.iter().map(|entry| -entry)))
}

pub(super) fn dot<'a>(
    a: impl IntoIterator<Item = &'a IBig>,
    b: impl IntoIterator<Item = &'a IBig>,
) -> IBig {
    a.into_iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The same proportions in integers.
pub(super) fn in_integers(fractions: impl IntoIterator<Item = RBig>) -> Vec<IBig> {
    Scaled::of(fractions).entries
}
