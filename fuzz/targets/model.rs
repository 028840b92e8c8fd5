//! A model in the PRISM language, its properties and its constants.
#![no_main]

use dgrw_base::Result;
use dgrw_fuzz::{check, files, limits};
use dgrw_lang::{Problem, Specification};

fn run(input: &[u8]) -> Result<()> {
    let [model, properties, constants] = files(input)?;
    let mut specification = Specification::default();
    specification.add_properties(&properties)?;
    if !constants.text().trim().is_empty() {
        specification.add_constants(&constants)?;
    }
    check(Problem::parse(&model, &specification, &limits())?)
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| drop(run(input)));
