//! One step of a synthesised machine.

use dgrw_automata::Bdd;
use dgrw_base::with_deep_stack;
use rustc_hash::FxHashSet;

use super::Mealy;

impl Mealy {
    /// The successor of `state` and the outputs that are set, if `input` gives the value of each input
    /// by its atom's number. In synthesis there always is one.
    ///
    /// # Panics
    ///
    /// If there is no such state.
    #[doc(hidden)]
    pub fn respond(
        &self,
        state: usize,
        input: &dyn Fn(usize) -> bool,
    ) -> Option<(usize, Vec<usize>)> {
        let mut visited = FxHashSet::default();
        with_deep_stack(|| {
            self.edges[state].iter().find_map(|&(target, guard)| {
                Some((target as usize, self.outputs_for(guard, input, &mut visited)?))
            })
        })
    }

    /// Outputs that satisfy `guard` together with `input`. The first success ends the search, so a node
    /// that was `visited` has none.
    fn outputs_for(
        &self,
        guard: Bdd,
        input: &dyn Fn(usize) -> bool,
        visited: &mut FxHashSet<Bdd>,
    ) -> Option<Vec<usize>> {
        let Some((atom, low, high)) = self.bdds.branch(guard) else {
            return (guard != Bdd::FALSE).then(Vec::new);
        };
        if !visited.insert(guard) {
            return None;
        }
        if !self.outputs.contains(&atom) {
            return self.outputs_for(if input(atom) { high } else { low }, input, visited);
        }
        self.outputs_for(low, input, visited).or_else(|| {
            let mut set = self.outputs_for(high, input, visited)?;
            set.push(atom);
            Some(set)
        })
    }
}
