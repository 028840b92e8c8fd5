//! A formula in each syntax. A small one is translated, and its HOA must read back.
#![no_main]

use dgrw_automata::Automaton;
use dgrw_base::{Result, Source};
use dgrw_fuzz::{files, limits};
use dgrw_ltl::{Formulas, Syntax};

fn run(input: &[u8]) -> Result<()> {
    let ([source], limits) = (files(input)?, limits());
    for syntax in [Syntax::Spot, Syntax::Spin, Syntax::Lbt, Syntax::Prism] {
        let _ = Formulas::new().parse(&source, syntax);
    }
    let mut formulas = Formulas::new();
    let formula = formulas.parse(&source, Syntax::Auto)?;
    if formulas.size() > 25 {
        return Ok(());
    }
    let automaton = dgrw_translate::translate(&formulas, formula, &limits)?;
    let automaton = automaton.to_rabin(&limits)?.to_state_based(&limits)?;
    let hoa = Source::new("output", automaton.to_hoa(Some(source.text()))?);
    let read = Automaton::from_hoa(&hoa, &limits).expect("our own output reads back");
    assert_eq!(
        (read[0].atoms(), read[0].state_count()),
        (automaton.atoms(), automaton.state_count())
    );
    automaton.to_dot(None).map(drop)
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| drop(run(input)));
