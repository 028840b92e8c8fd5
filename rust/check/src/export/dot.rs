//! The chain that a strategy induces, for Graphviz.

use std::io::Write;

use dgrw_automata::internal::dot_string;
use dgrw_base::Result;
use dgrw_mdp::Strategy;

use crate::Checker;

/// A box for each node, with its state and memory. An arrow with the action leads from it to a point for
/// each branch, and from there one to each outcome; a choice with one outcome needs no point.
pub(super) fn write(checker: &Checker, strategy: &Strategy, out: &mut dyn Write) -> Result<()> {
    writeln!(out, "digraph strategy {{\n  node [shape=box]")?;
    for node in strategy.initial_nodes() {
        writeln!(out, "  start{node} [shape=none, label=\"\"]\n  start{node} -> {node}")?;
    }
    for node in strategy.chain().graph().states() {
        let (state, (automaton, stage)) = (strategy.decision(node).0, strategy.memory(node));
        let label = format!("{}\nmemory {automaton}, {stage}", checker.describe_state(state));
        writeln!(out, "  {node} [label={}]", dot_string(&label))?;
        for (number, branch) in strategy.branches(node).enumerate() {
            let action = checker.describe_choice(state, branch.choice).unwrap_or_default();
            let label = dot_string(&match branch.probability {
                1.0 => action,
                share => format!("{share:?}: {action}"),
            });
            if let [only] = branch.next {
                writeln!(out, "  {node} -> {only} [label={label}]")?;
                continue;
            }
            let point = format!("choice{node}_{number}");
            writeln!(
                out,
                "  {point} [shape=point]\n  {node} -> {point} [label={label}, arrowhead=none]"
            )?;
            for (target, probability) in branch.next.iter().zip(branch.outcomes) {
                writeln!(out, "  {point} -> {target} [label=\"{probability:?}\"]")?;
            }
        }
    }
    Ok(writeln!(out, "}}")?)
}
