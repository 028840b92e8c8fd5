//! Models on which iteration crawls or decomposition is quadratic. In each, state 0 is the goal,
//! state 1 the failure, and state 2 the start.

use dgrw_mdp::Model;
use fastrand::Rng;

use crate::build::{Choice, model};

fn with_ends(states: impl Iterator<Item = Vec<Choice>>) -> Model {
    model([vec![vec![(0, 1.0)]], vec![vec![(1, 1.0)]]].into_iter().chain(states))
}

/// Haddad and Monmege's chain: the start picks the arm to the goal with 0.7. Each of an arm's
/// `length` steps goes on with a probability chosen from `forward(step)`, or else back to the start.
pub(crate) fn slow_chain(length: usize, forward: impl Fn(usize) -> Vec<f64>) -> Model {
    let state =
        |arm: usize, step: usize| if step == length { arm } else { 3 + arm * length + step };
    let arms = (0..2 * length).map(|index| {
        let (arm, step) = (index / length, index % length);
        forward(step).iter().map(|&p| vec![(state(arm, step + 1), p), (2, 1.0 - p)]).collect()
    });
    with_ends(std::iter::once(vec![vec![(state(0, 0), 0.7), (state(1, 0), 0.3)]]).chain(arms))
}

/// A walk on `length` states, from the one beside the failure, going up with one of `ups`.
pub(crate) fn walk(length: usize, ups: &[f64]) -> Model {
    with_ends((2..length + 2).map(|state| {
        let above = if state == length + 1 { 0 } else { state + 1 };
        ups.iter().map(|&up| vec![(above, up), (state - 1, 1.0 - up)]).collect()
    }))
}

/// A fair walk on `rungs` cycles of `width` states. Each cycle is an end component, and is seen to
/// be one only after its neighbour.
pub(crate) fn ladder(rungs: usize, width: usize) -> Model {
    with_ends((0..rungs * width).map(|index| {
        let (rung, state) = (index / width, index + 2);
        let mut choices = vec![vec![(2 + rung * width + (index + 1) % width, 1.0)]];
        if index % width == 0 {
            let above = if rung == rungs - 1 { 0 } else { state + width };
            choices.push(vec![(above, 0.5), (if rung == 0 { 1 } else { state - width }, 0.5)]);
        }
        choices
    }))
}

/// A square on which each move slips in another direction with 0.3, so that a policy can linger
/// for an exponential time. The far corner ends the run, in the goal with 0.6; the other two with
/// 0.2. The near ones can be avoided so well that the maximum is all but 0.6.
pub(crate) fn slippery_grid(side: usize) -> Model {
    let last = side - 1;
    with_ends((0..side * side).map(|index| {
        let (x, y) = (index % side, index / side);
        match (x == last, y == last, x == 0 || y == 0) {
            (true, true, _) => return vec![vec![(0, 0.6), (1, 0.4)]],
            (true, _, true) | (_, true, true) => return vec![vec![(0, 0.2), (1, 0.8)]],
            _ => {}
        }
        let around =
            [(last.min(x + 1), y), (x.max(1) - 1, y), (x, last.min(y + 1)), (x, y.max(1) - 1)];
        let step = |aim: usize, way: usize| {
            (2 + around[way].0 + around[way].1 * side, if way == aim { 0.7 } else { 0.1 })
        };
        (0..4).map(|aim| (0..4).map(|way| step(aim, way)).collect()).collect()
    }))
}

/// A random, well-connected graph. Each of a state's `choices` leaves with `leak`, and then the
/// first reaches the goal with 0.25 and the last with 0.75.
pub(crate) fn expander(states: usize, choices: usize, leak: f64) -> Model {
    let mut rng = Rng::with_seed(1);
    let mut choice = |choice: usize| -> Choice {
        let won = if choice == 0 { 0.25 } else { 0.75 };
        let inside = (0..3).map(|_| (2 + rng.usize(..states), (1.0 - leak) / 3.0));
        inside.chain([(0, leak * won), (1, leak * (1.0 - won))]).collect()
    };
    with_ends((0..states).map(|_| (0..choices).map(&mut choice).collect()))
}

/// The start jumps to any of `spokes` states, each of which nearly always goes back.
pub(crate) fn hub(spokes: usize) -> Model {
    let jump = (0..spokes).map(|spoke| (3 + spoke, 1.0 / spokes as f64)).collect();
    let spoke = |spoke| vec![vec![(2, 1.0 - 1e-9), (usize::from(spoke % 4 != 0), 1e-9)]];
    with_ends(std::iter::once(vec![jump]).chain((0..spokes).map(spoke)))
}

/// A square with scattered holes, on which a move slips sideways or back to the south-west. Between
/// the holes are pockets in which the best policy and its rivals can linger for ages.
pub(crate) fn frozen_lake(side: usize) -> Model {
    let tile = |x: usize, y: usize| match (x.clamp(1, side) - 1, y.clamp(1, side) - 1) {
        (x, y) if x == side - 1 && y == side - 1 => 0,
        (x, y) if (7 * x * x + 13 * y + 3 * x * y + 5) % 53 == 0 => 1,
        (x, y) => 2 + x + y * side,
    };
    with_ends((0..side * side).map(|index| {
        let (x, y) = (index % side + 1, index / side + 1);
        let around = [tile(x + 1, y), tile(x, y + 1), tile(x - 1, y), tile(x, y - 1)];
        let slips = |aim: usize| [around[(aim + 1) % 4], around[(aim + 3) % 4], tile(x - 1, y - 1)];
        let choice = |aim| slips(aim).map(|to| (to, 0.1)).into_iter().chain([(around[aim], 0.7)]);
        (0..4).map(|aim| choice(aim).collect()).collect()
    }))
}
