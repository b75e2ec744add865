//! The types of ABI version 1, as release 1.0.0 has them. Never edit this file.
#![allow(non_local_definitions, reason = "abi_stable generates the vtables")]

use abi_stable::std_types::{RArc, RBox, RResult, RSlice, RStr, RString, RVec};
use abi_stable::type_layout::TypeLayout;
use abi_stable::{RMut, StableAbi, sabi_trait};

#[repr(C)]
#[derive(StableAbi, Clone, Debug, Default, PartialEq, Eq)]
pub struct Texts {
    pub joined: RString,
    pub ends: RVec<usize>,
}

#[repr(C)]
#[derive(StableAbi, Clone, Debug, Default)]
pub struct Column {
    pub name: RString,
    pub source: RString,
    pub values: Texts,
    pub lines: RVec<u32>,
}

#[repr(C)]
#[derive(StableAbi, Clone, Debug, Default)]
pub struct GraphData {
    pub source: RString,
    pub ids: Texts,
    pub ends: RVec<[u32; 2]>,
    pub vertex_columns: RVec<Column>,
    pub edge_columns: RVec<Column>,
    pub properties: RVec<[RString; 2]>,
}

#[repr(C)]
pub struct Entry {
    pub layout: &'static TypeLayout,
    pub plugin: extern "C" fn() -> Reply<PluginBox>,
}

pub const LAYOUT: &TypeLayout = <Reply<PluginBox> as StableAbi>::LAYOUT;

#[repr(C)]
#[derive(StableAbi, Debug)]
pub struct Fault {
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
    fn describe(&self) -> Reply<RString>;
    fn ask(&self, topic: RStr<'_>, graph: RArc<GraphData>, request: RStr<'_>) -> Reply<RString>;
    #[sabi(last_prefix_field)]
    fn configure(&self, graph: RArc<GraphData>, settings: RStr<'_>, shape: RStr<'_>) -> Reply<ConstraintBox>;
}

#[sabi_trait]
pub trait ConstraintAbi: Send + Sync {
    fn check(&self, items: RSlice<'_, u32>) -> Reply<RString>;
    fn ask(&self, topic: RStr<'_>, request: RStr<'_>) -> Reply<RString>;
    fn steps(&self, order: RSlice<'_, u32>, request: RStr<'_>) -> Reply<MachineBox>;
    fn refine(&self, algebra: AlgebraRef<'_>, order: RSlice<'_, u32>, family: u32) -> Reply<u32>;
    #[sabi(last_prefix_field)]
    fn joins(&self, tree: RStr<'_>) -> Reply<JoinerBox>;
}

#[repr(C)]
#[derive(StableAbi, Debug, Default)]
pub struct Successors {
    pub states: RVec<u64>,
    pub arcs: RVec<u32>,
    pub moves: RVec<u64>,
}

#[sabi_trait]
pub trait MachineAbi: Send + Sync {
    fn words(&self) -> u32;
    fn start(&self) -> Reply<RVec<u64>>;
    fn expand(&self, level: u32, states: RSlice<'_, u64>, out: &mut Successors) -> Reply<()>;
    fn accept(&self, states: RSlice<'_, u64>) -> Reply<RVec<bool>>;
    #[sabi(last_prefix_field)]
    fn part_moves(&self, level: u32, codes: RSlice<'_, u64>) -> Reply<RString>;
}

pub const BEFORE_FIRST_LEVEL: u32 = u32::MAX;

#[sabi_trait]
pub trait AlgebraAbi {
    fn apply(&mut self, operation: RStr<'_>, left: u32, right: u32) -> Reply<u32>;
    #[sabi(last_prefix_field)]
    fn subset(&mut self, within: u32, machine: MachineBox, signed: bool) -> Reply<u32>;
}

pub type JoinerBox = JoinerAbi_TO<'static, RBox<()>>;

#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub struct Rows<'a> {
    pub words: RSlice<'a, u64>,
    pub stride: u32,
    pub offset: u32,
}

#[repr(C)]
#[derive(StableAbi, Debug, Default)]
pub struct Joined {
    pub states: RVec<u64>,
    pub origins: RVec<u32>,
}

#[sabi_trait]
pub trait JoinerAbi: Send + Sync {
    fn words(&self) -> u32;
    fn leaf(&self, edge: u32, out: &mut Joined) -> Reply<()>;
    fn signatures(&self, node: u32, states: Rows<'_>) -> Reply<RVec<[u64; 2]>>;
    fn join(
        &self,
        node: u32,
        left: Rows<'_>,
        right: Rows<'_>,
        pairs: RSlice<'_, [u32; 2]>,
        out: &mut Joined,
    ) -> Reply<()>;
    #[sabi(last_prefix_field)]
    fn accept(&self, states: Rows<'_>) -> Reply<RVec<bool>>;
}
