//! What is asked of a model.

use std::sync::Arc;

use dgrw_automata::{Automaton, NondeterministicAutomaton};
use dgrw_base::{Error, Result, Source, with_deep_stack};
use dgrw_mdp::Optimum;
use dgrw_model::ModelKind;

use crate::prism::resolve::AtomName;
use crate::prism::syntax::tree::{Definition, PropertyFile};
use crate::prism::syntax::{Span, parse_expression, parse_properties, parse_values};

#[derive(Debug)]
pub(crate) enum AnyAutomaton {
    Deterministic(Arc<Automaton>),
    Nondeterministic(Arc<NondeterministicAutomaton>),
}

#[derive(Debug)]
pub(crate) struct GivenAutomaton {
    pub(crate) name: Span,
    pub(crate) automaton: AnyAutomaton,
    pub(crate) atoms: Vec<AtomName>,
    pub(crate) optimum: Optimum,
}

/// Properties, automata, and values for undefined constants.
#[derive(Debug, Default)]
pub struct Specification {
    pub(crate) file: PropertyFile,
    pub(crate) automata: Vec<GivenAutomaton>,
    pub(crate) values: Vec<Definition>,
    pub(crate) has_rates: bool,
    pub(crate) needs_labels: bool,
    pub(crate) needs_rewards: bool,
}

impl Specification {
    /// Adds the properties, constants, formulas and labels of a property file, or of a text in
    /// its syntax.
    ///
    /// # Errors
    ///
    /// If the text is malformed. Names and types are checked later, together with the model.
    pub fn add_properties(&mut self, source: &Source) -> Result<()> {
        with_deep_stack(|| parse_properties(source, &mut self.file))
    }

    /// Gives values to constants that the model or the properties leave undefined, as in
    /// `N=3,p=0.5`.
    ///
    /// # Errors
    ///
    /// If the text is malformed.
    pub fn add_constants(&mut self, source: &Source) -> Result<()> {
        self.values.extend(with_deep_stack(|| parse_values(source))?);
        Ok(())
    }

    /// Asks for the probability that a deterministic automaton accepts. Each of its atoms names
    /// a label, or else is a state expression.
    pub fn add_automaton(&mut self, name: &str, automaton: Automaton, optimum: Optimum) {
        let atoms = automaton.atoms().to_vec();
        self.add_any(name, AnyAutomaton::Deterministic(automaton.into()), &atoms, optimum);
    }

    /// Asks for the greatest probability that an automaton accepts if the strategy makes its guesses. That
    /// is the probability of its language if it is good for MDPs, and else at most that.
    pub fn add_nondeterministic_automaton(
        &mut self,
        name: &str,
        automaton: NondeterministicAutomaton,
    ) {
        let atoms = automaton.atoms().to_vec();
        self.add_any(name, AnyAutomaton::Nondeterministic(automaton.into()), &atoms, Optimum::Max);
    }

    fn add_any(&mut self, name: &str, automaton: AnyAutomaton, atoms: &[String], optimum: Optimum) {
        let atom = |text: &String| {
            let source = Source::new(format!("atom of {name}"), text);
            let expression = with_deep_stack(|| parse_expression(&source));
            AtomName { name: Span::whole(source), expression }
        };
        let atoms = atoms.iter().map(atom).collect();
        let name = Span::whole(Source::new(name, name));
        self.automata.push(GivenAutomaton { name, automaton, atoms, optimum });
    }

    /// Says that the model is a CTMC. A `.tra` file needs this if none of its rates is above 1.
    pub fn expect_ctmc(&mut self) {
        self.has_rates = true;
    }

    /// Fails if a CTMC is expected, and the model that is called `name` is of another `kind`.
    pub(crate) fn allow(&self, kind: ModelKind, name: &str) -> Result<()> {
        match self.has_rates && kind != ModelKind::Ctmc {
            true => Err(Error::input(format!("{name} is no CTMC: its type is {kind}"))),
            false => Ok(()),
        }
    }

    /// Has all labels of the model resolved, for an export.
    #[doc(hidden)]
    pub fn keep_labels(&mut self) {
        self.needs_labels = true;
    }

    /// Likewise its reward structures.
    #[doc(hidden)]
    pub fn keep_rewards(&mut self) {
        self.needs_rewards = true;
    }

    /// Whether the properties have a constant of this `name`, which the model then cannot use.
    #[doc(hidden)]
    pub fn declares(&self, name: &str) -> bool {
        self.file.constants.iter().any(|constant| constant.name.text() == name)
    }
}
