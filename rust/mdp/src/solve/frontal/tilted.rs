//! The bound that holds against all policies, from the optimum of a system with tilted weights.

use dgrw_base::internal::{Budget, Budgeted};
use dgrw_base::{Limits, Result};

use super::order::Order;
use super::plateaus::{Collapsed, collapse};
use super::search::{Search, Tolerance};
use super::split::Split;
use super::{ORDERING_SWEEPS, proof};
use crate::arrays::collect;
use crate::solve::system::{Bounds, System};

/// The tilt as a share of the allowance. It moves a value by its product with the sum of the spreads
/// along a run.
const TILT_SHARE: f64 = 1e-3;
/// A smaller tilt would be lost in rounding.
const LEAST_TILT: f64 = 1e-13;
/// After a failed proof, choices that are so many times steeper count as flat.
const STEEPER: f64 = 1e3;
/// Collapsing steeper choices than this would change the values too much.
const STEEPEST_FLAT: f64 = 1e-11;

/// The search for that optimum, in what is left of the system.
pub(super) struct Tilted {
    /// The system with its plateaus collapsed, if it has had any.
    small: Option<System>,
    /// What has become of each node and exit there.
    image: Vec<u32>,
    search: Search,
    tilt: f64,
    /// A choice is flat if its spread is less than this share of the value.
    flat: f64,
    is_optimal: bool,
}

impl Tilted {
    /// Starts from `search`, whose policy should be optimal without the tilt.
    pub(super) fn new(
        system: &System,
        mut search: Search,
        bounds: &Bounds,
        limits: &Limits,
    ) -> Result<Self> {
        search.set_exits(system, system.opposite_side());
        let tilt = (TILT_SHARE * bounds.allowance).max(LEAST_TILT);
        let image = collect(0..search.values.len() as u32, limits)?;
        let flat =
            std::env::var("FLAT").map_or(1024.0, |s| s.parse().unwrap()) * Split::RESOLUTION / tilt;
        Ok(Self { small: None, image, search, tilt, flat, is_optimal: false })
    }

    /// Narrows the opposite side of `bounds`, unless doubles do not do.
    pub(super) fn bound(
        &mut self,
        system: &System,
        bounds: &mut Bounds,
        budget: &mut Budget,
        limits: &Limits,
    ) -> Budgeted<()> {
        while self.flat <= STEEPEST_FLAT {
            self.collapse(system, budget, limits)?;
            if !self.is_optimal {
                if !self.optimise(system, budget, limits)? {
                    break;
                }
                continue;
            }
            let expanded = self.image.iter().map(|&node| self.search.values[node as usize]);
            let mut values = collect(expanded, limits)?;
            if proof::settle(system, &mut values, bounds.start, budget)? {
                let side = system.opposite_side();
                bounds.narrow(values.iter().map(|value| side.estimate(value.high, 0.0)));
                break;
            }
            self.flat *= STEEPER;
        }
        if !bounds.are_tight() {
            log::debug!("frontal failed {:?}", bounds.values[bounds.asked[0] as usize]);
        }
        Ok(())
    }

    fn collapse(&mut self, system: &System, budget: &mut Budget, limits: &Limits) -> Budgeted<()> {
        let (current, Search { values, policy, .. }) =
            (self.small.as_ref().unwrap_or(system), &self.search);
        let Some(Collapsed { system: small, image, policy }) =
            collapse(current, (values, policy), self.flat, limits)?
        else {
            return Ok(());
        };
        log::debug!("{} nodes collapse to {}", current.nodes(), small.nodes());
        budget.spend(ORDERING_SWEEPS * small.size())?;
        let mut search = Search::new(&small, Order::new(&small.graph, limits)?, policy, limits)?;
        image.iter().zip(values).for_each(|(&node, &value)| search.values[node as usize] = value);
        self.image.iter_mut().for_each(|node| *node = image[*node as usize]);
        (self.small, self.search, self.is_optimal) = (Some(small), search, false);
        Ok(())
    }

    /// Improves the policy to its end, and tells whether doubles did for that.
    fn optimise(
        &mut self,
        system: &System,
        budget: &mut Budget,
        limits: &Limits,
    ) -> Budgeted<bool> {
        let (system, tilt) = (self.small.as_ref().unwrap_or(system), self.tilt);
        let tolerance =
            Tolerance { tilt, of_spread: tilt / 4.0, of_value: 4.0 * Split::RESOLUTION };
        while !self.is_optimal {
            if self.search.evaluate(system, tilt, budget, limits)?.is_none() {
                return Ok(false);
            }
            let changed = self.search.improve(system, tolerance, budget, limits)?;
            log::debug!("tilted {changed}");
            self.is_optimal = changed == 0;
        }
        Ok(true)
    }
}
