//! The greatest probability that a nondeterministic automaton accepts, if the strategy makes its guesses.

use dgrw_automata::{Acceptance, Mark, NondeterministicAutomaton};
use dgrw_base::internal::Interner;
use dgrw_base::{Error, Limits, Result, with_deep_stack};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::ltl::check_product;
use super::outcome::Stopwatch;
use crate::arrays::{WHAT, collect};
use crate::graph::{Colouring, Letters};
use crate::model_copy::ModelCopy;
use crate::product::Product;
use crate::{Fairness, Model, Optimum, Options, Outcome, StateId, StateSet};

/// The automaton before it has chosen an initial state, and after it has found no edge.
const UNBORN: u32 = u32::MAX;
const DEAD: u32 = u32::MAX - 1;

/// A state of the automaton, and the colour of the edge that led to it.
type Arrival = (u32, u32);

/// As [`check`](crate::check) for a maximum. The strategy picks an edge as it picks a choice, without knowing
/// the future. So this is the probability of the automaton's language if that is good for MDPs, and else at most
/// that.
///
/// # Errors
///
/// As [`check`](crate::check), and under fairness.
pub fn check_guessing(
    model: &Model,
    labels: &[StateSet],
    automaton: &NondeterministicAutomaton,
    from: &[StateId],
    options: &Options,
) -> Result<Outcome> {
    options.validate(model, from)?;
    if options.fairness_on(model) != Fairness::None {
        return Err(Error::input("fairness needs a deterministic automaton"));
    }
    with_deep_stack(|| {
        let (clock, limits) = (Stopwatch::start(), &options.limits);
        let mut search = Search::new(model, labels, automaton, options)?;
        let roots = from
            .iter()
            .map(|&state| search.number(state, (UNBORN, 0)))
            .collect::<Result<Vec<_>>>()?;
        let guessing = search.finish()?;
        let of_state = collect(search.states.iter().map(|&(_, (_, colour))| colour), limits)?;
        let mut product = Product::of_model(&guessing, &roots, limits)?;
        product.colouring = Colouring { of_state, marks: search.colours.into_keys() };
        let alive = Acceptance::Fin(automaton.mark_count() as Mark);
        let acceptance = Acceptance::all([automaton.acceptance().clone(), alive]);
        let options = &Options { fairness: Fairness::None, ..*options };
        let mut outcome =
            check_product(&product, &acceptance, Optimum::Max, &roots, options, clock)?;
        if let Some(strategy) = &mut outcome.strategy {
            strategy.project(|state, choice| {
                let (origin, (location, _)) = search.states[state];
                // Both made-up states come after the real ones.
                let location =
                    location.min(automaton.state_count() as u32 + u32::from(location == DEAD));
                (origin, choice % model.graph().choices(origin).len(), location)
            });
        }
        Ok(outcome)
    })
}

/// Builds the model whose states are a model state and an arrival, and whose choices are an edge for that
/// state's letter and a choice of that state.
struct Search<'a> {
    model: &'a Model,
    labels: &'a [StateSet],
    automaton: &'a NondeterministicAutomaton,
    letters: Letters,
    limits: &'a Limits,
    /// Without a strategy to go on, all states of a dead automaton are one.
    wants_strategy: bool,
    states: Interner<(StateId, Arrival)>,
    /// The first has no mark, and the second only the one of a dead automaton.
    colours: Interner<FixedBitSet>,
    guesses: FxHashMap<(u32, u32), Vec<Arrival>>,
}

impl<'a> Search<'a> {
    fn new(
        model: &'a Model,
        labels: &'a [StateSet],
        automaton: &'a NondeterministicAutomaton,
        options: &'a Options,
    ) -> Result<Self> {
        Ok(Self {
            model,
            labels,
            automaton,
            letters: Letters::new(model.graph().state_count(), labels, &options.limits)?,
            limits: &options.limits,
            wants_strategy: options.strategy,
            states: Interner::default(),
            colours: Interner::from_iter([
                FixedBitSet::new(),
                FixedBitSet::from_iter([automaton.mark_count()]),
            ]),
            guesses: FxHashMap::default(),
        })
    }

    fn number(&mut self, state: StateId, arrival: Arrival) -> Result<StateId> {
        let state = if arrival.0 == DEAD && !self.wants_strategy { 0 } else { state };
        let number = self.states.number_within((state, arrival), self.limits, WHAT)?;
        self.limits.check_model_states(self.states.len(), "the product").map(|()| number)
    }

    fn finish(&mut self) -> Result<Model> {
        let (model, mut copy) = (self.model, ModelCopy::new(false));
        let mut arrivals = Vec::new();
        while let Some(&(state, (location, _))) = self.states.get(copy.graph.state_count()) {
            self.limits.check_cancelled()?;
            self.guesses(state, location)?.clone_into(&mut arrivals);
            for &arrival in &arrivals {
                for choice in model.graph().choices(state) {
                    copy.add(model, choice, 1.0, self.limits)?;
                    for &target in model.graph().targets(choice) {
                        copy.graph.push_target(self.number(target, arrival)?);
                    }
                    copy.graph.end_choice();
                }
            }
            copy.graph.end_state();
        }
        copy.finish()
    }

    /// Where the automaton can go from `location` on the letter of `state`. There is at least one place.
    fn guesses(&mut self, state: StateId, location: u32) -> Result<&[Arrival]> {
        let Self { automaton, labels, colours, .. } = self;
        self.limits.check_room_in(&self.guesses, WHAT)?;
        let find = || {
            let sources = match location {
                UNBORN => automaton.initial(),
                DEAD => &[],
                _ => std::slice::from_ref(&location),
            };
            let edges = sources
                .iter()
                .flat_map(|&it| automaton.successors(it, |atom| labels[atom][state as usize]));
            let mut colour =
                |marks: &[Mark]| colours.number(marks.iter().map(|&it| it as usize).collect());
            let mut arrivals = Vec::from_iter(edges.map(|(target, marks)| (target, colour(marks))));
            arrivals.extend(arrivals.is_empty().then_some((DEAD, 1)));
            arrivals.sort_unstable();
            arrivals.dedup();
            arrivals
        };
        Ok(self
            .guesses
            .entry((location, self.letters.of_state[state as usize]))
            .or_insert_with(find))
    }
}
