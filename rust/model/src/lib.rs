//! Markov chains and decision processes with all their states listed, and their file formats.
//!
//! A [`Graph`] has the states, choices and successors, and a [`Model`] adds the probabilities. That
//! is all that the algorithms need. An [`ExplicitModel`] adds what properties and people refer to:
//! variables, labels, initial states, and the action and modules behind each choice.
//!
//! # Example
//!
//! ```
//! use dgrw_model::{Graph, Model};
//!
//! // State 0 tosses a coin, and states 1 and 2 stay where they are.
//! let graph = Graph::new(None, vec![0, 2, 3, 4], vec![1, 2, 1, 2])?;
//! let model = Model::new(graph, vec![0.5, 0.5, 1.0, 1.0])?;
//! assert_eq!(model.probabilities(0), [0.5, 0.5]);
//! # Ok::<(), dgrw_base::Error>(())
//! ```

mod builder;
mod explicit;
mod graph;
mod kind;
mod layout;
mod model;
mod origin;
mod rewards;
mod tra;
mod umb;

pub use explicit::ExplicitModel;
pub use graph::{Graph, StateId, StateSet};
pub use kind::ModelKind;
pub use model::Model;
pub use origin::Move;
pub use tra::ExplicitFiles;

/// What the other dgrw crates need to make and take apart models. Not a stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::builder::{ModelBuilder, SUM_TOLERANCE, probability};
    pub use crate::layout::{Field, Layout, Variable};
    pub use crate::model::{TinyWeight, WeightError};
    pub use crate::origin::{Movers, Origins};
    pub use crate::rewards::{
        ExactRewards, OUT_OF_RANGE, RewardVector, is_in_range, mean_half_ulps, mean_reward,
        step_out_of_range,
    };
    pub use crate::tra::{RewardFiles, read as read_tra, read_drn};
    pub use crate::umb::{ListedRewards, read_umb, write_umb};
}
