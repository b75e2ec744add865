//! The streets of OpenStreetMap: a vertex for each junction, and an edge for each chain between two.

use frontis_sdk::Result;
use geo::{Coord, LineString};
use hashbrown::HashMap;

use super::clip::Clip;
use super::network;
use crate::files::geometry::{Crs, Ground, bounds, property};
use crate::files::read::draft::Draft;
use crate::files::read::options::Network;
use crate::files::read::osm::{Extract, Street};
use crate::files::read::text::source::error_at;

/// Two nodes that follow each other on a way.
struct Link<'a> {
    ends: [u32; 2],
    street: &'a Street,
    is_one_way: bool,
}

pub fn read(mut extract: Extract, kind: Network, clip: Option<&Clip>) -> Result<Draft> {
    let (mut draft, ground) = (Draft::new(&extract.source), Ground::new(Some(Crs::wgs84()), bounds([])));
    let missing = extract.nodes.iter().filter(|(_, place)| place.is_none()).count();
    let mut outside = 0;
    if let Some(is_kept) = clip.map(|clip| clip.on(&ground, &extract.source)).transpose()? {
        outside =
            extract.nodes.iter_mut().filter_map(|(_, place)| place.take_if(|place| !is_kept(*place))).count();
    }
    let links = links(&extract);
    let mut around = vec![Vec::new(); extract.nodes.len()];
    (0_u32..)
        .zip(&links)
        .for_each(|(index, link)| link.ends.iter().for_each(|&end| around[end as usize].push(index)));
    // A chain goes on through a node of two links, unless its direction changes there.
    let is_passed = |node: u32| match around[node as usize][..] {
        [a, b] => match [&links[a as usize], &links[b as usize]] {
            [a, b] if a.is_one_way && b.is_one_way => (a.ends[1] == node) != (b.ends[1] == node),
            [a, b] => a.is_one_way == b.is_one_way,
        },
        _ => false,
    };
    let place = |node: u32| extract.nodes[node as usize].1.unwrap_or(Coord::zero());
    let mut is_done = vec![false; links.len()];
    // What is left in the second round are rings without a junction.
    for (first, side, is_ring) in [false, true]
        .into_iter()
        .flat_map(|is_ring| (0..links.len()).flat_map(move |link| [0, 1].map(|side| (link, side, is_ring))))
    {
        let start = links[first].ends[side];
        if is_done[first] || (is_passed(start) && !is_ring) || (links[first].is_one_way && side == 1) {
            continue;
        }
        let (mut nodes, mut streets, mut next) = (vec![start], Vec::new(), Some(first));
        while let Some(index) = next {
            let link = &links[index];
            let node = link.ends[usize::from(Some(&link.ends[0]) == nodes.last())];
            is_done[index] = true;
            nodes.push(node);
            streets.push(link.street);
            let onward = around[node as usize].iter().map(|&link| link as usize);
            next = onward.take(if is_passed(node) { 2 } else { 0 }).find(|&link| !is_done[link]);
        }
        let [from, to] = [start, nodes[nodes.len() - 1]].map(|node| {
            network::junction(&mut draft, &extract.nodes[node as usize].0.to_string(), place(node))
        });
        let (course, is_one_way) =
            (nodes.into_iter().map(place).collect::<LineString>(), links[first].is_one_way);
        let row = network::street(&mut draft, [from?, to?], &course, is_one_way)?;
        streets.dedup_by_key(|street| street.id);
        let values = [
            ("length", format!("{:.3}", ground.length(&course))),
            ("oneway", is_one_way.to_string()),
            ("highway", joined(streets.iter().map(|street| street.highway.clone()))),
            ("name", joined(streets.iter().map(|street| street.name.clone()))),
            ("osmid", joined(streets.iter().map(|street| street.id.to_string()))),
        ];
        values.iter().try_for_each(|(name, value)| draft.edge_columns.set_named(name, row, value, 0))?;
    }
    let name = format!("{kind:?}").to_lowercase();
    if draft.ends.is_empty() {
        let within = if clip.is_some() { " within the clip" } else { "" };
        return Err(error_at(&extract.source, 0, format!("it has no street for --network {name}{within}")));
    }
    let counts = [
        ("highways closed to it", extract.closed),
        ("nodes that the extract lacks", missing),
        ("nodes outside the clip", outside),
    ];
    let dropped: String = counts
        .iter()
        .filter(|(_, count)| *count > 0)
        .map(|(what, count)| format!("; {what}: {count}"))
        .collect();
    draft
        .note(format!("--network {name} has {} ways, with length in metres{dropped}", extract.streets.len()));
    draft.set_property(property::CRS, "EPSG:4326");
    draft.set_property(property::CREDIT, "© OpenStreetMap contributors");
    draft.set_property(property::TEXTS, "name\nosmid");
    Ok(draft)
}

/// Where ways lie on top of each other, the link is there once, and two-way if they differ in direction.
fn links(extract: &Extract) -> Vec<Link<'_>> {
    let (mut links, mut known) = (Vec::<Link>::new(), HashMap::new());
    for street in &extract.streets {
        for ends @ [u, v] in street.nodes.windows(2).map(|pair| [pair[0], pair[1]]) {
            if u != v && ends.iter().all(|&end| extract.nodes[end as usize].1.is_some()) {
                let index = *known.entry([u.min(v), u.max(v)]).or_insert(links.len());
                match links.get_mut(index) {
                    Some(link) => link.is_one_way &= street.is_one_way && link.ends == ends,
                    None => links.push(Link { ends, street, is_one_way: street.is_one_way }),
                }
            }
        }
    }
    links
}

/// The distinct values of a chain, parted as OpenStreetMap parts them.
fn joined(values: impl Iterator<Item = String>) -> String {
    let mut values: Vec<_> = values.filter(|value| !value.is_empty()).collect();
    values.sort_unstable();
    values.dedup();
    values.join(";")
}
