//! The chain that a strategy induces, in PRISM's explicit formats. Its states are the strategy's nodes.

use std::io::Write;

use dgrw_base::Result;
use dgrw_mdp::{Branch, Strategy};
use dgrw_model::{ExplicitModel, ModelKind, StateId, StateSet};

/// A header, and then `source target probability action`, by source and target.
pub(super) fn write_transitions(
    model: &ExplicitModel,
    strategy: &Strategy,
    out: &mut dyn Write,
) -> Result<()> {
    let nodes = strategy.chain().graph().states();
    // Only a draw among choices can have two lines to merge.
    let count = match strategy.is_randomised() {
        true => nodes.clone().map(|node| lines(model, strategy, node).len()).sum(),
        false => strategy.chain().graph().transition_count(),
    };
    writeln!(out, "{} {count}", nodes.len())?;
    for node in nodes {
        for (target, action, probability) in lines(model, strategy, node) {
            let space = if action.is_empty() { "" } else { " " };
            writeln!(out, "{node} {target} {probability:?}{space}{action}")?;
        }
    }
    Ok(())
}

/// The target, action and probability of each transition of `node`.
fn lines(model: &ExplicitModel, strategy: &Strategy, node: StateId) -> Vec<(StateId, String, f64)> {
    let (mut lines, mut probabilities) =
        (Vec::new(), strategy.chain().probabilities(node as usize).iter());
    for Branch { choice, next, .. } in strategy.branches(node) {
        // In a chain there is nothing to choose.
        let moves = (model.kind() == ModelKind::Mdp)
            .then(|| model.moves(strategy.decision(node).0, choice));
        let action =
            moves.iter().flatten().next().and_then(|only| only.action()).unwrap_or_default();
        lines.extend(
            next.iter().zip(&mut probabilities).map(|(&to, &it)| (to, action.to_owned(), it)),
        );
    }
    lines.sort_by(|a, b| (a.0, &a.1).cmp(&(b.0, &b.1)));
    if strategy.is_randomised() {
        lines.dedup_by(|later, first| {
            let is_same = (later.0, &later.1) == (first.0, &first.1);
            first.2 = if is_same { (first.2 + later.2).min(1.0) } else { first.2 };
            is_same
        });
    }
    lines
}

/// The variables of each node's state, or its number if the model has none. If a state has several
/// nodes, one more variable tells them apart.
pub(super) fn write_states(
    model: &ExplicitModel,
    strategy: &Strategy,
    out: &mut dyn Write,
) -> Result<()> {
    let variables = &model.layout().variables;
    let states = || strategy.chain().graph().states().map(|node| strategy.decision(node).0);
    let mut copies = vec![0u32; model.state_count()];
    states().for_each(|state| copies[state as usize] += 1);
    let has_memory = copies.iter().any(|&count| count > 1);
    let mut names = Vec::from_iter(variables.iter().map(|variable| variable.name.clone()));
    for (name, _) in
        [("_state", variables.is_empty()), ("_memory", has_memory)].iter().filter(|it| it.1)
    {
        let candidates = (0..).map(|more| "_".repeat(more) + name);
        names.extend(candidates.into_iter().find(|name| !names.contains(name)));
    }
    writeln!(out, "({})", names.join(","))?;
    copies.fill(0);
    for (node, state) in states().enumerate() {
        let mut values = Vec::from_iter(variables.iter().map(|it| it.show(model.valuation(state))));
        values.extend(variables.is_empty().then(|| state.to_string()));
        values.extend(has_memory.then(|| copies[state as usize].to_string()));
        copies[state as usize] += 1;
        writeln!(out, "{node}:({})", values.join(","))?;
    }
    Ok(())
}

/// `init`, `deadlock` and the `labels`, which are sets of the model's states.
pub(super) fn write_labels(
    model: &ExplicitModel,
    strategy: &Strategy,
    labels: &[(String, StateSet)],
    out: &mut dyn Write,
) -> Result<()> {
    let names = ["init", "deadlock"].into_iter().chain(labels.iter().map(|label| &*label.0));
    let header =
        Vec::from_iter(names.enumerate().map(|(number, name)| format!("{number}=\"{name}\"")));
    writeln!(out, "{}", header.join(" "))?;
    let initial = StateSet::from_iter(strategy.initial_nodes().map(|node| node as usize));
    for node in strategy.chain().graph().states() {
        let state = strategy.decision(node).0;
        let built_in =
            [initial.contains(node as usize), model.deadlocks().binary_search(&state).is_ok()];
        let holds =
            built_in.into_iter().chain(labels.iter().map(|label| label.1.contains(state as usize)));
        let numbers =
            Vec::from_iter(holds.enumerate().filter(|it| it.1).map(|it| it.0.to_string()));
        if !numbers.is_empty() {
            writeln!(out, "{node}: {}", numbers.join(" "))?;
        }
    }
    Ok(())
}
