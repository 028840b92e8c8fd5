//! Results as text and as JSON lines.

use std::time::Duration;

use dgrw::{
    Answer, Checker, Estimate, Lasso, Listing, ModelKind, Pareto, Property, StateId, StateValue,
    Value,
};
use serde_json::json;

use super::sweep::{Point, describe};

/// Bounds that are this close, relative to the value, leave several digits of it.
const CLOSE: f64 = 1e-5;
/// Taking two numbers to be equal moves a result by about this share.
const TIE: f64 = 1e-11;

pub(super) struct Report<'a> {
    pub(super) checker: &'a Checker,
    /// Empty unless this is a sweep.
    pub(super) point: &'a Point,
    pub(super) build: Duration,
    pub(super) json: bool,
}

/// The name of a property in quotes, or else its text.
pub(super) fn title(property: &Property) -> String {
    property.name().map_or_else(|| property.text().to_owned(), |name| format!("\"{name}\""))
}

pub(super) fn why_undecided(property: &Property) -> &'static str {
    match property.is_multi() {
        true => {
            "undecided: a threshold lies on the edge of what can be achieved, to within rounding, and \
            is taken to be met; only the bounds of the result are proven"
        }
        false => {
            "undecided: the bounds on a number straddle what it is compared with, so the two are \
            taken to be equal; only the bounds of the result are proven"
        }
    }
}

impl Report<'_> {
    /// The point of a sweep, and the size of a model that `is_new`.
    pub(super) fn model(&self, is_new: bool) -> String {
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
        let size = format!(
            "{kind}: {states} states ({initial} initial), {choices}{transitions} transitions\n"
        );
        match &self.point[..] {
            [] => size,
            point => {
                format!("\nConstants: {}\n{}", describe(point), if is_new { &size } else { "" })
            }
        }
    }

    fn model_fields(&self) -> serde_json::Value {
        let graph = self.checker.model().graph();
        let mut fields = json!({
            "model_type": self.checker.kind().to_string(),
            "model_states": graph.state_count(),
            "model_choices": graph.choice_count(),
            "model_transitions": graph.transition_count(),
            "initial_states": self.checker.initial_states().len(),
        });
        for (name, value) in self.point {
            fields["constants"][name] = value.parse().unwrap_or_default();
        }
        fields
    }

    pub(super) fn answer(&self, property: &Property, answer: &Answer) -> String {
        if self.json {
            return format!("{}\n", self.json_line(property, answer));
        }
        let name = property.name().map_or(String::new(), |name| format!("\"{name}\": "));
        let mut text = format!("\n{name}{}\n", property.text());
        let quantity = if property.is_reward() { "expected reward" } else { "probability" };
        let mut last_line = match (answer.value, &answer.pareto) {
            (_, Some(curve)) => curve_text(curve, answer.is_decided),
            (Value::Truth(truth), _) if answer.is_decided && answer.lower < answer.upper => {
                format!("{truth} ({quantity} {})", between(answer.lower, answer.upper))
            }
            (Value::Number(value), _) if value.is_nan() && property.is_multi() => {
                "NaN (no strategy meets the bounds)".to_owned()
            }
            (Value::Number(value), _) if property.is_multi() => optimum_text(value, answer),
            (value, _) => result(value, answer.lower, answer.upper, answer.is_decided),
        };
        for listing in &answer.listings {
            if listing.is_result {
                last_line = listing.values.iter().map(briefly).collect::<Vec<_>>().join(", ");
            } else {
                text.push_str(&self.listing(listing, property));
            }
        }
        text.extend(answer.lasso.iter().map(|lasso| self.lasso(lasso, answer.value)));
        format!("{text}Result: {last_line}\n")
    }

    fn lasso(&self, lasso: &Lasso, verdict: Value) -> String {
        let step = |&(state, choice): &(StateId, usize)| {
            let action =
                self.checker.describe_choice(state, choice).map(|text| format!("  {text}"));
            format!("  {}{}\n", self.checker.describe_state(state), action.unwrap_or_default())
        };
        let [prefix, cycle] =
            [&lasso.prefix, &lasso.cycle].map(|it| String::from_iter(it.iter().map(step)));
        let title = if verdict == Value::Truth(true) { "Witness" } else { "Counterexample" };
        match (prefix.is_empty(), cycle.is_empty()) {
            (true, _) => format!("{title}, repeated for ever:\n{cycle}"),
            (_, true) => format!("{title}, whatever follows:\n{prefix}"),
            _ => format!("{title}:\n{prefix}and then for ever:\n{cycle}"),
        }
    }

    fn json_lasso(&self, lasso: &Lasso) -> serde_json::Value {
        let step = |&(state, choice): &(StateId, usize)| {
            let (valuation, action) =
                (self.checker.describe_state(state), self.checker.describe_choice(state, choice));
            json!({ "state": state, "valuation": valuation, "action": action })
        };
        let [prefix, cycle] =
            [&lasso.prefix, &lasso.cycle].map(|it| Vec::from_iter(it.iter().map(step)));
        json!({ "prefix": prefix, "cycle": cycle })
    }

    fn listing(&self, listing: &Listing, property: &Property) -> String {
        let is_whole = listing.filter == property.text();
        let heading = if is_whole { String::new() } else { format!("{}:\n", listing.filter) };
        listing.values.iter().fold(heading, |text, entry| {
            let value = result(entry.value, entry.lower, entry.upper, entry.is_decided);
            text + &format!("  {}: {value}\n", self.checker.describe_state(entry.state))
        })
    }

    fn json_values(&self, listings: &[Listing]) -> serde_json::Value {
        let entries = (1..).zip(listings).flat_map(|(number, listing)| {
            listing.values.iter().map(move |entry| {
                let fields = json!({
                    "filter": number,
                    "state": entry.state,
                    "valuation": self.checker.describe_state(entry.state),
                    "value": json_value(entry.value),
                    "lower": entry.lower,
                    "upper": entry.upper,
                    "decided": entry.is_decided,
                });
                noting_infinity(fields, entry.value)
            })
        });
        entries.collect()
    }

    fn json_line(&self, property: &Property, answer: &Answer) -> serde_json::Value {
        let line = json!({
            "name": property.name(),
            "property": property.text(),
            "value": json_value(answer.value),
            "lower": answer.lower,
            "upper": answer.upper,
            "decided": answer.is_decided,
        });
        let mut line = noting_infinity(line, answer.value);
        if property.guesses() {
            line["assumes"] = "the automaton is good for MDPs".into();
        }
        if !answer.listings.is_empty() {
            line["values"] = self.json_values(&answer.listings);
        }
        if let Some(lasso) = &answer.lasso {
            line["lasso"] = self.json_lasso(lasso);
        }
        if let Some(Pareto { points, error, .. }) = &answer.pareto {
            let point = |point: &Vec<Estimate>| Vec::from_iter(point.iter().map(|it| it.value()));
            line["pareto"] = points.iter().map(point).collect();
            line["pareto_error"] = json!(error);
        }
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

/// A result that is no single number or truth value.
pub(super) fn compound_text(answer: &Answer) -> Option<String> {
    let listed = answer.listings.iter().find(|listing| listing.is_result);
    match (answer.value, &answer.pareto, listed) {
        (_, Some(curve), _) => Some(curve_text(curve, answer.is_decided)),
        (_, _, Some(listing)) => {
            Some(Vec::from_iter(listing.values.iter().map(briefly)).join(", "))
        }
        (Value::Range(least, greatest), ..) => {
            Some(format!("[{},{}]", number(least), number(greatest)))
        }
        _ => None,
    }
}

fn json_value(value: Value) -> serde_json::Value {
    match value {
        Value::Truth(truth) => json!(truth),
        Value::Number(number) => json!(number),
        Value::Range(least, greatest) => json!([least, greatest]),
    }
}

/// JSON has no infinite numbers, so `null` stands for one, and a field says that it is no NaN.
fn noting_infinity(mut fields: serde_json::Value, value: Value) -> serde_json::Value {
    let is_infinite = match value {
        Value::Truth(_) => false,
        Value::Number(number) => number.is_infinite(),
        Value::Range(least, greatest) => least.is_infinite() || greatest.is_infinite(),
    };
    if is_infinite {
        fields["infinite"] = true.into();
    }
    if value == Value::Number(f64::NEG_INFINITY) {
        fields["negative"] = true.into();
    }
    fields
}

/// A value with no more digits than its bounds call for, and without them if they are close.
fn briefly(entry: &StateValue) -> String {
    let StateValue { value, lower, upper, is_decided, .. } = *entry;
    match value {
        Value::Number(value)
            if is_decided && lower < upper && upper - lower <= CLOSE * lower.abs() =>
        {
            number(shortest(value, lower, upper))
        }
        _ => result(value, lower, upper, is_decided),
    }
}

fn result(value: Value, lower: f64, upper: f64, is_decided: bool) -> String {
    let bounds = between(lower, upper);
    let caveat = if is_decided { "" } else { "undecided; " };
    match value {
        Value::Truth(truth) if is_decided => truth.to_string(),
        Value::Truth(truth) => format!("undecided (estimate: {truth}; {bounds})"),
        Value::Number(value) if is_decided && (lower == upper || value.is_nan()) => number(value),
        Value::Number(value) if is_decided => {
            format!("{} ({bounds})", number(shortest(value, lower, upper)))
        }
        Value::Number(value) => format!("{} ({caveat}{bounds})", number(value)),
        Value::Range(least, greatest) => {
            let [least, greatest] = [least, greatest].map(number);
            format!("[{least},{greatest}] ({caveat}range of values, {bounds})")
        }
    }
}

/// The optimum of a `multi` often lies at one end of its bounds, so any number in them may stand for it.
fn optimum_text(value: f64, answer: &Answer) -> String {
    let Answer { lower, upper, is_decided, .. } = *answer;
    let bounds = if is_decided { lower..=upper } else { value * (1.0 - TIE)..=value * (1.0 + TIE) };
    let value = if is_decided && lower == 0.0 && upper < TIE { 0.0 } else { value };
    let value = roundings(value).find(|near| bounds.contains(near)).unwrap_or(value);
    match is_decided && lower < upper {
        true => format!("{} ({})", number(value), between(lower, upper)),
        false => result(Value::Number(value), lower, upper, is_decided),
    }
}

fn curve_text(curve: &Pareto, is_decided: bool) -> String {
    let coordinate = |it: &Estimate| number(shortest(it.value(), it.lower, it.upper));
    let point = |point: &Vec<Estimate>| {
        format!("({})", Vec::from_iter(point.iter().map(coordinate)).join(", "))
    };
    let (points, caveat) = (
        Vec::from_iter(curve.points.iter().map(point)),
        if is_decided { "" } else { "undecided; " },
    );
    // Rounded up, to one digit.
    let error = if curve.error > 0.0 {
        format!("within {:.0e}", curve.error * 1.5)
    } else {
        "exact".to_owned()
    };
    format!("[{}] ({caveat}Pareto curve, {error})", points.join(", "))
}

fn between(lower: f64, upper: f64) -> String {
    format!("between {} and {}", number(lower), number(upper))
}

/// `value` with no more digits than the bounds call for. Only an exact probability is shown as 0 or 1.
fn shortest(value: f64, lower: f64, upper: f64) -> f64 {
    let is_close = |near: f64| (near - value).abs() <= (upper - lower) / 4.0;
    let fits = |&near: &f64| {
        is_close(near) && (lower..=upper).contains(&near) && (near != 1.0 || upper > 1.0)
    };
    roundings(value).find(fits).unwrap_or(value)
}

/// `value` with one digit, with two, and so on.
fn roundings(value: f64) -> impl Iterator<Item = f64> {
    (0..17).filter_map(move |digits| format!("{value:.digits$e}").parse().ok())
}

pub(super) fn number(value: f64) -> String {
    if value.is_infinite() {
        return if value > 0.0 { "Infinity" } else { "-Infinity" }.to_owned();
    }
    let is_plain = value == 0.0 || (1e-4..1e15).contains(&value.abs());
    if is_plain { value.to_string() } else { format!("{value:e}") }
}
