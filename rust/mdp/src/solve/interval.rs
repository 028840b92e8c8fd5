//! Interval iteration (Haddad and Monmege, RP 2014), rounded outwards.

use super::system::{Bounds, System};
use crate::estimate::mean_error;
use crate::{Estimate, Optimum};

/// How a run of the iteration ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pace {
    /// The bounds are tight.
    Done,
    /// Both bounds still move, slowly.
    Crawling,
    /// The policy's bound has all but stopped, and the other is far from it.
    OneSided,
}

/// Sweeps until the bounds are tight, or until `patience` sweeps fail to halve their width.
pub(super) fn iterate(system: &System, bounds: &mut Bounds, patience: u64) -> Pace {
    let mut before = sums(bounds);
    loop {
        for _ in 0..patience {
            match system.optimum {
                Optimum::Max => sweep::<true>(system, bounds),
                Optimum::Min => sweep::<false>(system, bounds),
            }
            if bounds.are_tight() {
                return Pace::Done;
            }
        }
        let after = sums(bounds);
        if 2.0 * after.width >= before.width {
            let side = system.policy_side();
            let moved = (side.of(after.bounds) - side.of(before.bounds)).abs();
            let has_stopped = moved <= bounds.allowance * side.of(after.bounds);
            return if has_stopped { Pace::OneSided } else { Pace::Crawling };
        }
        before = after;
    }
}

#[derive(Clone, Copy)]
struct Sums {
    bounds: Estimate,
    width: f64,
}

fn sums(bounds: &Bounds) -> Sums {
    let mut sums = Sums { bounds: Estimate::ZERO, width: 0.0 };
    for value in bounds.of_nodes() {
        sums.bounds.lower += value.lower;
        sums.bounds.upper += value.upper;
        sums.width += value.upper - value.lower;
    }
    sums
}

/// One Gauss-Seidel sweep over both bounds. The nodes are numbered successors first.
fn sweep<const MAX: bool>(system: &System, bounds: &mut Bounds) {
    let optimum = if MAX { Optimum::Max } else { Optimum::Min };
    let Bounds { values, policy, .. } = bounds;
    for (node, chosen) in policy.iter_mut().enumerate() {
        let old = values[node];
        // Starting from the bound that the policy has lets only a better choice replace it.
        let mut best = match optimum {
            Optimum::Max => Estimate { lower: old.lower, upper: 0.0 },
            Optimum::Min => Estimate { lower: 1.0, upper: old.upper },
        };
        for choice in system.graph.choices(node as u32) {
            let row = system.row(choice);
            let error = mean_error(row.len());
            let (lower, upper) = row.fold((0.0, 0.0), |(lower, upper), (to, weight)| {
                (lower + weight * values[to].lower, upper + weight * values[to].upper)
            });
            let mean = Estimate {
                lower: lower * (1.0 - error) - f64::MIN_POSITIVE,
                upper: upper * (1.0 + error) + f64::MIN_POSITIVE,
            };
            *chosen = if mean.promises_more(best, optimum) { choice as u32 } else { *chosen };
            best = best.best(mean, optimum);
        }
        values[node] = old.intersection(best);
    }
}
