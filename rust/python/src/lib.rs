//! The native module `dgrw._native`: conversion only. The package in `python/dgrw` is its one
//! caller, and checks the arguments.

mod answer;
mod arrays;
mod automaton;
mod call;
mod controller;
mod errors;
mod model;
mod settings;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    call::collect_warnings();
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<model::Model>()?;
    module.add_class::<automaton::Automaton>()?;
    module.add_class::<controller::Controller>()
}
