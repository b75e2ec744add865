//! Polygons: a vertex for each, and an edge for each border.

use std::collections::BTreeMap;

use frontis_sdk::abi::Texts;
use frontis_sdk::{Result, list_names};
use geo::{BoundingRect, InteriorPoint, MultiPolygon};
use hashbrown::HashSet;

use super::clip::Test;
use super::{antimeridian, borders};
use crate::files::geometry::{Ground, geojson, property};
use crate::files::read::draft::Draft;
use crate::files::read::layers::Layer;
use crate::files::read::options::{Adjacency, ReadOptions};
use crate::files::read::text::source::{error_at, quoted};

/// In metres. Rounding degrees to six decimals moves two points apart by at most 0.16.
const TOLERANCE: f64 = 0.2;
/// Of the typical polygon's size, for maps of very small things.
const GREATEST_SHARE: f64 = 0.01;

pub fn read(
    layer: &mut Layer,
    ground: &Ground,
    options: &ReadOptions,
    clip: Option<&Test>,
    draft: &mut Draft,
) -> Result<()> {
    let ids = ids(layer, options.id.as_deref(), draft)?;
    // A column of the file's own keeps its name and its values.
    let area_name = if layer.columns.find("area").is_some() { "ground_area" } else { "area" };
    let has_area = layer.columns.find(area_name).is_some();
    let (mut areas, mut shapeless, mut outside) = (Vec::new(), Vec::new(), 0);
    for row in 0..layer.shapes.len() {
        let (shape, line) = (std::mem::take(&mut layer.shapes[row]), layer.line(row));
        if shape.polygons.is_empty() {
            shapeless.push(ids.get(row));
            continue;
        }
        let written = layer.outlines.is_empty().then(|| geojson::write(&shape));
        let mut area = MultiPolygon(shape.polygons);
        if clip.is_some_and(|is_kept| !area.interior_point().is_some_and(|point| is_kept(point.0))) {
            outside += 1;
            continue;
        }
        if ground.is_in_degrees() {
            antimeridian::mend(&mut area);
        }
        let (vertex, columns) = (draft.declare(ids.get(row), line)? as usize, &mut draft.vertex_columns);
        columns.copy_row(vertex, layer.columns.all(), row, &[])?;
        columns.set_named("geometry", vertex, written.as_deref().unwrap_or(layer.outlines.get(row)), line)?;
        if !has_area {
            columns.set_named(area_name, vertex, &format!("{:.3}", ground.area(&area)), line)?;
        }
        areas.push(area);
    }
    if !has_area {
        draft.set_property(property::AREA, area_name);
    }
    if !shapeless.is_empty() {
        draft.note(format!("features without a shape are dropped: {}", list_names(shapeless)));
    }
    if clip.is_some() {
        draft.note(format!("polygons outside the clip are dropped: {outside}"));
    }
    if areas.is_empty() {
        return Err(error_at(&layer.source, 0, "no polygon lies within the clip"));
    }
    add_borders(areas, ground, options, area_name, draft)
}

/// The column that was asked for; else the features' own ids, their column `id`, or their positions.
fn ids(layer: &Layer, asked: Option<&str>, draft: &mut Draft) -> Result<Texts> {
    let count = layer.shapes.len();
    if let Some(name) = asked {
        let known = || list_names(layer.columns.all().iter().map(|column| &column.name));
        let missing = || {
            error_at(
                &layer.source,
                0,
                format!("it has no column {} for ids; it has: {}", quoted(name), known()),
            )
        };
        let column = layer.columns.find(name).ok_or_else(missing)?;
        return match first_misfit(&column.values, count) {
            None => Ok(column.values.clone()),
            Some(row) => {
                let value = quoted(column.values.get(row));
                Err(layer
                    .error(row, format!("{} {value} is empty or not unique, and so is no id", column.name)))
            }
        };
    }
    let own = [Some(&layer.ids), layer.columns.find("id").map(|column| &column.values)];
    if let Some(ids) = own.into_iter().flatten().find(|ids| first_misfit(ids, count).is_none()) {
        return Ok(ids.clone());
    }
    let keys = layer.columns.all().iter().filter(|column| {
        let name = column.name.to_lowercase();
        ["id", "fips", "code", "name", "key"].iter().any(|word| name.contains(word))
            && first_misfit(&column.values, count).is_none()
    });
    let offer = keys.map(|column| column.name.as_str()).take(5).collect::<Vec<_>>().join(", ");
    let offer = if offer.is_empty() { offer } else { format!("; --id takes a column, such as: {offer}") };
    draft.note(format!("the polygons have no distinct ids, and are numbered from 0{offer}"));
    Ok((0..count).map(|row| row.to_string()).collect())
}

/// The first text that is empty or a repeat.
fn first_misfit(texts: &Texts, count: usize) -> Option<usize> {
    let mut seen = HashSet::new();
    (0..count).find(|&row| texts.get(row).is_empty() || !seen.insert(texts.get(row)))
}

/// In the map's units.
fn usual_tolerance(areas: &[MultiPolygon], ground: &Ground) -> f64 {
    let bounds: Vec<_> = areas.iter().filter_map(|area| area.bounding_rect()).collect();
    let mut sizes: Vec<_> = bounds.iter().map(|bounds| bounds.width().hypot(bounds.height())).collect();
    let typical = *sizes.select_nth_unstable_by(bounds.len() / 2, f64::total_cmp).1;
    // Unknown units are most likely metres or feet where the numbers are large.
    let magnitude = bounds[0].center().x.abs().max(bounds[0].center().y.abs());
    let unit = ground.metres_per_unit().unwrap_or(if magnitude > 1e4 { 1.0 } else { 1e4 });
    (TOLERANCE / unit).min(GREATEST_SHARE * typical)
}

fn add_borders(
    mut areas: Vec<MultiPolygon>,
    ground: &Ground,
    options: &ReadOptions,
    area_name: &str,
    draft: &mut Draft,
) -> Result<()> {
    let unit = ground.metres_per_unit().unwrap_or(1.0);
    let tolerance = options.tolerance.map_or_else(|| usual_tolerance(&areas, ground), |metres| metres / unit);
    let is_queen = options.adjacency == Some(Adjacency::Queen);
    let count = areas.len() as u32;
    let mut originals: Vec<u32> = (0..count).collect();
    for (original, copy) in if ground.is_in_degrees() { antimeridian::copies(&areas) } else { Vec::new() } {
        originals.push(original);
        areas.push(copy);
    }
    let heap =
        || error_at(&draft.source, 0, "too many polygons lie on top of each other to find their borders");
    let mut contacts: Vec<_> =
        borders::find(&areas, ground, tolerance, is_queen).ok_or_else(heap)?.into_iter().collect();
    contacts.sort_unstable_by_key(|&(pair, _)| pair);
    let mut edges = BTreeMap::<[u32; 2], (f64, bool)>::new();
    // Two copies only repeat what their originals have.
    for (pair, contact) in contacts.into_iter().filter(|(pair, _)| pair[0] < count) {
        let ([u, v], is_border) = (pair.map(|area| originals[area as usize]), contact.is_border(tolerance));
        if u != v && (is_border || is_queen) {
            let (length, overlaps) = edges.entry([u.min(v), u.max(v)]).or_default();
            *length += if is_border { contact.length } else { 0.0 };
            *overlaps |= is_border && contact.overlaps;
        }
    }
    let (mut overlaps, mut is_alone) = (Vec::new(), vec![count > 1; count as usize]);
    for (ends, (length, overlap)) in edges {
        let row = draft.add_edge(ends, 0)?;
        draft.edge_columns.set_named("shared_perim", row, &format!("{length:.3}"), 0)?;
        overlaps.extend(overlap.then(|| draft.edge_name(row)));
        ends.iter().for_each(|&end| is_alone[end as usize] = false);
    }
    let named = if overlaps.is_empty() { String::new() } else { format!(" ({})", list_names(&overlaps)) };
    draft.note(format!(
        "polygons that share a {}, within {}, are adjacent; shared_perim and {area_name} are in {}; overlaps found: {}{named}",
        if is_queen { "border or a corner" } else { "border" },
        ground.describe(tolerance * unit),
        ground.unit(),
        overlaps.len()
    ));
    if is_alone.contains(&true) {
        let islands =
            list_names((0..is_alone.len()).filter(|&unit| is_alone[unit]).map(|unit| draft.ids.get(unit)));
        draft.note(format!(
            "islands, which have no neighbour: {islands}; --islands join or --edges FILE connects them"
        ));
    }
    Ok(())
}
