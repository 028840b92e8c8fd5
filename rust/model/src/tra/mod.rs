//! Models in PRISM's explicit files: `.tra` for transitions, `.lab` for labels, `.sta` for
//! variables, `.srew` and `.trew` for rewards. Also Storm's dialect of the first two, and its `.drn`.

mod drn;
mod entries;
mod labels;
mod lines;
mod reward_lines;
mod rewards;
mod states;
mod transitions;
mod weights;

use std::path::Path;

use dgrw_base::{Error, Limits, Result, Source};

pub use self::drn::read_drn;
pub(crate) use self::entries::Transitions;
pub(crate) use self::labels::Labels;
pub use self::rewards::RewardFiles;
pub(crate) use self::rewards::{Column, Owner};
use crate::ExplicitModel;
use crate::layout::Layout;

/// The texts of a model in PRISM's explicit formats.
#[derive(Debug)]
pub struct ExplicitFiles {
    /// The `.tra` file.
    pub transitions: Source,
    /// The `.lab` file.
    pub labels: Source,
    /// The `.sta` file, if properties are to use variables.
    pub states: Option<Source>,
}

impl ExplicitFiles {
    /// Reads `path` and the files beside it, or gives `None` if it is not of this format.
    #[doc(hidden)]
    pub fn read_beside(path: &Path) -> Result<Option<Self>> {
        let [labels, states] = match path.extension().and_then(|text| text.to_str()) {
            Some("tra") => ["lab", "sta"],
            Some("TRA") => ["LAB", "STA"],
            Some("lab" | "sta" | "srew" | "trew") => {
                return Err(Error::input(format!("name the .tra file beside {}", path.display())));
            }
            _ => return Ok(None),
        }
        .map(|extension| path.with_extension(extension));
        Ok(Some(Self {
            transitions: Source::read(path)?,
            labels: match labels.exists() {
                true => Source::read(labels)?,
                // As in PRISM, the first state is then the initial one.
                false => Source::new("<no labels>", "0=\"init\"\n0: 0"),
            },
            states: states.exists().then(|| Source::read(states)).transpose()?,
        }))
    }
}

/// The model in `files`. With `has_rates`, a chain is a CTMC whatever its numbers.
pub fn read(files: &ExplicitFiles, has_rates: bool, limits: &Limits) -> Result<ExplicitModel> {
    let transitions = transitions::read(&files.transitions, has_rates, limits)?;
    let states = transitions.states;
    let layout = match &files.states {
        Some(source) => states::layout(source, states)?,
        None => Layout::default(),
    };
    let mut valuations =
        limits.filled(0, states.saturating_mul(layout.width()), "the model's states")?;
    if let Some(source) = &files.states {
        states::fill(source, &layout, &mut valuations)?;
    }
    assemble(transitions, (layout, valuations), labels::read(&files.labels, states, limits)?)
}

pub(crate) fn assemble(
    Transitions { builder, choices, .. }: Transitions,
    (layout, valuations): (Layout, Vec<u64>),
    Labels { named, initial, deadlocks }: Labels,
) -> Result<ExplicitModel> {
    let mut model =
        builder.finish((layout, valuations), initial, weights::HALF_ULPS, Box::new(choices))?;
    model.labels = named;
    model.deadlocks.extend(deadlocks);
    model.deadlocks.sort_unstable();
    model.deadlocks.dedup();
    Ok(model)
}
