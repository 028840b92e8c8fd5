//! Optimal finite-memory strategies.

mod attractor;
mod on_product;
mod timetable;

use std::hash::Hash;
use std::io::Write;

use dgrw_base::internal::Interner;
use dgrw_base::{Limits, Result};
use serde_json::json;

pub(crate) use self::on_product::ProductStrategy;
pub(crate) use self::timetable::Timetable;
use crate::arrays::{WHAT, push, reserve};
use crate::product::Product;
use crate::{Estimate, Graph, Model, Optimum, StateId};
use dgrw_model::internal::{TinyWeight, WeightError};

/// The version of the format that [`Strategy::write`] writes.
const FORMAT_VERSION: u32 = 1;

/// A deterministic strategy with finite memory, as the Markov chain that it makes of the model.
///
/// A node of the chain is a model state with a value of the memory. From each state that was asked
/// for, the property's value in the chain lies within the bounds that the check gave.
#[derive(Clone, Debug)]
pub struct Strategy {
    optimum: Optimum,
    initial: Vec<(StateId, Estimate)>,
    nodes: Vec<Node>,
    chain: Model,
}

#[derive(Clone, Copy, Debug)]
struct Node {
    state: StateId,
    /// The automaton's state, and the stage of the tour or the number of the step.
    memory: (u32, u32),
    /// The choice, counted within the state.
    choice: u32,
}

/// A way to play, as an automaton that follows the model.
trait Plan {
    /// All that the plan keeps in mind.
    type Memory: Copy + Eq + Hash;

    /// The choice to take in `state`, counted within it, and the memory as it is exported.
    fn decide(&self, state: StateId, memory: Self::Memory) -> (usize, (u32, u32));

    /// The memory after that `choice` has led along its transition number `outcome`, to `target`.
    fn follow(
        &self,
        memory: Self::Memory,
        choice: usize,
        outcome: (usize, StateId),
    ) -> Self::Memory;
}

impl Strategy {
    /// Follows `plan` from the product's roots. `starts` has the model state and the value of each.
    pub(crate) fn new<'a>(
        product: &Product,
        plan: &ProductStrategy,
        optimum: Optimum,
        starts: impl Iterator<Item = (&'a StateId, &'a Estimate)>,
        limits: &Limits,
    ) -> Result<Self> {
        let starts =
            starts.zip(product.roots()).map(|((&state, &it), &root)| (state, (root, 0), it));
        Self::unfold(product.model(), &(product, plan), optimum, starts, limits)
    }

    /// The chain that `plan` makes of `model`, from `starts` of state, memory and value.
    fn unfold<P: Plan>(
        model: &Model,
        plan: &P,
        optimum: Optimum,
        starts: impl Iterator<Item = (StateId, P::Memory, Estimate)>,
        limits: &Limits,
    ) -> Result<Self> {
        let mut keys = Interner::default();
        let number = |keys: &mut Interner<(StateId, P::Memory)>, key| {
            let number = keys.number_within(key, limits, WHAT)?;
            limits.check_model_states(keys.len(), "the strategy").map(|()| number)
        };
        let mut initial = Vec::new();
        for (state, memory, estimate) in starts {
            push(&mut initial, (number(&mut keys, (state, memory))?, estimate), limits)?;
        }
        let (mut nodes, mut graph, mut probabilities) =
            (Vec::new(), Graph::empty(true), Vec::new());
        let mut error = WeightError { half_ulps: model.half_ulps(), tiny: Vec::new() };
        while let Some(&(state, current)) = keys.get(nodes.len()) {
            let (offset, memory) = plan.decide(state, current);
            let choice = model.graph().choices(state).start + offset;
            let targets = model.graph().targets(choice);
            graph.reserve(1, targets.len(), limits)?;
            for (outcome, &target) in targets.iter().enumerate() {
                let next = plan.follow(current, offset, (outcome, target));
                graph.push_target(number(&mut keys, (target, next))?);
            }
            graph.end_choice();
            for (transition, original) in
                (probabilities.len()..).zip(model.graph().transitions(choice))
            {
                if let Some(tiny) = model.tiny_weight(original) {
                    push(&mut error.tiny, TinyWeight { transition, ..tiny }, limits)?;
                }
            }
            reserve(&mut probabilities, targets.len(), limits)?;
            probabilities.extend(model.probabilities(choice));
            push(&mut nodes, Node { state, memory, choice: offset as u32 }, limits)?;
        }
        Ok(Self { optimum, initial, nodes, chain: Model::with_error(graph, probabilities, error)? })
    }

    /// The Markov chain that the strategy induces. Its states are the nodes.
    pub fn chain(&self) -> &Model {
        &self.chain
    }

    /// The node that each of the states that were asked for starts in.
    pub fn initial_nodes(&self) -> impl Iterator<Item = StateId> {
        self.initial.iter().map(|&(node, _)| node)
    }

    /// The model state of `node`, and which of that state's choices it takes, counted from 0.
    ///
    /// # Panics
    ///
    /// If there is no such node.
    pub fn decision(&self, node: StateId) -> (StateId, usize) {
        let Node { state, choice, .. } = self.nodes[node as usize];
        (state, choice as usize)
    }

    /// Writes the strategy as JSON lines: a header, then each node. `docs/checking.md` describes
    /// the format. The callbacks name a model state, and the action of one of its choices.
    ///
    /// # Errors
    ///
    /// If writing fails.
    pub fn write(
        &self,
        out: &mut dyn Write,
        describe_state: &dyn Fn(StateId) -> String,
        action: &dyn Fn(StateId, usize) -> Option<String>,
    ) -> Result<()> {
        let start = |&(node, estimate): &(StateId, Estimate)| {
            let mut start =
                json!({ "node": node, "lower": estimate.lower, "upper": estimate.upper });
            if estimate == Estimate::INFINITE {
                start["infinite"] = true.into();
            }
            start
        };
        let header = json!({
            "format": "dgrw-strategy",
            "version": FORMAT_VERSION,
            "optimum": if self.optimum == Optimum::Max { "max" } else { "min" },
            "nodes": self.nodes.len(),
            "initial": self.initial.iter().map(start).collect::<Vec<_>>(),
        });
        writeln!(out, "{header}")?;
        for (index, &Node { state, memory, choice }) in self.nodes.iter().enumerate() {
            let next =
                self.chain.graph().targets(index).iter().zip(self.chain.probabilities(index));
            let line = json!({
                "node": index,
                "state": state,
                "valuation": describe_state(state),
                "memory": memory,
                "choice": choice,
                "action": action(state, choice as usize),
                "next": next.collect::<Vec<_>>(),
            });
            writeln!(out, "{line}")?;
        }
        Ok(())
    }
}
