//! Types and resolves state expressions.

use dgrw_base::{Error, Result};

use super::Resolver;
use crate::prism::syntax::tree::{Connective, Expr, Form, Models};
use crate::prism::syntax::{Refuse, Span};
use dgrw_arithmetic::{Number, Operator, Rounding, Type};
use dgrw_model::ModelKind;
use dgrw_program::{Id, Node, Operation};

impl<'a> Resolver<'a> {
    pub(super) fn expression(&mut self, expr: &'a Expr) -> Result<Id> {
        if let Form::Shared(tree) = &expr.form {
            return self.shared(tree);
        }
        let span = &expr.span;
        self.nested(span, |this| match &expr.form {
            Form::Literal(of_type, value) => this.exprs.constant(*value, *of_type, span),
            Form::Real(number) => this.exprs.real((**number).clone(), span),
            Form::Name(name) => this.lookup(name, false),
            Form::Quoted(name) => this.lookup(name, true),
            Form::Not(operand) => {
                let operand = this.typed(operand, Type::Bool, "the operand of `!`")?;
                this.exprs.not(operand, span)
            }
            Form::Minus(operand) => {
                let operand = this.typed(operand, Type::Double, "the operand of `-`")?;
                let minus_one = this.exprs.constant(-1.0, Type::Int, span)?;
                let to_type = this.exprs.type_of(operand);
                let step = Operation { operator: Operator::Multiply, operand, to_type };
                this.exprs.chain(minus_one, &[step], span)
            }
            Form::Connective(connective, operands) => this.connective(*connective, operands, span),
            Form::Chain(first, rest) => {
                this.chain(first, rest.iter().map(|(operator, operand)| (*operator, operand)), span)
            }
            Form::Cases(cases, last) => this.cases(cases, last, span),
            Form::Call(function, arguments) => this.call(function, arguments, span),
            Form::Quantity(quantity) => this.quantity(quantity, span),
            Form::Paths(optimum, formula) => this.path_quantifier(*optimum, formula, span),
            Form::Filter(filter) => this.filter(filter, span),
            Form::Temporal(_) => Err(span.error(
                "a temporal operator must stand inside `P=? [ ... ]`, `P>=p [ ... ]`, `A [ ... ]` or \
                 `E [ ... ]`, and there under Boolean and temporal operators only",
            )),
            Form::Unsupported(what, models) => Err(this.unsupported(span, what, *models)),
            Form::Refused(error) => Err(error.clone()),
            Form::Fault(cause) => this.exprs.fault(*cause, span),
            Form::Shared(_) => unreachable!("it has been resolved above"),
        })
    }

    fn shared(&mut self, tree: &'a Expr) -> Result<Id> {
        let address = std::ptr::from_ref(tree);
        if let Some(&known) = self.shared.get(&address) {
            return Ok(known);
        }
        let id = self.expression(tree)?;
        self.shared.insert(address, id);
        Ok(id)
    }

    /// Advises `dgrw-prism` only if this model is among those on which PRISM has `what`.
    pub(super) fn unsupported(&self, span: &Span, what: &str, models: Models) -> Error {
        match (models, self.kind == ModelKind::Mdp) {
            (Models::Chains, true) => {
                span.unsupported_but(what, "PRISM has it for DTMCs and CTMCs only")
            }
            (Models::Mdps, false) => span.unsupported_but(what, "it has a meaning for MDPs only"),
            _ => span.unsupported(what),
        }
    }

    /// An expression of type `wanted`; an int serves as a double. `what` names its role.
    pub(super) fn typed(&mut self, expr: &'a Expr, wanted: Type, what: &str) -> Result<Id> {
        let id = self.expression(expr)?;
        let found = self.exprs.type_of(id);
        if found.common(wanted) == Some(wanted) {
            return Ok(id);
        }
        let wanted = if wanted == Type::Double { "a number".into() } else { wanted.to_string() };
        Err(expr.span.error(format!("type error: {what} must be {wanted}, but this is {found}")))
    }

    /// The value of an `int` or a `bool` that must not depend on the state.
    pub(crate) fn integer(&mut self, expr: &'a Expr, wanted: Type, what: &str) -> Result<i32> {
        Ok(self.number(expr, wanted, what)?.to_f64() as i32)
    }

    /// The value of an expression that must not depend on the state.
    pub(super) fn number(&mut self, expr: &'a Expr, wanted: Type, what: &str) -> Result<Number> {
        let id = self.typed(expr, wanted, what)?;
        if self.exprs.support(id) != Some(&[]) {
            return Err(expr.span.error(format!("{what} must not depend on the state")));
        }
        self.exprs.number(id, &[]).map_err(|fault| self.exprs.error(fault, None))
    }

    fn connective(&mut self, kind: Connective, operands: &'a [Expr], span: &Span) -> Result<Id> {
        let what = "an operand of a Boolean operator";
        let operands = operands.iter().map(|operand| self.typed(operand, Type::Bool, what));
        let mut operands = operands.collect::<Result<Vec<_>>>()?;
        if kind == Connective::Iff {
            let step =
                |&operand| Operation { operator: Operator::Equal, operand, to_type: Type::Bool };
            let steps: Vec<_> = operands[1..].iter().map(step).collect();
            return self.exprs.chain(operands[0], &steps, span);
        }
        if kind == Connective::Implies {
            for premise in operands.iter_mut().rev().skip(1) {
                *premise = self.exprs.not(*premise, span)?;
            }
        }
        self.exprs.junction(kind == Connective::And, operands, span)
    }

    fn chain(
        &mut self,
        first: &'a Expr,
        rest: impl Iterator<Item = (Operator, &'a Expr)>,
        span: &Span,
    ) -> Result<Id> {
        let start = self.expression(first)?;
        let mut left = self.exprs.type_of(start);
        let mut steps = Vec::new();
        for (operator, expr) in rest {
            let operand = self.expression(expr)?;
            let right = self.exprs.type_of(operand);
            left = operator.result(left, right).ok_or_else(|| {
                let message = format!("type error: `{operator}` does not take {left} and {right}");
                first.span.to(&expr.span).error(message)
            })?;
            steps.push(Operation { operator, operand, to_type: left });
        }
        self.exprs.chain(start, &steps, span)
    }

    fn cases(&mut self, cases: &'a [(Expr, Expr)], last: &'a Expr, span: &Span) -> Result<Id> {
        let mut resolved = Vec::new();
        for (test, value) in cases {
            let test = self.typed(test, Type::Bool, "the condition of `?`")?;
            resolved.push((test, self.expression(value)?));
        }
        let last = self.expression(last)?;
        let mut of_type = self.exprs.type_of(last);
        for &(_, value) in &resolved {
            let other = self.exprs.type_of(value);
            of_type = of_type.common(other).ok_or_else(|| {
                span.error(format!("type error: the branches of `?` are {other} and {of_type}"))
            })?;
        }
        self.exprs.add(Node::Cases(resolved.into(), last), of_type, span)
    }

    fn call(&mut self, function: &'a Span, arguments: &'a [Expr], span: &Span) -> Result<Id> {
        let name = self.renaming.apply(function);
        let (operator, first, rest) = match (name, arguments) {
            ("floor", [only]) => return self.round(Rounding::Floor, only, span),
            ("ceil", [only]) => return self.round(Rounding::Ceil, only, span),
            ("round", [only]) => return self.round(Rounding::Nearest, only, span),
            ("min" | "max", [only]) => return self.typed(only, Type::Double, "the argument"),
            ("min", [first, rest @ ..]) => (Operator::Min, first, rest),
            ("max", [first, rest @ ..]) => (Operator::Max, first, rest),
            ("pow", [first, rest @ ..]) if rest.len() == 1 => (Operator::Power, first, rest),
            ("mod", [first, rest @ ..]) if rest.len() == 1 => (Operator::Mod, first, rest),
            ("log", [first, rest @ ..]) if rest.len() == 1 => (Operator::Log, first, rest),
            ("floor" | "ceil" | "round", _) => {
                return Err(span.error(format!("`{name}` takes one argument")));
            }
            ("pow" | "mod" | "log", _) => {
                return Err(span.error(format!("`{name}` takes two arguments")));
            }
            ("multi", _) => return self.multi(arguments, span),
            _ => return Err(function.error(format!("unknown function `{name}`"))),
        };
        self.chain(first, rest.iter().map(|argument| (operator, argument)), span)
    }

    fn round(&mut self, rounding: Rounding, argument: &'a Expr, span: &Span) -> Result<Id> {
        let argument = self.typed(argument, Type::Double, "the argument")?;
        self.exprs.add(Node::Round(rounding, argument), Type::Int, span)
    }
}
