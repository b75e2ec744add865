//! The features of each layer, with the plan's fields in front of the input's.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use frontis_sdk::abi::Column;
use frontis_sdk::{EdgeId, Error, Number, Result, Universe, VertexId};
use geo::orient::Direction;
use geo::{Coord, MultiPolygon, Orient, unary_union};
use hashbrown::HashMap;

use super::MapLayer;
use super::sheet::Sheet;
use crate::files::geometry::{Places, PointRecord, Shape, property};
use crate::report::plan::{Plan, Subject};

pub struct Features<'a> {
    pub subject: &'a Subject,
    pub places: &'a Places,
    pub plan: &'a Plan,
}

fn cells<T, U: ToString>(rows: &[T], cell: impl Fn(&T) -> Option<U>) -> Vec<String> {
    rows.iter().map(|row| cell(row).map(|cell| cell.to_string()).unwrap_or_default()).collect()
}

/// A fraction that has no decimal form is rounded: no field of a map can hold it.
fn decimal(number: &Number) -> String {
    Some(number.to_string()).filter(|text| !text.contains('/')).unwrap_or_else(|| number.to_f64().to_string())
}

impl<'a> Features<'a> {
    pub fn sheet(&self, layer: MapLayer, is_mixed: bool) -> Result<Sheet<'a>> {
        match layer {
            MapLayer::Vertices => Ok(self.vertices(is_mixed)),
            MapLayer::Edges => Ok(self.edges(is_mixed)),
            MapLayer::Districts => Ok(self.districts()),
            MapLayer::Points => self.points(),
        }
    }

    fn vertices(&self, is_mixed: bool) -> Sheet<'a> {
        let (graph, places) = (&self.subject.graph, self.places);
        let vertices: Vec<_> = graph.vertices().collect();
        let shape = |vertex: usize| match places.areas.get(vertex) {
            Some(area) => Shape::area(area.clone()),
            None => Shape::point(places.points[vertex]),
        };
        let mut sheet = Sheet::new(MapLayer::Vertices, (0..vertices.len()).map(shape).collect());
        if !places.areas.is_empty() {
            sheet.outlines = graph.texts(Universe::Vertices, "geometry").unwrap_or_default();
        }
        sheet.add("id", true, cells(&vertices, |&vertex| Some(graph.name(vertex))));
        sheet.add("part", false, cells(&vertices, |&vertex| Some(self.plan.part_number(vertex))));
        if !self.subject.roots.is_empty() {
            sheet.add("root", true, cells(&vertices, |&vertex| self.plan.root_id(vertex)));
        }
        let is_id = |column: &Column| {
            column.name == "id"
                && vertices.iter().all(|&vertex| column.values.get(vertex.index()) == graph.name(vertex))
        };
        let is_left_out = |column: &Column| is_mixed && graph.property(property::AREA) == Some(&column.name);
        let own = graph.data().vertex_columns.iter().filter(|column| !is_id(column) && !is_left_out(column));
        self.add_own(&mut sheet, &own.collect::<Vec<_>>(), &(0..vertices.len()).collect::<Vec<_>>());
        sheet
    }

    fn edges(&self, is_mixed: bool) -> Sheet<'a> {
        let graph = &self.subject.graph;
        let edges: Vec<_> = self.plan.solution.edges().collect();
        let mut sheet = Sheet::new(MapLayer::Edges, edges.iter().map(|&edge| self.lines(&[edge])).collect());
        for (name, side) in [("from", 0), ("to", 1)] {
            sheet.add(name, true, cells(&edges, |&edge| Some(graph.name(graph.ends(edge)[side]))));
        }
        sheet.add("part", false, cells(&edges, |&edge| Some(self.plan.part_number(graph.ends(edge)[0]))));
        if !is_mixed || graph.has_attribute(Universe::Edges, "geometry") {
            let rows: Vec<_> = edges.iter().map(|edge| edge.index()).collect();
            self.add_own(&mut sheet, &graph.data().edge_columns.iter().collect::<Vec<_>>(), &rows);
        }
        sheet
    }

    fn add_own(&self, sheet: &mut Sheet, columns: &[&Column], rows: &[usize]) {
        let texts = self.subject.graph.property(property::TEXTS).unwrap_or_default();
        for column in columns.iter().filter(|column| !column.name.eq_ignore_ascii_case("geometry")) {
            let is_text = texts.lines().any(|name| column.name == name);
            sheet.add(&column.name, is_text, cells(rows, |&row| Some(column.values.get(row))));
        }
    }

    fn lines(&self, edges: &[EdgeId]) -> Shape {
        let course =
            |edge: &EdgeId| self.places.course(edge.index(), self.subject.graph.data().ends[edge.index()]);
        Shape { lines: edges.iter().map(course).collect(), ..Shape::default() }
    }

    fn districts(&self) -> Sheet<'a> {
        let (graph, plan) = (&self.subject.graph, self.plan);
        let mut streets = vec![Vec::new(); plan.parts.len()];
        for edge in graph.edges() {
            let [part, other] = graph.ends(edge).map(|end| plan.part_of[end.index()]);
            let is_chosen = self.subject.universe == Universe::Vertices || plan.solution.contains(edge);
            part.filter(|_| is_chosen && part == other).into_iter().for_each(|part| streets[part].push(edge));
        }
        let shapes =
            plan.parts.iter().zip(streets).map(|(part, streets)| match self.places.areas.is_empty() {
                true => self.lines(&streets),
                false => Shape::area(dissolve(
                    part.vertices.iter().map(|vertex| &self.places.areas[vertex.index()]),
                )),
            });
        let (mut sheet, parts) = (Sheet::new(MapLayer::Districts, shapes.collect()), &plan.parts[..]);
        sheet.add("part", false, (1..=parts.len()).map(|number| number.to_string()).collect());
        sheet.add("vertices", false, cells(parts, |part| Some(part.vertices.len())));
        if !self.subject.roots.is_empty() {
            sheet.add("root", true, cells(parts, |part| Some(graph.name(part.root?))));
            sheet.add("root_name", true, cells(parts, |part| self.subject.everyday_name(part.root?)));
        }
        if let Some((name, _)) = &self.subject.weights {
            sheet.add(name, false, cells(parts, |part| Some(decimal(&part.load))));
        }
        if parts.iter().any(|part| part.capacity.is_some()) {
            sheet.add("capacity", false, cells(parts, |part| part.capacity.as_ref().map(decimal)));
        }
        sheet
    }

    fn points(&self) -> Result<Sheet<'a>> {
        let (graph, plan) = (&self.subject.graph, self.plan);
        let records: Vec<PointRecord> =
            serde_json::from_str(graph.property(property::POINTS).unwrap_or("[]"))
                .map_err(|_| Error::input(format!("the points of {} are damaged", graph.data().source)))?;
        let vertices =
            records.iter().map(|record| graph.vertex(&record.vertex)).collect::<Result<Vec<_>>>()?;
        let shapes = records.iter().map(|record| Shape::point(Coord::from(record.place)));
        let mut sheet = Sheet::new(MapLayer::Points, shapes.collect());
        sheet.add("file", true, cells(&records, |record| Some(record.file.clone())));
        sheet.add("vertex", true, cells(&vertices, |&vertex| Some(graph.name(vertex))));
        sheet.add("part", false, cells(&vertices, |&vertex| Some(plan.part_number(vertex))));
        if !self.subject.roots.is_empty() && !records.is_empty() {
            let (root, distances) = (|&vertex: &VertexId| plan.root(vertex), self.distances());
            sheet.add("shelter", true, cells(&vertices, |&vertex| plan.root_id(vertex)));
            sheet.add(
                "shelter_name",
                true,
                cells(&vertices, |vertex| self.subject.everyday_name(root(vertex)?)),
            );
            if let Some(distances) = distances {
                sheet.add(
                    "distance",
                    false,
                    cells(&vertices, |vertex| distances[vertex.index()].as_ref().map(decimal)),
                );
            }
        }
        sheet.add("snap", false, cells(&records, |record| Some(record.snap.clone())));
        let (mut names, mut columns) = (Vec::new(), HashMap::<&str, Vec<String>>::new());
        for (row, record) in records.iter().enumerate() {
            for [name, cell] in &record.attributes {
                let fresh = || {
                    names.push(name.as_str());
                    vec![String::new(); records.len()]
                };
                columns.entry(name).or_insert_with(fresh)[row].clone_from(cell);
            }
        }
        names.into_iter().for_each(|name| sheet.add(name, false, columns.remove(name).unwrap_or_default()));
        Ok(sheet)
    }

    /// From each vertex to the nearest root along the plan's edges; `None` if they have no lengths.
    fn distances(&self) -> Option<Vec<Option<Number>>> {
        let graph = &self.subject.graph;
        let lengths = graph.weights(Universe::Edges, Some(&self.subject.lengths)).ok()?;
        let mut distances = vec![None; graph.vertex_count()];
        let mut queue: BinaryHeap<_> = self.subject.roots.iter().map(|&root| Reverse((0, root))).collect();
        while let Some(Reverse((distance, vertex))) = queue.pop() {
            if distances[vertex.index()].is_none() {
                distances[vertex.index()] = Some(lengths.number(distance));
                let chosen = graph.incoming(vertex).filter(|&(edge, _)| self.plan.solution.contains(edge));
                queue.extend(chosen.map(|(edge, other)| Reverse((distance + lengths[edge], other))));
            }
        }
        (self.subject.universe == Universe::Edges).then_some(distances)
    }
}

/// The union needs all rings turned alike, which files do not promise.
fn dissolve<'a>(areas: impl Iterator<Item = &'a MultiPolygon>) -> MultiPolygon {
    unary_union(&areas.map(|area| area.orient(Direction::Default)).collect::<Vec<_>>())
}
