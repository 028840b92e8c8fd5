//! A piece of source text that knows where it stands.

use std::ops::Range;
use std::sync::Arc;

use crate::{Error, Source};

/// A range of bytes in a source. A name in a syntax tree is just its span.
#[derive(Clone, Debug)]
pub struct Span {
    source: Arc<Source>,
    range: Range<usize>,
}

impl Span {
    /// The `range` of `source`.
    pub fn new(source: &Arc<Source>, range: Range<usize>) -> Self {
        Self { source: Arc::clone(source), range }
    }

    /// All of `source`.
    pub fn whole(source: Source) -> Self {
        Self { range: 0..source.text().len(), source: Arc::new(source) }
    }

    /// The text that it covers.
    pub fn text(&self) -> &str {
        &self.source.text()[self.range.clone()]
    }

    /// The least span that covers both, or `last` if that is of another source.
    pub fn to(&self, last: &Span) -> Span {
        if !Arc::ptr_eq(&self.source, &last.source) {
            return last.clone();
        }
        let (own, other) = (&self.range, &last.range);
        Self::new(&self.source, own.start.min(other.start)..own.end.max(other.end))
    }

    /// What stands between its double quotes, or all of it if it has none.
    pub fn unquoted(&self) -> Span {
        let inner = self.text().strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        let quote = usize::from(inner.is_some());
        Self::new(&self.source, self.range.start + quote..self.range.end - quote)
    }

    /// `file:line:column`.
    pub fn place(&self) -> String {
        self.source.place(self.range.start)
    }

    /// An input error that points here.
    pub fn error(&self, message: impl AsRef<str>) -> Error {
        self.source.error(self.range.clone(), message)
    }

    /// The same for input that is past a limit.
    pub fn limit_error(&self, message: impl AsRef<str>) -> Error {
        self.source.limit_error(self.range.clone(), message)
    }

    /// The error for nesting that is too deep here.
    pub fn too_deep(&self) -> Error {
        self.source.too_deep(self.range.start)
    }
}
