//! The Graph Modelling Language, as networkx, igraph, Gephi and yEd write it.

use std::borrow::Cow;

use frontis_sdk::Result;
use hashbrown::{HashMap, HashSet};

use crate::files::read::draft::{Columns, Draft};
use crate::files::read::text::limits;
use crate::files::read::text::source::{Source, quoted};

/// Words, brackets and strings, the last with their quotes.
fn tokens(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        text = text.trim_start();
        while text.starts_with('#') {
            text = text.split_once('\n').map_or("", |(_, rest)| rest).trim_start();
        }
        let end = match text.chars().next()? {
            '[' | ']' => Some(1),
            '"' => text[1..].find('"').map(|end| end + 2),
            _ => text.find(|mark: char| mark.is_whitespace() || ['[', ']', '"'].contains(&mark)),
        };
        let token;
        (token, text) = text.split_at(end.unwrap_or(text.len()));
        Some(token)
    })
}

/// A few keys, such as `Creator`, may come before the graph.
pub fn is_gml(source: &Source) -> bool {
    let start: Vec<_> = tokens(&source.text).take(12).collect();
    start.chunks(2).any(|pair| pair == ["graph", "["])
}

struct Pair<'a> {
    key: &'a str,
    line: u32,
    /// Empty for a list.
    text: Cow<'a, str>,
    list: Vec<Pair<'a>>,
}

fn parse<'a>(
    source: &Source,
    tokens: &mut dyn Iterator<Item = &'a str>,
    depth: usize,
) -> Result<Vec<Pair<'a>>> {
    let cut_short = || source.error(0, "the file ends before its lists do: it is cut short");
    let mut pairs = Vec::new();
    while let Some(key) = tokens.next() {
        let line = source.line_at(source.offset_of(key));
        if key == "]" && depth > 0 {
            return Ok(pairs);
        } else if !key.starts_with(|first: char| first.is_alphabetic() || first == '_') {
            return Err(source.error(line, format!("expected a key, not {}", quoted(key))));
        }
        let (text, list) = match tokens.next().ok_or_else(cut_short)? {
            "[" if depth == limits::NESTING => {
                return Err(source.error(line, format!("nested deeper than the limit of {depth} levels")));
            }
            "[" => ("", parse(source, tokens, depth + 1)?),
            "]" => return Err(source.error(line, format!("{} has no value", quoted(key)))),
            value => (value.trim_matches('"'), Vec::new()),
        };
        let text = quick_xml::escape::unescape(text).unwrap_or(text.into());
        pairs.push(Pair { key, line, text, list });
    }
    if depth == 0 { Ok(pairs) } else { Err(cut_short()) }
}

impl Pair<'_> {
    fn get(&self, key: &str) -> Option<&str> {
        self.list.iter().find(|pair| pair.key == key).map(|pair| &*pair.text)
    }

    fn all(&self, key: &str) -> impl Iterator<Item = &Self> + Clone {
        self.list.iter().filter(move |pair| pair.key == key)
    }

    /// A key that is repeated holds a list. Of a drawing only the position is kept.
    fn copy_to(&self, columns: &mut Columns, row: usize, except: [&str; 2]) -> Result<()> {
        let drawn = self.all("graphics").flat_map(|drawing| &drawing.list);
        let position = drawn.filter(|pair| ["x", "y"].contains(&pair.key));
        let has_position = self.get("x").is_some();
        let mut values = std::collections::BTreeMap::<usize, (u32, String)>::new();
        for pair in self.list.iter().chain(position.filter(|_| !has_position)) {
            if !except.contains(&pair.key) && !pair.text.is_empty() {
                let value = values.entry(columns.column(pair.key, pair.line)?);
                value
                    .and_modify(|(_, text)| text.extend([",", &pair.text]))
                    .or_insert_with(|| (pair.line, pair.text.to_string()));
            }
        }
        values.into_iter().try_for_each(|(column, (line, text))| columns.set(column, row, &text, line))
    }
}

pub fn read(source: &Source) -> Result<Draft> {
    let top = parse(source, &mut tokens(&source.text), 0)?;
    let graph = match top.iter().filter(|pair| pair.key == "graph").collect::<Vec<_>>()[..] {
        [graph] => graph,
        [_, second, ..] => return Err(source.error(second.line, "a second graph: keep one graph in a file")),
        [] => return Err(source.error(0, "it has no graph")),
    };
    // networkx numbers the nodes anew, and keeps their own names as labels.
    let mut labels = HashSet::new();
    let by_label = graph
        .all("node")
        .all(|node| node.get("label").is_some_and(|label| !label.is_empty() && labels.insert(label)));
    let (mut draft, mut by_id, mut groups) = (Draft::new(&source.name), HashMap::new(), Vec::new());
    for (row, node) in graph.all("node").enumerate() {
        let id = node.get("id").ok_or_else(|| source.error(node.line, "a node has no id"))?;
        let vertex = draft.declare(node.get("label").filter(|_| by_label).unwrap_or(id), node.line)?;
        if by_id.insert(id, vertex).is_some() {
            return Err(source.error(node.line, format!("a second node has the id {}", quoted(id))));
        }
        node.copy_to(&mut draft.vertex_columns, row, ["id", if by_label { "label" } else { "" }])?;
        groups.extend((node.get("isGroup") == Some("1")).then_some(row));
    }
    for edge in graph.all("edge") {
        let [from, to] = ["source", "target"].map(|end| {
            let id = edge.get(end).ok_or_else(|| source.error(edge.line, format!("an edge has no {end}")))?;
            let unknown = || format!("an edge ends at {}, which is not among the nodes", quoted(id));
            by_id.get(id).copied().ok_or_else(|| source.error(edge.line, unknown()))
        });
        let row = draft.add_edge([from?, to?], edge.line)?;
        edge.copy_to(&mut draft.edge_columns, row, ["source", "target"])?;
    }
    if graph.get("directed") == Some("1") {
        draft.all_arcs(true);
    }
    let is_property = |pair: &&Pair| !pair.text.is_empty() && !["directed", "multigraph"].contains(&pair.key);
    let properties = graph.list.iter().filter(is_property);
    draft.properties.extend(properties.map(|pair| [pair.key.to_owned(), pair.text.to_string()]));
    draft.drop_groups(&groups);
    Ok(draft)
}
