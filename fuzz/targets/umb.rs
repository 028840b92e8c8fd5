//! A model in UMB.
#![no_main]

use dgrw_base::{Result, Source};
use dgrw_fuzz::{check, limits};
use dgrw_lang::{Problem, Specification};

const PROPERTIES: &str = r#"Pmax=? [ G F "a" ]; Rmin=? [ F x>1 ]; Pmin=? [ F{"r"}<=3 "a" ]"#;

fn run(input: &[u8]) -> Result<()> {
    let mut specification = Specification::default();
    specification.add_properties(&Source::new("properties", PROPERTIES))?;
    check(Problem::parse_umb("input", input, &specification, &limits())?)
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| drop(run(input)));
