//! Where a report may be written.

use std::path::Path;

use frontis_sdk::{Error, Graph, Result};

/// Before any long work, and because a table or a map can be input and output alike.
pub(super) fn check_output(output: &Path, graph: &Graph) -> Result<()> {
    let fault = |cause: &str| Err(Error::input(format!("cannot write {}: {cause}", output.display())));
    let mut sources =
        graph.data().vertex_columns.iter().map(|column| &column.source).chain([&graph.data().source]);
    match (output.canonicalize(), output.parent()) {
        (Ok(own), _)
            if sources
                .any(|source| std::fs::canonicalize(source.as_str()).is_ok_and(|input| input == own)) =>
        {
            fault("it is the input")
        }
        (_, Some(folder)) if !Path::new(".").join(folder).is_dir() => fault("there is no such folder"),
        _ => Ok(()),
    }
}
