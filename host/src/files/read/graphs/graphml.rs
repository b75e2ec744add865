//! GraphML, as networkx, OSMnx, igraph, Gephi and yEd write it.

use std::borrow::Cow;

use frontis_sdk::abi::Texts;
use frontis_sdk::{Error, Result};
use hashbrown::HashMap;
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use crate::files::read::draft::{Columns, Draft};
use crate::files::read::text::limits;
use crate::files::read::text::source::{Source, quoted};
use crate::files::read::text::xml;

/// An element that is open.
enum Element {
    Root,
    Key {
        name: String,
        domain: String,
    },
    Graph {
        directed: bool,
    },
    Vertex(usize),
    Edge(usize),
    /// `data`, or a key's `default`: its text is the value of this attribute.
    Value {
        key: usize,
        line: u32,
    },
    Default,
    /// The text that yEd draws on a vertex.
    Label,
    Other,
}

/// The values of the vertices or of the edges. They are set last, in the order of their rows, since a
/// nested graph puts its own rows in between.
#[derive(Default)]
struct Values {
    texts: Texts,
    /// The row, column and line of each text, and whether it is only yEd's drawing.
    places: Vec<(usize, usize, u32, bool)>,
    defaults: Vec<(usize, String)>,
}

impl Values {
    fn push(&mut self, place: (usize, usize, u32, bool), text: &str) {
        self.texts.push(text);
        self.places.push(place);
    }

    fn store(&self, columns: &mut Columns, rows: usize) -> Result<()> {
        let mut order: Vec<usize> = (0..self.places.len()).collect();
        order.sort_by_key(|&index| self.places[index].0);
        let mut order = order.into_iter().peekable();
        for row in 0..rows {
            while let Some(index) = order.next_if(|&index| self.places[index].0 == row) {
                let (_, column, line, is_drawn) = self.places[index];
                if !(is_drawn && columns.is_set(column, row)) {
                    columns.set(column, row, self.texts.get(index), line)?;
                }
            }
            columns.fill(row, &self.defaults, 0)?;
        }
        Ok(())
    }
}

struct Parser<'a> {
    source: &'a Source,
    draft: Draft,
    line: u32,
    open: Vec<Element>,
    text: String,
    keys: HashMap<String, usize>,
    /// The attribute that each key stands for; empty for yEd's drawing instructions.
    key_names: Vec<String>,
    vertex_values: Values,
    edge_values: Values,
    /// Two ids for each edge. They are looked up last, since edges may come before their vertices.
    end_ids: Texts,
    /// The line of each edge, and whether it is directed.
    edges: Vec<(u32, bool)>,
    /// Vertices that hold a graph of their own.
    groups: Vec<usize>,
    has_graph: bool,
}

pub fn read(source: &Source) -> Result<Draft> {
    let mut parser = Parser {
        source,
        draft: Draft::new(&source.name),
        line: 1,
        open: Vec::new(),
        text: String::new(),
        keys: HashMap::new(),
        key_names: Vec::new(),
        vertex_values: Values::default(),
        edge_values: Values::default(),
        end_ids: Texts::default(),
        edges: Vec::new(),
        groups: Vec::new(),
        has_graph: false,
    };
    let mut reader = Reader::from_str(&source.text);
    reader.config_mut().expand_empty_elements = true;
    loop {
        parser.line = source.line_at(reader.buffer_position() as usize);
        match reader.read_event().map_err(|cause| parser.error(format!("malformed XML: {cause}")))? {
            Event::Start(tag) => parser.start(&tag)?,
            Event::End(_) => parser.end()?,
            Event::Text(text) => parser.append(&text),
            Event::CData(text) => parser.append(&text),
            Event::GeneralRef(reference) => {
                let character = xml::character(&reference).map_err(|cause| parser.error(cause))?;
                parser.append(character.encode_utf8(&mut [0; 4]).as_bytes());
            }
            Event::Eof => return parser.finish(),
            _ => {}
        }
    }
}

impl Parser<'_> {
    fn error(&self, cause: impl std::fmt::Display) -> Error {
        self.source.error(self.line, cause)
    }

    fn append(&mut self, text: &[u8]) {
        if let Some(Element::Value { .. } | Element::Default | Element::Label) = self.open.last() {
            self.text.push_str(&String::from_utf8_lossy(text));
        }
    }

    fn attributes<'t, const N: usize>(
        &self,
        tag: &'t BytesStart,
        names: [&str; N],
    ) -> Result<[Option<Cow<'t, str>>; N]> {
        xml::attributes(tag, names).map_err(|cause| self.error(cause))
    }

    fn start(&mut self, tag: &BytesStart) -> Result<()> {
        if self.open.len() == limits::NESTING {
            return Err(self.error(format!("nested deeper than the limit of {} levels", limits::NESTING)));
        }
        let element = match (self.open.last(), tag.local_name().as_ref()) {
            (None, b"graphml") => Element::Root,
            (None, other) => {
                let root = quoted(&String::from_utf8_lossy(other));
                return Err(self.error(format!("this XML is not GraphML: its root is {root}")));
            }
            (Some(Element::Root), b"key") => self.key(tag)?,
            (Some(Element::Key { .. }), b"default") => Element::Default,
            (Some(Element::Root | Element::Vertex(_) | Element::Edge(_)), b"graph") => self.graph(tag)?,
            (Some(Element::Graph { .. }), b"node") => {
                let [id, folder] = self.attributes(tag, ["id", "yfiles.foldertype"])?;
                let vertex = self.draft.declare(&id.unwrap_or_default(), self.line)? as usize;
                self.groups.extend(folder.filter(|kind| kind != "leaf").map(|_| vertex));
                Element::Vertex(vertex)
            }
            (Some(&Element::Graph { directed }), b"edge") => self.edge(tag, directed)?,
            (Some(Element::Graph { .. }), b"hyperedge") => {
                return Err(self.error("a hyperedge: only edges with two ends can be read"));
            }
            (Some(Element::Vertex(_) | Element::Edge(_) | Element::Graph { .. }), b"data") => {
                let [id] = self.attributes(tag, ["key"])?;
                let id = id.ok_or_else(|| self.error("a data element has no key"))?;
                // Files written by hand often use the attribute's name as an undeclared key.
                let key = self.keys.get(&*id).copied().map_or_else(|| self.add_key(&id, &id), Ok)?;
                Element::Value { key, line: self.line }
            }
            (Some(Element::Other), b"Geometry") => self.position(tag)?,
            (Some(Element::Other), b"NodeLabel") => Element::Label,
            (Some(Element::Root | Element::Vertex(_) | Element::Edge(_)), b"node" | b"edge") => {
                return Err(self.error("a node or an edge must stand directly inside a graph element"));
            }
            _ => Element::Other,
        };
        if !matches!(element, Element::Other) {
            self.text.clear();
        }
        self.open.push(element);
        Ok(())
    }

    fn add_key(&mut self, id: &str, name: &str) -> Result<usize> {
        if self.key_names.len() == limits::ATTRIBUTES {
            return Err(self.error(format!("more than the limit of {} keys", limits::ATTRIBUTES)));
        }
        self.keys.insert(id.to_owned(), self.key_names.len());
        self.key_names.push(name.to_owned());
        Ok(self.key_names.len() - 1)
    }

    fn key(&mut self, tag: &BytesStart) -> Result<Element> {
        let [id, name, domain, drawing] = self.attributes(tag, ["id", "attr.name", "for", "yfiles.type"])?;
        let id = id.ok_or_else(|| self.error("a key has no id"))?;
        let name = if drawing.is_some() { "" } else { name.as_deref().unwrap_or(&id).trim() };
        self.add_key(&id, name)?;
        Ok(Element::Key { name: name.to_owned(), domain: domain.as_deref().unwrap_or("all").to_owned() })
    }

    fn graph(&mut self, tag: &BytesStart) -> Result<Element> {
        match self.open.last() {
            Some(&Element::Vertex(group)) => self.groups.push(group),
            Some(Element::Edge(_)) => {}
            _ if self.has_graph => return Err(self.error("a second graph: keep one graph in a file")),
            _ => self.has_graph = true,
        }
        let [default] = self.attributes(tag, ["edgedefault"])?;
        let outer = self.open.iter().rev().find(|open| matches!(open, Element::Graph { .. }));
        let inherited = matches!(outer, Some(Element::Graph { directed: true }));
        Ok(Element::Graph { directed: default.map_or(inherited, |kind| kind == "directed") })
    }

    fn edge(&mut self, tag: &BytesStart, by_default: bool) -> Result<Element> {
        let [Some(from), Some(to), directed] = self.attributes(tag, ["source", "target", "directed"])? else {
            return Err(self.error("an edge needs a source and a target"));
        };
        self.end_ids.push(&from);
        self.end_ids.push(&to);
        self.edges.push((self.line, directed.map_or(by_default, |text| text == "true" || text == "1")));
        Ok(Element::Edge(self.edges.len() - 1))
    }

    /// The centre of yEd's box, whose y axis points down.
    fn position(&mut self, tag: &BytesStart) -> Result<Element> {
        let sizes = self.attributes(tag, ["x", "y", "width", "height"])?;
        let [x, y, width, height] = sizes.map(|text| text.and_then(|text| text.parse().ok()).unwrap_or(0.0));
        self.drawn("x", &f64::to_string(&(x + width / 2.0)))?;
        self.drawn("y", &f64::to_string(&(0.0 - y - height / 2.0)))?;
        Ok(Element::Other)
    }

    /// Takes a value from yEd's drawing of a vertex, unless the file has an attribute of that name.
    fn drawn(&mut self, name: &str, text: &str) -> Result<()> {
        let vertex = self.open.iter().rev().find_map(|open| match open {
            &Element::Vertex(vertex) => Some(Some(vertex)),
            Element::Graph { .. } => Some(None),
            _ => None,
        });
        let is_declared = self.key_names.iter().any(|declared| declared == name);
        let Some(vertex) = vertex.flatten().filter(|_| !is_declared) else { return Ok(()) };
        let column = self.draft.vertex_columns.column(name, self.line)?;
        self.vertex_values.push((vertex, column, self.line, true), text);
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        let (draft, text) = (&mut self.draft, self.text.trim());
        match (self.open.pop(), self.open.last()) {
            (Some(Element::Value { key, .. }), _) if self.key_names[key].is_empty() => {}
            (Some(Element::Value { key, line }), Some(owner)) => match (owner, &self.key_names[key]) {
                (&Element::Vertex(row), name) => self
                    .vertex_values
                    .push((row, draft.vertex_columns.column(name, line)?, line, false), text),
                (&Element::Edge(row), name) => {
                    self.edge_values.push((row, draft.edge_columns.column(name, line)?, line, false), text)
                }
                (_, name) => draft.properties.push([name.clone(), text.to_owned()]),
            },
            (Some(Element::Default), Some(Element::Key { name, domain })) if !name.is_empty() => {
                if domain == "node" || domain == "all" {
                    self.vertex_values
                        .defaults
                        .push((draft.vertex_columns.column(name, self.line)?, text.to_owned()));
                }
                if domain == "edge" || domain == "all" {
                    self.edge_values
                        .defaults
                        .push((draft.edge_columns.column(name, self.line)?, text.to_owned()));
                }
            }
            (Some(Element::Label), _) => {
                let label = text.to_owned();
                self.drawn("label", &label)?;
            }
            _ => {}
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Draft> {
        if !self.open.is_empty() {
            return Err(self.error("the file ends before its elements do: it is cut short"));
        }
        if !self.has_graph {
            return Err(self.source.error(0, "it has no graph element"));
        }
        let draft = &mut self.draft;
        for (row, &(line, _)) in self.edges.iter().enumerate() {
            let [from, to] = [0, 1].map(|side| draft.declared(self.end_ids.get(2 * row + side), line));
            draft.add_edge([from?, to?], line)?;
        }
        self.vertex_values.store(&mut draft.vertex_columns, draft.ids.len())?;
        self.edge_values.store(&mut draft.edge_columns, draft.ends.len())?;
        draft.is_arc = self.edges.iter().map(|&(_, directed)| directed).collect();
        self.groups.dedup();
        draft.drop_groups(&self.groups);
        Ok(self.draft)
    }
}
