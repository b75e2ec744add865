//! Vertices by their ids, and edges, each with the line that gave it.

use frontis_sdk::abi::{GraphData, Texts};
use frontis_sdk::{Error, Result, list_names};
use hashbrown::{DefaultHashBuilder, HashTable};
use std::hash::BuildHasher;

use super::columns::Columns;
use crate::files::read::text::limits;
use crate::files::read::text::source::{error_at, quoted};

pub struct Draft {
    pub source: String,
    pub ids: Texts,
    by_id: HashTable<u32>,
    hasher: DefaultHashBuilder,
    vertex_lines: Vec<u32>,
    pub ends: Vec<[u32; 2]>,
    edge_lines: Vec<u32>,
    /// Whether each edge has a direction. It may stop early: the rest have none.
    pub is_arc: Vec<bool>,
    /// The graph is undirected, but the format lists each edge as an arc from both its ends.
    pub is_listed_twice: bool,
    pub vertex_columns: Columns,
    pub edge_columns: Columns,
    pub properties: Vec<[String; 2]>,
    pub notes: Vec<String>,
}

impl Draft {
    pub fn new(source: &str) -> Self {
        Self {
            source: source.to_owned(),
            ids: Texts::default(),
            by_id: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
            vertex_lines: Vec::new(),
            ends: Vec::new(),
            edge_lines: Vec::new(),
            is_arc: Vec::new(),
            is_listed_twice: false,
            vertex_columns: Columns::new(source),
            edge_columns: Columns::new(source),
            properties: Vec::new(),
            notes: Vec::new(),
        }
    }

    /// Goes on with a graph that was finished.
    pub fn resume(graph: GraphData) -> Result<Self> {
        let mut draft = Self::new(&graph.source);
        (0..graph.ids.len()).try_for_each(|vertex| draft.declare(graph.ids.get(vertex), 0).map(drop))?;
        Ok(Self {
            edge_lines: vec![0; graph.ends.len()],
            ends: graph.ends.into(),
            vertex_columns: Columns::resume(&graph.source, graph.vertex_columns.into()),
            edge_columns: Columns::resume(&graph.source, graph.edge_columns.into()),
            properties: graph.properties.into_iter().map(|pair| pair.map(Into::into)).collect(),
            ..draft
        })
    }

    pub fn set_property(&mut self, name: &str, value: impl Into<String>) {
        self.properties.retain(|[own, _]| own != name);
        self.properties.push([name.to_owned(), value.into()]);
    }

    fn error(&self, line: u32, cause: String) -> Error {
        error_at(&self.source, line, cause)
    }

    pub fn note(&mut self, note: impl std::fmt::Display) {
        self.notes.push(format!("{}: {note}", self.source));
    }

    pub fn find(&self, id: &str) -> Option<u32> {
        self.by_id.find(self.hasher.hash_one(id), |&vertex| self.ids.get(vertex as usize) == id).copied()
    }

    /// Adds a vertex, which must be new.
    pub fn declare(&mut self, id: &str, line: u32) -> Result<u32> {
        if let Some(earlier) = self.find(id) {
            let first = self.vertex_lines[earlier as usize];
            return Err(self.error(line, format!("vertex {} was already given on line {first}", quoted(id))));
        }
        if id.is_empty() {
            return Err(self.error(line, "a vertex has no id".into()));
        }
        if self.ids.len() == limits::VERTICES {
            return Err(self.error(line, format!("more than the limit of {} vertices", limits::VERTICES)));
        }
        let vertex = self.ids.len() as u32;
        self.ids.push(id);
        self.vertex_lines.push(line);
        let hash = |&vertex: &u32| self.hasher.hash_one(self.ids.get(vertex as usize));
        self.by_id.insert_unique(hash(&vertex), vertex, hash);
        Ok(vertex)
    }

    /// The vertex with this id, for formats in which edges bring their vertices along.
    pub fn mention(&mut self, id: &str, line: u32) -> Result<u32> {
        self.find(id).map_or_else(|| self.declare(id, line), Ok)
    }

    /// The vertex with this id, for formats that list their vertices.
    pub fn declared(&self, id: &str, line: u32) -> Result<u32> {
        self.find(id).ok_or_else(|| {
            self.error(line, format!("an edge ends at {}, which is not among the vertices", quoted(id)))
        })
    }

    /// Adds an edge, and returns its row.
    pub fn add_edge(&mut self, ends: [u32; 2], line: u32) -> Result<usize> {
        if self.ends.len() == limits::EDGES {
            return Err(self.error(line, format!("more than the limit of {} edges", limits::EDGES)));
        }
        self.ends.push(ends);
        self.edge_lines.push(line);
        Ok(self.ends.len() - 1)
    }

    /// Says that each edge so far is an arc, or else one half of an edge that is listed at both ends.
    pub fn all_arcs(&mut self, directed: bool) {
        (self.is_arc, self.is_listed_twice) = (vec![true; self.ends.len()], !directed);
    }

    /// An edge as `A-B`.
    pub fn edge_name(&self, row: usize) -> String {
        self.ends[row].map(|end| self.ids.get(end as usize)).join("-")
    }

    /// Drops the boxes that a drawing has around groups of vertices, unless an edge ends at one.
    pub fn drop_groups(&mut self, groups: &[usize]) {
        let mut kept = vec![true; self.ids.len()];
        groups.iter().for_each(|&group| kept[group] = false);
        self.ends.iter().flatten().for_each(|&end| kept[end as usize] = true);
        for (stays, what) in [
            (false, "groups are flattened; dropped, as no edge ends at them"),
            (true, "groups that stay vertices beside their members, as edges end at them"),
        ] {
            let names: Vec<_> = groups
                .iter()
                .filter(|&&group| kept[group] == stays)
                .map(|&group| self.ids.get(group))
                .collect();
            if !names.is_empty() {
                self.note(format!("{what}: {}", list_names(names)));
            }
        }
        if kept.contains(&false) {
            self.retain_vertices(&kept);
        }
    }

    pub fn retain_edges(&mut self, kept: &[bool]) {
        retain(&mut self.ends, kept);
        retain(&mut self.edge_lines, kept);
        retain(&mut self.is_arc, kept);
        self.edge_columns.retain(kept);
    }

    /// Keeps the marked vertices, which must include the ends of all edges.
    pub fn retain_vertices(&mut self, kept: &[bool]) {
        let mut next = 0;
        let renumber = |&kept: &bool| {
            next += u32::from(kept);
            next.wrapping_sub(1)
        };
        let position: Vec<u32> = kept.iter().map(renumber).collect();
        self.by_id.retain(|vertex| kept[*vertex as usize]);
        for vertex in self.ends.iter_mut().flatten().chain(self.by_id.iter_mut()) {
            *vertex = position[*vertex as usize];
        }
        self.ids =
            (0..kept.len()).filter(|&vertex| kept[vertex]).map(|vertex| self.ids.get(vertex)).collect();
        retain(&mut self.vertex_lines, kept);
        self.vertex_columns.retain(kept);
    }

    /// The graph's data, and the notes.
    pub fn finish(self) -> (GraphData, Vec<String>) {
        let data = GraphData {
            source: self.source.into(),
            ids: self.ids,
            ends: self.ends.into(),
            vertex_columns: self.vertex_columns.finish(&self.vertex_lines).into(),
            edge_columns: self.edge_columns.finish(&self.edge_lines).into(),
            properties: self.properties.into_iter().map(|pair| pair.map(Into::into)).collect(),
        };
        (data, self.notes)
    }
}

fn retain<T>(items: &mut Vec<T>, kept: &[bool]) {
    let mut marks = kept.iter();
    items.retain(|_| marks.next() == Some(&true));
}
