//! What is asked of a model.

use std::sync::Arc;

use dgrw_automata::Automaton;
use dgrw_base::{Result, Source, with_deep_stack};
use dgrw_mdp::Optimum;

use crate::prism::resolve::AtomName;
use crate::prism::syntax::tree::{Definition, PropertyFile};
use crate::prism::syntax::{Span, parse_expression, parse_properties, parse_values};

#[derive(Debug)]
pub(crate) struct GivenAutomaton {
    pub(crate) name: Span,
    pub(crate) automaton: Arc<Automaton>,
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
        let atom = |text: &String| {
            let source = Source::new(format!("atom of {name}"), text);
            let expression = with_deep_stack(|| parse_expression(&source));
            AtomName { name: Span::whole(source), expression }
        };
        let atoms = automaton.atoms().iter().map(atom).collect();
        let name = Span::whole(Source::new(name, name));
        self.automata.push(GivenAutomaton { name, automaton: automaton.into(), atoms, optimum });
    }

    /// Says that the model is a CTMC. A `.tra` file needs this if none of its rates is above 1.
    pub fn expect_ctmc(&mut self) {
        self.has_rates = true;
    }

    /// Has all labels of the model resolved, for an export.
    #[doc(hidden)]
    pub fn keep_labels(&mut self) {
        self.needs_labels = true;
    }
}
