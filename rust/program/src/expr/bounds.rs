//! Bounds on an expression from bounds on its leaves.
//!
//! This carries the bounds of probabilities through a property, and prunes the search for initial
//! states.

use super::{Exprs, Fault, Id, Node};
use dgrw_arithmetic::{Interval, Ties, Type};

/// Bounds on the nodes that the caller knows about: at least the variables and queries.
type Known<'a> = dyn Fn(Id) -> Option<Result<Interval, Fault>> + 'a;

impl Exprs {
    /// Bounds on `id`.
    pub fn bounds(&self, id: Id, known: &Known, ties: Ties) -> Result<Interval, Fault> {
        if let Some(bounds) = known(id) {
            return bounds;
        }
        let fault = |cause| Fault { at: id, cause };
        let of = |operand: &Id| self.bounds(*operand, known, ties);
        match self.node(id) {
            Node::Constant(_) | Node::Real(_) => self.interval(id, &[]),
            Node::Not(operand) => Ok(of(operand)?.negated_truth()),
            Node::All(operands) => {
                Ok(any_within(operands.iter().map(|x| Ok(of(x)?.negated_truth())))?.negated_truth())
            }
            Node::Any(operands) => any_within(operands.iter().map(of)),
            Node::Chain(first, steps) | Node::RealChain(first, steps) => {
                steps.iter().try_fold(of(first)?, |left, step| {
                    left.apply(step.operator, of(&step.operand)?, step.to_type, ties).map_err(fault)
                })
            }
            Node::Compare(operator, [left, right]) => {
                of(left)?.apply(*operator, of(right)?, Type::Bool, ties).map_err(fault)
            }
            Node::Round(rounding, operand) => of(operand)?.round(*rounding, ties).map_err(fault),
            Node::Cases(cases, last) => cases_within(cases, last, of),
            Node::Fault(cause, _) => Err(fault(*cause)),
            Node::Variable { .. } | Node::Query(..) => unreachable!("the caller knows the leaves"),
        }
    }
}

fn any_within(operands: impl Iterator<Item = Result<Interval, Fault>>) -> Result<Interval, Fault> {
    let mut possibly = false;
    for truth in operands {
        let truth = truth?;
        if truth.low == 1.0 {
            return Ok(truth);
        }
        possibly |= truth.high == 1.0;
    }
    Ok(Interval::truth(false, possibly))
}

/// The hull of the branches that may be taken.
fn cases_within(
    cases: &[(Id, Id)],
    last: &Id,
    bounds_of: impl Fn(&Id) -> Result<Interval, Fault>,
) -> Result<Interval, Fault> {
    let mut possible: Option<Interval> = None;
    let mut otherwise = last;
    for (test, value) in cases {
        let truth = bounds_of(test)?;
        if truth.low == 1.0 {
            otherwise = value;
            break;
        }
        if truth.high == 1.0 {
            let bounds = bounds_of(value)?;
            possible = Some(possible.map_or(bounds, |earlier| earlier.hull(bounds)));
        }
    }
    let bounds = bounds_of(otherwise)?;
    Ok(possible.map_or(bounds, |earlier| earlier.hull(bounds)))
}
