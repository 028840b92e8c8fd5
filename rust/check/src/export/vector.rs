//! The values of a property in all states, as CSV.

use std::io::Write;

use dgrw_base::Result;
use dgrw_base::internal::text_cell;

use crate::{Checker, StateValue, Value};

impl Checker {
    /// Writes a line for each of `values`, in the order of the variables' values.
    ///
    /// # Errors
    ///
    /// If writing fails.
    #[doc(hidden)]
    pub fn write_values(&self, values: &mut [StateValue], out: &mut dyn Write) -> Result<()> {
        let model = self.explicit_model();
        let variables = &model.layout().variables;
        values.sort_by(|a, b| model.compare_states(a.state, b.state));
        write!(out, "state")?;
        variables.iter().try_for_each(|variable| write!(out, ",{}", text_cell(&variable.name)))?;
        writeln!(out, ",value,lower,upper")?;
        for &StateValue { state, value, lower, upper, .. } in &*values {
            write!(out, "{state}")?;
            variables
                .iter()
                .try_for_each(|it| write!(out, ",{}", it.show(model.valuation(state))))?;
            let value = match value {
                Value::Truth(truth) => truth.to_string(),
                Value::Number(value) | Value::Range(value, _) => number(value),
            };
            writeln!(out, ",{value},{},{}", number(lower), number(upper))?;
        }
        Ok(())
    }
}

fn number(value: f64) -> String {
    format!("{value:?}").replace("inf", "Infinity")
}
