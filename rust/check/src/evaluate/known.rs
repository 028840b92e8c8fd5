//! What is known of a value in one state.

use dgrw_arithmetic::{Interval, Operator, Type};
use dgrw_model::StateId;

use crate::{StateValue, Value};

/// Two intervals, which differ if the value rests on a comparison that the bounds leave open.
#[derive(Clone, Copy, Debug)]
pub(super) struct Known {
    /// Where the value lies if the sides of each such comparison are equal.
    pub(super) assumed: Interval,
    /// Where it lies in any case.
    pub(super) proven: Interval,
}

impl Known {
    pub(super) fn exactly(value: f64) -> Self {
        Self { assumed: Interval::point(value), proven: Interval::point(value) }
    }

    /// Whoever makes an assumption has to widen `proven` for it, or it does not show here. An
    /// assumption cannot widen `ANY`, so that is never decided.
    pub(super) fn is_decided(self) -> bool {
        self.proven.is_point() || self.assumed == self.proven && self.proven != Interval::ANY
    }

    pub(super) fn is_true(self) -> bool {
        self.assumed.low != 0.0
    }

    pub(super) fn value(self, of_type: Type) -> Value {
        match of_type {
            Type::Bool => Value::Truth(self.is_true()),
            _ => Value::Number(self.assumed.middle()),
        }
    }

    pub(super) fn in_state(self, state: StateId, of_type: Type) -> StateValue {
        let (lower, upper) = (self.proven.low, self.proven.high);
        StateValue {
            state,
            value: self.value(of_type),
            lower,
            upper,
            is_decided: self.is_decided(),
        }
    }

    /// The least of `values` for `Min`, else the greatest. There is at least one.
    pub(super) fn extreme(values: &[Self], operator: Operator) -> Self {
        values[1..].iter().fold(values[0], |a, b| Self {
            assumed: a.assumed.extreme(operator, b.assumed),
            proven: a.proven.extreme(operator, b.proven),
        })
    }
}
