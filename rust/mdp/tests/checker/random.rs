//! Seeded random models and automata, against the plain algorithm.

use dgrw_automata::{Acceptance, Mark};
use dgrw_base::Limits;
use dgrw_mdp::{Estimate, Method, Optimum, Options, StateSet, accepting_end_components, check};
use fastrand::Rng;

use crate::build::{self, Choice, Table, induced_labels, set};
use crate::plain::Marked;

pub(crate) fn cases(count: u64) -> impl Iterator<Item = (u64, Rng)> {
    let factor = if std::env::var_os("DGRW_FULL").is_some() { 30 } else { 1 };
    (0..count * factor).map(|seed| (seed, Rng::with_seed(seed)))
}

/// Mostly local moves, with probabilities in eighths, and some absorbing states.
pub(crate) fn random_model(rng: &mut Rng, states: usize) -> Vec<Vec<Choice>> {
    let (most_choices, reach) = (rng.usize(1..=3), rng.usize(1..=states));
    let choice = |rng: &mut Rng, state: usize| -> Choice {
        let shapes: [&[f64]; 5] = [&[8.0], &[4.0, 4.0], &[1.0, 7.0], &[3.0, 5.0], &[2.0, 2.0, 4.0]];
        let near = state.saturating_sub(reach)..states.min(state + reach + 1);
        shapes[rng.usize(..5)].iter().map(|p| (rng.usize(near.clone()), p / 8.0)).collect()
    };
    let state = |state| match rng.usize(..7) {
        0 => vec![vec![(state, 1.0)]],
        _ => (0..rng.usize(1..=most_choices)).map(|_| choice(rng, state)).collect(),
    };
    (0..states).map(state).collect()
}

fn random_acceptance(rng: &mut Rng, marks: &[Mark], depth: u32) -> Acceptance {
    let mark = marks[rng.usize(..marks.len())];
    match (depth, rng.bool()) {
        (0, true) => Acceptance::Inf(mark),
        (0, false) => Acceptance::Fin(mark),
        (_, conjunction) => {
            let parts = (0..rng.usize(1..=3)).map(|_| random_acceptance(rng, marks, depth - 1));
            if conjunction { Acceptance::all(parts) } else { Acceptance::any(parts) }
        }
    }
}

fn some_of(rng: &mut Rng, marks: &[Mark]) -> Vec<Mark> {
    marks.iter().copied().filter(|_| rng.usize(..4) == 0).collect()
}

#[test]
fn accepting_end_components_are_those_of_the_pair_by_pair_loop() {
    let marks = [0, 1, 63, 64, 65, 130];
    let mut proper = 0;
    for (seed, mut rng) in cases(3000) {
        let states = rng.usize(1..50);
        let choices = random_model(&mut rng, states);
        let marked =
            Marked { marks: (0..states).map(|_| some_of(&mut rng, &marks)).collect(), choices };
        let acceptance = random_acceptance(&mut rng, &marks, seed as u32 % 4);
        let with = |mark| set(states, (0..states).filter(|&s| marked.marks[s].contains(&mark)));
        let sets: Vec<StateSet> = (0..=130).map(with).collect();
        let model = build::model(marked.choices.clone());
        let found = accepting_end_components(model.graph(), &sets, &acceptance, &Limits::default());
        let expected = marked.accepting(&acceptance);
        proper += usize::from(!expected.is_empty() && expected.len() < states);
        assert_eq!(found.unwrap(), set(states, expected), "seed {seed}: {acceptance}");
    }
    assert!(proper > 1000, "only {proper} cases had something to tell apart");
}

#[test]
fn values_and_strategies_match_the_plain_algorithm() {
    let marks = [0, 1, 2, 3];
    let mut fractional = 0;
    for (seed, mut rng) in cases(2000) {
        let (states, locations) = (rng.usize(2..14), rng.usize(1..5));
        let choices = random_model(&mut rng, states);
        let letters: Vec<usize> = (0..states).map(|_| rng.usize(..4)).collect();
        let mut row = |location: usize| {
            let first = if rng.bool() { location } else { 0 };
            (0..4).map(|_| (rng.usize(first..locations), some_of(&mut rng, &marks))).collect()
        };
        let table: Table = (0..locations).map(&mut row).collect();
        let acceptance = random_acceptance(&mut rng, &marks, seed as u32 % 3);
        let product = Marked::product(&choices, &letters, &table);
        let greatest = product.reach(&product.accepting(&acceptance));
        let least = product.reach(&product.accepting(&acceptance.negated()));
        let least: Vec<f64> = least.iter().map(|value| 1.0 - value).collect();

        let (model, automaton) = (build::model(choices), build::automaton(&table, acceptance, 4));
        let labels =
            [0, 1].map(|atom| set(states, (0..states).filter(|&s| letters[s] >> atom & 1 == 1)));
        let from: Vec<u32> = (0..states as u32).collect();
        for (optimum, expected) in [(Optimum::Max, greatest), (Optimum::Min, least)] {
            let mut options = Options::default();
            options.strategy = rng.bool();
            options.method = if rng.bool() { Method::Interval } else { Method::LinearProgram };
            let outcome = check(&model, &labels, &automaton, optimum, &from, &options).unwrap();
            fractional += compare(&outcome.estimates, &expected, seed);
            let Some(strategy) = outcome.strategy else { continue };
            let (labels, from) =
                (induced_labels(&strategy, &labels), Vec::from_iter(strategy.initial_nodes()));
            let induced =
                check(strategy.chain(), &labels, &automaton, optimum, &from, &Options::default());
            for (induced, promised) in induced.unwrap().estimates.iter().zip(&outcome.estimates) {
                let overlap = induced.lower <= promised.upper && promised.lower <= induced.upper;
                assert!(overlap, "seed {seed}: the strategy gives {induced:?}, not {promised:?}");
            }
        }
    }
    assert!(fractional > 1000, "only {fractional} values were strictly between 0 and 1");
}

/// Returns how many values are strictly between 0 and 1. The plain values are good to 1e-9.
fn compare(estimates: &[Estimate], expected: &[f64], seed: u64) -> usize {
    let is_fractional = |&(estimate, &expected): &(&Estimate, &f64)| {
        let holds = estimate.lower <= expected + 1e-9 && expected - 1e-9 <= estimate.upper;
        assert!(holds && estimate.is_within(1e-6), "seed {seed}: {estimate:?} for {expected}");
        let is_exact = [Estimate::ZERO, Estimate::ONE].contains(estimate);
        assert!(
            is_exact || (1e-13..1.0 - 1e-13).contains(&estimate.value()),
            "seed {seed}: {estimate:?}"
        );
        !is_exact
    };
    estimates.iter().zip(expected).filter(is_fractional).count()
}
