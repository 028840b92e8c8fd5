//! Expected rewards, against the values of all positional strategies.

use dgrw_automata::Acceptance;
use dgrw_automata::internal::Listed;
use dgrw_base::ErrorKind;
use dgrw_mdp::Optimum::{Max, Min};
use dgrw_mdp::internal::{
    Rewards, cumulative_reward, instantaneous_reward, reward_until, total_reward,
};
use dgrw_mdp::{Method, Model, Optimum, Options, Outcome, StateSet, Strategy};
use fastrand::Rng;

use crate::build::{self, Choice, assert_bounds, induced_labels, set};
use crate::families::{slow_chain, walk};
use crate::random::{cases, random_model};

fn exact(values: &[f64]) -> Rewards<'_> {
    Rewards { values, half_ulps: 0 }
}

/// The reward until `goal`, or in total if there is none.
pub(crate) fn accumulate(
    model: &Model,
    (rewards, goal): (&[f64], Option<&StateSet>),
    optimum: Optimum,
    from: &[u32],
    options: &Options,
) -> dgrw_base::Result<Outcome> {
    let Some(goal) = goal else {
        return total_reward(model, exact(rewards), optimum, from, options);
    };
    let table = vec![vec![(0, vec![]), (1, vec![])], vec![(1, vec![0]), (1, vec![0])]];
    let automaton = &mut Listed::new(build::automaton(&table, Acceptance::Inf(0), 1));
    reward_until(
        model,
        exact(rewards),
        std::slice::from_ref(goal),
        automaton,
        optimum,
        from,
        options,
    )
}

/// The values of a chain whose rows have a reward each, by squaring its matrix.
fn of_chain(rows: &[(&Choice, f64)], goal: Option<&StateSet>) -> Vec<f64> {
    let count = rows.len();
    let is_goal = |state: usize| goal.is_some_and(|goal| goal[state]);
    let (mut matrix, mut sums) = (vec![vec![0.0; count]; count], vec![0.0; count]);
    for (state, (row, reward)) in rows.iter().enumerate().filter(|&(state, _)| !is_goal(state)) {
        row.iter().for_each(|&(to, probability)| matrix[state][to] += probability);
        sums[state] = *reward;
    }
    let mut earlier = sums.clone();
    for _ in 0..26 {
        let times = |row: &[f64], column: &dyn Fn(usize) -> f64| -> f64 {
            (0..count).map(|state| row[state] * column(state)).sum()
        };
        earlier = sums;
        sums = (0..count).map(|s| earlier[s] + times(&matrix[s], &|to| earlier[to])).collect();
        let square = |row: &Vec<f64>| (0..count).map(|to| times(row, &|s| matrix[s][to])).collect();
        matrix = matrix.iter().map(square).collect();
    }
    let is_infinite = |state: usize| match goal {
        Some(_) => matrix[state].iter().sum::<f64>() > 1e-12,
        None => sums[state] > 1.001 * earlier[state],
    };
    (0..count).map(|state| if is_infinite(state) { f64::INFINITY } else { sums[state] }).collect()
}

fn by_enumeration(
    model: &[Vec<Choice>],
    (rewards, goal): (&[Vec<f64>], Option<&StateSet>),
    optimum: Optimum,
) -> Vec<f64> {
    let best = if optimum == Max { f64::max } else { f64::min };
    let of_strategy = |mut number: usize| {
        let pick = |(choices, rewards): (&'_ Vec<Choice>, &Vec<f64>)| {
            let index = number % choices.len();
            number /= choices.len();
            (index, rewards[index])
        };
        let picks = Vec::from_iter(model.iter().zip(rewards).map(pick));
        of_chain(&Vec::from_iter(model.iter().zip(picks).map(|(all, (i, r))| (&all[i], r))), goal)
    };
    let strategies = (0..model.iter().map(Vec::len).product()).map(of_strategy);
    strategies.reduce(|a, b| a.into_iter().zip(b).map(|(a, b)| best(a, b)).collect()).unwrap()
}

fn random_rewards(rng: &mut Rng, model: &[Vec<Choice>]) -> Vec<Vec<f64>> {
    let share = rng.f64();
    let mut reward = || if rng.f64() < share { f64::from(rng.u32(1..9)) / 4.0 } else { 0.0 };
    model.iter().map(|choices| choices.iter().map(|_| reward()).collect()).collect()
}

fn induced_rewards(strategy: &Strategy, rewards: &[Vec<f64>]) -> Vec<f64> {
    let decisions =
        (0..strategy.chain().graph().state_count()).map(|n| strategy.decision(n as u32));
    decisions.map(|(state, choice)| rewards[state as usize][choice]).collect()
}

#[track_caller]
fn assert_all(outcome: &Outcome, expected: &[f64], error: f64, seed: u64) {
    for (&estimate, &expected) in outcome.estimates.iter().zip(expected) {
        assert_bounds(estimate, expected, error, &format!("seed {seed}"));
        assert_eq!(estimate.upper == 0.0, expected == 0.0, "seed {seed}");
    }
}

#[test]
fn values_and_strategies_match_the_best_positional_strategy() {
    let mut finite = 0;
    for (seed, mut rng) in cases(1500) {
        let states = rng.usize(1..7);
        let choices = random_model(&mut rng, states);
        let rewards = random_rewards(&mut rng, &choices);
        let goal = (seed % 3 > 0).then(|| set(states, (0..states).filter(|_| rng.usize(..3) == 0)));
        let (model, from) = (build::model(choices.clone()), Vec::from_iter(0..states as u32));
        for optimum in [Max, Min] {
            let expected = by_enumeration(&choices, (&rewards, goal.as_ref()), optimum);
            finite += expected.iter().filter(|value| value.is_normal()).count();
            let mut options = Options::default();
            options.strategy = rng.bool();
            options.method = if rng.bool() { Method::Interval } else { Method::LinearProgram };
            let objective = (&rewards.concat()[..], goal.as_ref());
            let outcome = accumulate(&model, objective, optimum, &from, &options).unwrap();
            assert_all(&outcome, &expected, 1e-7, seed);
            let Some(strategy) = outcome.strategy else { continue };
            let goal = induced_labels(&strategy, goal.as_slice());
            let objective = (&induced_rewards(&strategy, &rewards)[..], goal.first());
            let from = Vec::from_iter(strategy.initial_nodes());
            let induced = accumulate(strategy.chain(), objective, Max, &from, &Options::default());
            assert_all(&induced.unwrap(), &expected, 1e-6, seed);
        }
    }
    assert!(finite > 1000, "only {finite} values were finite and positive");
}

/// The values `steps` steps before `values`.
pub(crate) fn stepped(
    model: &[Vec<Choice>],
    rewards: &[Vec<f64>],
    mut values: Vec<f64>,
    (steps, optimum): (u64, Optimum),
) -> Vec<f64> {
    for _ in 0..steps {
        let of_choice = |(choice, reward): (&Choice, &f64)| {
            reward + choice.iter().map(|&(to, p)| p * values[to]).sum::<f64>()
        };
        let of_state = |(choices, rewards): (&Vec<Choice>, &Vec<f64>)| {
            let best = if optimum == Max { f64::max } else { f64::min };
            choices.iter().zip(rewards).map(of_choice).reduce(best).unwrap()
        };
        values = model.iter().zip(rewards).map(of_state).collect();
    }
    values
}

#[test]
fn rewards_within_steps_match_plain_induction() {
    for (seed, mut rng) in cases(500) {
        let (states, steps) = (rng.usize(1..12), rng.u64(..12));
        let choices = random_model(&mut rng, states);
        let rewards = random_rewards(&mut rng, &choices);
        let (model, from) = (build::model(choices.clone()), Vec::from_iter(0..states as u32));
        let (optimum, mut options) = (if rng.bool() { Max } else { Min }, Options::default());
        options.strategy = true;

        let expected = stepped(&choices, &rewards, vec![0.0; states], (steps, optimum));
        let all = rewards.concat();
        let outcome =
            cumulative_reward(&model, exact(&all), steps, optimum, &from, &options).unwrap();
        assert_all(&outcome, &expected, 1e-14, seed);
        let strategy = outcome.strategy.unwrap();
        let (all, nodes) =
            (induced_rewards(&strategy, &rewards), Vec::from_iter(strategy.initial_nodes()));
        let induced =
            cumulative_reward(strategy.chain(), exact(&all), steps, Max, &nodes, &options);
        assert_all(&induced.unwrap(), &expected, 1e-12, seed);

        let last = Vec::from_iter(rewards.iter().map(|rewards| rewards[0]));
        let none = Vec::from_iter(choices.iter().map(|choices| vec![0.0; choices.len()]));
        let outcome = instantaneous_reward(&model, exact(&last), steps, optimum, &from, &options);
        assert_all(
            &outcome.unwrap(),
            &stepped(&choices, &none, last, (steps, optimum)),
            1e-14,
            seed,
        );
    }
}

fn steps_to_an_end(model: &Model, optimum: Optimum) -> dgrw_base::Result<Outcome> {
    let (rewards, ends) =
        (vec![1.0; model.graph().choice_count()], set(model.graph().state_count(), [0, 1]));
    accumulate(model, (&rewards, Some(&ends)), optimum, &[2], &Options::default())
}

#[test]
fn huge_expected_times_keep_their_precision() {
    // A round takes 3 - 2^(1 - length) steps, and ends the run with 2^-length.
    for length in [20, 300, 900] {
        let estimate =
            steps_to_an_end(&slow_chain(length, |_| vec![0.5]), Max).unwrap().estimates[0];
        assert_bounds(estimate, 3.0 * 2f64.powi(length as i32) - 2.0, 1e-15, "chain");
        let hurried = slow_chain(length, |_| vec![0.25, 0.5]);
        let estimate = steps_to_an_end(&hurried, Min).unwrap().estimates[0];
        assert_bounds(estimate, 3.0 * 2f64.powi(length as i32) - 2.0, 1e-15, "minimum");
    }
    assert_bounds(
        steps_to_an_end(&walk(50_000, &[0.5]), Max).unwrap().estimates[0],
        5e4,
        0.0,
        "walk",
    );
    for model in [slow_chain(2_000, |_| vec![0.5]), slow_chain(1_100, |_| vec![0.5, 0.75])] {
        let error = steps_to_an_end(&model, Max).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Limit && error.to_string().contains("finite"),
            "{error}"
        );
    }
}

#[test]
fn rewards_that_are_no_numbers_are_refused() {
    let model = walk(2, &[0.5]);
    for rewards in [&[1.0; 3][..], &[1.0, -1.0, 0.0, 0.0], &[f64::NAN; 4], &[f64::INFINITY; 4]] {
        let error = total_reward(&model, exact(rewards), Max, &[2], &Options::default());
        assert_eq!(error.unwrap_err().kind(), ErrorKind::Input);
    }
}
