//! What the end-to-end and property tests share.

pub mod command;
pub mod libraries;
pub mod random;
