//! The heaviest set of objectives that holds none of some conflicts.

use dashu_int::UBig;
use dgrw_base::{Limits, Result};
use fixedbitset::FixedBitSet;

/// Objectives, by their number.
pub(super) type Subset = FixedBitSet;

pub(super) fn weight_of(set: &Subset, weights: &[UBig]) -> UBig {
    set.ones().map(|member| &weights[member]).sum()
}

/// The heaviest subset of `candidates` that includes none of the `conflicts`, if it weighs more than
/// `to_beat`. Its members all have a weight.
pub(super) fn heaviest(
    candidates: &Subset,
    conflicts: &[Subset],
    weights: &[UBig],
    to_beat: UBig,
    limits: &Limits,
) -> Result<Option<Subset>> {
    let mut set = candidates.clone();
    candidates
        .ones()
        .filter(|&member| weights[member].is_zero())
        .for_each(|member| set.remove(member));
    let mut search = BranchAndBound { conflicts, weights, best: None, to_beat, limits };
    search.shrink(&mut set, Subset::with_capacity(weights.len()))?;
    Ok(search.best)
}

struct BranchAndBound<'a> {
    conflicts: &'a [Subset],
    weights: &'a [UBig],
    best: Option<Subset>,
    to_beat: UBig,
    limits: &'a Limits,
}

impl BranchAndBound<'_> {
    /// Tries each way to drop members of `set` that are not `kept`, until it includes no conflict.
    fn shrink(&mut self, set: &mut Subset, mut kept: Subset) -> Result<()> {
        self.limits.check_cancelled()?;
        // Each conflict costs at least what its lightest member has not yet paid for another.
        let (mut unpaid, mut bound) = (self.weights.to_vec(), weight_of(set, self.weights));
        let mut narrowest: Option<(usize, &Subset)> = None;
        for conflict in self.conflicts.iter().filter(|conflict| conflict.is_subset(set)) {
            let Some(cost) = conflict.difference(&kept).map(|it| &unpaid[it]).min().cloned() else {
                return Ok(());
            };
            conflict.difference(&kept).for_each(|member| unpaid[member] -= &cost);
            bound -= cost;
            let width = conflict.difference_count(&kept);
            narrowest = narrowest.filter(|&(least, _)| least <= width).or(Some((width, conflict)));
        }
        if bound <= self.to_beat {
            return Ok(());
        }
        let Some((_, conflict)) = narrowest else {
            (self.best, self.to_beat) = (Some(set.clone()), bound);
            return Ok(());
        };
        let mut members = Vec::from_iter(conflict.difference(&kept));
        members.sort_by_key(|&member| &unpaid[member]);
        for member in members {
            set.remove(member);
            self.shrink(set, kept.clone())?;
            set.insert(member);
            kept.insert(member);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_heaviest_subset_is_that_of_trying_all() {
        let subset = |bits: usize| Subset::with_capacity_and_blocks(8, [bits]);
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let weights = Vec::from_iter((0..8).map(|_| UBig::from(rng.u8(..20))));
            let random = |_| subset(rng.usize(..256) & rng.usize(..256) | 1 << rng.usize(..8));
            let conflicts = Vec::from_iter((0..6).map(random));
            let is_free = |set: &Subset| conflicts.iter().all(|conflict| !conflict.is_subset(set));
            let most =
                (0..256).map(subset).filter(is_free).map(|it| weight_of(&it, &weights)).max();
            let found =
                heaviest(&subset(255), &conflicts, &weights, UBig::ZERO, &Limits::default())
                    .unwrap();
            assert!(found.iter().all(is_free));
            assert_eq!(found.map_or(UBig::ZERO, |set| weight_of(&set, &weights)), most.unwrap());
        }
    }
}
