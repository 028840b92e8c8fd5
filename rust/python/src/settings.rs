//! Keyword arguments as the library's settings.

use dgrw::{Error, Fairness, Limits, Method, Options, Result};
use pyo3::prelude::*;

/// The fields of `dgrw._settings.Resources`.
#[derive(FromPyObject, Default)]
pub(crate) struct Resources {
    max_states: Option<usize>,
    max_model_states: Option<usize>,
    max_memory: Option<String>,
    pub(crate) threads: Option<usize>,
}

impl Resources {
    pub(crate) fn limits(&self) -> Result<Limits> {
        let mut limits = Limits::default();
        limits.automaton_states = self.max_states.unwrap_or(limits.automaton_states);
        limits.model_states = self.max_model_states.unwrap_or(limits.model_states);
        limits.memory = self.max_memory.as_deref().map(Limits::parse_memory).transpose()?;
        Ok(limits)
    }
}

/// The fields that `dgrw._settings.Checking` adds.
#[derive(FromPyObject)]
pub(crate) struct Checking {
    precision: Option<f64>,
    pareto_error: Option<f64>,
    method: String,
    fairness: Option<String>,
}

impl Checking {
    pub(crate) fn options(&self, limits: Limits) -> Result<Options<'static>> {
        let mut options = options(limits);
        options.precision = self.precision.unwrap_or(options.precision);
        options.pareto_error = self.pareto_error;
        let methods = [("interval", Method::Interval), ("lp", Method::LinearProgram)];
        options.method = choose("method", &self.method, &methods)?;
        if let Some(name) = &self.fairness {
            let kinds = [("choices", Fairness::Choices), ("modules", Fairness::Modules)];
            options.fairness = choose("fairness", name, &kinds)?;
        }
        Ok(options)
    }
}

/// The default options, under `limits`.
pub(crate) fn options(limits: Limits) -> Options<'static> {
    let mut options = Options::default();
    options.limits = limits;
    options
}

/// The one of `values` that has this `name`, which was given for `keyword`.
pub(crate) fn choose<T: Copy>(keyword: &str, name: &str, values: &[(&str, T)]) -> Result<T> {
    values.iter().find(|it| it.0 == name).map(|it| it.1).ok_or_else(|| {
        let names = Vec::from_iter(values.iter().map(|it| format!("{:?}", it.0))).join(", ");
        Error::input(format!("{keyword} must be one of {names}, not {name:?}"))
    })
}
