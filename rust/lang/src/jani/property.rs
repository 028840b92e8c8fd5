//! From JANI's properties to syntax trees.

use dgrw_arithmetic::Operator;
use dgrw_base::Result;
use dgrw_base::internal::Span;
use dgrw_mdp::Optimum;
use dgrw_model::ModelKind;

use super::expression::{Lowering, arithmetic};
use super::json::Json;
use super::names::Meaning;
use super::rewards::Reward;
use super::term::{Term, named};
use super::text::describe;
use crate::prism::syntax::tree::{
    Bound, Filter, Form, Measure, Modality, Quantity, Reduction, RewardPath, Selector, Temporal,
};

/// The reward structures that properties need, which follow those that the model has.
pub(super) struct Requests<'a> {
    pub(super) earlier: usize,
    pub(super) rewards: Vec<Reward<'a>>,
}

impl<'a> Lowering<'a, '_> {
    /// `None` unless this is a property, and `operator` belongs to properties alone.
    pub(super) fn property_operator(
        &mut self,
        operator: &str,
        json: Json<'a>,
        span: &Span,
    ) -> Option<Result<Term>> {
        self.requests.as_ref()?;
        let form = match operator {
            "initial" => Ok(Form::Quoted(named("init"))),
            "deadlock" => Ok(Form::Quoted(named("deadlock"))),
            "filter" => self.filter(json),
            "∃" => {
                self.operand(json, "exp").map(|it| Form::Paths(Optimum::Max, Box::new(it.into())))
            }
            "∀" => {
                self.operand(json, "exp").map(|it| Form::Paths(Optimum::Min, Box::new(it.into())))
            }
            "F" => self.temporal(Modality::Finally, json),
            "G" => self.temporal(Modality::Globally, json),
            "U" => self.temporal(Modality::Until, json),
            "W" => self.temporal(Modality::WeakUntil, json),
            "R" => self.temporal(Modality::Release, json),
            "Smin" | "Smax" => Err(json.unsupported("steady states")),
            "<" | "≤" | ">" | "≥" => self.threshold(arithmetic(operator)?, json)?,
            _ if is_quantity(json) => self.quantity(json, None),
            _ => return None,
        };
        Some(form.and_then(|form| Term::new(form, span)))
    }

    /// The comparison of a quantity with a number or a constant, which can be decided sooner than others.
    fn threshold(&mut self, comparison: Operator, json: Json<'a>) -> Option<Result<Form>> {
        let mirrored = match comparison {
            Operator::Less => Operator::Greater,
            Operator::AtMost => Operator::AtLeast,
            Operator::Greater => Operator::Less,
            _ => Operator::AtMost,
        };
        let (left, right) = (json.get("left")?, json.get("right")?);
        let is_fixed = |it: Json<'a>| {
            it.is_number()
                || it.as_text().is_some() && matches!(self.meaning(it), Ok(Meaning::Constant(_)))
        };
        let (quantity, comparison, bound) = [(left, comparison, right), (right, mirrored, left)]
            .into_iter()
            .find(|&(quantity, _, bound)| is_quantity(quantity) && is_fixed(bound))?;
        Some(self.term(bound).and_then(|bound| self.quantity(quantity, Some((comparison, bound)))))
    }

    fn quantity(&mut self, json: Json<'a>, threshold: Option<(Operator, Term)>) -> Result<Form> {
        let operator = json.field("op")?.text()?;
        let optimum = Some(if operator.ends_with("min") { Optimum::Min } else { Optimum::Max });
        let measure = match operator.starts_with('P') {
            true => Measure::Probability(self.operand(json, "exp")?.into()),
            false => self.expectation(json)?,
        };
        let threshold = threshold.map(|(comparison, bound)| (comparison, bound.into()));
        Ok(Form::Quantity(Box::new(Quantity { optimum, threshold, measure })))
    }

    fn expectation(&mut self, json: Json<'a>) -> Result<Measure> {
        if let Some(key) =
            ["time-instant", "reward-instants"].into_iter().find(|it| json.get(it).is_some())
        {
            return Err(json.unsupported(&format!("an expectation with \"{key}\"")));
        }
        let is_summed = !json.list("accumulate")?.is_empty();
        let path = match (json.get("reach"), json.get("step-instant")) {
            (Some(_), Some(_)) => return Err(json.unsupported("\"reach\" beside \"step-instant\"")),
            (_, Some(_)) if self.names.kind == ModelKind::Ctmc => {
                return Err(json.unsupported("steps of a CTMC"));
            }
            (_, Some(steps)) if is_summed => RewardPath::Cumulative(self.term(steps)?.into()),
            (_, Some(steps)) => {
                let expression = json.field("exp")?;
                let reward =
                    Reward { expression, in_states: true, on_exit: false, on_steps: false };
                let path = RewardPath::Instantaneous(self.term(steps)?.into());
                return Ok(Measure::Reward(self.request(reward)?, path));
            }
            _ if !is_summed => {
                return Err(json.unsupported("an expectation without \"accumulate\""));
            }
            (Some(goal), _) => {
                let (modality, right) = (Modality::Finally, self.term(goal)?.into());
                let reach = Temporal { modality, bounds: Vec::new(), left: None, right };
                RewardPath::Until(Term::new(Form::Temporal(reach.into()), &goal.span())?.into())
            }
            (None, None) => RewardPath::Total,
        };
        Ok(Measure::Reward(self.request(Reward::accumulated(json, self.names.kind)?)?, path))
    }

    fn request(&mut self, reward: Reward<'a>) -> Result<Selector> {
        let requests = self.requests.as_mut().expect("only properties have rewards");
        requests.rewards.push(reward);
        let number = requests.earlier + requests.rewards.len();
        Ok(Selector::Numbered(Term::int(number, &reward.expression.span())?.into()))
    }

    fn temporal(&mut self, modality: Modality, json: Json<'a>) -> Result<Form> {
        let (left, right) = match modality {
            Modality::Finally | Modality::Globally => (None, self.operand(json, "exp")?),
            _ => (Some(self.operand(json, "left")?.into()), self.operand(json, "right")?),
        };
        if let Some(interval) = json.get("time-bounds") {
            return Err(interval.unsupported("time bounds"));
        }
        let mut bounds = Vec::new();
        if let Some(interval) = json.get("step-bounds") {
            if self.names.kind == ModelKind::Ctmc {
                return Err(interval.unsupported("steps of a CTMC"));
            }
            self.add_bounds(interval, None, &mut bounds)?;
        }
        for bound in json.list("reward-bounds")? {
            let reward = Reward::accumulated(bound, self.names.kind)?;
            self.add_bounds(bound.field("bounds")?, Some(reward), &mut bounds)?;
        }
        Ok(Form::Temporal(Temporal { modality, bounds, left, right: right.into() }.into()))
    }

    fn add_bounds(
        &mut self,
        interval: Json<'a>,
        reward: Option<Reward<'a>>,
        bounds: &mut Vec<Bound>,
    ) -> Result<()> {
        let ends = [
            ("lower", Operator::AtLeast, Operator::Greater),
            ("upper", Operator::AtMost, Operator::Less),
        ];
        for (end, closed, open) in ends {
            let Some(value) = interval.get(end) else { continue };
            let comparison =
                if interval.flag(&format!("{end}-exclusive"))? { open } else { closed };
            let on = reward.map_or(Ok(Selector::Time), |reward| self.request(reward))?;
            bounds.push(Bound { on, comparison, value: self.term(value)?.into() });
        }
        Ok(())
    }

    fn filter(&mut self, json: Json<'a>) -> Result<Form> {
        let function = json.field("fun")?;
        let reduction = match function.text()? {
            "min" => Reduction::Min,
            "max" => Reduction::Max,
            "sum" => Reduction::Sum,
            "avg" => Reduction::Average,
            "count" => Reduction::Count,
            "∀" => Reduction::ForAll,
            "∃" => Reduction::Exists,
            "argmin" => Reduction::ArgMin,
            "argmax" => Reduction::ArgMax,
            "values" => Reduction::PrintAll,
            other => return Err(function.error(format!("unknown filter `{other}`"))),
        };
        let (operand, states) =
            (self.operand(json, "values")?.into(), self.operand(json, "states")?);
        let filter =
            Filter { reduction, operand, states: Some(states.into()), text: describe(json) };
        Ok(Form::Filter(filter.into()))
    }
}

/// A property without the filter that asks for the values in the initial states, as all do by default.
pub(super) fn without_default_filter(json: Json<'_>) -> Json<'_> {
    let is_default = json.operator() == Some("filter")
        && json.get("fun").and_then(Json::as_text) == Some("values")
        && json.get("states").and_then(Json::operator) == Some("initial");
    json.get("values").filter(|_| is_default).unwrap_or(json)
}

fn is_quantity(json: Json) -> bool {
    matches!(json.operator(), Some("Pmin" | "Pmax" | "Emin" | "Emax"))
}
