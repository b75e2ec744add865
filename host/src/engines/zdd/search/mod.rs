//! Level-by-level search through the states of one or more machines, on all cores.
//!
//! A level is split into shards by hash. Each task expands a run of shards and scatters the successors
//! into buckets of its own; then each shard merges its buckets in a table that fits the cache. No
//! thread takes a lock, and states keep an order that does not depend on the number of threads.

mod build;
mod count;
mod plain;
mod product;
pub(super) mod table;

pub(super) use product::{Expansion, Search};

/// How many states cross the ABI at once.
const BATCH: usize = 512;
