//! The variables that Storm writes as a comment after each state, as `//[!done & x=2]`.
//!
//! They are comments, so if they do not all have one shape, the model has no variables.

use dgrw_arithmetic::Type;
use dgrw_base::{Limits, Result};
use rustc_hash::FxHashSet;

use crate::layout::Layout;
use crate::tra::lines::Piece;

const WHAT: &str = "the model's states";

#[derive(Default)]
pub(super) struct Valuations<'a> {
    /// The name and type of each variable. Storm leaves out the name of a `bool` that is true.
    variables: Vec<(&'a str, Type)>,
    /// The values, state after state.
    values: Vec<i32>,
    /// The states that have them, which are the first.
    states: usize,
}

impl<'a> Valuations<'a> {
    /// Reads a comment that stands after so many `states` have begun.
    pub(super) fn read(
        &mut self,
        comment: Piece<'a>,
        states: usize,
        limits: &Limits,
    ) -> Result<()> {
        let list = comment
            .part(&comment.text[2..])
            .between('[', ']')
            .filter(|_| states == self.states + 1);
        let Some(terms) =
            list.and_then(|list| list.text.split('&').map(term).collect::<Option<Vec<_>>>())
        else {
            return Ok(());
        };
        if self.states == 0 {
            self.variables = terms.iter().map(|&(name, of_type, _)| (name, of_type)).collect();
        }
        let fits =
            |(&(known, declared), &(name, of_type, _)): (&(&str, Type), &(&str, Type, i32))| {
                declared == of_type && (known == name || known.is_empty() || name.is_empty())
            };
        if terms.len() == self.variables.len() && self.variables.iter().zip(&terms).all(fits) {
            limits.reserve(&mut self.values, terms.len(), WHAT)?;
            for ((known, _), (name, _, value)) in self.variables.iter_mut().zip(terms) {
                *known = name.max(known);
                self.values.push(value);
            }
            self.states += 1;
        }
        Ok(())
    }

    /// The layout and the packed values for a model of so many `states`.
    pub(super) fn packed(self, states: usize, limits: &Limits) -> Result<(Layout, Vec<u64>)> {
        let (count, mut layout, mut seen) =
            (self.variables.len(), Layout::default(), FxHashSet::default());
        let is_usable = |&index: &usize| {
            let name = self.variables[index].0;
            self.states == states && !name.is_empty() && seen.insert(name)
        };
        let usable = Vec::from_iter((0..count).filter(is_usable));
        let values = |index: usize| self.values[index..].iter().step_by(count).copied();
        for &index in &usable {
            let (name, of_type) = self.variables[index];
            let low = if of_type == Type::Bool { 0 } else { values(index).min().unwrap_or(0) };
            layout.push(name, of_type, low, values(index).max().unwrap_or(0));
        }
        let mut words = limits.filled(0, states * layout.width(), WHAT)?;
        for (variable, index) in layout.variables.iter().zip(usable) {
            values(index)
                .zip(words.chunks_mut(layout.width()))
                .for_each(|(it, state)| variable.write(it, state));
        }
        Ok((layout, words))
    }
}

/// The name, type and value of `x=2`, `done` or `!done`.
fn term(text: &str) -> Option<(&str, Type, i32)> {
    let text = text.trim();
    Some(match (text.split_once('='), text.strip_prefix('!')) {
        (Some((name, value)), _) => (name.trim(), Type::Int, value.trim().parse().ok()?),
        (None, Some(name)) => (name, Type::Bool, 0),
        (None, None) => (text, Type::Bool, 1),
    })
}
