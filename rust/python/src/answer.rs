//! Answers as plain data.

use dgrw::{Checker, Estimate, Limits, Result, StateId, StateValue, Value};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::call::bytes;

/// A state and its variables, and the number and the words of the choice that is taken there.
type Step = (StateId, String, usize, Option<String>);

/// An answer, with all that it takes the model to tell.
pub(crate) struct Answer {
    answer: dgrw::Answer,
    lasso: Option<[Vec<Step>; 2]>,
    /// In the format `dgrw-strategy`.
    strategy: Option<Vec<u8>>,
    listings: Vec<(String, Vector)>,
}

impl Answer {
    pub(crate) fn new(
        checker: &Checker,
        mut answer: dgrw::Answer,
        limits: &Limits,
    ) -> Result<Self> {
        let step = |&(state, choice): &(StateId, usize)| {
            (state, checker.describe_state(state), choice, checker.describe_choice(state, choice))
        };
        let lasso = (answer.lasso.take())
            .map(|lasso| [lasso.prefix, lasso.cycle].map(|it| it.iter().map(step).collect()));
        let strategy = answer.strategy.take().map(|strategy| {
            let mut lines = Buffer { bytes: Vec::new(), limits, error: None };
            let written = checker.write_strategy(&strategy, &mut lines);
            lines.error.map_or(written, Err).map(|()| lines.bytes)
        });
        let listings = std::mem::take(&mut answer.listings).into_iter();
        let listings = listings.map(|it| Ok((it.filter, Vector::new(&it.values, limits)?)));
        let listings = listings.collect::<Result<_>>()?;
        Ok(Self { answer, lasso, strategy: strategy.transpose()?, listings })
    }

    /// The items of `dgrw._native.Answer`.
    pub(crate) fn into_dict(self, py: Python<'_>) -> PyResult<Bound<'_, PyDict>> {
        let (dict, answer) = (PyDict::new(py), self.answer);
        match answer.value {
            Value::Truth(truth) => dict.set_item("value", truth)?,
            Value::Number(number) => dict.set_item("value", number)?,
            Value::Range(least, greatest) => dict.set_item("value", (least, greatest))?,
        }
        dict.set_item("lower", answer.lower)?;
        dict.set_item("upper", answer.upper)?;
        dict.set_item("decided", answer.is_decided)?;
        dict.set_item("automaton_states", answer.automaton_states)?;
        dict.set_item("product_states", answer.product_states)?;
        dict.set_item("lasso", self.lasso)?;
        dict.set_item("strategy", self.strategy.map(|it| bytes(py, &it)).transpose()?)?;
        let corner = |point: &Vec<Estimate>| {
            Vec::from_iter(point.iter().map(|it| (it.value(), it.lower, it.upper)))
        };
        let curve =
            answer.pareto.map(|it| (Vec::from_iter(it.points.iter().map(corner)), it.error));
        dict.set_item("pareto", curve)?;
        let listings = self.listings.iter().map(|(filter, it)| Ok((filter, it.to_tuple(py)?)));
        dict.set_item("listings", listings.collect::<PyResult<Vec<_>>>()?)?;
        Ok(dict)
    }
}

/// Values in states: for each, five doubles in the machine's byte order.
pub(crate) struct Vector {
    rows: Vec<u8>,
    is_boolean: bool,
}

impl Vector {
    pub(crate) fn new(values: &[StateValue], limits: &Limits) -> Result<Self> {
        let mut rows = Vec::new();
        limits.reserve(&mut rows, values.len() * size_of::<[f64; 5]>(), "the values")?;
        for it in values {
            let value = match it.value {
                Value::Truth(truth) => f64::from(truth),
                Value::Number(number) | Value::Range(number, _) => number,
            };
            let row = [f64::from(it.state), value, it.lower, it.upper, f64::from(it.is_decided)];
            rows.extend_from_slice(row.map(f64::to_ne_bytes).as_flattened());
        }
        let is_boolean = values.first().is_some_and(|it| matches!(it.value, Value::Truth(_)));
        Ok(Self { rows, is_boolean })
    }

    pub(crate) fn to_tuple<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, bool)> {
        Ok((bytes(py, &self.rows)?.into_any(), self.is_boolean))
    }
}

/// Output that grows within the limits.
struct Buffer<'a> {
    bytes: Vec<u8>,
    limits: &'a Limits,
    /// It is kept here, since an `io::Error` would lose its kind and its advice.
    error: Option<dgrw::Error>,
}

impl std::io::Write for Buffer<'_> {
    fn write(&mut self, data: &[u8]) -> std::io::Result<usize> {
        let room = self.limits.reserve(&mut self.bytes, data.len(), "the strategy");
        if let Err(error) = room.and_then(|()| self.limits.check_cancelled()) {
            self.error = Some(error);
            return Err(std::io::ErrorKind::Other.into());
        }
        self.bytes.extend_from_slice(data);
        Ok(data.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}
