//! A constraint written in Python, as a plugin. Python numbers the states, so that each fits one cell.

use frontis_sdk::{
    Cell, Constraint, Definition, Error, Exported, Layout, Machine, Result, Rule, Solution, State, Step,
    Steps, Verdict,
};
use pyo3::call::PyCallArgs;
use pyo3::prelude::*;

use crate::errors::message_of;
use crate::graph::{Graph, universe};

/// `bind` takes a graph and returns a `frontis._prototype.Bound`.
pub fn plugin(name: &str, of_edges: bool, takes_arcs: bool, bind: Py<PyAny>) -> Exported {
    let make = move |setup: &frontis_sdk::Setup| {
        let bound = Python::attach(|py| bind.call1(py, (Graph(setup.graph.clone()),)));
        bound.map(Prototype).map_err(|error| Error::plugin(message_of(error)))
    };
    let definition = Definition::new(name, universe(of_edges), make).steps();
    if takes_arcs { definition.arcs() } else { definition }.export()
}

/// Transitions cannot return an error. Unwinding is how they fail: the ABI reports it as the plugin's fault.
fn call<T: for<'a, 'py> FromPyObject<'a, 'py>>(
    object: &Py<PyAny>,
    method: &str,
    arguments: impl for<'py> PyCallArgs<'py>,
) -> T {
    let result = Python::attach(|py| {
        object.call_method1(py, method, arguments)?.extract::<T>(py).map_err(Into::<PyErr>::into)
    });
    result.unwrap_or_else(|error| std::panic::resume_unwind(Box::new(message_of(error))))
}

struct Prototype(Py<PyAny>);

impl Constraint for Prototype {
    fn check(&self, solution: &Solution) -> Result<(), String> {
        call::<Option<String>>(&self.0, "violation", (solution.items().collect::<Vec<_>>(),))
            .map_or(Ok(()), Err)
    }
}

impl Steps for Prototype {
    fn steps(&self, mut layout: Layout) -> Result<Machine> {
        let order: Vec<usize> = layout.steps().iter().map(|step| step.edge().index()).collect();
        let rule =
            Numbered { walk: call(&self.0, "walk", (order,)), number: layout.counter(u32::MAX.into()) };
        Ok(layout.following(rule))
    }
}

/// The state is the number of a Python state within its level.
struct Numbered {
    walk: Py<PyAny>,
    number: Cell,
}

impl Rule for Numbered {
    fn start(&self, _: &mut State) -> Verdict {
        Verdict::keep_if(call(&self.walk, "starts", ()))
    }

    fn step(&self, at: &Step, state: &mut State, take: bool) -> Verdict {
        let next: Option<u64> = call(&self.walk, "step", (at.level(), state.get(self.number), take));
        Verdict::keep_if(next.inspect(|&number| state.set(self.number, number)).is_some())
    }

    fn accepts(&self, state: &State) -> bool {
        call(&self.walk, "accepts", (state.get(self.number),))
    }
}
