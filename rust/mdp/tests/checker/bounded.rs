//! Step-bounded until, against its definition.

use dgrw_mdp::{BoundedUntil, Estimate, Optimum, Options, check_bounded};

use crate::build::{self, Choice, assert_bounds, induced_labels, set};
use crate::random::{cases, random_model};

/// The value in `state` at `step`, by unfolding all runs.
fn unfold(
    model: &[Vec<Choice>],
    until: &BoundedUntil,
    optimum: Optimum,
    state: usize,
    step: u64,
) -> f64 {
    if step >= until.first_step && until.goal[state] {
        return (!until.negated).into();
    }
    if !until.hold[state] || Some(step) == until.last_step {
        return until.negated.into();
    }
    let mean = |choice: &Choice| {
        choice.iter().map(|&(to, p)| p * unfold(model, until, optimum, to, step + 1)).sum()
    };
    let best = if optimum == Optimum::Max { f64::max } else { f64::min };
    model[state].iter().map(mean).reduce(best).unwrap()
}

#[test]
fn values_match_the_unfolded_runs() {
    for (seed, mut rng) in cases(500) {
        let states = rng.usize(1..10);
        let choices = random_model(&mut rng, states);
        let hold = &set(states, (0..states).filter(|_| rng.usize(..5) > 0));
        let goal = &set(states, (0..states).filter(|_| rng.usize(..4) == 0));
        let first_step = rng.u64(..3);
        let last_step = Some(first_step + rng.u64(..4));
        let until = BoundedUntil { hold, goal, first_step, last_step, negated: rng.bool() };
        let optimum = if rng.bool() { Optimum::Max } else { Optimum::Min };
        let (model, from) = (build::model(choices.clone()), Vec::from_iter(0..states as u32));
        let outcome = check_bounded(&model, &until, optimum, &from, &Options::default()).unwrap();
        for (state, &estimate) in outcome.estimates.iter().enumerate() {
            let expected = unfold(&choices, &until, optimum, state, 0);
            assert_bounds(estimate, expected, 0.0, &format!("seed {seed}"));
        }
    }
}

#[test]
fn strategies_achieve_the_values() {
    let mut options = Options::default();
    options.strategy = true;
    for (seed, mut rng) in cases(1000) {
        let states = rng.usize(1..10);
        let model = build::model(random_model(&mut rng, states));
        let hold = set(states, (0..states).filter(|_| rng.usize(..5) > 0));
        let goal = set(states, (0..states).filter(|_| rng.usize(..4) == 0));
        let first_step = rng.u64(..4);
        let last_step = rng.bool().then(|| first_step + rng.u64(..6));
        let until =
            BoundedUntil { hold: &hold, goal: &goal, first_step, last_step, negated: rng.bool() };
        let optimum = if rng.bool() { Optimum::Max } else { Optimum::Min };
        let from = Vec::from_iter(0..states as u32);
        let outcome = check_bounded(&model, &until, optimum, &from, &options).unwrap();
        let strategy = outcome.strategy.unwrap();
        let labels = induced_labels(&strategy, &[hold.clone(), goal.clone()]);
        let until = BoundedUntil { hold: &labels[0], goal: &labels[1], ..until };
        let from = Vec::from_iter(strategy.initial_nodes());
        let induced = check_bounded(strategy.chain(), &until, optimum, &from, &Options::default());
        for (&induced, promised) in induced.unwrap().estimates.iter().zip(&outcome.estimates) {
            assert_bounds(induced, promised.value(), 1e-6, &format!("seed {seed}"));
        }
    }
}

/// State 0 stays with 1/2, and otherwise falls into 1 or 2.
fn decay(first_step: u64, last_step: Option<u64>, negated: bool) -> Estimate {
    let absorbing = |state| vec![vec![(state, 1.0)]];
    let model =
        build::model([vec![vec![(0, 0.5), (1, 0.125), (2, 0.375)]], absorbing(1), absorbing(2)]);
    let until =
        BoundedUntil { hold: &set(3, [0]), goal: &set(3, [1]), first_step, last_step, negated };
    check_bounded(&model, &until, Optimum::Max, &[0], &Options::default()).unwrap().estimates[0]
}

#[test]
fn a_lower_bound_alone_delays_the_unbounded_until() {
    assert_bounds(decay(4, None, false), 0.25 / 8.0, 0.0, "from step 4");
    assert_bounds(decay(4, None, true), 1.0 - 0.25 / 8.0, 0.0, "negated");
}

#[test]
fn a_huge_bound_stops_at_the_fixed_point() {
    assert_bounds(decay(0, Some(u64::MAX), false), 0.25, 0.0, "to the last step");
}

#[test]
fn results_do_not_depend_on_the_threads() {
    let (_, mut rng) = cases(1).next().unwrap();
    let states = 40_000;
    let model = build::model(random_model(&mut rng, states));
    let (hold, goal) = (&set(states, 0..states), &set(states, (0..states).step_by(9)));
    let until = BoundedUntil { hold, goal, first_step: 0, last_step: Some(20), negated: false };
    let from = Vec::from_iter(0..states as u32);
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| check_bounded(&model, &until, Optimum::Min, &from, &Options::default()))
    });
    assert!(one.unwrap().estimates == three.unwrap().estimates);
}
