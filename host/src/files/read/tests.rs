//! Each format on small files, and every parser on damaged ones.

mod binary;
mod cells;
mod damaged;
mod first_lines;
mod graphs;
mod layers;
mod maps;
mod neighbours;
mod streets;
mod tables;

use frontis_sdk::{Result, Universe};

use super::{Bytes, Opened, ReadOptions, Reading, Source};

fn read(graph: impl AsRef<[u8]>) -> Result<Reading> {
    read_with(graph, "{}")
}

/// `options` is a JSON object.
fn read_with(graph: impl AsRef<[u8]>, options: &str) -> Result<Reading> {
    ReadOptions::from_json(options)?.read_bytes("g", graph.as_ref().to_vec())
}

fn join(graph: &str, table: impl AsRef<[u8]>) -> Result<Reading> {
    let source = |name, bytes: &[u8]| Source::new(Bytes::new(name, bytes.to_vec())?);
    let table = source("t", table.as_ref())?;
    ReadOptions::default().read_opened(Opened::Text(source("g", graph.as_bytes())?), Some(table))
}

impl Reading {
    fn ids(&self) -> Vec<&str> {
        self.graph.vertices().map(|vertex| self.graph.name(vertex)).collect()
    }

    fn edges(&self) -> Vec<String> {
        self.graph.edges().map(|edge| self.graph.edge_name(edge)).collect()
    }

    fn on_vertices(&self, name: &str) -> Vec<&str> {
        self.graph.texts(Universe::Vertices, name).unwrap()
    }

    fn on_edges(&self, name: &str) -> Vec<&str> {
        self.graph.texts(Universe::Edges, name).unwrap()
    }

    #[track_caller]
    fn assert_noted(&self, words: &str) {
        assert_eq!(self.notes.iter().filter(|note| note.contains(words)).count(), 1, "{:?}", self.notes);
    }
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T>, words: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}
