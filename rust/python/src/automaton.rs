//! Translating formulas, and stepping their automata.

use std::sync::Arc;

use dgrw::{Acceptance, Condition, NondeterministicAutomaton, Source, Translator};
use dgrw_automata::{Mark, StateId};
use dgrw_base::with_deep_stack;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::PyBytes;

use crate::call;
use crate::settings::{Resources, choose};

#[derive(Clone, Copy)]
enum Kind {
    Plain(Condition),
    Parity,
    Buchi,
}

const KINDS: [(&str, Kind); 5] = [
    ("generalized-rabin", Kind::Plain(Condition::GeneralizedRabin)),
    ("rabin", Kind::Plain(Condition::Rabin)),
    ("generic", Kind::Plain(Condition::Generic)),
    ("parity", Kind::Parity),
    ("buchi", Kind::Buchi),
];

enum Either {
    Deterministic(dgrw::Automaton),
    Guessing(NondeterministicAutomaton),
}

use Either::{Deterministic, Guessing};

#[pyclass(frozen, module = "dgrw._native")]
pub(crate) struct Automaton(Arc<Either>);

#[pymethods]
impl Automaton {
    #[staticmethod]
    fn translate(
        py: Python<'_>,
        formula: PyBackedStr,
        acceptance: String,
        state_based: bool,
        syntax: String,
        resources: Resources,
    ) -> PyResult<Self> {
        let automaton = call::run(py, &resources, move |limits| {
            let (source, mut translator) =
                (Source::new("<formula>", &*formula), Translator::default());
            translator.syntax = syntax.parse()?;
            translator.state_based = state_based;
            translator.limits = limits;
            match choose("acceptance", &acceptance, &KINDS)? {
                Kind::Plain(condition) => {
                    translator.acceptance = condition;
                    translator.translate(&source).map(Deterministic)
                }
                Kind::Parity => translator.translate_to_parity(&source).map(Deterministic),
                Kind::Buchi => translator.translate_to_buchi(&source).map(Guessing),
            }
        });
        Ok(Self(Arc::new(automaton?)))
    }

    fn atoms(&self) -> &[String] {
        match &*self.0 {
            Deterministic(it) => it.atoms(),
            Guessing(it) => it.atoms(),
        }
    }

    /// The numbers of states and marks.
    fn sizes(&self) -> (usize, usize) {
        match &*self.0 {
            Deterministic(it) => (it.state_count(), it.mark_count()),
            Guessing(it) => (it.state_count(), it.mark_count()),
        }
    }

    /// A translation has exactly one.
    fn initial(&self) -> usize {
        match &*self.0 {
            Deterministic(it) => it.initial().index(),
            Guessing(it) => it.initial()[0] as usize,
        }
    }

    fn acceptance(&self) -> String {
        with_deep_stack(|| self.condition().to_string())
    }

    /// Whether a run is accepted on which mark `i` recurs if and only if `recurs[i]`.
    fn accepts(&self, recurs: Vec<bool>) -> bool {
        with_deep_stack(|| self.condition().holds(&|mark| recurs[mark as usize]))
    }

    /// The target and the marks of each edge for `letter`, which has the value of each atom.
    fn successors(&self, state: usize, letter: Vec<bool>) -> Vec<(usize, Vec<Mark>)> {
        let letter = |atom: usize| letter[atom];
        match &*self.0 {
            Deterministic(it) => {
                let state = StateId::new(state);
                vec![(it.successor(state, letter).index(), it.marks(state, letter).collect())]
            }
            Guessing(it) => (it.successors(state as u32, letter))
                .map(|(target, marks)| (target as usize, marks.to_vec()))
                .collect(),
        }
    }

    fn to_hoa<'py>(&self, py: Python<'py>, name: String) -> PyResult<Bound<'py, PyBytes>> {
        let automaton = Arc::clone(&self.0);
        call::text(py, move || match &*automaton {
            Deterministic(it) => it.to_hoa(Some(&name)),
            Guessing(it) => it.to_hoa(Some(&name)),
        })
    }

    fn to_dot<'py>(&self, py: Python<'py>, name: String) -> PyResult<Bound<'py, PyBytes>> {
        let automaton = Arc::clone(&self.0);
        call::text(py, move || match &*automaton {
            Deterministic(it) => it.to_dot(Some(&name)),
            Guessing(it) => it.to_dot(Some(&name)),
        })
    }
}

impl Automaton {
    fn condition(&self) -> &Acceptance {
        match &*self.0 {
            Deterministic(it) => it.acceptance(),
            Guessing(it) => it.acceptance(),
        }
    }
}
