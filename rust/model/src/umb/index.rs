//! The parts of `index.json` that dgrw reads and writes.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

pub(super) const PATH: &str = "index.json";

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(super) struct Index {
    pub(super) format_version: u32,
    pub(super) format_revision: u32,
    #[serde(skip_deserializing)]
    pub(super) file_data: IndexMap<&'static str, &'static str>,
    pub(super) transition_system: System,
    #[serde(default)]
    pub(super) annotations: Annotations,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) valuations: Option<Valuations>,
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(super) struct System {
    pub(super) time: String,
    #[serde(rename = "#players")]
    pub(super) players: usize,
    #[serde(rename = "#states")]
    pub(super) states: usize,
    #[serde(rename = "#initial-states")]
    pub(super) initial_states: usize,
    #[serde(rename = "#choices")]
    pub(super) choices: usize,
    #[serde(rename = "#choice-actions", default)]
    pub(super) choice_actions: usize,
    #[serde(rename = "#branches")]
    pub(super) branches: usize,
    #[serde(rename = "#branch-actions", default)]
    pub(super) branch_actions: usize,
    #[serde(rename = "#observations", default)]
    pub(super) observations: usize,
    pub(super) branch_probability_type: Option<Type>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) exit_rate_type: Option<Type>,
}

#[derive(Deserialize, Serialize)]
pub(super) struct Type {
    #[serde(rename = "type")]
    pub(super) name: String,
    /// In bits.
    pub(super) size: Option<u32>,
}

impl Type {
    pub(super) fn new(name: &str, size: u32) -> Self {
        Self { name: name.to_owned(), size: Some(size) }
    }

    pub(super) fn bits(&self) -> usize {
        let default = match &*self.name {
            "bool" => 1,
            "rational" => 128,
            _ => 64,
        };
        self.size.unwrap_or(default) as usize
    }
}

/// By their identifiers, in the order of the file.
#[derive(Default, Deserialize, Serialize)]
pub(super) struct Annotations {
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub(super) aps: IndexMap<String, Annotation>,
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub(super) rewards: IndexMap<String, Annotation>,
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(super) struct Annotation {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) alias: Option<String>,
    pub(super) applies_to: Vec<String>,
    #[serde(rename = "type")]
    pub(super) of_type: Type,
    #[serde(skip_serializing)]
    pub(super) probability_type: Option<Type>,
}

/// The file with the values that the annotation `id` of a `group` gives to `entities`.
pub(super) fn values_path(group: &str, id: &str, entities: &str) -> String {
    format!("annotations/{group}/{id}/{entities}/values.bin")
}

#[derive(Deserialize, Serialize)]
pub(super) struct Valuations {
    pub(super) states: Option<Description>,
}

#[derive(Deserialize, Serialize)]
pub(super) struct Description {
    #[serde(default)]
    pub(super) unique: bool,
    pub(super) classes: Vec<Class>,
}

#[derive(Deserialize, Serialize)]
pub(super) struct Class {
    pub(super) variables: Vec<Item>,
}

#[derive(Deserialize, Serialize)]
#[serde(untagged)]
pub(super) enum Item {
    Padding {
        padding: u32,
    },
    Variable {
        name: String,
        #[serde(rename = "type")]
        of_type: Type,
        #[serde(rename = "is-optional", default, skip_serializing)]
        is_optional: bool,
        #[serde(default, skip_serializing)]
        offset: i64,
    },
}
