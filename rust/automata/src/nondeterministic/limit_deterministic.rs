//! Limit-deterministic Büchi automata that are good for MDPs.
//!
//! The first part follows the deterministic automaton. From there a run can jump to a copy of a *habitat*:
//! a strongly connected set of transitions that avoids the Fin set of a pair and meets all its Inf sets. The
//! copy has no other transitions, and counts through those sets. A strategy loses nothing by the guess,
//! since it can wait until it is in an accepting end component, and then knows the habitat.
//!
//! A component that is one habitat needs no copy, unless a jump can follow it.

use dgrw_base::internal::Interner;
use dgrw_base::{Limits, Result, with_deep_stack};

use super::{Guess, NondeterministicAutomaton};
use crate::cycles::{all_components, components, marks_in};
use crate::pairs::{canonical, generalized_rabin};
use crate::raw::{RawAutomaton, check_size, joined};
use crate::transition_set::TransitionSet;
use crate::{Acceptance, Automaton, Bdd, Bdds, Mark, StateId};

const WHAT: &str = "the Büchi automaton";

struct Habitat {
    inside: TransitionSet,
    inf: Vec<Mark>,
    /// Whether it is its whole component, and stands in for that.
    is_in_place: bool,
}

/// A state, and if it is in a habitat, that and the Inf set that it waits for.
type Place = (StateId, Option<(usize, usize)>);

struct Construction<'a> {
    raw: &'a RawAutomaton,
    habitats: Vec<Habitat>,
    /// The habitats that pass each state.
    of_state: Vec<Vec<usize>>,
    /// Whether each state accepts some word.
    is_live: Vec<bool>,
}

impl Automaton {
    /// An equivalent Büchi automaton that is deterministic from its first accepting transition on. It is
    /// good for MDPs: if a strategy makes its guesses, the greatest probability that it accepts is that of
    /// its language. It has no state that accepts nothing, unless that is its only one.
    ///
    /// # Errors
    ///
    /// As [`Automaton::to_generalized_rabin`], and if the states pass a limit.
    pub fn to_limit_deterministic(
        &self,
        state_based: bool,
        limits: &Limits,
    ) -> Result<NondeterministicAutomaton> {
        with_deep_stack(|| {
            let mut bdds = self.bdds.clone().with_limits(limits);
            let raw = generalized_rabin(&mut bdds, &self.raw)?;
            let edges = Construction::new(&mut bdds, &raw)?.explore(&mut bdds, state_based)?;
            Ok(NondeterministicAutomaton {
                atoms: self.atoms.clone(),
                initial: vec![0],
                mark_sets: vec![Vec::new(), vec![0]],
                acceptance: Acceptance::Inf(0),
                mark_count: 1,
                bdds,
                edges,
                state_based,
            })
        })
    }
}

impl<'a> Construction<'a> {
    fn new(bdds: &mut Bdds, raw: &'a RawAutomaton) -> Result<Self> {
        let (states, pairs) = (raw.states.len(), canonical::pairs(&raw.acceptance));
        let (mut habitats, mut of_state) = (Vec::new(), vec![Vec::new(); states]);
        let (mut is_live, mut may_jump) = (vec![false; states], vec![false; states]);
        for component in all_components(bdds, raw)? {
            let first = habitats.len();
            for pair in &pairs {
                let allowed = component.inside.avoiding(bdds, raw, &pair.fin)?;
                for part in components(bdds, raw, &allowed)? {
                    let present = marks_in(bdds, raw, &part.inside)?;
                    if pair.inf.iter().all(|&mark| present[mark as usize]) {
                        part.states.iter().for_each(|q| of_state[q.index()].push(habitats.len()));
                        habitats.push(Habitat {
                            inside: part.inside,
                            inf: pair.inf.clone(),
                            is_in_place: false,
                        });
                    }
                }
            }
            // Successors come first, so it is known what follows the component.
            let follows = |flags: &[bool]| {
                component
                    .states
                    .iter()
                    .flat_map(|&q| &raw[q].edges)
                    .any(|edge| flags[edge.target.index()])
            };
            let (leads_on, jumps_later) = (follows(&is_live), follows(&may_jump));
            if let [only] = &mut habitats[first..] {
                only.is_in_place = !jumps_later && only.inside == component.inside;
            }
            for q in &component.states {
                is_live[q.index()] = leads_on || habitats.len() > first;
                may_jump[q.index()] =
                    jumps_later || habitats[first..].iter().any(|it| !it.is_in_place);
            }
        }
        Ok(Self { raw, habitats, of_state, is_live })
    }

    /// The edges of each state. If marks go on states, a state also tells whether the edge to it accepted.
    fn explore(&self, bdds: &mut Bdds, state_based: bool) -> Result<Vec<Vec<Guess>>> {
        let (mut keys, mut states) =
            (Interner::from_iter([(self.entering(StateId::INITIAL), false)]), Vec::new());
        let mut edge_count = 0;
        while let Some(&(place, was_accepting)) = keys.get(states.len()) {
            let guess = |((next, accepts), guard): ((Place, bool), Bdd)| {
                let target = keys.number((next, accepts && state_based));
                Guess {
                    guard,
                    target,
                    marks: u32::from(if state_based { was_accepting } else { accepts }),
                }
            };
            let edges = Vec::from_iter(self.step(bdds, place)?.into_iter().map(guess));
            edge_count += edges.len();
            check_size(bdds, WHAT, keys.len(), edge_count)?;
            states.push(edges);
        }
        Ok(states)
    }

    /// Where a run is that comes to `q` without a jump.
    fn entering(&self, q: StateId) -> Place {
        (
            q,
            self.of_state[q.index()]
                .first()
                .filter(|&&it| self.habitats[it].is_in_place)
                .map(|&it| (it, 0)),
        )
    }

    /// The edges of `place`: where each leads, whether it accepts, and its letters.
    fn step(&self, bdds: &mut Bdds, (q, waiting): Place) -> Result<Vec<((Place, bool), Bdd)>> {
        let (state, mut edges) = (&self.raw[q], Vec::new());
        // Where the letters in a habitat lead within it, and those on which the run goes on without one.
        let (mut inner, mut outer) = (Vec::new(), Bdd::TRUE);
        if let Some((number, awaited)) = waiting {
            let habitat = &self.habitats[number];
            let mut passing = habitat.inside.letters(q);
            outer = if habitat.is_in_place { !passing } else { Bdd::FALSE };
            for (set, &mark) in habitat.inf.iter().enumerate().skip(awaited) {
                inner.push(((number, set), false, bdds.and(passing, !state.mark_guard(mark))?));
                passing = bdds.and(passing, state.mark_guard(mark))?;
            }
            inner.push(((number, 0), true, passing));
        } else {
            // A run that is accepted in a habitat meets its first Inf set again and again.
            for &number in &self.of_state[q.index()] {
                let Habitat { inside, inf, .. } = &self.habitats[number];
                inner.push((
                    (number, 0),
                    false,
                    bdds.and(inside.letters(q), state.mark_guard(inf[0]))?,
                ));
            }
        }
        for edge in state.edges.iter().filter(|edge| self.is_live[edge.target.index()]) {
            edges.push(((self.entering(edge.target), false), bdds.and(edge.guard, outer)?));
            for &(waiting, accepts, letters) in &inner {
                edges.push((
                    ((edge.target, Some(waiting)), accepts),
                    bdds.and(edge.guard, letters)?,
                ));
            }
        }
        joined(bdds, edges)
    }
}
