//! From a way to play, or a lottery among several, to the chain that it makes of the model.

use std::hash::Hash;

use dgrw_base::internal::Interner;
use dgrw_base::{Limits, Result};

use super::{Lot, Lottery, Node, Strategy};
use crate::arrays::{WHAT, extend, push};
use crate::model_copy::ModelCopy;
use crate::{Estimate, Model, Optimum, StateId};

/// A way to play, as an automaton that follows the model.
pub(super) trait Plan {
    /// All that the plan keeps in mind.
    type Memory: Copy + Eq + Hash;

    /// Appends the `choices` to draw from in `state`, which are equally likely and counted within it.
    /// Returns the memory as it is exported.
    fn decide(&self, state: StateId, memory: Self::Memory, choices: &mut Vec<usize>) -> (u32, u32);

    /// The memory after that `choice` has led along its transition number `outcome`, to `target`.
    fn follow(
        &self,
        memory: Self::Memory,
        choice: usize,
        outcome: (usize, StateId),
    ) -> Self::Memory;
}

/// A chain that grows node by node, and each node branch by branch.
struct Growing<'a> {
    model: &'a Model,
    limits: &'a Limits,
    nodes: Vec<Node>,
    chain: ModelCopy,
    /// Kept only if a node may have several branches.
    lottery: Option<Lottery>,
}

impl<'a> Growing<'a> {
    fn new(model: &'a Model, may_draw: bool, limits: &'a Limits) -> Self {
        let (chain, lottery) = (ModelCopy::new(true), may_draw.then(Lottery::default));
        Self { model, limits, nodes: Vec::new(), chain, lottery }
    }

    /// Adds a branch of `state`. `next` gives the node after each outcome and its target.
    #[inline]
    fn add_branch(
        &mut self,
        state: StateId,
        (offset, probability): (usize, f64),
        mut next: impl FnMut(usize, StateId) -> Result<StateId>,
    ) -> Result<()> {
        let Self { model, limits, chain, .. } = self;
        let choice = model.graph().choices(state).start + offset;
        let targets = model.graph().targets(choice);
        chain.add(model, choice, probability, limits)?;
        for (outcome, &target) in targets.iter().enumerate() {
            chain.graph.push_target(next(outcome, target)?);
        }
        let Some(Lottery { lots, outcomes }) = &mut self.lottery else { return Ok(()) };
        lots.reserve(1, 1, limits, WHAT)?;
        lots.push_item(Lot {
            choice: offset as u32,
            transitions: targets.len() as u32,
            probability,
        });
        extend(outcomes, model.probabilities(choice).iter().copied(), limits)
    }

    fn end_node(&mut self, node: Node) -> Result<()> {
        self.chain.graph.end_choice();
        self.lottery.iter_mut().for_each(|lottery| lottery.lots.end_row());
        self.limits.check_model_states(self.nodes.len() + 1, "the strategy")?;
        push(&mut self.nodes, node, self.limits)
    }

    fn finish(self, optimum: Optimum, initial: Vec<(StateId, Estimate)>) -> Result<Strategy> {
        let lottery = self.lottery.filter(|it| it.lots.items().len() > it.lots.len());
        Ok(Strategy { optimum, initial, nodes: self.nodes, chain: self.chain.finish()?, lottery })
    }
}

impl Strategy {
    /// The chain that `plan` makes of `model`, from `starts` of state, memory and value. Unless it
    /// `may_draw`, the plan must have one choice in each node.
    pub(super) fn unfold<P: Plan>(
        model: &Model,
        (plan, may_draw): (&P, bool),
        optimum: Optimum,
        starts: impl Iterator<Item = (StateId, P::Memory, Estimate)>,
        limits: &Limits,
    ) -> Result<Self> {
        let (mut keys, mut initial) = (Interner::default(), Vec::new());
        for (state, memory, estimate) in starts {
            let node = keys.number_within((state, memory), limits, WHAT)?;
            push(&mut initial, (node, estimate), limits)?;
        }
        let (mut growing, mut choices) = (Growing::new(model, may_draw, limits), Vec::new());
        while let Some(&(state, current)) = keys.get(growing.nodes.len()) {
            choices.clear();
            let memory = plan.decide(state, current, &mut choices);
            for &choice in &choices {
                growing.add_branch(
                    state,
                    (choice, 1.0 / choices.len() as f64),
                    |outcome, to| {
                        keys.number_within(
                            (to, plan.follow(current, choice, (outcome, to))),
                            limits,
                            WHAT,
                        )
                    },
                )?;
            }
            growing.end_node(Node { state, memory, choice: choices[0] as u32 })?;
        }
        growing.finish(optimum, initial)
    }

    /// The strategy that draws one of the `parts` by its probability, and plays that. There are several,
    /// and all start in one state, with the same value. The draw is made in a node of its own, the first.
    pub(crate) fn mixture(model: &Model, parts: &[(f64, Self)], limits: &Limits) -> Result<Self> {
        let sizes = parts.iter().map(|(_, part)| part.nodes.len() as StateId);
        let firsts =
            Vec::from_iter(sizes.scan(1, |next, size| Some(std::mem::replace(next, *next + size))));
        let mut growing = Growing::new(model, true, limits);
        let copy =
            |growing: &mut Growing, index: usize, node: StateId, share: f64| {
                let part = &parts[index].1;
                part.branches(node).try_for_each(|branch| {
                    let (state, lot) =
                        (part.decision(node).0, (branch.choice, share * branch.probability));
                    growing.add_branch(state, lot, |outcome, _| {
                        Ok(firsts[index] + branch.next[outcome])
                    })
                })
            };
        for (index, (share, part)) in parts.iter().enumerate() {
            copy(&mut growing, index, part.initial[0].0, *share)?;
        }
        let leading = &parts[0].1;
        let (start, value) = leading.initial[0];
        growing.end_node(leading.nodes[start as usize])?;
        for (index, (_, part)) in parts.iter().enumerate() {
            for (number, &node) in (0..).zip(&part.nodes) {
                copy(&mut growing, index, number, 1.0)?;
                // The stage 0 is that of the draw.
                let stage = 1 + index as u32 + parts.len() as u32 * node.memory.1;
                growing.end_node(Node { memory: (node.memory.0, stage), ..node })?;
            }
        }
        growing.finish(leading.optimum, vec![(0, value)])
    }
}
