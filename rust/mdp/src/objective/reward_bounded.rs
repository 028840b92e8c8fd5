//! How much reward a path can still earn before it reaches a goal.
//!
//! Under a reward bound, this tells the sums that are hopeless in a state, and those that are safe.

use dgrw_base::{Limits, Result};

use crate::arrays::filled;
use crate::graph::Components;
use crate::{Graph, StateSet};

/// The bounds for a state from which there is no path at all.
const NO_PATH: [f64; 2] = [f64::INFINITY, f64::NEG_INFINITY];

/// For each of the `rewards`, which give bounds on that of each transition, and for each state: a
/// lower and an upper bound on the sum along any path through `hold` to `goal`. The first is above the
/// second only if there is no such path.
///
/// It takes one pass over the components, whose states share their bounds. Moving inside one is
/// taken to be free for the lower bound, and to be worth infinitely much for the upper if it earns at all.
///
/// # Errors
///
/// If a limit is reached, or the call is cancelled.
pub fn remaining_rewards(
    graph: &Graph,
    hold: &StateSet,
    goal: &StateSet,
    rewards: impl Iterator<Item = impl Fn(usize) -> [f64; 2]>,
    limits: &Limits,
) -> Result<Vec<Vec<[f64; 2]>>> {
    let components = Components::of(graph, limits)?;
    let of_one = |reward: &dyn Fn(usize) -> [f64; 2]| {
        let mut remaining = filled(NO_PATH, graph.state_count(), limits)?;
        for members in components.members.iter() {
            limits.check_cancelled()?;
            let has_goal = members.iter().any(|&state| goal.contains(state as usize));
            let [mut least, mut most] = if has_goal { [0.0; 2] } else { NO_PATH };
            let mut earns_inside = false;
            for &state in members.iter().filter(|&&state| hold.contains(state as usize)) {
                for (transition, &to) in graph.transitions_of(state).zip(graph.successors(state)) {
                    let (own, [low, high]) = (reward(transition), remaining[to as usize]);
                    if low <= high {
                        least = least.min(sum_below(own[0], low));
                        most = most.max(-sum_below(-own[1], -high));
                    } else {
                        earns_inside |= own[1] > 0.0 && components.together(state, to);
                    }
                }
            }
            let bounds = [least, if earns_inside && least <= most { f64::INFINITY } else { most }];
            members.iter().for_each(|&state| remaining[state as usize] = bounds);
        }
        Ok(remaining)
    };
    rewards.map(|reward| of_one(&reward)).collect()
}

/// The sum, rounded down. It is exact wherever it can be, so that whole numbers meet their bounds.
#[inline]
fn sum_below(a: f64, b: f64) -> f64 {
    // Taking the larger term from the sum does not round.
    let sum = a + b;
    if sum - a == b && sum - b == a { sum } else { sum.next_down() }
}
