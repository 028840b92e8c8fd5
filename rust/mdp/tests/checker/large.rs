//! Models that are large enough for the methods that lay a system out anew.

use std::cmp::Ordering;

use dgrw_mdp::Optimum::{Max, Min};
use dgrw_mdp::internal::{Rewards, cumulative_reward};
use dgrw_mdp::{BoundedUntil, Demand, Model, Options, Outcome, check, check_bounded};
use fastrand::Rng;

use crate::build::{self, Choice, assert_bounds, induced_labels, recurrence, set};
use crate::families::{expander, frozen_lake, slippery_grid};
use crate::random::{cases, random_model};
use crate::rewards::{accumulate, stepped};

fn reach(model: &Model, from: &[u32], options: &Options) -> Outcome {
    let goal = [set(model.graph().state_count(), [0])];
    check(model, &goal, &recurrence(), Max, from, options).unwrap()
}

/// `layers` of `width` components, each a ring of `size` states with chords that leads to all of the
/// next layer. States 0 and 1 end the run.
fn layered(rng: &mut Rng, [layers, width, size]: [usize; 3]) -> Vec<Vec<Choice>> {
    let state = |index: usize| {
        let (first, layer) = (2 + index / size * size, index / size / width);
        let mut choice = || {
            let onward = match layer + 1 < layers {
                true => 2 + (layer + 1) * width * size + rng.usize(..width * size),
                false => rng.usize(..2),
            };
            let inside = [first + (index + 1) % size, first + rng.usize(..size)];
            vec![(inside[0], 0.5), (inside[1], 0.4375), (onward, 0.0625)]
        };
        vec![choice(), choice()]
    };
    [vec![vec![(0, 1.0)]], vec![vec![(1, 1.0)]]]
        .into_iter()
        .chain((0..layers * width * size).map(state))
        .collect()
}

#[test]
fn layers_of_large_components_match_plain_iteration_on_any_number_of_threads() {
    let choices = layered(&mut Rng::with_seed(1), [3, 3, 1_100]);
    let (model, states) = (build::model(choices.clone()), choices.len());
    let rewards = |each: f64| {
        Vec::from_iter(
            choices
                .iter()
                .enumerate()
                .map(|(s, all)| vec![if s < 2 { 0.0 } else { each }; all.len()]),
        )
    };
    let (steps, ends) = (rewards(1.0).concat(), set(states, [0, 1]));
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            let time = accumulate(&model, (&steps, Some(&ends)), Min, &[2], &Options::default());
            [reach(&model, &[2], &Options::default()).estimates[0], time.unwrap().estimates[0]]
        })
    });
    assert_eq!(one, three);
    let goal = (0..states).map(|state| f64::from(state == 0)).collect();
    assert_bounds(
        one[0],
        stepped(&choices, &rewards(0.0), goal, (600, Max))[2],
        1e-12,
        "probability",
    );
    assert_bounds(one[1], 48.0, 0.0, "steps");
}

#[test]
fn one_component_is_swept_alike_on_any_number_of_threads() {
    let model = expander(60_000, 2, 0.01);
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| reach(&model, &[2, 777], &Options::default()).estimates)
    });
    assert_eq!(one, three);
    assert_bounds(one[0], 0.75, 1e-15, "expander");
}

#[test]
fn only_the_states_that_are_asked_for_are_made_precise() {
    let model = frozen_lake(60);
    let all = Vec::from_iter(0..model.graph().state_count() as u32);
    let everywhere = reach(&model, &all, &Options::default());
    let mut options = Options::default();
    (options.demand, options.threshold) = (Demand::Comparison, Some(0.1));
    let compared = reach(&model, &[2], &options);
    assert_eq!(compared.estimates[0].compare(0.1), Some(Ordering::Greater));
    assert!(compared.work < everywhere.work / 2, "{} and {}", compared.work, everywhere.work);
    assert!(everywhere.estimates.iter().all(|estimate| estimate.is_within(1e-6)));

    // Nothing is computed for the components that the start does not reach.
    let model = build::model(layered(&mut Rng::with_seed(2), [8, 1, 500]));
    let [first, last] =
        [2, 2 + 7 * 500].map(|start| reach(&model, &[start], &Options::default()).work);
    assert!(4 * last < first, "{last} for the last layer, {first} for all");
}

#[test]
fn a_grid_four_times_the_size_takes_less_than_twenty_times_the_work() {
    let [small, large] =
        [50, 100].map(|side| reach(&frozen_lake(side), &[2], &Options::default()).work);
    assert!(large < 20 * small, "{small} and {large}");
}

#[test]
fn strategies_for_expected_steps_on_a_grid_achieve_them() {
    let model = slippery_grid(40);
    let (steps, ends) =
        (vec![1.0; model.graph().choice_count()], set(model.graph().state_count(), [0, 1]));
    let mut options = Options::default();
    options.strategy = true;
    for optimum in [Min, Max] {
        let outcome = accumulate(&model, (&steps, Some(&ends)), optimum, &[2], &options).unwrap();
        let strategy = outcome.strategy.unwrap();
        let steps = vec![1.0; strategy.chain().graph().choice_count()];
        let ends = induced_labels(&strategy, std::slice::from_ref(&ends));
        let induced =
            accumulate(strategy.chain(), (&steps, ends.first()), Max, &[0], &Options::default());
        assert_bounds(outcome.estimates[0], induced.unwrap().estimates[0].value(), 1e-6, "grid");
    }
}

/// Asking for a strategy makes the steps keep bounds for each state, and not single numbers.
#[test]
fn steps_on_numbers_agree_with_steps_on_bounds() {
    let mut exact = 0;
    for (seed, mut rng) in cases(40) {
        let states = rng.usize(1_500..4_000);
        let choices = random_model(&mut rng, states);
        let (model, optimum) = (build::model(choices), if rng.bool() { Max } else { Min });
        let from = Vec::from_iter(0..[1, 40][rng.usize(..2)]);
        let hold = &set(states, (0..states).filter(|_| rng.usize(..20) > 0));
        let goal = &set(states, (0..states).filter(|_| rng.usize(..8) == 0));
        let first_step = [0, 3][rng.usize(..2)];
        let last_step = Some(first_step + rng.u64(30..40));
        let until = BoundedUntil { hold, goal, first_step, last_step, negated: rng.bool() };
        let values =
            Vec::from_iter((0..model.graph().choice_count()).map(|_| f64::from(rng.u8(..8) / 6)));
        let [numbers, bounds] = [false, true].map(|strategy| {
            let (mut options, rewards) =
                (Options::default(), Rewards { values: &values, half_ulps: 0 });
            options.strategy = strategy;
            let gathered = cumulative_reward(&model, rewards, 30, optimum, &from, &options);
            let reached = check_bounded(&model, &until, optimum, &from, &options);
            [reached.unwrap().estimates, gathered.unwrap().estimates].concat()
        });
        for (number, bound) in numbers.into_iter().zip(bounds) {
            assert_bounds(number, bound.value(), 1e-13, &format!("seed {seed}"));
            assert_eq!(number.lower == number.upper, bound.lower == bound.upper, "seed {seed}");
            exact += usize::from(bound.lower == bound.upper);
        }
    }
    assert!(exact > 100, "only {exact} values were 0 or 1");
}

#[test]
fn a_long_row_beside_many_choices_takes_linear_memory() {
    // State 0 jumps to any of the spokes, each of which leads to state 1, which picks one.
    let spokes = 20_000;
    let jump = vec![(0..spokes).map(|spoke| (2 + spoke, 1.0 / spokes as f64)).collect()];
    let pick = (0..spokes).map(|spoke| vec![(2 + spoke, 1.0)]).collect();
    let model =
        build::model([jump, pick].into_iter().chain((0..spokes).map(|_| vec![vec![(1, 1.0)]])));
    let values =
        Vec::from_iter((0..model.graph().choice_count()).map(|choice| (choice % 3) as f64));
    let mut options = Options::default();
    options.limits.memory = Some(64 << 20);
    let [numbers, bounds] = [Demand::Precision, Demand::Tightest].map(|demand| {
        options.demand = demand;
        let rewards = Rewards { values: &values, half_ulps: 0 };
        cumulative_reward(&model, rewards, 40, Min, &[0], &options).unwrap().estimates[0]
    });
    assert_bounds(numbers, bounds.value(), 1e-10, "hub");
}

#[test]
fn iteration_that_all_but_stands_still_gives_way_to_elimination() {
    for leak in (1..40).map(|step| f64::from(step) * 2e-9) {
        let model = expander(300, 1, leak);
        let outcome = reach(&model, &[2], &Options::default());
        assert_bounds(outcome.estimates[0], 0.25, 1e-15, &format!("leak {leak}"));
        assert!(outcome.work < 100_000 * model.graph().transition_count() as u64, "leak {leak}");
    }
}
