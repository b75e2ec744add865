//! OpenStreetMap extracts: the ways that a walker, a cyclist or a driver may take.

mod access;
mod elements;
mod pbf;
mod xml;

use frontis_sdk::Result;
use geo::Coord;
use hashbrown::HashMap;

use elements::{Visitor, Way};
pub use xml::is_osm;

use super::options::Network;
use super::text::limits;
use super::text::source::{Bytes, Source, error_at};

#[derive(Clone, Copy)]
pub enum File<'a> {
    Pbf(&'a Bytes),
    Xml(&'a Source),
}

pub struct Street {
    pub id: i64,
    /// Positions in the extract's nodes; from start to end if it is one-way.
    pub nodes: Vec<u32>,
    pub is_one_way: bool,
    pub highway: String,
    pub name: String,
}

#[derive(Default)]
pub struct Extract {
    pub source: String,
    /// The id of each node of a street, and its place unless the extract ends before it.
    pub nodes: Vec<(i64, Option<Coord>)>,
    pub streets: Vec<Street>,
    /// How many highways are not part of the network.
    pub closed: usize,
}

/// One pass over a file.
type Scan<'a> = &'a dyn Fn(Visitor) -> Result<()>;

/// Reads the file twice, so that only the nodes of streets are ever held.
pub fn read(file: File, network: Network) -> Result<Extract> {
    let (source, scan): (_, Scan) = match file {
        File::Pbf(bytes) => (&bytes.name, &|visitor| pbf::scan(bytes, visitor)),
        File::Xml(source) => (&source.name, &|visitor| xml::scan(source, visitor)),
    };
    let mut extract = Extract { source: source.clone(), ..Extract::default() };
    let (mut positions, mut length) = (HashMap::new(), 0);
    scan(Visitor::Ways(&mut |way: &Way| {
        let Some(highway) = way.tag("highway") else { return Ok(()) };
        if !access::is_open(way, network) {
            extract.closed += 1;
            return Ok(());
        }
        length += way.nodes.len();
        if length > limits::EDGES {
            return Err(error_at(
                source,
                0,
                format!("its streets pass the limit of {} points", limits::EDGES),
            ));
        }
        let position = |&id: &i64| {
            *positions.entry(id).or_insert_with(|| {
                extract.nodes.push((id, None));
                extract.nodes.len() as u32 - 1
            })
        };
        let (mut nodes, forward): (Vec<_>, _) =
            (way.nodes.iter().map(position).collect(), access::only_forward(way, network));
        if forward == Some(false) {
            nodes.reverse();
        }
        // OpenStreetMap allows no longer value.
        let name = way.tag("name").unwrap_or_default().chars().take(255).collect();
        extract.streets.push(Street {
            id: way.id,
            nodes,
            is_one_way: forward.is_some(),
            highway: highway.chars().take(255).collect(),
            name,
        });
        Ok(())
    }))?;
    scan(Visitor::Nodes(&mut |id, place| {
        if let Some(&position) = positions.get(&id) {
            extract.nodes[position as usize].1 = Some(place);
        }
    }))?;
    Ok(extract)
}
