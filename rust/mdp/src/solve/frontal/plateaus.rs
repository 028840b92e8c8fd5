//! Collapsing the nodes whose values cannot be told apart.

use dgrw_base::internal::Rows;
use dgrw_base::{Limits, Result};
use petgraph::unionfind::UnionFind;

use super::search::Advantage;
use super::split::Split;
use crate::arrays::{NONE, WHAT, collect, extend, filled, push, reserve};
use crate::graph::complete_routes;
use crate::solve::system::System;

/// Once some choice is flat, those that are up to so many times steeper are collapsed with it.
const MARGIN: f64 = 256.0;

/// A system in which some nodes of another have become one, with all their choices. Moving among
/// them is free, so its optimum is at least as good.
pub(super) struct Collapsed {
    pub(super) system: System,
    /// What has become of each node and exit.
    pub(super) image: Vec<u32>,
    /// A policy that reaches an exit.
    pub(super) policy: Vec<u32>,
}

/// Collapses the choices whose spread is less than the share `flat` of their value, if there are any.
pub(super) fn collapse(
    system: &System,
    (values, policy): (&[Split], &[u32]),
    flat: f64,
    limits: &Limits,
) -> Result<Option<Collapsed>> {
    let (graph, nodes) = (&system.graph, system.nodes());
    limits.check_room(5 * nodes, WHAT)?;
    let (mut classes, mut is_needed) = (UnionFind::<u32>::new(nodes), false);
    for (node, own) in values[..nodes].iter().enumerate() {
        let least = flat * own.high;
        for choice in graph.choices(node as u32) {
            let spread = Advantage::of(system, values, node, choice).spread;
            if spread <= MARGIN * least {
                let is_near = |&&to: &&u32| {
                    (to as usize) < nodes && values[to as usize].distance(*own) <= MARGIN * least
                };
                for &to in graph.targets(choice).iter().filter(is_near) {
                    is_needed |= spread <= least;
                    classes.union(node as u32, to);
                }
            }
        }
    }
    if !is_needed {
        return Ok(None);
    }
    let (mut numbers, mut count) = (filled(NONE, nodes, limits)?, 0);
    let number = |node: u32| {
        let number = &mut numbers[classes.find_mut(node) as usize];
        if *number == NONE {
            (*number, count) = (count, count + 1);
        }
        *number
    };
    let mut image = collect(graph.states().map(number), limits)?;
    extend(&mut image, count..count + system.exits.len() as u32, limits)?;
    quotient(system, policy, image, count as usize, limits).map(Some)
}

fn quotient(
    system: &System,
    policy: &[u32],
    image: Vec<u32>,
    count: usize,
    limits: &Limits,
) -> Result<Collapsed> {
    let mut small = System::new(system.optimum, system.half_ulps);
    small.exits = collect(system.exits.iter().copied(), limits)?;
    // Choices of different nodes may close a cycle that was none before.
    small.has_end_components = true;
    let members = system.graph.states().map(|node| (image[node as usize], node));
    let mut is_chosen = Vec::new();
    for (class, members) in (0..).zip(Rows::grouped(count, members, limits, WHAT)?.iter()) {
        for (node, choice) in
            members.iter().flat_map(|&n| system.graph.choices(n).map(move |c| (n, c)))
        {
            small.graph.reserve(1, system.terms(choice), limits)?;
            reserve(&mut small.weights, system.terms(choice), limits)?;
            let start = small.weights.len();
            for (to, weight) in system.row(choice).filter(|&(to, _)| image[to] != class) {
                small.graph.push_target(image[to]);
                small.weights.push(weight);
            }
            let total: f64 = small.weights[start..].iter().sum();
            if total > 0.0 {
                small.weights[start..].iter_mut().for_each(|weight| *weight /= total);
                small.graph.end_choice();
                push(&mut is_chosen, policy[node as usize] as usize == choice, limits)?;
                if !system.offsets.is_empty() {
                    push(&mut small.offsets, system.offset(choice) / total, limits)?;
                }
            }
        }
        small.graph.end_state();
    }
    let mut policy = filled(NONE, count, limits)?;
    complete_routes(&small.graph, &mut policy, |_, choice| is_chosen[choice], limits)?;
    Ok(Collapsed { system: small, image, policy })
}
