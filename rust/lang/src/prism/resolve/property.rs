//! Resolves property files, what `P` and `R` share, `A` and `E`, filters, and the atoms of automata.

use std::cmp::Ordering;
use std::sync::Arc;

use dgrw_base::Result;
use dgrw_mdp::Optimum;

use super::path::misplaced_reward_bound;
use super::{Binding, Resolver};
use crate::prism::syntax::tree::{
    self, Definition, Expr, Filter, Property, PropertyFile, Selector,
};
use crate::specification::AnyAutomaton;
use dgrw_arithmetic::{Number, Operator, Precision, Type};
use dgrw_base::internal::Span;
use dgrw_check::internal::{self as query, Measure, Paths, Quantity, Query, Threshold};
use dgrw_model::ModelKind;
use dgrw_program::{Id, Node, undefined};

/// An automaton's atom: its name, and that name read as a state expression.
#[derive(Debug)]
pub(crate) struct AtomName {
    pub(crate) name: Span,
    pub(crate) expression: Result<Expr>,
}

impl<'a> Resolver<'a> {
    /// Brings the definitions and named properties of `file` into scope.
    pub(crate) fn declare_properties(&mut self, file: &'a PropertyFile) -> Result<()> {
        self.declare_all(&file.constants, &file.formulas, &file.labels)?;
        for Property { name, value, .. } in &file.properties {
            if let Some(name) = name {
                self.declare((name.text(), true), name, Binding::Property(value))?;
            }
        }
        Ok(())
    }

    /// Lets other properties name those of a model's own whose names are still free.
    pub(crate) fn offer_properties(&mut self, properties: &'a [Property]) {
        for Property { name, value, .. } in properties {
            if let Some(name) = name.as_ref().filter(|it| !matches!(it.text(), "init" | "deadlock"))
            {
                self.bindings.entry((name.text(), true)).or_insert(Binding::Property(value));
            }
        }
    }

    pub(crate) fn property(&mut self, Property { name, value, .. }: &'a Property) -> Result<Id> {
        let is_bound = |name: &&Span| {
            let binding = self.bindings.get(&(name.text(), true));
            matches!(binding, Some(&Binding::Property(own)) if std::ptr::eq(own, value))
        };
        match name.as_ref().filter(is_bound) {
            Some(name) => self.lookup(name, true),
            None => self.expression(value),
        }
    }

    /// The probability that `automaton` accepts. An atom is a label if there is one of its name.
    pub(crate) fn acceptance(
        &mut self,
        automaton: &AnyAutomaton,
        names: &'a [AtomName],
        optimum: Optimum,
        span: &Span,
    ) -> Result<Id> {
        let mut atoms = Vec::new();
        for AtomName { name, expression } in names {
            let is_label = matches!(name.text(), "init" | "deadlock")
                || matches!(
                    self.bindings.get(&(name.text(), true)),
                    Some(Binding::Label(_) | Binding::ListedLabel(_))
                );
            let atom = match expression {
                _ if is_label => self.lookup(name, true),
                Ok(expression) => self.typed(expression, Type::Bool, "an atom"),
                Err(error) => Err(error.clone()),
            };
            let context = "an atom of the automaton is neither a label nor a state expression";
            atoms.push(atom.map_err(|error| error.context(context))?);
        }
        let measure = Measure::Probability(match automaton {
            AnyAutomaton::Deterministic(automaton) => Paths::Accepted(Arc::clone(automaton)),
            AnyAutomaton::Nondeterministic(automaton) => Paths::Guessed(Arc::clone(automaton)),
        });
        let quantity = Quantity { optimum, threshold: None, atoms, measure };
        self.query(Query::Quantity(quantity), Type::Double, span)
    }

    pub(super) fn query(&mut self, query: Query, of_type: Type, span: &Span) -> Result<Id> {
        let node = Node::Query(self.queries.len(), query.operands());
        self.queries.push(query);
        self.exprs.add(node, of_type, span)
    }

    pub(super) fn quantity(&mut self, written: &'a tree::Quantity, span: &Span) -> Result<Id> {
        let letter = match written.measure {
            tree::Measure::Probability(_) => 'P',
            tree::Measure::Reward(Selector::Time, _) => 'T',
            tree::Measure::Reward(..) => 'R',
        };
        let mut threshold = None;
        if let Some((comparison, bound)) = &written.threshold {
            let (rounded, rounding) = match letter {
                'P' => self.probability_threshold(bound),
                _ => self.reward_threshold(bound),
            }?;
            threshold = Some(Threshold { comparison: *comparison, rounded, rounding });
        }
        // A bound must hold under every strategy.
        let optimum = match (written.optimum, threshold.map(|threshold| threshold.comparison)) {
            (Some(optimum), _) => optimum,
            (None, _) if self.kind != ModelKind::Mdp => Optimum::Max,
            (None, Some(Operator::Less | Operator::AtMost)) => Optimum::Max,
            (None, Some(_)) => Optimum::Min,
            (None, None) => {
                return Err(span.error(format!(
                    "on an MDP, ask for `{letter}min=?` or `{letter}max=?`, not `{letter}=?`"
                )));
            }
        };
        let (measure, atoms) = match &written.measure {
            tree::Measure::Probability(path) => {
                self.paths(path).map(|(paths, atoms)| (Measure::Probability(paths), atoms))
            }
            tree::Measure::Reward(selector, path) => self.reward(selector, path, span),
        }?;
        let of_type = if threshold.is_some() { Type::Bool } else { Type::Double };
        self.query(Query::Quantity(Quantity { optimum, threshold, atoms, measure }), of_type, span)
    }

    /// `E` for a maximum, and `A` for a minimum.
    pub(super) fn path_quantifier(
        &mut self,
        optimum: Optimum,
        formula: &'a Expr,
        span: &Span,
    ) -> Result<Id> {
        let (paths, atoms) = self.paths(formula)?;
        if matches!(paths, Paths::RewardBounded { .. }) {
            return Err(misplaced_reward_bound(&formula.span));
        }
        let threshold =
            Threshold { comparison: Operator::AtLeast, rounded: 1.0, rounding: Ordering::Equal };
        let (threshold, measure) = (Some(threshold), Measure::Membership(paths));
        self.query(
            Query::Quantity(Quantity { optimum, threshold, atoms, measure }),
            Type::Bool,
            span,
        )
    }

    /// The labels that `definitions` define.
    pub(crate) fn labels(&mut self, definitions: &'a [Definition]) -> Result<Vec<(String, Id)>> {
        let label =
            |it: &'a Definition| Ok((it.name.text().to_owned(), self.lookup(&it.name, true)?));
        definitions.iter().map(label).collect()
    }

    /// A double next to the bound, which is 0 or 1 only if the bound is.
    /// Bounds on a probability that are clear of it are then clear of the bound too.
    pub(super) fn probability_threshold(&mut self, bound: &'a Expr) -> Result<(f64, Ordering)> {
        let exact = self.number(bound, Type::Double, "the bound of `P`")?;
        let threshold = match (exact.to_f64(), exact.compare(&1.0.into(), Precision::Fine)) {
            (1.0, Ok(Some(Ordering::Less))) => 1f64.next_down(),
            (1.0, Ok(Some(Ordering::Greater))) => 1f64.next_up(),
            (nearest, _) => nearest,
        };
        if !(0.0..=1.0).contains(&threshold) {
            return Err(bound.span.error(format!("the bound {threshold} is not between 0 and 1")));
        }
        // Only 0 and 1 are ever known exactly.
        Ok((threshold, Ordering::Equal))
    }

    /// A double next to the bound, and how it compares with that.
    fn reward_threshold(&mut self, bound: &'a Expr) -> Result<(f64, Ordering)> {
        let exact = self.number(bound, Type::Double, "the bound of an expected reward")?;
        match Number::from(exact.to_f64()).compare(&exact, Precision::Assuming) {
            Ok(Some(rounding)) => Ok((exact.to_f64(), rounding)),
            Ok(None) => Err(bound.span.error("this bound is not a number (NaN)")),
            Err(cause) => Err(undefined(&bound.span, cause, "")),
        }
    }

    pub(super) fn filter(&mut self, filter: &'a Filter, span: &Span) -> Result<Id> {
        let (reduction, what) = (filter.reduction, "the operand of this filter");
        let operand = match reduction.operand_type() {
            Some(wanted) => self.typed(&filter.operand, wanted, what),
            None => self.expression(&filter.operand),
        }?;
        let states = match &filter.states {
            Some(states) => self.typed(states, Type::Bool, "the states of a filter")?,
            None => self.exprs.constant(1.0, Type::Bool, span)?,
        };
        let text = filter.text.clone();
        let query =
            Query::Filter(query::Filter { reduction, operand, states, span: span.clone(), text });
        self.query(query, reduction.result_type(self.exprs.type_of(operand)), span)
    }
}
