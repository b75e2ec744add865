//! A layer of lines: a vertex for each end and junction, and an edge for each piece between two.

use frontis_sdk::cells::{caveat_name, truth};
use frontis_sdk::{Number, Result, Universe, list_names};
use geo::LineString;

use super::clip::Test;
use super::{junctions, network};
use crate::files::geometry::Ground;
use crate::files::read::draft::Draft;
use crate::files::read::layers::Layer;
use crate::files::read::options::ReadOptions;
use crate::files::read::text::source::error_at;

/// In metres.
const TOLERANCE: f64 = 0.2;

pub fn read(
    layer: &Layer,
    ground: &Ground,
    options: &ReadOptions,
    clip: Option<&Test>,
    draft: &mut Draft,
) -> Result<()> {
    let (mut lines, mut features, mut outside) = (Vec::new(), Vec::new(), 0);
    let direction = directions(layer);
    for (row, line) in layer
        .shapes
        .iter()
        .enumerate()
        .flat_map(|(row, shape)| shape.lines.iter().map(move |line| (row, line)))
    {
        let is_kept: Vec<bool> =
            line.0.iter().map(|&point| clip.is_none_or(|is_kept| is_kept(point))).collect();
        outside += usize::from(is_kept.contains(&false));
        let mut marks = is_kept.iter();
        for kept in line.0.split(|_| marks.next() == Some(&false)).filter(|kept| kept.len() > 1) {
            let mut kept = kept.to_vec();
            if direction(row) == Some(false) {
                kept.reverse();
            }
            lines.push(LineString(kept));
            features.push(row);
        }
    }
    let is_large = lines.first().is_some_and(|line| line[0].x.abs().max(line[0].y.abs()) > 1e4);
    let usual = if is_large || ground.metres_per_unit().is_some() { TOLERANCE } else { TOLERANCE / 1e4 };
    let tolerance = options.tolerance.unwrap_or(usual);
    let found = junctions::find(&lines, ground, tolerance);

    let own = layer.columns.find("length");
    let measured = if own.is_some() { "ground_length" } else { "length" };
    // OSMnx exports a line for each direction, and says so in its columns.
    let are_arcs = ["u", "v", "oneway"].iter().all(|name| layer.columns.find(name).is_some());
    let whole_lengths: Vec<f64> =
        layer.shapes.iter().map(|shape| shape.lines.iter().map(|line| ground.length(line)).sum()).collect();
    let (mut ids, mut pieces) = (vec![None; found.points.len()], vec![0; layer.shapes.len()]);
    let mut edges = Vec::new();
    for (line, &feature) in found.lines.iter().zip(&features) {
        let mut start = 0;
        for end in (1..line.len()).filter(|&end| found.is_junction[line[end] as usize]) {
            edges.push((feature, &line[start..=end]));
            pieces[feature] += 1;
            start = end;
        }
    }
    for (feature, piece) in edges {
        let course: LineString = piece.iter().map(|&point| found.points[point as usize]).collect();
        let [from, to] = [piece[0], piece[piece.len() - 1]].map(|point| {
            let id = *ids[point as usize].get_or_insert(draft.ids.len());
            network::junction(draft, &id.to_string(), found.points[point as usize])
        });
        let row = network::street(draft, [from?, to?], &course, are_arcs || direction(feature).is_some())?;
        let (length, columns) = (ground.length(&course), &mut draft.edge_columns);
        columns.set_named(measured, row, &format!("{length:.3}"), 0)?;
        let mut replaced = vec![measured];
        if let Some(own) = own.filter(|_| pieces[feature] > 1 || outside > 0) {
            let share = length / whole_lengths[feature];
            let whole = own.values.get(feature).parse::<Number>().ok().filter(|_| share < 1.0 - 1e-9);
            if let Some(whole) = whole {
                columns.set_named(
                    &own.name,
                    row,
                    &format!("{:.6}", whole.to_f64() * share),
                    layer.line(feature),
                )?;
                replaced.push(&own.name);
            }
        }
        if let Some(marks) = layer
            .columns
            .find("oneway")
            .filter(|marks| truth(marks.values.get(feature)) != Some(direction(feature).is_some()))
        {
            columns.set_named(&marks.name, row, &direction(feature).is_some().to_string(), 0)?;
            replaced.push(&marks.name);
        }
        columns.copy_row(row, layer.columns.all(), feature, &replaced)?;
    }
    if draft.ends.is_empty() {
        return Err(error_at(
            &layer.source,
            0,
            "no line is left: all are outside the clip, or shorter than the tolerance",
        ));
    }

    let split = pieces.iter().filter(|&&pieces| pieces > 1).count();
    let lengths = match own {
        Some(own) => format!("{} is the file's own, and ground_length is in {}", own.name, ground.unit()),
        None => format!("length is in {}", ground.unit()),
    };
    draft.note(format!(
        "lines meet where they share a point, within {}; lines split at junctions: {split}; {lengths}",
        ground.describe(tolerance)
    ));
    let lost: Vec<_> = (0..pieces.len()).filter(|&row| pieces[row] == 0).map(|row| row.to_string()).collect();
    if clip.is_some() {
        draft.note(format!("lines cut or dropped by the clip: {outside}"));
    } else if !lost.is_empty() {
        draft.note(format!(
            "features without a shape or a length are dropped, counted from 0: {}",
            list_names(lost)
        ));
    }
    for column in
        layer.columns.all().iter().filter(|column| split > 0 && own.is_none_or(|own| own.name != column.name))
    {
        let caveat = format!(
            "{}: each piece of the {split} lines that were split has its line's whole {}",
            layer.source, column.name
        );
        draft.set_property(&caveat_name(Universe::Edges, &column.name), caveat);
    }
    Ok(())
}

/// For each feature: `None` if it is two-way, and else whether it runs the way that it is drawn.
fn directions(layer: &Layer) -> impl Fn(usize) -> Option<bool> {
    let marks = layer.columns.find("oneway").map(|column| &column.values);
    // Geofabrik's shapefiles say Both, Forward or Toward the start.
    let is_lettered = marks.is_some_and(|marks| (0..marks.len()).any(|row| marks.get(row) == "B"));
    move |row| match marks?.get(row) {
        "F" if is_lettered => Some(true),
        "T" if is_lettered => Some(false),
        "1" | "FT" => Some(true),
        "-1" | "TF" => Some(false),
        mark => truth(mark).filter(|&is_one_way| is_one_way),
    }
}
