//! Which components the answer depends on, where they are entered, and which can be solved at once.

use dgrw_base::Result;
use dgrw_base::internal::Rows;
use rayon::prelude::*;

use super::problem::Problem;
use crate::arrays::{WHAT, collect, empty_set, filled, push};
use crate::graph::in_turn;
use crate::{StateId, StateSet};

/// A component with so many states is worth a thread of its own, and a larger share of the precision.
pub(super) const LARGE: usize = 1 << 10;

/// The components that the roots reach before the goal, each after all that it leads to.
pub(super) struct Schedule {
    /// The even rows have small components, in order. The odd ones have large components, none of
    /// which leads to another of its row.
    pub(super) batches: Rows<u32>,
    /// The most large components on one path.
    pub(super) depth: usize,
    pub(super) roots: StateSet,
    /// The states that are entered from another component. Only these and the roots have to be precise.
    pub(super) entered: StateSet,
}

impl Schedule {
    pub(super) fn new(problem: Problem) -> Result<Self> {
        let (graph, limits) = (problem.product.graph(), &problem.options.limits);
        let components = &problem.components.members;
        let no_states = || empty_set(graph.state_count(), limits);
        let (mut roots, mut entered) = (no_states()?, no_states()?);
        roots.extend(problem.product.roots().iter().map(|&root| root as usize));
        // For each state that is reached, 1 more than the most large components on a path to it.
        let mut marks = filled(0u32, graph.state_count(), limits)?;
        let (mut needed, mut depth, mut of_large) = (Vec::new(), 0, exits_of_large(problem)?);
        for (index, members) in components.iter().enumerate().rev() {
            // Whatever leads into this component has been seen, and nothing inside it yet.
            let open = || members.iter().filter(|&&state| !problem.is_settled(state));
            let mut mark = 0;
            for state in open().map(|&state| state as usize) {
                entered.set(state, marks[state] > 0);
                mark = mark.max(marks[state]).max(roots[state].into());
            }
            let exits = if members.len() >= LARGE { of_large.pop() } else { None };
            if mark > 0 {
                let is_large = u32::from(exits.is_some());
                let reach =
                    |&to: &StateId| marks[to as usize] = marks[to as usize].max(mark + is_large);
                match exits {
                    Some(exits) => exits.iter().for_each(reach),
                    None => open().flat_map(|&state| graph.successors(state)).for_each(reach),
                }
                depth = depth.max(mark - 1 + is_large);
                push(&mut needed, (2 * (mark - 1) + is_large, index as u32), limits)?;
            }
        }
        let in_rows =
            needed.iter().rev().map(|&(height, component)| (2 * depth - height, component));
        let batches = Rows::grouped(2 * depth as usize + 1, in_rows, limits, WHAT)?;
        Ok(Self { batches, depth: depth as usize, roots, entered })
    }
}

/// For each large component in turn, the other states that it leads to before the goal.
fn exits_of_large(problem: Problem) -> Result<Vec<Vec<StateId>>> {
    let Problem { product, components, options, .. } = problem;
    let large = components.members.iter().filter(|members| members.len() >= LARGE);
    let exits = |members: &&[StateId]| {
        let mut exits = Vec::new();
        for state in in_turn(product.graph(), members).filter(|&state| !problem.is_settled(state)) {
            for &target in product.graph().successors(state) {
                if !components.together(members[0], target) {
                    push(&mut exits, target, &options.limits)?;
                }
            }
        }
        Ok(exits)
    };
    collect(large, &options.limits)?.par_iter().with_max_len(1).map(exits).collect()
}
