//! Plans for other programs: an assignment table, and GeoJSON.

use frontis_sdk::{Error, Number, Result, Universe, VertexId};
use serde_json::{Value, json};

use super::contents::Report;
use super::places::Places;
use super::plan::{Plan, Subject};

impl Plan {
    /// Counted from 1; 0 for a vertex that is in no part.
    fn part_number(&self, vertex: VertexId) -> usize {
        self.part_of[vertex.index()].map_or(0, |part| part + 1)
    }

    fn root_id(&self, vertex: VertexId) -> Option<&str> {
        Some(self.solution.graph().name(self.parts[self.part_of[vertex.index()]?].root?))
    }
}

impl Subject {
    /// Fails unless the file placed its vertices: a layout would lie nowhere on a map.
    pub fn require_places(&self) -> Result<()> {
        self.places().map(drop)
    }

    fn places(&self) -> Result<Places> {
        Places::of(&self.graph).ok_or_else(|| {
            let source = &self.graph.data().source;
            Error::input(format!(
                "GeoJSON needs a polygon, or x and y, on every vertex, which {source} lacks"
            ))
        })
    }
}

impl Report<'_> {
    /// A row for each vertex, and a column for each plan.
    pub fn table(&self) -> Result<Vec<u8>> {
        let graph = &self.subject.graph;
        let only = if let [plan] = &self.plans[..] { Some(plan) } else { None };
        let rooted = only.filter(|_| !self.subject.roots.is_empty());
        let names = self.plans.iter().map(|plan| if only.is_some() { "part" } else { &plan.name });
        let header =
            ["id"].into_iter().chain(names).chain(rooted.map(|_| "root")).map(str::to_owned).collect();
        let rows = graph.vertices().filter(|_| !self.plans.is_empty()).map(|vertex| {
            let parts = self.plans.iter().map(|plan| plan.part_number(vertex).to_string());
            let root = rooted.map(|plan| inert(plan.root_id(vertex).unwrap_or_default()));
            [inert(graph.name(vertex))].into_iter().chain(parts).chain(root).collect::<Vec<_>>()
        });
        let mut writer = csv::Writer::from_writer(Vec::new());
        let failed = |cause: &dyn std::fmt::Display| Error::input(format!("cannot write the table: {cause}"));
        [header]
            .into_iter()
            .chain(rows)
            .try_for_each(|row| writer.write_record(row))
            .map_err(|cause| failed(&cause))?;
        writer.into_inner().map_err(|cause| failed(&cause))
    }

    /// The first plan: a feature for each vertex and, where the parts do not tell all, each chosen edge.
    pub fn geojson(&self) -> Result<String> {
        let places = self.subject.places()?;
        let features = self.plans.first().map(|plan| self.features(plan, &places)).unwrap_or_default();
        let crs = self.subject.graph.property("crs").filter(|_| !places.in_degrees);
        let crs = crs
            .map(|name| format!("\"crs\": {}, ", json!({ "type": "name", "properties": { "name": name } })));
        let features = features.join(",\n");
        Ok(format!(
            "{{\"type\": \"FeatureCollection\", {}\"features\": [\n{features}\n]}}\n",
            crs.unwrap_or_default()
        ))
    }

    fn features(&self, plan: &Plan, places: &Places) -> Vec<String> {
        let graph = &self.subject.graph;
        let feature = |properties: Value, geometry: &dyn std::fmt::Display| {
            format!("{{\"type\": \"Feature\", \"properties\": {properties}, \"geometry\": {geometry}}}")
        };
        let outlines = graph.texts(Universe::Vertices, "geometry").ok().filter(|_| !places.areas.is_empty());
        // A column of codes such as 01005 stays text as a whole.
        let columns =
            graph.data().vertex_columns.iter().filter(|column| !column.name.eq_ignore_ascii_case("geometry"));
        let columns: Vec<_> = columns
            .map(|column| {
                let mut texts = (0..column.values.len()).map(|row| column.values.get(row));
                (column, texts.all(|text| text.is_empty() || text.parse::<serde_json::Number>().is_ok()))
            })
            .collect();
        let vertices = graph.vertices().map(|vertex| {
            let mut properties = json!({ "id": graph.name(vertex), "part": plan.part_number(vertex) });
            plan.root_id(vertex).into_iter().for_each(|root| properties["root"] = root.into());
            for &(column, is_numeric) in &columns {
                let text = column.values.get(vertex.index());
                if !text.is_empty() && properties.get(column.name.as_str()).is_none() {
                    let number = text.parse().ok().filter(|_| is_numeric);
                    properties[column.name.as_str()] = number.map_or_else(|| text.into(), Value::Number);
                }
            }
            match &outlines {
                Some(outlines) => feature(properties, &outlines[vertex.index()]),
                None => feature(
                    properties,
                    &json!({ "type": "Point", "coordinates": places.points[vertex.index()] }),
                ),
            }
        });
        let has_lines = outlines.is_none() || !plan.is_assignment();
        let edges = plan.solution.edges().filter(|_| has_lines).map(|edge| {
            let ends @ [u, v] = graph.ends(edge);
            let straight = ends.map(|end| places.points[end.index()]);
            let course = Some(&places.courses[edge.index()][..])
                .filter(|course| course.len() > 1)
                .unwrap_or(&straight);
            let properties =
                json!({ "from": graph.name(u), "to": graph.name(v), "part": plan.part_number(u) });
            feature(properties, &json!({ "type": "LineString", "coordinates": course }))
        });
        vertices.chain(edges).collect()
    }
}

/// An apostrophe in front keeps a spreadsheet from running a cell as a formula.
pub(crate) fn inert(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    let is_number = !text.contains('/') && text.parse::<Number>().is_ok();
    if is_formula && !is_number { format!("'{text}") } else { text.to_owned() }
}
