//! A model as .tra, .lab and .sta files, and its properties.
#![no_main]

use dgrw_base::Result;
use dgrw_fuzz::{check, files, limits};
use dgrw_lang::{ExplicitFiles, Problem, Specification};

fn run(input: &[u8]) -> Result<()> {
    let [transitions, labels, states, properties] = files(input)?;
    let states = Some(states).filter(|states| !states.text().trim().is_empty());
    let mut specification = Specification::default();
    specification.add_properties(&properties)?;
    let files = ExplicitFiles { transitions, labels, states };
    check(Problem::parse_explicit(&files, &specification, &limits())?)
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| drop(run(input)));
