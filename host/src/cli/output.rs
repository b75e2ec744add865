//! Standard output and error: answers as text or JSON.

use std::fmt::Display;
use std::io::{IsTerminal, Write};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use frontis_sdk::{Error, Number, Result, Solution, Universe, VertexId};
use indicatif::ProgressBar;
use serde_json::{Value, json};

use crate::api::Problem;

/// The bar that is on the screen, and whether the answer has begun, after which none is drawn.
static SCREEN: Mutex<(Option<ProgressBar>, bool)> = Mutex::new((None, false));

static IS_MUTED: AtomicBool = AtomicBool::new(false);

/// Drops all output from now on, as another rank gives it.
pub(super) fn mute() {
    IS_MUTED.store(true, Relaxed);
    end_progress();
}

pub(super) fn is_muted() -> bool {
    IS_MUTED.load(Relaxed)
}

pub(super) fn draw_progress(bar: &ProgressBar, draw: impl FnOnce(&ProgressBar)) {
    if let Ok(mut screen) = SCREEN.lock()
        && !screen.1
    {
        draw(screen.0.insert(bar.clone()));
    }
}

/// Writes a line to standard error.
pub(super) fn warn(message: impl Display) {
    if is_muted() {
        return;
    }
    // With standard error gone there is nobody left to tell.
    let write = || drop(writeln!(std::io::stderr(), "{message}"));
    match SCREEN.lock().ok().and_then(|screen| screen.0.clone()) {
        Some(bar) => bar.suspend(write),
        None => write(),
    }
}

/// The same, unless the answer has begun.
pub(super) fn hint(message: impl Display) {
    if SCREEN.lock().is_ok_and(|screen| !screen.1) {
        warn(message);
    }
}

/// Takes the progress bar off the screen for good.
pub(super) fn end_progress() {
    let shown = SCREEN.lock().ok().and_then(|mut screen| std::mem::replace(&mut *screen, (None, true)).0);
    shown.inspect(ProgressBar::finish_and_clear);
}

/// Writes a line of the answer. If its reader has gone, the process ends quietly.
pub(super) fn print(line: impl Display) -> Result<()> {
    end_progress();
    if is_muted() {
        return Ok(());
    }
    written(writeln!(std::io::stdout(), "{line}"))
}

/// Writes a piece of an answer that is still being worked on, so the progress bar stays.
pub(super) fn stream(piece: impl Display) -> Result<()> {
    if is_muted() {
        return Ok(());
    }
    let write = || written(std::io::stdout().write_all(piece.to_string().as_bytes()));
    match SCREEN.lock().ok().and_then(|screen| screen.0.clone()).filter(|_| std::io::stdout().is_terminal()) {
        Some(bar) => bar.suspend(write),
        None => write(),
    }
}

fn written(outcome: std::io::Result<()>) -> Result<()> {
    match outcome {
        Err(error) if error.kind() == std::io::ErrorKind::BrokenPipe => std::process::exit(0),
        written => written.map_err(|error| Error::input(format!("cannot write the answer: {error}"))),
    }
}

/// Prints an answer that has no solution in it, with the reason if a constraint knows a simple one.
pub(super) fn print_no_solution(problem: &Problem, as_json: bool, mut json: Value, text: &str) -> Result<()> {
    let reason = problem.obstacle()?;
    if as_json {
        reason.into_iter().for_each(|reason| json["reason"] = reason.into());
        return print(json);
    }
    if !text.is_empty() {
        print(text)?;
    }
    warn(
        reason.map_or("There is no solution.".to_owned(), |reason| format!("There is no solution: {reason}")),
    );
    Ok(())
}

/// A JSON number with all the digits of a decimal.
pub(super) fn number_json(number: &Number) -> Value {
    number.to_string().parse::<serde_json::Number>().map_or_else(|_| number.to_f64().into(), Value::Number)
}

/// A JSON number from its text, which may be beyond the range of a float.
pub(super) fn decimal_json(text: &str) -> Value {
    text.parse().map_or(Value::Null, Value::Number)
}

/// Prints rows of cells in aligned columns.
pub(super) fn print_table(rows: &[Vec<String>]) -> Result<()> {
    let width = |column: usize| {
        rows.iter().filter_map(|row| Some(row.get(column)?.chars().count())).max().unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    rows.iter().try_for_each(|row| {
        let padded = row
            .iter()
            .zip(&widths)
            .map(|(cell, width)| cell.clone() + &" ".repeat(width - cell.chars().count()));
        print(padded.collect::<Vec<_>>().join("  ").trim_end())
    })
}

/// `edge_indices` tells parallel edges apart, where the graph has any.
pub(super) fn solution_json(solution: &Solution) -> Value {
    let graph = solution.graph();
    let names = |vertices: &[VertexId]| vertices.iter().map(|&vertex| graph.name(vertex)).collect::<Value>();
    let parts: Value = solution.parts().iter().map(|part| names(part)).collect();
    if solution.universe() == Universe::Vertices {
        return json!({ "vertices": names(&solution.vertices().collect::<Vec<_>>()), "parts": parts });
    }
    let mut json = json!({ "edges": solution.edges().map(|e| names(&graph.ends(e))).collect::<Value>(), "parts": parts });
    let is_parallel =
        |[u, v]: [VertexId; 2]| graph.incident(u).iter().filter(|&&(_, other)| other == v).count() > 1;
    if solution.edges().any(|edge| is_parallel(graph.ends(edge))) {
        json["edge_indices"] = solution.items().collect();
    }
    json
}

/// Its edges or vertices on one line.
pub(super) fn solution_line(solution: &Solution) -> String {
    let graph = solution.graph();
    let edges = solution.edges().map(|edge| graph.edge_name(edge));
    let items: Vec<String> =
        edges.chain(solution.vertices().map(|vertex| graph.name(vertex).to_owned())).collect();
    if items.is_empty() { "(empty)".to_owned() } else { items.join(" ") }
}

/// A heading, the items, and the parts of more than one vertex.
pub(super) fn solution_text(heading: &str, solution: &Solution) -> String {
    let mut lines = vec![
        heading.to_owned(),
        format!("  {} {}: {}", solution.size(), solution.universe(), solution_line(solution)),
    ];
    let (lone, parts): (Vec<_>, Vec<_>) = solution.parts().into_iter().partition(|part| part.len() == 1);
    let names = |part: &[VertexId]| {
        part.iter().map(|&vertex| solution.graph().name(vertex)).collect::<Vec<_>>().join(" ")
    };
    lines.extend(parts.iter().map(|part| format!("  part of {} vertices: {}", part.len(), names(part))));
    lines.extend(
        (!lone.is_empty()).then(|| format!("  {} on their own: {}", lone.len(), names(&lone.concat()))),
    );
    lines.join("\n")
}
