//! Properties as trees, and their evaluation on an explicit model.
//!
//! A property is an expression whose leaves may be *queries*: probabilities, expected rewards, path
//! quantifiers, several objectives, filters and labels. A [`Checker`] evaluates it from the inside out, and
//! gives an [`Answer`] with proven bounds. The crate `dgrw` makes checkers from text.

mod answer;
mod checker;
mod condition;
mod cosafe;
mod evaluate;
mod export;
mod needs;
mod path;
mod property;
mod query;
mod reward_bounded;
mod rewards;

pub use answer::{Answer, Listing, StateValue, Value};
pub use checker::Checker;
pub use condition::Condition;
pub use export::StrategyFormat;
pub use property::Property;

/// What a language needs to state properties. Not a stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::evaluate::good_prefixes;
    pub use crate::needs::Needs;
    pub use crate::path::{Connective, Modality, Path, Paths, Steps};
    pub use crate::property::Properties;
    pub use crate::query::{
        Filter, Measure, Multi, Objective, ObjectiveMeasure, Quantity, Query, Reduction, Threshold,
    };
    pub use crate::rewards::{Accumulation, RewardBound, Rewards};
}
