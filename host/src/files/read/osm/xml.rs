//! The XML of OpenStreetMap, as its site, Overpass and JOSM save it.

use frontis_sdk::Result;
use quick_xml::Reader;
use quick_xml::events::Event;

use super::elements::{Visitor, Way, place};
use crate::files::read::text::source::Source;
use crate::files::read::text::xml::attributes;

pub fn is_osm(source: &Source) -> bool {
    let mut reader = Reader::from_str(&source.text);
    source.text.trim_start().starts_with('<')
        && loop {
            match reader.read_event() {
                Ok(Event::Start(root) | Event::Empty(root)) => break root.name().0 == b"osm",
                Ok(Event::Eof) | Err(_) => break false,
                _ => {}
            }
        }
}

pub fn scan(source: &Source, mut visitor: Visitor) -> Result<()> {
    let mut reader = Reader::from_str(&source.text);
    reader.config_mut().expand_empty_elements = true;
    let (mut way, mut nodes, mut tags) = (None, Vec::new(), Vec::new());
    loop {
        let offset = reader.buffer_position() as usize;
        let fault = |cause: String| source.error(source.line_at(offset), cause);
        let number = |id: Option<&str>| {
            id.and_then(|id| id.parse::<i64>().ok())
                .ok_or_else(|| fault("an id is missing or no number".into()))
        };
        match (reader.read_event().map_err(|cause| fault(format!("malformed XML: {cause}")))?, &mut visitor) {
            (Event::Eof, _) => {
                return Err(fault("the file ends before its elements do: it is cut short".into()));
            }
            (Event::End(tag), _) if tag.name().0 == b"osm" => return Ok(()),
            // Overpass can put the places of its nodes into a way.
            (Event::Start(tag), Visitor::Nodes(visit)) if [&b"node"[..], b"nd"].contains(&tag.name().0) => {
                let [id, reference, x, y] = attributes(&tag, ["id", "ref", "lon", "lat"]).map_err(fault)?;
                if let (Some(id), Some(x), Some(y)) = (id.or(reference), x, y) {
                    let place = x.parse().ok().zip(y.parse().ok()).and_then(|(x, y)| place(x, y));
                    visit(
                        number(Some(&id))?,
                        place.ok_or_else(|| fault(format!("node {id} lies nowhere on Earth")))?,
                    );
                }
            }
            (Event::Start(tag), Visitor::Ways(_)) => match tag.name().0 {
                b"way" => {
                    let [id, action, visible] =
                        attributes(&tag, ["id", "action", "visible"]).map_err(fault)?;
                    let is_deleted =
                        action.as_deref() == Some("delete") || visible.as_deref() == Some("false");
                    way = Some(number(id.as_deref())?).filter(|_| !is_deleted);
                }
                b"nd" if way.is_some() => {
                    nodes.push(number(attributes(&tag, ["ref"]).map_err(fault)?[0].as_deref())?)
                }
                b"tag" if way.is_some() => tags.push(
                    attributes(&tag, ["k", "v"])
                        .map_err(fault)?
                        .map(|text| text.unwrap_or_default().into_owned()),
                ),
                _ => {}
            },
            (Event::End(tag), Visitor::Ways(visit)) if tag.name().0 == b"way" => {
                let pairs: Vec<_> = tags.iter().map(|[key, value]| [key.as_str(), value]).collect();
                way.take().map_or(Ok(()), |id| visit(&Way { id, nodes: &nodes, tags: &pairs }))?;
                nodes.clear();
                tags.clear();
            }
            _ => {}
        }
    }
}
