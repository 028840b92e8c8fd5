//! Resolves `multi(...)`.

use dgrw_arithmetic::{Number, Operator, Type};
use dgrw_base::Result;
use dgrw_check::internal::{Accumulation, Measure, Multi, Objective, ObjectiveMeasure, Query};
use dgrw_mdp::Optimum;
use dgrw_model::ModelKind;
use dgrw_program::Id;

use super::Resolver;
use crate::prism::syntax::tree::{self, Expr, Form};
use crate::prism::syntax::{Refuse, Span};

impl<'a> Resolver<'a> {
    pub(super) fn multi(&mut self, arguments: &'a [Expr], span: &Span) -> Result<Id> {
        let objectives = arguments.iter().map(|it| self.objective(it)).collect::<Result<_>>()?;
        let multi = Multi { objectives, span: span.clone() };
        let of_type = if multi.asked() == 0 { Type::Bool } else { Type::Double };
        self.query(Query::Multi(multi), of_type, span)
    }

    fn objective(&mut self, expr: &'a Expr) -> Result<Objective> {
        let span = &expr.span;
        let written = match &expr.form {
            Form::Quantity(written) => written,
            Form::Refused(error) => return Err(error.clone()),
            _ => {
                return Err(
                    span.error("each objective of multi(...) must be one `P` or `R` operator")
                );
            }
        };
        let optimum = self.direction(written, span)?;
        let (measure, atoms) = match &written.measure {
            tree::Measure::Probability(formula) => self
                .ltl(formula)
                .map(|(path, atoms)| (ObjectiveMeasure::Probability(path), atoms))?,
            tree::Measure::Reward(selector, path) => match self.reward(selector, path, span)?.0 {
                Measure::Reward(it, Accumulation::Total) => {
                    (ObjectiveMeasure::Reward(it, None), Vec::new())
                }
                Measure::Reward(it, Accumulation::Cumulative(steps)) => {
                    (ObjectiveMeasure::Reward(it, Some(steps)), Vec::new())
                }
                _ => {
                    let advice = "as in PRISM, it takes only the rewards `C` and `C<=k`";
                    return Err(span.unsupported_but("this reward in multi(...)", advice));
                }
            },
        };
        let Some((_, bound)) = &written.threshold else {
            return Ok(Objective { optimum, threshold: None, atoms, measure });
        };
        if matches!(measure, ObjectiveMeasure::Probability(_)) {
            self.probability_threshold(bound)?;
        }
        match self.number(bound, Type::Double, "the bound of an objective")? {
            Number::Fraction(it) => Ok(Objective { optimum, threshold: Some(it), atoms, measure }),
            _ => Err(bound
                .span
                .error("a bound in multi(...) is met exactly, and so must be a fraction")),
        }
    }

    /// Which way is better for an objective.
    fn direction(&self, written: &tree::Quantity, span: &Span) -> Result<Optimum> {
        let implied = match written.threshold {
            None => written.optimum.or((self.kind != ModelKind::Mdp).then_some(Optimum::Max)),
            Some((Operator::AtLeast, _)) => Some(Optimum::Max),
            Some((Operator::AtMost, _)) => Some(Optimum::Min),
            Some(_) => {
                let advice = "as in PRISM, it takes only `>=` and `<=`";
                return Err(span.unsupported_but("strict bounds in multi(...)", advice));
            }
        };
        match implied {
            None => Err(span.error("an objective of multi(...) needs `min=?`, `max=?` or a bound")),
            Some(optimum) if written.optimum.is_none_or(|own| own == optimum) => Ok(optimum),
            Some(_) => Err(span.error(
                "in multi(...) a bound is for the one strategy that is sought; leave out `min` or `max`",
            )),
        }
    }
}
