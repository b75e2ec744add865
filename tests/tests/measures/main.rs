//! Measures and what is built on them, against their definitions; and the faults that `verify` must find.

mod commands;
mod definitions;
mod engines;
mod planted;
mod reliability;
mod third_party;
