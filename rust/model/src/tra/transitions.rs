//! The `.tra` format: a line of counts, then a line for each transition or for each row.

use dgrw_arithmetic::{CompensatedSum, Number};
use dgrw_base::internal::Interner;
use dgrw_base::{Limits, Remedy, Result, Source};

use super::lines::{Piece, empty, lines};
use super::weights;
use crate::builder::{ModelBuilder, SUM_TOLERANCE, probability};
use crate::origin::ListedChoices;
use crate::{ModelKind, StateId};

const WHAT: &str = "the model's transitions";
/// How many more states the first line may claim than the transitions could mention.
const UNMENTIONED_STATES: usize = 1 << 16;
const NO_ACTION: u32 = u32::MAX;

/// What the file says.
pub(super) struct Transitions {
    pub(super) states: usize,
    pub(super) builder: ModelBuilder,
    pub(super) choices: ListedChoices,
}

struct Entry {
    state: StateId,
    choice: u32,
    target: StateId,
    /// The number of its action, or `NO_ACTION`.
    action: u32,
    weight: f64,
    /// Where the text of its weight begins.
    offset: usize,
}

struct Header<'a> {
    line: Piece<'a>,
    states: usize,
    /// Only an MDP has this count.
    choices: Option<usize>,
    transitions: usize,
}

/// Memory grows with the file, not with what its first line claims.
pub(super) fn read(source: &Source, has_rates: bool, limits: &Limits) -> Result<Transitions> {
    let mut lines = lines(source);
    let header = Header::read(lines.next().ok_or_else(|| empty(source, "3 5"))?, limits)?;
    let mut entries = Vec::new();
    let (mut fields, mut names) = (Vec::new(), Interner::default());
    for line in lines {
        fields.clear();
        fields.extend(line.fields());
        limits.reserve(&mut entries, fields.len(), WHAT)?;
        limits.check_cancelled()?;
        // An action comes after a state and at least one transition.
        let has_room = fields.len() > 2;
        let name = fields.pop_if(|last| has_room && is_action(*last));
        let action = name.map_or(NO_ACTION, |name| names.number(name.text));
        header.read_line(line, &fields, action, &mut entries)?;
    }
    if !entries.is_sorted_by_key(|entry| (entry.state, entry.choice)) {
        entries.sort_unstable_by_key(|entry| (entry.state, entry.choice, entry.offset));
    }
    header.check_counts(&entries)?;

    // Only PRISM's comment, or a number that no probability could be, tells rates from probabilities.
    let mut comments = source.text()[..header.line.range().start].split(['(', ')']);
    let kind = match header.choices {
        Some(_) if has_rates => return Err(header.line.error("this is an MDP, not a CTMC")),
        Some(_) => ModelKind::Mdp,
        None if has_rates || comments.any(|word| word == "CTMC") => ModelKind::Ctmc,
        None if entries.iter().any(|entry| entry.weight > 1.0 + SUM_TOLERANCE) => ModelKind::Ctmc,
        None => ModelKind::Dtmc,
    };
    entries.retain(|entry| entry.weight > 0.0 || kind != ModelKind::Ctmc);
    let builder = build(source, kind, header.states, &entries, limits)?;
    let mut choices = actions(names, header.states, &entries, limits)?;
    match kind {
        ModelKind::Ctmc => choices.exit_rates = exit_rates(header.states, &entries, limits)?,
        ModelKind::Dtmc => {}
        ModelKind::Mdp => choices.numbers = choice_numbers(header.states, &entries, limits)?,
    }
    Ok(Transitions { states: header.states, builder, choices })
}

impl<'a> Header<'a> {
    fn read(line: Piece<'a>, limits: &Limits) -> Result<Self> {
        let what = "the numbers of states, of choices (for an MDP) and of transitions";
        let counts = line.fields().map(|field| field.count(what)).collect::<Result<Vec<_>>>()?;
        let (states, choices, transitions) = match counts[..] {
            [0, ..] => return Err(line.error("a model needs at least one state")),
            [states, transitions] => (states, None, transitions),
            [states, choices, transitions] => (states, Some(choices), transitions),
            [_, _, _, _] => {
                return Err(line.error("`dgrw check` does not support POMDPs; use `dgrw-prism`"));
            }
            _ => return Err(line.expected(what)),
        };
        let mut limits = *limits;
        limits.model_states = limits.model_states.min(StateId::MAX as usize - 1);
        let claim = format!("the first line claims {} states", counts[0]);
        (limits.check_model_states(states, "the model"))
            .map_err(|error| error.context(claim).context(line.place()))?;
        Ok(Self { line, states, choices, transitions })
    }

    /// Reads `state [choice] target weight` or `state weight:target ...`.
    fn read_line(
        &self,
        line: Piece,
        fields: &[Piece],
        action: u32,
        entries: &mut Vec<Entry>,
    ) -> Result<()> {
        let state = fields[0].state(self.states)? as StateId;
        let entry = |choice, target: Piece, weight: Piece| -> Result<Entry> {
            let target = target.state(self.states)? as StateId;
            Ok(Entry {
                state,
                choice,
                target,
                action,
                weight: weights::read(weight)?,
                offset: weight.range().start,
            })
        };
        if fields.get(1).is_none_or(|field| field.text.contains(':')) {
            // In this form, each line of an MDP's state is its next choice.
            let previous = entries.last().filter(|e| e.state == state && self.choices.is_some());
            let choice = previous.map_or(0, |previous| previous.choice.saturating_add(1));
            for field in &fields[1..] {
                match field.split_once(':') {
                    Some((weight, target)) => entries.push(entry(choice, target, weight)?),
                    None => return Err(field.expected("`probability:target`")),
                }
            }
            return Ok(());
        }
        entries.push(match (self.choices, fields) {
            (None, &[_, target, weight]) => entry(0, target, weight)?,
            (Some(_), &[_, choice, target, weight]) => {
                let number = u32::try_from(choice.count("the number of a choice")?);
                entry(number.map_err(|_| choice.error("too large a number"))?, target, weight)?
            }
            (None, _) => return Err(line.expected("`state target probability`")),
            (Some(_), _) => return Err(line.expected("`state choice target probability`")),
        });
        Ok(())
    }

    fn check_counts(&self, entries: &[Entry]) -> Result<()> {
        let choices = entries.chunk_by(same_choice).count();
        let problem = if self.transitions != entries.len() {
            format!("{} transitions, but the file has {}", self.transitions, entries.len())
        } else if let Some(claimed) = self.choices.filter(|&claimed| claimed != choices) {
            format!("{claimed} choices, but the file has {choices}")
        } else if self.states > 2 * entries.len() + UNMENTIONED_STATES {
            format!("{} states, but the file has only {} transitions", self.states, entries.len())
        } else {
            return Ok(());
        };
        Err(self.line.error(format!("the first line claims {problem}")))
    }
}

fn same_choice(a: &Entry, b: &Entry) -> bool {
    (a.state, a.choice) == (b.state, b.choice)
}

fn is_action(field: Piece) -> bool {
    field.text.starts_with(|c: char| c.is_alphabetic() || c == '_') && !field.text.contains(':')
}

/// `entries` are sorted. A state without any gets a loop.
fn build(
    source: &Source,
    kind: ModelKind,
    states: usize,
    entries: &[Entry],
    limits: &Limits,
) -> Result<ModelBuilder> {
    let mut builder = ModelBuilder::new(kind);
    limits.reserve(&mut builder.targets, entries.len() + states, WHAT)?;
    let mut choices = entries.chunk_by(same_choice).peekable();
    let (mut choice_ends, mut probabilities, mut tiny) = (Vec::new(), Vec::new(), Vec::new());
    for state in 0..states as StateId {
        limits.check_cancelled()?;
        choice_ends.clear();
        probabilities.clear();
        tiny.clear();
        while let Some(choice) = choices.next_if(|choice| choice[0].state == state) {
            let divisor = divisor(source, kind, choice)?;
            let positive = choice.iter().filter(|entry| entry.weight > 0.0);
            builder.targets.extend(positive.clone().map(|entry| entry.target));
            if positive.clone().all(|entry| weights::is_plain(entry.weight)) {
                probabilities.extend(positive.map(|entry| entry.weight / divisor));
            } else {
                for exact in exact_probabilities(source, positive)? {
                    probabilities.push(probability(&exact, probabilities.len(), &mut tiny));
                }
            }
            choice_ends.push(probabilities.len());
        }
        if choice_ends.is_empty() {
            builder.note_deadlock(state as usize, limits)?;
            builder.targets.push(state);
            probabilities.push(1.0);
            choice_ends.push(1);
        }
        builder.extend(&[choice_ends.len()], &choice_ends, &probabilities, &tiny, limits)?;
    }
    Ok(builder)
}

/// The distinct actions of each choice that [`build`] makes.
fn actions(
    names: Interner<&str>,
    states: usize,
    entries: &[Entry],
    limits: &Limits,
) -> Result<ListedChoices> {
    let mut actions = ListedChoices {
        names: names.iter().map(|&name| name.to_owned()).collect(),
        ..Default::default()
    };
    if names.is_empty() {
        return Ok(actions);
    }
    let (mut choices, mut own) = (entries.chunk_by(same_choice).peekable(), Vec::new());
    for state in 0..states as StateId {
        let before = actions.of_choice.len();
        while let Some(choice) = choices.next_if(|choice| choice[0].state == state) {
            own.extend(
                choice.iter().map(|entry| entry.action).filter(|&action| action != NO_ACTION),
            );
            own.sort_unstable();
            own.dedup();
            actions.of_choice.push(own.drain(..), limits, WHAT)?;
        }
        if actions.of_choice.len() == before {
            actions.of_choice.push(std::iter::empty(), limits, WHAT)?;
        }
    }
    Ok(actions)
}

/// The sum of each state's rates. The loop of a deadlock has the rate 1.
fn exit_rates(states: usize, entries: &[Entry], limits: &Limits) -> Result<Vec<f64>> {
    let mut rates = limits.filled(1.0, states, WHAT)?;
    for own in entries.chunk_by(same_choice) {
        rates[own[0].state as usize] = CompensatedSum::of(own.iter().map(|entry| entry.weight));
    }
    Ok(rates)
}

/// The number in the file of each choice that [`build`] makes, unless those leave no gaps.
fn choice_numbers(states: usize, entries: &[Entry], limits: &Limits) -> Result<Vec<u32>> {
    let mut numbers = Vec::new();
    let of_states = || entries.chunk_by(|a, b| a.state == b.state);
    let has_gap = |own: &[Entry]| own.chunk_by(same_choice).zip(0..).any(|(c, n)| c[0].choice != n);
    if of_states().any(has_gap) {
        limits.reserve(&mut numbers, entries.len() + states, WHAT)?;
        let mut listed = of_states().peekable();
        for state in 0..states as StateId {
            match listed.next_if(|own| own[0].state == state) {
                Some(own) => numbers.extend(own.chunk_by(same_choice).map(|it| it[0].choice)),
                None => numbers.push(0),
            }
        }
    }
    Ok(numbers)
}

/// Reads the weights of a choice again without rounding, and divides them by their sum.
fn exact_probabilities<'a>(
    source: &Source,
    choice: impl Iterator<Item = &'a Entry>,
) -> Result<Vec<Number>> {
    let fields: Vec<_> = choice.map(|entry| Piece::number_at(source, entry.offset)).collect();
    let mut exact =
        fields.iter().map(|&field| weights::read_exactly(field)).collect::<Result<Vec<_>>>()?;
    Number::normalise(exact.iter_mut().collect())
        .map_err(|cause| fields[0].limit_error(cause.to_string()))?;
    Ok(exact)
}

/// What turns the weights of a choice into probabilities.
fn divisor(source: &Source, kind: ModelKind, choice: &[Entry]) -> Result<f64> {
    let sum: f64 = choice.iter().map(|entry| entry.weight).sum();
    let Entry { state, choice, offset, .. } = choice[0];
    let whose = match kind {
        ModelKind::Ctmc => return Ok(sum),
        _ if (sum - 1.0).abs() <= SUM_TOLERANCE => return Ok(1.0),
        ModelKind::Dtmc => format!("state {state}"),
        ModelKind::Mdp => format!("choice {choice} of state {state}"),
    };
    let message = format!("the probabilities of {whose} sum to {}, not 1", sum as f32);
    let line_start = source.text()[..offset].rfind('\n').map_or(0, |end| end + 1);
    let error = source.error(line_start..line_start, message);
    Err(if kind == ModelKind::Dtmc { error.with_remedy(Remedy::DeclareRates) } else { error })
}
