//! Resolves reward structures, the operators `R` and `T`, and reward bounds.
//!
//! A structure is resolved among the expressions of the properties, once one of them uses it. So a
//! fault in it fails only those.

use std::sync::Arc;

use dgrw_arithmetic::{Number, Operator, Type};
use dgrw_base::{Result, Source};
use dgrw_check::internal::{Accumulation, Measure, RewardBound, Rewards};
use dgrw_model::ModelKind;
use dgrw_model::internal::RewardFiles;
use dgrw_program::{Id, RewardItem, RewardStructure};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Resolver;
use crate::prism::syntax::tree::{self, Expr, RewardBlock, RewardPath, Selector};
use crate::prism::syntax::{Refuse, Span};

/// The reward structures of a model.
#[derive(Default)]
pub(super) struct Structures<'a> {
    /// Those of a program.
    pub(super) blocks: &'a [RewardBlock],
    /// The actions that their items may name.
    pub(super) actions: FxHashSet<&'a str>,
    /// `None` for a program, and else the structures beside the list of transitions.
    pub(super) files: Option<&'a [Arc<RewardFiles>]>,
    /// The structures that have been used; `None` while one is being resolved.
    resolved: FxHashMap<usize, Option<Rewards>>,
}

impl<'a> Structures<'a> {
    fn names(&self) -> Vec<Option<&'a str>> {
        match self.files {
            Some(files) => files.iter().map(|files| files.name()).collect(),
            None => self.blocks.iter().map(|block| block.name.as_ref().map(Span::text)).collect(),
        }
    }

    /// The index of the one structure that has this `name`.
    fn named(&self, name: &Span) -> Result<usize> {
        let names = self.names();
        let mut found = (0..names.len()).filter(|&index| names[index] == Some(name.text()));
        let problem = match (found.next(), found.next()) {
            (Some(only), None) => return Ok(only),
            (Some(_), Some(_)) => "two reward structures are named",
            (None, _) => "the model has no reward structure",
        };
        // The name may stand in a file that could not be read.
        let unread = self.files.into_iter().flatten().find_map(|files| files.error().cloned());
        Err(unread.unwrap_or_else(|| name.error(format!("{problem} \"{}\"", name.text()))))
    }
}

impl<'a> Resolver<'a> {
    /// What `R` or `T` measures, and the atoms of its formula.
    pub(super) fn reward(
        &mut self,
        selector: &'a Selector,
        path: &'a RewardPath,
        span: &Span,
    ) -> Result<(Measure, Vec<Id>)> {
        let (accumulation, atoms) = match path {
            RewardPath::Until(formula) => {
                let (path, atoms) = self.co_safe(formula)?;
                (Accumulation::Until(path), atoms)
            }
            RewardPath::Total => (Accumulation::Total, Vec::new()),
            RewardPath::Cumulative(steps) => {
                (Accumulation::Cumulative(self.horizon(steps)?), Vec::new())
            }
            RewardPath::Instantaneous(steps) => {
                (Accumulation::Instantaneous(self.horizon(steps)?), Vec::new())
            }
            RewardPath::SteadyState(at) => {
                return Err(self.unsupported(at, "steady-state rewards", tree::Models::Chains));
            }
        };
        Ok((Measure::Reward(self.rewards(selector, span)?, accumulation), atoms))
    }

    fn horizon(&mut self, steps: &'a Expr) -> Result<u64> {
        if self.kind == ModelKind::Ctmc {
            return Err(steps.span.unsupported("time bounds on a CTMC"));
        }
        self.step_count(steps).map(|steps| steps as u64)
    }

    pub(super) fn reward_bound(
        &mut self,
        selector: &'a Selector,
        comparison: Operator,
        expr: &'a Expr,
    ) -> Result<RewardBound> {
        let bound = match selector {
            Selector::Time => Number::from(self.step_count(expr)? as f64),
            _ => self.number(expr, Type::Double, "a reward bound")?,
        };
        match bound {
            Number::Fraction(_) if bound.to_f64() >= 0.0 => {
                let rewards = self.rewards(selector, &expr.span)?;
                if matches!(&rewards, Rewards::Items(structure) if structure.is_mean) {
                    let what =
                        "a bound on a reward that differs between the destinations of an edge";
                    return Err(expr
                        .span
                        .unsupported_but(what, "its expected value can be checked"));
                }
                Ok(RewardBound { rewards, comparison, bound })
            }
            Number::Fraction(_) => Err(expr.span.error("this reward bound is negative")),
            _ => Err(expr.span.error("a reward bound compares exactly, and so must be a fraction")),
        }
    }

    /// The model's own structures, with their names. With `named_only`, the others are left out.
    pub(crate) fn all_rewards(
        &mut self,
        named_only: bool,
    ) -> Result<Vec<(Option<String>, Rewards)>> {
        let span = Span::whole(Source::new("<rewards>", ""));
        let names = self.structures.names().into_iter().enumerate();
        let kept = names.filter(|(_, name)| name.is_some() || !named_only);
        kept.map(|(index, name)| Ok((name.map(str::to_owned), self.structure(index, &span)?)))
            .collect()
    }

    fn rewards(&mut self, selector: &'a Selector, span: &Span) -> Result<Rewards> {
        let count = self.structures.names().len();
        let index = match selector {
            Selector::Time => return self.time(span),
            _ if count == 0 => {
                let hint = self
                    .structures
                    .files
                    .map(|_| "; a .tra file needs a .srew or .trew file beside it");
                let message =
                    format!("the model has no reward structure{}", hint.unwrap_or_default());
                return Err(span.error(message));
            }
            Selector::First => 0,
            Selector::Named(name) => self.structures.named(name)?,
            Selector::Numbered(expr) => {
                let number = self.integer(expr, Type::Int, "the number of a reward structure")?;
                (1..=count).position(|own| own as i64 == i64::from(number)).ok_or_else(|| {
                    expr.span.error(format!(
                        "there is no reward structure {number}: the model has {count}, numbered from 1"
                    ))
                })?
            }
        };
        self.structure(index, span)
    }

    fn structure(&mut self, index: usize, span: &Span) -> Result<Rewards> {
        if let Some(files) = self.structures.files {
            return Ok(Rewards::Files(Arc::clone(&files[index])));
        }
        if let Some(known) = self.structures.resolved.get(&index) {
            return known
                .clone()
                .ok_or_else(|| span.error("this reward is defined in terms of itself"));
        }
        self.structures.resolved.insert(index, None);
        let items = self.structures.blocks[index].items.iter().map(|item| self.item(item));
        let items = items.collect::<Result<_>>();
        self.structures.resolved.remove(&index);
        let mut structure = RewardStructure::new(&mut self.exprs, items?);
        structure.is_mean = self.structures.blocks[index].is_mean;
        let rewards = Rewards::Items(structure.into());
        self.structures.resolved.insert(index, Some(rewards.clone()));
        Ok(rewards)
    }

    /// Only the program of a CTMC knows its rates, so there time is a reward structure like any other.
    fn time(&mut self, span: &Span) -> Result<Rewards> {
        if self.kind != ModelKind::Ctmc || self.structures.files.is_some() {
            return Ok(Rewards::Time);
        }
        let guard = self.exprs.constant(1.0, Type::Bool, span)?;
        let value = self.exprs.constant(1.0, Type::Int, span)?;
        let item = RewardItem { action: None, guard, value, span: span.clone() };
        Ok(Rewards::Items(RewardStructure::new(&mut self.exprs, vec![item]).into()))
    }

    fn item(&mut self, item: &'a tree::RewardItem) -> Result<RewardItem> {
        let action = match &item.action {
            Some(Some(name)) if !self.structures.actions.contains(name.text()) => {
                return Err(name.error(format!("no module has the action `{}`", name.text())));
            }
            action => action.as_ref().map(|name| name.as_ref().map_or("", Span::text).to_owned()),
        };
        Ok(RewardItem {
            action,
            guard: self.in_model(&item.guard, Type::Bool, "the guard of a reward")?,
            value: self.in_model(&item.value, Type::Double, "a reward")?,
            span: item.value.span.clone(),
        })
    }
}
