//! Nondeterministic automata as HOA and DOT.

use dgrw_base::{Result, with_deep_stack};

use super::{Guess, NondeterministicAutomaton};
use crate::Acceptance;
use crate::dot::opening;
use crate::hoa::write::Header;
use crate::text::{dot_string, hoa_label, mark_set, named_label};

impl NondeterministicAutomaton {
    /// The automaton in HOA, with labels in disjunctive normal form.
    ///
    /// # Errors
    ///
    /// If the text passes a limit, or the call is cancelled.
    pub fn to_hoa(&self, name: Option<&str>) -> Result<String> {
        with_deep_stack(|| {
            let is_buchi = self.mark_count == 1 && self.acceptance == Acceptance::Inf(0);
            let marks = if self.state_based { "state-acc" } else { "trans-acc" };
            let header = Header {
                name,
                states: self.state_count(),
                initial: &self.initial,
                atoms: &self.atoms,
                acceptance_name: is_buchi.then(|| "Buchi".to_owned()),
                acceptance: (self.mark_count(), &self.acceptance),
                properties: &format!("trans-labels explicit-labels {marks}"),
            };
            let (mut text, mut bdds) = (header.text(), self.bdds.clone());
            for (state, edges) in self.edges.iter().enumerate() {
                text += &format!("State: {state}{}\n", self.marks_text(edges.first(), true));
                for edge in edges {
                    let (label, marks) =
                        (hoa_label(&mut bdds, edge.guard)?, self.marks_text(Some(edge), false));
                    text += &format!("[{label}] {}{marks}\n", edge.target);
                    bdds.limits().check_memory(text.len(), "the HOA text")?;
                }
            }
            Ok(text + "--END--\n")
        })
    }

    /// The automaton in Graphviz's DOT language, with `name` and the condition as its title.
    ///
    /// # Errors
    ///
    /// As [`Self::to_hoa`].
    pub fn to_dot(&self, name: Option<&str>) -> Result<String> {
        with_deep_stack(|| {
            let (mut text, mut bdds) =
                (opening(name, &self.acceptance, &self.initial), self.bdds.clone());
            for (state, edges) in self.edges.iter().enumerate() {
                text += &format!(
                    "  {state} [label=\"{state}{}\"]\n",
                    self.marks_text(edges.first(), true)
                );
                for edge in edges {
                    let label = named_label(&mut bdds, edge.guard, &self.atoms)?
                        + &self.marks_text(Some(edge), false);
                    text +=
                        &format!("  {state} -> {} [label={}]\n", edge.target, dot_string(&label));
                    bdds.limits().check_memory(text.len(), "the DOT text")?;
                }
            }
            Ok(text + "}\n")
        })
    }

    /// The marks of `edge`, if they are written at this place: `at_state`, or else on the edge.
    fn marks_text(&self, edge: Option<&Guess>, at_state: bool) -> String {
        let shown = edge.filter(|_| at_state == self.state_based);
        mark_set(shown.into_iter().flat_map(|edge| self.marks_of(edge)).copied())
    }
}
