//! Malformed input, limits, and the size of the product.

use dgrw_automata::Acceptance;
use dgrw_base::{ErrorKind, Limits};
use dgrw_mdp::{Graph, Model, Optimum, Options, accepting_end_components, check};

use crate::build::{automaton, recurrence, set};
use crate::families::walk;

#[track_caller]
fn assert_error<T: std::fmt::Debug>(result: dgrw_base::Result<T>, kind: ErrorKind, text: &str) {
    let error = result.unwrap_err();
    assert!(error.kind() == kind && error.to_string().contains(text), "{error}");
}

#[test]
fn malformed_rows_are_refused_with_their_place() {
    for (choices, transitions, targets, text) in [
        (None, vec![], vec![], "must run from 0 to 0"),
        (None, vec![0, 2], vec![0], "must run from 0 to 1"),
        (None, vec![0, 1, 1], vec![0], "choice 1 has no transitions"),
        (None, vec![0, 9, 2], vec![0, 0], "choice 1 has no transitions"),
        (Some(vec![0, 0, 1]), vec![0, 1], vec![0], "state 0 has no choices"),
        (None, vec![0, 1], vec![1], "leads to state 1, but the model has 1 states"),
    ] {
        assert_error(Graph::new(choices, transitions, targets), ErrorKind::Input, text);
    }
}

#[test]
fn malformed_probabilities_are_refused_with_their_state() {
    for (probabilities, text) in [
        (vec![1.0], "3 transitions but 1 probabilities"),
        (vec![1.0, 0.5, 0.25], "state 1 sum to 0.75"),
        (vec![1.0, 1.5, -0.5], "state 1 has a transition with probability -0.5"),
        (vec![f64::NAN, 0.5, 0.5], "state 0 has a transition with probability NaN"),
    ] {
        let graph = Graph::new(None, vec![0, 1, 3], vec![1, 0, 1]).unwrap();
        assert_error(Model::new(graph, probabilities), ErrorKind::Input, text);
    }
}

#[test]
fn arguments_that_do_not_fit_the_model_are_refused() {
    let (model, options) = (walk(2, &[0.5]), Options::default());
    let run =
        |labels: &[_], from| check(&model, labels, &recurrence(), Optimum::Max, &[from], &options);
    assert_error(run(&[], 0), ErrorKind::Input, "1 atoms, but 0 labels");
    assert_error(run(&[set(9, [])], 0), ErrorKind::Input, "9 bits, but the model has 4 states");
    assert_error(run(&[set(4, [])], 4), ErrorKind::Input, "no state 4");
    let found =
        accepting_end_components(model.graph(), &[], &Acceptance::Inf(0), &Limits::default());
    assert_error(found, ErrorKind::Input, "mark 0");
}

#[test]
fn the_product_stops_at_sinks_and_at_its_limit() {
    let model = walk(100, &[0.5]);
    let table = vec![vec![(0, vec![]), (1, vec![])], vec![(1, vec![0]); 2]];
    let (eventually, labels) = (automaton(&table, Acceptance::Inf(0), 1), [set(102, [12])]);
    let mut options = Options::default();
    let outcome = check(&model, &labels, &eventually, Optimum::Max, &[2], &options).unwrap();
    assert_eq!(outcome.product_states, 12, "the failure, ten states below the goal, and the sink");
    options.limits.model_states = 11;
    let result = check(&model, &labels, &eventually, Optimum::Max, &[2], &options);
    assert_error(result, ErrorKind::Limit, "the product grew past");
}

#[test]
fn a_large_automaton_needs_memory_only_for_the_states_reached() {
    let (states, steps) = (1_000_000, 3_000);
    let cycle =
        crate::build::model((0..states).map(|state| vec![vec![((state + 1) % states, 1.0)]]));
    let mut table: Vec<_> = (0..steps).map(|step| vec![(step + 1, vec![]); 2]).collect();
    table.push(vec![(steps + 1, vec![]), (steps + 2, vec![])]);
    table.extend([vec![(steps + 1, vec![]); 2], vec![(steps + 2, vec![0]); 2]]);
    let (delayed, labels) = (automaton(&table, Acceptance::Inf(0), 1), [set(states, [steps])]);
    let outcome =
        check(&cycle, &labels, &delayed, Optimum::Min, &[0, 1], &Options::default()).unwrap();
    assert_eq!(Vec::from_iter(outcome.estimates.iter().map(|it| it.value())), [1.0, 0.0]);
}
