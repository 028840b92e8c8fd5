//! The methods by themselves, each against policy iteration at 800 bits.

use dgrw_base::Limits;
use dgrw_base::internal::Budget;
use fastrand::Rng;

use super::bellman::Bellman;
use super::eliminate::Factors;
use super::frontal::Frontal;
use super::optimistic::Optimistic;
use super::policy_iteration::PolicyIteration;
use super::real::Wide;
use super::system::Side;
use super::{Bounds, Effort, Portfolio, System};
use crate::{Estimate, Method, Optimum, Options};

fn add_choice(system: &mut System, row: &[(u32, f64)], offset: Option<f64>) {
    let total: f64 = row.iter().map(|&(_, weight)| weight).sum();
    row.iter().for_each(|&(target, _)| system.graph.push_target(target));
    system.weights.extend(row.iter().map(|&(_, weight)| weight / total));
    system.offsets.extend(offset);
    system.graph.end_choice();
}

/// Bounds on `system` in which every node is asked for.
fn first_bounds(system: &System, allowance: f64) -> Bounds {
    let mut bounds = Bounds::new();
    bounds.reset(system, allowance, &Limits::default()).unwrap();
    bounds.asked.extend(system.graph.states());
    bounds
}

/// A fair walk on `nodes` places between two exits, in which a step costs 1 or 3.
fn walk(nodes: u32, optimum: Optimum) -> System {
    let mut system = System::new(optimum, 4);
    system.exits = vec![Estimate::ZERO];
    for node in 0..nodes {
        for cost in [1.0, 3.0] {
            let row = [(node.checked_sub(1).unwrap_or(nodes), 1.0), (node + 1, 1.0)];
            add_choice(&mut system, &row, Some(cost));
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
            let mut bounds = first_bounds(&system, 1e-6);
            Portfolio::default().run(&system, &mut bounds, &options, Effort::FULL, &|| ()).unwrap();
            for (node, value) in (0..nodes).zip(bounds.of_nodes()) {
                let expected = cost * f64::from((node + 1) * (nodes - node));
                let holds = value.lower <= expected && expected <= value.upper;
                assert!(holds && value.is_within(1e-6), "{node} of {nodes}: {value:?}");
            }
        }
    }
}

/// A ring with chords. Each choice may step on, so no policy stays, but weights differ by up to
/// `10^skew` and let some linger.
fn random_system(rng: &mut Rng, skew: f64) -> System {
    let mut system = System::new(if rng.bool() { Optimum::Max } else { Optimum::Min }, 4);
    let (nodes, most_choices, has_offsets) = (rng.u32(4..40), rng.usize(1..4), rng.u8(..3) == 0);
    let exit = |rng: &mut Rng| {
        let lower = [0.0, 1.0, rng.f64(), 1e-30 * rng.f64()][rng.usize(..4)];
        Estimate { lower, upper: lower * [1.0, 1.0 + 1e-7][rng.usize(..2)] }
    };
    system.exits = vec![Estimate::ZERO, exit(rng), exit(rng), Estimate::ONE];
    for node in 0..nodes {
        for _ in 0..rng.usize(1..=most_choices) {
            let mut targets = vec![node + 1];
            targets.extend((0..rng.usize(..3)).map(|_| (node + rng.u32(1..nodes)) % nodes));
            targets.extend((rng.u8(..6) == 0).then(|| nodes + rng.u32(..4)));
            let row =
                Vec::from_iter(targets.into_iter().map(|to| (to, 10f64.powf(-skew * rng.f64()))));
            add_choice(&mut system, &row, has_offsets.then(|| f64::from(rng.u8(..3))));
        }
        system.graph.end_state();
    }
    system
}

fn exact_values(system: &System) -> Vec<Estimate> {
    let (limits, mut bounds) = (&Limits::default(), first_bounds(system, 1e-12));
    let (bellman, mut policy) =
        (&Bellman::<Wide>::new(system, 800, limits).unwrap(), bounds.policy.clone());
    let (factors, budget) = (&mut Factors::default(), &mut Budget::new(u64::MAX, limits));
    PolicyIteration { bellman, factors, budget, limits }.run(&mut bounds, &mut policy).unwrap();
    assert!(bounds.add_at_most(1e-11));
    bounds.of_nodes().to_vec()
}

/// The values of `system` with its exits on one `side`, and with only the choices of `policy` if
/// there is one.
fn reference(system: &System, side: Side, policy: Option<&[u32]>) -> Vec<Estimate> {
    let mut copy = System::new(system.optimum, system.half_ulps);
    let ends = system.exits.iter().map(|&exit| side.of(exit));
    copy.exits = ends.map(|end| Estimate { lower: end, upper: end }).collect();
    for node in system.graph.states() {
        let is_kept =
            |&choice: &usize| policy.is_none_or(|it| it[node as usize] as usize == choice);
        for choice in system.graph.choices(node).filter(is_kept) {
            let row = Vec::from_iter(system.row(choice).map(|(to, weight)| (to as u32, weight)));
            add_choice(&mut copy, &row, system.offsets.get(choice).copied());
        }
        copy.graph.end_state();
    }
    exact_values(&copy)
}

/// Checks that `method` keeps the bounds and achieves those of its policy, and counts how often it
/// makes them tight.
fn count_tight(cases: u64, skew: f64, method: impl Fn(&System, &mut Bounds)) -> u64 {
    let factor = if std::env::var_os("DGRW_FULL").is_some() { 30 } else { 1 };
    let is_tight = |&seed: &u64| {
        let system = &random_system(&mut Rng::with_seed(seed), skew);
        let mut bounds = first_bounds(system, 1e-6);
        bounds.keeps_policy = true;
        method(system, &mut bounds);
        let policy = Some(&bounds.policy[..]);
        for (side, policy) in [(system.opposite_side(), None), (system.policy_side(), policy)] {
            for (found, exact) in bounds.of_nodes().iter().zip(reference(system, side, policy)) {
                let both = side.only(*found).intersection(exact);
                assert!(both.lower <= both.upper, "seed {seed}: {found:?} for {exact:?}");
            }
        }
        bounds.are_tight()
    };
    (0..cases * factor).filter(is_tight).count() as u64 / factor
}

#[test]
fn optimistic_value_iteration_keeps_the_bounds() {
    let limits = &Limits::default();
    let method = |system: &System, bounds: &mut Bounds| {
        Optimistic::new(system, bounds, limits).unwrap().run(system, bounds, 256, limits).unwrap();
    };
    let [mild, skewed] = [0.5, 3.0].map(|skew| count_tight(100, skew, method));
    assert!(mild >= 90 && skewed >= 20, "only {mild} and {skewed} were tight");
}

#[test]
fn frontal_policy_iteration_keeps_the_bounds() {
    let limits = &Limits::default();
    let method = |system: &System, bounds: &mut Bounds| {
        let budget = &mut Budget::new(1 << 24, limits);
        Frontal::new(0).run(system, bounds, &|_| (), budget, limits).ok();
    };
    let [mild, skewed, extreme] = [0.5, 3.0, 12.0].map(|skew| count_tight(100, skew, method));
    assert!(
        mild >= 99 && skewed >= 90 && extreme >= 50,
        "only {mild}, {skewed} and {extreme} were tight"
    );
}
