//! Evaluates a property from the inside out, each part only in the states where it is needed.

use std::rc::Rc;

use dgrw_base::Result;
use dgrw_mdp::{Options, StateId, StateSet};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Answer, Checker, Condition, Value};
use crate::expr::{Fault, Id, Interval, Node, Type};
use crate::query::Query;
use crate::syntax::Span;
use crate::syntax::tree::Reduction;

const WHAT: &str = "the values of a property";
/// The words of a set of states that one thread fills at a time.
const WORDS_PER_TASK: usize = 1024;

/// A value in one state: the best estimate, and proven bounds.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bounded {
    pub(super) value: f64,
    pub(super) bounds: Interval,
}

impl Bounded {
    fn exactly(value: f64) -> Self {
        Self { value, bounds: Interval::point(value) }
    }

    /// The least or greatest of two values, as `pick` says.
    fn extreme(self, other: Self, pick: fn(f64, f64) -> f64) -> Self {
        let (a, b) = (self.bounds, other.bounds);
        let bounds = Interval { low: pick(a.low, b.low), high: pick(a.high, b.high) };
        Self { value: pick(self.value, other.value), bounds }
    }
}

/// The least and the greatest of `values`, which are not empty.
fn extremes(values: &[Bounded]) -> [Bounded; 2] {
    [f64::min, f64::max].map(|pick| values.iter().fold(values[0], |a, &b| a.extreme(b, pick)))
}

/// The states where a condition is taken to hold, and those in which that is not proven.
pub(super) struct Satisfying {
    pub(super) states: StateSet,
    pub(super) doubtful: Vec<usize>,
}

pub(super) struct Evaluation<'a> {
    pub(super) checker: &'a Checker,
    pub(super) condition: Condition,
    pub(super) options: &'a Options<'a>,
    root: Id,
    /// Collects sizes, times and the strategy.
    pub(super) answer: Answer,
    /// The bounds of the probability that was computed last, over all its states.
    pub(super) latest_probability: Interval,
    /// The queries that have been computed for every state.
    everywhere: FxHashMap<usize, Rc<Vec<Bounded>>>,
}

impl<'a> Evaluation<'a> {
    pub(super) fn new(
        checker: &'a Checker,
        root: Id,
        condition: Condition,
        options: &'a Options<'a>,
    ) -> Self {
        let answer = Answer {
            value: Value::Truth(false),
            lower: 0.0,
            upper: 1.0,
            is_decided: true,
            automaton_states: 0,
            product_states: 0,
            translation: Default::default(),
            times: Default::default(),
            strategy: None,
        };
        let (latest_probability, everywhere) = (Interval::EITHER, FxHashMap::default());
        Self { checker, condition, options, root, answer, latest_probability, everywhere }
    }

    fn root_query(&self) -> Option<&'a Query> {
        match self.checker.exprs.node(self.root) {
            Node::Query(query, _) => Some(&self.checker.queries[*query]),
            _ => None,
        }
    }

    /// As in PRISM, a truth value must hold in all initial states, and numbers give a range.
    pub(super) fn answer(mut self) -> Result<Answer> {
        let values = match self.root_query() {
            Some(Query::Filter { reduction: Reduction::Range, operand, states, span }) => {
                self.filtered(*operand, *states, span)?
            }
            _ => self.values(self.root, &self.checker.space.initial)?,
        };
        let [least, greatest] = extremes(&values);
        let mut bounds = least.bounds.hull(greatest.bounds);
        let value = if self.checker.exprs.type_of(self.root) == Type::Bool {
            self.answer.is_decided = least.bounds.is_point();
            let is_probability = matches!(self.root_query(), Some(Query::Probability(_)));
            bounds = if is_probability { self.latest_probability } else { least.bounds };
            Value::Truth(least.value != 0.0)
        } else if least.value < greatest.value {
            Value::Range(least.value, greatest.value)
        } else {
            Value::Number(least.value)
        };
        Ok(Answer { value, lower: bounds.low, upper: bounds.high, ..self.answer })
    }

    /// The values of `id` in `states`, which are in ascending order.
    fn values(&mut self, id: Id, states: &[StateId]) -> Result<Vec<Bounded>> {
        let Checker { exprs, .. } = self.checker;
        let mut columns = FxHashMap::default();
        for query in exprs.queries(id) {
            columns.insert(query, self.column(query, states)?);
        }
        let mut values = Vec::new();
        self.options.limits.reserve(&mut values, states.len(), WHAT)?;
        for (index, &state) in states.iter().enumerate() {
            let words = self.checker.words(state);
            let within = |part: fn(Bounded) -> Interval| {
                exprs.bounds(id, &|id| match exprs.node(id) {
                    Node::Query(query, _) => Some(Ok(part(columns[query][index]))),
                    _ if exprs.has_query(id) => None,
                    _ => Some(exprs.evaluate(id, words).map(Interval::point)),
                })
            };
            let value = within(|known| Interval::point(known.value));
            let value = value.map_err(|fault| exprs.error(fault, Some(words)))?.low;
            let unknown =
                if exprs.type_of(id) == Type::Bool { Interval::EITHER } else { Interval::ANY };
            values.push(Bounded { value, bounds: within(|known| known.bounds).unwrap_or(unknown) });
        }
        Ok(values)
    }

    fn column(&mut self, query: usize, states: &[StateId]) -> Result<Rc<Vec<Bounded>>> {
        if states.len() < self.checker.state_count() {
            return self.compute(query, states).map(Rc::new);
        }
        if !self.everywhere.contains_key(&query) {
            let values = self.compute(query, states)?;
            self.everywhere.insert(query, Rc::new(values));
        }
        Ok(Rc::clone(&self.everywhere[&query]))
    }

    fn compute(&mut self, query: usize, states: &[StateId]) -> Result<Vec<Bounded>> {
        let Checker { queries, space, .. } = self.checker;
        let query = &queries[query];
        let members = match query {
            Query::Initial => &space.initial,
            Query::Deadlock => &space.deadlocks,
            Query::Probability(probability) => {
                let is_root = self.root_query().is_some_and(|root| std::ptr::eq(root, query));
                return self.probabilities(probability, states, is_root);
            }
            Query::Filter { reduction, operand, states: filter, span } => {
                let value = self.filter(*reduction, *operand, *filter, span)?;
                return self.options.limits.filled(value, states.len(), WHAT);
            }
        };
        let mut values = self.options.limits.filled(Bounded::exactly(0.0), states.len(), WHAT)?;
        for index in members.iter().filter_map(|member| states.binary_search(member).ok()) {
            values[index] = Bounded::exactly(1.0);
        }
        Ok(values)
    }

    fn filter(&mut self, how: Reduction, operand: Id, states: Id, span: &Span) -> Result<Bounded> {
        let values = self.filtered(operand, states, span)?;
        let count = values.len();
        let [least, greatest] = extremes(&values);
        match how {
            Reduction::State if count > 1 => {
                Err(span.error(format!("this filter needs a single state, but {count} satisfy it")))
            }
            Reduction::Min | Reduction::ForAll | Reduction::State => Ok(least),
            Reduction::Max | Reduction::Exists => Ok(greatest),
            Reduction::Range => Err(span.error("a range cannot be part of another property")),
        }
    }

    /// The values of `operand` in the states that satisfy `filter`; there is at least one.
    fn filtered(&mut self, operand: Id, filter: Id, span: &Span) -> Result<Vec<Bounded>> {
        let Satisfying { states, doubtful } = self.satisfying(filter)?;
        if let Some(&state) = doubtful.first() {
            return Err(span.limit_error(format!(
                "the bounds leave open whether state {} satisfies this filter",
                self.checker.describe_state(state as StateId)
            )));
        }
        let states = self.listed(states.ones(), states.count_ones(..))?;
        if states.is_empty() {
            return Err(span.error("no state satisfies this filter"));
        }
        self.values(operand, &states)
    }

    fn listed(&self, states: impl Iterator<Item = usize>, count: usize) -> Result<Vec<StateId>> {
        let mut list = Vec::new();
        self.options.limits.reserve(&mut list, count, WHAT)?;
        list.extend(states.map(|state| state as StateId));
        Ok(list)
    }

    pub(super) fn satisfying(&mut self, id: Id) -> Result<Satisfying> {
        let count = self.checker.state_count();
        let mut states = StateSet::with_capacity(count);
        let mut doubtful = Vec::new();
        if !self.checker.exprs.has_query(id) {
            let start = std::time::Instant::now();
            self.checker.select(id, &mut states)?;
            self.answer.times.product += start.elapsed();
            return Ok(Satisfying { states, doubtful });
        }
        let all = self.listed(0..count, count)?;
        for (state, truth) in self.values(id, &all)?.iter().enumerate() {
            states.set(state, truth.value != 0.0);
            if !truth.bounds.is_point() {
                doubtful.push(state);
            }
        }
        Ok(Satisfying { states, doubtful })
    }
}

impl Checker {
    /// Fills `set` with the states in which `id`, which holds no query, is true.
    fn select(&self, id: Id, set: &mut StateSet) -> Result<()> {
        let width = self.exprs.layout.width();
        let per_word = usize::BITS as usize * width;
        let fill = |(words, states): (&mut [usize], &[u64])| -> Option<(Fault, Vec<u64>)> {
            for (word, states) in words.iter_mut().zip(states.chunks(per_word)) {
                for (bit, state) in states.chunks_exact(width).enumerate() {
                    match self.exprs.holds(id, state) {
                        Ok(truth) => *word |= usize::from(truth) << bit,
                        Err(fault) => return Some((fault, state.to_vec())),
                    }
                }
            }
            None
        };
        let states = self.space.states.par_chunks(WORDS_PER_TASK * per_word);
        match set.as_mut_slice().par_chunks_mut(WORDS_PER_TASK).zip(states).find_map_first(fill) {
            Some((fault, state)) => Err(self.exprs.error(fault, Some(&state))),
            None => Ok(()),
        }
    }
}
