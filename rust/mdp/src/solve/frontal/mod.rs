//! Policy iteration for large systems in which policies linger, such as slippery grids.
//!
//! There the choices that decide the result differ by far less than a double resolves. So values have
//! twice the digits, and all else is computed in doubles from their differences. An error is then
//! relative to a choice's *spread*, the mean distance to its successors, and not to the value.
//!
//! 1. Each policy is solved by elimination, in an order that is found once. That bounds the policy's
//!    side, which is often enough.
//! 2. For the other side, each weight is *tilted* a little to the optimum's advantage. The optimal
//!    values then leave each choice a slack in step with its spread.
//! 3. A choice with next to no spread has no slack. Its nodes are collapsed, and step 2 is repeated.
//! 4. The values are tested against every choice of the original system. The bound rests on that
//!    test alone.

mod eliminate;
mod order;
mod plateaus;
mod proof;
mod search;
mod split;
mod tilted;

use dgrw_base::Limits;
use dgrw_base::internal::{Budget, Budgeted};

use self::order::Order;
use self::search::{Search, Tolerance, cost};
use self::split::Split;
use self::tilted::Tilted;
use super::policy_iteration::input_error;
use super::system::{Bounds, Side, System};
use crate::Estimate;
use crate::arrays::collect;

/// The work of finding an order and its fronts, in sweeps.
const ORDERING_SWEEPS: usize = 48;
/// The least number of eliminations that a budget must allow before the first is begun.
const FEWEST_ELIMINATIONS: usize = 4;
/// The most entries of an elimination. The places in a front then fit 32 bits.
const MOST_ENTRIES: usize = 1 << 30;

/// The method's progress on one system.
pub(super) struct Frontal(Stage);

enum Stage {
    New,
    Ordered(Order),
    PolicySide(Box<Search>),
    OppositeSide(Box<Tilted>),
    /// It has done what it can.
    Finished,
}

impl Frontal {
    /// The method at its start if it `applies`, and else at its end.
    pub(super) fn new(applies: bool) -> Self {
        Self(if applies { Stage::New } else { Stage::Finished })
    }

    /// Whether eliminations have been found cheap enough, and more are to come.
    pub(super) fn is_under_way(&self) -> bool {
        matches!(self.0, Stage::PolicySide(_) | Stage::OppositeSide(_))
    }

    /// Narrows `bounds`, going on from where the last budget ran out. `suggest` improves the first policy.
    pub(super) fn run(
        &mut self,
        system: &System,
        bounds: &mut Bounds,
        suggest: &dyn Fn(&mut [u32]),
        budget: &mut Budget,
        limits: &Limits,
    ) -> Budgeted<()> {
        while !bounds.are_tight() {
            // What may run out of budget comes first, so that the stage stays as it is.
            let goes_on = match &mut self.0 {
                Stage::New => budget.spend(ORDERING_SWEEPS * system.size()).map(|()| true)?,
                Stage::Ordered(order) => {
                    budget.require(FEWEST_ELIMINATIONS.saturating_mul(cost(order)))?;
                    order.entries <= MOST_ENTRIES
                }
                Stage::PolicySide(search) => {
                    bound_policy_side(system, search, bounds, budget, limits)?
                }
                Stage::OppositeSide(tilted) => {
                    tilted.bound(system, bounds, budget, limits).map(|()| false)?
                }
                Stage::Finished => break,
            };
            self.0 = match std::mem::replace(&mut self.0, Stage::Finished) {
                _ if !goes_on => Stage::Finished,
                Stage::New => Stage::Ordered(Order::new(&system.graph, limits)?),
                Stage::Ordered(order) => {
                    let mut policy = collect(bounds.policy.iter().copied(), limits)?;
                    suggest(&mut policy);
                    system.make_proper(&mut policy, limits)?;
                    Stage::PolicySide(Box::new(Search::new(system, order, policy, limits)?))
                }
                Stage::PolicySide(search) => {
                    Stage::OppositeSide(Box::new(Tilted::new(system, *search, bounds, limits)?))
                }
                Stage::OppositeSide(_) | Stage::Finished => Stage::Finished,
            };
        }
        Ok(())
    }
}

/// Improves the policy until the bounds are tight or it is optimal. Tells whether a proof of
/// that is the next step.
fn bound_policy_side(
    system: &System,
    search: &mut Search,
    bounds: &mut Bounds,
    budget: &mut Budget,
    limits: &Limits,
) -> Budgeted<bool> {
    let side = system.policy_side();
    let of_value: f64 = std::env::var("OV").map_or(1e-20, |s| s.parse().unwrap());
    let tolerance = Tolerance { tilt: 0.0, of_spread: 1e-10, of_value };
    search.set_exits(system, side);
    loop {
        let start = std::time::Instant::now();
        let Some(estimates) = counted(system, search, side, budget, limits)? else {
            return Ok(false);
        };
        bounds.adopt(system, &search.policy, estimates.into_iter());
        let t = start.elapsed();
        // A chain's only policy is optimal, so elimination gives the other bound too.
        if !system.has_choices() {
            search.set_exits(system, system.opposite_side());
            let estimates = counted(system, search, system.opposite_side(), budget, limits)?;
            bounds.narrow(estimates.into_iter().flatten());
        }
        if bounds.are_tight() || !system.has_choices() {
            return Ok(false);
        }
        let changed = search.improve(system, tolerance, budget, limits)?;
        log::debug!(
            "{changed} {:?} {t:?} {:?}",
            bounds.values[bounds.asked[0] as usize],
            start.elapsed()
        );
        if changed == 0 {
            return Ok(true);
        }
    }
}

/// The policy's values as bounds on `side`, which the exits must be at.
fn counted(
    system: &System,
    search: &mut Search,
    side: Side,
    budget: &mut Budget,
    limits: &Limits,
) -> Budgeted<Option<Vec<Estimate>>> {
    let Some(accuracy) = search.evaluate(system, 0.0, budget, limits)? else { return Ok(None) };
    let error = 1.1 * (accuracy.roundings * f64::EPSILON / 2.0 + input_error(system));
    let estimate = |value: &Split| {
        let Estimate { lower, upper } = side.estimate(value.high, error);
        Estimate { lower: lower - accuracy.absolute, upper: upper + accuracy.absolute }
    };
    let estimates = search.values[..system.nodes()].iter().map(estimate);
    Ok((error < 0.1).then(|| collect(estimates, limits)).transpose()?)
}
