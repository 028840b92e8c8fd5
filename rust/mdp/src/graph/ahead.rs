//! Going through scattered states without waiting for memory at each.

use prefetch_index::prefetch_index;

use crate::{Graph, StateId};

/// How many states ahead the successors are fetched.
pub(crate) const AHEAD: usize = 8;

/// The `states` in turn, for a caller that reads their successors.
#[inline]
pub(crate) fn in_turn<'a>(
    graph: &'a Graph,
    states: &'a [StateId],
) -> impl Iterator<Item = StateId> + Clone {
    states.iter().enumerate().map(move |(index, &state)| {
        if let Some(&later) = states.get(index + AHEAD) {
            prefetch_index(graph.all_targets(), graph.transitions_of(later).start);
        }
        state
    })
}
