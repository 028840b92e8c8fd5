//! A model as .tra, .lab and .sta files, its properties, and its .srew and .trew files.
#![no_main]

use dgrw_base::Result;
use dgrw_fuzz::{check, files, limits};
use dgrw_lang::{ExplicitFiles, Problem, RewardFiles, Specification};

fn run(input: &[u8]) -> Result<()> {
    let [transitions, labels, states, properties, of_states, of_transitions] = files(input)?;
    let [states, of_states, of_transitions] = [states, of_states, of_transitions]
        .map(|file| Some(file).filter(|file| !file.text().trim().is_empty()));
    let rewards = RewardFiles::new(of_states.map(Ok), of_transitions.map(Ok));
    let mut specification = Specification::default();
    specification.add_properties(&properties)?;
    let files = ExplicitFiles { transitions, labels, states };
    check(Problem::parse_with_rewards(&files, vec![rewards], &specification, &limits())?)
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| drop(run(input)));
