//! A plan as JSON: a solution, an answer's first solution, an assignment, or an exported map layer.

use std::collections::BTreeSet;

use frontis_sdk::{Error, Graph, Result, Solution, Universe, VertexId};
use serde_json::Value;

use super::table::{Row, judge_rows};
use super::text::add_edge;
use crate::api::{Judgement, Parts, Problem};
use crate::model::Options;

pub(super) fn judge(problem: &Problem, text: &str, options: &Options) -> Result<Judgement> {
    let (graph, universe) = (problem.graph(), problem.universe()?);
    let answer: Value = serde_json::from_str(text).map_err(|error| Error::input(error.to_string()))?;
    let plan = answer.get("solutions").map_or(&answer, |solutions| &solutions[0]);
    let list = |field: &str| match &plan[field] {
        Value::Null => Ok(None),
        value => value.as_array().map(Some).ok_or_else(|| Error::input(format!("\"{field}\" is not a list"))),
    };
    let parts = list("parts")?.map(|parts| read_parts(parts, graph)).transpose()?;
    match (list(&universe.to_string())?, parts, universe) {
        (Some(edges), parts, Universe::Edges) => {
            problem.judge(read_edges(edges, &plan["edge_indices"], graph)?, parts.as_ref())
        }
        (Some(ids), parts, Universe::Vertices) => {
            let vertices = ids.iter().map(|id| graph.vertex(&word(id))).collect::<Result<Vec<_>>>()?;
            problem.judge(Solution::new(graph, universe, vertices), parts.as_ref())
        }
        (None, Some(parts), Universe::Edges) if plan["vertices"].is_null() => {
            problem.judge_parts(&parts, options)
        }
        _ => match (list("features")?, assignment(plan)) {
            (Some(features), _) => judge_features(problem, features, options),
            (None, Some(rows)) => judge_rows(problem, &rows, false, options),
            _ => Err(Error::input(format!("it has no solution with a list of \"{universe}\""))),
        },
    }
}

fn word(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Null => String::new(),
        // Districtr wraps each label in a list.
        Value::Array(members) if members.len() == 1 => word(&members[0]),
        other => other.to_string(),
    }
}

fn read_parts(lists: &[Value], graph: &Graph) -> Result<Parts> {
    let mut parts = Parts::new(graph);
    for (part, number) in lists.iter().zip(1..) {
        let ids = part.as_array().ok_or_else(|| Error::input(format!("part {number} is not a list")))?;
        if ids.is_empty() {
            parts.add_fault(format!("part {number} is empty"));
        }
        for id in ids {
            let vertex = graph.vertex(&word(id)).map_err(|error| error.at(format_args!("part {number}")))?;
            parts.assign(vertex, &number.to_string());
        }
    }
    Ok(parts)
}

fn read_edges(edges: &[Value], indices: &Value, graph: &Graph) -> Result<Solution> {
    let mut items = BTreeSet::new();
    let mut add = |edge: &Value, index: &Value| {
        let Some([u, v]) = edge.as_array().map(Vec::as_slice) else {
            return Err(Error::input("it is not a pair of vertex ids"));
        };
        let [u, v]: [VertexId; 2] = [graph.vertex(&word(u))?, graph.vertex(&word(v))?];
        let is_it = |&index: &u64| graph.outgoing(u).any(|(edge, to)| u64::from(edge.0) == index && to == v);
        match index.as_u64().filter(is_it) {
            None if index.is_null() => add_edge(&mut items, graph, [u, v]),
            Some(index) if items.insert(index as usize) => Ok(()),
            Some(index) => Err(Error::input(format!("edge_indices holds {index} twice"))),
            None => Err(Error::input(format!("edge_indices gives {index} for it, which is another edge"))),
        }
    };
    for (place, edge) in edges.iter().enumerate() {
        add(edge, &indices[place]).map_err(|error| error.at(format_args!("edges[{place}]")))?;
    }
    Ok(Solution::new(graph, Universe::Edges, items))
}

/// An object from ids to labels, alone or under `assignment`.
fn assignment(plan: &Value) -> Option<Vec<Row>> {
    let labels = plan.get("assignment").unwrap_or(plan).as_object().filter(|labels| !labels.is_empty())?;
    let is_solution = ["edges", "vertices", "parts"].iter().any(|&field| labels.contains_key(field));
    let row = |(id, label): (&String, &Value)| Row { id: id.clone(), label: word(label), ..Row::default() };
    (!is_solution).then(|| labels.iter().map(row).collect())
}

/// A feature for each vertex, with `id` and `part`, and perhaps one for each edge, with `from` and `to`.
fn judge_features(problem: &Problem, features: &[Value], options: &Options) -> Result<Judgement> {
    let properties = features.iter().map(|feature| &feature["properties"]);
    let (vertices, lines): (Vec<_>, Vec<_>) =
        properties.partition(|own| own["from"].is_null() || !own["id"].is_null());
    if vertices.iter().any(|own| own["id"].is_null()) {
        return Err(Error::input("each feature needs the properties id and part"));
    }
    let row = |own: &&Value| Row { id: word(&own["id"]), label: word(&own["part"]), ..Row::default() };
    let rows: Vec<Row> = vertices.iter().map(row).collect();
    if lines.is_empty() {
        return judge_rows(problem, &rows, true, options);
    }
    let edges: Vec<Value> = lines.iter().map(|own| serde_json::json!([own["from"], own["to"]])).collect();
    let parts = super::table::parts(problem.graph(), &rows, super::table::Zero::Alone)?;
    problem.judge(read_edges(&edges, &Value::Null, problem.graph())?, Some(&parts))
}
