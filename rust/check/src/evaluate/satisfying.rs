//! The set of states in which a condition holds.

use std::time::Instant;

use dgrw_base::Result;
use dgrw_model::{StateId, StateSet};
use dgrw_program::{Fault, Id, Node};
use rayon::prelude::*;

use super::{Evaluation, WHAT};
use crate::query::Query;

/// The words of a set of states that one thread fills at a time.
const WORDS_PER_TASK: usize = 1024;
const WORD_BITS: usize = usize::BITS as usize;

/// The states where a condition is taken to hold, and those in which that is not proven.
pub(super) struct Satisfying {
    pub(super) states: StateSet,
    /// In ascending order.
    pub(super) doubtful: Vec<usize>,
}

fn is_label(query: &Query) -> bool {
    matches!(query, Query::Initial | Query::Deadlock | Query::Label(_))
}

impl Evaluation<'_> {
    pub(super) fn satisfying(&mut self, id: Id) -> Result<Satisfying> {
        let (exprs, mut states) = (&self.properties.exprs, self.all_states()?);
        if exprs.queries(id).into_iter().all(|query| is_label(&self.properties.queries[query])) {
            let start = Instant::now();
            let states = self.select(id, states)?;
            self.answer.times.product += start.elapsed();
            return Ok(Satisfying { states, doubtful: Vec::new() });
        }
        let (all, mut doubtful) = (self.listed(&states)?, Vec::new());
        for (state, truth) in self.values(id, &all)?.iter().enumerate() {
            states.set(state, truth.is_true());
            if !truth.is_decided() {
                doubtful.push(state);
            }
        }
        Ok(Satisfying { states, doubtful })
    }

    /// The states of `query`, which is a label.
    pub(super) fn labelled(&self, query: &Query) -> Result<StateSet> {
        let mut set = self.no_states()?;
        let index = |&state: &StateId| state as usize;
        match query {
            Query::Label(number) => set.union_with(&self.model.labels()[*number].1),
            Query::Initial => set.extend(self.model.initial_states().iter().map(index)),
            _ => set.extend(self.model.deadlocks().iter().map(index)),
        }
        Ok(set)
    }

    /// The states in which the property, a label of the model, holds.
    pub(crate) fn label(mut self) -> Result<StateSet> {
        self.satisfying(self.root).map(|satisfying| satisfying.states)
    }

    pub(super) fn all_states(&self) -> Result<StateSet> {
        let mut states = self.no_states()?;
        states.insert_range(..);
        Ok(states)
    }

    fn no_states(&self) -> Result<StateSet> {
        self.options.limits.check_memory(self.model.state_count() / 8, WHAT)?;
        Ok(StateSet::with_capacity(self.model.state_count()))
    }

    /// Those of the states `among` in which `id` holds. Its only queries are labels, so nothing is
    /// in doubt and whole sets can be combined.
    ///
    /// An operand is evaluated only where those before it leave the result open, since it may have
    /// no value elsewhere.
    fn select(&mut self, id: Id, mut among: StateSet) -> Result<StateSet> {
        let properties = self.properties;
        match properties.exprs.node(id) {
            _ if !properties.exprs.has_query(id) => self.retain(id, &mut among)?,
            Node::Query(query, _) => {
                among.intersect_with(&self.labelled(&properties.queries[*query])?)
            }
            Node::Not(operand) => {
                let holds = self.select(*operand, among.clone())?;
                among.difference_with(&holds);
            }
            Node::All(operands) => {
                return operands
                    .iter()
                    .try_fold(among, |open, &operand| self.select(operand, open));
            }
            Node::Any(operands) => {
                let mut open = among.clone();
                for &operand in operands {
                    let holds = self.select(operand, open.clone())?;
                    open.difference_with(&holds);
                }
                among.difference_with(&open);
            }
            _ => {
                let states = self.listed(&among)?;
                for (&state, truth) in states.iter().zip(self.values(id, &states)?) {
                    among.set(state as usize, truth.is_true());
                }
            }
        }
        Ok(among)
    }

    /// Keeps in `set` the states in which `id`, which holds no query, is true.
    fn retain(&self, id: Id, set: &mut StateSet) -> Result<()> {
        let (exprs, width) = (&self.properties.exprs, self.model.layout().width());
        let per_word = WORD_BITS * width;
        let fill = |(words, states): (&mut [usize], &[u64])| -> Option<(Fault, Vec<u64>)> {
            for (word, states) in words.iter_mut().zip(states.chunks(per_word)) {
                let among = std::mem::take(word);
                let members =
                    states.chunks_exact(width).enumerate().filter(|(bit, _)| among >> bit & 1 == 1);
                for (bit, state) in members {
                    match exprs.holds(id, state) {
                        Ok(truth) => *word |= usize::from(truth) << bit,
                        Err(fault) => return Some((fault, state.to_vec())),
                    }
                }
            }
            None
        };
        let states = self.model.valuations().par_chunks(WORDS_PER_TASK * per_word);
        // The first fault in the order of the states is reported, whichever thread is first.
        match set.as_mut_slice().par_chunks_mut(WORDS_PER_TASK).zip(states).find_map_first(fill) {
            Some((fault, state)) => Err(exprs.error(fault, Some(&state))),
            None => Ok(()),
        }
    }
}
