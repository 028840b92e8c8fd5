//! Interval arithmetic: bounds on an expression from bounds on its leaves.
//!
//! It carries the bounds of probabilities through a property, and prunes the search for initial
//! states. A `bool` that could be either is the interval from 0 to 1.

use super::operator::Undefined;
use super::{Exprs, Fault, Id, Node, Operator, Step, Type};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub(crate) low: f64,
    pub(crate) high: f64,
}

impl Interval {
    pub(crate) const EITHER: Self = Self { low: 0.0, high: 1.0 };
    pub(crate) const ANY: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };

    pub(crate) fn point(value: f64) -> Self {
        Self { low: value, high: value }
    }

    pub(crate) fn is_point(self) -> bool {
        self.low == self.high || self.low.is_nan()
    }

    fn truth(certainly: bool, possibly: bool) -> Self {
        Self { low: certainly.into(), high: possibly.into() }
    }

    fn not(self) -> Self {
        Self { low: 1.0 - self.high, high: 1.0 - self.low }
    }

    pub(crate) fn hull(self, other: Self) -> Self {
        if self.low.is_nan() || other.low.is_nan() {
            return Self::ANY;
        }
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    fn apply(self, step: Step, right: Self) -> Result<Self, Undefined> {
        let Step { operator, to_type, .. } = step;
        if self.is_point() && right.is_point() {
            return operator.apply(self.low, right.low, to_type).map(Self::point);
        }
        // An unbounded operand may be NaN, which fails every comparison.
        if to_type == Type::Bool && (self == Self::ANY || right == Self::ANY) {
            return Ok(Self::EITHER);
        }
        let overlap = self.low <= right.high && right.low <= self.high;
        Ok(match operator {
            Operator::Equal => Self::truth(false, overlap),
            Operator::Unequal => Self::truth(!overlap, true),
            Operator::Less => Self::truth(self.high < right.low, self.low < right.high),
            Operator::AtMost => Self::truth(self.high <= right.low, self.low <= right.high),
            Operator::Greater => Self::truth(self.low > right.high, self.high > right.low),
            Operator::AtLeast => Self::truth(self.low >= right.high, self.high >= right.low),
            Operator::Mod if right.low > 0.0 => Self { low: 0.0, high: right.high - 1.0 },
            Operator::Mod => Self::ANY,
            Operator::Divide if right.low <= 0.0 && right.high >= 0.0 => Self::ANY,
            Operator::Power if self.low < 0.0 => Self::ANY,
            Operator::Log if right.low <= 1.0 && right.high >= 1.0 => Self::ANY,
            _ => self.corners(step, right)?,
        })
    }

    /// For an operator that is monotone in each operand, the extremes lie at the corners.
    fn corners(self, step: Step, right: Self) -> Result<Self, Undefined> {
        let corner = |a, b| step.operator.apply(a, b, Type::Double).map(Self::point);
        let hull = (corner(self.low, right.low)?.hull(corner(self.low, right.high)?))
            .hull(corner(self.high, right.low)?.hull(corner(self.high, right.high)?));
        if step.to_type == Type::Int || matches!(step.operator, Operator::Min | Operator::Max) {
            return Ok(hull);
        }
        // A power or logarithm may be off by more than one unit in the last place.
        let error = |end: f64| if end.is_finite() { end.abs() * 4.0 * f64::EPSILON } else { 0.0 };
        Ok(Self { low: hull.low - error(hull.low), high: hull.high + error(hull.high) })
    }
}

/// Bounds on the nodes that the caller knows about: at least the variables and queries.
pub(crate) type Known<'a> = dyn Fn(Id) -> Option<Result<Interval, Fault>> + 'a;

impl Exprs {
    /// Bounds on `id`. Where all that is known are points, this is the exact value.
    pub(crate) fn bounds(&self, id: Id, known: &Known) -> Result<Interval, Fault> {
        if let Some(bounds) = known(id) {
            return bounds;
        }
        let fault = |cause| Fault { at: id, cause };
        match self.node(id) {
            Node::Constant(bits) => Ok(Interval::point(f64::from_bits(*bits))),
            Node::Not(operand) => Ok(self.bounds(*operand, known)?.not()),
            Node::All(operands) => Ok(self.any_within(operands, Interval::not, known)?.not()),
            Node::Any(operands) => self.any_within(operands, |same| same, known),
            Node::Chain(first, steps) => {
                let mut bounds = self.bounds(*first, known)?;
                for &step in steps {
                    bounds =
                        bounds.apply(step, self.bounds(step.operand, known)?).map_err(fault)?;
                }
                Ok(bounds)
            }
            Node::Round(rounding, operand) => {
                let Interval { low, high } = self.bounds(*operand, known)?;
                let round = |end| rounding.apply(end).map_err(fault);
                Ok(Interval { low: round(low)?, high: round(high)? })
            }
            Node::Cases(cases, last) => self.cases_within(cases, *last, known),
            Node::Variable { .. } | Node::Query(..) => unreachable!("the caller knows the leaves"),
        }
    }

    fn any_within(
        &self,
        operands: &[Id],
        sign: fn(Interval) -> Interval,
        known: &Known,
    ) -> Result<Interval, Fault> {
        let mut possibly = false;
        for &operand in operands {
            let truth = sign(self.bounds(operand, known)?);
            if truth.low == 1.0 {
                return Ok(truth);
            }
            possibly |= truth.high == 1.0;
        }
        Ok(Interval::truth(false, possibly))
    }

    fn cases_within(&self, cases: &[(Id, Id)], last: Id, known: &Known) -> Result<Interval, Fault> {
        let mut possible: Option<Interval> = None;
        let mut otherwise = last;
        for &(test, value) in cases {
            let truth = self.bounds(test, known)?;
            if truth.low == 1.0 {
                otherwise = value;
                break;
            }
            if truth.high == 1.0 {
                let bounds = self.bounds(value, known)?;
                possible = Some(possible.map_or(bounds, |earlier| earlier.hull(bounds)));
            }
        }
        let bounds = self.bounds(otherwise, known)?;
        Ok(possible.map_or(bounds, |earlier| earlier.hull(bounds)))
    }
}
