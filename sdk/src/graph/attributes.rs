//! Attributes as exact numbers, with errors that name the file, the place and the cause.

use abi_stable::std_types::RArc;

use super::{EdgeId, Graph, Universe, VertexId};
use crate::abi::Column;
use crate::{Amounts, Error, Number, Result, list_names};

impl Graph {
    /// The same graph with one more attribute on its edges or vertices. An empty text means "not set".
    pub fn with_attribute<S: AsRef<str>>(
        &self,
        on: Universe,
        name: &str,
        values: impl IntoIterator<Item = S>,
    ) -> Self {
        let mut data = (**self.data()).clone();
        let column = Column {
            name: name.into(),
            source: data.source.clone(),
            values: values.into_iter().collect(),
            ..Default::default()
        };
        let columns = if on == Universe::Edges { &mut data.edge_columns } else { &mut data.vertex_columns };
        columns.retain(|old| old.name != name);
        columns.push(column);
        Self::from_data(RArc::new(data))
    }

    /// A value that the input gave for the graph as a whole, such as the terminals of a DIMACS file.
    pub fn property(&self, name: &str) -> Option<&str> {
        self.data().properties.iter().find(|[own, _]| own == name).map(|[_, value]| value.as_str())
    }

    fn columns(&self, on: Universe) -> &[Column] {
        if on == Universe::Edges { &self.data().edge_columns } else { &self.data().vertex_columns }
    }

    /// The names of the attributes on edges or vertices.
    pub fn attribute_names(&self, on: Universe) -> impl Iterator<Item = &str> {
        self.columns(on).iter().map(|column| column.name.as_str())
    }

    /// An exact name wins; else letter case is ignored, where that leaves one attribute.
    fn find_column(&self, on: Universe, name: &str) -> Option<&Column> {
        let columns = self.columns(on);
        columns.iter().find(|column| column.name == name).or_else(|| {
            let mut alike = columns.iter().filter(|column| column.name.to_lowercase() == name.to_lowercase());
            alike.next().filter(|_| alike.next().is_none())
        })
    }

    fn column(&self, on: Universe, name: &str) -> Result<&Column> {
        self.find_column(on, name).ok_or_else(|| {
            let (source, known) = (&self.data().source, list_names(self.attribute_names(on)));
            Error::input(format!("{source} has no {} attribute {name:?}; it has: {known}", on.item()))
        })
    }

    /// Whether the edges or vertices have this attribute.
    pub fn has_attribute(&self, on: Universe, name: &str) -> bool {
        self.find_column(on, name).is_some()
    }

    /// The attribute's text on each edge or vertex; empty where it is not set.
    pub fn texts(&self, on: Universe, name: &str) -> Result<Vec<&str>> {
        let column = self.column(on, name)?;
        Ok((0..self.item_count(on)).map(|index| column.values.get(index)).collect())
    }

    fn fault(&self, on: Universe, column: &Column, index: usize, cause: &str) -> Error {
        let name = match on {
            Universe::Edges => self.edge_name(EdgeId(index as u32)),
            Universe::Vertices => self.name(VertexId(index as u32)).to_owned(),
        };
        let line = column.lines.get(index).filter(|&&line| line > 0).map(|line| format!(", line {line}"));
        let what = match column.values.get(index) {
            "" => format!("{} is missing", column.name),
            text => format!("{} {text:?} is {cause}", column.name),
        };
        Error::input(format!("{}{}: {} {name}: {what}", column.source, line.unwrap_or_default(), on.item()))
    }

    fn parse(
        &self,
        on: Universe,
        name: &str,
        signed: bool,
        needed: impl Fn(usize) -> bool,
    ) -> Result<Amounts> {
        let column = self.column(on, name)?;
        let texts =
            (0..self.item_count(on)).map(|index| if needed(index) { column.values.get(index) } else { "0" });
        let amounts = Amounts::parse(texts).map_err(|(index, cause)| self.fault(on, column, index, cause))?;
        match amounts.units().iter().position(|&units| units < 0 && !signed) {
            Some(index) => Err(self.fault(on, column, index, "negative")),
            None => Ok(amounts),
        }
    }

    /// A numeric attribute of any sign, which must be set everywhere.
    pub fn amounts(&self, on: Universe, name: &str) -> Result<Amounts> {
        self.parse(on, name, true, |_| true)
    }

    /// A numeric attribute that must be set and not negative everywhere; 1 each without a name.
    pub fn weights(&self, on: Universe, name: Option<&str>) -> Result<Amounts> {
        name.map_or_else(
            || Ok(Amounts::ones(self.item_count(on))),
            |name| self.parse(on, name, false, |_| true),
        )
    }

    /// A vertex attribute that must be set and not negative on `vertices`. It counts as 0 elsewhere.
    pub fn weights_on(&self, vertices: &[VertexId], name: &str) -> Result<Amounts> {
        let needed = self.mark(vertices);
        self.parse(Universe::Vertices, name, false, |index| needed[index])
    }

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

    fn flagged(&self, column: &Column) -> Result<Vec<VertexId>> {
        let is_set = |text: &str| match text.parse::<Number>() {
            Ok(number) => number != Number::default(),
            Err(_) => {
                !["", "false", "no", "nan", "none", "null"].contains(&text.trim().to_lowercase().as_str())
            }
        };
        let vertices: Vec<VertexId> =
            self.vertices().filter(|v| is_set(column.values.get(v.index()))).collect();
        match vertices.is_empty() {
            true => Err(Error::input(format!(
                "{}: {} is unset or zero on every vertex",
                column.source, column.name
            ))),
            false => Ok(vertices),
        }
    }
}
