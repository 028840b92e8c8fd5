//! Choosing among the methods by letting them take turns.

use dgrw_base::{Limits, Result};

use super::bellman::Bellman;
use super::eliminate::Factors;
use super::interval::{Convergence, iterate, trisect};
use super::linear;
use super::optimistic::optimistic_value_iteration;
use super::policy_iteration::{PolicyIteration, input_error};
use super::real::{Real, Scaled, Wide};
use super::system::{Bounds, System};
use crate::arrays::collect;
use crate::{Method, Options};
use dgrw_base::internal::{Budget, optional};

/// Policy iteration's budget in sweeps, for each sweep of the iteration's window. Iteration
/// that just keeps up its pace takes about as long.
const SWEEPS_PER_WINDOW: u64 = 64;

/// The most work that one round may take: so much, and so many sweeps more.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    units: u64,
    sweeps: u64,
}

impl Effort {
    /// For a result that is needed: about a minute, and more for a large system.
    pub(crate) const FULL: Self = Self { units: 1 << 35, sweeps: 1 << 12 };
    /// For a result that would be nice to have.
    pub(crate) const LIGHT: Self = Self { units: 1 << 24, sweeps: 1 << 10 };
}

/// Solves systems, keeping its memory from one to the next.
///
/// Iteration is fast on a system that is soon left, and elimination on one that is sparsely
/// connected; neither is known beforehand. So they take turns, with budgets that grow fourfold
/// each round, and the whole costs a constant times the better of them.
#[derive(Default)]
pub(crate) struct Portfolio {
    factors: Factors<Scaled>,
}

impl Portfolio {
    /// Narrows `bounds` until they are tight, or as tight as doubles allow, and tells whether the
    /// `effort` sufficed for that. `tick` is called on each round.
    pub(crate) fn run(
        &mut self,
        system: &System,
        bounds: &mut Bounds,
        options: &Options,
        effort: Effort,
        tick: &dyn Fn(),
    ) -> Result<bool> {
        let limits = &options.limits;
        let iterates = options.method == Method::Interval && system.fits_doubles();
        // Iteration goes on for as long as each `window` of sweeps halves the gap.
        // A chain takes one elimination; with choices it takes several, and a proof.
        let mut window = if system.has_choices() { 12 } else { 2 };
        if bounds.are_tight()
            || iterates && iterate(system, bounds, window, limits)? == Convergence::Done
        {
            return Ok(true);
        }
        let mut policy = match options.method {
            Method::Interval => collect(bounds.policy.iter().copied(), limits)?,
            Method::LinearProgram => linear::optimal_policy(system)?,
        };
        let doubles = Bellman::new(system, Scaled::BITS, limits)?;
        let (size, mut bits) = (system.size() as u64, Scaled::BITS);
        loop {
            log::debug!("{} states, window {window}, {bits} bits", system.nodes());
            let units = SWEEPS_PER_WINDOW * window * size;
            while self.iterate_policies(&doubles, bits, (bounds, &mut policy), units, limits)? {
                // No number of bits gets below the error of the weights themselves. It widens both
                // bounds, each by a little more than itself, so 4 times as much can be reached.
                if bounds.add_at_most(bounds.allowance.max(4.0 * input_error(system))) {
                    return Ok(true);
                }
                // With their guard bits, 100 fit the two words that need no allocation.
                bits = (2 * bits).max(100);
            }
            if 4 * units > effort.units + effort.sweeps * size {
                return Ok(false);
            }
            tick();
            window *= 4;
            if iterates {
                let keeps_policy = options.strategy && bounds.is_from_elimination;
                let achieved = keeps_policy.then(|| bounds.achieved(limits)).transpose()?;
                solve_iteratively(&doubles, bounds, window, limits)?;
                if let Some(achieved) = achieved {
                    bounds.restore(system, achieved);
                }
            }
            if bounds.are_tight() {
                return Ok(true);
            }
        }
    }

    /// Whether policy iteration came to its end within so many `units` of work.
    fn iterate_policies(
        &mut self,
        doubles: &Bellman<Scaled>,
        bits: u32,
        (bounds, policy): (&mut Bounds, &mut [u32]),
        units: u64,
        limits: &Limits,
    ) -> Result<bool> {
        let system = doubles.system;
        let price = if bits == Scaled::BITS { Scaled::cost(bits) } else { Wide::cost(bits) };
        let budget = &mut Budget::new(units, limits).at_price(price);
        let outcome = if bits == Scaled::BITS {
            PolicyIteration { bellman: doubles, factors: &mut self.factors, budget, limits }
                .run(bounds, policy)
        } else if optional(budget.require(32 * system.size()))?.is_none() {
            // Less would be spent on converting the weights and a first elimination.
            return Ok(false);
        } else {
            let digits = (8 * system.size()).saturating_mul(bits as usize / 8);
            limits.check_memory(digits, "arithmetic in high precision")?;
            log::debug!("solving {} states at {bits} bits", system.nodes());
            let bellman = &Bellman::<Wide>::new(system, bits, limits)?;
            PolicyIteration { bellman, factors: &mut Factors::default(), budget, limits }
                .run(bounds, policy)
        };
        bounds.work += budget.spent();
        Ok(optional(outcome)?.is_some())
    }
}

fn solve_iteratively(
    doubles: &Bellman<Scaled>,
    bounds: &mut Bounds,
    window: u64,
    limits: &Limits,
) -> Result<()> {
    let system = doubles.system;
    let convergence = iterate(system, bounds, window, limits)?;
    if convergence != Convergence::Done && bounds.of_nodes().iter().all(|it| it.upper.is_finite()) {
        trisect(system, bounds, 2 * window, limits)?;
    }
    if convergence == Convergence::OneSided && system.offsets.is_empty() && !bounds.are_tight() {
        let units = 16 * window * system.size() as u64;
        let budget = &mut Budget::new(units, limits).at_price(Scaled::cost(Scaled::BITS));
        optional(optimistic_value_iteration(doubles, bounds, budget, limits))?;
        bounds.work += budget.spent();
    }
    Ok(())
}
