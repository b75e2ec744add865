use std::path::PathBuf;

use frontis_sdk::Result;
use serde_json::json;

use crate::api::Family;
use crate::cli::input::ProblemArgs;
use crate::cli::{Outcome, Session, output};
use crate::files::DiagramFormat;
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
    format: Option<DiagramFormat>,
}

pub(super) fn run(args: Args, session: &Session) -> Result<Outcome> {
    let problem = args.problem.load(session)?;
    args.destination.deliver(&problem.family_as(Form::Reduced, &session.options)?, session)
}

impl Destination {
    pub fn is_given(&self) -> bool {
        self.output.is_some()
    }

    pub fn deliver(&self, family: &Family, session: &Session) -> Result<Outcome> {
        if let Some(path) = &self.output {
            family.export(path, self.format, &session.options)?;
        }
        match session.json {
            true => output::print(json!({ "count": family.count().to_string(), "nodes": family.nodes() }))?,
            false => output::print(format_args!("{} solutions in {} nodes", family.count(), family.nodes()))?,
        }
        Ok(Outcome::Answered)
    }
}
