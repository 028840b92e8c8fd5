//! The checker against a plain version of the paper's algorithm, and on models with known values.

mod bounded;
mod build;
mod families;
mod hard;
mod input;
mod large;
mod plain;
mod random;
mod rewards;
