//! What can be asked of a model: an LTL property, an expected reward, or either within a number of
//! steps. The first two come down to a [`Problem`](problem::Problem), which is solved component by
//! component. The last is stepped backwards. Several objectives at once are a series of rewards, and
//! whether some path has a property is read off the graph.

mod almost_sure;
mod bounded;
mod component;
mod induction;
mod ltl;
mod multi;
mod outcome;
mod paths;
mod precision;
mod problem;
mod quotient;
mod reward;
mod reward_bounded;
mod schedule;
mod stepping;
mod topological;

pub use bounded::{BoundedUntil, check_bounded, cumulative_reward, instantaneous_reward};
pub use ltl::{check, check_on_demand};
pub use multi::{Measure, Objective, Pareto, Tradeoff, Verdict, check_multi};
pub use outcome::{Outcome, Times};
pub use paths::{Lasso, check_paths};
pub use problem::Rewards;
pub use reward::{reward_until, total_reward};
pub use reward_bounded::remaining_rewards;
