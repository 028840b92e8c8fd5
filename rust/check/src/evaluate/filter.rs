//! Filters: from the values in a set of states to one value, a set, or a listing.
//!
//! A state may be in the set only doubtfully, if that rests on an open comparison. The assumed
//! result then leaves it in or out as the tie says, and the proven one covers both.

use dgrw_base::Result;
use dgrw_mdp::StateId;

use super::known::Known;
use super::satisfying::Satisfying;
use super::{Evaluation, WHAT};
use crate::query::Filter;
use crate::query::Reduction;
use crate::{Listing, StateValue};
use dgrw_arithmetic::{Interval, Operator, Ties, Type, Undefined};
use dgrw_program::undefined;

/// A state that may be in the set of a filter.
#[derive(Clone, Copy)]
struct Member {
    state: StateId,
    is_assumed: bool,
    is_certain: bool,
    value: Known,
}

/// A member as either result sees it.
#[derive(Clone, Copy)]
struct Term {
    is_certain: bool,
    value: Interval,
}

fn assumed_terms(members: &[Member]) -> impl Iterator<Item = Term> + Clone {
    let assumed = members.iter().filter(|member| member.is_assumed);
    assumed.map(|member| Term { is_certain: true, value: member.value.assumed })
}

fn proven_terms(members: &[Member]) -> impl Iterator<Item = Term> + Clone {
    members.iter().map(|member| Term { is_certain: member.is_certain, value: member.value.proven })
}

impl Evaluation<'_> {
    /// The values in `states` of `filter`, which is the query of this `number`.
    pub(super) fn filter(
        &mut self,
        number: usize,
        filter: &Filter,
        states: &[StateId],
    ) -> Result<Vec<Known>> {
        let value = match filter.reduction {
            Reduction::Range => {
                return Err(filter.span.error("a range cannot be part of another property"));
            }
            Reduction::ArgMin => return self.attaining(filter, Operator::Min, states),
            Reduction::ArgMax => return self.attaining(filter, Operator::Max, states),
            Reduction::Print | Reduction::PrintAll | Reduction::Store | Reduction::Values => {
                let (members, values) = self.members(filter, states)?;
                self.list(filter, members, false)?;
                return Ok(values);
            }
            _ if self.reduced.contains_key(&number) => self.reduced[&number],
            how => {
                let (members, _) = self.members(filter, &[])?;
                let value = self.reduce(filter, how, &members)?;
                self.reduced.insert(number, value);
                value
            }
        };
        self.options.limits.filled(value, states.len(), WHAT)
    }

    /// The least and the greatest value of `filter`, which is the whole property.
    pub(super) fn range(&mut self, filter: &Filter) -> Result<[Known; 2]> {
        let (members, _) = self.members(filter, &[])?;
        let ends = [Reduction::Min, Reduction::Max].map(|how| self.reduce(filter, how, &members));
        self.list(filter, members, true)?;
        let [least, greatest] = ends;
        Ok([least?, greatest?])
    }

    /// The members in ascending order, and the operand's values in the states `also`.
    fn members(&mut self, filter: &Filter, also: &[StateId]) -> Result<(Vec<Member>, Vec<Known>)> {
        let Satisfying { states: assumed, doubtful } = self.satisfying(filter.states)?;
        let count = assumed.count_ones(..);
        if count == 0 || count > 1 && filter.reduction == Reduction::State {
            return Err(self.wrong_count(filter, count, &doubtful));
        }
        let mut needed = assumed.clone();
        needed.extend(doubtful.iter().copied());
        let mut members = Vec::new();
        self.options.limits.reserve(&mut members, needed.count_ones(..), WHAT)?;
        members.extend(needed.ones().map(|state| Member {
            state: state as StateId,
            is_assumed: assumed[state],
            is_certain: doubtful.binary_search(&state).is_err(),
            value: Known::exactly(0.0),
        }));
        if filter.reduction == Reduction::First {
            self.keep_first(&mut members);
            needed.clear();
            needed.extend(members.iter().map(|member| member.state as usize));
        }
        needed.extend(also.iter().map(|&state| state as usize));
        let needed = self.listed(&needed)?;
        let values = self.values(filter.operand, &needed)?;
        let value_in = |state: &StateId| values[needed.partition_point(|other| other < state)];
        members.iter_mut().for_each(|member| member.value = value_in(&member.state));
        Ok((members, also.iter().map(value_in).collect()))
    }

    fn wrong_count(&self, filter: &Filter, count: usize, doubtful: &[usize]) -> dgrw_base::Error {
        match doubtful.first() {
            Some(&state) => filter.span.limit_error(format!(
                "the bounds leave open whether state {} satisfies this filter",
                self.model.describe_state(state as StateId)
            )),
            None if count == 0 => filter.span.error("no state satisfies this filter"),
            None => filter
                .span
                .error(format!("this filter needs a single state, but {count} satisfy it")),
        }
    }

    /// PRISM numbers states in the order of their variables' values; ours are numbered as found.
    fn sort(&self, members: &mut [Member]) {
        members.sort_by(|a, b| self.model.compare_states(a.state, b.state));
    }

    /// Keeps the members that may be the first, in order.
    fn keep_first(&self, members: &mut Vec<Member>) {
        self.sort(members);
        if let Some(first_certain) = members.iter().position(|member| member.is_certain) {
            members.truncate(first_certain + 1);
        }
    }

    fn list(&mut self, filter: &Filter, mut members: Vec<Member>, is_result: bool) -> Result<()> {
        let keeps_zeros = match filter.reduction {
            Reduction::Print => false,
            Reduction::PrintAll | Reduction::Values => true,
            _ => return Ok(()),
        };
        self.sort(&mut members);
        let of_type = self.properties.exprs.type_of(filter.operand);
        let is_shown =
            |member: &&Member| keeps_zeros || member.value.proven != Interval::point(0.0);
        let mut values = Vec::new();
        self.options.limits.reserve(&mut values, members.len(), WHAT)?;
        values.extend(members.iter().filter(is_shown).map(|member| {
            let entry = member.value.in_state(member.state, of_type);
            StateValue { is_decided: entry.is_decided && member.is_certain, ..entry }
        }));
        // A filter that several parts of the property refer to is listed once.
        let listing = Listing { filter: filter.text.clone(), is_result, values };
        if self.answer.listings.iter().all(|earlier| earlier.filter != listing.filter) {
            self.answer.listings.push(listing);
        }
        Ok(())
    }

    fn reduce(&self, filter: &Filter, how: Reduction, members: &[Member]) -> Result<Known> {
        let of_type = how.result_type(self.properties.exprs.type_of(filter.operand));
        let fault = |cause| undefined(&filter.span, cause, "");
        let assumed = reduce(how, assumed_terms(members), of_type).map_err(fault)?;
        let proven = reduce(how, proven_terms(members), of_type).unwrap_or(Interval::ANY);
        let is_first = |member: &&Member| member.is_assumed && how == Reduction::First;
        let assumed = members.iter().find(is_first).map_or(assumed, |first| first.value.assumed);
        // If the set may be empty, or have a second state, the filter may have no value at all.
        let may_fail = match how {
            Reduction::State => members.iter().any(|member| !member.is_certain),
            _ => members.iter().all(|member| !member.is_certain),
        };
        let proven = match of_type {
            _ if !may_fail => proven,
            Type::Bool => Interval::EITHER,
            Type::Int => Interval::new(proven.low - 1.0, proven.high + 1.0),
            Type::Double => Interval::new(proven.low.next_down(), proven.high.next_up()),
        };
        Ok(Known { assumed, proven })
    }

    /// Whether each of `states` is a member whose value no other member's passes.
    fn attaining(
        &mut self,
        filter: &Filter,
        extreme: Operator,
        states: &[StateId],
    ) -> Result<Vec<Known>> {
        let (members, _) = self.members(filter, &[])?;
        let limits = &self.options.limits;
        limits.check_memory(3 * members.len() * size_of::<Interval>(), WHAT)?;
        let mut assumed = attains(assumed_terms(&members), extreme, Ties::Assume).into_iter();
        let proven = attains(proven_terms(&members), extreme, Ties::Cover);
        let mut values = limits.filled(Known::exactly(0.0), states.len(), WHAT)?;
        for (member, proven) in members.iter().zip(proven) {
            let assumed = member.is_assumed.then(|| assumed.next()).flatten();
            if let Ok(index) = states.binary_search(&member.state) {
                values[index] = Known { assumed: assumed.unwrap_or(Interval::point(0.0)), proven };
            }
        }
        Ok(values)
    }
}

/// There is at least one term. `of_type` is the type of the result.
fn reduce(
    how: Reduction,
    terms: impl Iterator<Item = Term> + Clone,
    of_type: Type,
) -> std::result::Result<Interval, Undefined> {
    let values = || terms.clone().map(|term| term.value);
    let hull = values().reduce(Interval::hull).unwrap_or(Interval::ANY);
    // A doubtful term counts either as itself, or as a number that changes nothing.
    let or_else = |neutral: f64| terms.clone().map(move |term| term.or_else(neutral));
    let extreme = |operator, neutral| or_else(neutral).reduce(|a, b| a.extreme(operator, b));
    let sum = || {
        let add = |sum: Interval, term| sum.apply(Operator::Add, term, of_type, Ties::Cover);
        or_else(0.0).try_fold(Interval::point(0.0), add)
    };
    match how {
        Reduction::Min | Reduction::ForAll => Ok(extreme(Operator::Min, hull.high).unwrap_or(hull)),
        Reduction::Max | Reduction::Exists => Ok(extreme(Operator::Max, hull.low).unwrap_or(hull)),
        Reduction::Count | Reduction::Sum => sum(),
        Reduction::Average if terms.clone().all(|term| term.is_certain) => {
            let count = Interval::point(values().count() as f64);
            sum()?.apply(Operator::Divide, count, Type::Double, Ties::Cover)
        }
        // An average, the first value and the only value are all among the values.
        _ => Ok(hull),
    }
}

impl Term {
    fn or_else(self, absent: f64) -> Interval {
        if self.is_certain { self.value } else { self.value.hull(Interval::point(absent)) }
    }
}

/// For each term, whether it is there and is at least as `extreme` as all others.
fn attains(terms: impl Iterator<Item = Term>, extreme: Operator, ties: Ties) -> Vec<Interval> {
    let (comparison, worst) = match extreme {
        Operator::Min => (Operator::AtMost, f64::INFINITY),
        _ => (Operator::AtLeast, f64::NEG_INFINITY),
    };
    let terms: Vec<_> = terms.collect();
    // A term is compared with those before it and those after it, and never with its own bounds.
    let mut after = vec![Interval::point(worst); terms.len() + 1];
    for (index, term) in terms.iter().enumerate().rev() {
        after[index] = after[index + 1].extreme(extreme, term.or_else(worst));
    }
    let mut before = Interval::point(worst);
    let attains = |(term, &after): (&Term, &Interval)| {
        let others = before.extreme(extreme, after);
        before = before.extreme(extreme, term.or_else(worst));
        let value =
            term.value.apply(comparison, others, Type::Bool, ties).unwrap_or(Interval::EITHER);
        Term { value, ..*term }.or_else(0.0)
    };
    terms.iter().zip(&after[1..]).map(attains).collect()
}
