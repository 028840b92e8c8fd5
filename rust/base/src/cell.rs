//! Text in CSV.

/// `text` as one cell. Unless it begins with a letter it gets an apostrophe, so that no spreadsheet
/// takes it for a formula, a number or a date.
pub fn text_cell(text: &str) -> String {
    let is_safe = text.starts_with(|first: char| first.is_alphabetic() || first == '_');
    match text.chars().all(|letter| letter.is_alphanumeric() || letter == '_') {
        true if is_safe || text.is_empty() => text.to_owned(),
        _ => format!("\"{}{}\"", if is_safe { "" } else { "'" }, text.replace('"', "\"\"")),
    }
}
