//! The best mixture of some points that meets some thresholds, as an exact linear program.
//!
//! The revised simplex method on integers, with Edmonds' fraction-free pivoting. It is exact, so a
//! threshold on the edge of what the points achieve is met, and points can be added between its runs.
//!
//! Row 0 says that the shares sum to 1. Each other row says that a coordinate of the mixture reaches its
//! threshold, but for a *shortfall* that is common to all, in units of each one's scale.

use dashu_int::ops::BitTest;
use dashu_int::{IBig, UBig};
use dashu_ratio::{RBig, Relaxed};
use dgrw_base::{Limits, Result};

use super::exact::{Fractions, dot};

/// The column of the shortfall. The slack of row `r` has the column `r`, and the points follow.
const SHORTFALL: usize = 0;

pub(super) struct Mixtures {
    /// Each is multiplied by its denominator, and its variable divided by it. After the entries for
    /// the rows, that of a point has its other coordinates.
    columns: Vec<Fractions>,
    right_side: Fractions,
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
    /// For each threshold, about what relaxing it by 1 would gain.
    pub(super) prices: Vec<f64>,
}

impl Mixtures {
    /// There is at least one of the `points`, and each has a coordinate for each threshold, and then any
    /// others. The `scales` are positive.
    pub(super) fn new(
        mut points: impl Iterator<Item = Vec<RBig>>,
        thresholds: &[RBig],
        scales: &[RBig],
        limits: &Limits,
    ) -> Self {
        let rows = thresholds.len() + 1;
        let unit = |row| Vec::from_iter((0..rows).map(|other| IBig::from(u8::from(row == other))));
        let mut columns = vec![column(RBig::ZERO, scales)];
        columns.extend(
            (1..rows).map(|row| Fractions { numerators: unit(row), denominator: UBig::ONE }),
        );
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
        let mut numerators = vec![IBig::ZERO; self.columns.len()];
        numerators[SHORTFALL] -= &self.columns[SHORTFALL].denominator;
        self.optimise(&Fractions { numerators, denominator: UBig::ONE }, SHORTFALL)
    }

    /// The greatest sum of the other coordinates by these `weights`. There must be no shortfall left.
    pub(super) fn maximise(&mut self, weights: &Fractions) -> Result<Solved> {
        let rows = self.basis.len();
        if let Some(row) = self.basis.iter().position(|&column| column == SHORTFALL) {
            // It is 0, and gives way to a slack. One can take its place, or its column would be the first row's.
            let slack = (1..rows).find(|&slack| !self.inverse[row][slack].is_zero());
            self.pivot(row, slack.expect("the shortfall has no entry in the first row"));
        }
        let gain = |column: &Fractions| -dot(&column.numerators[rows..], &weights.numerators);
        let numerators = self.columns.iter().map(gain).collect();
        self.optimise(
            &Fractions { numerators, denominator: weights.denominator.clone() },
            SHORTFALL + 1,
        )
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

    /// Pivots until no column from `first` on gains. The `gains` are multiplied as the columns are.
    fn optimise(&mut self, gains: &Fractions, first: usize) -> Result<Solved> {
        let (rows, mut is_stalled) = (self.basis.len(), false);
        loop {
            self.limits.check_cancelled()?;
            let basic = || self.basis.iter().map(|&column| &gains.numerators[column]);
            let duals = Vec::from_iter(
                (0..rows).map(|to| dot(basic(), self.inverse.iter().map(|row| &row[to]))),
            );
            let mut gaining = (first..self.columns.len()).filter_map(|column| {
                let Fractions { numerators, denominator } = &self.columns[column];
                let gain = &gains.numerators[column] * &self.determinant - dot(&duals, numerators);
                (gain > IBig::ZERO)
                    .then(|| (gain.bit_len() as isize - denominator.bit_len() as isize, column))
            });
            // The largest gain is quickest. Bland's rule cannot cycle, and takes over while nothing is gained.
            let Some((_, column)) = (if is_stalled { gaining.next() } else { gaining.max() })
            else {
                let over = &self.determinant * &gains.denominator;
                let value = dot(&duals, &self.right_side.numerators);
                let value = RBig::from_parts_signed(value, &over * &self.right_side.denominator);
                let price = |dual: &IBig| {
                    Relaxed::from_parts_signed(dual.clone(), over.clone()).to_f64().value()
                };
                let prices = duals[1..].iter().map(price).map(|it| it.min(f64::MAX)).collect();
                return Ok(Solved { value, prices });
            };
            let row = self.leaving(column);
            is_stalled = dot(&self.inverse[row], &self.right_side.numerators).is_zero();
            self.pivot(row, column);
        }
    }

    /// The row whose variable first falls to 0 as that of `column` grows.
    fn leaving(&self, column: usize) -> usize {
        let ratio = |row: usize| {
            let [left, step] = [&self.right_side, &self.columns[column]]
                .map(|it| dot(&self.inverse[row], &it.numerators));
            (step > IBig::ZERO).then_some((left, step, row))
        };
        let first = (0..self.basis.len()).filter_map(ratio).min_by(|a, b| {
            (&a.0 * &b.1).cmp(&(&b.0 * &a.1)).then(self.basis[a.2].cmp(&self.basis[b.2]))
        });
        first.expect("a mixture cannot gain without end").2
    }

    fn pivot(&mut self, row: usize, column: usize) {
        let mut steps =
            Vec::from_iter(self.inverse.iter().map(|it| dot(it, &self.columns[column].numerators)));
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
        let scaled = dot(&self.inverse[row], &self.right_side.numerators)
            * &self.columns[self.basis[row]].denominator;
        RBig::from_parts_signed(scaled, &self.determinant * &self.right_side.denominator)
    }
}

/// A column, whose other rows are negated so that their slacks count positively.
fn column(first: RBig, others: &[RBig]) -> Fractions {
    Fractions::of([first].into_iter().chain(others.iter().map(|entry| -entry)))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Small whole numbers make many ties. An optimum is proven by its own mixture and prices.
    #[test]
    fn the_mixture_meets_the_thresholds_and_the_prices_prove_it_best() {
        let (mut rng, mut binding) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..2000 {
            let (rows, count) = (rng.usize(..5), rng.usize(1..12));
            let mut random =
                |length: usize| Vec::from_iter((0..length).map(|_| f64::from(rng.i8(-3..4))));
            let (points, thresholds) =
                (Vec::from_iter((0..count).map(|_| random(rows + 1))), random(rows));
            let exact =
                |values: &Vec<f64>| Vec::from_iter(values.iter().map(|&it| RBig::from(it as i8)));
            let (all, scales) = (points.iter().map(exact), vec![RBig::ONE; rows]);
            let mut mixtures = Mixtures::new(all, &exact(&thresholds), &scales, &Limits::default());
            let mut solved = mixtures.meet().unwrap();
            let is_met = solved.value.is_zero();
            if is_met {
                solved = mixtures.maximise(&Fractions::of([RBig::ONE])).unwrap();
                let mixture = mixtures.mixture();
                let mean = |axis: usize| {
                    let terms =
                        mixture.iter().map(|(it, share)| share * &exact(&points[*it])[axis]);
                    terms.fold(RBig::ZERO, |sum, term| sum + term)
                };
                assert!((0..rows).all(|axis| mean(axis) >= exact(&thresholds)[axis]));
                assert_eq!(mean(rows), solved.value);
                binding += usize::from(mixture.len() > 1);
            }
            let surplus = |point: &Vec<f64>| {
                let priced =
                    (0..rows).map(|axis| solved.prices[axis] * (point[axis] - thresholds[axis]));
                priced.sum::<f64>() + if is_met { point[rows] } else { 0.0 }
            };
            let bound = points.iter().map(surplus).fold(f64::MIN, f64::max);
            assert!(solved.prices.iter().all(|&price| price >= 0.0));
            assert!((bound - solved.value.to_f64().value()).abs() < 1e-9);
        }
        assert!(binding > 200, "only {binding} optima were mixtures");
    }
}
