//! Matchings that avoid the edges on which an attribute is 0, with every capability. It spells out each
//! JSON message, so that it freezes those as well as the types. Never edit it.

mod states;

use abi_stable::sabi_trait::TD_Opaque;
use abi_stable::std_types::{RArc, RErr, ROk, RSlice, RStr, RString};
use frontis_sdk::{
    AlgebraRef, ConstraintAbi, ConstraintBox, Entry, Fault, GraphData, JoinerBox, LAYOUT, MachineBox,
    PluginAbi, PluginBox, Reply, Texts,
};
use serde_json::{Value, json};

#[unsafe(export_name = "frontis_plugin_v1_frozen")]
extern "C" fn entry() -> Entry {
    extern "C" fn load() -> Reply<PluginBox> {
        ROk(PluginBox::from_value(Frozen, TD_Opaque))
    }
    Entry { layout: LAYOUT, plugin: load }
}

fn read(message: RStr<'_>) -> Value {
    serde_json::from_str(&message).expect("the host sends JSON")
}

fn send(message: Value) -> Reply<RString> {
    ROk(message.to_string().into())
}

fn text(texts: &Texts, index: usize) -> &str {
    &texts.joined.as_str()[index.checked_sub(1).map_or(0, |before| texts.ends[before])..texts.ends[index]]
}

const CAPABILITIES: [&str; 6] = ["steps", "part-bounds", "set-operations", "joins", "cuts", "model"];

struct Frozen;

impl PluginAbi for Frozen {
    fn describe(&self) -> Reply<RString> {
        send(json!({
            "name": "frozen",
            "about": "Matchings, as of ABI version 1",
            "universe": "edges",
            "capabilities": CAPABILITIES,
            "keys": [{ "name": "open", "help": "0 on the edges to avoid.", "required": false, "choices": [] }],
        }))
    }

    fn ask(&self, topic: RStr<'_>, _graph: RArc<GraphData>, request: RStr<'_>) -> Reply<RString> {
        send(match topic.as_str() {
            "shape" => json!({ "universe": null, "parts": null, "roots": null }),
            "example" if read(request)["seed"].as_u64().expect("a seed") % 2 == 0 => json!(["open=length"]),
            "example" => json!([]),
            _ => Value::Null,
        })
    }

    fn configure(&self, graph: RArc<GraphData>, settings: RStr<'_>, shape: RStr<'_>) -> Reply<ConstraintBox> {
        assert_eq!(read(shape)["universe"], "edges");
        if graph.ids.ends.len() > 64 {
            return RErr(Fault { status: 2, message: "takes up to 64 vertices".into() });
        }
        let settings = read(settings);
        let open = graph.edge_columns.iter().find(|column| settings["open"] == column.name.as_str());
        let avoided =
            (0..graph.ends.len()).map(|edge| open.is_some_and(|open| text(&open.values, edge) == "0"));
        let own = Matchings {
            vertices: graph.ids.ends.len() as u32,
            ends: graph.ends.to_vec(),
            avoided: avoided.collect(),
        };
        ROk(ConstraintBox::from_value(own, TD_Opaque))
    }
}

#[derive(Clone)]
struct Matchings {
    vertices: u32,
    ends: Vec<[u32; 2]>,
    avoided: Vec<bool>,
}

impl Matchings {
    /// The vertices that are matched once an edge is added, if it may be.
    fn add(&self, matched: u64, edge: u32) -> Option<u64> {
        let [u, v] = self.ends[edge as usize];
        let own = 1 << u | 1 << v;
        (u != v && !self.avoided[edge as usize] && matched & own == 0).then_some(matched | own)
    }

    /// The terms of a vertex's degree, in which an edge that may not be taken counts twice.
    fn degree(&self, vertex: u32) -> Vec<(usize, u32)> {
        let edges = (0..self.ends.len()).filter(|&edge| self.ends[edge].contains(&vertex));
        edges.map(|edge| (edge, if self.add(0, edge as u32).is_some() { 1 } else { 2 })).collect()
    }

    fn cuts(&self, candidate: &Value) -> Value {
        assert!(
            candidate["costs"].is_array() && candidate["blocks"].is_array() && candidate["seed"].is_u64()
        );
        let value = |&(edge, factor): &(usize, u32)| {
            f64::from(factor) * candidate["values"][edge].as_f64().expect("a value")
        };
        let degrees = (0..self.vertices).map(|vertex| self.degree(vertex));
        let violated = degrees.filter(|terms| terms.iter().map(value).sum::<f64>() > 1.001);
        violated.map(|terms| json!({ "terms": terms, "min": null, "max": 1 })).collect()
    }

    fn model(&self) -> Value {
        let first = self.ends.len();
        let row = |vertex: u32| {
            let terms = [self.degree(vertex), vec![(first + vertex as usize, 1)]].concat();
            json!({ "terms": terms, "min": 1, "max": 1 })
        };
        let unmatched = json!({
            "name": "unmatched", "first": first, "count": self.vertices,
            "min": 0, "max": 1, "integer": true, "shared": false,
        });
        json!({
            "blocks": [unmatched],
            "rows": (0..self.vertices).map(row).collect::<Value>(),
            "alternatives": [{ "name": "frozen", "rank": 1, "rows": { "start": 0, "end": 0 } }],
        })
    }
}

impl ConstraintAbi for Matchings {
    fn check(&self, items: RSlice<'_, u32>) -> Reply<RString> {
        let matched = items.iter().try_fold(0, |matched, &edge| self.add(matched, edge));
        ROk(if matched.is_some() { "" } else { "no matching of open edges" }.into())
    }

    fn ask(&self, topic: RStr<'_>, request: RStr<'_>) -> Reply<RString> {
        let ones = vec![1; self.vertices as usize];
        send(match topic.as_str() {
            "traits" => json!({ "offers": CAPABILITIES, "obstacle": null }),
            "watched" => json!({ "exceptions": [], "labels_parts": true }),
            "part-bounds" => json!([{ "weights": ones, "min": 1, "max": 2, "ratio": [2, 1] }]),
            "ignored-edges" | "cuts-repair" => json!([]),
            "cuts-start" => json!({ "blocks": [], "rows": [] }),
            "cuts" => self.cuts(&read(request)),
            "model" => self.model(),
            _ => Value::Null,
        })
    }

    fn steps(&self, order: RSlice<'_, u32>, request: RStr<'_>) -> Reply<MachineBox> {
        let label_parts = read(request)["label_parts"] == true;
        let steps = states::Steps { of: self.clone(), order: order.to_vec(), label_parts };
        ROk(MachineBox::from_value(steps, TD_Opaque))
    }

    fn refine(&self, mut algebra: AlgebraRef<'_>, order: RSlice<'_, u32>, family: u32) -> Reply<u32> {
        let all = algebra.apply("all".into(), 0, 0);
        let own =
            all.and_then(|all| self.steps(order, "{}".into()).and_then(|steps| algebra.subset(all, steps, false)));
        own.and_then(|own| algebra.apply("intersection".into(), family, own))
    }

    fn joins(&self, tree: RStr<'_>) -> Reply<JoinerBox> {
        assert_eq!(read(tree)["joins"].as_array().map(Vec::len), Some(self.ends.len().saturating_sub(1)));
        ROk(JoinerBox::from_value(self.clone(), TD_Opaque))
    }
}
