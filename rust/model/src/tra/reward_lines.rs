//! The `.srew` and `.trew` formats: a line of counts, then `state reward` for a state, or
//! `state [choice] target reward` for a transition, or `state reward:target ...` for a choice.

use dgrw_base::{ErrorKind, Limits, Result, Source};

use super::lines::{Piece, empty, lines};
use super::weights;
use crate::origin::ListedChoices;
use crate::rewards::{OUT_OF_RANGE, is_in_range};
use crate::{ExplicitModel, ModelKind, StateId, StateSet};

const WHAT: &str = "the rewards";

/// A numerator, a denominator and their quotient round once each, and one more covers the second order.
pub(super) const HALF_ULPS: u32 = 4;

/// The name that PRISM's comment before the first line gives the structure.
pub(super) fn name(source: &Source) -> Option<&str> {
    let all = source.text().split('\n').map(str::trim).filter(|line| !line.is_empty());
    all.map_while(|line| line.strip_prefix('#')).find_map(|comment| {
        let quoted = comment.trim().strip_prefix("Reward structure")?.trim();
        quoted.strip_prefix('"')?.strip_suffix('"')
    })
}

/// The reward that `field` holds, which is 0 only if that is exact.
pub(super) fn rounded(field: Piece) -> Result<f64> {
    let is_infinite = |double: f64| !double.is_finite() && !field.text.contains(char::is_numeric);
    match weights::read(field) {
        Ok(reward) if reward == 0.0 || is_in_range(reward) => Ok(reward),
        Ok(_) => Err(field.limit_error(format!("this reward {OUT_OF_RANGE}"))),
        Err(error) if error.kind() == ErrorKind::Limit => Err(error),
        Err(_) if field.text.parse().is_ok_and(is_infinite) => {
            Err(field.error("this reward is not finite"))
        }
        Err(_) if field.text.starts_with('-') => Err(field.error("this reward is negative")),
        Err(_) => Err(field.expected("a reward, such as 2.5 or 1/3")),
    }
}

/// Calls `visit` with each state that a `.srew` file lists, and the field of its reward.
pub(super) fn for_each_state<'a>(
    source: &'a Source,
    model: &ExplicitModel,
    limits: &Limits,
    mut visit: impl FnMut(usize, Piece<'a>) -> Result<()>,
) -> Result<()> {
    let mut seen = StateSet::with_capacity(model.state_count());
    for_each_line(source, model, false, limits, |line, fields| {
        if fields.len() != 2 {
            return Err(line.expected("`state reward`"));
        }
        let state = fields[0].state(model.state_count())?;
        if seen.put(state) {
            return Err(fields[0].error(format!("state {state} has a reward already")));
        }
        visit(state, fields[1]).map(|()| 1)
    })
}

/// A line of a `.trew` file.
struct Entry {
    choice: u32,
    target: StateId,
    /// Where the text of its reward begins.
    offset: usize,
}

/// Calls `visit` with each transition that a `.trew` file lists, and the field of its reward.
pub(super) fn for_each_transition<'a>(
    source: &'a Source,
    model: &ExplicitModel,
    limits: &Limits,
    mut visit: impl FnMut(usize, Piece<'a>) -> Result<()>,
) -> Result<()> {
    let (graph, mut has_warned) = (model.model().graph(), false);
    let mut sorted = Vec::new();
    for lines in entries(source, model, limits)?.chunk_by(|a, b| a.choice == b.choice) {
        limits.check_cancelled()?;
        let choice = lines[0].choice as usize;
        sorted.clear();
        sorted.extend(graph.targets(choice).iter().copied().zip(graph.transitions(choice)));
        sorted.sort_unstable();
        // Transitions with different actions can have the same source and target.
        for same in lines.chunk_by(|a, b| a.target == b.target) {
            let field = |entry: &Entry| Piece::number_at(source, entry.offset);
            let rest = &sorted[sorted.partition_point(|it| it.0 < same[0].target)..];
            let transitions = &rest[..rest.partition_point(|it| it.0 == same[0].target)];
            match (same.len(), transitions.len()) {
                (_, 0) => return Err(field(&same[0]).error("the model has no such transition")),
                (listed, present) if listed == present => {}
                (1, _) if std::mem::replace(&mut has_warned, true) => {}
                (1, present) => log::warn!(
                    "{}: the model has {present} such transitions, and each is given this reward",
                    field(&same[0]).place()
                ),
                (listed, present) => {
                    return Err(field(&same[listed - 1]).error(format!(
                        "this transition has {listed} rewards, but the model lists it {present} times"
                    )));
                }
            }
            for (&(_, transition), entry) in transitions.iter().zip(same.iter().cycle()) {
                visit(transition, field(entry))?;
            }
        }
    }
    Ok(())
}

/// The lines of a `.trew` file, by choice and then by target.
fn entries(source: &Source, model: &ExplicitModel, limits: &Limits) -> Result<Vec<Entry>> {
    let (is_mdp, states) = (model.kind() == ModelKind::Mdp, model.state_count());
    let (mut entries, mut latest_row) = (Vec::new(), None);
    for_each_line(source, model, is_mdp, limits, |line, fields| {
        let state = fields[0].state(states)?;
        let mut add = |number, at: Piece, target: Piece, reward: Piece| {
            let choices = model.model().graph().choices(state as StateId);
            let choice = ListedChoices::of(model).choice(choices, number);
            let choice =
                choice.ok_or_else(|| at.error(format!("state {state} has no such choice")))?;
            let (target, offset) = (target.state(states)? as StateId, reward.range().start);
            limits.reserve(&mut entries, 1, WHAT)?;
            entries.push(Entry { choice: choice as u32, target, offset });
            rounded(reward).map(|_| 1)
        };
        if fields.get(1).is_none_or(|field| field.text.contains(':')) {
            // In this form, each line of an MDP's state is its next choice.
            let previous = latest_row.filter(|&(own, _)| own == state && is_mdp);
            let number = previous.map_or(0, |(_, number)| number + 1);
            latest_row = Some((state, number));
            let pairs = fields[1..].iter().map(|field| match field.split_once(':') {
                Some((reward, target)) => add(number, line, target, reward),
                None => Err(field.expected("`reward:target`")),
            });
            return pairs.sum();
        }
        match (is_mdp, fields) {
            (false, &[_, target, reward]) => add(0, line, target, reward),
            (true, &[_, at, target, reward]) => {
                add(at.count("the number of a choice")?, at, target, reward)
            }
            (false, _) => Err(line.expected("`state target reward`")),
            (true, _) => Err(line.expected("`state choice target reward`")),
        }
    })?;
    entries.sort_unstable_by_key(|entry| (entry.choice, entry.target, entry.offset));
    Ok(entries)
}

/// Checks the counts of the first line, which `has_choices` or not, and calls `visit` with each other
/// line and its fields. That returns how many rewards the line has.
fn for_each_line<'a>(
    source: &'a Source,
    model: &ExplicitModel,
    has_choices: bool,
    limits: &Limits,
    mut visit: impl FnMut(Piece<'a>, &[Piece<'a>]) -> Result<usize>,
) -> Result<()> {
    let (what, example) = match has_choices {
        true => ("the numbers of states, of choices and of rewards", "3 4 2"),
        false => ("the numbers of states and of rewards", "3 2"),
    };
    let mut lines = lines(source);
    let first = lines.next().ok_or_else(|| empty(source, example))?;
    let counts = first.fields().map(|field| field.count(what)).collect::<Result<Vec<_>>>()?;
    if counts.len() != example.split(' ').count() {
        return Err(first.expected(what));
    }
    let (states, claimed) = (model.state_count(), counts[counts.len() - 1]);
    if counts[0] != states {
        let claim =
            format!("the first line claims {} states, but the model has {states}", counts[0]);
        return Err(first.error(claim));
    }
    let (mut fields, mut found) = (Vec::new(), 0);
    for line in lines {
        limits.check_cancelled()?;
        fields.clear();
        fields.extend(line.fields());
        found += visit(line, &fields)?;
    }
    if found != claimed {
        let claim = format!("the first line claims {claimed} rewards, but the file has {found}");
        return Err(first.error(claim));
    }
    Ok(())
}
