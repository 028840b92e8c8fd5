//! Evaluates a property from the inside out, each part only in the states where it is needed.

mod filter;
mod known;
mod multi;
mod paths;
mod probability;
mod quantity;
mod reward;
mod satisfying;

use std::rc::Rc;
use std::time::Duration;

use dgrw_arithmetic::{Interval, Operator, Ties, Type};
use dgrw_base::Result;
use dgrw_mdp::{Demand, Estimate, Options, Times};
use dgrw_model::{ExplicitModel, StateId, StateSet};
use dgrw_program::{Id, Node};
use rustc_hash::FxHashMap;

use self::known::Known;
pub use self::reward::good_prefixes;
use crate::property::Properties;
use crate::query::{Measure, Query, Reduction};
use crate::{Answer, Condition, StateValue, Value};

const WHAT: &str = "the values of a property";

/// The evaluation of one property.
pub(super) struct Evaluation<'a> {
    model: &'a ExplicitModel,
    properties: &'a Properties,
    condition: Condition,
    options: &'a Options<'a>,
    root: Id,
    /// Collects sizes, times, listings and the strategy.
    answer: Answer,
    /// What is asked of a probability or a reward that has no threshold.
    demand: Demand,
    /// Whether one of those was computed and is not exact.
    is_inexact: bool,
    /// The first of those that is not as precise as was asked.
    imprecise: Option<Estimate>,
    /// Whether the thresholds of a `multi` were taken to be met.
    has_assumed: bool,
    /// The bounds of the probability or reward that was computed last, over all its states.
    latest_quantity: Interval,
    /// The queries that have been computed for every state.
    everywhere: FxHashMap<usize, Rc<Vec<Known>>>,
    /// The filters that have been computed, and have one value for all states.
    reduced: FxHashMap<usize, Known>,
}

impl<'a> Evaluation<'a> {
    pub(super) fn new(
        model: &'a ExplicitModel,
        properties: &'a Properties,
        root: Id,
        condition: Condition,
        options: &'a Options<'a>,
    ) -> Self {
        let answer = Answer {
            value: Value::Truth(false),
            lower: 0.0,
            upper: 1.0,
            is_decided: true,
            listings: Vec::new(),
            automaton_states: 0,
            product_states: 0,
            translation: Duration::ZERO,
            times: Times::default(),
            strategy: None,
            lasso: None,
            pareto: None,
        };
        Self {
            model,
            properties,
            condition,
            options,
            root,
            answer,
            // Whether a missed precision matters shows only in the value of the whole property.
            demand: if options.demand == Demand::Tightest {
                Demand::Tightest
            } else {
                Demand::Attempt
            },
            is_inexact: false,
            imprecise: None,
            has_assumed: false,
            latest_quantity: Interval::EITHER,
            everywhere: FxHashMap::default(),
            reduced: FxHashMap::default(),
        }
    }

    pub(super) fn count_towards_product(&mut self, time: Duration) {
        self.answer.times.product += time;
    }

    fn root_query(&self) -> Option<&'a Query> {
        self.properties.query(self.root)
    }

    /// Whether `query` is the whole property, or that in one state.
    fn is_whole(&self, query: &Query) -> bool {
        self.properties.whole(self.root).is_some_and(|whole| std::ptr::eq(whole, query))
    }

    pub(super) fn answer(mut self) -> Result<Answer> {
        self.evaluate_root()?;
        if !self.answer.is_decided && self.tighten() {
            self.evaluate_root()?;
        }
        self.answer.is_decided &= !self.rests_on_assumption();
        Ok(self.answer)
    }

    /// The value of the property in each state.
    pub(super) fn vector(mut self) -> Result<Vec<StateValue>> {
        let all = self.listed(&self.all_states()?)?;
        let mut values = self.values(self.root, &all)?;
        if !values.iter().all(|value| value.is_decided()) && self.tighten() {
            values = self.values(self.root, &all)?;
        }
        self.require_precision(&values)?;
        let (of_type, mut vector) = (self.properties.exprs.type_of(self.root), Vec::new());
        self.options.limits.reserve(&mut vector, all.len(), WHAT)?;
        vector.extend(all.iter().zip(values).map(|(&state, value)| value.in_state(state, of_type)));
        if self.rests_on_assumption() {
            vector.iter_mut().for_each(|entry| entry.is_decided = false);
        }
        Ok(vector)
    }

    /// A threshold tightens its own probability. Any other open comparison needs all of them: this
    /// prepares for that, and tells whether it can help.
    fn tighten(&mut self) -> bool {
        let can_help = self.is_inexact && self.demand != Demand::Tightest;
        if can_help {
            (self.demand, self.imprecise) = (Demand::Tightest, None);
            self.everywhere.clear();
            self.reduced.clear();
            self.answer.listings.clear();
        }
        can_help
    }

    fn rests_on_assumption(&self) -> bool {
        self.has_assumed || self.model.rests_on_assumption || self.properties.exprs.has_assumed()
    }

    /// As in PRISM, a truth value must hold in all initial states, and numbers give a range.
    fn evaluate_root(&mut self) -> Result<()> {
        let of_type = self.properties.exprs.type_of(self.root);
        let [least, greatest] = match self.root_query() {
            Some(Query::Filter(filter))
                if matches!(filter.reduction, Reduction::Range | Reduction::Values) =>
            {
                self.range(filter)?
            }
            _ => {
                let values = self.values(self.root, self.model.initial_states())?;
                [Operator::Min, Operator::Max].map(|operator| Known::extreme(&values, operator))
            }
        };
        // The least truth value is the one that holds in all states.
        let ends = if of_type == Type::Bool { [least; 2] } else { [least, greatest] };
        let [low, high] = ends.map(|end| end.assumed.middle());
        let bounds = match self.root_query() {
            Some(Query::Quantity(quantity))
                if of_type == Type::Bool && !matches!(quantity.measure, Measure::Membership(_)) =>
            {
                self.latest_quantity
            }
            _ => ends[0].proven.hull(ends[1].proven),
        };
        let answer = &mut self.answer;
        answer.value = if low < high { Value::Range(low, high) } else { least.value(of_type) };
        (answer.lower, answer.upper) = (bounds.low, bounds.high);
        let mut listed = answer.listings.iter().flat_map(|listing| &listing.values);
        answer.is_decided =
            ends.iter().all(|end| end.is_decided()) && listed.all(|it| it.is_decided);
        self.require_precision(&ends)
    }

    /// A probability that missed its precision is no failure if it hardly counts in the `results`.
    fn require_precision(&self, results: &[Known]) -> Result<()> {
        let is_precise = |end: &Known| {
            let Interval { low, high, .. } = end.assumed;
            low == high || high - low <= self.options.precision * low.abs()
        };
        match self.imprecise {
            Some(estimate) if !results.iter().all(is_precise) => {
                self.options.require_precision(&[estimate])
            }
            _ => Ok(()),
        }
    }

    /// The values of `id` in `states`, which are in ascending order.
    fn values(&mut self, id: Id, states: &[StateId]) -> Result<Vec<Known>> {
        let exprs = &self.properties.exprs;
        let mut columns = FxHashMap::default();
        for query in exprs.queries(id) {
            columns.insert(query, self.column(query, states)?);
        }
        let unknown =
            if exprs.type_of(id) == Type::Bool { Interval::EITHER } else { Interval::ANY };
        let mut values = Vec::new();
        self.options.limits.reserve(&mut values, states.len(), WHAT)?;
        let mut extended =
            vec![0; exprs.layout.width() + columns.keys().max().map_or(0, |last| last + 1)];
        for (index, &state) in states.iter().enumerate() {
            self.options.limits.check_cancelled()?;
            let words = self.model.valuation(state);
            // With exact operands, such as probabilities of 0 and 1, no comparison is left open.
            if columns.values().all(|column| column[index].proven.is_point()) {
                extended[..words.len()].copy_from_slice(words);
                for (query, column) in &columns {
                    extended[words.len() + query] = column[index].proven.low.to_bits();
                }
                let exact = exprs
                    .interval(id, &extended)
                    .map_err(|fault| exprs.error(fault, Some(words)))?;
                values.push(Known { assumed: exact, proven: exact });
                continue;
            }
            let within = |part: fn(Known) -> Interval, ties| {
                let known = |id| match exprs.node(id) {
                    Node::Query(query, _) => Some(Ok(part(columns[query][index]))),
                    _ if exprs.has_query(id) => None,
                    _ => Some(exprs.interval(id, words)),
                };
                exprs.bounds(id, &known, ties)
            };
            let assumed = within(|known| known.assumed, Ties::Assume);
            let assumed = assumed.map_err(|fault| exprs.error(fault, Some(words)))?;
            // A fault here lies in a branch that is only taken if a tie is none after all.
            let proven = within(|known| known.proven, Ties::Cover).unwrap_or(unknown);
            values.push(Known { assumed, proven });
        }
        Ok(values)
    }

    fn column(&mut self, query: usize, states: &[StateId]) -> Result<Rc<Vec<Known>>> {
        // Only a whole column is sure to serve the next part of the property that needs the query.
        if states.len() < self.model.state_count() {
            return self.compute(query, states).map(Rc::new);
        }
        if !self.everywhere.contains_key(&query) {
            let values = self.compute(query, states)?;
            self.everywhere.insert(query, Rc::new(values));
        }
        Ok(Rc::clone(&self.everywhere[&query]))
    }

    fn compute(&mut self, number: usize, states: &[StateId]) -> Result<Vec<Known>> {
        let query = &self.properties.queries[number];
        let members = match query {
            Query::Initial | Query::Deadlock | Query::Label(_) => self.labelled(query)?,
            Query::Quantity(quantity) => {
                return self.quantities(quantity, states, self.is_whole(query));
            }
            Query::Multi(multi) => return self.multi(multi, states, self.is_whole(query)),
            Query::Filter(filter) => return self.filter(number, filter, states),
        };
        let mut values = self.options.limits.filled(Known::exactly(0.0), states.len(), WHAT)?;
        for (value, &state) in values.iter_mut().zip(states) {
            *value = Known::exactly(members.contains(state as usize).into());
        }
        Ok(values)
    }

    fn note(&mut self, product_states: usize, times: Times) {
        let answer = &mut self.answer;
        answer.product_states = answer.product_states.max(product_states);
        answer.times.product += times.product;
        answer.times.mec += times.mec;
        answer.times.solve += times.solve;
    }

    fn listed(&self, states: &StateSet) -> Result<Vec<StateId>> {
        let mut list = Vec::new();
        self.options.limits.reserve(&mut list, states.count_ones(..), WHAT)?;
        list.extend(states.ones().map(|state| state as StateId));
        Ok(list)
    }
}
