//! The solver by itself, on systems whose b is not 0.

use super::{Bounds, Effort, Portfolio, System};
use crate::{Estimate, Method, Optimum, Options};

/// A fair walk on `nodes` places between two exits, in which a step costs 1 or 3.
fn walk(nodes: u32, optimum: Optimum) -> System {
    let mut system = System::new(optimum, 4);
    system.exits = vec![Estimate::ZERO];
    for node in 0..nodes {
        for cost in [1.0, 3.0] {
            let neighbours = [node.checked_sub(1).unwrap_or(nodes), node + 1];
            neighbours.into_iter().for_each(|target| system.graph.push_target(target));
            system.weights.extend([0.5, 0.5]);
            system.offsets.push(cost);
            system.graph.end_choice();
        }
        system.graph.end_state();
    }
    system
}

#[test]
fn expected_costs_lie_within_tight_bounds() {
    for (nodes, method) in
        [(2, Method::Interval), (3_000, Method::Interval), (40, Method::LinearProgram)]
    {
        for (optimum, cost) in [(Optimum::Min, 1.0), (Optimum::Max, 3.0)] {
            let (system, options) =
                (walk(nodes, optimum), Options { method, ..Options::default() });
            let mut bounds = Bounds::new();
            bounds.reset(&system, 1e-6, &options.limits).unwrap();
            bounds.asked.extend(0..nodes);
            Portfolio::default().run(&system, &mut bounds, &options, Effort::FULL, &|| ()).unwrap();
            for (node, value) in (0..nodes).zip(bounds.of_nodes()) {
                let expected = cost * f64::from((node + 1) * (nodes - node));
                let holds = value.lower <= expected && expected <= value.upper;
                assert!(holds && value.is_within(1e-6), "{node} of {nodes}: {value:?}");
            }
        }
    }
}
