//! From arrays to a model, by way of PRISM's explicit formats.
//!
//! Each double is written as the shortest decimal that gives it back. So 0.1 means a tenth, as it
//! does in a file, and sums of rewards meet a reward bound exactly.

use std::fmt::{Arguments, Write};

use dgrw::{ExplicitFiles, Limits, Problem, Result, Source, Specification};
use dgrw_lang::RewardFiles;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

const WHAT: &str = "the model's transitions";

/// The fields of `dgrw._listing.Packed`. Each array has 64-bit items in the machine's byte order.
#[derive(FromPyObject)]
pub(crate) struct Arrays {
    kind: String,
    states: usize,
    choice_count: usize,
    /// These four have an item for each transition, in the order of sources and then of choices.
    sources: PyBackedBytes,
    choices: PyBackedBytes,
    targets: PyBackedBytes,
    weights: PyBackedBytes,
    /// Each with its states. One is `init`.
    labels: Vec<(String, PyBackedBytes)>,
    /// Each with a reward for every state, or else for every transition.
    rewards: Vec<(String, Option<PyBackedBytes>, Option<PyBackedBytes>)>,
}

impl Arrays {
    pub(crate) fn problem(&self, limits: &Limits) -> Result<Problem> {
        limits.check_model_states(self.states, "the model")?;
        // Under this header the states are those that the transitions mention, which is all of them.
        let transitions =
            self.per_transition("<transitions>", &self.kind, &self.weights, limits)?;
        let files = ExplicitFiles { transitions, labels: self.labels(limits)?, states: None };
        let mut rewards = Vec::new();
        for (name, of_states, of_transitions) in &self.rewards {
            let title = format!("# Reward structure \"{name}\"\n{}", self.states);
            let of_states = of_states.as_ref().map(|it| per_state(&title, it, limits));
            let of_transitions = of_transitions.as_ref().map(|it| {
                let header = match &*self.kind {
                    "mdp" => format!("{title} {} {}", self.choice_count, it.len() / 8),
                    _ => format!("{title} {}", it.len() / 8),
                };
                self.per_transition("<rewards>", &header, it, limits)
            });
            let (of_states, of_transitions) = (of_states.transpose()?, of_transitions.transpose()?);
            rewards.push(RewardFiles::new(of_states.map(Ok), of_transitions.map(Ok)));
        }
        Problem::parse_with_rewards(&files, rewards, &Specification::default(), limits)
    }

    fn per_transition(
        &self,
        name: &str,
        header: &str,
        numbers: &[u8],
        limits: &Limits,
    ) -> Result<Source> {
        let mut text = Text::new(header, limits);
        let ends = indices(&self.sources).zip(indices(&self.targets));
        for (((source, target), choice), it) in
            ends.zip(indices(&self.choices)).zip(doubles(numbers))
        {
            match &*self.kind {
                "mdp" => text.line(format_args!("{source} {choice} {target} {it:?}"))?,
                _ => text.line(format_args!("{source} {target} {it:?}"))?,
            }
        }
        Ok(Source::new(name, text.text))
    }

    fn labels(&self, limits: &Limits) -> Result<Source> {
        let names = self.labels.iter().enumerate().map(|(n, (name, _))| format!("{n}=\"{name}\""));
        let mut text = Text::new(&Vec::from_iter(names).join(" "), limits);
        for (number, (_, states)) in self.labels.iter().enumerate() {
            indices(states).try_for_each(|state| text.line(format_args!("{state}: {number}")))?;
        }
        Ok(Source::new("<labels>", text.text))
    }
}

fn per_state(title: &str, numbers: &[u8], limits: &Limits) -> Result<Source> {
    let mut text = Text::new(&format!("{title} {}", numbers.len() / 8), limits);
    for (state, reward) in doubles(numbers).enumerate() {
        text.line(format_args!("{state} {reward:?}"))?;
    }
    Ok(Source::new("<rewards>", text.text))
}

fn indices(bytes: &[u8]) -> impl Iterator<Item = u64> {
    bytes.as_chunks().0.iter().map(|&item| u64::from_ne_bytes(item))
}

fn doubles(bytes: &[u8]) -> impl Iterator<Item = f64> {
    indices(bytes).map(f64::from_bits)
}

/// Lines that grow within the limits.
struct Text<'a> {
    text: String,
    limits: &'a Limits,
}

impl<'a> Text<'a> {
    /// Three indices and a double take fewer bytes.
    const LONGEST_LINE: usize = 128;

    fn new(header: &str, limits: &'a Limits) -> Self {
        Self { text: format!("{header}\n"), limits }
    }

    fn line(&mut self, line: Arguments<'_>) -> Result<()> {
        if self.text.capacity() - self.text.len() < Self::LONGEST_LINE {
            self.limits.check_room(2 * self.text.len(), WHAT)?;
            self.text.reserve(Self::LONGEST_LINE);
        }
        writeln!(self.text, "{line}").expect("a string takes any text");
        Ok(())
    }
}
