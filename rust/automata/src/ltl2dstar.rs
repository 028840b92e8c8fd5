//! The formats `DRA v2 explicit` and `DSA v2 explicit` of ltl2dstar.

use std::fmt::Write;

use dgrw_base::Result;

use crate::Mark;
use crate::automaton::{Automaton, Form};
use crate::text::hoa_string;

impl Automaton {
    /// The automaton as ltl2dstar writes it: each state with its sets, and a successor for each letter.
    ///
    /// # Errors
    ///
    /// If the text would pass the memory limit, or the call is cancelled.
    ///
    /// # Panics
    ///
    /// Unless it is a state-based Rabin or Streett automaton.
    #[doc(hidden)]
    pub fn to_ltl2dstar(&self) -> Result<String> {
        assert!(self.state_based && matches!(self.form, Form::Rabin | Form::Streett));
        let (letters, is_rabin) = (self.letters_to_list()?, self.form == Form::Rabin);
        let atoms = String::from_iter(self.atoms.iter().map(|it| format!(" {}", hoa_string(it))));
        let mut text = format!(
            "{} v2 explicit\nComment: \"dgrw\"\nStates: {}\nAcceptance-Pairs: {}\nStart: 0\nAP: {}{atoms}\n---\n",
            if is_rabin { "DRA" } else { "DSA" },
            self.state_count(),
            self.mark_count() / 2,
            self.atoms.len(),
        );
        // A plus stands for the Inf set of a Rabin pair, and for the premise of a Streett pair.
        let signed = |mark: Mark| {
            format!(" {}{}", if (mark % 2 == 1) == is_rabin { '+' } else { '-' }, mark / 2)
        };
        for q in self.states() {
            let signature = String::from_iter(self.mark_guards(q).iter().map(|it| signed(it.0)));
            text += &format!("State: {}\nAcc-Sig:{signature}\n", q.index());
            for bits in 0..letters {
                self.bdds.limits().check_cancelled()?;
                let target = self.successor(q, |atom| bits >> atom & 1 == 1);
                writeln!(text, "{}", target.index()).unwrap_or_default();
            }
        }
        Ok(text)
    }
}
