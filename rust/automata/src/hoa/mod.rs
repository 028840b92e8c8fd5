//! The Hanoi Omega-Automata format.

mod write;
