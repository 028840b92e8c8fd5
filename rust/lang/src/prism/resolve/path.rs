//! Resolves what stands between the brackets of `P`, `A` and `E`, and the formulas of `R`.

use dgrw_base::internal::Interner;
use dgrw_base::{Error, Result};

use super::Resolver;
use crate::prism::syntax::tree::{Bound, Expr, Form, Modality, Selector, Temporal};
use crate::prism::syntax::{Refuse, Span};
use dgrw_arithmetic::{Operator, Type};
use dgrw_check::internal::{Path, Paths, RewardBound, Steps};
use dgrw_model::ModelKind;
use dgrw_program::Id;

const OPERAND: &str = "an operand of a path formula";

/// The largest state expressions of a formula, each once.
type Atoms = Interner<Id>;

impl<'a> Resolver<'a> {
    /// The paths that satisfy `expr`, and the atoms that they are stated in.
    pub(super) fn paths(&mut self, expr: &'a Expr) -> Result<(Paths, Vec<Id>)> {
        let (mut inner, mut negated) = (expr, false);
        while let Form::Not(operand) = &inner.form {
            (inner, negated) = (operand, !negated);
        }
        if let Form::Temporal(temporal) = &inner.form
            && !temporal.bounds.is_empty()
            && !temporal.left.iter().chain([&temporal.right]).any(|operand| operand.is_temporal)
        {
            return self.bounded(temporal, negated, &inner.span);
        }
        self.ltl(expr).map(|(path, atoms)| (Paths::Ltl(path), atoms))
    }

    /// `expr` as a formula, and the atoms that it is stated in.
    pub(super) fn ltl(&mut self, expr: &'a Expr) -> Result<(Path, Vec<Id>)> {
        let mut atoms = Atoms::default();
        Ok((self.path(expr, &mut atoms)?, atoms.into_keys()))
    }

    /// The formula that ends a reward, and the atoms that it is stated in.
    pub(super) fn co_safe(&mut self, expr: &'a Expr) -> Result<(Path, Vec<Id>)> {
        let (path, atoms) = self.ltl(expr)?;
        if !path.is_co_safe(atoms.len()) {
            return Err(expr.span.error(
                "a reward needs a co-safe formula: with negations pushed to the atoms, this one has \
                 a `G`, `W` or `R` with no last step",
            ));
        }
        Ok((path, atoms))
    }

    fn path(&mut self, expr: &'a Expr, atoms: &mut Atoms) -> Result<Path> {
        self.nested(&expr.span, |this| match &expr.form {
            Form::Not(operand) if expr.is_temporal => {
                Ok(Path::Not(Box::new(this.path(operand, atoms)?)))
            }
            Form::Connective(connective, operands) if expr.is_temporal => {
                let operands = operands.iter().map(|operand| this.path(operand, atoms));
                Ok(Path::Connective(*connective, operands.collect::<Result<_>>()?))
            }
            Form::Temporal(temporal) => {
                let steps = this.steps(temporal, &expr.span)?;
                let operands = temporal.left.iter().chain([&temporal.right]);
                let operands = operands.map(|operand| this.path(operand, atoms));
                Ok(Path::Temporal(temporal.modality, steps, operands.collect::<Result<_>>()?))
            }
            _ => Ok(Path::Atom(atoms.number(this.typed(expr, Type::Bool, OPERAND)?) as usize)),
        })
    }

    /// Rewrites an operator with bounds that stands alone as an until, or its negation.
    fn bounded(
        &mut self,
        temporal: &'a Temporal,
        negated: bool,
        span: &Span,
    ) -> Result<(Paths, Vec<Id>)> {
        let is_release = matches!(
            temporal.modality,
            Modality::Globally | Modality::Release | Modality::WeakUntil
        );
        let negated = negated != is_release;
        let paths = match has_reward_bound(temporal) {
            true => Paths::RewardBounded { bounds: self.reward_bounds(temporal, span)?, negated },
            false => Paths::Bounded { steps: self.steps(temporal, span)?, negated },
        };
        let left = match &temporal.left {
            Some(left) => self.typed(left, Type::Bool, OPERAND)?,
            None => self.exprs.constant(1.0, Type::Bool, span)?,
        };
        let right = self.typed(&temporal.right, Type::Bool, OPERAND)?;
        let (not_left, not_right) = (self.exprs.not(left, span)?, self.exprs.not(right, span)?);
        let atoms = match temporal.modality {
            Modality::Next | Modality::Finally | Modality::Until => vec![left, right],
            Modality::Globally => vec![left, not_right],
            Modality::Release => vec![not_left, not_right],
            Modality::WeakUntil => {
                let hold = self.exprs.junction(true, vec![left, not_right], span)?;
                vec![hold, self.exprs.junction(true, vec![not_left, not_right], span)?]
            }
        };
        Ok((paths, atoms))
    }

    fn reward_bounds(&mut self, temporal: &'a Temporal, span: &Span) -> Result<Vec<RewardBound>> {
        if self.kind == ModelKind::Ctmc {
            return Err(
                span.unsupported_but("reward bounds on a CTMC", "they are for DTMCs and MDPs")
            );
        } else if temporal.modality == Modality::Next {
            return Err(span.error("`X` takes no bound"));
        }
        let mut bounds = Vec::new();
        for Bound { on, comparison, value } in &temporal.bounds {
            let comparisons = match comparison {
                Operator::Equal => &[Operator::AtLeast, Operator::AtMost],
                other => std::slice::from_ref(other),
            };
            for &comparison in comparisons {
                bounds.push(self.reward_bound(on, comparison, value)?);
            }
        }
        if temporal.modality == Modality::WeakUntil && !bounds.iter().all(RewardBound::is_upper) {
            return Err(span.error("as in PRISM, `W` takes only an upper bound"));
        }
        Ok(bounds)
    }

    pub(super) fn step_count(&mut self, bound: &'a Expr) -> Result<i64> {
        match self.integer(bound, Type::Int, "a step bound")? {
            steps @ ..0 => Err(bound.span.error(format!("the step bound {steps} is negative"))),
            steps => Ok(steps.into()),
        }
    }

    fn steps(&mut self, temporal: &'a Temporal, span: &Span) -> Result<Steps> {
        if temporal.bounds.is_empty() {
            return Ok(Steps::default());
        } else if has_reward_bound(temporal) {
            return Err(misplaced_reward_bound(span));
        } else if self.kind == ModelKind::Ctmc {
            return Err(span.unsupported("time bounds on a CTMC"));
        } else if temporal.modality == Modality::Next {
            return Err(span.error("`X` takes no bound"));
        }
        let (mut first, mut last) = (0, None);
        for Bound { comparison, value, .. } in &temporal.bounds {
            let steps = self.step_count(value)?;
            let (from, to) = match comparison {
                Operator::Less => (0, Some(steps - 1)),
                Operator::AtMost => (0, Some(steps)),
                Operator::Greater => (steps + 1, None),
                Operator::AtLeast => (steps, None),
                _ => (steps, Some(steps)),
            };
            (first, last) = (first.max(from), last.into_iter().chain(to).min());
        }
        if last.is_some_and(|last| last < first) {
            return Err(span.error("no number of steps satisfies this bound"));
        }
        if temporal.modality == Modality::WeakUntil && first > 0 {
            return Err(span.error("as in PRISM, `W` takes only an upper bound"));
        }
        Ok(Steps { first: first as u64, last: last.map(|last| last as u64) })
    }
}

fn has_reward_bound(temporal: &Temporal) -> bool {
    temporal.bounds.iter().any(|bound| !matches!(bound.on, Selector::Time))
}

pub(super) fn misplaced_reward_bound(span: &Span) -> Error {
    let advice = "its operator must be the only temporal one inside a `P`, outside `multi`";
    span.unsupported_but("a reward bound here", advice)
}
