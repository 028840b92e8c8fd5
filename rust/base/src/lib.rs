//! What every dgrw crate shares: one error type, one way to read input, the limits, and output
//! files that are either whole or absent.

mod allocator;
mod decode;
mod error;
mod limits;
mod output;
mod source;

pub use allocator::MeteredAllocator;
pub use error::{Error, ErrorKind, Result};
pub use limits::{Limits, MAX_ATOMS, MAX_NESTING, with_deep_stack};
pub use output::{discard_unfinished_files, write_atomically};
pub use source::{Source, lookalike};
