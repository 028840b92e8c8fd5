//! The value of an expression in one state.

use dgrw_base::Error;

use super::dispatch::FEWEST_OPERANDS;
use super::{Exprs, Id, Node};
use dgrw_arithmetic::Undefined;
use dgrw_base::internal::Span;

/// An operation without a result, and the expression that holds it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fault {
    pub(super) at: Id,
    pub(super) cause: Undefined,
}

impl Exprs {
    /// Evaluates from left to right and no further than needed, as PRISM does.
    ///
    /// In a property, `state` goes on after the packed variables, with one word for the value of each
    /// query. A `double` is rounded to within [`Exprs::half_ulps`], but never to 0 or infinity.
    #[inline(always)]
    pub fn evaluate(&self, id: Id, state: &[u64]) -> Result<f64, Fault> {
        match &self.nodes[id.0 as usize] {
            (_, Some(table)) => table.get_or_fill(state, || self.compute(id, state)),
            (Node::Constant(bits), _) => Ok(f64::from_bits(*bits)),
            (Node::Variable { field, low, .. }, _) => {
                Ok((field.read(state) as i64 + i64::from(*low)) as f64)
            }
            _ => self.compute(id, state),
        }
    }

    #[inline(always)]
    pub fn holds(&self, id: Id, state: &[u64]) -> Result<bool, Fault> {
        Ok(self.evaluate(id, state)? != 0.0)
    }

    fn compute(&self, id: Id, state: &[u64]) -> Result<f64, Fault> {
        let fault = |cause| Fault { at: id, cause };
        match self.node(id) {
            Node::Not(operand) => Ok(1.0 - self.evaluate(*operand, state)?),
            Node::All(operands) => Ok(f64::from(!self.any_is(false, (id, operands), state)?)),
            Node::Any(operands) => Ok(f64::from(self.any_is(true, (id, operands), state)?)),
            Node::Chain(first, steps) => {
                let mut value = self.evaluate(*first, state)?;
                for step in steps {
                    let operand = self.evaluate(step.operand, state)?;
                    value = step.operator.apply(value, operand, step.to_type).map_err(fault)?;
                }
                Ok(value)
            }
            Node::Real(index) => Ok(self.reals[*index as usize].nearest),
            Node::RealChain(..) => self.to_f64(id, state),
            Node::Compare(operator, sides) => {
                self.compare(id, *operator, *sides, state).map(f64::from)
            }
            Node::Round(rounding, operand) => self.round(id, *rounding, *operand, state),
            Node::Cases(cases, last) => self.evaluate(self.case(cases, *last, state)?, state),
            Node::Query(query, _) => Ok(f64::from_bits(state[self.layout.width() + query])),
            Node::Fault(cause, _) => Err(fault(*cause)),
            Node::Constant(_) | Node::Variable { .. } => unreachable!("leaves are not computed"),
        }
    }

    /// The branch whose test is the first to hold.
    #[inline]
    pub(super) fn case(&self, cases: &[(Id, Id)], last: Id, state: &[u64]) -> Result<Id, Fault> {
        for &(test, value) in cases {
            if self.holds(test, state)? {
                return Ok(value);
            }
        }
        Ok(last)
    }

    #[inline(always)]
    fn any_is(&self, truth: bool, (id, all): (Id, &[Id]), state: &[u64]) -> Result<bool, Fault> {
        let dispatch = (all.len() >= FEWEST_OPERANDS).then(|| self.dispatches.get(&id)).flatten();
        for &operand in dispatch.map_or(all, |dispatch| dispatch.operands(state)) {
            if self.holds(operand, state)? == truth {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The error for a fault, in `state` if the expression depends on one.
    #[cold]
    pub fn error(&self, fault: Fault, state: Option<&[u64]>) -> Error {
        let place = state.map(|state| format!(" in state {}", self.layout.describe(state)));
        undefined(&self.facts(fault.at).span, fault.cause, &place.unwrap_or_default())
    }
}

/// The error for an operation at `span` that has no result. `place` ends its message.
pub fn undefined(span: &Span, cause: Undefined, place: &str) -> Error {
    match cause {
        Undefined::Magnitude | Undefined::Imprecise => span.limit_error(format!("{cause}{place}")),
        _ => span.error(format!("{cause}{place}")),
    }
}
