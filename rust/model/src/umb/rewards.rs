//! The reward structures of an archive.

use std::sync::Arc;

use dgrw_base::internal::Interner;
use dgrw_base::{Error, Limits, Result, Source};

use super::arrays::{Files, Real};
use super::index::{Annotation, System, values_path};
use super::transitions::Structure;
use crate::StateId;
use crate::tra::{Column, Owner};

const WHAT: &str = "the rewards";

/// Each amount becomes a line of text, which is then read and judged as those of the other formats are.
pub(super) fn read(
    (id, annotation): (&str, &Annotation),
    archive: &str,
    structure: &Structure,
    files: &Files,
    limits: &Limits,
) -> Result<Column> {
    if annotation.probability_type.is_some() {
        return Err(Error::input(format!("dgrw does not support random rewards, such as `{id}`")));
    }
    let System { states, choices, branches, .. } = *structure.system;
    let of = |entities, count| {
        files.reals(&values_path("rewards", id, entities), count, &annotation.of_type)
    };
    let (of_states, of_choices, of_branches) =
        (of("states", states)?, of("choices", choices)?, of("branches", branches)?);
    let (mut amounts, mut text, mut lines) = (Interner::default(), String::new(), Vec::new());
    let mut fields = Vec::new();
    let mut add = |owner, first, second| -> Result<()> {
        let terms: [Real; 2] = [first, second];
        if terms != [Real::ZERO; 2] {
            let number = amounts.number_within(terms, limits, WHAT)? as usize;
            if number == lines.len() {
                let start = text.len();
                text += &terms[0].text_of_sum(terms[1]);
                lines.push(start..text.len());
                text.push('\n');
            }
            limits.reserve(&mut fields, 1, WHAT)?;
            fields.push((owner, lines[number].clone()));
        }
        Ok(())
    };
    let mut transition = 0;
    for state in 0..states {
        add(Owner::State(state as StateId), of_states.at(state), Real::ZERO)?;
        transition += u32::from(structure.choices(state).is_empty());
        for choice in structure.choices(state) {
            for branch in structure.branches(choice) {
                add(Owner::Transition(transition), of_choices.at(choice), of_branches.at(branch))?;
                transition += 1;
            }
        }
    }
    let source =
        Arc::new(Source::new(format!("{archive}, the amounts of the reward `{id}`"), text));
    Ok(Column { source, name: Some(annotation.alias.as_deref().unwrap_or(id).to_owned()), fields })
}
