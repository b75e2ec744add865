//! Classes of subgraphs: the chosen edges are connected, acyclic, bipartite or chordal, or hold no copy
//! of a pattern.
//!
//! The first three have steps. The others find what is forbidden as a diagram of coloured subgraphs, and
//! take away the sets that hold one (Kawahara, Saitoh, Suzuki and Yoshinaka, "Colorful Frontier-Based
//! Search: Implicit Enumeration of Chordal and Interval Subgraphs").

mod acyclic;
mod bipartite;
mod chordal;
mod connected;
mod forbid;
mod strings;
mod witness;

pub use acyclic::acyclic;
pub use bipartite::bipartite;
pub use chordal::chordal;
pub use connected::connected;
pub use forbid::forbid;
