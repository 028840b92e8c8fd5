//! Which components the answer depends on, where they are entered, and which can be solved at once.

use dgrw_base::Result;
use dgrw_base::internal::Rows;

use super::problem::Problem;
use crate::arrays::{WHAT, empty_set, filled, push};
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
        let no_states = || empty_set(graph.state_count(), limits);
        let (mut roots, mut entered, mut reached) = (no_states()?, no_states()?, no_states()?);
        roots.extend(problem.product.roots().iter().map(|&root| root as usize));
        let mut needed = Vec::new();
        for (index, members) in problem.components.members.iter().enumerate().rev() {
            // Whatever leads into this component has been seen, and nothing inside it yet.
            let mut is_needed = false;
            for &state in members.iter().filter(|&&state| !problem.is_settled(state)) {
                entered.set(state as usize, reached[state as usize]);
                is_needed |= reached[state as usize] || roots[state as usize];
            }
            if is_needed {
                for &state in members.iter().filter(|&&state| !problem.is_settled(state)) {
                    graph.successors(state).iter().for_each(|&to| reached.insert(to as usize));
                }
                push(&mut needed, index as u32, limits)?;
            }
        }
        needed.reverse();
        let batches = in_batches(problem, needed)?;
        Ok(Self { depth: batches.len() / 2, batches, roots, entered })
    }
}

/// Sorts the components `needed` by the most large components on a path below them.
fn in_batches(problem: Problem, needed: Vec<u32>) -> Result<Rows<u32>> {
    let (graph, limits) = (problem.product.graph(), &problem.options.limits);
    let members = |component: u32| problem.components.members.get(component as usize);
    let is_large = |component: u32| members(component).len() >= LARGE;
    let mut large = (0..).zip(&needed).filter(|&(_, &component)| is_large(component));
    let end = needed.len() as u32;
    match (large.next(), large.next()) {
        (None, _) => return Ok(Rows::from_parts(vec![0, end], needed)),
        (Some((only, _)), None) => {
            return Ok(Rows::from_parts(vec![0, only, only + 1, end], needed));
        }
        _ => {}
    }
    let mut depths = filled(0u32, graph.state_count(), limits)?;
    let mut rows = filled(0, needed.len(), limits)?;
    for (&component, row) in needed.iter().zip(&mut rows) {
        let deepest = |&state: &StateId| {
            graph.successors(state).iter().fold(0, |most, &to| depths[to as usize].max(most))
        };
        let below = members(component).iter().map(deepest).max().unwrap_or(0);
        let own = u32::from(is_large(component));
        members(component).iter().for_each(|&state| depths[state as usize] = below + own);
        *row = 2 * below + own;
    }
    let count = rows.iter().max().map_or(0, |&last| last as usize + 1);
    Rows::grouped(count, rows.iter().copied().zip(needed.iter().copied()), limits, WHAT)
}
