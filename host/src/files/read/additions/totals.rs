//! The attributes that points give their vertices: exact sums of their numbers, and their names.

use std::collections::BTreeMap;

use frontis_sdk::abi::{Column, GraphData};
use frontis_sdk::cells::{is_unset, truth};
use frontis_sdk::{Number, list_names};

use crate::files::read::layers::Layer;

/// Numbers that name or place a point, and mean nothing as a sum.
const KEYS: [&str; 21] = [
    "id",
    "fid",
    "gid",
    "oid",
    "objectid",
    "osmid",
    "osm_id",
    "geoid",
    "index",
    "zip",
    "postcode",
    "name",
    "label",
    "x",
    "y",
    "z",
    "lon",
    "lng",
    "lat",
    "longitude",
    "latitude",
];

fn number(cell: &str) -> Option<Number> {
    cell.parse().ok().filter(|_| !cell.contains('/'))
}

/// Adds the numbers of each row to its vertex. Returns the names of the attributes.
pub fn add_numbers(
    graph: &mut GraphData,
    layer: &mut Layer,
    vertices: &[Option<u32>],
    stem: &str,
) -> Vec<String> {
    let (mut names, mut notes) = (Vec::new(), Vec::new());
    let rows = || vertices.iter().enumerate().filter_map(|(row, vertex)| Some((row, (*vertex)? as usize)));
    for Column { name, values, lines, .. } in layer.columns.all() {
        let set = || (0..values.len()).map(|row| values.get(row)).filter(|cell| !is_unset(cell));
        let is_of_truths = set().all(|cell| truth(cell).is_some());
        let value = |cell: &str| {
            if is_of_truths { truth(cell).map(|truth| i128::from(truth).into()) } else { number(cell) }
        };
        let is_numeric =
            is_of_truths || 2 * set().filter(|cell| cell.parse::<f64>().is_ok()).count() >= set().count();
        if !is_numeric || set().next().is_none() || KEYS.contains(&name.to_lowercase().as_str()) {
            continue;
        }
        let mut sums = Sums::onto(graph, name, &mut notes);
        let mut unset = 0;
        for (row, vertex) in rows() {
            match values.get(row) {
                cell if is_unset(cell) => unset += 1,
                cell => sums.add(vertex, value(cell).ok_or((cell.to_owned(), lines[row]))),
            }
        }
        notes.extend((unset > 0).then(|| format!("points without {name} add nothing to it: {unset}")));
        sums.store(graph, name, &layer.source);
        names.push(name.to_string());
    }
    if names.is_empty() {
        let mut sums = Sums::onto(graph, stem, &mut notes);
        rows().for_each(|(_, vertex)| sums.add(vertex, Ok(1.into())));
        sums.store(graph, stem, &layer.source);
        names.push(format!("{stem}, which counts them"));
    }
    notes.into_iter().for_each(|note| layer.note(note));
    names
}

/// A cell that is no number takes the place of its sum, with its line. It is an error once it is used.
struct Sums(Vec<Result<Number, (String, u32)>>);

impl Sums {
    /// Takes over the graph's attribute of this name, if it has one.
    fn onto(graph: &mut GraphData, name: &str, notes: &mut Vec<String>) -> Self {
        let own =
            graph.vertex_columns.iter().position(|column| column.name.to_lowercase() == name.to_lowercase());
        let own = own.map(|index| graph.vertex_columns.remove(index));
        notes.extend(own.as_ref().map(|own| format!("{name} is added to that of {}", own.source)));
        let start = |vertex| match own.as_ref().map_or("", |own| own.values.get(vertex)) {
            cell if is_unset(cell) => Ok(Number::default()),
            cell => number(cell).ok_or((cell.to_owned(), 0)),
        };
        Self((0..graph.ids.len()).map(start).collect())
    }

    fn add(&mut self, vertex: usize, value: Result<Number, (String, u32)>) {
        if let Ok(sum) = &self.0[vertex] {
            self.0[vertex] = value.map(|value| sum + &value);
        }
    }

    fn store(self, graph: &mut GraphData, name: &str, source: &str) {
        let lines = self.0.iter().map(|sum| sum.as_ref().err().map_or(0, |&(_, line)| line)).collect();
        let values =
            self.0.into_iter().map(|sum| sum.map_or_else(|(cell, _)| cell, |sum| sum.to_string())).collect();
        graph.vertex_columns.push(Column { name: name.into(), source: source.into(), values, lines });
    }
}

/// The names of the points at each vertex, from the shortest file that has some there: a shelter's
/// name matters more than those of the homes around it.
pub fn add_names(graph: &mut GraphData, files: &[(Layer, Vec<Option<u32>>)]) {
    let mut long_first: Vec<_> = files.iter().collect();
    long_first.sort_by_key(|(layer, _)| std::cmp::Reverse(layer.shapes.len()));
    let (mut names, mut source) = (BTreeMap::new(), "");
    for (layer, vertices) in long_first {
        let Some(column) = layer.columns.find("name").or(layer.columns.find("label")) else { continue };
        let mut own = BTreeMap::<u32, Vec<&str>>::new();
        for (row, vertex) in vertices.iter().enumerate().filter(|&(row, _)| !is_unset(column.values.get(row)))
        {
            vertex.iter().for_each(|&vertex| own.entry(vertex).or_default().push(column.values.get(row)));
        }
        names.extend(own);
        source = &layer.source;
    }
    if !names.is_empty() {
        let has_own = graph.vertex_columns.iter().any(|column| column.name.eq_ignore_ascii_case("name"));
        let values = (0..graph.ids.len() as u32)
            .map(|vertex| names.get(&vertex).map(list_names).unwrap_or_default())
            .collect();
        let name = if has_own { "point_name" } else { "name" };
        graph.vertex_columns.push(Column {
            name: name.into(),
            source: source.into(),
            values,
            ..Column::default()
        });
    }
}
