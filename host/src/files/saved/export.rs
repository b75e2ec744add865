//! A family's reduced ZDD, for other programs.

use std::collections::HashSet;

use frontis_sdk::{EdgeId, Error, Result, Universe};
use serde_json::Value;

use crate::api::Family;
use crate::model::circuit::{Node, UNIT};
use crate::model::{Run, item_json, item_name};
use crate::sweep::sets::Store;

/// An inner node. `None` is the empty family, and `Some(UNIT)` the one that holds the empty set.
struct Branch {
    node: Node,
    item: u32,
    without: Option<Node>,
    with: Node,
}

/// The inner nodes, children first, and the root.
fn reduced(family: &Family, run: &Run) -> Result<(Vec<Branch>, Option<Node>)> {
    let mut store = Store::new(&family.diagram.order);
    let root = store.add_circuit(&family.diagram.circuit, run)?;
    let circuit = store.to_circuit(root)?;
    let branch = |node| {
        let terms = circuit.terms(node);
        let [literal, with] = terms[terms.len() - 1];
        Branch { node, item: literal - 1, without: (terms.len() == 2).then(|| terms[0][1]), with }
    };
    Ok((circuit.inner().map(branch).collect(), circuit.root))
}

/// The text that Graphillion's `loads` reads, and the JSON list that its universe must be set to.
pub(crate) fn to_graphillion(family: &Family, run: &Run) -> Result<(String, String)> {
    let (graph, order) = (family.graph(), &family.diagram.order);
    let mut pairs = HashSet::new();
    let is_unfit = |&edge: &EdgeId| matches!(graph.ends(edge), [u, v] if u == v || !pairs.insert(if graph.is_directed() { [u, v] } else { [u.min(v), u.max(v)] }));
    let unfit = graph.edges().find(is_unfit).filter(|_| family.universe() == Universe::Edges);
    if let Some(edge) = unfit {
        return Err(Error::input(format!(
            "Graphillion has no loops or parallel edges, such as {}",
            graph.edge_name(edge)
        )));
    }
    let mut level_of = vec![0; order.len()];
    order.iter().zip(1..).for_each(|(&item, level)| level_of[item as usize] = level);
    let name = |node: Option<Node>| match node {
        None => "B".to_owned(),
        Some(UNIT) => "T".to_owned(),
        Some(node) => node.to_string(),
    };
    let (branches, root) = reduced(family, run)?;
    let line = |one: &Branch| {
        format!(
            "{} {} {} {}\n",
            one.node,
            level_of[one.item as usize],
            name(one.without),
            name(Some(one.with))
        )
    };
    let nodes: String =
        if branches.is_empty() { name(root) + "\n" } else { branches.iter().map(line).collect() };
    let element = |&item: &u32| item_json(graph, family.universe(), item);
    Ok((nodes + ".\n", format!("{}\n", order.iter().map(element).collect::<Value>())))
}

/// Graphviz text. A solid arc takes a node's item, a dashed one skips it; arcs to no solution are left out.
pub(crate) fn to_dot(family: &Family, run: &Run) -> Result<String> {
    let (branches, root) = reduced(family, run)?;
    let mut dot = format!(
        "digraph zdd {{\n  {UNIT} [shape=box, label=\"{}\"];\n",
        if root.is_some() { "⊤" } else { "⊥" }
    );
    for Branch { node, item, without, with } in branches.into_iter().rev() {
        let label = item_name(family.graph(), family.universe(), item);
        let label =
            label.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace('\n', "\\n");
        dot += &format!("  {node} [label=\"{label}\"];\n  {node} -> {with};\n");
        dot.extend(without.map(|without| format!("  {node} -> {without} [style=dashed];\n")));
    }
    Ok(dot + "}\n")
}
