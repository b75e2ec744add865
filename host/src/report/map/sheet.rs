//! One layer as a table of shapes and typed fields, whatever format it is written in.

use frontis_sdk::cells::is_unset;
use hashbrown::HashSet;

use super::MapLayer;
use crate::files::geometry::Shape;

#[derive(Clone, Copy, PartialEq)]
pub enum Type {
    Text,
    Integer,
    Real,
    Truth,
}

pub struct Field {
    name: String,
    pub kind: Type,
    /// Empty where it is not set.
    pub cells: Vec<String>,
}

pub struct Sheet<'a> {
    pub layer: MapLayer,
    pub shapes: Vec<Shape>,
    /// The same shapes in GeoJSON as the input had them, if it did.
    pub outlines: Vec<&'a str>,
    pub fields: Vec<Field>,
}

impl Sheet<'_> {
    pub fn new(layer: MapLayer, shapes: Vec<Shape>) -> Self {
        Self { layer, shapes, outlines: Vec::new(), fields: Vec::new() }
    }

    /// Numbers if all the cells are. So a column of codes such as 01005 stays text as a whole.
    pub fn add(&mut self, name: &str, is_text: bool, mut cells: Vec<String>) {
        let all = |test: fn(&str) -> bool| cells.iter().all(|cell| is_unset(cell) || test(cell));
        let kind = match () {
            _ if is_text || all(|_| false) || !all(|cell| is_truth(cell) || is_number(cell)) => Type::Text,
            _ if all(is_truth) => Type::Truth,
            _ if all(|cell| cell.parse::<i64>().is_ok()) => Type::Integer,
            _ if all(is_number) => Type::Real,
            _ => Type::Text,
        };
        cells.iter_mut().filter(|cell| kind != Type::Text && is_unset(cell)).for_each(String::clear);
        self.fields.push(Field { name: name.to_owned(), kind, cells });
    }

    /// A name that an earlier field or the format has `taken` gets `input_` in front. `fold` gives the
    /// spelling in which the format compares them.
    pub fn names(&self, taken: &[&str], fold: fn(&str) -> String) -> Vec<String> {
        let mut taken: HashSet<String> = taken.iter().copied().map(fold).collect();
        let distinct = |field: &Field| {
            let mut name = field.name.replace('\0', "");
            while !taken.insert(fold(&name)) {
                name.insert_str(0, "input_");
            }
            name
        };
        self.fields.iter().map(distinct).collect()
    }
}

fn is_truth(cell: &str) -> bool {
    cell == "true" || cell == "false"
}

fn is_number(cell: &str) -> bool {
    cell.parse::<serde_json::Number>().is_ok()
}
