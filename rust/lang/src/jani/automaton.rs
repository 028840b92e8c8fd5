//! The automata of the system: their locations, their own variables, and what their edges do.

use std::collections::BTreeMap;

use dgrw_arithmetic::{Operator, Undefined};
use dgrw_base::Result;
use dgrw_base::internal::{Interner, Span};
use dgrw_model::ModelKind;
use dgrw_model::internal::SUM_TOLERANCE;

use super::expression::{Changes, Lowering};
use super::json::Json;
use super::names::{Names, Namespace};
use super::term::Term;
use crate::prism::syntax::tree::{Connective, Form};

/// One element of the system.
pub(super) struct Automaton<'a> {
    pub(super) name: String,
    pub(super) json: Json<'a>,
    pub(super) space: usize,
    locations: Interner<&'a str>,
    /// The slot of its location, if it has several.
    location: Option<usize>,
}

impl<'a> Automaton<'a> {
    /// Declares its names. A variable of its own keeps its name if that `is_unique` in the system.
    pub(super) fn new(
        json: Json<'a>,
        name: String,
        names: &mut Names<'a>,
        is_unique: impl Fn(&str) -> bool,
    ) -> Result<Self> {
        let space = names.spaces.len();
        names.spaces.push(Namespace::default());
        names.declare_functions(json, space)?;
        let mut locations = Interner::default();
        for (index, location) in (0..).zip(json.list("locations")?) {
            if let Some(invariant) = location.get("time-progress") {
                return Err(invariant.unsupported("conditions on the progress of time"));
            } else if locations.number(location.name()?) != index {
                return Err(location.error("this location is defined twice"));
            }
        }
        let mut automaton = Self { name, json, space, locations, location: None };
        let initial = automaton.initial_locations()?;
        if automaton.locations.len() > 1 {
            let (name, count) = (format!("{}_location", automaton.name), automaton.locations.len());
            let only = initial.first().filter(|_| initial.len() == 1).cloned();
            automaton.location = Some(names.declare_location(&name, count, only, &json.span())?);
        }
        for variable in json.list("variables")? {
            let (own, prefix) = (variable.name()?, &automaton.name);
            let name = if is_unique(own) {
                own.to_owned()
            } else {
                names.fresh(&format!("{prefix}_{own}"))
            };
            names.declare_variable(variable, &name, space)?;
        }
        Ok(automaton)
    }

    fn number(&self, location: Json) -> Result<Term> {
        let name = location.text()?;
        let unknown = || location.error(format!("`{}` has no location `{name}`", self.name));
        Term::int(self.locations.find(&name).ok_or_else(unknown)? as usize, &location.span())
    }

    fn initial_locations(&self) -> Result<Vec<Term>> {
        match self.json.list("initial-locations")? {
            none if none.is_empty() => {
                Err(self.json.error("this automaton has no initial location"))
            }
            all => all.into_iter().map(|it| self.number(it)).collect(),
        }
    }

    /// What it asks of the initial states, beside the initial values of its slots.
    pub(super) fn initial_conditions(&self, names: &Names<'a>) -> Result<Vec<Term>> {
        let own = Lowering::new(names, self.space).optional(self.json, "restrict-initial")?;
        let mut conditions = Vec::from_iter(own);
        if let Some(slot) =
            self.location.map(|it| &names.slots[it]).filter(|it| it.initial.is_none())
        {
            let tests = self.initial_locations()?.into_iter().map(|it| slot.is(it));
            conditions.push(Term::join(
                Connective::Or,
                tests.collect::<Result<_>>()?,
                &self.json.span(),
            )?);
        }
        Ok(conditions)
    }

    /// Holds where it is at `location`. `None` if it always is.
    fn is_at(&self, location: Json, names: &Names) -> Result<Option<Term>> {
        let number = self.number(location)?;
        self.location.map(|slot| names.slots[slot].is(number)).transpose()
    }

    /// Notes the values that its locations give to transient variables.
    pub(super) fn add_transient_values(
        &self,
        names: &Names<'a>,
        writes: &mut Writes,
    ) -> Result<()> {
        let (span, mut cases) = (&self.json.span(), BTreeMap::<usize, Vec<(Term, Term)>>::new());
        for location in self.json.list("locations")? {
            let (mut own, mut lowering) = (Writes::default(), Lowering::new(names, self.space));
            for assignment in location.list("transient-values")? {
                let slots = own.add(assignment, &mut lowering)?;
                if slots.iter().any(|&slot| !names.slots[slot].is_transient) {
                    return Err(assignment.error("a location can set only transient variables"));
                }
            }
            let is_here = self.is_at(location.field("name")?, names)?;
            let is_here = Term::join(Connective::And, Vec::from_iter(is_here), span)?;
            for (slot, value) in own.finish(|slot| Ok(names.slots[slot].default()))? {
                cases.entry(slot).or_default().push((is_here.clone(), value));
            }
        }
        // It is in one location at a time, so they count as one assignment.
        for (slot, mut cases) in cases {
            let is_set = Term::join(
                Connective::Or,
                cases.iter().map(|case| case.0.clone()).collect(),
                span,
            )?;
            let (_, last) = cases.pop().expect("each slot has a case");
            let conditions = Vec::from_iter(self.location.map(|_| is_set));
            writes.0.entry(slot).or_default().push((conditions, Term::cases(cases, last, span)?));
        }
        Ok(())
    }

    /// Holds where `edge` is enabled.
    pub(super) fn guard(&self, edge: Json<'a>, names: &Names<'a>) -> Result<Term> {
        let is_here = self.is_at(edge.field("location")?, names)?;
        let guard = Lowering::new(names, self.space).optional(edge, "guard")?;
        Term::join(Connective::And, is_here.into_iter().chain(guard).collect(), &edge.span())
    }
}

/// Assignments that happen at once: for each slot, the conditions and the value of each.
#[derive(Default)]
pub(super) struct Writes(BTreeMap<usize, Vec<(Vec<Term>, Term)>>);

impl Writes {
    /// Adds an `assignment`, and returns the slots that it may set.
    fn add<'a>(
        &mut self,
        assignment: Json<'a>,
        lowering: &mut Lowering<'a, '_>,
    ) -> Result<Vec<usize>> {
        let (value, mut written) = (lowering.value(assignment.field("value")?)?, Vec::new());
        for (own, slots) in lowering.targets(assignment.field("ref")?)? {
            slots.zip(&value, &assignment.span(), &mut |&slot, value| {
                self.0.entry(slot).or_default().push((own.clone(), value.clone()));
                written.push(slot);
            })?;
        }
        Ok(written)
    }

    /// The new value of each slot. Where none of its assignments happens, it keeps its `old` one.
    pub(super) fn finish(self, mut old: impl FnMut(usize) -> Result<Term>) -> Result<Changes> {
        self.0.into_iter().map(|(slot, writes)| Ok((slot, merged(writes, old(slot)?)?))).collect()
    }
}

/// The first of `writes` that happens, which is an error if another that happens differs.
fn merged(mut writes: Vec<(Vec<Term>, Term)>, old: Term) -> Result<Term> {
    let span = writes[0].1.span().clone();
    if writes.len() == 1 && writes[0].0.is_empty() {
        return Ok(writes.remove(0).1);
    }
    let case = |(conditions, value)| Ok((Term::join(Connective::And, conditions, &span)?, value));
    let cases = writes.into_iter().map(case).collect::<Result<Vec<_>>>()?;
    let first = Term::cases(cases.clone(), old, &span)?;
    if cases.len() == 1 {
        return Ok(first);
    }
    let agrees = |(happens, value): (Term, Term)| {
        Term::join(
            Connective::Implies,
            vec![happens, value.apply(Operator::Equal, first.clone(), &span)?],
            &span,
        )
    };
    let all = cases.into_iter().skip(1).map(agrees).collect::<Result<_>>()?;
    first.requiring(Term::join(Connective::And, all, &span)?, Undefined::Conflict, &span)
}

/// An edge of an automaton.
pub(super) type Edge<'a, 's> = (&'s Automaton<'a>, Json<'a>);

/// What one edge does, or several edges that are taken together.
#[derive(Clone)]
pub(super) struct Step {
    pub(super) span: Span,
    pub(super) guard: Term,
    pub(super) rate: Option<Term>,
    pub(super) outcomes: Vec<Outcome>,
}

#[derive(Clone)]
pub(super) struct Outcome {
    pub(super) probability: Term,
    pub(super) changes: Changes,
}

/// The slots that assignments touch.
#[derive(Default)]
pub(super) struct Footprint {
    /// With the least index at which each is written.
    writes: BTreeMap<usize, i32>,
    /// With the greatest index at which each is read.
    reads: BTreeMap<usize, i32>,
}

impl Footprint {
    /// Whether it writes what `other` also writes, or reads later in the same step.
    pub(super) fn affects(&self, other: &Self) -> bool {
        self.writes.iter().any(|(slot, index)| {
            other.writes.contains_key(slot)
                || other.reads.get(slot).is_some_and(|read| read > index)
        })
    }
}

impl Step {
    pub(super) fn of<'a>(
        edges: &[Edge<'a, '_>],
        names: &Names<'a>,
        footprint: &mut Footprint,
    ) -> Result<Self> {
        let span = edges[0].1.span();
        let (mut guards, mut rates, mut destinations) = (Vec::new(), Vec::new(), Vec::new());
        for &(automaton, edge) in edges {
            guards.push(automaton.guard(edge, names)?);
            rates.extend(Lowering::new(names, automaton.space).optional(edge, "rate")?);
            let own = edge.field("destinations")?.items()?;
            if own.is_empty() {
                return Err(edge.error("this edge has no destination"));
            } else if edge.get("rate").is_some() && names.kind != ModelKind::Ctmc {
                return Err(edge.error("only an edge of a CTMC has a rate"));
            }
            destinations.push(Vec::from_iter(own.into_iter().map(|it| (automaton, it))));
        }
        let outcomes = combinations(&destinations, names, &span)?;
        let outcomes =
            outcomes.iter().map(|it| outcome(it, names, footprint)).collect::<Result<Vec<_>>>()?;
        let rate = (names.kind == ModelKind::Ctmc).then(|| checked_rate(rates, &outcomes, &span));
        let guard = Term::join(Connective::And, guards, &span)?;
        Ok(Self { span, guard, rate: rate.transpose()?, outcomes })
    }

    /// The step that changes nothing, where `guard` holds.
    pub(super) fn idle(guard: Term) -> Result<Self> {
        let span = guard.span().clone();
        let outcome = Outcome { probability: Term::int(1, &span)?, changes: Changes::new() };
        Ok(Self { span, guard, rate: None, outcomes: vec![outcome] })
    }
}

/// The product of `rates`. The builder sees only its products with the probabilities, so their sum is tested here.
fn checked_rate(rates: Vec<Term>, outcomes: &[Outcome], span: &Span) -> Result<Term> {
    let sum = Term::fold(
        outcomes.iter().map(|it| it.probability.clone()).collect(),
        Operator::Add,
        0,
        span,
    )?;
    let ends = [(Operator::AtLeast, 1.0 - SUM_TOLERANCE), (Operator::AtMost, 1.0 + SUM_TOLERANCE)]
        .map(|(operator, end)| {
            sum.clone().apply(operator, Term::new(Form::Real(Box::new(end.into())), span)?, span)
        });
    let is_one = Term::join(Connective::And, Result::from_iter(ends)?, span)?;
    Term::fold(rates, Operator::Multiply, 1, span)?.requiring(is_one, Undefined::Distribution, span)
}

/// Runs the assignments of some `destinations` in the order of their indices.
fn outcome<'a>(
    destinations: &[(&Automaton<'a>, Json<'a>)],
    names: &Names<'a>,
    footprint: &mut Footprint,
) -> Result<Outcome> {
    let (mut factors, mut changes) = (Vec::new(), Changes::new());
    let mut levels = BTreeMap::<i32, Vec<_>>::new();
    for &(automaton, destination) in destinations {
        factors.extend(Lowering::new(names, automaton.space).optional(destination, "probability")?);
        let target = automaton.number(destination.field("location")?)?;
        changes.extend(automaton.location.map(|slot| (slot, target)));
        for assignment in destination.list("assignments")? {
            let index =
                |it: Json| it.span().text().parse().map_err(|_| it.error("expected an integer"));
            let index = assignment.get("index").map_or(Ok(0), index)?;
            levels.entry(index).or_default().push((automaton.space, assignment));
        }
    }
    let at = destinations[0].1;
    for (index, assignments) in levels {
        let (mut writes, mut lowering) = (Writes::default(), Lowering::new(names, 0));
        lowering.step = Some(&changes);
        for (space, assignment) in assignments {
            lowering.space = space;
            for slot in writes.add(assignment, &mut lowering)? {
                let least = footprint.writes.entry(slot).or_insert(index);
                *least = index.min(*least);
            }
        }
        let new = writes.finish(|slot| lowering.slot(slot, at))?;
        for slot in lowering.reads {
            let greatest = footprint.reads.entry(slot).or_insert(index);
            *greatest = index.max(*greatest);
        }
        changes.extend(new);
    }
    Ok(Outcome { probability: Term::fold(factors, Operator::Multiply, 1, &at.span())?, changes })
}

/// Each way to take one item from each list.
pub(super) fn combinations<T: Clone>(
    lists: &[Vec<T>],
    names: &Names,
    span: &Span,
) -> Result<Vec<Vec<T>>> {
    let count = lists.iter().map(Vec::len).fold(lists.len(), usize::saturating_mul);
    names.spend(count, span)?;
    Ok(lists.iter().fold(vec![Vec::new()], |earlier, list| {
        let longer = |start: &Vec<T>, item: &T| [start, std::slice::from_ref(item)].concat();
        earlier.iter().flat_map(|start| list.iter().map(move |item| longer(start, item))).collect()
    }))
}
