//! Lines and fields of the explicit formats.

use std::ops::Range;

use dgrw_base::{Error, Result, Source, lookalike};

/// A piece of a source's text.
#[derive(Clone, Copy)]
pub(super) struct Piece<'a> {
    source: &'a Source,
    pub(super) text: &'a str,
}

/// The lines that are neither blank nor comments, trimmed.
pub(super) fn lines(source: &Source) -> impl Iterator<Item = Piece<'_>> {
    let all = source.text().split('\n').map(str::trim);
    all.filter(|line| has_content(line)).map(move |text| Piece { source, text })
}

fn has_content(line: &str) -> bool {
    !(line.is_empty() || line.starts_with('#') || line.starts_with("//"))
}

pub(super) fn empty(source: &Source, example: &str) -> Error {
    source.error(0..0, format!("the file is empty; expected a first line such as `{example}`"))
}

impl<'a> Piece<'a> {
    /// The number that begins at `offset`.
    pub(super) fn number_at(source: &'a Source, offset: usize) -> Self {
        let mut parts = source.text()[offset..].split(|c: char| c.is_whitespace() || c == ':');
        Self { source, text: parts.next().unwrap_or_default() }
    }

    fn part(self, text: &'a str) -> Self {
        Self { text: text.trim(), ..self }
    }

    pub(super) fn range(self) -> Range<usize> {
        // The text is a slice of the source's, so its address tells where.
        let start = self.text.as_ptr().addr() - self.source.text().as_ptr().addr();
        start..start + self.text.len()
    }

    pub(super) fn fields(self) -> impl Iterator<Item = Self> {
        self.text.split_whitespace().map(move |text| Self { text, ..self })
    }

    pub(super) fn split_once(self, separator: char) -> Option<(Self, Self)> {
        self.text.split_once(separator).map(|(left, right)| (self.part(left), self.part(right)))
    }

    pub(super) fn between(self, open: char, close: char) -> Option<Self> {
        Some(self.part(self.text.strip_prefix(open)?.strip_suffix(close)?))
    }

    /// The items of `(a,b,c)`.
    pub(super) fn tuple(self) -> Option<impl Iterator<Item = Self>> {
        let items = self.between('(', ')')?.text.split_terminator(',');
        Some(items.map(move |item| self.part(item)))
    }

    pub(super) fn count(self, what: &str) -> Result<usize> {
        if self.text.is_empty() || !self.text.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(self.expected(what));
        }
        Ok(self.text.parse().unwrap_or(usize::MAX))
    }

    pub(super) fn state(self, states: usize) -> Result<usize> {
        match self.count("the number of a state")? {
            state if state < states => Ok(state),
            _ => Err(self.error(format!(
                "there is no state {}: the model has {states}, numbered from 0",
                self.text
            ))),
        }
    }

    /// `file:line:column`.
    pub(super) fn place(self) -> String {
        self.source.place(self.range().start)
    }

    pub(super) fn error(self, message: impl AsRef<str>) -> Error {
        self.source.error(self.range(), message)
    }

    pub(super) fn limit_error(self, message: impl AsRef<str>) -> Error {
        self.source.limit_error(self.range(), message)
    }

    #[cold]
    pub(super) fn expected(self, what: &str) -> Error {
        let pasted = self.text.chars().find_map(lookalike);
        self.error(pasted.unwrap_or_else(|| format!("expected {what}")))
    }
}
