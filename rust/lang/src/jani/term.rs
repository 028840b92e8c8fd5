//! Syntax trees that can be shared, and the ways to combine them.

use std::rc::Rc;
use std::sync::Arc;

use dgrw_arithmetic::{Number, Operator, Type, Undefined};
use dgrw_base::internal::Span;
use dgrw_base::{Result, Source};

use crate::prism::syntax::tree::{Connective, Expr, Form};

/// A name that need not stand in the file.
pub(super) fn named(name: &str) -> Span {
    Span::whole(Source::new("<name in the model>", name))
}

#[derive(Clone, Debug)]
pub(super) struct Term(Arc<Expr>);

impl From<Term> for Expr {
    fn from(term: Term) -> Self {
        Arc::try_unwrap(term.0).unwrap_or_else(Expr::shared)
    }
}

/// How many nodes are compared before two terms are taken to differ.
const MAX_COMPARED: usize = 10_000;

/// Equal terms have equal values. Others may have too.
impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        let (mut pending, mut compared) = (vec![(&*self.0, &*other.0)], 0);
        while let Some((own, theirs)) = pending.pop() {
            let (own, theirs) = (unshared(own), unshared(theirs));
            let (left, right) = (own.children(), theirs.children());
            compared += 1;
            if compared > MAX_COMPARED || left.len() != right.len() || !is_same_node(own, theirs) {
                return false;
            }
            pending.extend(left.into_iter().zip(right));
        }
        true
    }
}

fn unshared(expr: &Expr) -> &Form {
    if let Form::Shared(tree) = &expr.form { &tree.form } else { &expr.form }
}

fn is_same_node(own: &Form, theirs: &Form) -> bool {
    match (own, theirs) {
        (Form::Literal(_, a), Form::Literal(_, b)) => a == b,
        (Form::Real(a), Form::Real(b)) => {
            matches!((&**a, &**b), (Number::Fraction(a), Number::Fraction(b)) if a == b)
        }
        (Form::Name(a), Form::Name(b)) | (Form::Call(a, _), Form::Call(b, _)) => {
            a.text() == b.text()
        }
        (Form::Connective(a, _), Form::Connective(b, _)) => a == b,
        (Form::Chain(_, a), Form::Chain(_, b)) => {
            a.iter().map(|it| it.0).eq(b.iter().map(|it| it.0))
        }
        (Form::Not(_), Form::Not(_))
        | (Form::Minus(_), Form::Minus(_))
        | (Form::Cases(..), Form::Cases(..))
        | (Form::Fault(_), Form::Fault(_)) => true,
        _ => false,
    }
}

impl Term {
    pub(super) fn new(form: Form, span: &Span) -> Result<Self> {
        Ok(Self(Expr::new(span.clone(), form)?.into()))
    }

    pub(super) fn int(value: usize, span: &Span) -> Result<Self> {
        Self::new(Form::Literal(Type::Int, value as f64), span)
    }

    pub(super) fn span(&self) -> &Span {
        &self.0.span
    }

    /// The number or truth value that it is written as, unless that is a `real` other than 0.
    pub(super) fn literal(&self) -> Option<f64> {
        match &self.0.form {
            Form::Literal(_, value) => Some(*value),
            Form::Real(number) if number.sign().is_some_and(|sign| sign.is_eq()) => Some(0.0),
            _ => None,
        }
    }

    pub(super) fn apply(self, operator: Operator, right: Self, span: &Span) -> Result<Self> {
        Self::chain(self, operator, vec![right], span)
    }

    pub(super) fn chain(self, operator: Operator, rest: Vec<Self>, span: &Span) -> Result<Self> {
        let steps = rest.into_iter().map(|operand| (operator, operand.into())).collect();
        Self::new(Form::Chain(Box::new(self.into()), steps), span)
    }

    /// `operands` under `operator`, or the int `neutral` if there are none.
    pub(super) fn fold(
        mut operands: Vec<Self>,
        operator: Operator,
        neutral: usize,
        span: &Span,
    ) -> Result<Self> {
        match operands.len() {
            0 => Self::int(neutral, span),
            1 => Ok(operands.remove(0)),
            _ => operands.remove(0).chain(operator, operands, span),
        }
    }

    pub(super) fn join(connective: Connective, operands: Vec<Self>, span: &Span) -> Result<Self> {
        if operands.is_empty() {
            return Self::new(
                Form::Literal(Type::Bool, (connective == Connective::And).into()),
                span,
            );
        }
        Self::new(
            Form::Connective(connective, operands.into_iter().map(Into::into).collect()),
            span,
        )
    }

    pub(super) fn negated(self, span: &Span) -> Result<Self> {
        Self::new(Form::Not(Box::new(self.into())), span)
    }

    pub(super) fn call(self, function: &str, span: &Span) -> Result<Self> {
        Self::new(Form::Call(named(function), vec![self.into()]), span)
    }

    pub(super) fn cases(cases: Vec<(Self, Self)>, last: Self, span: &Span) -> Result<Self> {
        if cases.is_empty() {
            return Ok(last);
        }
        let cases = cases.into_iter().map(|(test, value)| (test.into(), value.into())).collect();
        Self::new(Form::Cases(cases, Box::new(last.into())), span)
    }

    /// This value, which is an error in the states where `condition` fails.
    pub(super) fn requiring(self, condition: Self, cause: Undefined, span: &Span) -> Result<Self> {
        let fault = Self::new(Form::Fault(cause), span)?;
        let test = Self::join(Connective::Or, vec![condition, fault], span)?;
        Self::cases(vec![(test, self.clone())], self, span)
    }

    /// For each position in an array, whether this index is that position.
    pub(super) fn positions(self, length: usize, span: &Span) -> Result<Vec<Self>> {
        let ends = [(Operator::AtLeast, 0), (Operator::Less, length)]
            .map(|(operator, end)| self.clone().apply(operator, Self::int(end, span)?, span));
        let within = Self::join(Connective::And, Result::from_iter(ends)?, span)?;
        let index = self.requiring(within, Undefined::Index, span)?;
        (0..length)
            .map(|at| index.clone().apply(Operator::Equal, Self::int(at, span)?, span))
            .collect()
    }
}

/// One `T`, or an array of them in any number of dimensions.
#[derive(Clone, Debug)]
pub(super) enum Shaped<T> {
    One(T),
    Array(Rc<[Shaped<T>]>),
}

impl<T> Shaped<T> {
    pub(super) fn try_map<U>(&self, map: &mut impl FnMut(&T) -> Result<U>) -> Result<Shaped<U>> {
        Ok(match self {
            Self::One(only) => Shaped::One(map(only)?),
            Self::Array(all) => {
                Shaped::Array(Result::from_iter(all.iter().map(|it| it.try_map(map)))?)
            }
        })
    }

    /// The elements, of which there is at least one.
    pub(super) fn elements(&self, span: &Span) -> Result<&[Self]> {
        match self {
            Self::Array(all) if !all.is_empty() => Ok(all),
            Self::Array(_) => Err(span.error("this array is empty")),
            Self::One(_) => Err(span.error("type error: this is no array")),
        }
    }

    /// Calls `visit` with the elements in the same position of two arrays.
    pub(super) fn zip<U>(
        &self,
        other: &Shaped<U>,
        span: &Span,
        visit: &mut impl FnMut(&T, &U),
    ) -> Result<()> {
        match (self, other) {
            (Self::One(own), Shaped::One(theirs)) => {
                visit(own, theirs);
                Ok(())
            }
            (Self::Array(own), Shaped::Array(theirs)) if own.len() == theirs.len() => {
                own.iter().zip(&**theirs).try_for_each(|(own, theirs)| own.zip(theirs, span, visit))
            }
            _ => Err(shapes_differ(span)),
        }
    }
}

pub(super) type Value = Shaped<Term>;

impl Value {
    pub(super) fn scalar(self, span: &Span) -> Result<Term> {
        match self {
            Self::One(term) => Ok(term),
            Self::Array(_) => {
                Err(span.error("type error: expected one value, but this is an array"))
            }
        }
    }

    /// As [`Term::cases`], element by element.
    pub(super) fn cases(cases: &[(Term, &Self)], last: &Self, span: &Span) -> Result<Self> {
        let all = match last {
            Self::Array(all) => all,
            Self::One(last) => {
                let cases =
                    cases.iter().map(|(test, it)| Ok((test.clone(), (*it).clone().scalar(span)?)));
                return Term::cases(cases.collect::<Result<_>>()?, last.clone(), span)
                    .map(Self::One);
            }
        };
        let element = |(at, last)| {
            let cases = cases.iter().map(|(test, value)| match value {
                Self::Array(own) if own.len() == all.len() => Ok((test.clone(), &own[at])),
                _ => Err(shapes_differ(span)),
            });
            Self::cases(&cases.collect::<Result<Vec<_>>>()?, last, span)
        };
        all.iter().enumerate().map(element).collect::<Result<_>>().map(Self::Array)
    }
}

fn shapes_differ(span: &Span) -> dgrw_base::Error {
    span.error("these arrays differ in length; dgrw does not support arrays whose length changes")
}
