//! The vertices that a key names.

use super::{Graph, Universe, VertexId, cells};
use crate::abi::Column;
use crate::{Error, Number, Result, list_names};

impl Graph {
    /// For each vertex, whether it is among `vertices`.
    pub fn mark(&self, vertices: &[VertexId]) -> Vec<bool> {
        let mut marked = vec![false; self.vertex_count()];
        vertices.iter().for_each(|vertex| marked[vertex.index()] = true);
        marked
    }

    /// The vertices that a key names, sorted: by one attribute that is set and not zero or false on
    /// them, or by their ids.
    pub fn select(&self, names: &[String]) -> Result<Vec<VertexId>> {
        if let [name] = names {
            if let Some(column) = self.find_column(Universe::Vertices, name) {
                return self.flagged(column);
            }
            if self.vertex(name).is_err() {
                let (source, known) =
                    (&self.data().source, list_names(self.attribute_names(Universe::Vertices)));
                let message =
                    format!("{source} has no vertex or attribute {name:?}; its attributes: {known}");
                return Err(Error::input(message));
            }
        }
        let mut vertices = names.iter().map(|name| self.vertex(name)).collect::<Result<Vec<_>>>()?;
        vertices.sort_unstable();
        vertices.dedup();
        Ok(vertices)
    }

    /// The one vertex that a key names: by its id, or by an attribute that marks no other.
    pub fn select_one(&self, name: &str) -> Result<VertexId> {
        match self.find_column(Universe::Vertices, name).filter(|_| self.vertex(name).is_err()) {
            Some(column) => match self.flagged(column)?[..] {
                [only] => Ok(only),
                ref several => Err(Error::input(format!(
                    "{name} must mark one vertex, but marks: {}",
                    self.names(several)
                ))),
            },
            None => self.vertex(name),
        }
    }

    fn flagged(&self, column: &Column) -> Result<Vec<VertexId>> {
        let cell = |vertex: VertexId| column.values.get(vertex.index());
        let (mut vertices, mut worded, mut set) = (Vec::new(), Vec::new(), 0);
        for vertex in self.vertices().filter(|&vertex| !cells::is_unset(cell(vertex))) {
            set += 1;
            let number = cell(vertex).parse::<Number>().ok();
            match number.map(|number| number != Number::default()).or_else(|| cells::truth(cell(vertex))) {
                Some(true) => vertices.push(vertex),
                Some(false) => {}
                None => worded.push(vertex),
            }
        }
        let (source, name) = (&column.source, &column.name);
        match worded.first() {
            None if vertices.is_empty() => {
                Err(Error::input(format!("{source}: {name} is unset or zero on every vertex")))
            }
            None => Ok(vertices),
            // Names on some vertices, and nothing on the others.
            Some(_) if worded.len() == set && set < self.vertex_count() => {
                let words = list_names(worded.iter().map(|&vertex| format!("{:?}", cell(vertex))));
                self.note(format!(
                    "{source}: {name} holds words, and each of them marks its vertex: {words}"
                ));
                Ok(worded)
            }
            Some(odd) => {
                let cause = "neither a number nor a truth value such as yes or no";
                Err(self.fault(Universe::Vertices, column, odd.index(), cause))
            }
        }
    }
}
