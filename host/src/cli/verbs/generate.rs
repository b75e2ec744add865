use std::path::{Path, PathBuf};

use frontis_sdk::{Error, Result};
use serde_json::json;

use crate::cli::{Outcome, Session, output};
use crate::files::generate::{self, write};
use crate::files::replace_file;

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    /// The kind of graph
    kind: Kind,
    /// ROWSxCOLUMNS for a grid (one number for a square); else the number of vertices
    size: String,
    /// The same seed gives the same graph
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// A .graphml, .json or .txt file [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Kind {
    /// A grid or a long strip, numbered by rows from 1
    Grid,
    /// A triangulation of scattered points with populations, like a map of counties
    Delaunay,
    /// The line graph of a transit network, with a length on each vertex
    Transit,
    /// Streets with a length, junctions with people, and shelters with a capacity
    Town,
}

pub(super) fn run(args: Args, session: &Session) -> Result<Outcome> {
    let format = match args.output.as_deref().map(extension) {
        Some(extension) => extension,
        None if session.json => "json".to_owned(),
        None => if args.kind == Kind::Grid { "txt" } else { "graphml" }.to_owned(),
    };
    let write = match format.as_str() {
        "graphml" => write::graphml,
        "json" => write::adjacency,
        "txt" if matches!(args.kind, Kind::Transit | Kind::Town) => {
            return Err(Error::input(
                "an edge list cannot hold the vertices' attributes: use .graphml or .json",
            ));
        }
        "txt" => write::edge_list,
        _ => return Err(Error::input("the output's name must end in .graphml, .json or .txt")),
    };
    let number = |text: &str| {
        let form = if args.kind == Kind::Grid { "ROWSxCOLUMNS, such as 6x6" } else { "a number of vertices" };
        text.parse().map_err(|_| Error::input(format!("the size {:?} is not {form}", args.size)))
    };
    let graph = match args.kind {
        Kind::Grid => {
            let (rows, columns) = args.size.split_once(['x', 'X', '×']).unwrap_or((&args.size, &args.size));
            generate::grid(number(rows)?, number(columns)?)?
        }
        Kind::Delaunay => generate::delaunay(number(&args.size)?, args.seed)?,
        Kind::Transit => generate::transit(number(&args.size)?, args.seed)?,
        Kind::Town => generate::town(number(&args.size)?, args.seed)?,
    };
    let (vertices, edges) = (graph.vertex_count(), graph.edge_count());
    if edges == 0 && format == "txt" {
        return Err(Error::input("an edge list cannot hold a lone vertex: use .graphml or .json"));
    }
    let text = write(&graph);
    match args.output {
        None => output::print(text.trim_end())?,
        Some(path) => {
            replace_file(&path, text.as_bytes())?;
            match session.json {
                true => output::print(json!({ "vertices": vertices, "edges": edges }))?,
                false => {
                    output::print(format_args!("{}: {vertices} vertices, {edges} edges", path.display()))?
                }
            }
        }
    }
    Ok(Outcome::Answered)
}

pub(super) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
