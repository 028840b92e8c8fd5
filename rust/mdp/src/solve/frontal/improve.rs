//! Improving a policy, with sweeps that carry the gains further as in modified policy iteration.
//!
//! The sweeps work on the gains alone, which doubles hold however small they are beside the values.

use dgrw_base::internal::{Budget, Budgeted, Rows, optional};
use dgrw_base::{Limits, Result};

use super::search::Advantage;
use super::split::Split;
use crate::arrays::{collect, reset};
use crate::solve::system::System;

/// The most sweeps, and the most visits to a node on average. These take as long as an elimination.
const MOST_SWEEPS: usize = 64;
const MOST_VISITS: usize = 6;
/// A gain is passed on to the neighbours once it has grown by this factor.
const GROWTH: f64 = 1.05;

/// What a choice has to gain before it is taken.
#[derive(Clone, Copy)]
pub(super) struct Tolerance {
    /// The share by which each weight is moved to the optimum's advantage.
    pub(super) tilt: f64,
    /// The gain that is ignored, as shares of the choice's spread and of the node's value.
    pub(super) of_spread: f64,
    pub(super) of_value: f64,
}

/// Keeps its memory from one policy to the next.
#[derive(Default)]
pub(super) struct Improvement {
    /// For each choice, what it gains in one step.
    gains: Vec<f64>,
    /// For each node and exit, what has been gained there.
    gained: Vec<f64>,
    /// The nodes that may gain more.
    is_due: Vec<bool>,
    /// A little less than 1, so that neither rounding nor the tilt makes a gain of going in circles.
    discount: f64,
}

impl Improvement {
    /// Finds what each choice gains over `policy`, whose `values` these are.
    pub(super) fn start(
        &mut self,
        system: &System,
        (values, policy): (&[Split], &[u32]),
        tolerance: Tolerance,
        limits: &Limits,
    ) -> Result<()> {
        reset(&mut self.gains, 0.0, system.graph.choice_count(), limits)?;
        reset(&mut self.gained, 0.0, values.len(), limits)?;
        reset(&mut self.is_due, false, policy.len(), limits)?;
        self.discount = 1.0 - 1e-12 - 4.0 * tolerance.tilt;
        for (node, &chosen) in policy.iter().enumerate() {
            let own = Advantage::of(system, values, node, chosen as usize);
            let floor = tolerance.of_value * values[node].high;
            let noise = (own.gain + tolerance.tilt * own.spread).max(0.0) + floor;
            for choice in system.graph.choices(node as u32).filter(|&it| it != chosen as usize) {
                let Advantage { gain, spread } = Advantage::of(system, values, node, choice);
                self.gains[choice] = gain + (tolerance.tilt - tolerance.of_spread) * spread - noise;
                self.is_due[node] |= self.gains[choice] > 0.0;
            }
        }
        Ok(())
    }

    /// Takes the choices that gain, then those that gain by leading to them, and so on. Tells whether
    /// `policy` has changed.
    pub(super) fn spread(
        &mut self,
        system: &System,
        neighbours: &Rows<u32>,
        policy: &mut [u32],
        budget: &mut Budget,
        limits: &Limits,
    ) -> Budgeted<bool> {
        let (nodes, before) = (policy.len(), collect(policy.iter().copied(), limits)?);
        let mut visits = 0;
        for sweep in 0..MOST_SWEEPS {
            if visits >= MOST_VISITS * nodes || !self.is_due.contains(&true) {
                break;
            }
            for step in 0..nodes {
                let node = if sweep % 2 == 0 { step } else { nodes - 1 - step };
                if std::mem::take(&mut self.is_due[node]) {
                    let old = self.gained[node];
                    self.visit(system, node, &mut policy[node]);
                    visits += 1;
                    if self.gained[node] > GROWTH * old {
                        neighbours.get(node).iter().for_each(|&it| self.is_due[it as usize] = true);
                        self.is_due[node] = false;
                    }
                }
            }
        }
        // The policy has changed by now, so running out of budget is left to the next elimination.
        optional(budget.spend(visits * system.size().div_ceil(nodes)))?;
        Ok(before != policy)
    }

    #[inline]
    fn visit(&mut self, system: &System, node: usize, policy: &mut u32) {
        let (mut best, mut chosen) = (self.gained[node], *policy);
        for choice in system.graph.choices(node as u32) {
            let later = system.row(choice).fold(0.0, |sum, (to, p)| sum + p * self.gained[to]);
            let gain = (self.gains[choice] + later) * self.discount;
            (best, chosen) = if gain > best { (gain, choice as u32) } else { (best, chosen) };
        }
        (self.gained[node], *policy) = (best, chosen);
    }
}
