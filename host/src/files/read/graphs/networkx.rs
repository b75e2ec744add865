//! The two JSON forms of networkx: adjacency, which GerryChain uses, and node-link.

use frontis_sdk::Result;

use crate::files::read::draft::Draft;
use crate::files::read::text::json::{Json, Object};
use crate::files::read::text::source::Source;

pub fn read(source: &Source, root: &Object) -> Result<Draft> {
    let mut draft = Draft::new(&source.name);
    let nodes = root.get("nodes").ok_or_else(|| {
        source.error(0, "this JSON is neither a networkx graph (no \"nodes\") nor GeoJSON (no \"features\")")
    })?;
    let nodes = nodes.array("\"nodes\"")?;
    // D3's nodes often have only a name, or not even that.
    let first = nodes.first().map(|node| node.object("a node")).transpose()?;
    let key =
        ["id", "name"].into_iter().find(|key| first.as_ref().is_some_and(|node| node.get(key).is_some()));
    for (position, node) in nodes.iter().enumerate() {
        let (line, members) = (node.line(), node.object("a node")?);
        let id = match key {
            Some(key) => members.get(key).ok_or_else(|| node.error(format!("a node has no {key:?}")))?.text(),
            None if members.get("id").is_some() => return Err(nodes[0].error("a node has no \"id\"")),
            None => position.to_string().into(),
        };
        let vertex = draft.declare(&id, line)?;
        draft.vertex_columns.set_members(&members, &["id"], vertex as usize)?;
    }
    let directed = root.get("directed").is_some_and(|flag| flag.raw == "true");
    if let Some(adjacency) = root.get("adjacency") {
        read_adjacency(adjacency, &mut draft)?;
        draft.all_arcs(directed);
    } else {
        let links = root.get("links").or_else(|| root.get("edges"));
        let links =
            links.ok_or_else(|| source.error(0, "it has no \"adjacency\", \"links\" or \"edges\""))?;
        read_links(links, &mut draft)?;
        if directed {
            draft.all_arcs(true);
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

/// Links name their ends by id, as networkx does, or by position, as D3 and early networkx do.
fn read_links(links: Json, draft: &mut Draft) -> Result<()> {
    const ENDS: [&str; 2] = ["source", "target"];
    let mut ends = Vec::new();
    for (row, link) in links.array("the links")?.into_iter().enumerate() {
        let (line, members) = (link.line(), link.object("a link")?);
        let [from, to] =
            ENDS.map(|end| members.get(end).ok_or_else(|| link.error(format!("a link has no {end:?}"))));
        ends.push(([from?, to?], line));
        draft.edge_columns.set_members(&members, &ENDS, row)?;
    }
    let count = draft.ids.len();
    let position = |end: &Json| end.raw.parse::<u32>().ok().filter(|&position| (position as usize) < count);
    let all = ends.iter().flat_map(|(ends, _)| ends);
    let by_position = all.clone().all(|end| position(end).is_some())
        && all.clone().any(|end| draft.find(end.raw).is_none());
    if by_position {
        draft.note("the ends of the links are no ids, and were read as positions among the nodes, from 0");
    }
    for (ends, line) in ends {
        let [from, to] = ends.map(|end| match position(&end).filter(|_| by_position) {
            Some(vertex) => Ok(vertex),
            None => draft.declared(&end.text(), line),
        });
        draft.add_edge([from?, to?], line)?;
    }
    Ok(())
}
