//! The native half of the Python package. Vertices and edges cross as positions; the Python half turns
//! them into the user's own objects.

mod errors;
mod family;
mod graph;
mod interpreter;
mod measures;
mod notes;
mod problem;
mod prototype;
mod questions;
mod running;
mod sampling;
mod searching;
mod sets;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    interpreter::watch_exit(module.py())?;
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    measures::register(module)?;
    questions::register(module)?;
    sets::register(module)?;
    searching::register(module)?;
    sampling::register(module)?;
    module.add_class::<graph::Graph>()?;
    module.add_class::<problem::Plugins>()?;
    module.add_class::<problem::Problem>()?;
    module.add_class::<family::Family>()?;
    module.add_class::<family::Members>()
}
