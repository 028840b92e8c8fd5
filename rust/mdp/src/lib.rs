//! LTL model checking of Markov decision processes and Markov chains, with proven bounds.

mod estimate;
mod graph;
mod model;
mod options;

pub use estimate::Estimate;
pub use graph::{Graph, StateId, StateSet};
pub use model::Model;
pub use options::{Method, Optimum, Options, Progress};
