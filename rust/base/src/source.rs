//! Named input text, and errors that point into it.

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;

use annotate_snippets::{Level, Renderer, Snippet};

use crate::decode::{decode, normalise};
use crate::{Error, Limits, MAX_NESTING, Result};

/// The largest input file, in bytes.
pub const MAX_FILE_BYTES: u64 = 8 << 30;
/// How many characters of a long line an error shows on each side of its place.
const EXCERPT: usize = 60;

/// Input text with the name that errors give it. Lines end in `\n`, however they were saved.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    first_line: usize,
}

impl Source {
    /// Text that did not come from a file, such as a command-line argument.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: normalise(text.into()), first_line: 1 }
    }

    /// Decodes the content of a file: UTF-8, UTF-16 or Latin-1.
    pub fn from_bytes(name: impl Into<String>, bytes: Vec<u8>) -> Result<Self> {
        let name = name.into();
        let text = decode(bytes).map_err(|error| error.context(&name))?;
        Ok(Self { name, text, first_line: 1 })
    }

    /// Reads and decodes a file; `-` is standard input.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let (name, bytes) = if path == Path::new("-") {
            ("<stdin>".to_owned(), read_all(std::io::stdin().lock(), 0))
        } else {
            (path.display().to_string(), read_file(path))
        };
        let bytes = bytes.map_err(|error| error.context(format_args!("cannot read {name}")))?;
        Self::from_bytes(name, bytes)
    }

    /// The name that errors give this text.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The decoded text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Each line as a source of its own, whose errors keep the line's number.
    pub fn lines(&self) -> impl Iterator<Item = Source> {
        (self.first_line..).zip(self.text.lines()).map(|(first_line, line)| Self {
            name: self.name.clone(),
            text: line.to_owned(),
            first_line,
        })
    }

    /// `name:line:column` of a byte offset.
    pub fn place(&self, offset: usize) -> String {
        let (line, before, _) = self.locate(offset);
        format!("{}:{line}:{}", self.name, before.chars().count() + 1)
    }

    /// An input error at the byte range `span`: place and message, then the line, underlined.
    pub fn error(&self, span: Range<usize>, message: impl AsRef<str>) -> Error {
        Error::input(self.render(span, message.as_ref()))
    }

    /// As [`Source::error`], for input that is past a limit.
    pub fn limit_error(&self, span: Range<usize>, message: impl AsRef<str>) -> Error {
        Error::limit(self.render(span, message.as_ref()))
    }

    /// The error for input that nests deeper than [`MAX_NESTING`] at byte `offset`.
    pub fn too_deep(&self, offset: usize) -> Error {
        let message = format!("nesting is deeper than the limit of {MAX_NESTING} levels");
        self.limit_error(offset..offset, message)
    }

    /// The number of the line that holds `offset`, and that line's text before and after it.
    fn locate(&self, mut offset: usize) -> (usize, &str, &str) {
        offset = offset.min(self.text.trim_end_matches('\n').len());
        while !self.text.is_char_boundary(offset) {
            offset -= 1;
        }
        let (before, after) = self.text.split_at(offset);
        let line = self.first_line + before.bytes().filter(|&byte| byte == b'\n').count();
        let before = before.rsplit('\n').next().unwrap_or_default();
        (line, before, after.split('\n').next().unwrap_or_default())
    }

    fn render(&self, span: Range<usize>, message: &str) -> String {
        let (line, before, after) = self.locate(span.start);
        let visible = |c: char| if c.is_control() { ' ' } else { c };
        let hidden = before.chars().count().saturating_sub(EXCERPT);
        let mut shown = String::from(if hidden > 0 { "..." } else { "" });
        shown.extend(before.chars().skip(hidden).map(visible));
        let start = shown.len();
        let mut end = start;
        for (offset, c) in after.char_indices().take(EXCERPT) {
            shown.push(visible(c));
            if offset < span.len().max(1) {
                end = shown.len();
            }
        }
        shown.push_str(if after.chars().nth(EXCERPT).is_some() { "..." } else { " " });
        let underline = Level::Error.span(start..end.max(start + 1));
        let snippet = Snippet::source(&shown).line_start(line).annotation(underline);
        let renderer = Renderer::plain().term_width(10 * EXCERPT);
        let report = renderer.render(Level::Error.title("").snippet(snippet)).to_string();
        let excerpt: Vec<_> = report.lines().skip(2).take(2).map(str::trim_end).collect();
        format!("{}: {message}\n{}", self.place(span.start), excerpt.join("\n"))
    }
}

fn read_file(path: &Path) -> Result<Vec<u8>> {
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    read_all(file, size)
}

fn read_all(mut reader: impl Read, expected: u64) -> Result<Vec<u8>> {
    let limits = Limits::default();
    let mut bytes = Vec::new();
    let mut wanted = expected + 4096;
    loop {
        if expected.max(bytes.len() as u64) > MAX_FILE_BYTES {
            let gib = MAX_FILE_BYTES >> 30;
            return Err(Error::limit(format!("it is larger than the limit of {gib} GiB")));
        }
        limits.reserve(&mut bytes, usize::try_from(wanted).unwrap_or(usize::MAX), "the file")?;
        if (reader.by_ref().take(wanted).read_to_end(&mut bytes)? as u64) < wanted {
            return Ok(bytes);
        }
        if bytes.starts_with(&[0; 4]) {
            return Err(Error::input("it is not a text file"));
        }
        wanted = (bytes.len() as u64).min(MAX_FILE_BYTES.saturating_sub(bytes.len() as u64) + 1);
    }
}

/// A message that names `c`, if word processors put it in place of an ASCII character.
pub fn lookalike(c: char) -> Option<String> {
    let (name, ascii) = match c {
        '“' | '”' | '„' | '‟' | '«' | '»' | '″' | '＂' => {
            ("a typographic quotation mark", '"')
        }
        '‘' | '’' | '‚' | '‛' | '′' | '´' | 'ʼ' => {
            ("a typographic single quotation mark", '\'')
        }
        '−' => ("a Unicode minus sign", '-'),
        '‐' | '‑' => ("a Unicode hyphen, not a minus", '-'),
        '‒' | '–' => ("an en dash, not a minus", '-'),
        '—' | '―' => ("an em dash, not a minus", '-'),
        '\u{a0}' | '\u{202f}' => ("a no-break space", ' '),
        '\u{200b}' | '\u{feff}' => ("a zero-width space", ' '),
        _ => return None,
    };
    Some(format!("`{c}` (U+{:04X}) is {name}; type the ASCII character `{ascii}`", u32::from(c)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_error_shows_place_and_line() {
        let error = Source::new("m.nm", "one\r\né two\n").error(7..10, "what is this");
        assert_eq!(error.to_string(), "m.nm:2:3: what is this\n2 | é two\n  |   ^^^");
    }

    #[test]
    fn a_long_line_is_cut_around_the_place() {
        let message = Source::new("f", "(".repeat(100_000)).too_deep(50_000).to_string();
        assert!(message.starts_with("f:1:50001: nesting"), "{message}");
        assert!(message.len() < 400, "{message}");
    }

    #[test]
    fn any_span_can_be_shown() {
        for text in ["", "\n", "a\t\u{0}漢\u{200b}\u{301}\n\nb"] {
            let source = Source::new("f", text);
            for start in 0..text.len() + 2 {
                for end in 0..text.len() + 2 {
                    assert!(source.error(start..end, "x").to_string().starts_with("f:"));
                }
            }
        }
    }

    #[test]
    fn a_line_keeps_its_number() {
        let second = Source::new("f", "a\nb").lines().nth(1).unwrap();
        assert_eq!(second.place(0), "f:2:1");
    }
}
