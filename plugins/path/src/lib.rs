//! Simple paths.
//!
//! A solution is the edges of a path that repeats no vertex, has at least one edge and at most
//! `max-edges`. It ends at `from` and at `to`; an end that is not given may lie anywhere. Arcs must
//! all run one way, from `from` to `to`.

mod check;
mod cuts;
mod joins;
mod reductions;
mod steps;
mod usable;

use frontis_sdk::{Error, Graph, Plugin, Result, Setup, VertexId};
use schemars::JsonSchema;
use serde::Deserialize;

frontis_sdk::export!(Path: steps, joins, cuts, model, reductions, arcs);

#[derive(Deserialize, JsonSchema)]
struct Params {
    /// The id of one end. Default: from the `t` line of a DIMACS file, else any vertex.
    from: Option<String>,
    /// The id of the other end. Default: from the `t` line of a DIMACS file, else any vertex.
    to: Option<String>,
    /// The greatest number of edges. Default: the `l` line of a DIMACS file, else no limit.
    max_edges: Option<usize>,
}

struct Path {
    graph: Graph,
    /// The ends that are given: none, one or two.
    terminals: Vec<VertexId>,
    /// The same as `from` and `to`.
    ends: [Option<VertexId>; 2],
    /// `None` also where no path could be longer.
    max_edges: Option<usize>,
    /// False for edges that no such path can hold.
    usable: Vec<bool>,
    reduced: std::sync::OnceLock<Option<reductions::Reduced>>,
}

impl Plugin for Path {
    const NAME: &str = "path";
    const ABOUT: &str = "Simple paths between two vertices";
    type Params = Params;

    fn configure(params: Params, setup: &Setup) -> Result<Self> {
        let graph = &setup.graph;
        let terminal = |key: &str, given: &Option<String>| {
            let id = given.as_deref().or(graph.property(key))?;
            Some(graph.select_one(id).map_err(|error| error.at(key)))
        };
        let ends = [terminal("from", &params.from).transpose()?, terminal("to", &params.to).transpose()?];
        let terminals: Vec<VertexId> = ends.into_iter().flatten().collect();
        if terminals.len() == 2 && terminals[0] == terminals[1] {
            return Err(Error::input(
                "from and to are the same vertex; for closed paths use the cycle plugin",
            ));
        }
        let max_edges = params.max_edges.or_else(|| graph.property("max-edges")?.parse().ok());
        let max_edges = max_edges.filter(|&most| most < graph.vertex_count().saturating_sub(1));
        let usable = usable::edges(graph, ends, max_edges);
        Ok(Self { graph: graph.clone(), terminals, ends, max_edges, usable, reduced: Default::default() })
    }

    fn example(graph: &Graph, pick: &mut dyn FnMut(usize) -> usize) -> Vec<String> {
        let count = graph.vertex_count();
        let from = pick(count);
        let ends = [("from", from), ("to", (from + 1 + pick(count.saturating_sub(1))) % count.max(1))];
        let given = ends.into_iter().skip(usize::from(graph.is_directed() && pick(5) == 0));
        let given = given.take([0, 1, 2, 2, 2][pick(5)].min(count));
        let mut words: Vec<_> =
            given.map(|(key, end)| format!("{key}={}", graph.name(VertexId(end as u32)))).collect();
        words.extend((pick(2) == 0).then(|| format!("max-edges={}", pick(5))));
        words
    }
}
