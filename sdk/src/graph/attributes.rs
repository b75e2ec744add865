//! Attributes as exact numbers, with errors that name the file, the place and the cause.

use abi_stable::std_types::RArc;

use super::{EdgeId, Graph, Universe, VertexId, cells};
use crate::abi::Column;
use crate::{Amounts, Error, Result, list_names};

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
    pub(crate) fn find_column(&self, on: Universe, name: &str) -> Option<&Column> {
        let columns = self.columns(on);
        columns.iter().find(|column| column.name == name).or_else(|| {
            let mut alike = columns.iter().filter(|column| column.name.to_lowercase() == name.to_lowercase());
            alike.next().filter(|_| alike.next().is_none())
        })
    }

    fn column(&self, on: Universe, name: &str) -> Result<&Column> {
        self.find_column(on, name).inspect(|column| self.note_use_of(on, &column.name)).ok_or_else(|| {
            let (source, known) = (&self.data().source, list_names(self.attribute_names(on)));
            Error::input(format!("{source} has no {} attribute {name:?}; it has: {known}", on.item()))
        })
    }

    /// Whether the edges or vertices have this attribute.
    pub fn has_attribute(&self, on: Universe, name: &str) -> bool {
        self.find_column(on, name).is_some()
    }

    /// The attribute's text on each edge or vertex; empty where it is not set, or is `NA` or the like.
    pub fn texts(&self, on: Universe, name: &str) -> Result<Vec<&str>> {
        let column = self.column(on, name)?;
        let texts = (0..self.item_count(on)).map(|index| column.values.get(index));
        Ok(texts.map(|text| if cells::is_unset(text) { "" } else { text }).collect())
    }

    pub(super) fn fault(&self, on: Universe, column: &Column, index: usize, cause: &str) -> Error {
        let name = match on {
            Universe::Edges => self.edge_name(EdgeId(index as u32)),
            Universe::Vertices => self.name(VertexId(index as u32)).to_owned(),
        };
        let line = column.lines.get(index).filter(|&&line| line > 0).map(|line| format!(", line {line}"));
        let what = match column.values.get(index) {
            "" => format!("{} is missing", column.name),
            text if cells::is_unset(text) => format!("{} is missing ({text:?})", column.name),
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
        let rows = 0..self.item_count(on);
        let truth = |index| cells::truth(column.values.get(index));
        // In a column of numbers, a word is a fault even if it is `no`.
        let is_of_truths = rows.clone().filter(|&index| needed(index)).all(|index| truth(index).is_some());
        let texts = rows.map(|index| match needed(index) {
            true if !is_of_truths => column.values.get(index),
            true if truth(index) == Some(true) => "1",
            _ => "0",
        });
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
        if let Some(name) = name {
            return self.parse(on, name, false, |_| true);
        }
        if on == Universe::Vertices && self.has_attribute(on, "weight") {
            let source = &self.data().source;
            self.note(format!("{source}: each vertex weighs 1, as its attribute `weight` was not asked for"));
        }
        Ok(Amounts::ones(self.item_count(on)))
    }

    /// The weights that a key such as `length` names. If it is not given, those of the attribute that is
    /// called like the key; and if there is none, 1 each, with a note that offers the numeric attributes.
    pub fn weights_by_key(&self, on: Universe, key: &str, given: Option<&str>) -> Result<Amounts> {
        if let Some(name) = given.or(self.has_attribute(on, key).then_some(key)) {
            return self.weights(on, Some(name));
        }
        let is_numeric = |column: &&Column| {
            let mut texts = (0..column.values.len()).map(|index| column.values.get(index));
            texts.find(|text| !cells::is_unset(text)).is_some_and(|text| text.parse::<f64>().is_ok())
        };
        let others =
            self.columns(on).iter().filter(is_numeric).map(|column| format!("{key}={}", column.name));
        let offer = match list_names(others).as_str() {
            "none" => String::new(),
            others => format!("; to use another attribute, give one of: {others}"),
        };
        let (source, item) = (&self.data().source, on.item());
        self.note(format!("{source} has no {item} attribute `{key}`, so each {item} counts 1{offer}"));
        Ok(Amounts::ones(self.item_count(on)))
    }

    /// A vertex attribute that must be set and not negative on `vertices`. It counts as 0 elsewhere.
    pub fn weights_on(&self, vertices: &[VertexId], name: &str) -> Result<Amounts> {
        let needed = self.mark(vertices);
        self.parse(Universe::Vertices, name, false, |index| needed[index])
    }
}
