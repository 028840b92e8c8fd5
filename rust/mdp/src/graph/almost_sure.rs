//! The states that reach a goal with probability 1.

use dgrw_base::{Limits, Result};

use crate::Graph;
use crate::arrays::{NONE, collect, filled, push};

/// For each state, a choice by which it almost surely leaves `graph` through a goal, or `NONE`.
///
/// Targets past the last state are exits, and `is_goal` is given their number among those. The
/// allowed choices must form no end component. Every strategy then leaves the graph, so it is enough
/// to avoid the other exits for sure. That is one backward search, in linear time.
pub(crate) fn almost_sure(
    graph: &Graph,
    is_goal: impl Fn(usize) -> bool,
    is_allowed: impl Fn(usize) -> bool,
    limits: &Limits,
) -> Result<Vec<u32>> {
    let (incoming, owners) = graph.reversed(limits)?;
    let is_bad = |&to: &u32| {
        (to as usize).checked_sub(graph.state_count()).is_some_and(|exit| !is_goal(exit))
    };
    let mut safe = filled(true, graph.choice_count(), limits)?;
    let mut safe_counts =
        collect(graph.states().map(|state| graph.choices(state).len() as u32), limits)?;
    let risks = (0..graph.choice_count())
        .filter(|&c| !is_allowed(c) || graph.targets(c).iter().any(is_bad));
    let mut risky = collect(risks.map(|choice| choice as u32), limits)?;
    risky.iter().for_each(|&choice| safe[choice as usize] = false);
    while let Some(choice) = risky.pop() {
        let state = owners[choice as usize] as usize;
        safe_counts[state] -= 1;
        if safe_counts[state] != 0 {
            continue;
        }
        // The state has only risky choices, so whatever may lead to it is risky too.
        for &earlier in incoming.get(state) {
            if std::mem::take(&mut safe[earlier as usize]) {
                push(&mut risky, earlier, limits)?;
            }
        }
    }
    let pick = |state| graph.choices(state).find(|&c| safe[c]).map_or(NONE, |c| c as u32);
    collect(graph.states().map(pick), limits)
}
