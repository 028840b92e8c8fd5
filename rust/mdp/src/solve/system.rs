//! A system of equations, and the bounds known on their solution.

use dgrw_base::{Limits, Result};

use super::real::Scaled;
use crate::arrays::{NONE, collect, filled, reset};
use crate::graph::complete_routes;
use crate::{Estimate, Graph, Optimum};

/// The equations x = opt(Ax + b) of a decision process.
///
/// Its states are called nodes. No choice leads back to its own node, and target `nodes + i` is
/// the exit `i`, a state whose value is already bounded.
pub(crate) struct System {
    pub(crate) graph: Graph,
    /// The probability of each transition.
    pub(crate) weights: Vec<f64>,
    /// The transitions whose probabilities may be too small for those doubles, in full.
    pub(crate) tiny: Vec<(usize, Scaled)>,
    /// The relative error of the model's probabilities, in units of 2^-53.
    pub(crate) half_ulps: u32,
    /// The entry of b for each choice, with the error of the weights; empty if all are 0.
    pub(crate) offsets: Vec<f64>,
    pub(crate) exits: Vec<Estimate>,
    pub(crate) optimum: Optimum,
    /// Whether some policies may never reach an exit. They then gather an infinite sum of b, and the
    /// optimum is the minimum.
    pub(crate) has_end_components: bool,
}

impl System {
    pub(crate) fn new(optimum: Optimum, half_ulps: u32) -> Self {
        Self {
            graph: Graph::empty(false),
            weights: Vec::new(),
            tiny: Vec::new(),
            half_ulps,
            offsets: Vec::new(),
            exits: Vec::new(),
            optimum,
            has_end_components: false,
        }
    }

    /// Removes all nodes and exits, and keeps the memory.
    pub(crate) fn clear(&mut self) {
        self.graph.clear();
        self.weights.clear();
        self.tiny.clear();
        self.offsets.clear();
        self.exits.clear();
    }

    /// Whether sweeps in doubles keep bounds. A weight that is too small for a double is off by less
    /// than the least positive one, which their slack for underflow covers only for small values.
    pub(crate) fn fits_doubles(&self) -> bool {
        self.tiny.is_empty() || self.offsets.is_empty()
    }

    /// Changes `policy` wherever another choice is better for the `value` of each node and exit.
    pub(crate) fn choose_best(&self, value: impl Fn(usize) -> f64, policy: &mut [u32]) {
        let worth = |choice: usize| {
            self.row(choice).fold(self.offset(choice), |sum, (to, weight)| sum + weight * value(to))
        };
        for (node, chosen) in self.graph.states().zip(policy) {
            let mut best = worth(*chosen as usize);
            for choice in self.graph.choices(node) {
                let worth = worth(choice);
                if self.opposite_side().is_beyond(&worth, &best) {
                    (best, *chosen) = (worth, choice as u32);
                }
            }
        }
    }

    /// Changes `policy` where it might never reach an exit.
    pub(crate) fn make_proper(&self, policy: &mut [u32], limits: &Limits) -> Result<()> {
        if !self.has_end_components {
            return Ok(());
        }
        let mut proper = filled(NONE, policy.len(), limits)?;
        let is_chosen = |node: u32, choice| policy[node as usize] as usize == choice;
        complete_routes(&self.graph, &mut proper, is_chosen, limits)?;
        if proper.contains(&NONE) {
            complete_routes(&self.graph, &mut proper, |_, _| true, limits)?;
            policy.copy_from_slice(&proper);
        }
        Ok(())
    }

    pub(crate) fn nodes(&self) -> usize {
        self.graph.state_count()
    }

    /// The work of one sweep.
    pub(crate) fn size(&self) -> usize {
        self.graph.transition_count() + self.graph.choice_count()
    }

    pub(crate) fn has_choices(&self) -> bool {
        self.graph.choice_count() > self.nodes()
    }

    /// The targets and weights of `choice`.
    #[inline]
    pub(crate) fn row(&self, choice: usize) -> impl ExactSizeIterator<Item = (usize, f64)> {
        let weights = &self.weights[self.graph.transitions(choice)];
        self.graph.targets(choice).iter().zip(weights).map(|(&to, &weight)| (to as usize, weight))
    }

    /// The entry of b for `choice`.
    #[inline]
    pub(crate) fn offset(&self, choice: usize) -> f64 {
        self.offsets.get(choice).copied().unwrap_or(0.0)
    }

    /// The terms that the value of `choice` is a sum of.
    #[inline]
    pub(crate) fn terms(&self, choice: usize) -> usize {
        self.graph.targets(choice).len() + usize::from(!self.offsets.is_empty())
    }

    /// What no choice is worse than.
    #[inline]
    pub(crate) fn worst(optimum: Optimum) -> Estimate {
        let value = if optimum == Optimum::Max { 0.0 } else { f64::INFINITY };
        Estimate { lower: value, upper: value }
    }

    /// The bound that a good policy proves.
    pub(crate) fn policy_side(&self) -> Side {
        if self.optimum == Optimum::Max { Side::Lower } else { Side::Upper }
    }

    /// The bound that has to hold against all policies.
    pub(crate) fn opposite_side(&self) -> Side {
        if self.optimum == Optimum::Max { Side::Upper } else { Side::Lower }
    }
}

/// One of the two bounds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Lower,
    Upper,
}

impl Side {
    pub(crate) fn of(self, estimate: Estimate) -> f64 {
        if self == Self::Lower { estimate.lower } else { estimate.upper }
    }

    /// What `estimate` says on this side.
    pub(crate) fn only(self, estimate: Estimate) -> Estimate {
        match self {
            Self::Lower => Estimate { upper: f64::INFINITY, ..estimate },
            Self::Upper => Estimate { lower: 0.0, ..estimate },
        }
    }

    /// Whether `a` is a weaker bound than `b`.
    #[inline]
    pub(crate) fn is_beyond<T: PartialOrd>(self, a: &T, b: &T) -> bool {
        if self == Self::Lower { a < b } else { a > b }
    }

    /// What is known of a number that `value` bounds on this side up to a relative `error`.
    pub(crate) fn estimate(self, value: f64, error: f64) -> Estimate {
        // The two more ulps are for the rounding of `value` to a double, and of this sum.
        let slack = value * (error + 2.0 * f64::EPSILON) + f64::MIN_POSITIVE;
        self.only(Estimate { lower: value - slack, upper: value + slack })
    }
}

/// What is proven of a system so far.
pub(crate) struct Bounds {
    /// The nodes' values, then the exits'.
    pub(crate) values: Vec<Estimate>,
    /// A choice for each node; together they achieve the bounds on the policy's side.
    pub(crate) policy: Vec<u32>,
    /// Whether that is needed. Otherwise the policy is only a hint.
    pub(crate) keeps_policy: bool,
    /// Whether the policy and its bounds were [adopted](Self::adopt), and not found by sweeps.
    pub(crate) is_adopted: bool,
    /// Bounds that hold for every node under every policy.
    pub(crate) start: Estimate,
    /// The nodes whose bounds have to be tight.
    pub(crate) asked: Vec<u32>,
    /// A number such that it is also enough for their bounds to lie on one side of it.
    pub(crate) threshold: Option<f64>,
    /// The gap that the nodes inherit from the exits.
    pub(crate) inherited_gap: f64,
    /// The gap that they may add to it.
    pub(crate) allowance: f64,
    /// The operations spent so far.
    pub(crate) work: u64,
}

impl Bounds {
    /// Bounds on no system yet.
    pub(crate) fn new() -> Self {
        Self {
            values: Vec::new(),
            policy: Vec::new(),
            keeps_policy: false,
            is_adopted: false,
            start: Estimate::ZERO,
            asked: Vec::new(),
            threshold: None,
            inherited_gap: 0.0,
            allowance: 0.0,
            work: 0,
        }
    }

    /// Begins on `system`, with the memory of earlier ones. No node is asked for yet.
    pub(crate) fn reset(&mut self, system: &System, allowance: f64, limits: &Limits) -> Result<()> {
        let nodes = system.nodes();
        // Each value is a mean of the exits', and what b adds to that.
        let mut start =
            system.exits.iter().copied().reduce(Estimate::hull).unwrap_or(Estimate::ANY);
        if !system.offsets.is_empty() {
            start.upper = f64::INFINITY;
        }
        (self.is_adopted, self.threshold, self.work) = (false, None, 0);
        self.asked.clear();
        reset(&mut self.values, start, nodes + system.exits.len(), limits)?;
        self.values[nodes..].copy_from_slice(&system.exits);
        reset(&mut self.policy, 0, nodes, limits)?;
        for (node, choice) in self.policy.iter_mut().enumerate() {
            *choice = system.graph.choices(node as u32).start as u32;
        }
        self.inherited_gap = system.exits.iter().map(|exit| exit.gap()).fold(0.0, f64::max);
        (self.start, self.allowance) = (start, allowance);
        Ok(())
    }

    pub(crate) fn of_nodes(&self) -> &[Estimate] {
        &self.values[..self.policy.len()]
    }

    /// Whether the asked nodes add at most `allowance` to the gap of the exits.
    pub(crate) fn add_at_most(&self, allowance: f64) -> bool {
        let gap = self.inherited_gap + allowance * (1.0 + self.inherited_gap);
        let is_enough = |value: Estimate| {
            value.is_within(gap)
                || self.threshold.is_some_and(|it| it < value.lower || value.upper < it)
        };
        self.asked.iter().all(|&node| is_enough(self.values[node as usize]))
    }

    pub(crate) fn are_tight(&self) -> bool {
        self.add_at_most(self.allowance)
    }

    /// The policy and the bounds as they are now, for [`Self::restore`].
    pub(crate) fn achieved(&self, limits: &Limits) -> Result<Vec<(u32, Estimate)>> {
        collect(self.policy.iter().copied().zip(self.values.iter().copied()), limits)
    }

    /// Goes back to an earlier policy and to the bounds on its side. The opposite ones stay.
    pub(crate) fn restore(&mut self, system: &System, achieved: Vec<(u32, Estimate)>) {
        for (node, (choice, earlier)) in achieved.into_iter().enumerate() {
            let kept = system.opposite_side().only(self.values[node]);
            (self.policy[node], self.values[node]) = (choice, kept.intersection(earlier));
        }
    }

    /// Replaces the policy together with the bounds that it has `achieved`. If the policy is kept, the
    /// old bounds on that side go back to `start`, since another policy may have achieved them.
    pub(crate) fn adopt(
        &mut self,
        system: &System,
        policy: &[u32],
        achieved: impl Iterator<Item = Estimate>,
    ) {
        self.policy.copy_from_slice(policy);
        self.is_adopted = true;
        for (bound, achieved) in self.values[..policy.len()].iter_mut().zip(achieved) {
            let kept = if self.keeps_policy { system.opposite_side().only(*bound) } else { *bound };
            *bound = kept.intersection(self.start).intersection(achieved);
        }
    }

    /// Takes in further knowledge about the nodes.
    pub(crate) fn narrow(&mut self, news: impl Iterator<Item = Estimate>) {
        for (value, new) in self.values[..self.policy.len()].iter_mut().zip(news) {
            *value = value.intersection(new);
        }
    }
}
