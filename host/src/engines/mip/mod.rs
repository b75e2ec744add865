//! The `cuts` and `compact` engines.
//!
//! The constraints' rows are joined into one exact [`Program`], which exact reasoning then reduces. HiGHS
//! works in floats, so it is only given a relaxation of that in small integers, and only proposes: each
//! candidate goes through the plain checks, and its cost is summed in integers.
#![cfg_attr(not(feature = "highs"), allow(dead_code, reason = "only the search reads all of a program"))]

mod interface;
mod program;
#[cfg(feature = "highs")]
mod reduced;
#[cfg(feature = "highs")]
mod search;

pub(crate) use interface::{COMPACT, CUTS, Loaded, applies, has_rows};
pub(crate) use program::{Column, Program};
