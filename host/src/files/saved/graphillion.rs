//! Reads Graphillion's dumps. A dump holds only a ZDD whose levels count from 1; what they stand for is
//! the list that its `universe()` gave, which is kept as JSON in a second file.

use std::path::Path;

use frontis_sdk::{Error, Graph, Result, Universe};
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::Value;

use crate::api::{Family, Problem};
use crate::model::circuit::{self, Circuit, Node};
use crate::model::{Options, Run};
use crate::sweep::sets::Store;

impl Family {
    /// The family of the text that Graphillion's `dumps` gives. `order` holds the positions in `graph` of
    /// the edges or vertices of its `universe()`.
    pub fn from_graphillion(
        graph: &Graph,
        universe: Universe,
        order: &[usize],
        dump: &str,
        options: &Options,
    ) -> Result<Self> {
        let (items, run) = (graph.item_count(universe), &Run::on_this_thread(options));
        let mut is_listed = vec![false; items];
        if order.iter().any(|&item| item >= items || std::mem::replace(&mut is_listed[item], true)) {
            return Err(Error::input(format!("the universe must list {universe} of the graph, each once")));
        }
        let all = order.iter().copied().chain((0..items).filter(|&item| !is_listed[item]));
        let mut store = Store::new(&all.map(|item| item as u32).collect::<Vec<_>>());
        let family = store.add_circuit(&parse(dump, order, items, run)?, run)?;
        Self::stored(&Problem::new(graph.clone()), universe, &store, family, run)
    }

    /// Reads a dump of Graphillion, with its universe from `FILE.universe.json`. Without a graph, that list
    /// is the graph, which is directed if it has some edge both ways.
    pub fn load_graphillion(path: &Path, graph: Option<&Graph>, options: &Options) -> Result<Self> {
        let beside = path.with_added_extension("universe.json");
        let dump = text_of(path).map_err(|error| error.at(path.display()))?;
        let in_list = |error: Error| error.at(beside.display());
        let hint =
            |error| Error::input(format!("{error}; write it with json.dump(GraphSet.universe(), file)"));
        let listed = Listed::parse(&text_of(&beside).map_err(hint).map_err(in_list)?).map_err(in_list)?;
        let graph = graph.map_or_else(|| listed.graph(), |graph| Ok(graph.clone())).map_err(in_list)?;
        let (universe, order) = listed.places(&graph).map_err(in_list)?;
        Self::from_graphillion(&graph, universe, &order, &dump, options)
            .map_err(|error| error.at(path.display()))
    }
}

fn text_of(path: &Path) -> Result<String> {
    let bytes = std::fs::read(path).map_err(|error| Error::input(error.to_string()))?;
    Ok(encoding_rs::UTF_8.decode(&bytes).0.into_owned())
}

/// Each line is a node's name, level, child without and child with. The last is the root, and a dot ends it.
fn parse(dump: &str, order: &[usize], items: usize, run: &Run) -> Result<Circuit> {
    let mut circuit = Circuit::new(items);
    let mut known: FxHashMap<&str, (usize, Option<Node>)> =
        [("B", (usize::MAX, None)), ("T", (usize::MAX, Some(circuit::UNIT)))].into_iter().collect();
    let mut root = None;
    for (line, number) in dump.trim_start_matches('\u{feff}').lines().zip(1..) {
        run.check()?;
        let fault = |cause: String| Error::input(cause).at(format_args!("line {number}"));
        match (&line.split_whitespace().collect::<Vec<_>>()[..], root) {
            ([], _) => {}
            (["."], Some(last)) => {
                circuit.root = last;
                return Ok(circuit);
            }
            (&[end @ ("B" | "T")], _) => root = Some(known[end].1),
            (&[name, level, without, with], _) if name.parse::<u64>().is_ok() => {
                let place = level.parse().ok().filter(|level| (1..=order.len()).contains(level));
                let outside = || fault(format!("level {level} is not in a universe of {}", order.len()));
                let level: usize = place.ok_or_else(outside)?;
                let [without, with] = [without, with].map(|child| match known.get(child) {
                    Some(&(below, node)) if below > level => Ok(node),
                    _ => Err(fault(format!("{child} is no earlier node of a later level"))),
                });
                let halves = [circuit::UNIT, circuit::literal(order[level - 1] as u32)];
                let terms = halves.into_iter().zip([without?, with?]);
                let node = circuit.push(terms.filter_map(|(half, child)| Some([half, child?])))?;
                known.insert(name, (level, node));
                root = Some(node);
            }
            _ => return Err(fault("this is no line of a Graphillion dump".to_owned())),
        }
    }
    Err(Error::input("the dump is cut off: its last line must be a dot"))
}

enum Listed {
    /// Each with its weight, which may be empty.
    Edges(Vec<([String; 2], String)>),
    Vertices(Vec<String>),
}

/// A vertex as Python prints it, where JSON made a list of a tuple.
fn id(value: &Value) -> String {
    let inner = |value: &Value| value.as_str().map_or_else(|| id(value), |text| format!("'{text}'"));
    match value {
        Value::String(text) => text.clone(),
        Value::Array(members) => format!("({})", members.iter().map(inner).collect::<Vec<_>>().join(", ")),
        _ => value.to_string(),
    }
}

impl Listed {
    fn parse(json: &str) -> Result<Self> {
        let items: Vec<Value> =
            serde_json::from_str(json).map_err(|error| Error::input(error.to_string()))?;
        let edge = |item: &Value| match &item.as_array()?[..] {
            [u, v] => Some(([id(u), id(v)], String::new())),
            [u, v, weight] => Some(([id(u), id(v)], id(weight))),
            _ => None,
        };
        let edges = items.iter().map(edge).collect::<Option<_>>();
        Ok(edges.map_or_else(|| Self::Vertices(items.iter().map(id).collect()), Self::Edges))
    }

    fn graph(&self) -> Result<Graph> {
        let edges = match self {
            Self::Vertices(ids) => return Graph::new(ids, []),
            Self::Edges(edges) => edges,
        };
        let (mut ids, mut places) = (Vec::new(), FxHashMap::default());
        for id in edges.iter().flat_map(|(ends, _)| ends) {
            places.entry(id).or_insert_with(|| {
                ids.push(id);
                ids.len() - 1
            });
        }
        let ends = || edges.iter().map(|([u, v], _)| (places[u], places[v]));
        let (mut graph, arcs) = (Graph::new(ids, ends())?, ends().collect::<FxHashSet<_>>());
        if edges.iter().any(|(_, weight)| !weight.is_empty()) {
            // Graphillion's default.
            let weights = edges.iter().map(|(_, weight)| if weight.is_empty() { "1" } else { weight });
            graph = graph.with_attribute(Universe::Edges, "weight", weights);
        }
        Ok(if ends().any(|(u, v)| u != v && arcs.contains(&(v, u))) { graph.directed() } else { graph })
    }

    fn places(&self, graph: &Graph) -> Result<(Universe, Vec<usize>)> {
        let edge = |[u, v]: &[String; 2]| {
            let to = graph.vertex(v)?;
            match graph.outgoing(graph.vertex(u)?).filter(|&(_, other)| other == to).collect::<Vec<_>>()[..] {
                [(only, _)] => Ok(only.index()),
                [] => Err(Error::input(format!("the graph has no edge {u}-{v}"))),
                _ => Err(Error::input(format!("the graph has several edges {u}-{v}"))),
            }
        };
        Ok(match self {
            Self::Edges(edges) => {
                (Universe::Edges, edges.iter().map(|(ends, _)| edge(ends)).collect::<Result<_>>()?)
            }
            Self::Vertices(ids) => (
                Universe::Vertices,
                ids.iter().map(|id| Ok(graph.vertex(id)?.index())).collect::<Result<_>>()?,
            ),
        })
    }
}
