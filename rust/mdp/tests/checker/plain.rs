//! The paper's algorithm as it is written, with no thought for speed.

use std::collections::BTreeSet;

use dgrw_automata::{Acceptance, Mark};

use crate::build::{Choice, Table};

pub(crate) type States = BTreeSet<usize>;

/// A model whose states carry marks.
pub(crate) struct Marked {
    pub(crate) choices: Vec<Vec<Choice>>,
    pub(crate) marks: Vec<Vec<Mark>>,
}

impl Marked {
    /// State `q * n + s` is the model in `s`, with the automaton about to read it in `q`.
    pub(crate) fn product(model: &[Vec<Choice>], letters: &[usize], table: &Table) -> Self {
        let (mut choices, mut marks) = (Vec::new(), Vec::new());
        for row in table {
            for (state, &letter) in model.iter().zip(letters) {
                let (next, seen) = &row[letter];
                let lift = |choice: &Choice| {
                    choice.iter().map(|&(to, p)| (next * model.len() + to, p)).collect()
                };
                choices.push(state.iter().map(lift).collect());
                marks.push(seen.clone());
            }
        }
        Self { choices, marks }
    }

    /// For each pair: remove its Fin states, decompose, and keep the MECs that meet all Inf sets.
    pub(crate) fn accepting(&self, acceptance: &Acceptance) -> States {
        let mut accepting = States::new();
        for pair in acceptance.pairs().unwrap() {
            let is_allowed =
                |&state: &usize| pair.fin.iter().all(|m| !self.marks[state].contains(m));
            for mec in self.mecs((0..self.marks.len()).filter(is_allowed).collect()) {
                if pair.inf.iter().all(|m| mec.iter().any(|&state| self.marks[state].contains(m))) {
                    accepting.extend(mec);
                }
            }
        }
        accepting
    }

    /// The greatest probability of reaching `goal`, by value iteration until nothing moves.
    pub(crate) fn reach(&self, goal: &States) -> Vec<f64> {
        let mut values: Vec<f64> =
            (0..self.marks.len()).map(|s| goal.contains(&s).into()).collect();
        loop {
            let before = values.clone();
            for (state, choices) in self.choices.iter().enumerate() {
                for choice in choices {
                    let mean: f64 = choice.iter().map(|&(to, p)| p * values[to]).sum();
                    values[state] = values[state].max(mean.min(1.0));
                }
            }
            if values == before {
                return values;
            }
        }
    }

    fn mecs(&self, states: States) -> Vec<States> {
        let reached: Vec<States> =
            (0..self.marks.len()).map(|s| self.reached(s, &states)).collect();
        let component = |&s: &usize| -> States {
            reached[s].iter().copied().filter(|&t| reached[t].contains(&s)).collect()
        };
        let components: BTreeSet<States> = states.iter().map(component).collect();
        let refine = |part: States| if part == states { vec![part] } else { self.mecs(part) };
        components.into_iter().filter(|part| !part.is_empty()).flat_map(refine).collect()
    }

    /// What `start` reaches in one step or more, by choices that stay `within`.
    fn reached(&self, start: usize, within: &States) -> States {
        let (mut reached, mut pending) = (States::new(), vec![start]);
        while let Some(state) = pending.pop().filter(|state| within.contains(state)) {
            let staying =
                self.choices[state].iter().filter(|c| c.iter().all(|(to, _)| within.contains(to)));
            pending.extend(staying.flatten().map(|&(to, _)| to).filter(|&to| reached.insert(to)));
        }
        reached
    }
}
