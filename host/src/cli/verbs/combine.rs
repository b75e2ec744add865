use std::cmp::Ordering;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use frontis_sdk::{Error, Result};
use serde_json::json;

use super::build::Destination;
use crate::api::Family;
use crate::cli::input::open_diagram;
use crate::cli::{Outcome, Session, output};
use crate::files::{plan, saved};

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    #[arg(value_enum)]
    operation: Operation,
    /// A saved diagram, or a dump of Graphillion
    a: PathBuf,
    /// The same for the same graph, or a file with one set a line, as `list` writes them
    b: Option<PathBuf>,
    #[command(flatten)]
    destination: Destination,
}

#[derive(Clone, Copy, ValueEnum)]
enum Operation {
    /// The solutions in either
    Union,
    /// The solutions in both
    Intersect,
    /// The solutions of A that are not in B
    Subtract,
    /// The solutions in exactly one
    SymmetricDifference,
    /// The solutions of A that contain one of B
    Including,
    /// The solutions of A that contain none of B
    Excluding,
    /// The solutions of A that lie within one of B
    Within,
    /// The solutions of A that lie within none of B
    NotWithin,
    /// Each union of a solution of A with one of B
    Join,
    /// Each intersection of a solution of A with one of B
    Meet,
    /// The sets that, added to each solution of B, give one of A
    Quotient,
    /// The solutions of A that the quotient does not account for
    Remainder,
    /// Only say whether A and B are equal, nested or disjoint
    Compare,
    /// The sets that are not in A
    Invert,
    /// The complement of each solution of A
    Complement,
    /// The solutions of A that contain no other
    Minimal,
    /// The solutions of A that lie within no other
    Maximal,
    /// The sets that meet every solution of A
    Hitting,
    /// The vertices that each solution of A touches
    VertexSets,
}

pub(super) fn run(args: Args, session: &Session) -> Result<Outcome> {
    use Operation::*;
    let of_one = matches!(args.operation, Invert | Complement | Minimal | Maximal | Hitting | VertexSets);
    if of_one == args.b.is_some() {
        let name = args.operation.to_possible_value().unwrap_or_default();
        let operands = if of_one { "one diagram" } else { "two diagrams, A and B" };
        return Err(Error::input(format!("{} takes {operands}", name.get_name())));
    }
    let (a, options) = (open_diagram(&args.a, session)?, &session.options);
    let b = &args.b.map_or_else(|| Ok(a.clone()), |path| open_beside(&a, &path, session))?;
    let combined = match args.operation {
        Union => a.union(b, options),
        Intersect => a.intersection(b, options),
        Subtract => a.difference(b, options),
        SymmetricDifference => a.symmetric_difference(b, options),
        Including => a.including(b, options),
        Excluding => a.excluding(b, options),
        Within => a.within(b, options),
        NotWithin => a.not_within(b, options),
        Join => a.join(b, options),
        Meet => a.meet(b, options),
        Quotient => a.quotient(b, options),
        Remainder => a.remainder(b, options),
        Compare if args.destination.is_given() => Err(Error::input("compare writes no file")),
        Compare => return compare(&a, b, session),
        Invert => a.invert(options),
        Complement => a.complement(options),
        Minimal => a.minimal(options),
        Maximal => a.maximal(options),
        Hitting => a.hitting(options),
        VertexSets => a.vertex_sets(options),
    };
    args.destination.deliver(&combined?, session)
}

/// Dumps and lists hold no graph of their own, or only a bare one.
fn open_beside(first: &Family, path: &Path, session: &Session) -> Result<Family> {
    if saved::is_dump(path) {
        Family::load_graphillion(path, Some(first.graph()), &session.options)
    } else if saved::is_diagram(path) {
        open_diagram(path, session)
    } else {
        first.listing(plan::read_sets(path, first.graph(), first.universe())?, &session.options)
    }
}

fn compare(a: &Family, b: &Family, session: &Session) -> Result<Outcome> {
    let (order, is_disjoint) = (a.compare(b, &session.options)?, a.is_disjoint(b, &session.options)?);
    match session.json {
        true => output::print(json!({
            "equal": order.is_some_and(Ordering::is_eq),
            "subset": order.is_some_and(Ordering::is_le),
            "superset": order.is_some_and(Ordering::is_ge),
            "disjoint": is_disjoint,
        }))?,
        false => output::print(match order {
            Some(Ordering::Equal) => "equal",
            Some(Ordering::Less) => "A is a proper subset of B",
            Some(Ordering::Greater) => "A is a proper superset of B",
            None if is_disjoint => "disjoint",
            None => "they overlap, and each has solutions of its own",
        })?,
    }
    Ok(Outcome::Answered)
}
