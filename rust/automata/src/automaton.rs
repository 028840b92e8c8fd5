//! The finished automaton.

use dgrw_base::{Limits, Result, with_deep_stack};

use crate::pairs::canonical;
use crate::raw::{Edge, RawAutomaton, StateId};
use crate::{Acceptance, Bdd, Bdds, Mark, Pair};

/// The shape of an automaton's acceptance condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Generic,
    GeneralizedRabin,
    Rabin,
    Streett,
    Parity,
}

/// A complete deterministic ω-automaton with marks on its transitions.
///
/// A letter is a function from the numbers of the atoms to their values, and a guard is a set of
/// letters in which variable `i` is atom `i`.
///
/// Methods that take [`Limits`] work under those alone. The others, which write the automaton out,
/// work under the limits that it was made under, including their cancellation.
#[derive(Clone, Debug)]
pub struct Automaton {
    pub(crate) atoms: Vec<String>,
    pub(crate) bdds: Bdds,
    pub(crate) raw: RawAutomaton,
    pub(crate) form: Form,
    /// All transitions from one state have the same marks, and are written so.
    pub(crate) state_based: bool,
}

impl Automaton {
    /// Finishes a raw automaton, copying from `bdds` only the guards that it uses.
    ///
    /// # Errors
    ///
    /// If a limit is reached, or the call is cancelled.
    #[doc(hidden)]
    pub fn new(atoms: Vec<String>, bdds: &Bdds, mut raw: RawAutomaton) -> Result<Self> {
        let guards = raw.states.iter_mut().flat_map(|state| {
            let edges = state.edges.iter_mut().map(|edge| &mut edge.guard);
            edges.chain(state.marks.iter_mut().map(|(_, guard)| guard))
        });
        let mut own = Bdds::new(bdds.limits());
        own.adopt(bdds, guards)?;
        Ok(Self { atoms, bdds: own, raw, form: Form::Generic, state_based: false })
    }

    /// The names of the atoms.
    pub fn atoms(&self) -> &[String] {
        &self.atoms
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.raw.states.len()
    }

    /// All states.
    pub fn states(&self) -> impl Iterator<Item = StateId> + use<> {
        self.raw.ids()
    }

    /// The initial state, which is number 0.
    pub fn initial(&self) -> StateId {
        StateId::INITIAL
    }

    /// Which runs are accepted.
    pub fn acceptance(&self) -> &Acceptance {
        &self.raw.acceptance
    }

    /// All marks are below this number.
    pub fn mark_count(&self) -> usize {
        self.raw.mark_count as usize
    }

    /// The pairs of an automaton that [`Self::to_generalized_rabin`] or [`Self::to_rabin`] made.
    /// Each has one `fin` mark and at least one `inf` mark, and no two share a mark.
    pub fn pairs(&self) -> Option<Vec<Pair>> {
        matches!(self.form, Form::GeneralizedRabin | Form::Rabin)
            .then(|| canonical::pairs(self.acceptance()))
    }

    /// The state that follows `state` on `letter`.
    pub fn successor(&self, state: StateId, letter: impl Fn(usize) -> bool) -> StateId {
        self.raw[state].successor(&self.bdds, letter)
    }

    /// The marks of the transition from `state` on `letter`, in order.
    pub fn marks(
        &self,
        state: StateId,
        letter: impl Fn(usize) -> bool,
    ) -> impl Iterator<Item = Mark> {
        let guards = self.mark_guards(state).iter();
        guards.filter(move |(_, guard)| self.bdds.evaluate(*guard, &letter)).map(|&(mark, _)| mark)
    }

    /// One edge per successor of `state`; the guards partition the letters.
    #[doc(hidden)]
    pub fn edges(&self, state: StateId) -> &[Edge] {
        &self.raw[state].edges
    }

    /// The letters on which `state` sees each mark; marks that it never sees are left out.
    #[doc(hidden)]
    pub fn mark_guards(&self, state: StateId) -> &[(Mark, Bdd)] {
        &self.raw[state].marks
    }

    /// The manager that holds the guards.
    #[doc(hidden)]
    pub fn bdds(&self) -> &Bdds {
        &self.bdds
    }

    /// The automaton of the other words: the same states and marks, under the negated condition.
    #[must_use]
    pub fn complement(&self) -> Self {
        let mut complement = self.clone();
        complement.raw.acceptance = with_deep_stack(|| self.acceptance().negated());
        complement.form = Form::Generic;
        complement
    }

    /// An automaton over the same atoms, with what `build` makes from this one's states.
    pub(crate) fn derived(
        &self,
        limits: &Limits,
        form: Form,
        build: impl FnOnce(&mut Bdds, &RawAutomaton) -> Result<RawAutomaton>,
    ) -> Result<Self> {
        with_deep_stack(|| {
            let mut bdds = self.bdds.clone().with_limits(limits);
            let raw = build(&mut bdds, &self.raw)?;
            Ok(Self { atoms: self.atoms.clone(), bdds, raw, form, state_based: false })
        })
    }
}
