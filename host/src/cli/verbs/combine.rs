use std::path::PathBuf;

use frontis_sdk::Result;

use super::build::Destination;
use crate::cli::input::open_diagram;
use crate::cli::{Outcome, Session};

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    #[arg(value_enum)]
    operation: Operation,
    /// A saved diagram
    a: PathBuf,
    /// A saved diagram of the same graph
    b: PathBuf,
    #[command(flatten)]
    destination: Destination,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Operation {
    /// The solutions in either
    Union,
    /// The solutions in both
    Intersect,
    /// The solutions of A that are not in B
    Subtract,
}

pub(super) fn run(args: Args, session: &Session) -> Result<Outcome> {
    let (a, b) = (open_diagram(&args.a, session)?, open_diagram(&args.b, session)?);
    let combined = match args.operation {
        Operation::Union => a.union(&b, &session.options),
        Operation::Intersect => a.intersection(&b, &session.options),
        Operation::Subtract => a.difference(&b, &session.options),
    };
    args.destination.deliver(&combined?, session)
}
