//! Generalized Rabin, Rabin and Streett automata.

use dgrw_base::{Limits, Result};

use crate::Acceptance;
use crate::automaton::{Automaton, Form};
use crate::degeneralize::degeneralize;
use crate::pairs::{canonical, generalized_rabin};

impl Automaton {
    /// The same states under a disjunction of generalized Rabin pairs: the paper's DGRW.
    ///
    /// The pairs are found for each strongly connected component and shared between components.
    ///
    /// # Errors
    ///
    /// If the pairs, of which there can be exponentially many, pass a limit, or the call is
    /// cancelled.
    ///
    /// # Example
    ///
    /// ```
    /// use dgrw_automata::Automaton;
    /// use dgrw_base::{Limits, Source};
    ///
    /// let text = r#"HOA: v1 Start: 0 AP: 1 "a" Acceptance: 2 Inf(0) & Inf(1)
    ///     --BODY-- State: 0 [0] 0 {0} [!0] 0 {1} --END--"#;
    /// let limits = Limits::default();
    /// let automaton = Automaton::from_hoa(&Source::new("example", text), &limits)?.remove(0);
    /// let pairs = automaton.to_generalized_rabin(&limits)?.pairs().unwrap();
    /// assert_eq!((pairs.len(), pairs[0].inf.len()), (1, 2));
    /// # Ok::<(), dgrw_base::Error>(())
    /// ```
    pub fn to_generalized_rabin(&self, limits: &Limits) -> Result<Self> {
        self.derived(limits, Form::GeneralizedRabin, generalized_rabin)
    }

    /// An equivalent Rabin automaton, up to the degeneralization index times larger.
    ///
    /// # Errors
    ///
    /// If the pairs or the states pass a limit, or the call is cancelled.
    pub fn to_rabin(&self, limits: &Limits) -> Result<Self> {
        self.derived(limits, Form::Rabin, |bdds, raw| {
            let raw = generalized_rabin(bdds, raw)?;
            let pairs = canonical::pairs(&raw.acceptance);
            if pairs.iter().all(|pair| pair.inf.len() == 1) {
                return Ok(raw);
            }
            degeneralize(bdds, &raw, &pairs)
        })
    }

    /// An equivalent Streett automaton: if mark 2i is seen infinitely often, so must be mark 2i + 1.
    ///
    /// # Errors
    ///
    /// As [`Automaton::to_rabin`].
    #[doc(hidden)]
    pub fn to_streett(&self, limits: &Limits) -> Result<Self> {
        // It has the pairs of the complement's Rabin automaton, with the two marks of each swapped.
        let mut automaton = self.complement().to_rabin(limits)?;
        for state in &mut automaton.raw.states {
            state.marks.iter_mut().for_each(|(mark, _)| *mark ^= 1);
            state.marks.sort_unstable_by_key(|&(mark, _)| mark);
        }
        let pair = |fin| Acceptance::Or(vec![Acceptance::Fin(fin), Acceptance::Inf(fin + 1)]);
        automaton.raw.acceptance =
            Acceptance::And((0..automaton.raw.mark_count).step_by(2).map(pair).collect());
        Ok(Self { form: Form::Streett, ..automaton })
    }
}
