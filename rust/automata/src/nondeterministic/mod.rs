//! Automata that guess.

mod limit_deterministic;
mod write;

use dgrw_base::{Limits, Result, Source};

use crate::hoa::read::{Document, ListedEdge};
use crate::{Acceptance, Bdd, Bdds, Mark};

/// An ω-automaton that may have several edges for a letter, or none. It accepts a word if some run does.
#[derive(Clone, Debug)]
pub struct NondeterministicAutomaton {
    atoms: Vec<String>,
    bdds: Bdds,
    initial: Vec<u32>,
    edges: Vec<Vec<Guess>>,
    /// The distinct sets of marks, each sorted.
    mark_sets: Vec<Vec<Mark>>,
    acceptance: Acceptance,
    mark_count: Mark,
    /// All edges from one state have the same marks, and are written so.
    state_based: bool,
}

/// An edge.
#[derive(Clone, Copy, Debug)]
struct Guess {
    guard: Bdd,
    target: u32,
    /// The number of its set of marks.
    marks: u32,
}

impl NondeterministicAutomaton {
    /// Reads the automata of a HOA stream, of which there must be at least one.
    ///
    /// # Errors
    ///
    /// If the text is not HOA, a limit is reached, or the call is cancelled.
    pub fn from_hoa(source: &Source, limits: &Limits) -> Result<Vec<Self>> {
        let of_document = |document: Document| {
            let Document {
                atoms,
                bdds,
                initial,
                states,
                edges,
                mark_sets,
                acceptance,
                mark_count,
                ..
            } = document;
            let guess =
                |it: &ListedEdge| Guess { guard: it.guard, target: it.target, marks: it.marks };
            Self {
                initial: initial.into_iter().map(|state| state as u32).collect(),
                edges: states
                    .into_iter()
                    .map(|state| edges[state.edges].iter().map(guess).collect())
                    .collect(),
                state_based: false,
                atoms,
                bdds,
                mark_sets,
                acceptance,
                mark_count,
            }
        };
        Ok(Document::read_all(source, limits)?.into_iter().map(of_document).collect())
    }

    /// The names of the atoms.
    pub fn atoms(&self) -> &[String] {
        &self.atoms
    }

    /// The number of states. They are numbered from 0.
    pub fn state_count(&self) -> usize {
        self.edges.len()
    }

    /// The states in which a run may start.
    pub fn initial(&self) -> &[u32] {
        &self.initial
    }

    /// Which runs are accepted.
    pub fn acceptance(&self) -> &Acceptance {
        &self.acceptance
    }

    /// All marks are below this number.
    pub fn mark_count(&self) -> usize {
        self.mark_count as usize
    }

    /// The target and the marks of each edge that `state` has for `letter`.
    ///
    /// # Panics
    ///
    /// If there is no such state.
    pub fn successors(
        &self,
        state: u32,
        letter: impl Fn(usize) -> bool,
    ) -> impl Iterator<Item = (u32, &[Mark])> {
        let enabled = self.edges[state as usize]
            .iter()
            .filter(move |it| self.bdds.evaluate(it.guard, &letter));
        enabled.map(|edge| (edge.target, self.marks_of(edge)))
    }

    fn marks_of(&self, edge: &Guess) -> &[Mark] {
        &self.mark_sets[edge.marks as usize]
    }
}
