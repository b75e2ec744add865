//! One test case as plain data, so that it can be drawn, shrunk and shown.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::Failure;
use super::sets::{Finding, Set, members, name_of};
use super::{graphs, values};
use crate::{Graph, Universe};

const GRID_WIDTH: usize = 3;
const GRID_LENGTH: usize = 4;

/// What every test graph must have for the plugin to take it.
pub(super) struct Vocabulary {
    pub ids: BTreeSet<String>,
    pub vertex_attributes: BTreeSet<String>,
    pub edge_attributes: BTreeSet<String>,
    /// Whether values are huge, negative or fine for now.
    pub is_awkward: bool,
}

#[derive(Clone, PartialEq)]
struct Item<T> {
    /// A vertex's id, or the ids of an edge's ends.
    id: T,
    /// Steps go by ascending rank.
    rank: u32,
    attributes: BTreeMap<String, &'static str>,
}

/// What another constraint might guarantee. Only sets that meet it are compared.
#[derive(Clone, PartialEq)]
pub(super) enum Assumed {
    Parts(usize),
    Roots(Vec<String>),
}

#[derive(Clone, PartialEq)]
pub(super) struct Case {
    vertices: Vec<Item<String>>,
    edges: Vec<Item<[String; 2]>>,
    pub directed: bool,
    pub universe: Universe,
    pub settings: Vec<String>,
    pub assumed: Option<Assumed>,
    /// For whatever else a trial draws.
    pub seed: u64,
}

fn items<T>(ids: Vec<T>, attributes: &BTreeSet<String>, awkward: bool, random: &mut Rng) -> Vec<Item<T>> {
    let palettes: Vec<_> = attributes.iter().map(|name| (name, values::palette(awkward, random))).collect();
    let item = |id| Item {
        id,
        rank: random.u32(..),
        attributes: palettes
            .iter()
            .map(|&(name, values)| (name.clone(), values[random.usize(..values.len())]))
            .collect(),
    };
    ids.into_iter().map(item).collect()
}

fn columns<T>(items: &[Item<T>], names: impl IntoIterator<Item = String>) -> BTreeMap<String, Vec<String>> {
    let values = |name: &String| items.iter().map(|item| item.attributes[name].to_owned()).collect();
    names.into_iter().map(|name| (name.clone(), values(&name))).collect()
}

fn telling_columns<T>(items: &[Item<T>]) -> BTreeMap<String, Vec<String>> {
    let values = items.iter().flat_map(|item| &item.attributes);
    columns(items, values.filter(|(_, value)| **value != "1").map(|(name, _)| name.clone()))
}

fn by_rank<T>(items: &[Item<T>]) -> Vec<u32> {
    let mut order: Vec<u32> = (0..items.len() as u32).collect();
    order.sort_by_key(|&item| items[item as usize].rank);
    order
}

/// Each way to make the items plainer: all in input order, one attribute 1 throughout, or one value 1.
fn plainer<T: Clone>(items: &[Item<T>]) -> Vec<Vec<Item<T>>> {
    let mut variants = vec![items.iter().map(|item| Item { rank: 0, ..item.clone() }).collect()];
    for name in items.iter().take(1).flat_map(|item| item.attributes.keys()) {
        let mut variant = items.to_vec();
        variant.iter_mut().for_each(|item| *item.attributes.entry(name.clone()).or_default() = "1");
        variants.push(variant);
    }
    for (index, item) in items.iter().enumerate() {
        for name in item.attributes.keys() {
            let mut variant = items.to_vec();
            variant[index].attributes.insert(name.clone(), "1");
            variants.push(variant);
        }
    }
    variants
}

impl Case {
    /// A multigraph of at most these many vertices and edges, more often large than small, and more
    /// often connected than not.
    pub fn draw((most_vertices, most_edges): (usize, usize), words: &Vocabulary, random: &mut Rng) -> Self {
        let count = random.usize(1..=most_vertices).max(random.usize(1..=most_vertices)).max(words.ids.len());
        let tree = if random.u8(..4) > 0 { count } else { 0 };
        let mut ends: Vec<[usize; 2]> = (1..tree).map(|v| [random.usize(..v), v]).take(most_edges).collect();
        let (simple, room) = (random.bool(), most_edges - ends.len());
        for _ in 0..random.usize(0..=room).max(random.usize(0..=room)) {
            let (u, v) = (random.usize(..count), random.usize(..count));
            if !simple || (u != v && !ends.contains(&[u, v]) && !ends.contains(&[v, u])) {
                ends.push([u, v]);
            }
        }
        random.shuffle(&mut ends);
        Self::of(count, ends, words, random)
    }

    /// A grid in the order of its rows: narrow and long, as the graphs are that steps are for.
    pub fn grid(words: &Vocabulary, random: &mut Rng) -> Self {
        Self::in_order(GRID_WIDTH * GRID_LENGTH, graphs::grid(GRID_WIDTH, GRID_LENGTH), words, random)
    }

    /// A graph past the reach of brute force: long, wide or with a hub, by turns.
    pub fn large(turn: usize, words: &Vocabulary, random: &mut Rng) -> Self {
        let (count, ends) = graphs::large(turn, random);
        Self::in_order(count, ends, words, random)
    }

    /// Its steps follow the edges as they are given.
    fn in_order(count: usize, ends: Vec<[usize; 2]>, words: &Vocabulary, random: &mut Rng) -> Self {
        let mut case = Self::of(count, ends, words, random);
        case.edges.iter_mut().for_each(|edge| edge.rank = 0);
        for vertex in &mut case.vertices {
            vertex.rank =
                case.edges.iter().flat_map(|edge| &edge.id).take_while(|&id| *id != vertex.id).count() as u32;
        }
        case
    }

    fn of(count: usize, ends: Vec<[usize; 2]>, words: &Vocabulary, random: &mut Rng) -> Self {
        let numbers = (1..).map(|number: usize| number.to_string()).filter(|id| !words.ids.contains(id));
        let mut ids: Vec<String> = words.ids.iter().cloned().chain(numbers).take(count).collect();
        random.shuffle(&mut ids);
        let ends = ends.into_iter().map(|ends| ends.map(|end| ids[end].clone())).collect();
        ids.sort();
        Self {
            edges: items(ends, &words.edge_attributes, words.is_awkward, random),
            vertices: items(ids, &words.vertex_attributes, words.is_awkward, random),
            directed: false,
            universe: Universe::Edges,
            settings: Vec::new(),
            assumed: None,
            seed: random.u64(..),
        }
    }

    /// Makes arcs of its edges, and turns some of them round.
    pub fn direct(&mut self, random: &mut Rng) {
        self.directed = true;
        self.edges.iter_mut().for_each(|edge| random.shuffle(&mut edge.id));
    }

    pub fn assume(&mut self, random: &mut Rng) {
        let mut roots: Vec<String> = self.vertices.iter().map(|vertex| vertex.id.clone()).collect();
        random.shuffle(&mut roots);
        roots.truncate(random.usize(1..=3));
        self.assumed = Some(if random.bool() { Assumed::Parts(roots.len()) } else { Assumed::Roots(roots) });
    }

    /// The values of each attribute.
    pub fn values(&self) -> Vec<Vec<&'static str>> {
        let mut columns: BTreeMap<_, Vec<_>> = BTreeMap::new();
        let of_edges = self.edges.iter().flat_map(|edge| &edge.attributes).map(|one| (true, one));
        let of_vertices = self.vertices.iter().flat_map(|vertex| &vertex.attributes).map(|one| (false, one));
        of_edges
            .chain(of_vertices)
            .for_each(|(on, (name, value))| columns.entry((on, name)).or_default().push(*value));
        columns.into_values().collect()
    }

    pub fn size(&self) -> (usize, usize) {
        (self.vertices.len(), self.edges.len())
    }

    pub fn graph(&self, words: &Vocabulary) -> Graph {
        let ids = || self.vertices.iter().map(|vertex| &vertex.id);
        let place = |id: &String| ids().take_while(|&own| own != id).count();
        let ends = self.edges.iter().map(|Item { id: [u, v], .. }| (place(u), place(v)));
        let mut graph = Graph::new(ids(), ends).expect("a case's ids are distinct, and its edges use them");
        for (name, values) in columns(&self.vertices, words.vertex_attributes.clone()) {
            graph = graph.with_attribute(Universe::Vertices, &name, values);
        }
        for (name, values) in columns(&self.edges, words.edge_attributes.clone()) {
            graph = graph.with_attribute(Universe::Edges, &name, values);
        }
        if self.directed { graph.directed() } else { graph }
    }

    pub fn order(&self) -> Vec<u32> {
        if self.universe == Universe::Edges { by_rank(&self.edges) } else { by_rank(&self.vertices) }
    }

    fn names(&self, of: Universe) -> Vec<String> {
        if of == Universe::Vertices {
            return self.vertices.iter().map(|vertex| vertex.id.clone()).collect();
        }
        let name = |(index, Item { id: [u, v], .. }): (usize, &Item<[String; 2]>)| {
            let is_parallel = |Item { id: [a, b], .. }: &&Item<[String; 2]>| {
                (a, b) == (u, v) || !self.directed && (b, a) == (u, v)
            };
            let link = if self.directed { "->" } else { "-" };
            match self.edges[..index].iter().filter(is_parallel).count() {
                0 => format!("{u}{link}{v}"),
                earlier => format!("{u}{link}{v}#{}", earlier + 1),
            }
        };
        self.edges.iter().enumerate().map(name).collect()
    }

    pub fn item_names(&self) -> Vec<String> {
        self.names(self.universe)
    }

    /// The cases that are one step simpler, the largest steps first.
    pub fn simpler(&self) -> Vec<Self> {
        let mut variants = Vec::new();
        let mut vary = |change: &dyn Fn(&mut Self)| {
            let mut variant = self.clone();
            change(&mut variant);
            if variant != *self && !variant.vertices.is_empty() {
                variants.push(variant);
            }
        };
        vary(&|case| case.assumed = None);
        for share in [2, 4, 8].into_iter().filter(|share| self.edges.len() >= 6 * share) {
            for gone in self.vertices.chunks(self.vertices.len().div_ceil(share)) {
                vary(&|case| gone.iter().for_each(|vertex| case.remove_vertex(&vertex.id)));
            }
        }
        vary(&|case| case.directed = false);
        self.vertices.iter().for_each(|vertex| vary(&|case| case.remove_vertex(&vertex.id)));
        for (index, Item { id: [u, v], .. }) in self.edges.iter().enumerate() {
            vary(&|case| drop(case.edges.remove(index)));
            if u != v {
                vary(&|case| case.contract(index, u, v));
                vary(&|case| case.contract(index, v, u));
            }
        }
        (0..self.settings.len()).for_each(|index| vary(&|case| drop(case.settings.remove(index))));
        plainer(&self.vertices).iter().for_each(|plain| vary(&|case| case.vertices = plain.clone()));
        plainer(&self.edges).iter().for_each(|plain| vary(&|case| case.edges = plain.clone()));
        variants
    }

    fn remove_vertex(&mut self, id: &String) {
        self.vertices.retain(|vertex| vertex.id != *id);
        self.edges.retain(|edge| !edge.id.contains(id));
    }

    fn contract(&mut self, edge: usize, kept: &String, gone: &String) {
        self.edges.remove(edge);
        let ends = self.edges.iter_mut().flat_map(|edge| &mut edge.id);
        ends.filter(|end| *end == gone).for_each(|end| end.clone_from(kept));
        self.remove_vertex(gone);
    }

    pub fn failure(&self, finding: Finding) -> Failure {
        let names = self.item_names();
        let name = |item: u32| names[item as usize].clone();
        Failure {
            capability: name_of(finding.capability),
            measure: finding.measure,
            mistake: finding.mistake,
            detail: finding.detail,
            solution: finding.set.map(|set: Set| members(set).map(name).collect()),
            settings: self.settings.clone(),
            assumed: self.assumed.as_ref().map(|assumed| match assumed {
                Assumed::Parts(parts) => format!("every solution has {parts} parts"),
                Assumed::Roots(roots) => format!("each part has one of the roots {}", roots.join(" ")),
            }),
            vertices: self.names(Universe::Vertices),
            edges: self.names(Universe::Edges),
            vertex_attributes: telling_columns(&self.vertices),
            edge_attributes: telling_columns(&self.edges),
            order: self.order().into_iter().map(name).collect(),
        }
    }
}
