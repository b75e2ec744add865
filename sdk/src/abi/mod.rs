//! The types that cross between host and plugin. `docs/abi.md` says what may change here.
//!
//! Hot calls pass batches of packed states. Cold calls pass JSON, to which fields can be added.
#![allow(missing_docs, reason = "hidden from plugin authors, who use the safe traits")]
#![allow(unsafe_code, non_local_definitions, reason = "abi_stable generates the vtables")]

mod graph;
pub mod joins;
mod panics;

use abi_stable::std_types::{RArc, RBox, RResult, RSlice, RString, RVec};
use abi_stable::type_layout::TypeLayout;
use abi_stable::{RMut, StableAbi, sabi_trait};

pub use abi_stable::std_types::RStr;
pub use graph::{Column, GraphData, Texts};
pub use panics::report_panics_once;

/// A plugin's library exports a function named this, then the ABI version, `_`, and its crate's name.
pub const SYMBOL_PREFIX: &str = "frontis_plugin_v";
pub const VERSION: u32 = 1;

/// What that function returns. The host compares `layout` with its own before it calls `plugin`.
#[repr(C)]
pub struct Entry {
    pub layout: &'static TypeLayout,
    pub plugin: extern "C" fn() -> Reply<PluginBox>,
}

pub const LAYOUT: &TypeLayout = <Reply<PluginBox> as StableAbi>::LAYOUT;

#[repr(C)]
#[derive(StableAbi, Debug)]
pub struct Fault {
    /// The exit status that it leads to.
    pub status: u8,
    pub message: RString,
}

pub type Reply<T> = RResult<T, Fault>;
pub type PluginBox = PluginAbi_TO<'static, RBox<()>>;
pub type ConstraintBox = ConstraintAbi_TO<'static, RBox<()>>;
pub type MachineBox = MachineAbi_TO<'static, RBox<()>>;
pub type AlgebraRef<'a> = AlgebraAbi_TO<'a, RMut<'a, ()>>;

#[sabi_trait]
pub trait PluginAbi: Send + Sync {
    /// A `Description`, as JSON.
    fn describe(&self) -> Reply<RString>;
    /// Answers a JSON request about a graph. A topic that the plugin does not know gets `null`.
    fn ask(&self, topic: RStr<'_>, graph: RArc<GraphData>, request: RStr<'_>) -> Reply<RString>;
    /// `settings` is a JSON object of strings and lists of strings; `shape` is that of the whole problem.
    #[sabi(last_prefix_field)]
    fn configure(&self, graph: RArc<GraphData>, settings: RStr<'_>, shape: RStr<'_>) -> Reply<ConstraintBox>;
}

#[sabi_trait]
pub trait ConstraintAbi: Send + Sync {
    /// What the set of these items violates; empty if nothing.
    fn check(&self, items: RSlice<'_, u32>) -> Reply<RString>;
    /// Answers a JSON request on a topic. A topic that the plugin does not know gets `null`.
    fn ask(&self, topic: RStr<'_>, request: RStr<'_>) -> Reply<RString>;
    /// `request` is a `StepsRequest`, as JSON.
    fn steps(&self, order: RSlice<'_, u32>, request: RStr<'_>) -> Reply<MachineBox>;
    fn refine(&self, algebra: AlgebraRef<'_>, order: RSlice<'_, u32>, family: u32) -> Reply<u32>;
    #[sabi(last_prefix_field)]
    fn joins(&self, tree: RStr<'_>) -> Reply<joins::JoinerBox>;
}

/// The successors of a batch of states, in the order of their parents.
#[repr(C)]
#[derive(StableAbi, Debug, Default)]
pub struct Successors {
    pub states: RVec<u64>,
    /// For each successor, its parent's place in the batch times 4, plus its `Choice`.
    pub arcs: RVec<u32>,
    /// For each successor, the code of its `PartMove`; empty if the machine labels no parts.
    pub moves: RVec<u64>,
}

#[sabi_trait]
pub trait MachineAbi: Send + Sync {
    /// The size of a state, in 64-bit words; at least 1.
    fn words(&self) -> u32;
    /// The first state, or nothing if there is no solution.
    fn start(&self) -> Reply<RVec<u64>>;
    /// Replaces `out` with the successors of `states` at `level`.
    fn expand(&self, level: u32, states: RSlice<'_, u64>, out: &mut Successors) -> Reply<()>;
    /// For each state after the last level, whether it is a solution.
    fn accept(&self, states: RSlice<'_, u64>) -> Reply<RVec<bool>>;
    /// A `PartMove` for each code, as JSON. At level `BEFORE_FIRST_LEVEL`, the move of the start.
    #[sabi(last_prefix_field)]
    fn part_moves(&self, level: u32, codes: RSlice<'_, u64>) -> Reply<RString>;
}

pub const BEFORE_FIRST_LEVEL: u32 = u32::MAX;
/// Only for the capability `merging`: at this level plus n, `expand` gives for each run of n states, and for
/// a shorter last one, a state that allows all that they do.
pub const MERGING: u32 = 1 << 31;

/// The host's set operations. Families are handles; 0 is the empty family and 1 holds the empty set.
#[sabi_trait]
pub trait AlgebraAbi {
    /// Applies the operation of this name to two handles, or to a handle and an item.
    fn apply(&mut self, operation: RStr<'_>, left: u32, right: u32) -> Reply<u32>;
    /// The members of `within` that `machine` accepts. With `signed`, a ternary diagram of the
    /// signed sets that it accepts and whose taken items are such a member.
    #[sabi(last_prefix_field)]
    fn subset(&mut self, within: u32, machine: MachineBox, signed: bool) -> Reply<u32>;
}

/// Runs a callback, and turns its error or its panic into a `Fault`: nothing unwinds across the boundary.
pub fn guard<T>(call: impl FnOnce() -> crate::Result<T>) -> Reply<T> {
    use crate::ErrorKind;
    let (status, message) = match panics::catch(call) {
        Ok(Ok(value)) => return RResult::ROk(value),
        Ok(Err(error)) if error.kind() == ErrorKind::Input => (2, error.to_string()),
        Ok(Err(error)) if error.kind() == ErrorKind::Limit => (3, error.to_string()),
        Ok(Err(error)) => (4, error.to_string()),
        Err(panic) => (4, panic),
    };
    RResult::RErr(Fault { status, message: message.into() })
}

/// The inverse of [`guard`].
pub fn receive<T>(reply: Reply<T>) -> crate::Result<T> {
    reply.into_result().map_err(|fault| match fault.status {
        2 => crate::Error::input(fault.message),
        3 => crate::Error::limit(fault.message),
        _ => crate::Error::plugin(fault.message),
    })
}

pub fn to_json(value: &impl serde::Serialize) -> crate::Result<RString> {
    let json = serde_json::to_string(value);
    json.map(RString::from).map_err(|error| crate::Error::plugin(format!("cannot write a message: {error}")))
}

pub fn from_json<T: serde::de::DeserializeOwned>(json: &str) -> crate::Result<T> {
    serde_json::from_str(json).map_err(|error| crate::Error::plugin(format!("a malformed message: {error}")))
}
