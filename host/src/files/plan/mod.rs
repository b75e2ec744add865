//! Reads a plan that Frontis printed or exported, or that a user or another program wrote.

mod json;
mod table;
mod text;

use std::io::Read;
use std::path::Path;

use frontis_sdk::{Error, Graph, Result, Solution, Universe};

use crate::api::{Judgement, Problem};
use crate::model::Options;

impl Problem {
    /// Reads a plan and judges it, as `frontis check` does; `-` is standard input. The file is JSON, a
    /// table with each vertex's part, or a list of edges or vertices.
    pub fn check_file(&self, path: &Path, options: &Options) -> Result<Judgement> {
        let (graph, universe) = (self.graph(), self.universe()?);
        let problem = &self.selected(options)?;
        let judged = read(path).and_then(|content| {
            if content.trim_start().starts_with(['{', '[']) {
                return json::judge(problem, &content, options);
            }
            let listed = text::read(&content, graph, universe);
            match (listed, table::Table::find(&content, graph)) {
                (Ok(solution), _) => problem.judge(solution, None),
                (Err(_), Some(table)) => table.judge(problem, options),
                (Err(error), None) => Err(error),
            }
        });
        judged.map_err(|error| error.at(path.display()))
    }

    /// Reads a plan for [`Options::start`], with what it violates. A plan that is no solution is taken if
    /// its parts are whole, as districts are that a census has put out of balance.
    pub fn read_start(&self, path: &Path, options: &Options) -> Result<(Solution, Vec<String>)> {
        let violations = match self.check_file(path, options)? {
            Judgement::Valid(plan) => return Ok((plan, Vec::new())),
            Judgement::Invalid(violations) => violations,
        };
        let can_guide = self.universe()? == Universe::Edges && path != Path::new("-");
        match can_guide.then(|| Self::new(self.graph().clone()).check_file(path, options)).transpose()? {
            Some(Judgement::Valid(plan)) => Ok((plan, violations)),
            _ => {
                Err(Error::input(format!("no search can start from it: {}", violations[0]))
                    .at(path.display()))
            }
        }
    }
}

fn read(path: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    let read = match path == Path::new("-") {
        true => std::io::stdin().read_to_end(&mut bytes),
        false => std::fs::File::open(path).and_then(|mut file| file.read_to_end(&mut bytes)),
    };
    read.map_err(|error| Error::input(error.to_string()))?;
    let text = match encoding_rs::UTF_8.decode(&bytes) {
        (text, _, false) => text,
        _ => encoding_rs::WINDOWS_1252.decode(&bytes).0,
    };
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// A file with one set a line, as `list` writes them.
pub(crate) fn read_sets(path: &Path, graph: &Graph, universe: Universe) -> Result<Vec<Solution>> {
    let sets = read(path).and_then(|content| {
        let lines = content.lines().zip(1..).filter(|(line, _)| !line.trim().is_empty());
        lines.map(|line| text::read_lines([line].into_iter(), graph, universe)).collect()
    });
    sets.map_err(|error| error.at(path.display()))
}
