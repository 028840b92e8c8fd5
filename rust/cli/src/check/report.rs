//! Results as text and as JSON lines.

use std::time::Duration;

use dgrw_lang::{Answer, Checker, ModelKind, Property, Value};
use serde_json::json;

pub(super) const UNDECIDED: &str = "undecided: the bounds on a probability straddle what it is \
    compared with, so the result is an estimate; only its bounds are proven";

pub(super) struct Report<'a> {
    pub(super) checker: &'a Checker,
    pub(super) build: Duration,
    pub(super) json: bool,
}

/// The name of a property in quotes, or else its text.
pub(super) fn title(property: &Property) -> String {
    property.name().map_or_else(|| property.text().to_owned(), |name| format!("\"{name}\""))
}

impl Report<'_> {
    pub(super) fn model(&self) -> String {
        if self.json {
            let mut line = self.model_fields();
            line["seconds"] = json!({ "build": self.build.as_secs_f64() });
            return format!("{line}\n");
        }
        let (kind, graph) = (self.checker.kind(), self.checker.model().graph());
        let choices = match kind {
            ModelKind::Mdp => format!("{} choices, ", graph.choice_count()),
            _ => String::new(),
        };
        let (states, transitions) = (graph.state_count(), graph.transition_count());
        let initial = self.checker.initial_states().len();
        format!("{kind}: {states} states ({initial} initial), {choices}{transitions} transitions\n")
    }

    fn model_fields(&self) -> serde_json::Value {
        let graph = self.checker.model().graph();
        json!({
            "model_type": self.checker.kind().to_string(),
            "model_states": graph.state_count(),
            "model_choices": graph.choice_count(),
            "model_transitions": graph.transition_count(),
            "initial_states": self.checker.initial_states().len(),
        })
    }

    pub(super) fn answer(&self, property: &Property, answer: &Answer) -> String {
        if self.json {
            return format!("{}\n", self.json_line(property, answer));
        }
        let name = property.name().map_or(String::new(), |name| format!("\"{name}\": "));
        format!("\n{name}{}\nResult: {}\n", property.text(), result(answer))
    }

    fn json_line(&self, property: &Property, answer: &Answer) -> serde_json::Value {
        let mut line = json!({
            "name": property.name(),
            "property": property.text(),
            "value": match answer.value {
                Value::Truth(truth) => json!(truth),
                Value::Number(number) => json!(number),
                Value::Range(least, greatest) => json!([least, greatest]),
            },
            "lower": answer.lower,
            "upper": answer.upper,
            "decided": answer.is_decided,
        });
        for (key, value) in self.model_fields().as_object().into_iter().flatten() {
            line[key] = value.clone();
        }
        line["automaton_states"] = answer.automaton_states.into();
        line["product_states"] = answer.product_states.into();
        line["seconds"] = json!({
            "build": self.build.as_secs_f64(),
            "translate": answer.translation.as_secs_f64(),
            "product": answer.times.product.as_secs_f64(),
            "mec": answer.times.mec.as_secs_f64(),
            "solve": answer.times.solve.as_secs_f64(),
        });
        line
    }
}

fn result(answer: &Answer) -> String {
    let Answer { lower, upper, .. } = *answer;
    let bounds = format!("between {} and {}", number(lower), number(upper));
    let caveat = if answer.is_decided { "" } else { "undecided; " };
    match answer.value {
        Value::Truth(truth) if lower == upper => truth.to_string(),
        Value::Truth(truth) if answer.is_decided => format!("{truth} (probability {bounds})"),
        Value::Truth(truth) => format!("undecided (estimate: {truth}; {bounds})"),
        Value::Number(value) if lower == upper || value.is_nan() => number(value),
        Value::Number(value) if answer.is_decided => {
            format!("{} ({bounds})", number(shortest(value, lower, upper)))
        }
        Value::Number(value) => format!("{} ({caveat}{bounds})", number(value)),
        Value::Range(least, greatest) => {
            let [least, greatest] = [least, greatest].map(number);
            format!("[{least},{greatest}] ({caveat}range of values, {bounds})")
        }
    }
}

/// `value` with no more digits than the bounds call for. Only an exact value is shown as 0 or 1.
fn shortest(value: f64, lower: f64, upper: f64) -> f64 {
    let mut rounded = (0..17).filter_map(|digits| format!("{value:.digits$e}").parse().ok());
    let is_close = |near: f64| (near - value).abs() <= (upper - lower) / 4.0;
    let fits = |&near: &f64| is_close(near) && (lower..=upper).contains(&near) && near != 1.0;
    rounded.find(fits).unwrap_or(value)
}

fn number(value: f64) -> String {
    let is_plain = value == 0.0 || (1e-4..1e15).contains(&value.abs());
    if is_plain { value.to_string() } else { format!("{value:e}") }
}
