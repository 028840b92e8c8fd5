//! The states from which a goal cannot be reached with probability 1.

use dgrw_base::Result;
use dgrw_base::internal::Rows;

use super::problem::{Problem, Quantity};
use super::schedule::Schedule;
use crate::arrays::{WHAT, empty_set};
use crate::graph::{Classes, Components, maximal_end_components};
use crate::product::Product;
use crate::solve::Effort;
use crate::{Demand, Estimate, Optimum, Options, StateId, StateSet};

/// The states from which no strategy reaches `goal` almost surely, as far as the roots need them.
pub(super) fn unable_to_reach(
    product: &Product,
    components: &Components,
    goal: &StateSet,
    options: &Options,
) -> Result<StateSet> {
    let (limits, states) = (&options.limits, goal.len());
    let (graph, mut unable) = (product.graph(), empty_set(states, limits)?);
    // A run that takes its choices at random ends in a bottom component, and sees all of it.
    let is_trap = |members: &[StateId]| {
        components.is_bottom(graph, members) && !members.iter().any(|&state| goal[state as usize])
    };
    if !components.members.iter().any(is_trap) {
        return Ok(unable);
    }
    let (mut winning, mut others) = (goal.clone(), Rows::default());
    for mec in maximal_end_components(graph, components, None, limits)?.0.iter() {
        match mec.iter().any(|&state| goal[state as usize]) {
            true => winning.extend(mec.iter().map(|&state| state as usize)),
            false => others.push(mec.iter().copied(), limits, WHAT)?,
        }
    }
    let (demand, threshold) = (Demand::Comparison, Some(1.0));
    let problem = Problem {
        product,
        components,
        goal: &winning,
        collapsed: &Classes::new(others, states, limits)?,
        quantity: Quantity::Probability,
        optimum: Optimum::Max,
        options: &Options { demand, threshold, strategy: false, ..*options },
    };
    // A reward is still gathered on the way from a winning state to the goal.
    let schedule = Schedule::new(Problem { goal, ..problem })?;
    let values = problem.pass(&schedule, 1.0, Effort::FULL)?.values;
    unable.extend((0..states).filter(|&state| values[state] != Estimate::ONE));
    Ok(unable)
}
