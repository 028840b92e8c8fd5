//! Policy iteration on one system, with values that are known by their differences.

use dgrw_base::internal::{Budget, Budgeted};
use dgrw_base::{Limits, Result};

use super::eliminate::{Accuracy, Chain, Elimination};
use super::order::{EXTRA, Fronts, Order};
use super::split::Split;
use crate::Optimum;
use crate::arrays::{collect, filled, reset};
use crate::solve::system::{Side, System};

/// What a choice has to gain before it is taken.
#[derive(Clone, Copy)]
pub(super) struct Tolerance {
    /// The share by which each weight is moved to the optimum's advantage.
    pub(super) tilt: f64,
    /// The gain that is ignored, as shares of the choice's spread and of the node's value.
    pub(super) of_spread: f64,
    pub(super) of_value: f64,
}

/// What a choice would change in the value of its node.
#[derive(Clone, Copy)]
pub(super) struct Advantage {
    /// Positive if it is to the optimum's advantage.
    pub(super) gain: f64,
    /// The mean distance to its successors, and its entry of b. All errors are relative to this.
    pub(super) spread: f64,
}

impl Advantage {
    #[inline]
    pub(super) fn of(system: &System, values: &[Split], node: usize, choice: usize) -> Self {
        let (own, offset) = (values[node], system.offset(choice));
        let (change, spread) =
            system.row(choice).fold((offset, offset), |(change, spread), (to, weight)| {
                (
                    change + weight * values[to].minus(own),
                    spread + weight * values[to].distance(own),
                )
            });
        Self { gain: sign(system) * change, spread }
    }
}

/// 1 for a maximum, and -1 for a minimum.
#[inline]
pub(super) fn sign(system: &System) -> f64 {
    if system.optimum == Optimum::Max { 1.0 } else { -1.0 }
}

/// A policy of a system, and its values.
pub(super) struct Search {
    fronts: Fronts,
    /// The work of an elimination.
    cost: usize,
    pub(super) policy: Vec<u32>,
    /// The nodes' values, then the exits'.
    pub(super) values: Vec<Split>,
    elimination: Elimination,
    weights: Vec<f64>,
    extras: Vec<[f64; EXTRA]>,
    /// For each choice what it gains in one step, and for each node what was gained there so far.
    gains: Vec<f64>,
    gained: Vec<f64>,
}

/// The work of an elimination in `order`, in the units of a sweep.
pub(super) fn cost(order: &Order) -> usize {
    8 * order.entries + order.products / 8
}

impl Search {
    pub(super) fn new(
        system: &System,
        order: Order,
        policy: Vec<u32>,
        limits: &Limits,
    ) -> Result<Self> {
        Ok(Self {
            cost: cost(&order) + 4 * system.size(),
            fronts: order.into_fronts(&system.graph, limits)?,
            policy,
            values: filled(Split::default(), system.nodes() + system.exits.len(), limits)?,
            elimination: Elimination::default(),
            weights: Vec::new(),
            extras: Vec::new(),
            gains: Vec::new(),
            gained: Vec::new(),
        })
    }

    /// Gives the exits their bounds on `side`.
    pub(super) fn set_exits(&mut self, system: &System, side: Side) {
        for (value, &exit) in self.values[system.nodes()..].iter_mut().zip(&system.exits) {
            *value = Split::new(side.of(exit));
        }
    }

    /// Finds the values of the policy, unless it is too slow for doubles. Each weight is moved by the
    /// share `tilt`, in the direction that the former values suggest.
    pub(super) fn evaluate(
        &mut self,
        system: &System,
        tilt: f64,
        budget: &mut Budget,
        limits: &Limits,
    ) -> Budgeted<Option<Accuracy>> {
        budget.spend(self.cost)?;
        let (nodes, tilt) = (system.nodes(), tilt * sign(system));
        let exits = self.values[nodes..].iter().map(|exit| exit.high);
        let ends @ [greatest, least] =
            [exits.clone().fold(0.0, f64::max), exits.fold(f64::MAX, f64::min)];
        reset(&mut self.weights, 0.0, system.weights.len(), limits)?;
        reset(&mut self.extras, [0.0; EXTRA], nodes, limits)?;
        for (node, (&choice, extras)) in self.policy.iter().zip(&mut self.extras).enumerate() {
            let (choice, own) = (choice as usize, self.values[node]);
            *extras = [0.0, 0.0, system.offset(choice) * (1.0 + tilt), 1.0];
            for (transition, (to, weight)) in
                system.graph.transitions(choice).zip(system.row(choice))
            {
                let value = self.values[to];
                let weight = weight * if value > own { 1.0 + tilt } else { 1.0 - tilt };
                if to < nodes {
                    self.weights[transition] = weight;
                } else if value.high == greatest {
                    extras[0] += weight;
                } else {
                    // Any exit is a mixture of the greatest and the least.
                    extras[0] += weight * ((value.high - least) / (greatest - least));
                    extras[1] += weight * ((greatest - value.high) / (greatest - least));
                }
            }
        }
        let chain = Chain { weights: &self.weights, extras: &self.extras, ends };
        let accuracy = self.elimination.solve(&self.fronts, &chain, &mut self.values, limits)?;
        // A weight has gone through four operations and a sum, and each counts twice.
        let loading = self.policy.iter().map(|&choice| 2 * (system.terms(choice as usize) + 4));
        let loading = loading.sum::<usize>() as f64;
        Ok(accuracy.map(|it| Accuracy { roundings: it.roundings + loading, ..it }))
    }

    /// Changes the policy where that gains more than is tolerated, and returns at how many nodes.
    ///
    /// Sweeps carry the gains further, as in modified policy iteration. They work on the gains alone,
    /// which doubles hold however small they are beside the values.
    pub(super) fn improve(
        &mut self,
        system: &System,
        tolerance: Tolerance,
        budget: &mut Budget,
        limits: &Limits,
    ) -> Budgeted<usize> {
        let (graph, nodes) = (&system.graph, system.nodes());
        reset(&mut self.gains, 0.0, graph.choice_count(), limits)?;
        let mut can_gain = false;
        for (node, &chosen) in self.policy.iter().enumerate() {
            let floor = tolerance.of_value * self.values[node].high;
            let gain_of = |choice| Advantage::of(system, &self.values, node, choice);
            let own = gain_of(chosen as usize);
            let noise = (own.gain + tolerance.tilt * own.spread).max(0.0) + floor;
            for choice in graph.choices(node as u32).filter(|&choice| choice != chosen as usize) {
                let Advantage { gain, spread } = gain_of(choice);
                self.gains[choice] = gain + (tolerance.tilt - tolerance.of_spread) * spread - noise;
                can_gain |= self.gains[choice] > 0.0;
            }
        }
        if !can_gain {
            return Ok(0);
        }
        let before = collect(self.policy.iter().copied(), limits)?;
        reset(&mut self.gained, 0.0, self.values.len(), limits)?;
        let sweeps: usize = std::env::var("SW").map_or(8, |s| s.parse().unwrap());
        for sweep in 0..sweeps {
            budget.spend(system.size())?;
            for step in 0..nodes {
                let node = if sweep % 2 == 0 { step } else { nodes - 1 - step };
                let (mut best, mut chosen) = (self.gained[node], self.policy[node]);
                for choice in graph.choices(node as u32) {
                    let later =
                        system.row(choice).fold(0.0, |sum, (to, p)| sum + p * self.gained[to]);
                    // Rounding must not make a gain of going round in circles.
                    let gain = self.gains[choice] + later * (1.0 - 1e-12);
                    (best, chosen) =
                        if gain > best { (gain, choice as u32) } else { (best, chosen) };
                }
                (self.gained[node], self.policy[node]) = (best, chosen);
            }
        }
        system.make_proper(&mut self.policy, limits)?;
        Ok(before.iter().zip(&self.policy).filter(|(before, now)| before != now).count())
    }
}
