//! The part of a model that some properties need: each path up to where they are all decided.
//!
//! A state in which every path that gets there has decided them may have a loop in place of its
//! transitions, since no continuation changes the verdict.

mod observer;
mod shape;

use dgrw_base::{ErrorKind, Limits, Result, with_deep_stack};
use dgrw_program::{Exprs, Horizon, Id};
use rustc_hash::FxHashSet;

use self::observer::{Memory, PAST_A_LIMIT, PathObserver, warn_of_whole};
use self::shape::{Shape, UNDECIDABLE};
use crate::property::Properties;
use crate::query::Query;

/// The probabilities and rewards that some properties ask for in the initial states. It is cheap to make.
#[derive(Debug, Default)]
pub struct Needs {
    objectives: Vec<Objective>,
    /// The queries that have been added. Properties may share them.
    queries: FxHashSet<usize>,
    /// A property that needs all states whatever its formulas are, and why.
    obstacle: Option<(String, &'static str)>,
}

#[derive(Debug)]
struct Objective {
    property: String,
    atoms: Vec<Id>,
    shape: Shape,
}

/// The observers of the objectives; or a property that needs all states, and why.
type Observers<'a> = std::result::Result<Vec<PathObserver<'a>>, (String, &'static str)>;

impl Needs {
    /// Of those `properties` that have no error.
    pub fn of(properties: &Properties) -> Self {
        let mut needs = Self::default();
        for property in properties.list() {
            if let Ok(root) = property.root
                && let Err(reason) =
                    with_deep_stack(|| needs.add(properties, property.text(), root))
            {
                needs.obstacle.get_or_insert((property.text().to_owned(), reason));
            }
        }
        needs
    }

    /// Whether the properties may be decided before all states are seen.
    pub fn may_stop_early(&self, limits: &Limits) -> bool {
        let exprs = Exprs::default();
        self.observers(&exprs, limits).is_ok_and(|all| all.is_ok_and(|all| !all.is_empty()))
    }

    /// How far to explore for `properties`, which these needs are of. It warns if that is all the way.
    ///
    /// # Errors
    ///
    /// If the call is cancelled.
    pub fn horizon<'a>(
        &'a self,
        properties: &'a Properties,
        limits: &Limits,
    ) -> Result<Horizon<'a>> {
        let observers = match self.observers(&properties.exprs, limits)? {
            Ok(observers) => observers,
            Err((property, reason)) => {
                warn_of_whole(&property, reason);
                return Ok(Horizon::Whole);
            }
        };
        if let [only] = &observers[..]
            && let Some((steps, test)) = only.as_bounded_test()
        {
            return Ok(Horizon::Within(steps, Box::new(test)));
        }
        let tests: Option<Vec<_>> = observers.iter().map(PathObserver::as_test).collect();
        Ok(match tests {
            Some(tests) => {
                Horizon::While(Box::new(move |state| tests.iter().any(|test| test(state))))
            }
            None => Horizon::Observed(observers.into_iter().map(|x| Box::new(x) as _).collect()),
        })
    }

    /// Adds what it takes to evaluate `id` in the initial states.
    fn add(
        &mut self,
        properties: &Properties,
        text: &str,
        id: Id,
    ) -> std::result::Result<(), &'static str> {
        for query in properties.exprs.queries(id) {
            let quantity = match &properties.queries[query] {
                _ if !self.queries.insert(query) => continue,
                Query::Initial | Query::Label(_) => continue,
                Query::Deadlock => return Err("asks for deadlocks"),
                Query::Multi(_) => return Err("has several objectives"),
                Query::Filter(filter)
                    if matches!(properties.query(filter.states), Some(Query::Initial)) =>
                {
                    self.add(properties, text, filter.operand)?;
                    continue;
                }
                Query::Filter(_) => {
                    return Err("has a filter over other states than the initial ones");
                }
                Query::Quantity(quantity) => quantity,
            };
            if quantity.atoms.iter().any(|&atom| properties.exprs.has_query(atom)) {
                return Err(
                    "has a `P`, an `R`, an `A`, an `E`, a filter, \"init\" or \"deadlock\" inside a path formula",
                );
            }
            let shape = Shape::of(quantity, &properties.exprs)?;
            self.objectives.push(Objective {
                property: text.to_owned(),
                atoms: quantity.atoms.clone(),
                shape,
            });
        }
        Ok(())
    }

    fn observers<'a>(&'a self, exprs: &'a Exprs, limits: &Limits) -> Result<Observers<'a>> {
        if let Some(obstacle) = &self.obstacle {
            return Ok(Err(obstacle.clone()));
        }
        let mut observers = Vec::new();
        for Objective { property, atoms, shape } in &self.objectives {
            let memory = match shape.memory(limits) {
                Err(error) if error.kind() == ErrorKind::Limit => {
                    return Ok(Err((property.clone(), PAST_A_LIMIT)));
                }
                memory => memory?,
            };
            if matches!(&memory, Memory::Automaton(automaton) if !automaton.can_decide()) {
                return Ok(Err((property.clone(), UNDECIDABLE)));
            }
            observers.push(PathObserver::new(property, exprs, atoms, memory, limits));
        }
        Ok(Ok(observers))
    }
}
