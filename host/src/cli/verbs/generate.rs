use std::path::PathBuf;

use frontis_sdk::{Error, Result};
use serde_json::json;

use crate::cli::{Outcome, Session, output};
use crate::files::generate::{GraphKind, generate, write};
use crate::files::{extension, replace_file};

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    /// The kind of graph
    kind: GraphKind,
    /// ROWSxCOLUMNS for a grid (one number for a square); else the number of vertices
    size: String,
    /// The same seed gives the same graph
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// A .graphml, .json or .txt file [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub(super) fn run(args: Args, session: &Session) -> Result<Outcome> {
    let format = match args.output.as_deref().map(extension) {
        Some(extension) => extension,
        None if session.json => "json".to_owned(),
        None => if args.kind == GraphKind::Grid { "txt" } else { "graphml" }.to_owned(),
    };
    let write = match format.as_str() {
        "graphml" => write::graphml,
        "json" => write::adjacency,
        "txt" if matches!(args.kind, GraphKind::Transit | GraphKind::Town) => {
            return Err(Error::input(
                "an edge list cannot hold the vertices' attributes: use .graphml or .json",
            ));
        }
        "txt" => write::edge_list,
        _ => return Err(Error::input("the output's name must end in .graphml, .json or .txt")),
    };
    let graph = generate(args.kind, &args.size, args.seed)?;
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
