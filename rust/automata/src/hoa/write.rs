//! Writing the Hanoi Omega-Automata format, version 1.

use std::collections::hash_map::Entry;

use dgrw_base::{Error, Result, with_deep_stack};
use rustc_hash::FxHashMap;

use crate::automaton::Form;
use crate::text::{hoa_label, hoa_string, mark_set};
use crate::transitions::transitions;
use crate::{Acceptance, Automaton, Bdd, StateId};

const WHAT: &str = "the HOA text";

/// All that stands before the states.
pub(crate) struct Header<'a> {
    pub(crate) name: Option<&'a str>,
    pub(crate) states: usize,
    pub(crate) initial: &'a [u32],
    pub(crate) atoms: &'a [String],
    pub(crate) acceptance_name: Option<String>,
    /// The number of marks, and the condition.
    pub(crate) acceptance: (usize, &'a Acceptance),
    pub(crate) properties: &'a str,
}

impl Header<'_> {
    pub(crate) fn text(self) -> String {
        let atoms = String::from_iter(self.atoms.iter().map(|it| format!(" {}", hoa_string(it))));
        let starts = String::from_iter(self.initial.iter().map(|it| format!("\nStart: {it}")));
        let lines = [
            Some("HOA: v1".to_owned()),
            self.name.map(|name| format!("name: {}", hoa_string(name))),
            Some(format!("States: {}{starts}", self.states)),
            Some(format!("AP: {}{atoms}", self.atoms.len())),
            self.acceptance_name.map(|name| format!("acc-name: {name}")),
            Some(format!("Acceptance: {} {}", self.acceptance.0, self.acceptance.1)),
            Some(format!("properties: {}\n--BODY--", self.properties)),
        ];
        lines.into_iter().flatten().map(|line| line + "\n").collect()
    }
}

impl Automaton {
    /// The automaton in HOA, with labels in disjunctive normal form.
    ///
    /// # Errors
    ///
    /// If the text passes a limit, or the call is cancelled. HOA has one set of marks per edge, so
    /// a state with very many independent marks has too many edges.
    pub fn to_hoa(&self, name: Option<&str>) -> Result<String> {
        with_deep_stack(|| {
            let mut bdds = self.bdds.clone();
            let mut labels = FxHashMap::default();
            let mut text = self.header(name, "trans-labels explicit-labels");
            for q in self.states() {
                text += &self.state_line(q);
                for edge in transitions(&mut bdds, q, &self.raw[q], Bdd::TRUE)? {
                    let label = match labels.entry(edge.guard) {
                        Entry::Occupied(known) => known.into_mut(),
                        Entry::Vacant(new) => new.insert(hoa_label(&mut bdds, edge.guard)?),
                    };
                    let marks = mark_set(edge.marks.into_iter().filter(|_| !self.state_based));
                    text += &format!("[{label}] {}{marks}\n", edge.target.index());
                    bdds.limits().check_memory(text.len(), WHAT)?;
                }
            }
            Ok(text + "--END--\n")
        })
    }

    /// The automaton in HOA with implicit labels: one successor for each of the 2^atoms letters.
    ///
    /// # Errors
    ///
    /// If the text would pass the memory limit, or the call is cancelled.
    pub fn to_implicit_hoa(&self, name: Option<&str>) -> Result<String> {
        let letters = self.letters_to_list()?;
        let mut text = with_deep_stack(|| self.header(name, "implicit-labels"));
        for q in self.states() {
            text += &self.state_line(q);
            for bits in 0..letters {
                self.bdds.limits().check_cancelled()?;
                let letter = |atom: usize| bits >> atom & 1 == 1;
                text += &self.successor(q, letter).index().to_string();
                if !self.state_based {
                    text += &mark_set(self.marks(q, letter));
                }
                text.push(if bits % 32 == 31 || bits + 1 == letters { '\n' } else { ' ' });
            }
        }
        Ok(text + "--END--\n")
    }

    /// The number of letters, if there is room for a successor of each state on each.
    pub(crate) fn letters_to_list(&self) -> Result<usize> {
        let letters = 2_usize.checked_pow(self.atoms.len() as u32);
        let bytes = letters.and_then(|letters| letters.checked_mul(4 * self.state_count()));
        let (Some(letters), Some(bytes)) = (letters, bytes) else {
            return Err(Error::limit("there are too many atoms to list every letter"));
        };
        self.bdds.limits().check_memory(bytes, "the list of all letters").map(|()| letters)
    }

    fn header(&self, name: Option<&str>, labels: &str) -> String {
        let marks = if self.state_based { "state-acc" } else { "trans-acc" };
        let colours = if self.form == Form::Parity { " colored" } else { "" };
        let header = Header {
            name,
            states: self.state_count(),
            initial: &[0],
            atoms: &self.atoms,
            acceptance_name: self.acceptance_name(),
            acceptance: (self.mark_count(), self.acceptance()),
            properties: &format!("{labels} {marks}{colours} complete deterministic"),
        };
        header.text()
    }

    /// Several pairs are called Rabin only on demand: under that name PRISM's symbolic engines can
    /// give wrong values. A single pair is, because PRISM then recognises plain reachability.
    fn acceptance_name(&self) -> Option<String> {
        let pairs = match self.form {
            Form::Streett => return Some(format!("Streett {}", self.mark_count() / 2)),
            Form::Parity => return Some(format!("parity min even {}", self.mark_count())),
            _ => self.pairs()?,
        };
        if self.form == Form::Rabin || matches!(&pairs[..], [only] if only.inf.len() == 1) {
            return Some(format!("Rabin {}", pairs.len()));
        }
        let counts: String = pairs.iter().map(|pair| format!(" {}", pair.inf.len())).collect();
        Some(format!("generalized-Rabin {}{counts}", pairs.len()))
    }

    fn state_line(&self, state: StateId) -> String {
        let marks = self.mark_guards(state).iter().filter(|_| self.state_based);
        format!("State: {}{}\n", state.index(), mark_set(marks.map(|&(mark, _)| mark)))
    }
}
