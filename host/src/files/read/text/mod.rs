//! From bytes to text, and the syntax that several formats share.

pub mod json;
pub mod limits;
pub mod numbers;
pub mod source;
pub mod xml;
