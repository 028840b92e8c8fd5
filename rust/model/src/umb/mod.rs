//! Models in UMB, the binary format that PRISM, Storm and Modest share: an archive of arrays with an index.

mod archive;
mod arrays;
mod index;
mod rewards;
mod transitions;
mod valuations;
mod write;

use std::io::Read;

use dgrw_base::{Error, Limits, Result, Source};

use self::arrays::Files;
use self::index::{Index, values_path};
use self::transitions::Structure;
pub use self::write::{ListedRewards, write_umb};
use crate::tra::{Labels, RewardFiles, assemble};
use crate::{ExplicitModel, StateId};

/// The model in the archive that is called `name`, and its reward structures.
pub fn read_umb(
    name: &str,
    input: impl Read,
    limits: &Limits,
) -> Result<(ExplicitModel, Vec<RewardFiles>)> {
    let read = || {
        let mut files = Files(archive::unpack(input, limits)?);
        let index = read_index(&mut files)?;
        let (states, structure) = (
            index.transition_system.states,
            Structure::new(&index.transition_system, &files, limits)?,
        );
        warn_of_missing_values(&index, &files);
        let labels = labels(&index, &files, limits)?;
        let transitions = structure.transitions(&files, limits)?;
        let described = index.valuations.as_ref().and_then(|it| it.states.as_ref());
        let valuations =
            valuations::read(described.map_or(&[], |it| &it.classes), &files, states, limits)?;
        let rewards = index.annotations.rewards.iter().map(|(id, annotation)| {
            rewards::read((id, annotation), name, &structure, &files, limits).map(Into::into)
        });
        Ok((assemble(transitions, valuations, labels)?, rewards.collect::<Result<_>>()?))
    };
    read().map_err(|error: Error| error.context(name))
}

fn read_index(files: &mut Files) -> Result<Index> {
    let bytes = files.0.remove(index::PATH);
    let bytes = bytes
        .ok_or_else(|| Error::input(format!("it is no UMB file: it holds no {}", index::PATH)))?;
    let index: Index = serde_json::from_str(Source::from_bytes(index::PATH, bytes)?.text())
        .map_err(|error| Error::input(format!("{}: {error}", index::PATH)))?;
    match index.format_version {
        1 => Ok(index),
        other => Err(Error::input(format!(
            "dgrw does not support version {other} of UMB, but version 1"
        ))),
    }
}

fn warn_of_missing_values(index: &Index, files: &Files) {
    for (group, all) in [("aps", &index.annotations.aps), ("rewards", &index.annotations.rewards)] {
        let paths = all
            .iter()
            .flat_map(|(id, it)| it.applies_to.iter().map(|own| values_path(group, id, own)));
        for path in paths.filter(|path| !files.0.contains_key(path)) {
            log::warn!("the archive has no {path:?}, so those values are all 0 or false");
        }
    }
}

fn labels(index: &Index, files: &Files, limits: &Limits) -> Result<Labels> {
    const INITIAL: &str = "state-is-initial.bin";
    let states = index.transition_system.states;
    // This file has a bit for each state, and so bears out their number.
    let initial =
        files.get(INITIAL, states.div_ceil(64), 8)?.map(|_| files.set(INITIAL, states, limits));
    let initial = initial.transpose()?.filter(|set| !set.is_clear());
    let initial = initial.ok_or_else(|| Error::input("no state is initial"))?;
    let initial = initial.ones().map(|state| state as StateId).collect();
    let mut labels = Labels { named: Vec::new(), initial, deadlocks: Vec::new() };
    for (id, annotation) in &index.annotations.aps {
        let set = files.set(&values_path("aps", id, "states"), states, limits)?;
        match annotation.alias.as_deref().unwrap_or(id) {
            "init" => {}
            "deadlock" => labels.deadlocks = set.ones().map(|state| state as StateId).collect(),
            name if labels.named.iter().any(|(other, _)| other == name) => {
                return Err(Error::input(format!("the label {name:?} is defined twice")));
            }
            name => labels.named.push((name.to_owned(), set)),
        }
    }
    Ok(labels)
}
