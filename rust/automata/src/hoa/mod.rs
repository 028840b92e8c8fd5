//! The Hanoi Omega-Automata format.

pub(crate) mod read;
pub(crate) mod write;
