//! The grammar of expressions, by precedence climbing.

use dgrw_base::Result;

use super::cursor::Cursor;
use super::lexer::Kind;
use super::tree::{Connective, Expr, Form, Modality, Temporal};
use dgrw_arithmetic::{Number, Operator, Type};
use dgrw_program::undefined;

/// Infix operators, from the weakest to the strongest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Implies,
    Iff,
    Or,
    And,
    Equality,
    Order,
    Sum,
    Product,
    Power,
}

#[derive(Clone, Copy)]
enum Infix {
    Connective(Connective),
    Operator(Operator),
}

fn infix(symbol: &str) -> Option<(Level, Infix)> {
    let (level, operator) = match symbol {
        "=>" => return Some((Level::Implies, Infix::Connective(Connective::Implies))),
        "<=>" => return Some((Level::Iff, Infix::Connective(Connective::Iff))),
        "|" => return Some((Level::Or, Infix::Connective(Connective::Or))),
        "&" => return Some((Level::And, Infix::Connective(Connective::And))),
        "=" => (Level::Equality, Operator::Equal),
        "!=" => (Level::Equality, Operator::Unequal),
        "+" => (Level::Sum, Operator::Add),
        "-" => (Level::Sum, Operator::Subtract),
        "*" => (Level::Product, Operator::Multiply),
        "/" => (Level::Product, Operator::Divide),
        "^" => (Level::Power, Operator::Power),
        _ => (Level::Order, order(symbol)?),
    };
    Some((level, Infix::Operator(operator)))
}

pub(super) fn order(symbol: &str) -> Option<Operator> {
    match symbol {
        "<" => Some(Operator::Less),
        "<=" => Some(Operator::AtMost),
        ">" => Some(Operator::Greater),
        ">=" => Some(Operator::AtLeast),
        _ => None,
    }
}

impl Cursor {
    pub(super) fn node(&self, start: usize, form: Form) -> Result<Expr> {
        Expr::new(self.since(start), form)
    }

    /// Any expression. Temporal operators bind more weakly than all others, as in PRISM.
    pub(super) fn expression(&mut self) -> Result<Expr> {
        let outer = std::mem::replace(&mut self.in_temporal_operand, false);
        let parsed = self.nested(|this| {
            let start = this.position;
            let left = this.conditional()?;
            let modality = match this.fixed() {
                "U" => Modality::Until,
                "W" => Modality::WeakUntil,
                "R" => Modality::Release,
                _ => return Ok(left),
            };
            this.temporal(start, modality, Some(left))
        });
        self.in_temporal_operand = outer;
        parsed
    }

    /// An expression with no `U`, `W` or `R` at its top.
    pub(super) fn conditional(&mut self) -> Result<Expr> {
        let start = self.position;
        let mut cases = Vec::new();
        let mut last = self.above(None)?;
        while self.eat("?") {
            cases.push((last, self.above(None)?));
            self.expect(":")?;
            last = self.above(None)?;
        }
        if cases.is_empty() {
            return Ok(last);
        }
        self.node(start, Form::Cases(cases, Box::new(last)))
    }

    /// An expression whose infix operators are all stronger than `floor`.
    fn above(&mut self, floor: Option<Level>) -> Result<Expr> {
        let start = self.position;
        let mut left = self.prefixed()?;
        while let Some((level, operator)) = infix(self.fixed())
            && Some(level) > floor
        {
            let form = match operator {
                Infix::Connective(connective) => self.connective(left, level, connective)?,
                Infix::Operator(_) => self.chain(left, level)?,
            };
            left = self.node(start, form)?;
        }
        Ok(left)
    }

    fn connective(&mut self, first: Expr, level: Level, connective: Connective) -> Result<Form> {
        let mut operands = vec![first];
        while infix(self.fixed()).is_some_and(|(next, _)| next == level) {
            let after_symbol = self.after_symbol_operand == Some(self.position);
            let operator = self.advance();
            let operand = self.nested(|this| this.above(Some(level)))?;
            if after_symbol && !operand.is_temporal {
                return Err(operator.error(
                    "this operator is inside the temporal operator before it for PRISM, and \
                     outside it in print; add parentheses",
                ));
            }
            operands.push(operand);
        }
        Ok(Form::Connective(connective, operands))
    }

    fn chain(&mut self, first: Expr, level: Level) -> Result<Form> {
        // Only powers group to the right.
        let floor = Some(level.min(Level::Product));
        let mut rest = Vec::new();
        while let Some((next, Infix::Operator(operator))) = infix(self.fixed())
            && next == level
        {
            self.advance();
            rest.push((operator, self.nested(|this| this.above(floor))?));
        }
        Ok(Form::Chain(Box::new(first), rest))
    }

    fn prefixed(&mut self) -> Result<Expr> {
        let start = self.position;
        let modality = match self.fixed() {
            "!" => {
                self.advance();
                let operand = self.nested(|this| this.above(Some(Level::And)))?;
                return self.node(start, Form::Not(Box::new(operand)));
            }
            "-" => {
                self.advance();
                let operand = self.nested(Self::prefixed)?;
                return self.node(start, Form::Minus(Box::new(operand)));
            }
            "X" | "○" => Modality::Next,
            "F" | "◇" => Modality::Finally,
            "G" | "□" => Modality::Globally,
            _ => return self.primary(),
        };
        if self.in_temporal_operand && self.fixed().is_ascii() {
            return Err(self.here().error(
                "syntax error: put each temporal operand in parentheses, as in `(F a) & (G b)`",
            ));
        }
        self.temporal(start, modality, None)
    }

    /// The rest of a temporal operator, from its letter or symbol on. Symbols bind as `!` does.
    fn temporal(&mut self, start: usize, modality: Modality, left: Option<Expr>) -> Result<Expr> {
        let is_letter = self.fixed().is_ascii();
        self.advance();
        let bounds = self.bounds()?;
        let right = self.nested(|this| {
            if !is_letter {
                let operand = this.above(Some(Level::And));
                this.after_symbol_operand = Some(this.position);
                return operand;
            }
            let directly_temporal = matches!(this.fixed(), "X" | "F" | "G");
            let outer = std::mem::replace(&mut this.in_temporal_operand, !directly_temporal);
            let operand = this.conditional();
            this.in_temporal_operand = outer;
            operand
        })?;
        self.node(start, Form::Temporal(Box::new(Temporal { modality, bounds, left, right })))
    }

    pub(super) fn step_bounds(&mut self) -> Result<Vec<(Operator, Expr)>> {
        if self.eat("[") {
            let low = self.expression()?;
            self.expect(",")?;
            let high = self.expression()?;
            self.expect("]")?;
            return Ok(vec![(Operator::AtLeast, low), (Operator::AtMost, high)]);
        }
        let Some(comparison) = order(self.fixed()).or(self.at(&["="]).then_some(Operator::Equal))
        else {
            return Ok(Vec::new());
        };
        self.advance();
        // In `F<=k (x=1)`, `k` is not a function.
        let bound = if self.peek(0) == Kind::Name && self.peek(1) == Kind::Fixed("(") {
            let name = self.advance();
            Expr::new(name.clone(), Form::Name(name))?
        } else {
            self.nested(Self::conditional)?
        };
        Ok(vec![(comparison, bound)])
    }

    fn primary(&mut self) -> Result<Expr> {
        let start = self.position;
        let form = match self.peek(0) {
            Kind::Number => self.number()?,
            Kind::Quoted => Form::Quoted(self.quoted()?),
            Kind::Name if self.at_time_operator() => self.quantity()?,
            Kind::Name | Kind::Fixed("min" | "max") if self.peek(1) == Kind::Fixed("(") => {
                let function = self.advance();
                self.advance();
                Form::Call(function, self.arguments()?)
            }
            Kind::Name => Form::Name(self.advance()),
            Kind::Fixed(word @ ("true" | "false")) => {
                self.advance();
                Form::Literal(Type::Bool, f64::from(word == "true"))
            }
            Kind::Fixed("func") => {
                self.advance();
                self.expect("(")?;
                let function = self.function_name()?;
                self.expect(",")?;
                Form::Call(function, self.arguments()?)
            }
            Kind::Fixed("(") => {
                self.advance();
                let inner = self.expression()?;
                self.expect(")")?;
                return Ok(Expr { span: self.since(start), ..inner });
            }
            _ => self.property_operator()?,
        };
        self.node(start, form)
    }

    pub(super) fn function_name(&mut self) -> Result<super::Span> {
        if matches!(self.fixed(), "min" | "max") { Ok(self.advance()) } else { self.name() }
    }

    fn arguments(&mut self) -> Result<Vec<Expr>> {
        let arguments = self.list(",", Self::expression)?;
        self.expect(")")?;
        Ok(arguments)
    }

    fn number(&mut self) -> Result<Form> {
        let number = self.advance();
        let text = number.text();
        if text.bytes().all(|byte| byte.is_ascii_digit()) {
            let too_large = |_| number.error(format!("an int is at most {}", i32::MAX));
            return Ok(Form::Literal(Type::Int, text.parse::<i32>().map_err(too_large)?.into()));
        }
        let value = Number::parse_decimal(text).ok_or_else(|| number.error("not a number"))?;
        Ok(Form::Real(value.map_err(|cause| undefined(&number, cause, ""))?.into()))
    }
}
