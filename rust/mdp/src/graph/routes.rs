//! Choices that lead to a set of states with positive probability.

use dgrw_base::{Limits, Result};

use crate::arrays::{NONE, collect, push};
use crate::{Graph, StateId};

/// Gives each state whose entry in `choices` is `NONE` an allowed choice that may bring it closer to
/// a state that has a choice, or out of the graph, if there is such a way. A backward breadth-first
/// search, in linear time.
pub(crate) fn complete_routes(
    graph: &Graph,
    choices: &mut [u32],
    is_allowed: impl Fn(StateId, usize) -> bool,
    limits: &Limits,
) -> Result<()> {
    let (incoming, owners) = graph.reversed(limits)?;
    let leaves = |choice| graph.targets(choice).iter().any(|&to| to >= graph.states().end);
    for (state, chosen) in graph.states().zip(&mut *choices).filter(|(_, it)| **it == NONE) {
        let exit = graph.choices(state).find(|&choice| leaves(choice) && is_allowed(state, choice));
        *chosen = exit.map_or(NONE, |choice| choice as u32);
    }
    let mut queue = collect(graph.states().filter(|&s| choices[s as usize] != NONE), limits)?;
    let mut next = 0;
    while let Some(&reached) = queue.get(next) {
        next += 1;
        for &choice in incoming.get(reached as usize) {
            let state = owners[choice as usize];
            if choices[state as usize] == NONE && is_allowed(state, choice as usize) {
                choices[state as usize] = choice;
                push(&mut queue, state, limits)?;
            }
        }
    }
    Ok(())
}
