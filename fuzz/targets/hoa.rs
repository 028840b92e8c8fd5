//! HOA text as automata, as an arena and as games, on which the solvers must agree.
#![no_main]

use dgrw_automata::Automaton;
use dgrw_base::Result;
use dgrw_fuzz::{files, limits};
use dgrw_games::{Arena, Game, Solver};

fn run(input: &[u8]) -> Result<()> {
    let ([source], limits) = (files(input)?, limits());
    for automaton in Automaton::from_hoa(&source, &limits).unwrap_or_default() {
        let _ = automaton.to_generalized_rabin(&limits).and_then(|pairs| pairs.to_hoa(None));
    }
    let _ = Arena::from_hoa(&source, &limits);
    let mut verdicts = Vec::new();
    for solver in [Solver::Auto, Solver::Fixpoint] {
        let mut solution = Game::from_hoa(&source, &limits)?.remove(0).solve(solver)?;
        verdicts.push(solution.is_realizable());
        solution.strategy()?.map(|strategy| strategy.to_hoa()).transpose()?;
    }
    assert_eq!(verdicts[0], verdicts[1]);
    Ok(())
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| drop(run(input)));
