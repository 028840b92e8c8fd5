//! From the text of a formula to an automaton.

use dgrw_ltl::Formulas;

use crate::{Automaton, Condition, Limits, NondeterministicAutomaton, Result, Source, Syntax};

/// A complete deterministic automaton for `formula`, with generalized Rabin pairs on transitions.
///
/// # Errors
///
/// As [`Translator::translate`].
///
/// # Example
///
/// ```
/// let automaton = dgrw::translate("GF request -> GF grant")?;
/// assert_eq!(automaton.state_count(), 1);
/// print!("{}", automaton.to_hoa(None)?);
/// # Ok::<(), dgrw::Error>(())
/// ```
pub fn translate(formula: &str) -> Result<Automaton> {
    Translator::default().translate(&Source::new("<formula>", formula))
}

/// Settings for translation. Start from [`Translator::default`] and assign to the fields.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Translator {
    /// The notation of formulas; by default, whichever fits.
    pub syntax: Syntax,
    /// The form of the acceptance condition; by default, generalized Rabin pairs.
    pub acceptance: Condition,
    /// Whether marks go on states, and not on transitions.
    pub state_based: bool,
    /// Limits on states and memory, and the means to cancel.
    pub limits: Limits,
}

impl Default for Translator {
    fn default() -> Self {
        let (syntax, acceptance) = (Syntax::Auto, Condition::GeneralizedRabin);
        Self { syntax, acceptance, state_based: false, limits: Limits::default() }
    }
}

impl Translator {
    /// A complete deterministic automaton for the formula in `source`.
    ///
    /// # Errors
    ///
    /// If the formula is malformed or has two readings, the automaton grows past a limit, or the
    /// call is cancelled. The message begins with the formula's place.
    pub fn translate(&self, source: &Source) -> Result<Automaton> {
        self.translate_by(source, |automaton| {
            self.placing_marks(self.acceptance.apply(automaton, &self.limits)?)
        })
    }

    /// As [`Translator::translate`], with a [parity condition](Automaton::to_parity) whatever `acceptance` says.
    ///
    /// # Errors
    ///
    /// As [`Translator::translate`].
    pub fn translate_to_parity(&self, source: &Source) -> Result<Automaton> {
        self.translate_by(source, |automaton| {
            self.placing_marks(automaton.to_parity(&self.limits)?)
        })
    }

    /// A [limit-deterministic Büchi automaton](Automaton::to_limit_deterministic) for the formula in `source`,
    /// whatever `acceptance` says.
    ///
    /// # Errors
    ///
    /// As [`Translator::translate`].
    pub fn translate_to_buchi(&self, source: &Source) -> Result<NondeterministicAutomaton> {
        self.translate_by(source, |automaton| {
            automaton.to_limit_deterministic(self.state_based, &self.limits)
        })
    }

    fn translate_by<A>(
        &self,
        source: &Source,
        finish: impl FnOnce(Automaton) -> Result<A>,
    ) -> Result<A> {
        let mut formulas = Formulas::new();
        let formula = formulas.parse(source, self.syntax)?;
        let automaton = dgrw_translate::translate(&formulas, formula, &self.limits);
        automaton.and_then(finish).map_err(|error| error.context(source.place(0)))
    }

    fn placing_marks(&self, automaton: Automaton) -> Result<Automaton> {
        if self.state_based { automaton.to_state_based(&self.limits) } else { Ok(automaton) }
    }
}
