//! The updates of a command, compiled to masks on the words of a state.

use dgrw_base::{Error, Result};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ModelKind;
use crate::expr::{Exprs, Id, Node};
use crate::program::{Assignment, Command, SUM_TOLERANCE, Update};
use crate::syntax::Span;

/// Clears the changed variables of one word, and sets those whose new value is constant.
#[derive(Debug)]
struct Patch {
    word: usize,
    keep: u64,
    set: u64,
}

#[derive(Debug)]
pub(super) struct Effect {
    weight: Id,
    patches: Vec<Patch>,
    /// The assignments whose value depends on the state, or is out of range.
    computed: Vec<Assignment>,
}

impl Effect {
    fn new(exprs: &mut Exprs, update: Update) -> Self {
        let mut effect = Self { weight: update.weight, patches: Vec::new(), computed: Vec::new() };
        exprs.tabulate(update.weight);
        for assignment in update.assignments {
            let new_value = exprs.node(assignment.value);
            if matches!(new_value, Node::Variable { index, .. } if *index as usize == assignment.variable)
            {
                continue;
            }
            let variable = &exprs.layout.variables[assignment.variable];
            let set = exprs.as_constant(assignment.value).and_then(|v| variable.encode(v as i32));
            effect.patch(variable.field.word as usize, variable.field.mask(), set.unwrap_or(0));
            if set.is_none() {
                exprs.tabulate(assignment.value);
                effect.computed.push(assignment);
            }
        }
        effect
    }

    fn patch(&mut self, word: usize, clear: u64, set: u64) {
        match self.patches.last_mut() {
            Some(last) if last.word == word => {
                last.keep &= !clear;
                last.set |= set;
            }
            _ => self.patches.push(Patch { word, keep: !clear, set }),
        }
    }

    /// Changes `target` as the update changes `state`.
    #[inline(always)]
    pub(super) fn apply(&self, exprs: &Exprs, state: &[u64], target: &mut [u64]) -> Result<()> {
        for patch in &self.patches {
            target[patch.word] = (target[patch.word] & patch.keep) | patch.set;
        }
        for assignment in &self.computed {
            let value = exprs.evaluate(assignment.value, state);
            let value = value.map_err(|fault| exprs.error(fault, Some(state)))? as i32;
            let variable = &exprs.layout.variables[assignment.variable];
            let bits = variable.encode(value);
            target[variable.field.word as usize] |=
                bits.ok_or_else(|| out_of_range(exprs, assignment, value, state))?;
        }
        Ok(())
    }
}

#[cold]
fn out_of_range(exprs: &Exprs, assignment: &Assignment, value: i32, state: &[u64]) -> Error {
    let variable = &exprs.layout.variables[assignment.variable];
    assignment.span.error(format!(
        "this update sets `{}` to {value}, out of its range [{}..{}], in state {}",
        variable.name,
        variable.low,
        variable.high,
        exprs.layout.describe(state)
    ))
}

/// Whether the variables that all the updates set to constants tell the updates apart.
fn are_distinct(exprs: &Exprs, updates: &[Update]) -> bool {
    let constants = |update: &Update| -> Vec<_> {
        let constant = |a: &Assignment| Some((a.variable, exprs.as_constant(a.value)? as i32));
        update.assignments.iter().filter_map(constant).collect()
    };
    let mut setters = FxHashMap::<_, usize>::default();
    for (variable, _) in updates.iter().flat_map(constants) {
        *setters.entry(variable).or_default() += 1;
    }
    let mut seen = FxHashSet::default();
    updates.iter().map(constants).all(|mut key| {
        key.retain(|(variable, _)| setters[variable] == updates.len());
        seen.insert(key)
    })
}

/// The index of an effect and its weight, which is positive.
pub(super) type Branch = (usize, f64);

#[derive(Debug)]
pub(super) struct Compiled {
    pub(super) effects: Vec<Effect>,
    /// The branches, if they are valid and the same in every state.
    fixed: Option<Vec<Branch>>,
    /// Whether two branches may lead to the same state.
    pub(super) may_repeat: bool,
    kind: ModelKind,
    span: Span,
}

impl Compiled {
    /// Takes the updates out of `command`.
    pub(super) fn new(exprs: &mut Exprs, command: &mut Command, kind: ModelKind) -> Self {
        let may_repeat = !are_distinct(exprs, &command.updates);
        let effects = command.updates.drain(..).map(|update| Effect::new(exprs, update)).collect();
        let mut compiled =
            Self { effects, fixed: None, may_repeat, kind, span: command.span.clone() };
        let weights: Option<Vec<_>> =
            compiled.effects.iter().map(|effect| exprs.as_constant(effect.weight)).collect();
        if let Some(weights) = weights {
            let mut branches: Vec<_> = weights.into_iter().enumerate().collect();
            compiled.fixed = compiled.check(&mut branches).is_ok().then_some(branches);
        }
        compiled
    }

    /// The branches in `state`; `buffer` may be used to hold them.
    #[inline(always)]
    pub(super) fn branches<'s>(
        &'s self,
        exprs: &Exprs,
        state: &[u64],
        buffer: &'s mut Vec<Branch>,
    ) -> Result<&'s [Branch]> {
        match &self.fixed {
            Some(branches) => Ok(branches),
            None => self.weigh(exprs, state, buffer).map(|()| &buffer[..]),
        }
    }

    fn weigh(&self, exprs: &Exprs, state: &[u64], branches: &mut Vec<Branch>) -> Result<()> {
        branches.clear();
        for (index, effect) in self.effects.iter().enumerate() {
            let weight = exprs.evaluate(effect.weight, state);
            branches.push((index, weight.map_err(|fault| exprs.error(fault, Some(state)))?));
        }
        self.check(branches).map_err(|problem| {
            self.span.error(format!("{problem} in state {}", exprs.layout.describe(state)))
        })
    }

    /// Drops the branches of weight 0, or says what is wrong with the weights.
    fn check(&self, branches: &mut Vec<Branch>) -> std::result::Result<(), String> {
        let is_rate = self.kind == ModelKind::Ctmc;
        if let Some((_, bad)) = branches.iter().find(|(_, w)| !(0.0..f64::INFINITY).contains(w)) {
            let noun = if is_rate { "rate" } else { "probability" };
            let fault = if *bad < 0.0 { "negative" } else { "not finite" };
            return Err(format!("a {noun} of this command is {fault} ({bad})"));
        }
        let sum: f64 = branches.iter().map(|branch| branch.1).sum();
        if !is_rate && (sum - 1.0).abs() > SUM_TOLERANCE {
            let sum = sum as f32;
            return Err(format!("the probabilities of this command sum to {sum}, not 1,"));
        }
        branches.retain(|branch| branch.1 > 0.0);
        Ok(())
    }
}
