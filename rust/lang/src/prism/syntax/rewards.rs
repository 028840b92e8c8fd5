//! The grammar of rewards: structures, what follows `R`, and Storm's `T` and reward bounds.

use dgrw_arithmetic::Operator;
use dgrw_base::Result;

use super::cursor::Cursor;
use super::expression::order;
use super::lexer::Kind;
use super::tree::{Bound, RewardBlock, RewardItem, RewardPath, Selector};

impl Cursor {
    /// `rewards ... endrewards`.
    pub(super) fn reward_block(&mut self) -> Result<RewardBlock> {
        self.advance();
        let name = if self.peek(0) == Kind::Quoted { Some(self.quoted()?) } else { None };
        let mut items = Vec::new();
        while !self.eat("endrewards") {
            let action = if self.at(&["["]) { Some(self.action()?) } else { None };
            let guard = self.expression()?;
            self.expect(":")?;
            items.push(RewardItem { action, guard, value: self.expression()? });
            self.expect(";")?;
        }
        Ok(RewardBlock { name, items, is_mean: false })
    }

    /// `{"name"}`, `{number}` or nothing.
    pub(super) fn selector(&mut self) -> Result<Selector> {
        if !self.eat("{") {
            return Ok(Selector::First);
        }
        let selector = match self.peek(0) {
            Kind::Quoted => Selector::Named(self.quoted()?),
            _ => Selector::Numbered(self.expression()?),
        };
        self.expect("}").map(|()| selector)
    }

    /// What stands between the brackets of `R`.
    pub(super) fn reward_path(&mut self) -> Result<RewardPath> {
        Ok(if self.eat_all(&["C", "<="]) {
            RewardPath::Cumulative(self.expression()?)
        } else if self.eat("C") {
            RewardPath::Total
        } else if self.eat("I") {
            self.expect("=")?;
            RewardPath::Instantaneous(self.expression()?)
        } else if self.at(&["S", "]"]) || self.at(&["S", "{"]) {
            RewardPath::SteadyState(self.advance())
        } else {
            RewardPath::Until(self.expression()?)
        })
    }

    /// Whether Storm's operator `T` comes next. That is no reserved word, and so may be a name too.
    pub(super) fn at_time_operator(&self) -> bool {
        if !matches!(self.here().text(), "T" | "Tmin" | "Tmax") {
            return false;
        }
        let mut ahead = 1 + usize::from(matches!(self.peek(1), Kind::Fixed("min" | "max")));
        match self.peek(ahead) {
            Kind::Fixed("=") => return self.peek(ahead + 1) == Kind::Fixed("?"),
            Kind::Fixed(symbol) if order(symbol).is_some() => {}
            _ => return false,
        }
        // Only the operator has a bracket after the number that it is compared with.
        let mut depth = 0usize;
        loop {
            ahead += 1;
            match self.peek(ahead) {
                Kind::Fixed("(") => depth += 1,
                Kind::Fixed(")") if depth > 0 => depth -= 1,
                Kind::Fixed("[") => return depth == 0,
                Kind::End | Kind::Fixed(";") => return false,
                Kind::Fixed("+" | "-" | "*" | "/" | "^" | "min" | "max" | "func") => {}
                Kind::Name | Kind::Number => {}
                _ if depth > 0 => {}
                _ => return false,
            }
        }
    }

    /// The bounds of a temporal operator: PRISM's `<=5` or `[1,5]`, or Storm's `{"r"}<=5` or
    /// `^{rew{"r"}<=5, steps>2}`.
    pub(super) fn bounds(&mut self) -> Result<Vec<Bound>> {
        if self.at(&["{"]) && self.peek(1) == Kind::Quoted {
            return self.bounds_on_one();
        }
        if !self.eat_all(&["^", "{"]) && !self.eat("{") {
            let on_steps = |(comparison, value)| Bound { on: Selector::Time, comparison, value };
            return Ok(self.step_bounds()?.into_iter().map(on_steps).collect());
        }
        let bounds = self.list(",", Self::bounds_on_one)?;
        self.expect("}")?;
        Ok(bounds.into_iter().flatten().collect())
    }

    /// What is counted, and then a comparison or an interval.
    fn bounds_on_one(&mut self) -> Result<Vec<Bound>> {
        let word = (self.peek(0) == Kind::Name).then(|| self.advance());
        let name = match word.as_ref().map(|word| (word, word.text())) {
            None | Some((_, "rew")) if self.eat("{") => {
                let name = self.quoted()?;
                self.expect("}").map(|()| Some(name))?
            }
            None | Some((_, "rew" | "steps" | "time")) => None,
            Some((word, _)) => {
                return Err(word.error("syntax error: expected `rew{\"name\"}` or `steps`"));
            }
        };
        let on = || match &name {
            Some(name) => Selector::Named(name.clone()),
            None if word.as_ref().is_some_and(|word| word.text() == "rew") => Selector::First,
            None => Selector::Time,
        };
        let comparisons: Vec<(Operator, _)> = self.step_bounds()?;
        if comparisons.is_empty() {
            return Err(self.expected("a bound such as `<=5`"));
        }
        Ok(comparisons
            .into_iter()
            .map(|(comparison, value)| Bound { on: on(), comparison, value })
            .collect())
    }
}
