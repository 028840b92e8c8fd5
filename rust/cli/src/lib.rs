//! LTL on Markov chains, decision processes and games: the front door to all dgrw crates.
//!
//! | task | start at |
//! | --- | --- |
//! | load a model and check properties | [`Model`] |
//! | check a file of properties, and learn of its errors before building | [`Problem`] |
//! | translate a formula to an automaton | [`translate`], [`Translator`] |
//! | synthesise a controller | [`synthesise`], [`Synthesiser`] |
//! | stop a long call | [`Cancellation`] |
//!
//! Depend on it with `default-features = false` to leave out what only the commands need.
//!
//! # Example
//!
//! ```
//! let coin = "dtmc module m x : [0..2]; [] x=0 -> 0.25 : (x'=1) + 0.75 : (x'=2); endmodule";
//! let options = dgrw::Options::default();
//! let model = dgrw::Model::parse(coin, "", &options)?;
//! let answer = model.check("P=? [ F G x=1 ]", &options)?;
//! assert!(answer.lower <= 0.25 && 0.25 <= answer.upper);
//! # Ok::<(), dgrw::Error>(())
//! ```

mod model;
mod synthesis;
mod translation;

pub use dgrw_automata::{Acceptance, Automaton};
pub use dgrw_base::{
    Cancellation, Error, ErrorKind, Limits, MeteredAllocator, Progress, Remedy, Result, Source,
};
pub use dgrw_games::{Arena, Game, Mealy, Solution, Solver};
pub use dgrw_lang::{
    Answer, Checker, Condition, Listing, Problem, Property, Specification, StateValue,
    StrategyFormat, Value,
};
pub use dgrw_ltl::Syntax;
pub use dgrw_mdp::{
    Branch, Demand, Estimate, Fairness, Lasso, Method, Optimum, Options, Pareto, Strategy, Times,
};
pub use dgrw_model::{ExplicitFiles, ExplicitModel, Graph, ModelKind, Move, StateId};
pub use model::Model;
pub use synthesis::{Synthesiser, synthesise};
pub use translation::{Translator, translate};

/// Tests the examples of the manual.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/rust-api.md")]
struct Manual;
