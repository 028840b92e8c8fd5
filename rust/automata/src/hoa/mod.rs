//! The Hanoi Omega-Automata format.

pub(crate) mod read;
mod write;
