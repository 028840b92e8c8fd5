//! Drawing automata with Graphviz.

use dgrw_base::{Result, with_deep_stack};

use crate::text::{dot_string, mark_set, named_label};
use crate::transitions::transitions;
use crate::{Acceptance, Automaton, Bdd};

/// All that stands before the states.
pub(crate) fn opening(name: Option<&str>, acceptance: &Acceptance, initial: &[u32]) -> String {
    let name = name.map_or(String::new(), |name| format!("{name}\n"));
    let title = dot_string(&format!("{name}{acceptance}"));
    let starts = String::from_iter(initial.iter().map(|state| format!("  start -> {state}\n")));
    format!(
        "digraph {{\n  rankdir=LR\n  label={title}\n  labelloc=t\n  \
         node [shape=box, style=rounded]\n  start [shape=point, style=invis]\n{starts}"
    )
}

impl Automaton {
    /// The automaton in Graphviz's DOT language, with `name` and the condition as its title.
    ///
    /// # Errors
    ///
    /// As [`Automaton::to_hoa`].
    pub fn to_dot(&self, name: Option<&str>) -> Result<String> {
        with_deep_stack(|| {
            let mut bdds = self.bdds.clone();
            let mut text = opening(name, self.acceptance(), &[0]);
            for q in self.states() {
                let marks = self.mark_guards(q).iter().filter(|_| self.state_based);
                let marks = mark_set(marks.map(|&(mark, _)| mark));
                text += &format!("  {0} [label=\"{0}{marks}\"]\n", q.index());
                for edge in transitions(&mut bdds, q, &self.raw[q], Bdd::TRUE)? {
                    let marks = mark_set(edge.marks.into_iter().filter(|_| !self.state_based));
                    let label =
                        dot_string(&(named_label(&mut bdds, edge.guard, &self.atoms)? + &marks));
                    text +=
                        &format!("  {} -> {} [label={label}]\n", q.index(), edge.target.index());
                    bdds.limits().check_memory(text.len(), "the DOT text")?;
                }
            }
            Ok(text + "}\n")
        })
    }
}
