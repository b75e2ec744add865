use std::path::{Path, PathBuf};

use frontis_sdk::Result;
use serde_json::json;

use crate::api::Family;
use crate::cli::input::ProblemArgs;
use crate::cli::{Outcome, Session, output};
use crate::files::{replace_file, saved};
use crate::model::Run;
use crate::planner::Form;

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    #[command(flatten)]
    destination: Destination,
}

#[derive(clap::Args)]
pub(super) struct Destination {
    /// Where to save it. Without this, only its size is printed
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// What to write [default: dot for FILE.dot or FILE.gv, graphillion for FILE.graphillion, else frontis]
    #[arg(long, value_enum, requires = "output")]
    format: Option<Format>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// The diagram with its graph and constraints, to give as INPUT in place of a graph
    Frontis,
    /// Graphillion's dump, with the order of its universe in FILE.universe.json
    Graphillion,
    /// The ZDD for Graphviz
    Dot,
}

pub(super) fn run(args: Args, session: &Session) -> Result<Outcome> {
    let problem = args.problem.load(session)?;
    args.destination.deliver(&problem.family_as(Form::Reduced, &session.options)?, session)
}

impl Destination {
    pub fn deliver(&self, family: &Family, session: &Session) -> Result<Outcome> {
        if let Some(path) = &self.output {
            self.write(family, path, &Run::on_this_thread(&session.options))?;
        }
        match session.json {
            true => output::print(json!({ "count": family.count().to_string(), "nodes": family.nodes() }))?,
            false => output::print(format_args!("{} solutions in {} nodes", family.count(), family.nodes()))?,
        }
        Ok(Outcome::Answered)
    }

    fn write(&self, family: &Family, path: &Path, run: &Run) -> Result<()> {
        let by_name = match path.extension().and_then(|extension| extension.to_str()) {
            Some("dot" | "gv") => Format::Dot,
            Some("graphillion") => Format::Graphillion,
            _ => Format::Frontis,
        };
        match self.format.unwrap_or(by_name) {
            Format::Frontis => family.save(path),
            Format::Dot => replace_file(path, saved::to_dot(family, run)?.as_bytes()),
            Format::Graphillion => {
                let (dump, universe) = saved::to_graphillion(family, run)?;
                replace_file(&path.with_added_extension("universe.json"), universe.as_bytes())?;
                replace_file(path, dump.as_bytes())
            }
        }
    }
}
