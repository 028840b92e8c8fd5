//! The items of a reward structure that are for states, or for one action.

use dgrw_arithmetic::{CompensatedSum, Type};
use dgrw_base::{Error, Result};
use dgrw_model::internal::{OUT_OF_RANGE, is_in_range};

use super::RewardItem;
use crate::Exprs;
use crate::explore::{BLOCK, Guards, ones};

/// Up to this many guards are evaluated one by one.
const FEW: usize = 6;

#[derive(Debug)]
pub(super) struct Items {
    items: Vec<RewardItem>,
    /// More than a few guards are looked up as those of commands are.
    guards: Option<Guards>,
}

impl Items {
    pub(super) fn new(exprs: &mut Exprs, mut items: Vec<RewardItem>) -> Self {
        let guards =
            (items.len() > FEW).then(|| Guards::new(exprs, &mut items, |item| (0, item.guard)));
        for item in &items {
            exprs.tabulate(item.value);
            if guards.is_none() {
                exprs.tabulate(item.guard);
            }
        }
        Self { items, guards }
    }

    /// Whether each sum of values is a whole number that a double holds.
    pub(super) fn are_exact(&self, exprs: &Exprs) -> bool {
        self.items.len() < 1 << 20
            && self.items.iter().all(|item| exprs.type_of(item.value) == Type::Int)
    }

    /// Calls `visit` with each item that earns something in `state`, and with its rounded value.
    #[inline]
    pub(super) fn for_each_earning(
        &self,
        exprs: &Exprs,
        state: &[u64],
        mut visit: impl FnMut(&RewardItem, f64) -> Result<()>,
    ) -> Result<()> {
        let error = |fault| exprs.error(fault, Some(state));
        let mut earn = |item: &RewardItem| match exprs.evaluate(item.value, state).map_err(error)? {
            0.0 => Ok(()),
            value if is_in_range(value) => visit(item, value),
            value => Err(refusal(item, value, exprs, state)),
        };
        let Some(guards) = &self.guards else {
            for item in &self.items {
                if exprs.holds(item.guard, state).map_err(error)? {
                    earn(item)?;
                }
            }
            return Ok(());
        };
        for &block in guards.candidates(exprs, state).into_iter().flatten() {
            for bit in ones(guards.enabled(block, exprs, state).map_err(error)?) {
                earn(&self.items[block * BLOCK + bit])?;
            }
        }
        Ok(())
    }

    /// What is earned in `state`, with one rounding more than the values have.
    #[inline]
    pub(super) fn sum(&self, exprs: &Exprs, state: &[u64]) -> Result<f64> {
        let mut sum = CompensatedSum::default();
        self.for_each_earning(exprs, state, |_, value| {
            sum = sum.plus(value);
            Ok(())
        })?;
        Ok(sum.value)
    }
}

/// As in PRISM, each item is judged by itself, whatever the sum.
#[cold]
fn refusal(item: &RewardItem, value: f64, exprs: &Exprs, state: &[u64]) -> Error {
    let state = exprs.layout.describe(state);
    if !value.is_finite() {
        item.span.error(format!("this reward is not finite ({value}) in state {state}"))
    } else if value < 0.0 {
        item.span.error(format!("this reward is negative ({value:?}) in state {state}"))
    } else {
        item.span.limit_error(format!("in state {state}, this reward {OUT_OF_RANGE}"))
    }
}
