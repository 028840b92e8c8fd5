//! A model as a .drn file, and its properties.
#![no_main]

use dgrw_base::Result;
use dgrw_fuzz::{check, files, limits};
use dgrw_lang::{Problem, Specification};

fn run(input: &[u8]) -> Result<()> {
    let [model, properties] = files(input)?;
    let mut specification = Specification::default();
    specification.add_properties(&properties)?;
    check(Problem::parse_drn(model, &specification, &limits())?)
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| drop(run(input)));
