//! Generated graphs as files. All their ids and values are numbers, so nothing needs escaping.

use frontis_sdk::abi::Column;
use frontis_sdk::{Graph, VertexId};

/// Lines of `u v`, or of `u v length`.
pub(crate) fn edge_list(graph: &Graph) -> String {
    let lengths = graph.data().edge_columns.first();
    let line = |edge| {
        let [u, v] = graph.ends(edge).map(|end| graph.name(end));
        match lengths {
            Some(lengths) => format!("{u} {v} {}\n", lengths.values.get(edge.index())),
            None => format!("{u} {v}\n"),
        }
    };
    graph.edges().map(line).collect()
}

pub(crate) fn graphml(graph: &Graph) -> String {
    let data = graph.data();
    let mut text = String::from(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n",
    );
    for (domain, columns) in [("node", &data.vertex_columns), ("edge", &data.edge_columns)] {
        for Column { name, .. } in columns {
            text += &format!(
                "  <key id=\"{name}\" for=\"{domain}\" attr.name=\"{name}\" attr.type=\"double\"/>\n"
            );
        }
    }
    let values = |columns: &[Column], row| -> String {
        columns
            .iter()
            .map(|own| format!("<data key=\"{}\">{}</data>", own.name, own.values.get(row)))
            .collect()
    };
    text += "  <graph edgedefault=\"undirected\">\n";
    for vertex in graph.vertices() {
        let values = values(&data.vertex_columns, vertex.index());
        text += &format!("    <node id=\"{}\">{values}</node>\n", graph.name(vertex));
    }
    for edge in graph.edges() {
        let [u, v] = graph.ends(edge).map(|end| graph.name(end));
        let values = values(&data.edge_columns, edge.index());
        text += &format!("    <edge source=\"{u}\" target=\"{v}\">{values}</edge>\n");
    }
    text + "  </graph>\n</graphml>\n"
}

/// The adjacency form of networkx, which GerryChain reads.
pub(crate) fn adjacency(graph: &Graph) -> String {
    let data = graph.data();
    let object = |vertex: VertexId, columns: &[Column], row| {
        let members = columns.iter().map(|own| format!(", \"{}\": {}", own.name, own.values.get(row)));
        format!("{{\"id\": {}{}}}", graph.name(vertex), members.collect::<String>())
    };
    let neighbours = |vertex| {
        let all = graph
            .incident(vertex)
            .iter()
            .map(|&(edge, other)| object(other, &data.edge_columns, edge.index()));
        format!("[{}]", all.collect::<Vec<_>>().join(", "))
    };
    let nodes: Vec<_> =
        graph.vertices().map(|vertex| object(vertex, &data.vertex_columns, vertex.index())).collect();
    let lists: Vec<_> = graph.vertices().map(neighbours).collect();
    format!(
        "{{\"directed\": false, \"multigraph\": false, \"graph\": [],\n\"nodes\": [\n{}\n],\n\"adjacency\": [\n{}\n]}}\n",
        nodes.join(",\n"),
        lists.join(",\n")
    )
}
