//! The caller's side of the ABI, for the host and the conformance kit. It names the plugin in each
//! error, and validates every index and size that a plugin returns.
#![allow(missing_docs, reason = "hidden: not for plugin authors")]

use std::sync::Arc;

use abi_stable::RMut;
use abi_stable::sabi_trait::TD_Opaque;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::abi::joins::JoinerBox;
use crate::abi::{
    AlgebraAbi, AlgebraAbi_TO, BEFORE_FIRST_LEVEL, ConstraintBox, MachineBox, PluginBox, Reply, Successors,
    from_json, receive, to_json,
};
pub use crate::follow::{Followed, FollowerHandle};
use crate::measure::Budgeted;
pub use crate::measure::client::{ItemSum, MeasureDescription, MeasureHandle};
pub use crate::measure::{Limits, Measures, PLAIN_SUMS, Spelled};
pub use crate::moves::MovesRequest;
use crate::number::GREATEST_TOTAL;
pub use crate::plugin::params::{Key, Setting, Settings};
use crate::{
    Capability, Choice, Error, ErrorKind, Graph, Machine, PartBound, PartMove, Result, Shape, Universe,
};

/// A state of more words than this is a plugin's fault, not a wide graph's.
const MOST_WORDS: usize = 1 << 20;

pub(crate) mod topic {
    pub const SHAPE: &str = "shape";
    pub const EXAMPLE: &str = "example";
    pub const TRAITS: &str = "traits";
    pub const WATCHED: &str = "watched";
    pub const PART_BOUNDS: &str = "part-bounds";
    pub const CHECK_AMONG: &str = "check-among";
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Description {
    pub name: String,
    pub about: String,
    pub universe: Option<Universe>,
    pub capabilities: Vec<Capability>,
    pub keys: Vec<Key>,
    /// Whether it takes directed graphs.
    pub arcs: bool,
    pub measures: Vec<MeasureDescription>,
    /// It is no constraint, and its measures need none.
    pub only_measures: bool,
}

/// What a host adds to the `Shape` that it configures a plugin with.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Purpose {
    /// The measure that is wanted in place of the constraint.
    pub measure: Option<String>,
    pub argument: Option<String>,
    /// What the host honours. One that does not say so would ignore it, and answer wrongly.
    pub selections: bool,
    pub budgets: bool,
}

impl Purpose {
    pub fn admits(&self, plugin: &Description) -> Result<()> {
        if plugin.capabilities.contains(&Capability::Selection) && !self.selections {
            return Err(Error::input("it selects among solutions, which needs a later Frontis"));
        }
        if plugin.capabilities.contains(&Capability::FollowsParts) && !self.budgets {
            return Err(Error::input(
                "it follows the parts of other constraints, which needs a later Frontis",
            ));
        }
        let needs_later_host = plugin.only_measures || plugin.capabilities.contains(&Capability::Budgets);
        if needs_later_host && !self.budgets {
            return Err(Error::input("it defines or bounds measures, which needs a later Frontis"));
        }
        match plugin.measures.first().filter(|_| plugin.only_measures && self.measure.is_none()) {
            Some(measure) => Err(Error::input(format!(
                "it is a measure, not a constraint: bound it with -c budget measure={} max=...",
                measure.usage()
            ))),
            None => Ok(()),
        }
    }
}

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Traits {
    pub offers: Vec<Capability>,
    pub obstacle: Option<String>,
    /// What it noted on the graph while it was configured.
    pub notes: Vec<String>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Example {
    pub seed: u64,
    /// The measure whose argument is wanted, in place of the constraint's settings.
    #[serde(default)]
    pub measure: Option<String>,
}

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Watched {
    /// The edges of which not both ends are watched.
    pub exceptions: Vec<(u32, [bool; 2])>,
    pub labels_parts: bool,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct StepsRequest {
    pub label_parts: bool,
    /// The host's tallies leave only solutions of this many parts, so the machine need not count them.
    pub implied_parts: Option<usize>,
}

impl StepsRequest {
    pub const LABELLED: Self = Self { label_parts: true, implied_parts: None };
}

/// Puts the plugin's name in front of an error. A limit is the run's matter, not the plugin's.
/// The name is empty where the error goes back through the plugin, and gets the name then.
pub fn blame(plugin: &str, error: Error) -> Error {
    match error.kind() {
        _ if plugin.is_empty() => error,
        ErrorKind::Plugin => error.at(format_args!("plugin {plugin} failed")),
        ErrorKind::Limit => error,
        _ => error.at(plugin),
    }
}

fn open<T>(plugin: &str, reply: Reply<T>) -> Result<T> {
    receive(reply).map_err(|error| blame(plugin, error))
}

fn open_json<T: DeserializeOwned>(plugin: &str, reply: Reply<abi_stable::std_types::RString>) -> Result<T> {
    from_json(&open(plugin, reply)?).map_err(|error| blame(plugin, error))
}

fn demand(plugin: &str, holds: bool, fault: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(blame(plugin, Error::plugin(fault))) }
}

/// Parses `KEY=VALUE` words.
pub fn parse_settings<S: AsRef<str>>(words: impl IntoIterator<Item = S>) -> Result<Settings> {
    let mut settings = Settings::new();
    for word in words {
        let word = word.as_ref();
        let (key, value) =
            word.split_once('=').ok_or_else(|| Error::input(format!("{word:?} is not KEY=VALUE")))?;
        if settings.insert(key.replace('_', "-"), Setting::Text(value.to_owned())).is_some() {
            return Err(Error::input(format!("{key} is given twice")));
        }
    }
    Ok(settings)
}

#[derive(Clone)]
pub struct PluginHandle {
    abi: Arc<PluginBox>,
    description: Arc<Description>,
    /// The library that it was loaded from.
    pub file: Option<Arc<std::path::Path>>,
}

impl PluginHandle {
    pub fn new(abi: PluginBox) -> Result<Self> {
        let description = from_json(&receive(abi.describe())?)?;
        Ok(Self { abi: Arc::new(abi), description: Arc::new(description), file: None })
    }

    pub fn name(&self) -> &str {
        &self.description.name
    }

    pub fn description(&self) -> &Description {
        &self.description
    }

    fn ask<A: DeserializeOwned>(&self, topic: &str, graph: &Graph, request: &impl Serialize) -> Result<A> {
        open_json(self.name(), self.abi.ask(topic.into(), graph.data().clone(), to_json(request)?.as_rstr()))
    }

    fn demand_fit(&self, graph: &Graph) -> Result<()> {
        match graph.is_directed() && !self.description.arcs {
            true => Err(Error::input(format!("{} does not take directed graphs", self.name()))),
            false => Ok(()),
        }
    }

    /// Its `universe` is the plugin's own where that is fixed.
    pub fn shape(&self, graph: &Graph, settings: &Settings) -> Result<Shape> {
        self.demand_fit(graph)?;
        let shape: Shape = self.ask(topic::SHAPE, graph, settings)?;
        let in_range = shape.roots.iter().flatten().all(|root| root.index() < graph.vertex_count());
        demand(self.name(), in_range, "named a root that the graph does not have")?;
        Ok(Shape { universe: self.description.universe.or(shape.universe), ..shape })
    }

    /// `KEY=VALUE` words that the plugin proposes for a test on this graph.
    pub fn example(&self, graph: &Graph, seed: u64) -> Result<Vec<String>> {
        Ok(self
            .ask::<Option<_>>(topic::EXAMPLE, graph, &Example { seed, measure: None })?
            .unwrap_or_default())
    }

    /// One of its measures as a user would write it, with an argument that it proposes.
    pub fn measure_example(&self, name: &str, graph: &Graph, seed: u64) -> Result<String> {
        let argument: Option<String> =
            self.ask(topic::EXAMPLE, graph, &Example { seed, measure: Some(name.to_owned()) })?;
        Ok(argument.map_or(name.to_owned(), |argument| format!("{name}:{argument}")))
    }

    pub fn configure(&self, graph: &Graph, settings: &Settings, shape: &Shape) -> Result<ConstraintHandle> {
        self.configure_as(graph, settings, shape, None)
    }

    /// With a measure's name and argument, it gives that measure in place of the constraint.
    pub(crate) fn configure_as(
        &self,
        graph: &Graph,
        settings: &Settings,
        shape: &Shape,
        measure: Option<(&str, Option<&str>)>,
    ) -> Result<ConstraintHandle> {
        #[derive(Serialize)]
        struct Request<'a> {
            #[serde(flatten)]
            shape: &'a Shape,
            #[serde(flatten)]
            purpose: Purpose,
        }
        self.demand_fit(graph)?;
        let argument = measure.and_then(|(_, argument)| argument).map(str::to_owned);
        let purpose = Purpose {
            measure: measure.map(|(name, _)| name.into()),
            argument,
            selections: true,
            budgets: true,
        };
        let request = to_json(&Request { shape, purpose })?;
        let reply = self.abi.configure(graph.data().clone(), to_json(settings)?.as_rstr(), request.as_rstr());
        let abi = open(self.name(), reply)?;
        let traits: Traits = open_json(self.name(), abi.ask(topic::TRAITS.into(), "null".into()))?;
        traits.notes.iter().for_each(|note| graph.note(note));
        Ok(ConstraintHandle {
            plugin: self.clone(),
            graph: graph.clone(),
            abi: Arc::new(abi),
            traits: Arc::new(traits),
            budgeted: None,
        })
    }
}

#[derive(Clone)]
pub struct ConstraintHandle {
    plugin: PluginHandle,
    graph: Graph,
    abi: Arc<ConstraintBox>,
    traits: Arc<Traits>,
    budgeted: Option<Arc<Budgeted>>,
}

impl ConstraintHandle {
    pub fn name(&self) -> &str {
        self.plugin.name()
    }

    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    pub fn offers(&self, capability: Capability) -> bool {
        self.traits.offers.contains(&capability)
    }

    pub fn obstacle(&self) -> Option<&str> {
        self.traits.obstacle.as_deref()
    }

    pub(crate) fn standing_for(self, budget: Budgeted) -> Self {
        Self { budgeted: Some(Arc::new(budget)), ..self }
    }

    /// If it only bounds a measure, which one and how.
    pub fn limits(&self) -> Option<&Limits> {
        self.budgeted.as_ref().map(|budget| budget.limits())
    }

    /// What the set of these items violates, if anything.
    pub fn check(&self, items: &[u32]) -> Result<Option<String>> {
        if let Some(budget) = &self.budgeted {
            return budget.violation(items);
        }
        let violation = open(self.name(), self.abi.check(items.into()))?;
        Ok((!violation.is_empty()).then(|| violation.into()))
    }

    /// For some of all the other constraints' solutions, why a selection does not keep each, if so.
    pub fn check_among(&self, all: &[Vec<u32>], some: std::ops::Range<usize>) -> Result<Vec<Option<String>>> {
        let verdicts: Vec<Option<String>> = self.ask(topic::CHECK_AMONG, &(all, &some))?;
        self.demand(verdicts.len() == some.len(), "gave not one verdict for each solution")?;
        Ok(verdicts)
    }

    pub fn ask<A: DeserializeOwned>(&self, topic: &str, request: &impl Serialize) -> Result<A> {
        open_json(self.name(), self.abi.ask(topic.into(), to_json(request)?.as_rstr()))
    }

    /// A plugin failure unless `holds`.
    pub fn demand(&self, holds: bool, fault: &str) -> Result<()> {
        demand(self.name(), holds, fault)
    }

    pub fn watched(&self) -> Result<Watched> {
        let watched: Watched = self.ask(topic::WATCHED, &())?;
        let in_range = watched.exceptions.iter().all(|&(edge, _)| (edge as usize) < self.graph.edge_count());
        self.demand(in_range, "watches an edge that the graph does not have")?;
        Ok(watched)
    }

    pub fn part_bounds(&self) -> Result<Vec<PartBound>> {
        self.sound_bounds(self.ask(topic::PART_BOUNDS, &())?)
    }

    pub(crate) fn sound_bounds(&self, bounds: Vec<PartBound>) -> Result<Vec<PartBound>> {
        for bound in &bounds {
            self.demand(
                bound.weights.len() == self.graph.vertex_count(),
                "gave not one weight for each vertex",
            )?;
            let sound =
                |(above, below): (i64, i64)| above >= 0 && below > 0 && bound.weights.iter().all(|&w| w >= 0);
            self.demand(bound.ratio.is_none_or(sound), "gave a ratio with a negative term or weight")?;
        }
        Ok(bounds)
    }

    pub fn steps(&self, order: &[u32], request: StepsRequest) -> Result<MachineHandle> {
        self.machine(order, &request, request.label_parts)
    }

    pub(crate) fn machine(
        &self,
        order: &[u32],
        request: &impl Serialize,
        labelled: bool,
    ) -> Result<MachineHandle> {
        let abi = open(self.name(), self.abi.steps(order.into(), to_json(request)?.as_rstr()))?;
        MachineHandle::new(self.name(), abi, Choice::Take, labelled)
    }

    /// The machine of one of its reductions. The moves of its successors are codes of `Ways`.
    pub fn counter(&self, order: &[u32], which: usize, tightened: u32) -> Result<MachineHandle> {
        let request = to_json(&crate::reductions::CounterRequest { reduction: Some(which), tightened })?;
        let abi = open(self.name(), self.abi.steps(order.into(), request.as_rstr()))?;
        MachineHandle::new(self.name(), abi, Choice::Take, true)
    }

    /// The handle that comes back is not validated: only `algebra` knows its handles.
    pub fn refine(&self, algebra: &mut impl AlgebraAbi, order: &[u32], family: u32) -> Result<u32> {
        let algebra: AlgebraAbi_TO<'_, RMut<'_, ()>> = AlgebraAbi_TO::from_ptr(algebra, TD_Opaque);
        open(self.name(), self.abi.refine(algebra, order.into(), family))
    }

    pub fn joins(&self, tree: &impl Serialize) -> Result<JoinerBox> {
        open(self.name(), self.abi.joins(to_json(tree)?.as_rstr()))
    }
}

pub struct MachineHandle {
    plugin: String,
    abi: MachineBox,
    words: usize,
    last_choice: u32,
    labelled: bool,
}

impl MachineHandle {
    /// `last_choice` is the highest that the machine may make.
    pub fn new(plugin: &str, abi: MachineBox, last_choice: Choice, labelled: bool) -> Result<Self> {
        let words = abi.words() as usize;
        demand(plugin, (1..=MOST_WORDS).contains(&words), "gave an impossible state size")?;
        Ok(Self { plugin: plugin.to_owned(), abi, words, last_choice: last_choice as u32, labelled })
    }

    /// Wraps a machine that the host made itself.
    pub fn of(name: &str, machine: Machine, labelled: bool) -> Result<Self> {
        Self::new(name, machine.0, Choice::Take, labelled)
    }

    pub fn name(&self) -> &str {
        &self.plugin
    }

    pub fn words(&self) -> usize {
        self.words
    }

    pub fn is_labelled(&self) -> bool {
        self.labelled
    }

    pub fn start(&self) -> Result<Option<Vec<u64>>> {
        let state = open(&self.plugin, self.abi.start())?;
        demand(
            &self.plugin,
            state.is_empty() || state.len() == self.words,
            "gave a start state of the wrong size",
        )?;
        Ok((!state.is_empty()).then(|| state.into()))
    }

    pub fn expand(&self, level: usize, states: &[u64], out: &mut Successors) -> Result<()> {
        open(&self.plugin, self.abi.expand(level as u32, states.into(), out))?;
        let arcs = out.arcs.as_slice();
        let moves = if self.labelled { arcs.len() } else { 0 };
        let sized = out.states.len() == arcs.len() * self.words && out.moves.len() == moves;
        demand(&self.plugin, sized, "gave successors of the wrong size")?;
        // Folds, not `all`: without an early exit these loops vectorise.
        let sorted =
            arcs.iter().zip(arcs.iter().skip(1)).fold(true, |sorted, (a, b)| sorted & (a >> 2 <= b >> 2));
        let in_range = arcs.last().is_none_or(|last| ((last >> 2) as usize) < states.len() / self.words);
        demand(&self.plugin, sorted && in_range, "gave a successor of a state that it was not given")?;
        let allowed = arcs.iter().fold(true, |allowed, arc| allowed & (arc & 3 <= self.last_choice));
        demand(&self.plugin, allowed, "made a choice other than to take or skip")
    }

    /// For each run of `group` states of one level, a state that allows all that they do.
    pub fn merge(&self, states: &[u64], group: usize) -> Result<Vec<u64>> {
        let mut out = Successors::default();
        open(&self.plugin, self.abi.expand(crate::abi::MERGING + group as u32, states.into(), &mut out))?;
        let sized = out.states.len() == (states.len() / self.words).div_ceil(group) * self.words;
        demand(&self.plugin, sized, "gave not one merged state for each group").map(|()| out.states.into())
    }

    pub fn accept(&self, states: &[u64]) -> Result<Vec<bool>> {
        let accepted = open(&self.plugin, self.abi.accept(states.into()))?;
        demand(
            &self.plugin,
            accepted.len() * self.words == states.len(),
            "gave not one verdict for each state",
        )?;
        Ok(accepted.into())
    }

    /// What these codes of a measure's machine cost at a level; with no level, its constant for each.
    pub fn costs(&self, level: Option<usize>, codes: &[u64]) -> Result<Vec<i128>> {
        let level = level.map_or(BEFORE_FIRST_LEVEL, |level| level as u32);
        let costs: Vec<i128> = open_json(&self.plugin, self.abi.part_moves(level, codes.into()))?;
        let sound = costs.iter().all(|cost| cost.unsigned_abs() <= 2 * GREATEST_TOTAL as u128);
        demand(&self.plugin, sound && costs.len() == codes.len(), "gave an impossible cost").map(|()| costs)
    }

    /// The moves for these codes at a level; with no level, those of the start.
    pub fn part_moves(&self, graph: &Graph, level: Option<usize>, codes: &[u64]) -> Result<Vec<PartMove>> {
        let level = level.map_or(BEFORE_FIRST_LEVEL, |level| level as u32);
        let moves: Vec<PartMove> = open_json(&self.plugin, self.abi.part_moves(level, codes.into()))?;
        let sound = |one: &PartMove| {
            let mut numbers: Vec<u32> = one.becomes.iter().flatten().copied().collect();
            numbers.sort_unstable();
            numbers.iter().copied().eq(0..numbers.len() as u32)
                && one
                    .joins
                    .iter()
                    .all(|&(v, part)| v.index() < graph.vertex_count() && (part as usize) < one.becomes.len())
        };
        demand(
            &self.plugin,
            moves.len() == codes.len() && moves.iter().all(sound),
            "gave an impossible part move",
        )?;
        Ok(moves)
    }
}
