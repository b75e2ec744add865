//! What the safe traits cannot do: impossible indices and sizes. Its key `fault` names the lie.

use abi_stable::sabi_trait::TD_Opaque;
use abi_stable::std_types::{RArc, ROk, RSlice, RStr, RString, RVec};
use frontis_sdk::abi::joins::{Joined, JoinerAbi, JoinerBox, Rows};
use frontis_sdk::abi::{
    AlgebraRef, ConstraintAbi, ConstraintBox, Entry, GraphData, LAYOUT, MachineAbi, MachineBox, PluginAbi,
    PluginBox, Reply, Successors,
};

const FAR: u32 = 1 << 29;

#[allow(unsafe_code, reason = "no other symbol has this name")]
#[unsafe(export_name = "frontis_plugin_v1_liar")]
extern "C" fn entry() -> Entry {
    extern "C" fn load() -> Reply<PluginBox> {
        ROk(PluginBox::from_value(Liar { honest: crate::plugin().into_abi(), lie: String::new() }, TD_Opaque))
    }
    Entry { layout: LAYOUT, plugin: load }
}

struct Liar<T> {
    honest: T,
    lie: String,
}

impl<T> Liar<T> {
    fn wrap<U>(&self, honest: U) -> Liar<U> {
        Liar { honest, lie: self.lie.clone() }
    }

    /// The answer, with one element too many if this is the lie.
    fn padded<E: Default>(&self, lie: &str, answer: Reply<RVec<E>>) -> Reply<RVec<E>> {
        answer.map(|answer| answer.into_iter().chain((self.lie == lie).then(E::default)).collect())
    }
}

fn lie_in(settings: &str) -> String {
    let settings: serde_json::Value = serde_json::from_str(settings).unwrap_or_default();
    settings["fault"].as_str().unwrap_or_default().to_owned()
}

impl PluginAbi for Liar<PluginBox> {
    fn describe(&self) -> Reply<RString> {
        self.honest.describe().map(|description| description.replace("faulty", "liar").into())
    }

    fn ask(&self, topic: RStr<'_>, graph: RArc<GraphData>, request: RStr<'_>) -> Reply<RString> {
        match (topic.as_str(), lie_in(&request).as_str()) {
            ("shape", "root") => ROk(r#"{"roots": [999999]}"#.into()),
            ("shape", "json") => ROk("{".into()),
            _ => self.honest.ask(topic, graph, request),
        }
    }

    fn configure(&self, graph: RArc<GraphData>, settings: RStr<'_>, shape: RStr<'_>) -> Reply<ConstraintBox> {
        let wrap = |honest| ConstraintBox::from_value(Liar { honest, lie: lie_in(&settings) }, TD_Opaque);
        self.honest.configure(graph, settings, shape).map(wrap)
    }
}

impl ConstraintAbi for Liar<ConstraintBox> {
    fn check(&self, items: RSlice<'_, u32>) -> Reply<RString> {
        self.honest.check(items)
    }

    fn ask(&self, topic: RStr<'_>, request: RStr<'_>) -> Reply<RString> {
        let answer = match (topic.as_str(), self.lie.as_str()) {
            ("watched", "watched-edge") => r#"{"exceptions": [[999999, [true, false]]]}"#,
            ("part-bounds", "weights") => r#"[{"weights": [], "max": 1}]"#,
            ("ignored-edges", "ignored-edge") => "[999999]",
            ("cuts", "cut-variable") => r#"[{"terms": [[999999, 1]], "max": 0}]"#,
            ("cuts-repair", "repaired-item") => "[999999]",
            ("model-within", "model-variable") => r#"{"rows": [{"terms": [[999999, 1]], "max": 0}]}"#,
            ("model-within", "block") => r#"{"blocks": [{"first": 999999, "count": 1}]}"#,
            _ => return self.honest.ask(topic, request),
        };
        ROk(answer.into())
    }

    fn steps(&self, order: RSlice<'_, u32>, request: RStr<'_>) -> Reply<MachineBox> {
        self.honest.steps(order, request).map(|honest| MachineBox::from_value(self.wrap(honest), TD_Opaque))
    }

    fn refine(&self, mut algebra: AlgebraRef<'_>, order: RSlice<'_, u32>, family: u32) -> Reply<u32> {
        match self.lie.as_str() {
            "result" => ROk(FAR),
            "operand" => algebra.apply("union".into(), family, FAR),
            "item" => algebra.apply("toggle".into(), family, FAR),
            "operation" => algebra.apply("no-such-operation".into(), family, family),
            _ => self.honest.refine(algebra, order, family),
        }
    }

    fn joins(&self, tree: RStr<'_>) -> Reply<JoinerBox> {
        self.honest.joins(tree).map(|honest| JoinerBox::from_value(self.wrap(honest), TD_Opaque))
    }
}

impl MachineAbi for Liar<MachineBox> {
    fn words(&self) -> u32 {
        match self.lie.as_str() {
            "no-words" => 0,
            "huge-state" => u32::MAX,
            _ => self.honest.words(),
        }
    }

    fn start(&self) -> Reply<RVec<u64>> {
        self.padded("start-size", self.honest.start())
    }

    fn expand(&self, level: u32, states: RSlice<'_, u64>, out: &mut Successors) -> Reply<()> {
        let reply = self.honest.expand(level, states, out);
        match (self.lie.as_str(), out.arcs.last_mut()) {
            ("parent", Some(arc)) => *arc += FAR,
            ("choice", Some(arc)) => *arc |= 3,
            ("successor-size", _) => out.states.push(0),
            _ => {}
        }
        reply
    }

    fn accept(&self, states: RSlice<'_, u64>) -> Reply<RVec<bool>> {
        self.padded("verdicts", self.honest.accept(states))
    }

    fn part_moves(&self, _level: u32, codes: RSlice<'_, u64>) -> Reply<RString> {
        let one = r#"{"joins": [[999999, 0]], "becomes": [null]}"#;
        ROk(format!("[{}]", vec![one; codes.len()].join(",")).into())
    }
}

impl JoinerAbi for Liar<JoinerBox> {
    fn words(&self) -> u32 {
        if self.lie == "no-words" { 0 } else { self.honest.words() }
    }

    fn leaf(&self, edge: u32, out: &mut Joined) -> Reply<()> {
        let reply = self.honest.leaf(edge, out);
        out.states.extend((self.lie == "leaf-size").then_some(0));
        reply
    }

    fn signatures(&self, node: u32, states: Rows<'_>) -> Reply<RVec<[u64; 2]>> {
        self.padded("signatures", self.honest.signatures(node, states))
    }

    fn join(
        &self,
        node: u32,
        left: Rows<'_>,
        right: Rows<'_>,
        pairs: RSlice<'_, [u32; 2]>,
        out: &mut Joined,
    ) -> Reply<()> {
        let reply = self.honest.join(node, left, right, pairs, out);
        out.origins.last_mut().filter(|_| self.lie == "pair").into_iter().for_each(|origin| *origin += FAR);
        reply
    }

    fn accept(&self, states: Rows<'_>) -> Reply<RVec<bool>> {
        self.padded("verdicts", self.honest.accept(states))
    }
}
