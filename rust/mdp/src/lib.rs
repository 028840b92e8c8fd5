//! LTL model checking and expected rewards on Markov decision processes and chains, with proven bounds.
//!
//! [`check`] takes a [`Model`] and a deterministic automaton with any acceptance condition. It
//! builds their product, finds the accepting end components, and bounds the probability of reaching
//! them from both sides.
//!
//! # Example
//!
//! ```
//! use dgrw_mdp::{BoundedUntil, Graph, Model, Optimum, Options, StateSet, check_bounded};
//!
//! // State 0 reaches state 1 with a half in each step.
//! let model = Model::new(Graph::new(None, vec![0, 2, 3], vec![0, 1, 1])?, vec![0.5, 0.5, 1.0])?;
//! let (hold, goal) = (StateSet::from_iter([0, 1]), StateSet::from_iter([1]));
//! let until = BoundedUntil { hold: &hold, goal: &goal, first_step: 0, last_step: Some(2), negated: false };
//! let estimate = check_bounded(&model, &until, Optimum::Max, &[0], &Options::default())?.estimates[0];
//! assert!(estimate.lower <= 0.75 && 0.75 <= estimate.upper);
//! # Ok::<(), dgrw_base::Error>(())
//! ```

mod arrays;
mod estimate;
mod graph;
mod model_copy;
mod objective;
mod optimum;
mod options;
mod product;
mod solve;
mod spare;
mod strategy;

pub use dgrw_base::Progress;
pub use dgrw_model::{Graph, Model, StateId, StateSet};
pub use estimate::Estimate;
pub use graph::accepting_end_components;
pub use objective::{
    BoundedUntil, Lasso, Outcome, Pareto, Times, check, check_bounded, check_on_demand,
};
pub use optimum::Optimum;
pub use options::{Demand, Fairness, Method, Options};
pub use strategy::{Branch, Strategy};

/// What the other dgrw crates need for rewards, paths and several objectives. Not a stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::objective::{
        Measure, Objective, Rewards, Tradeoff, Verdict, check_multi, check_paths,
        cumulative_reward, instantaneous_reward, remaining_rewards, reward_until, total_reward,
    };
}
