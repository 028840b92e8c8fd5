//! Following a path of a model that is being explored, until a path formula is decided.

use dgrw_automata::StateId as AutomatonState;
use dgrw_automata::internal::{Letter, Stepper};
use dgrw_base::internal::Interner;
use dgrw_base::{ErrorKind, Limits, Result};
use dgrw_model::{StateId, StateSet};
use dgrw_program::{Exprs, Id, Observer, Reading};
use rustc_hash::FxHashMap;

use crate::path::Steps;

const WHAT: &str = "the search for the states that are needed";
const UNKNOWN: u32 = u32::MAX;

pub(super) const PAST_A_LIMIT: &str = "has an automaton that grows past a limit";

pub(super) fn warn_of_whole(property: &str, reason: &str) {
    log::warn!("building the whole model, because `{property}` {reason}");
}

/// What has to be remembered of a path.
pub(super) enum Memory {
    /// Its length, for atom 0 until atom 1 within these steps.
    Depth(Steps),
    /// Its length, up to so many steps.
    Length(u64),
    Automaton(Box<dyn Stepper>),
}

pub(super) struct PathObserver<'a> {
    property: &'a str,
    atoms: Atoms<'a>,
    memory: Memory,
    /// The values of the atoms that have been met, and which of them each state has.
    letters: Interner<StateSet>,
    letter_of_state: Vec<u32>,
    steps: FxHashMap<(u32, u32), Reading>,
    limits: Limits,
}

#[derive(Clone, Copy)]
struct Atoms<'a> {
    exprs: &'a Exprs,
    ids: &'a [Id],
}

impl Atoms<'_> {
    /// An atom that has no value in a state is an error of its property alone, once that is checked.
    fn holds(self, atom: usize, state: &[u64]) -> bool {
        self.exprs.holds(self.ids[atom], state).unwrap_or(false)
    }
}

impl<'a> PathObserver<'a> {
    pub(super) fn new(
        property: &'a str,
        exprs: &'a Exprs,
        ids: &'a [Id],
        memory: Memory,
        limits: &Limits,
    ) -> Self {
        Self {
            property,
            atoms: Atoms { exprs, ids },
            memory,
            letters: Interner::default(),
            letter_of_state: Vec::new(),
            steps: FxHashMap::default(),
            limits: *limits,
        }
    }

    /// If nothing has to be remembered, as for an until: tells whether a state leaves the formula open.
    pub(super) fn as_test(&self) -> Option<impl Fn(&[u64]) -> bool + Sync + use<'a>> {
        let Memory::Automaton(stepper) = &self.memory else { return None };
        let (automaton, atoms, initial) = (stepper.listed()?, self.atoms, AutomatonState::INITIAL);
        let is_open = |state| stepper.verdict(state).is_none();
        if automaton.states().any(|state| state != initial && is_open(state)) {
            return None;
        }
        let stays = automaton.edges(initial).iter().find(|edge| is_open(edge.target));
        let (bdds, guard) = (automaton.bdds().clone(), stays.map(|edge| edge.guard));
        Some(move |state: &[u64]| {
            guard.is_some_and(|guard| bdds.evaluate(guard, |atom| atoms.holds(atom, state)))
        })
    }

    /// If only the length of a path has to be remembered, and only to end it: that length, and a test
    /// as [`Self::as_test`].
    pub(super) fn as_bounded_test(
        &self,
    ) -> Option<(u64, impl Fn(&[u64]) -> bool + Sync + use<'a>)> {
        let (steps, atoms) = match self.memory {
            Memory::Depth(Steps { first: 0, last: Some(last) }) => (last, Some(self.atoms)),
            Memory::Length(steps) => (steps, None),
            _ => return None,
        };
        Some((steps, move |state: &[u64]| {
            atoms.is_none_or(|atoms| atoms.holds(0, state) && !atoms.holds(1, state))
        }))
    }

    fn letter(&mut self, number: usize, state: &[u64]) -> Result<u32> {
        if let Some(missing) = (number + 1).checked_sub(self.letter_of_state.len()) {
            self.limits.reserve(&mut self.letter_of_state, missing, WHAT)?;
            self.letter_of_state.resize(number + 1, UNKNOWN);
        }
        if self.letter_of_state[number] == UNKNOWN {
            let mut values = StateSet::with_capacity(self.atoms.ids.len());
            values.extend((0..self.atoms.ids.len()).filter(|&atom| self.atoms.holds(atom, state)));
            self.letter_of_state[number] =
                self.letters.number_within(values, &self.limits, WHAT)?;
        }
        Ok(self.letter_of_state[number])
    }
}

impl Observer for PathObserver<'_> {
    fn read(&mut self, memory: u32, number: StateId, state: &[u64]) -> Result<Reading> {
        let letter = self.letter(number as usize, state)?;
        let values = &self.letters[letter];
        let automaton = match &mut self.memory {
            Memory::Automaton(automaton) => automaton,
            Memory::Length(last) if u64::from(memory) == *last => return Ok(Reading::Decided),
            Memory::Length(_) => return Ok(Reading::Open(memory + 1)),
            Memory::Depth(Steps { first, last }) => {
                let (depth, hold, goal) = (u64::from(memory), values[0], values[1]);
                let is_decided = !hold || (goal && depth >= *first) || Some(depth) == *last;
                return Ok(if is_decided { Reading::Decided } else { Reading::Open(memory + 1) });
            }
        };
        if let Some(&known) = self.steps.get(&(memory, letter)) {
            return Ok(known);
        }
        let letter_read = Letter { number: letter, holds: &|atom| values[atom] };
        let next = match automaton.step(
            AutomatonState::new(memory as usize),
            letter_read,
            &mut Vec::new(),
        ) {
            Ok(next) if automaton.verdict(next).is_some() => Reading::Decided,
            Ok(next) => Reading::Open(next.index() as u32),
            Err(_) if automaton.restart() => {
                self.steps.clear();
                return Ok(Reading::Restart);
            }
            // The other properties can still be checked, and this one may be too, on the model's letters.
            Err(error) if error.kind() == ErrorKind::Limit => {
                warn_of_whole(self.property, PAST_A_LIMIT);
                return Ok(Reading::Blind);
            }
            Err(error) => return Err(error),
        };
        self.limits.check_room_in(&self.steps, WHAT)?;
        self.steps.insert((memory, letter), next);
        Ok(next)
    }

    /// Whatever decides an until at some depth also decides it at any greater one.
    fn needs_only_shortest_paths(&self) -> bool {
        matches!(self.memory, Memory::Depth(_) | Memory::Length(_))
    }
}
