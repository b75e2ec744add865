//! Each format on small files, and every parser on damaged ones.

mod damaged;
mod graphs;
mod maps;
mod tables;

use frontis_sdk::{Result, Universe};

use super::{Reading, Source, read_sources};

fn read(graph: impl AsRef<[u8]>) -> Result<Reading> {
    read_sources(Source::new("g", graph.as_ref().to_vec())?, None)
}

fn join(graph: &str, table: impl AsRef<[u8]>) -> Result<Reading> {
    read_sources(Source::new("g", graph.into())?, Some(Source::new("t", table.as_ref().to_vec())?))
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
