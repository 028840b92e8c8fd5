//! The `.lab` format: `0="init" 1="goal"`, then a line `state: label label` per labelled state.
//! Storm's has the names between `#DECLARATION` and `#END`, and then lines `state name name`.

use dgrw_base::internal::Interner;
use dgrw_base::{Limits, Result, Source};
use rustc_hash::FxHashMap;

use super::lines::{Piece, all_lines, empty, lines};
use crate::{StateId, StateSet};

const EXAMPLE: &str = "0=\"init\" 1=\"goal\"";
const DECLARATION: &str = "#DECLARATION";

pub(crate) struct Labels {
    /// The labels that are not built in.
    pub(crate) named: Vec<(String, StateSet)>,
    pub(crate) initial: Vec<StateId>,
    pub(crate) deadlocks: Vec<StateId>,
}

/// Reads the labels of a model with so many `states`. State 0 is initial if there is no label
/// `"init"`.
pub(super) fn read(source: &Source, states: usize, limits: &Limits) -> Result<Labels> {
    if source.text().trim_start().starts_with(DECLARATION) {
        return read_storms(source, states, limits);
    }
    let mut lines = lines(source);
    let (names, positions) = header(lines.next().ok_or_else(|| empty(source, EXAMPLE))?)?;
    let mut sets = empty_sets(names.len(), states, limits)?;
    for line in lines {
        limits.check_cancelled()?;
        let (state, labels) =
            line.split_once(':').ok_or_else(|| line.expected("`state: label label ...`"))?;
        let state = state.state(states)?;
        for label in labels.fields() {
            let position = positions.get(&label.count("the number of a label")?);
            let position = position
                .ok_or_else(|| label.error("the first line has no label of this number"))?;
            sets[*position as usize].insert(state);
        }
    }
    sort_out(source, names, sets)
}

fn read_storms(source: &Source, states: usize, limits: &Limits) -> Result<Labels> {
    let mut lines = all_lines(source).map(Piece::trimmed).filter(|line| !line.text.is_empty());
    let mut declared = lines.by_ref().flat_map(Piece::fields).skip(1).map(|name| name.text);
    let mut names = Interner::default();
    loop {
        match declared.next() {
            Some("#END") => break,
            Some(name) => names.number(name),
            None => return Err(source.error(0..0, "the declaration of the labels has no `#END`")),
        };
    }
    let mut sets = empty_sets(names.len(), states, limits)?;
    for line in lines {
        limits.check_cancelled()?;
        let mut fields = line.fields();
        let state = fields.next().unwrap_or(line).state(states)?;
        for label in fields {
            let number =
                names.find(&label.text).ok_or_else(|| label.error("this label is not declared"))?;
            sets[number as usize].insert(state);
        }
    }
    sort_out(source, names, sets)
}

pub(super) fn empty_sets(labels: usize, states: usize, limits: &Limits) -> Result<Vec<StateSet>> {
    limits.check_memory(labels.saturating_mul(states / 8), "the model's labels")?;
    Ok(vec![StateSet::with_capacity(states); labels])
}

/// Tells the built-in labels from the others. There is one of `sets` for each name.
pub(super) fn sort_out(
    source: &Source,
    names: Interner<&str>,
    sets: Vec<StateSet>,
) -> Result<Labels> {
    let mut labels = Labels { named: Vec::new(), initial: vec![0], deadlocks: Vec::new() };
    for (name, set) in names.into_keys().into_iter().zip(sets) {
        let listed = || set.ones().map(|state| state as StateId).collect();
        match name {
            "init" if set.is_clear() => {
                return Err(source.error(0..0, "no state has the label \"init\""));
            }
            "init" => labels.initial = listed(),
            "deadlock" => labels.deadlocks = listed(),
            _ => labels.named.push((name.to_owned(), set)),
        }
    }
    Ok(labels)
}

/// The names, and for each number of the file the position of its name among them.
fn header<'a>(line: Piece<'a>) -> Result<(Interner<&'a str>, FxHashMap<usize, u32>)> {
    let (mut names, mut positions) = (Interner::default(), FxHashMap::default());
    for field in line.fields() {
        let parts = field.split_once('=').and_then(|(n, name)| Some((n, name.between('"', '"')?)));
        let (number, name) =
            parts.ok_or_else(|| field.expected(&format!("labels as in `{EXAMPLE}`")))?;
        if names.find(name.text).is_some() && !matches!(name.text, "init" | "deadlock") {
            return Err(name.error(format!("\"{}\" is defined twice", name.text)));
        }
        if positions
            .insert(number.count("the number of a label")?, names.number(name.text))
            .is_some()
        {
            return Err(number.error("two labels have this number"));
        }
    }
    Ok((names, positions))
}
