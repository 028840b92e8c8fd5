//! What the graph of a model decides without its probabilities.

mod ahead;
mod almost_sure;
mod classes;
mod colouring;
mod components;
mod end_components;
mod letters;
mod routes;
mod shortest_paths;

pub(crate) use ahead::{AHEAD, in_turn};
pub(crate) use almost_sure::almost_sure;
pub(crate) use classes::Classes;
pub(crate) use colouring::Colouring;
pub(crate) use components::Components;
pub use end_components::accepting_end_components;
pub(crate) use end_components::{
    EmptinessCheck, EndComponents, FairTo, Filter, Modules, maximal_end_components,
};
pub(crate) use letters::{Letters, check_labels};
pub(crate) use routes::complete_routes;
pub(crate) use shortest_paths::ShortestPaths;
