//! Reads back a solution that Frontis printed, or that a user wrote in the same way.

use std::collections::BTreeSet;
use std::io::Read;
use std::path::Path;

use frontis_sdk::{EdgeId, Error, Graph, Result, Solution, Universe, VertexId};
use serde_json::Value;

pub(crate) fn read(path: &Path, graph: &Graph, universe: Universe) -> Result<Solution> {
    let mut bytes = Vec::new();
    let read = match path == Path::new("-") {
        true => std::io::stdin().read_to_end(&mut bytes),
        false => std::fs::File::open(path).and_then(|mut file| file.read_to_end(&mut bytes)),
    };
    let items = read.map_err(|error| Error::input(error.to_string())).and_then(|_| {
        let text = encoding_rs::UTF_8.decode(&bytes).0.replace("\r\n", "\n").replace('\r', "\n");
        if text.trim_start().starts_with('{') {
            from_json(&text, graph, universe)
        } else {
            from_text(&text, graph, universe)
        }
    });
    Ok(Solution::new(graph, universe, items.map_err(|error| error.at(path.display()))?))
}

/// Adds the first edge between two vertices that the solution does not hold yet.
fn add_edge(items: &mut BTreeSet<usize>, graph: &Graph, [u, v]: [VertexId; 2]) -> Result<()> {
    let between = || graph.incident(u).iter().filter(|&&(_, other)| other == v);
    let name = format!("{}-{}", graph.name(u), graph.name(v));
    match between().any(|(edge, _)| items.insert(edge.index())) {
        true => Ok(()),
        false if between().next().is_some() => Err(Error::input(format!("edge {name} is given too often"))),
        false => Err(Error::input(format!("the graph has no edge {name}"))),
    }
}

fn from_text(text: &str, graph: &Graph, universe: Universe) -> Result<BTreeSet<usize>> {
    let mut items = BTreeSet::new();
    for (line, number) in text.lines().zip(1..) {
        let words: Vec<&str> = line.split_whitespace().filter(|&word| word != "(empty)").collect();
        let pair = |u: &str, v: &str| Some([graph.vertex(u).ok()?, graph.vertex(v).ok()?]);
        let added = match (universe, &words[..]) {
            (Universe::Vertices, _) => {
                words.iter().try_for_each(|word| graph.vertex(word).map(|v| items.extend([v.index()])))
            }
            (_, [u, v]) if let Some(ends) = pair(u, v) => add_edge(&mut items, graph, ends),
            _ => words.iter().try_for_each(|word| {
                let ends =
                    word.match_indices('-').find_map(|(dash, _)| pair(&word[..dash], &word[dash + 1..]));
                let ends =
                    ends.ok_or_else(|| Error::input(format!("{word:?} is not two vertex ids, as A-B")))?;
                add_edge(&mut items, graph, ends)
            }),
        };
        added.map_err(|error| error.at(format_args!("line {number}")))?;
    }
    Ok(items)
}

fn from_json(text: &str, graph: &Graph, universe: Universe) -> Result<BTreeSet<usize>> {
    let answer: Value = serde_json::from_str(text).map_err(|error| Error::input(error.to_string()))?;
    let solution = answer.get("solutions").map_or(&answer, |solutions| &solutions[0]);
    let vertex =
        |id: &Value| id.as_str().map_or_else(|| graph.vertex(&id.to_string()), |id| graph.vertex(id));
    let list = |field: &str| solution[field].as_array();
    let missing = || Error::input(format!("it has no solution with a list of \"{universe}\""));
    if universe == Universe::Vertices {
        return list("vertices").ok_or_else(missing)?.iter().map(|id| Ok(vertex(id)?.index())).collect();
    }
    let Some(edges) = list("edges") else {
        // Parts alone stand for every edge inside them.
        let mut part_of = vec![None; graph.vertex_count()];
        for (number, part) in list("parts").ok_or_else(missing)?.iter().enumerate() {
            for id in part.as_array().ok_or_else(|| Error::input(format!("parts[{number}] is not a list")))? {
                if part_of[vertex(id)?.index()].replace(number).is_some() {
                    return Err(Error::input(format!("vertex {id} is listed twice in \"parts\"")));
                }
            }
        }
        let inside =
            |[u, v]: [VertexId; 2]| part_of[u.index()].is_some() && part_of[u.index()] == part_of[v.index()];
        return Ok(graph.edges().filter(|&edge| inside(graph.ends(edge))).map(EdgeId::index).collect());
    };
    let mut items = BTreeSet::new();
    for (place, edge) in edges.iter().enumerate() {
        let added = match edge.as_array().map(Vec::as_slice) {
            Some([u, v]) => vertex(u).and_then(|u| Ok([u, vertex(v)?])).and_then(|ends| {
                let index = solution["edge_indices"][place]
                    .as_u64()
                    .filter(|&index| index < graph.edge_count() as u64);
                match index.filter(|&index| graph.ends(EdgeId(index as u32)) == ends) {
                    Some(index) if items.insert(index as usize) => Ok(()),
                    _ => add_edge(&mut items, graph, ends),
                }
            }),
            _ => Err(Error::input("it is not a pair of vertex ids")),
        };
        added.map_err(|error| error.at(format_args!("edges[{place}]")))?;
    }
    Ok(items)
}
