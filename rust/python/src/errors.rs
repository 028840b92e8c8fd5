//! From errors to the exceptions of `dgrw._errors`.

use dgrw::{Error, ErrorKind, Remedy};
use pyo3::prelude::*;

pyo3::import_exception!(dgrw._errors, InputError);
pyo3::import_exception!(dgrw._errors, InternalError);
pyo3::import_exception!(dgrw._errors, LimitError);

/// It has the command's text, with advice in terms of keyword arguments.
pub(crate) fn exception(error: Error) -> PyErr {
    let message = error.reworded(|remedy| match remedy {
        Remedy::MoreAutomatonStates => " (raise it with max_states=)".into(),
        Remedy::MoreModelStates => " (raise it with max_model_states=)".into(),
        Remedy::MoreMemory => " (raise it with max_memory=)".into(),
        Remedy::LessPrecision => " (ask for less with precision=)".into(),
        Remedy::IntervalMethod => " (use method=\"interval\")".into(),
        Remedy::AutoSolver(merit) => format!(" (solver=\"auto\" {merit})"),
        Remedy::GiveConstants(names) => {
            format!("{remedy} with constants={{\"{}\": ...}}", names.join("\": ..., \""))
        }
        Remedy::DeclareRates => "; if they are rates, add rates=True".into(),
        other => other.to_string(),
    });
    match error.kind() {
        ErrorKind::Limit => LimitError::new_err(message),
        _ => InputError::new_err(message),
    }
}
