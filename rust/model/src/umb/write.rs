//! A model with its labels, rewards, actions and variables as an archive.

use std::io::Write;

use dgrw_base::{Error, Limits, Result};
use indexmap::IndexMap;

use super::index::{
    self, Annotation, Annotations, Description, Index, System, Type, Valuations, values_path,
};
use super::{archive, valuations};
use crate::{ExplicitModel, ModelKind, StateId, StateSet};

const WHAT: &str = "the exported model";

/// A reward structure, to be written.
#[derive(Debug)]
pub struct ListedRewards {
    /// Its name, if it has one.
    pub name: Option<String>,
    /// The reward of each state.
    pub of_states: Vec<f64>,
    /// Without those of the states.
    pub of_choices: Vec<f64>,
}

struct Packer<'a> {
    files: Vec<(String, Vec<u8>)>,
    limits: &'a Limits,
}

impl Packer<'_> {
    fn add<const SIZE: usize>(
        &mut self,
        path: &str,
        items: impl Iterator<Item = [u8; SIZE]>,
    ) -> Result<()> {
        let mut bytes = Vec::new();
        self.limits.reserve(&mut bytes, items.size_hint().0 * SIZE, WHAT)?;
        items.for_each(|item| bytes.extend(item));
        self.files.push((path.to_owned(), bytes));
        Ok(())
    }

    fn integers(&mut self, path: &str, items: impl Iterator<Item = usize>) -> Result<()> {
        self.add(path, items.map(|item| (item as u64).to_le_bytes()))
    }

    fn doubles(&mut self, path: &str, items: &[f64]) -> Result<()> {
        self.add(path, items.iter().map(|item| item.to_le_bytes()))
    }

    fn set(
        &mut self,
        path: &str,
        members: impl Iterator<Item = usize>,
        states: usize,
    ) -> Result<()> {
        let mut bytes = self.limits.filled(0, states.div_ceil(64) * 8, WHAT)?;
        members.for_each(|state| bytes[state / 8] |= 1 << (state % 8));
        self.files.push((path.to_owned(), bytes));
        Ok(())
    }

    fn transitions(&mut self, model: &ExplicitModel) -> Result<System> {
        let (graph, kind) = (model.model().graph(), model.kind());
        let (states, choices, branches) =
            (graph.state_count(), graph.choice_count(), graph.transition_count());
        if model.model().least_probability() <= f64::MIN_POSITIVE {
            return Err(Error::limit("a probability is below the limit of 1e-307 for a UMB file"));
        }
        let mut choice_actions = 0;
        if kind == ModelKind::Mdp {
            let starts = graph.states().map(|state| graph.choices(state).start);
            self.integers("state-to-choices.bin", starts.chain([choices]))?;
            choice_actions = self.actions(model)?;
        } else if kind == ModelKind::Ctmc {
            let rates = model.origins().exit_rates(model, self.limits)?;
            if !rates.iter().all(|rate| rate.is_normal()) {
                return Err(Error::limit("an exit rate is too small or too large for a UMB file"));
            }
            self.doubles("state-to-exit-rate.bin", &rates)?;
        }
        let starts = (0..choices).map(|choice| graph.transitions(choice).start);
        self.integers("choice-to-branches.bin", starts.chain([branches]))?;
        let targets = graph.states().flat_map(|state| graph.successors(state));
        self.integers("branch-to-target.bin", targets.map(|&target| target as usize))?;
        self.doubles("branch-to-probability.bin", model.model().all_probabilities())?;
        self.set("state-is-initial.bin", indices(model.initial_states()), states)?;
        Ok(System {
            time: if kind == ModelKind::Ctmc { "stochastic" } else { "discrete" }.to_owned(),
            players: (kind == ModelKind::Mdp).into(),
            states,
            initial_states: model.initial_states().len(),
            choices,
            choice_actions,
            branches,
            branch_actions: 0,
            observations: 0,
            branch_probability_type: Some(double()),
            exit_rate_type: (kind == ModelKind::Ctmc).then(double),
        })
    }

    /// Returns how many there are.
    fn actions(&mut self, model: &ExplicitModel) -> Result<usize> {
        let (names, of_choice) = model.origins().actions(model, self.limits)?;
        if names.iter().all(String::is_empty) {
            return Ok(0);
        }
        let ends = names.iter().scan(0, |end, name| {
            *end += name.len();
            Some(*end)
        });
        self.integers("actions/choices/string-mapping.bin", [0].into_iter().chain(ends))?;
        self.add(
            "actions/choices/strings.bin",
            names.iter().flat_map(|it| it.bytes()).map(|it| [it]),
        )?;
        self.add("actions/choices/values.bin", of_choice.iter().map(|it| it.to_le_bytes()))?;
        Ok(names.len())
    }

    /// Identifiers are numbers of one length, so that a reader who sorts them keeps their order.
    fn annotations(
        &mut self,
        model: &ExplicitModel,
        labels: &[(String, StateSet)],
        rewards: &[ListedRewards],
    ) -> Result<Annotations> {
        let id = |number: usize, last: usize| {
            format!("{number:0width$}", width = last.to_string().len())
        };
        let annotation = |alias: Option<&str>, entities: &[&str], of_type| Annotation {
            alias: alias.map(str::to_owned),
            applies_to: entities.iter().map(|&it| it.to_owned()).collect(),
            of_type,
            probability_type: None,
        };
        let mut all = Annotations::default();
        let deadlocks = ("deadlock".to_owned(), indices(model.deadlocks()).collect());
        for (number, (name, states)) in [&deadlocks].into_iter().chain(labels).enumerate() {
            let id = id(number, labels.len());
            self.set(&values_path("aps", &id, "states"), states.ones(), model.state_count())?;
            all.aps.insert(id, annotation(Some(name), &["states"], Type::new("bool", 1)));
        }
        for (number, ListedRewards { name, of_states, of_choices }) in (1..).zip(rewards) {
            let (id, mut entities) = (id(number, rewards.len()), vec!["states"]);
            self.doubles(&values_path("rewards", &id, "states"), of_states)?;
            if of_choices.iter().any(|&reward| reward != 0.0) {
                let (graph, is_mdp) = (model.model().graph(), model.kind() == ModelKind::Mdp);
                entities.push(if is_mdp { "choices" } else { "branches" });
                let copies = |choice| if is_mdp { 1 } else { graph.transitions(choice).len() };
                let values = of_choices
                    .iter()
                    .enumerate()
                    .flat_map(|(choice, it)| std::iter::repeat_n(it.to_le_bytes(), copies(choice)));
                self.add(&values_path("rewards", &id, entities[1]), values)?;
            }
            all.rewards.insert(id, annotation(name.as_deref(), &entities, double()));
        }
        Ok(all)
    }
}

fn double() -> Type {
    Type::new("double", 64)
}

fn indices(states: &[StateId]) -> impl Iterator<Item = usize> {
    states.iter().map(|&state| state as usize)
}

/// Writes the whole `model`, with its numbers as doubles.
pub fn write_umb(
    model: &ExplicitModel,
    labels: &[(String, StateSet)],
    rewards: &[ListedRewards],
    limits: &Limits,
    out: &mut dyn Write,
) -> Result<()> {
    let mut packer = Packer { files: Vec::new(), limits };
    let mut index = Index {
        format_version: 1,
        format_revision: 0,
        file_data: IndexMap::from([("tool", "dgrw"), ("tool-version", env!("CARGO_PKG_VERSION"))]),
        transition_system: packer.transitions(model)?,
        annotations: packer.annotations(model, labels, rewards)?,
        valuations: None,
    };
    if !model.layout().variables.is_empty() {
        let (class, bytes) = valuations::written(model, limits)?;
        packer.files.push((valuations::PATH.to_owned(), bytes));
        // The variables in a file need not tell its states apart.
        let unique = model.origins().has_unique_valuations();
        index.valuations =
            Some(Valuations { states: Some(Description { unique, classes: vec![class] }) });
    }
    let index = serde_json::to_vec_pretty(&index).expect("its keys are strings");
    packer.files.insert(0, (index::PATH.to_owned(), index));
    archive::pack(&packer.files, out)
}
