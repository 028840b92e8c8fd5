//! A JANI expression on one line, for people to read.

use super::json::Json;

/// What lies deeper, or makes a text longer, is left out.
const MAX_DEPTH: usize = 12;
const MAX_LENGTH: usize = 200;

pub(super) fn describe(json: Json) -> String {
    let mut text = shown(json, 0).replace(char::is_control, " ");
    if let Some((end, _)) = text.char_indices().nth(MAX_LENGTH) {
        text.replace_range(end.., "...");
    }
    text
}

fn shown(json: Json, depth: usize) -> String {
    let inner = |it: Json| shown(it, depth + 1);
    let operand = |it: Json| match it.get("left") {
        Some(_)
            if it.operator() != json.operator() || !matches!(it.operator(), Some("∧" | "∨")) =>
        {
            format!("({})", inner(it))
        }
        _ => inner(it),
    };
    if depth > MAX_DEPTH {
        return "...".to_owned();
    } else if let Some(text) = json.as_text() {
        return text.to_owned();
    } else if let Ok(items) = json.items() {
        return Vec::from_iter(items.into_iter().map(inner)).join(", ");
    } else if json.fields().next().is_none() {
        return json.span().text().to_owned();
    }
    let is_detail = |key| !matches!(key, "op" | "left" | "right" | "exp" | "comment");
    let details =
        json.fields().filter(|(key, value)| is_detail(key) && value.as_bool() != Some(false));
    let details = Vec::from_iter(details.map(|(key, value)| format!("{key}: {}", inner(value))));
    let mut operator = json.operator().unwrap_or_default().to_owned();
    if !details.is_empty() {
        operator = format!("{operator}{{{}}}", details.join("; "));
    }
    match (json.get("left"), json.get("right"), json.get("exp")) {
        (Some(left), Some(right), _) => format!("{} {operator} {}", operand(left), operand(right)),
        (_, _, Some(only)) => format!("{operator}({})", inner(only)),
        _ => operator,
    }
}
