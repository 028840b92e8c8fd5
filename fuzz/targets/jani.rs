//! A model in JANI, with its own properties.
#![no_main]

use dgrw_base::Result;
use dgrw_fuzz::{check, files, limits};
use dgrw_lang::{Problem, Specification};

fn run(input: &[u8]) -> Result<()> {
    let [model] = files(input)?;
    check(Problem::parse_jani(model, &Specification::default(), &limits())?)
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| drop(run(input)));
