//! The two JSON forms of networkx: adjacency, which GerryChain uses, and node-link.

use frontis_sdk::Result;

use crate::files::read::draft::Draft;
use crate::files::read::draft::arcs::{self, Arcs};
use crate::files::read::text::json::{Json, Object};
use crate::files::read::text::source::Source;

pub fn read(source: &Source, root: &Object) -> Result<Draft> {
    let mut draft = Draft::new(&source.name);
    let nodes = root.get("nodes").ok_or_else(|| {
        source.error(0, "this JSON is neither a networkx graph (no \"nodes\") nor GeoJSON (no \"features\")")
    })?;
    for node in nodes.array("\"nodes\"")? {
        let (line, members) = (node.line(), node.object("a node")?);
        let id = members.get("id").ok_or_else(|| node.error("a node has no \"id\""))?;
        let vertex = draft.declare(&id.text(), line)?;
        draft.vertex_columns.set_members(&members, &["id"], vertex as usize)?;
    }
    let directed = root.get("directed").is_some_and(|flag| flag.raw == "true");
    if let Some(adjacency) = root.get("adjacency") {
        read_adjacency(adjacency, &mut draft)?;
        arcs::merge(&mut draft, if directed { Arcs::Directed } else { Arcs::ListedTwice }, |_| true);
    } else {
        let links = root.get("links").or_else(|| root.get("edges"));
        let links =
            links.ok_or_else(|| source.error(0, "it has no \"adjacency\", \"links\" or \"edges\""))?;
        read_links(links, &mut draft)?;
        if directed {
            arcs::merge(&mut draft, Arcs::Directed, |_| true);
        }
    }
    if let Some(Ok(properties)) = root.get("graph").map(|graph| graph.object("\"graph\"")) {
        draft
            .properties
            .extend(properties.0.iter().map(|(name, value)| [name.to_string(), value.text().into()]));
    }
    Ok(draft)
}

fn read_adjacency(adjacency: Json, draft: &mut Draft) -> Result<()> {
    let lists = adjacency.array("\"adjacency\"")?;
    if lists.len() != draft.ids.len() {
        let (lists, nodes) = (lists.len(), draft.ids.len());
        return Err(adjacency.error(format!("\"adjacency\" has {lists} lists for {nodes} nodes")));
    }
    for (vertex, list) in (0..).zip(lists) {
        for neighbour in list.array("each entry of \"adjacency\"")? {
            let (line, members) = (neighbour.line(), neighbour.object("a neighbour")?);
            let id = members.get("id").ok_or_else(|| neighbour.error("a neighbour has no \"id\""))?;
            let row = draft.add_edge([vertex, draft.declared(&id.text(), line)?], line)?;
            draft.edge_columns.set_members(&members, &["id"], row)?;
        }
    }
    Ok(())
}

fn read_links(links: Json, draft: &mut Draft) -> Result<()> {
    const ENDS: [&str; 2] = ["source", "target"];
    for link in links.array("the links")? {
        let (line, members) = (link.line(), link.object("a link")?);
        let [from, to] = ENDS.map(|end| {
            let id = members.get(end).ok_or_else(|| link.error(format!("a link has no {end:?}")))?;
            draft.declared(&id.text(), line)
        });
        let row = draft.add_edge([from?, to?], line)?;
        draft.edge_columns.set_members(&members, &ENDS, row)?;
    }
    Ok(())
}
