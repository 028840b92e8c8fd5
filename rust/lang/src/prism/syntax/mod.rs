//! From text to syntax trees, for models and property files in PRISM 4.10's grammar.

mod cursor;
mod expression;
mod lexer;
mod model;
mod operators;
mod properties;
mod refusal;
mod rewards;
mod system;
pub(crate) mod tree;

pub(crate) use dgrw_base::internal::Span;
pub(crate) use model::parse_model;
pub(crate) use properties::{parse_expression, parse_properties, parse_values};
pub(crate) use refusal::Refuse;
