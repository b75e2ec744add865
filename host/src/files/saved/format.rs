//! The file of a saved diagram, as `docs/saved-diagrams.md` describes it.

use std::path::Path;
use std::sync::Arc;

use frontis_sdk::abi::{Column, GraphData};
use frontis_sdk::{Error, Graph, Result, Shape, Universe};
use serde::{Deserialize, Serialize};

use crate::api::{Family, Named, Plugins, Posed, Problem};
use crate::model::Diagram;
use crate::model::circuit::{Circuit, Node};

pub(super) const MAGIC: &[u8; 8] = b"\x89FRONTIS";
const VERSION: u32 = 1;
/// The same layout. A release that knows no arcs must refuse the file, and not take them for edges.
const DIRECTED_VERSION: u32 = 2;

#[derive(Serialize, Deserialize)]
struct Header {
    graph: SavedGraph,
    universe: Universe,
    constraints: Vec<Named>,
    shape: Shape,
    order: Vec<u32>,
    count: String,
    nodes: usize,
    root: Option<Node>,
}

#[derive(Serialize, Deserialize)]
struct SavedGraph {
    vertices: Vec<String>,
    edges: Vec<[u32; 2]>,
    vertex_attributes: Vec<Attribute>,
    edge_attributes: Vec<Attribute>,
    properties: Vec<[String; 2]>,
}

#[derive(Serialize, Deserialize)]
struct Attribute {
    name: String,
    values: Vec<String>,
}

impl SavedGraph {
    pub fn of(graph: &Graph) -> Self {
        let attributes = |columns: &[Column], count: usize| {
            let values =
                |column: &Column| (0..count).map(|index| column.values.get(index).to_owned()).collect();
            columns
                .iter()
                .map(|column| Attribute { name: column.name.to_string(), values: values(column) })
                .collect()
        };
        let data = graph.data();
        Self {
            vertices: graph.vertices().map(|vertex| graph.name(vertex).to_owned()).collect(),
            edges: data.ends.to_vec(),
            vertex_attributes: attributes(&data.vertex_columns, graph.vertex_count()),
            edge_attributes: attributes(&data.edge_columns, graph.edge_count()),
            properties: data.properties.iter().map(|pair| pair.clone().map(String::from)).collect(),
        }
    }

    fn into_graph(self, source: &str) -> Result<Graph> {
        let bare = Graph::new(&self.vertices, self.edges.iter().map(|&[u, v]| (u as usize, v as usize)))?;
        let column = |Attribute { name, values }| Column {
            name: name.into(),
            source: source.into(),
            values: values.into_iter().collect(),
            ..Column::default()
        };
        let data = GraphData {
            source: source.into(),
            vertex_columns: self.vertex_attributes.into_iter().map(column).collect(),
            edge_columns: self.edge_attributes.into_iter().map(column).collect(),
            properties: self.properties.into_iter().map(|pair| pair.map(Into::into)).collect(),
            ..(**bare.data()).clone()
        };
        Ok(Graph::from_data(Arc::new(data).into()))
    }
}

pub(super) fn encode(family: &Family) -> Result<Vec<u8>> {
    let Diagram { circuit, universe, order, count } = &*family.diagram;
    let header = Header {
        graph: SavedGraph::of(family.graph()),
        universe: *universe,
        constraints: family.problem().named(),
        shape: family.instance.shape.clone(),
        order: order.clone(),
        count: count.to_string(),
        nodes: circuit.inner_nodes(),
        root: circuit.root,
    };
    let header = serde_json::to_vec(&header).map_err(|error| Error::input(error.to_string()))?;
    let version = if family.graph().is_directed() { DIRECTED_VERSION } else { VERSION };
    let mut bytes =
        [&MAGIC[..], &version.to_le_bytes(), &(header.len() as u64).to_le_bytes(), &header].concat();
    for node in circuit.inner() {
        let terms = circuit.terms(node);
        push_number(&mut bytes, terms.len() as u32);
        for &[first, second] in terms.iter() {
            push_number(&mut bytes, first);
            push_number(&mut bytes, node - second);
        }
    }
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    Ok(bytes)
}

/// Seven bits a byte, lowest first; the top bit says that more follow.
fn push_number(bytes: &mut Vec<u8>, mut number: u32) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

fn take_number(bytes: &mut &[u8]) -> Option<u32> {
    let mut number = 0_u64;
    for shift in [0, 7, 14, 21, 28] {
        let byte = *bytes.split_off_first()?;
        number |= u64::from(byte & 0x7F) << shift;
        if byte < 0x80 {
            return number.try_into().ok();
        }
    }
    None
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::input(format!("this saved diagram is damaged: {cause}"))
}

pub(super) fn decode(bytes: &[u8], path: &Path, plugins: &Plugins) -> Result<Family> {
    let cut_off = || damaged("it is cut off");
    let rest = bytes
        .strip_prefix(MAGIC)
        .ok_or_else(|| Error::input("this is not a saved diagram, or its start is damaged"))?;
    let (version, rest) = rest.split_first_chunk().ok_or_else(cut_off)?;
    let (rest, checksum) = rest.split_last_chunk().ok_or_else(cut_off)?;
    if crc32fast::hash(&bytes[..bytes.len() - checksum.len()]) != u32::from_le_bytes(*checksum) {
        return Err(damaged("its checksum does not match, so it was cut off or changed"));
    }
    let version = u32::from_le_bytes(*version);
    if ![VERSION, DIRECTED_VERSION].contains(&version) {
        return Err(Error::input(format!(
            "it has format version {version}; this release reads version {VERSION} and {DIRECTED_VERSION}"
        )));
    }
    let (length, rest) = rest.split_first_chunk().ok_or_else(cut_off)?;
    let (header, nodes) = rest.split_at_checked(u64::from_le_bytes(*length) as usize).ok_or_else(cut_off)?;
    let header: Header = serde_json::from_slice(header).map_err(damaged)?;

    let graph = header.graph.into_graph(&path.display().to_string()).map_err(damaged)?;
    let items = graph.item_count(header.universe);
    let mut sorted = header.order.clone();
    sorted.sort_unstable();
    let roots_exist = header.shape.roots.iter().flatten().all(|root| root.index() < graph.vertex_count());
    if !sorted.into_iter().eq(0..items as u32) || !roots_exist {
        return Err(damaged("its order or its roots do not fit its graph"));
    }
    let circuit = decode_nodes(nodes, items, header.nodes, header.root)
        .ok_or_else(|| damaged("its nodes do not fit together"))?;
    let count = header.count.parse().map_err(damaged)?;

    let mut problem = Problem { known: header.shape, ..Problem::new(graph) };
    problem.use_measures(plugins);
    for named in header.constraints {
        match plugins.get(&named.plugin) {
            Ok(plugin) if named.checked => {
                problem.posed.push(Posed { plugin, settings: named.settings, settled: true })
            }
            _ => problem.unchecked.push(named),
        }
    }
    Family::new(
        &problem,
        Arc::new(Diagram { circuit, universe: header.universe, order: header.order, count }),
    )
}

fn decode_nodes(mut bytes: &[u8], items: usize, nodes: usize, root: Option<Node>) -> Option<Circuit> {
    let (mut circuit, mut terms) = (Circuit::new(items), Vec::new());
    for _ in 0..nodes {
        let node = circuit.node_count() as Node;
        for _ in 0..take_number(&mut bytes)? {
            let term = [take_number(&mut bytes)?, node.checked_sub(take_number(&mut bytes)?)?];
            term.iter().all(|&child| child < node).then(|| terms.push(term))?;
        }
        circuit.push(terms.drain(..)).ok()??;
    }
    circuit.root = root;
    (bytes.is_empty() && root.is_none_or(|root| (root as usize) < circuit.node_count())).then_some(circuit)
}
